"""Compiles kernels and entry points with numba."""

import math
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic, overload, register_jitable

from . import lower_wide  # noqa: F401 (importing it registers the type)
from .calls import PipeEnd, Target, call, pass_byte, take_ticket
from .diagnosis import explained
from .lanes import root, where
from .lower_structs import StructType, load_word
from .numba_internals import types
from .structs import Struct
from .traced import FAST_MATH
from .tracing import register_traced

# Without numba's runtime nothing can be allocated or reference-counted.
_OPTIONS = {"fastmath": set(FAST_MATH), "error_model": "numpy"}
_NO_ALLOCATION = {"_nrt": False, "no_rewrites": True}  # rewrites serve array expressions


def register_kernel(function: Callable[..., Any]) -> None:
    if getattr(function, "is_straight", False):
        register_traced(function)
    else:
        register_jitable(forceinline=True, **_OPTIONS, **_NO_ALLOCATION)(function)


def compile_entry_point(
    function: Callable[..., None], first: type[Struct], second: type[Struct], may_allocate: bool
) -> Any:
    signature = types.void(StructType(first), StructType(second))
    options = _OPTIONS if may_allocate else _OPTIONS | _NO_ALLOCATION
    return numba.cfunc(signature, **options)(function)


def guarded_entry_point(
    function: Callable[..., None], first: type[Struct], second: type[Struct]
) -> Callable[[Any, Any], None]:
    """Compile a user's method, with checks. Return an entry point that calls it for a guard.

    A C function cannot raise, so an exception has the guard's `failed` hook called instead.
    """
    try:
        signature = types.void(StructType(first), StructType(second))
        method = numba.njit(signature, boundscheck=True, **_OPTIONS)(function)
    except Exception as error:  # numba's refusals share no base class
        raise explained(function, error) from None

    def entry_point(guard: Any, argument: Any) -> None:
        try:
            method(guard.owner, argument)
        except Exception:
            call(guard.failed, argument)

    return entry_point


@intrinsic
def _call_by_address(_: Any, hook_type: Any, argument_type: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        hook, argument = arguments
        function_type = ir.FunctionType(ir.VoidType(), [hook.type, argument.type])
        function = load_word(builder, hook, Target._fields["function"], function_type.as_pointer())
        owner = load_word(builder, hook, Target._fields["owner"], hook.type)
        builder.call(function, [owner, argument])
        return context.get_dummy_value()

    return types.void(hook_type, argument_type), generate


@overload(call, jit_options={"forceinline": True, **_NO_ALLOCATION})
def _call(hook: Any, argument: Any) -> Any:
    def implementation(hook: Any, argument: Any) -> Any:
        _call_by_address(hook, argument)

    return implementation


@intrinsic
def _count_atomically(_: Any, tickets_type: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        issued = builder.bitcast(arguments[0], word.as_pointer())  # the only field
        return builder.atomic_rmw("add", issued, word(1), "monotonic")

    return types.int64(tickets_type), generate


@overload(take_ticket, jit_options={"forceinline": True, **_NO_ALLOCATION})
def _take_ticket(tickets: Any) -> Any:
    def implementation(tickets: Any) -> Any:
        return _count_atomically(tickets)

    return implementation


@intrinsic
def _read_or_write(_: Any, end_type: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        (end,), word, half = arguments, ir.IntType(64), ir.IntType(32)
        function_type = ir.FunctionType(word, [half, end.type, word])
        function = load_word(builder, end, PipeEnd._fields["function"], function_type.as_pointer())
        descriptor = load_word(builder, end, PipeEnd._fields["descriptor"], word)
        return builder.call(function, [builder.trunc(descriptor, half), end, word(1)])

    return types.int64(end_type), generate


@overload(pass_byte, jit_options={"forceinline": True, **_NO_ALLOCATION})
def _pass_byte(end: Any) -> Any:
    def implementation(end: Any) -> Any:
        return _read_or_write(end) == 1

    return implementation


@overload(where, jit_options={"forceinline": True, **_NO_ALLOCATION})
def _where(condition: Any, if_true: Any, if_false: Any) -> Any:
    """Ordinary kernels may use it on single numbers, and so share code with straight ones."""

    def implementation(condition: Any, if_true: Any, if_false: Any) -> Any:
        return if_true if condition else if_false

    return implementation


@overload(root, jit_options={"forceinline": True, **_NO_ALLOCATION})
def _root(value: Any) -> Any:
    def implementation(value: Any) -> Any:
        return math.sqrt(value)

    return implementation
