"""A lifting line with polars, on the free wake.

Each strip has one ring. Its front lies on the quarter chord, and its sides follow the flow, so
the model holds whichever way the air comes.
"""

import numpy as np

from ....solvers.arrays import Floats
from ....solvers.dense import add_rows
from ....solvers.native import Hook, compiled
from ....solvers.vortex.filaments import Edges, Indices
from ...contract.geometry import TurbineGeometry
from ...contract.system import System
from ..parameters import Aero, BladeNodes
from ..sections.blades import find_flow
from ..sections.section_loads import load_sections
from ..sections.unsteady import age_history
from .circulation import solve_circulation
from .pose import Pose
from .vortex_rotor import NOT_CONVERGED, SHED_POINT, VortexRotor, find_rest


class LiftingLine(VortexRotor):
    """The components are each strip's normal velocity, and then each strip's trailing one."""

    def __init__(
        self,
        aero: Aero,
        table: BladeNodes,
        turbine: TurbineGeometry,
        system: System,
        air_density: float,
    ) -> None:
        super().__init__(aero, table, aero.free_wake, turbine, system, air_density, [0])
        self.solution = Hook().bind(self.solve, system)

    def bound_markers(self, pose: Pose) -> Floats:
        speeds = np.linalg.norm(pose.flows, axis=-1, keepdims=True)
        times = 0.75 * self._chords[:, None] / (speeds + 1e-6) + SHED_POINT * self.wake_interval
        return np.stack([pose.centres, pose.centres + pose.flows * times], axis=1)

    def receivers(self, pose: Pose) -> tuple[Floats, Floats]:
        directions = [self.at_strips(axes) for axes in (pose.normals, pose.trailings)]
        return self.at_strips(pose.centres), np.concatenate(directions, axis=1)

    def component_sets(
        self, streamwise: Edges, spanwise: Edges, rear: Edges
    ) -> list[tuple[range, Edges]]:
        return [(range(self.panels), Edges.joined(streamwise, spanwise, rear))] * 2

    def bound_cores(self, cores: Floats, radii: Floats, rows: Indices, spanwise: bool) -> Floats:
        # The bound vortex is spread over the chord, so a kink in it induces little.
        chords = np.interp(radii, self._radii, self._chords)
        return np.where(spanwise & (rows == 0), np.maximum(cores, 0.25 * chords), cores)

    def prepare_solution(self, number: int) -> None:
        bound = self.bounds[number]
        bound.strips.response[:] = bound.influence

    @compiled
    def solve(self, system: System) -> None:
        """Find the circulation for the present motion, and from it the sections' loads."""
        blades = self.blades
        find_flow(blades, system)
        age_history(blades, system)
        for number in range(len(self.bounds)):
            bound, sections = self.bounds[number], blades.sections[number]
            strips, count = bound.strips, len(bound.circulation)
            find_rest(self, bound, system)
            for index in range(count):
                node = strips.first_node + index
                strips.free_flow[index] = sections.normal_flow[node] + bound.induced[index]
                strips.free_flow[count + index] = (
                    sections.trailing_flow[node] + bound.induced[count + index]
                )
                strips.strips[index].setting = sections.setting[node]
            if not self.fault and not solve_circulation(strips, blades):
                self.fault, self.culprit = NOT_CONVERGED, number
            add_rows(bound.induced, bound.influence, strips.circulation)
            for index in range(count):
                sections.normal_induced[strips.first_node + index] = -bound.induced[index]
                sections.trailing_induced[strips.first_node + index] = bound.induced[count + index]
                bound.circulation[index] = strips.circulation[index]
        load_sections(blades)
