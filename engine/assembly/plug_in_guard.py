"""Stops a user's module that writes what would have no effect, or the wrong one."""

import difflib
from collections.abc import Mapping, Sequence

from ...models.contract.announcements import announce
from ...models.contract.module import Module
from ...models.contract.system import Body, CoordinateReference, System
from ...models.multibody.builder import NamedTree
from ...solvers.native import Struct, Table, Vector, compiled, dot, kernel, vector
from ...solvers.native.diagnosis import lost_updates

GUARD = "a plug-in"  # the name of the module that stops the run, as messages show it
_FAULTS = (
    "set system.generator_torque or system.gear_ratio, which may only be read. To add a torque "
    "on the generator's shaft, subtract it, times the gear ratio, from system.shaft.force in "
    "`loads`.",
    "changed a body's position or velocity, which may only be read. Add a force in `loads`, or "
    "change a coordinate such as system.surge.",
    "added a force or a moment in `advance`, where it would act for only a sixth of the step. "
    "Store it in a field there, and add it in `loads`.",
)


class BodyReference(Struct):
    body: Body


class Ledger(Struct):
    """Sums of what users' modules must leave alone, in the order of `_FAULTS`."""

    bodies: Table[BodyReference]
    coordinates: Table[CoordinateReference]
    before: Vector


class Opening(Module):
    """It is called just before the users' modules."""

    ledger: Ledger

    @compiled
    def loads(self, system: System) -> None:
        self.ledger.before = _sums(self.ledger, system)

    advance = settle = report = loads


class Closing(Module):
    """It is called just after them."""

    ledger: Ledger
    names: str

    @compiled
    def loads(self, system: System) -> None:
        _compare(self, system, 2)

    @compiled
    def advance(self, system: System) -> None:
        _compare(self, system, 3)

    settle = report = loads

    def describe_fault(self) -> str:
        return f"{self.names} {_FAULTS[self.fault - 1]}"

    def passed_limits(self, system: System) -> Sequence[str]:
        """Python lets a misspelt field be set, as a new attribute that nothing reads."""
        bodies = [each.body for each in self.ledger.bodies]
        coordinates = [each.coordinate for each in self.ledger.coordinates]
        return [
            f"{self.names} set '{name}' on a {type(owner).__name__}, where it has no effect. "
            f"Did you mean '{nearest[0]}'?"
            for owner in (system, *system.blades, *bodies, *coordinates)
            for name in vars(owner).keys() - type(owner).__annotations__
            if (nearest := difflib.get_close_matches(name, owner._fields, 1, 0.75))
        ]


def guarded(modules: Mapping[str, Module], named: NamedTree) -> dict[str, Module]:
    """Return users' modules between the two that watch them."""
    for module in modules.values():
        method = type(module).loads
        is_compiled = getattr(method, "is_compiled", False)
        for line in lost_updates(method, ("force", "moment")) if is_compiled else ():
            announce(
                f"{method.__code__.co_filename}, line {line}: in compiled code this changes only "
                "a copy of the load. Add to the field itself, as in `body.force += push`."
            )
    ledger = Ledger(
        bodies=Table.of(BodyReference, [{"body": link.body} for link in named.links.values()]),
        coordinates=Table.of(
            CoordinateReference, [{"coordinate": each} for each in named.coordinates.values()]
        ),
    )
    closing = Closing(ledger=ledger, names=" or ".join(modules))
    return {"the plug-ins' start": Opening(ledger=ledger), **modules, GUARD: closing}


@kernel
def _sums(ledger: Ledger, system: System) -> Vector:
    weights, motion, load = vector(1.0, 1.3, 1.7), 0.0, 0.0
    for each in ledger.bodies:
        body = each.body
        motion += dot(body.position + body.velocity + body.angular_velocity, weights)
        load += dot(body.force + body.moment, weights)
    for reference in ledger.coordinates:
        load += reference.coordinate.force
    return vector(system.generator_torque + system.gear_ratio, motion, load)


@kernel
def _compare(guard: Closing, system: System, count: int) -> None:
    before, now = guard.ledger.before, _sums(guard.ledger, system)
    for index in range(count):
        if abs(now[index] - before[index]) > 1e-9 * (1.0 + abs(before[index])):
            guard.fault = index + 1
