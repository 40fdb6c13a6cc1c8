"""Teaches numba the structs and tables: a struct is a pointer, and a field is a load or store."""

import operator
from typing import Any

from llvmlite import ir
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from .lower_vectors import MATRIX, VECTOR, checked_index
from .numba_internals import (
    AbstractTemplate,
    AttributeTemplate,
    array_value,
    infer_global,
    lower_next_item,
    pack_array,
    signature,
    stack_variable,
    types,
)
from .structs import ArrayField, Field, NumberField, Struct, TableField, ValueField

_WORD = ir.IntType(64)
_POINTER = ir.IntType(8).as_pointer()


class StructType(types.Type):
    def __init__(self, struct_class: type[Struct]) -> None:
        self.struct_class = struct_class
        super().__init__(struct_class.__name__)

    @property
    def key(self) -> type[Struct]:
        return self.struct_class


class TableType(types.IterableType):
    def __init__(self, row: StructType) -> None:
        self.row = row
        super().__init__(f"Table[{row}]")

    @property
    def key(self) -> StructType:
        return self.row

    @property
    def iterator_type(self) -> "_RowIterator":
        return _RowIterator(f"iter({self})", self.row)


class _RowIterator(types.SimpleIteratorType):
    @property
    def key(self) -> Any:
        return self.yield_type


@register_model(StructType)
class _StructModel(models.PrimitiveModel):
    def __init__(self, manager: Any, struct_type: StructType) -> None:
        super().__init__(manager, struct_type, _POINTER)


@register_model(TableType)
class _TableModel(models.StructModel):
    def __init__(self, manager: Any, table_type: TableType) -> None:
        super().__init__(manager, table_type, [("first", types.voidptr), ("length", types.intp)])


@register_model(_RowIterator)
class _IteratorModel(models.StructModel):
    def __init__(self, manager: Any, iterator_type: _RowIterator) -> None:
        index = ("index", types.EphemeralPointer(types.intp))
        members = [("first", types.voidptr), ("length", types.intp), index]
        super().__init__(manager, iterator_type, members)


def type_of(field: Field) -> Any:
    if isinstance(field, NumberField):
        return {float: types.float64, int: types.int64, bool: types.boolean}[field.kind]
    if isinstance(field, ValueField):
        return VECTOR if field.size == 3 else MATRIX
    if isinstance(field, ArrayField):
        return types.Array(getattr(types, field.kind.dtype), field.kind.dimensions, "C")
    if isinstance(field, TableField):
        return TableType(StructType(field.kind))
    return StructType(field.kind)


@infer_getattr
class _Fields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct_type: StructType, name: str) -> Any:
        field = struct_type.struct_class._fields.get(name)
        return None if field is None else type_of(field)


def _word_pointer(builder: Any, struct: Any, offset: int, word_type: Any) -> Any:
    address = builder.gep(struct, [_WORD(8 * offset)], inbounds=True)
    return builder.bitcast(address, word_type.as_pointer())


def _tag(builder: Any, access: Any, field: Field) -> Any:
    """Tell LLVM that fields of different names never overlap, so it may keep them in registers."""
    module = builder.module
    root = module.add_metadata(["keelwind fields"])
    kind = module.add_metadata([field.name, root, _WORD(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, _WORD(0)]))
    return access


def load_word(builder: Any, struct: Any, field: Field, word_type: Any, index: int = 0) -> Any:
    word = builder.load(_word_pointer(builder, struct, field.offset + index, word_type))
    if not isinstance(field, NumberField | ValueField):
        # Compiled code cannot change a reference, so its loads may leave any loop.
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return _tag(builder, word, field)


@lower_getattr_generic(StructType)
def lower_get(context: Any, builder: Any, struct_type: StructType, struct: Any, name: str) -> Any:
    field = struct_type.struct_class._fields[name]
    result_type = type_of(field)

    def load(word_type: Any, index: int = 0) -> Any:
        return load_word(builder, struct, field, word_type, index)

    if field.kind is bool:
        return builder.icmp_signed("!=", load(_WORD), _WORD(0))
    if isinstance(field, ValueField):
        return pack_array(builder, [load(ir.DoubleType(), i) for i in range(field.size)])
    if isinstance(field, TableField):
        table = context.make_helper(builder, result_type)
        table.first, table.length = load(_POINTER), load(_WORD, 1)
        return table._getvalue()
    if isinstance(field, ArrayField):
        element = context.get_data_type(result_type.dtype)
        shape = [load(_WORD, i) for i in range(1, field.size)]
        return array_value(context, builder, result_type, load(element.as_pointer()), shape)
    return load(context.get_value_type(result_type))


@lower_setattr_generic(StructType)
def lower_set(context: Any, builder: Any, known: Any, arguments: Any, name: str) -> None:
    struct, value = arguments
    field = known.args[0].struct_class._fields[name]
    if not isinstance(field, NumberField | ValueField):
        raise TypeError(f"compiled code cannot replace '{name}'; change its contents instead")
    value = context.cast(builder, value, known.args[1], type_of(field))
    if isinstance(field, ValueField):
        words = [builder.extract_value(value, i) for i in range(field.size)]
    else:
        words = [builder.zext(value, _WORD) if field.kind is bool else value]
    for index, word in enumerate(words):
        pointer = _word_pointer(builder, struct, field.offset + index, word.type)
        _tag(builder, builder.store(word, pointer), field)


@infer_global(len)
class _Length(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        return signature(types.intp, *arguments) if isinstance(arguments[0], TableType) else None


@infer_global(operator.getitem)
class _Indexing(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        table, index = arguments
        if isinstance(table, TableType) and isinstance(index, types.Integer):
            return signature(table.row, table, types.intp)
        return None


def _row(builder: Any, first: Any, row_type: StructType, index: Any) -> Any:
    offset = builder.mul(index, _WORD(8 * row_type.struct_class._size))
    return builder.gep(first, [offset], inbounds=True)


@lower_builtin(len, TableType)
def _lower_length(context: Any, builder: Any, known: Any, arguments: Any) -> Any:
    return context.make_helper(builder, known.args[0], arguments[0]).length


@lower_builtin(operator.getitem, TableType, types.Integer)
def _lower_row(context: Any, builder: Any, known: Any, arguments: Any) -> Any:
    table = context.make_helper(builder, known.args[0], arguments[0])
    index = checked_index(context, builder, arguments[1], table.length)
    return _row(builder, table.first, known.return_type, index)


@lower_builtin("getiter", TableType)
def _lower_iterator(context: Any, builder: Any, known: Any, arguments: Any) -> Any:
    table = context.make_helper(builder, known.args[0], arguments[0])
    iterator = context.make_helper(builder, known.return_type)
    iterator.first, iterator.length = table.first, table.length
    iterator.index = stack_variable(builder, _WORD(0))
    return iterator._getvalue()


@lower_builtin("iternext", _RowIterator)
@lower_next_item
def _lower_next(context: Any, builder: Any, known: Any, arguments: Any, result: Any) -> None:
    iterator = context.make_helper(builder, known.args[0], arguments[0])
    index = builder.load(iterator.index)
    remaining = builder.icmp_signed("<", index, iterator.length)
    result.set_valid(remaining)
    with builder.if_then(remaining):
        result.yield_(_row(builder, iterator.first, known.args[0].yield_type, index))
        builder.store(builder.add(index, _WORD(1), flags=["nsw"]), iterator.index)
