"""Mooring lines that are always in static equilibrium with their ends."""

import math
from collections.abc import Sequence

from ...solvers.native import Struct, Table, Vector, compiled, kernel, vector
from ..contract.errors import ParameterError
from ..contract.module import Channel, Module
from ..contract.parameters import Environment
from ..contract.system import System, apply_force
from .catenary import Catenary, solve
from .parameters import Mooring

_GREATEST_STRAIN = 0.1  # with the platform at the origin; more is taken for a mistake


class End(Struct):
    on_platform: bool
    offset: Vector  # in the axes of what holds it
    tension: float


class HangingLine(Struct):
    catenary: Catenary
    first: End
    second: End


class QuasiStaticMooring(Module):
    lines: Table[HangingLine]
    names: list[str]
    water_depth: float

    def __init__(self, mooring: Mooring, environment: Environment) -> None:
        self.water_depth = environment.depth("for moorings")
        check_geometry(mooring, self.water_depth)
        self.assign(names=list(mooring.lines), lines=Table(HangingLine, len(mooring.lines)))
        for row, line in zip(self.lines, mooring.lines.values(), strict=True):
            kind = mooring.line_types[line.type]
            row.catenary = Catenary(
                length=line.length,
                weight=kind.weight(environment),
                axial_stiffness=kind.axial_stiffness,
            )
            row.first, row.second = (
                End(on_platform=point.attached == "platform", offset=point.position)
                for point in (mooring.points[name] for name in line.ends)
            )

    @compiled
    def loads(self, system: System) -> None:
        for index in range(len(self.lines)):
            line = self.lines[index]
            catenary = line.catenary
            first, second = _position(line.first, system), _position(line.second, system)
            along_x, along_y = second[0] - first[0], second[1] - first[1]
            catenary.span = math.sqrt(along_x**2 + along_y**2)
            catenary.first_height = first[2] + self.water_depth
            catenary.second_height = second[2] + self.water_depth
            solve(catenary)
            if not catenary.horizontal >= 0.0:
                self.fault = index + 1
            pull = vector(along_x, along_y, 0.0) * (
                catenary.horizontal / max(catenary.span, 1e-300)
            )
            _pull(line.first, system, first, pull - vector(0.0, 0.0, catenary.first_vertical))
            _pull(line.second, system, second, -pull - vector(0.0, 0.0, catenary.second_vertical))

    def channels(self) -> Sequence[Channel]:
        return [
            Channel(
                f"{prefix}Ten{number}", "N", f"Tension at the {text} of {name}", end.view("tension")
            )
            for number, (name, line) in enumerate(zip(self.names, self.lines, strict=True), 1)
            for prefix, text, end in (
                ("Fair", "second end", line.second),
                ("Anch", "first end", line.first),
            )
        ]

    def describe_fault(self) -> str:
        return f"{self.names[self.fault - 1]} has no catenary solution. Check its length and ends."


def check_geometry(mooring: Mooring, water_depth: float) -> None:
    for name, point in mooring.points.items():
        if point.position[2] < -water_depth * (1 + 1e-9):
            raise ParameterError(
                f"points.{name}.position",
                f"is under the seabed, which is {water_depth:g} m deep. "
                "Raise it, or correct environment.water_depth.",
            )
    for name, line in mooring.lines.items():
        distance = math.dist(*(mooring.points[end].position for end in line.ends))
        if distance > line.length * (1 + _GREATEST_STRAIN):
            raise ParameterError(
                f"lines.{name}.length",
                f"is {line.length:g} m, far too short to reach between ends that are "
                f"{distance:.1f} m apart. Lengthen the line, or move the anchor.",
            )


@kernel
def _position(end: End, system: System) -> Vector:
    if end.on_platform:
        return system.platform.position + system.platform.rotation @ end.offset
    return end.offset


@kernel
def _pull(end: End, system: System, position: Vector, force: Vector) -> None:
    end.tension = math.sqrt(force[0] ** 2 + force[1] ** 2 + force[2] ** 2)
    if end.on_platform:
        apply_force(system.platform, position, force)
