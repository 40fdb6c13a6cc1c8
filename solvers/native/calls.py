"""The few operations that compiled code does by machine instructions of our own choice."""

import ctypes
from collections.abc import Callable

from .structs import Struct


class Target(Struct):
    """The address of an entry point, together with its first argument."""

    function: int
    owner: Struct
    _call: Callable[[int, int], None]


def call(target: Target, argument: Struct) -> None:
    """Call a hook, from Python or from compiled code."""
    target._call(target.owner.address, argument.address)


class Tickets(Struct):
    issued: int


def take_ticket(tickets: Tickets) -> int:
    """Return the next number. In compiled code, no two threads get the same one."""
    tickets.issued += 1
    return tickets.issued - 1


class PipeEnd(Struct):
    byte: int  # what is sent, or was received; it must be the first field
    descriptor: int
    function: int  # the address of the C library's `read` or `write`


def pass_byte(end: PipeEnd) -> bool:
    """Return whether one byte went through. It may wait, and fails if a signal interrupts that."""
    signature = ctypes.CFUNCTYPE(ctypes.c_ssize_t, ctypes.c_int, ctypes.c_void_p, ctypes.c_size_t)
    return bool(signature(end.function)(end.descriptor, end.address, 1) == 1)
