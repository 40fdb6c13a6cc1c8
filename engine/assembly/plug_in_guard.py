"""Stops a user's module that writes what would have no effect, or the wrong one."""

import difflib
import math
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
    "`loads`. To set the whole torque, replace the generator, as docs/plug-ins.md shows.",
    "changed a body's position or velocity, which may only be read. Add a force in `loads`, or "
    "change a coordinate such as system.surge.",
    "added a force or a moment in `advance`, where it would act for only a sixth of the step. "
    "Store it in a field there, and add it in `loads`.",
    "replaces the generator, but left system.generator_torque unset or NaN. Assign it in every "
    "call of `loads`, without reading it first.",
    "replaces the generator, but added to system.shaft.force. Only set system.generator_torque, "
    "with any friction in it, since keelwind loads the shaft with that.",
)
_TORQUE_UNSET, _SHAFT_LOADED = 4, 5  # the numbers of the last two faults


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


class GeneratorOpening(Opening):
    """It is called just before a plug-in that replaces the generator."""

    shaft_force: float
    torque: float

    @compiled
    def loads(self, system: System) -> None:
        self.ledger.before = _sums(self.ledger, system)
        self.shaft_force, self.torque = system.shaft.force, system.generator_torque
        system.generator_torque = math.nan


class GeneratorClosing(Module):
    """It is called just after that plug-in, which alone may set the torque, and must do so."""

    opening: GeneratorOpening
    guard: Closing  # which reports the fault

    @compiled
    def loads(self, system: System) -> None:
        torque, system.generator_torque = system.generator_torque, self.opening.torque
        _compare(self.guard, system, 2)
        if system.shaft.force != self.opening.shaft_force:
            self.guard.fault = _SHAFT_LOADED
        if math.isnan(torque):
            self.guard.fault = _TORQUE_UNSET
        else:
            system.generator_torque = torque

    @compiled
    def advance(self, system: System) -> None:
        _compare(self.guard, system, 3)

    @compiled
    def settle(self, system: System) -> None:
        _compare(self.guard, system, 2)

    report = settle


def guarded(
    modules: Mapping[str, Module], named: NamedTree, generator: str | None
) -> tuple[dict[str, Module], dict[str, Module]]:
    """Return the plug-in named `generator`, and the others, each between modules that watch."""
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
    others = {name: module for name, module in modules.items() if name != generator}
    late = {"the plug-ins' start": Opening(ledger=ledger), **others, GUARD: closing}
    if generator is None:
        return {}, late
    opening = GeneratorOpening(ledger=ledger)
    return {
        "the generator plug-in's start": opening,
        generator: modules[generator],
        "the generator plug-in's end": GeneratorClosing(opening=opening, guard=closing),
    }, late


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
