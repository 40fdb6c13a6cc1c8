"""The two operations that compiled code does by machine instructions of our own choice."""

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
