"""Saves and restores all state that can be reached from some structs, by their declarations.

A saved state maps paths, such as `aero.wakes.lagged`, to copies of plain values. It holds no
address, so it fits any other build of the same structs.
"""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .state import Stateful
from .structs import PACKAGE, ArrayField, NumberField, Struct, StructField, Table, ValueField

Owner = Stateful | Table[Any]
_INTERNAL = frozenset(("_reals", "_integers", "_targets", "address"))


class UnsavableError(TypeError):
    """A user's object holds something that cannot be copied, such as an open file."""


def save_state(roots: Mapping[str, Stateful]) -> dict[str, Any]:
    """Return a copy of the state of these objects, and of all that they refer to."""
    saved: dict[str, Any] = {}
    for path, owner in _owners(roots):
        if isinstance(owner, Table):
            saved[path] = owner._words[:, _state_words(owner.row_class)]
            continue
        names = _state_attributes(owner)
        saved[f"{path}:"] = {name: _copy(owner, name, path) for name in names}
        if isinstance(owner, Struct):
            saved[path] = owner._reals[_state_words(type(owner))]
    return saved


def restore_state(roots: Mapping[str, Stateful], saved: Mapping[str, Any]) -> None:
    """Put back what `save_state` returned for objects that were built in the same way."""
    owners = list(_owners(roots))
    for path, owner in owners:
        if isinstance(owner, Table):
            if saved[path].size:
                owner._words[:, _state_words(owner.row_class)] = saved[path]
            continue
        if isinstance(owner, Struct):
            owner._reals[_state_words(type(owner))] = saved[path]
        attributes = saved[f"{path}:"]
        for name in _state_attributes(owner):
            if name not in attributes and name in vars(owner):  # it was first set after the save
                delattr(owner, name)
        for name, value in attributes.items():
            _put(owner, name, value)
    for _, owner in owners:
        if isinstance(owner, Stateful):
            owner.after_restore()


def _copy(owner: Stateful, name: str, path: str) -> Any:
    try:
        return copy.deepcopy(getattr(owner, name))
    except (TypeError, ValueError, copy.Error) as error:
        raise UnsavableError(f"{path}.{name} cannot be copied ({error})") from None


def _put(owner: Stateful, name: str, value: Any) -> None:
    """Fill an array or a user's list in place, since others may hold a view of it or share it."""
    present: Any = _attributes(owner).get(name)
    both_arrays = isinstance(present, np.ndarray) and isinstance(value, np.ndarray)
    if both_arrays and (present.shape, present.dtype) == (value.shape, value.dtype):
        if present.flags.writeable:
            present[...] = value
    elif type(present) is type(value) is list and _is_users(type(owner)):
        present[:] = copy.deepcopy(value)
    else:
        setattr(owner, name, copy.deepcopy(value))


def _is_users(kind: type) -> bool:
    """A user's class declares no state, so all that it holds counts as state."""
    return not kind.__module__.startswith(PACKAGE)


def _state_words(kind: type[Struct]) -> list[int]:
    """Return the offsets of the words in a struct that hold numbers of its state."""
    return [
        field.offset + word
        for name, field in kind._fields.items()
        if isinstance(field, NumberField | ValueField)
        and (name in kind._state_names or _is_users(kind))
        for word in range(field.size)
    ]


def _state_attributes(owner: Stateful) -> list[str]:
    """Return the names of the arrays and the Python attributes that hold state."""
    fields, values = getattr(owner, "_fields", {}), _attributes(owner)
    return [
        name
        for name in (values if _is_users(type(owner)) else owner._state_names)
        if name in values
        and (name not in fields or isinstance(fields[name], ArrayField))
        and not isinstance(values[name], Stateful | Table)
        and not (_is_users(type(owner)) and _holds_owners(values[name]))
    ]


def _holds_owners(value: Any) -> bool:
    """A user's list of bodies must stay a list of the live ones. The search saves its entries."""
    entries = value.values() if isinstance(value, dict) else value
    is_container = isinstance(value, list | tuple | dict)
    return is_container and any(isinstance(each, Stateful | Table) for each in entries)


def _attributes(owner: Stateful) -> dict[str, Any]:
    named = {name: value for name, value in vars(owner).items() if name not in _INTERNAL}
    defaults = {
        name: getattr(type(owner), name)
        for name in owner._state_names
        if hasattr(type(owner), name) and name not in getattr(owner, "_fields", {})
    }
    return defaults | getattr(owner, "_targets", {}) | named


def _owners(roots: Mapping[str, Stateful]) -> Iterator[tuple[str, Owner]]:
    """Yield each object once, under the shortest path that leads to it."""
    queue: list[tuple[str, Any]] = list(roots.items())
    seen: set[int] = set()
    for path, item in queue:  # the queue grows as it is read
        if id(item) in seen:
            continue
        seen.add(id(item))
        parts: Mapping[Any, Any]
        if isinstance(item, Table):
            yield path, item
            fields = item.row_class._fields.values()
            has_references = any(isinstance(field, StructField) for field in fields)
            parts = dict(enumerate(item)) if has_references else {}
        elif isinstance(item, Stateful):
            yield path, item
            parts = _attributes(item)
        else:
            parts = item if isinstance(item, dict) else dict(enumerate(item))
        queue += [
            (f"{path}.{name}", parts[name])
            for name in sorted(parts, key=str)
            if isinstance(parts[name], Stateful | Table | list | tuple | dict)
        ]
