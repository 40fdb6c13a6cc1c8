"""Each blade's share of the aerodynamic loads, with AeroDyn's names and axes."""

from collections.abc import Sequence

from ...solvers.native import Struct, Table, Vector, compiled, cross, dot
from ..contract.module import Channel, Module, vector_channels
from ..contract.system import System
from .sections.blades import Blades


class Total(Struct):
    root_force: Vector  # in the blade's pitched axes
    root_moment: Vector
    force: Vector  # in world axes
    moment: Vector  # about the rotor's apex
    power: float


class BladeTotals(Module):
    """It reads the last sample of the loads, so they must be sampled at every step."""

    blades: Blades
    totals: Table[Total]

    def __init__(self, blades: Blades) -> None:
        self.assign(blades=blades, totals=Table(Total, len(blades.sections)))

    @compiled
    def report(self, system: System) -> None:
        hub, axis = system.hub, system.hub.rotation.T[0]
        for number in range(len(self.totals)):
            total, nodes = self.totals[number], self.blades.sections[number].nodes
            body, total.force = system.blades[number].body, nodes.total_force
            total.root_force = body.rotation.T @ nodes.total_force
            total.root_moment = body.rotation.T @ nodes.total_moment
            total.moment = nodes.total_moment + cross(body.position - hub.position, total.force)
            total.power = dot(total.moment, axis) * dot(hub.angular_velocity, axis)

    def further_channels(self) -> Sequence[Channel]:
        channels = []
        for number, total in enumerate(self.totals, 1):
            start, subject = f"B{number}Aero", f"Blade {number} aerodynamic"
            for name, units, text, field in (
                ("F{}", "N", "force along pitched {}", "root_force"),
                ("M{}", "N-m", "moment at the root, about pitched {}", "root_moment"),
                ("F{}i", "N", "force along world {}", "force"),
                ("M{}i", "N-m", "moment at the rotor's apex, about world {}", "moment"),
            ):
                channels += vector_channels(start + name, units, f"{subject} {text}", total, field)
            channels.append(Channel(f"{start}Pwr", "W", f"{subject} power", total.view("power")))
        return channels
