"""Records with named fields, in memory that Python and compiled code share.

A struct reaches compiled code as one address, so every kernel has the same C signature, sizes
are data instead of types, and nothing is unboxed or reference-counted in the time loop.
"""

import functools
import inspect
import typing
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .snapshot import Snapshot
from .state import Stateful, without_state_mark

PACKAGE = __name__.split(".")[0] + "."  # with which the names of our own modules start


class ArrayKind(NamedTuple):
    dtype: str
    dimensions: int


Array1 = Annotated[NDArray[np.float64], ArrayKind("float64", 1)]
Array2 = Annotated[NDArray[np.float64], ArrayKind("float64", 2)]
Singles1 = Annotated[NDArray[np.float32], ArrayKind("float32", 1)]
Singles2 = Annotated[NDArray[np.float32], ArrayKind("float32", 2)]


class Field:
    """One field: `size` 8-byte words that start `offset` words into the struct."""

    size = 1

    def __init__(self, name: str, offset: int, kind: Any) -> None:
        self.name, self.offset, self.kind = name, offset, kind


class NumberField(Field):
    """A float, an int or a bool."""

    def __get__(self, owner: Any, _: type) -> Any:
        if owner is None:
            return self
        return self.kind((owner._reals if self.kind is float else owner._integers)[self.offset])

    def __set__(self, owner: Any, value: Any) -> None:
        (owner._reals if self.kind is float else owner._integers)[self.offset] = value


class ValueField(Field):
    """A vector or a matrix, stored in place. `kind` is its shape.

    Python gets a view, except of a field that a user has declared, which reads as a value.
    """

    def __init__(self, name: str, offset: int, kind: tuple[int, ...]) -> None:
        super().__init__(name, offset, kind)
        self.size, self.is_users = int(np.prod(kind)), False

    def __get__(self, owner: Any, _: type) -> Any:
        if owner is None:
            return self
        view = owner._reals[self.offset : self.offset + self.size].reshape(self.kind)
        return Snapshot.of(view) if self.is_users else view

    def __set__(self, owner: Any, value: Any) -> None:
        owner._reals[self.offset : self.offset + self.size] = np.reshape(value, self.size)


class StructField(Field):
    """A reference to another struct. The owner keeps its target alive."""

    def __get__(self, owner: Any, _: type) -> Any:
        if owner is None:
            return self
        if self.name not in owner._targets:
            raise AttributeError(f"{type(owner).__name__}.{self.name} has not been set")
        return owner._targets[self.name]

    def __set__(self, owner: Any, value: Any) -> None:
        target, words = self.describe(value)
        owner._targets[self.name] = target
        owner._integers[self.offset : self.offset + self.size] = words

    def describe(self, value: Any) -> tuple[Any, tuple[int, ...]]:
        """Return the object to keep alive, and the words through which compiled code finds it."""
        if not isinstance(value, self.kind):
            raise TypeError(f"{self.name} must be a {self.kind.__name__}")
        return value, (value.address,)


class TableField(StructField):
    """A reference to a table. `kind` is the class of its rows."""

    size = 2

    def describe(self, value: Any) -> tuple[Any, tuple[int, ...]]:
        if not isinstance(value, Table) or value.row_class is not self.kind:
            raise TypeError(f"{self.name} must be a Table of {self.kind.__name__}")
        return value, (value.address, len(value))


class ArrayField(StructField):
    """A reference to a C-contiguous array, which is copied only if it is of another kind."""

    def __init__(self, name: str, offset: int, kind: ArrayKind) -> None:
        super().__init__(name, offset, kind)
        self.size = 1 + kind.dimensions

    def describe(self, value: Any) -> tuple[Any, tuple[int, ...]]:
        array = np.ascontiguousarray(value, dtype=self.kind.dtype)
        if array.ndim != self.kind.dimensions:
            raise TypeError(f"{self.name} must have {self.kind.dimensions} dimension(s)")
        return array, (array.ctypes.data, *array.shape)


def _make_field(name: str, offset: int, hint: Any) -> Field | None:
    if hint in (float, int, bool):
        return NumberField(name, offset, hint)
    if typing.get_origin(hint) is Annotated:
        kind = hint.__metadata__[0]
        return (ArrayField if isinstance(kind, ArrayKind) else ValueField)(name, offset, kind)
    if typing.get_origin(hint) is Table:
        return TableField(name, offset, typing.get_args(hint)[0])
    if typing.get_origin(hint) is None and isinstance(hint, type) and issubclass(hint, Struct):
        return StructField(name, offset, hint)
    return None


class Struct(Stateful):
    """Base of shared records. Annotate the fields; they start as zero or as their default.

    Fields are `float`, `int`, `bool`, `Vector`, `Matrix`, arrays, tables and other structs.
    Compiled code may change numbers, vectors, matrices and the contents of arrays, but not
    references. Attributes of any other type are visible to Python alone. Wrap an annotation in
    `State[...]` if the field must be saved for a run to go on.
    """

    _fields: ClassVar[dict[str, Field]] = {}
    _defaults: ClassVar[dict[str, Any]] = {}
    _size: ClassVar[int] = 0
    _reals: NDArray[np.float64]
    _integers: NDArray[np.int64]
    _targets: dict[str, Any]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls._fields, cls._defaults = dict(cls._fields), dict(cls._defaults)
        for name, hint in inspect.get_annotations(cls, eval_str=True).items():
            kind = without_state_mark(hint)
            field = None if name in cls._fields else _make_field(name, cls._size, kind)
            if isinstance(field, ValueField):
                field.is_users = not cls.__module__.startswith(PACKAGE)
            if field is not None:
                cls._fields[name] = field
                cls._size += field.size
        for name, field in cls._fields.items():
            if name in vars(cls):
                cls._defaults[name] = vars(cls)[name]
            setattr(cls, name, field)

    def __new__(cls, *_: Any, **__: Any) -> typing.Self:
        # Memory is made here so that a subclass's own __init__ need not call this one's.
        return cls._in_memory(np.zeros(max(cls._size, 1)))

    def __init__(self, **values: Any) -> None:
        self.assign(**values)

    @classmethod
    def _in_memory(cls, words: NDArray[np.float64], fresh: bool = True) -> typing.Self:
        self = object.__new__(cls)
        self._reals, self._integers, self._targets = words, words.view(np.int64), {}
        if fresh:
            self.assign(**cls._defaults)
        return self

    def __getstate__(self) -> tuple[NDArray[np.float64], dict[str, Any]]:
        """Leave out the addresses, so that a copy works on memory of its own."""
        own = ("_reals", "_integers", "_targets", "address")
        others = {name: value for name, value in vars(self).items() if name not in own}
        return self._reals, self._targets | others

    def __setstate__(self, state: tuple[NDArray[np.float64], dict[str, Any]]) -> None:
        self._reals[:], attributes = state
        for name, value in attributes.items():
            setattr(self, name, value)

    def assign(self, **values: Any) -> None:
        """Set several fields."""
        for name, value in values.items():
            declared = (inspect.get_annotations(base) for base in type(self).__mro__)
            if name not in self._fields and not any(name in names for names in declared):
                raise TypeError(f"{type(self).__name__} has no field '{name}'")
            setattr(self, name, value)

    @functools.cached_property
    def address(self) -> int:
        return self._reals.ctypes.data

    def view(self, name: str, index: int = 0) -> NDArray[np.float64]:
        """Return a one-element array that follows a float field, or one entry of a vector field."""
        field = self._fields.get(name)
        if field is None or not (field.kind is float or isinstance(field, ValueField)):
            raise TypeError(f"{type(self).__name__} has no float or vector field '{name}'")
        if not 0 <= index < field.size:
            raise IndexError(f"{type(self).__name__}.{name} has no entry {index}")
        return self._reals[field.offset + index : field.offset + index + 1]

    def views(self, *names: str) -> list[NDArray[np.float64]]:
        """Return a `view` of each number of these fields."""
        return [
            self.view(name, index) for name in names for index in range(self._fields[name].size)
        ]


Row = TypeVar("Row", bound=Struct)


class Table(Generic[Row]):
    """Structs of one class, side by side. Compiled code indexes it and loops over it."""

    def __init__(self, row_class: type[Row], length: int) -> None:
        self.row_class = row_class
        self._words = np.zeros((length, row_class._size))
        self._words[:] = row_class._in_memory(np.zeros(row_class._size))._reals
        self._rows: dict[int, Row] = {}  # made when first used, since some tables are long

    @classmethod
    def of(cls, row_class: type[Row], rows: typing.Sequence[dict[str, Any]]) -> "Table[Row]":
        """Return a table filled from one dictionary of field values for each row."""
        table = cls(row_class, len(rows))
        for row, values in zip(table, rows, strict=True):
            row.assign(**values)
        return table

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (self.row_class, len(self)), [row.__getstate__() for row in self]

    def __setstate__(self, states: list[Any]) -> None:
        for row, state in zip(self, states, strict=True):
            row.__setstate__(state)

    def __len__(self) -> int:
        return len(self._words)

    def __getitem__(self, index: int) -> Row:
        index = range(len(self))[index]
        if index not in self._rows:
            self._rows[index] = self.row_class._in_memory(self._words[index], fresh=False)
        return self._rows[index]

    def __iter__(self) -> Iterator[Row]:
        return (self[index] for index in range(len(self)))

    @property
    def address(self) -> int:
        return self._words.ctypes.data

    def column(self, name: str) -> NDArray[Any]:
        """Return a writable view of one number or vector field of every row, for Python."""
        field = self.row_class._fields[name]
        if isinstance(field, ValueField):
            return self._words[:, field.offset : field.offset + field.size]
        return (self._words if field.kind is float else self._words.view(np.int64))[:, field.offset]
