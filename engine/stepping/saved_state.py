"""A simulation's saved state, and the check that it is restored into the same case."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...inputs.case.case_file import names_a_file
from ...models.contract.errors import InputError
from ...models.contract.module import Module
from ...solvers.native import Stateful
from .stepper import Block, Stepper

_MOST_DIFFERENCES = 4  # that a refusal lists


@dataclass(frozen=True, eq=False, repr=False)
class SavedState:
    """All that `Simulation.restore` needs to go on from a moment. It can be pickled."""

    time: float  # (s)
    identity: dict[str, Any]  # what a simulation must share with the one that saved it
    starting_values: list[dict[str, Any]]  # of the modules that were passed from Python
    values: dict[str, Any]  # of the declared state, by path
    channels: dict[str, float]
    blocks: tuple[Block, ...]  # the output samples so far, which states share and never change
    warnings: tuple[str, ...]
    leftover_steps: float

    def __repr__(self) -> str:
        return f"<keelwind state at {self.time:g} s>"


def state_roots(stepper: Stepper) -> dict[str, Stateful]:
    """Return the objects from which all state of a run can be reached."""
    assembly = stepper.assembly
    core = {"system": assembly.system, "structure": assembly.structure, "loop": assembly.loop}
    modules = {f"modules.{name}": module for name, module in assembly.modules.items()}
    return modules | core | {"stepper": stepper}


def plain_values(module: Module) -> dict[str, Any]:
    """Return the numbers and texts that a user's module holds, which are mostly its parameters."""
    values = {name: getattr(module, name, None) for name in [*module._fields, *vars(module)]}
    return {
        name: each
        for name, each in values.items()
        if isinstance(each, int | float | str) and name != "address"
    }


def identity_of(attributes: dict[str, Any]) -> dict[str, Any]:
    """Return what decides a result with these attributes. Files count by content, not by path."""
    case = json.loads(attributes["case"])
    del case["description"]
    return dict(_flattened(case, "")) | {
        "the contents of the input files": list(json.loads(attributes["input_files"]).values()),
        "the modules": attributes["user_modules"],
        "the time step": attributes["time_step"],
        "the version of keelwind": attributes["program_digest"],
    }


def check_restorable(state: object, identity: dict[str, Any]) -> None:
    """Raise `InputError` unless a simulation with this identity can restore the state."""
    if not isinstance(state, SavedState):
        raise InputError(
            f"A {type(state).__name__} is no saved state. Pass what Simulation.save() returned."
        )
    keys = identity | state.identity
    if different := [key for key in keys if identity.get(key) != state.identity.get(key)]:
        more = len(different) - _MOST_DIFFERENCES
        listed = ", ".join(different[:_MOST_DIFFERENCES]) + f" and {more} more" * (more > 0)
        raise InputError(
            f"This state was saved from another case, which differs in {listed}. Restore it in a "
            "Simulation of the same case."
        )


def _flattened(section: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in section.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        elif not names_a_file(key):
            yield f"{prefix}{key}", value
