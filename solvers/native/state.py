"""How a class declares its state, apart from its parameters and its scratch values.

*State* is whatever a later time step reads before it writes it. That includes the first guess of
an iteration, since it changes the last bits of the answer. *Parameters* are fixed once a run has
started, and *scratch* values are written in each evaluation before they are read.
"""

import inspect
import typing
from typing import Annotated, Any, ClassVar, TypeVar

Kind = TypeVar("Kind")
_MARK = "state"

State = Annotated[Kind, _MARK]  # as in `filtered_speed: State[float]`


class Stateful:
    """Base of the classes whose state is saved, and through which the search for state passes."""

    _state_names: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        hints = inspect.get_annotations(cls, eval_str=True)
        cls._state_names += tuple(name for name, hint in hints.items() if _is_state(hint))

    def after_restore(self) -> None:
        """Rebuild what follows from the state but is too large to be saved with it."""


def without_state_mark(hint: Any) -> Any:
    """Return the type that `State[...]` wraps, or the annotation itself if it has no mark."""
    if not _is_state(hint):
        return hint
    kind, *notes = typing.get_args(hint)
    notes.remove(_MARK)
    return Annotated[(kind, *notes)] if notes else kind


def _is_state(hint: Any) -> bool:
    return typing.get_origin(hint) is Annotated and _MARK in hint.__metadata__
