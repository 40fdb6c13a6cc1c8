"""Marks functions for compilation. A marked function stays plain Python when Python calls it."""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

pending_kernels: list[Callable[..., Any]] = []  # the compiler has not been told of these yet


def kernel(function: Function) -> Function:
    """Let compiled code call `function`."""
    pending_kernels.append(function)
    return function


def straight_kernel(function: Function) -> Function:
    """Mark a kernel that has no branch on its data and returns nothing.

    It is compiled by running it once, which is far faster than numba's typing. Only such a
    kernel can use the vector instructions of `lanes.py`. What it calls needs no mark.
    """
    function.is_straight = True  # type: ignore[attr-defined]
    return kernel(function)


def compiled(function: Function) -> Function:
    """Have a method run as machine code when the engine calls it."""
    function.is_compiled = True  # type: ignore[attr-defined]
    return function
