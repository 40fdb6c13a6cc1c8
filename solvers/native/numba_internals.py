"""The only file that imports what numba does not promise to keep.

`pyproject.toml` bounds numba's and llvmlite's versions. To raise a bound, run
`tests/solvers/test_native.py`, which exercises each of these names, and mend what fails here.
"""

from typing import Any

from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global, signature
from numba.np.arrayobj import populate_array

__all__ = ["AbstractTemplate", "AttributeTemplate", "infer_global", "signature", "types"]

declared_function = cgutils.get_or_insert_function
pack_array = cgutils.pack_array
stack_variable = cgutils.alloca_once_value
lower_next_item = iternext_impl(RefType.UNTRACKED)


def array_value(context: Any, builder: Any, kind: Any, data: Any, shape: list[Any]) -> Any:
    """Return numba's value for a C-contiguous array that it does not own."""
    strides = [shape[0].type(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for extent in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], extent))
    array = context.make_array(kind)(context, builder)
    populate_array(array, data, shape, strides, strides[-1], None)
    return array._getvalue()


def array_parts(context: Any, builder: Any, kind: Any, value: Any) -> tuple[Any, list[Any]]:
    """Return the pointer to an array's first element, and the array's shape."""
    array = context.make_array(kind)(context, builder, value)
    return array.data, cgutils.unpack_tuple(builder, array.shape)


def has_runtime(context: Any) -> bool:
    """Return whether the code may allocate and raise, as only a user's code may."""
    return bool(context.enable_nrt)


def raise_index_error(context: Any, builder: Any) -> None:
    context.call_conv.return_user_exc(builder, IndexError, ("index out of range",))
