"""What the lifting line and the vortex lattice share: blades that are coupled to a free wake.

A blade's own rings act on it at every evaluation, through a matrix. The rest of the induced flow
is found once for each wake step, one step ahead, where the blade is about to be. It is interpolated
in between, so the loads have neither steps nor a delay.

In the trim, momentum theory stands in, with the difference from the developed wake added.
"""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from ....solvers.arrays import Floats
from ....solvers.native import Hook, State, Table, call, compiled, kernel
from ....solvers.vortex.direct import Influence
from ....solvers.vortex.filaments import Edges, Indices
from ...contract.geometry import TurbineGeometry
from ...contract.module import Channel
from ...contract.sampled_module import SampledModule, SlowLoads
from ...contract.system import System
from ..bem.bem import Bem
from ..parameters import Aero, BladeNodes, WakeSettings
from ..sections.blades import Blades
from ..sections.section_loads import apply_loads, slow_rotor_loads
from ..sections.span import panelled_span
from ..sections.spanwise import describe_span
from ..sections.unsteady import keep_history, lags_shed_wake
from .bound import Bound
from .circulation import Strips, fall_of, keep_circulation
from .pose import Pose
from .sheets import Sheets, lay_out
from .wake import Wake
from .wake_plan import WakePlan, plan_wake

NOT_CONVERGED, _TOO_FAST = 1, 2
SHED_POINT = 0.25  # Katz and Plotkin put the last vortex this part of a step behind the blade
_FASTEST_TURN = math.radians(45)  # that the rotor may make in a wake step
_WAGNER_ANGLE = 0.5 * math.pi  # dynamic stall stands for the shed wake of this much rotation


class VortexRotor(SampledModule):
    """A subclass lays out the bound rings, and solves for their circulation."""

    blades: Blades
    bounds: Table[Bound]
    solution: Hook  # sets the sections' loads from the vortices
    estimate: Hook  # sets them from momentum theory
    wake_interval: float  # between two steps of the wake (s)
    stepped_at: State[float]  # the time of the last wake step (s)
    culprit: State[int]  # the blade of a fault

    def __init__(
        self,
        aero: Aero,
        table: BladeNodes,
        settings: WakeSettings,
        turbine: TurbineGeometry,
        system: System,
        air_density: float,
        bound_rows: list[int],
    ) -> None:
        """`bound_rows` gives the ring of each row of a bound sheet, from the leading edge."""
        span, edges = panelled_span(aero, table, settings)
        self.settings, self.turbine, self._bound_rows = settings, turbine, bound_rows
        self.blades, self._edges = (
            Blades(aero, span, turbine, system, air_density),
            Blades(aero, edges, turbine, system, air_density),
        )
        self._momentum = Bem(aero, self.blades, turbine, system)
        self.estimate = Hook().bind(self._momentum.loads, system)
        self.longest_step = settings.interval or 0.0
        self.panels = len(edges.places) - 1
        self._radii = turbine.hub_radius + edges.places
        self._chords = edges.column("chord")
        self._pose = Pose(self._edges, self.blades, self._radii, system)
        self._follow_pose = Hook().bind(self._pose.follow, system)
        middles, units = span.places[-self.panels :], np.eye(self.panels + 1)
        self._to_strips = np.column_stack(
            [np.interp(middles, edges.places, each) for each in units]
        )
        falls = [fall_of(airfoil) for airfoil in self.blades.airfoils[-self.panels :]]
        self.bounds = Table(Bound, turbine.blade_count)
        rings = len(set(bound_rows)) * self.panels
        self._circulation = np.zeros((turbine.blade_count, rings))
        for number, bound in enumerate(self.bounds):
            bound.strips = Strips(self.blades, number, falls)
            bound.circulation = self._circulation[number]
            bound.last_circulation, bound.growth = np.zeros((2, rings))
        self._report = Hook().bind(self.report, system)

    def bound_markers(self, pose: Pose) -> Floats:
        """Return the markers [blade, row, edge, axis]. The last row is where the wake begins."""
        raise NotImplementedError

    def receivers(self, pose: Pose) -> tuple[Floats, Floats]:
        """Return the points [blade, point, axis] and the directions [blade, component, axis]."""
        raise NotImplementedError

    def component_sets(
        self, streamwise: Edges, spanwise: Edges, rear: Edges
    ) -> list[tuple[range, Edges]]:
        """Return each set's points, and those of a blade's own segments that act on them."""
        raise NotImplementedError

    def bound_cores(self, cores: Floats, radii: Floats, rows: Indices, spanwise: bool) -> Floats:
        """Return the core radii of bound segments, given those that they would have in the wake."""
        raise NotImplementedError

    def prepare_solution(self, number: int) -> None:
        """Work out what the solver needs from a blade's new `influence`."""
        raise NotImplementedError

    def at_strips(self, values: Floats) -> Floats:
        """Interpolate to the strips from the edges, which are the last axis but one."""
        return self._to_strips @ values

    def plan(self, wind: float, rotor_speed: float, time_step: float | None) -> WakePlan:
        """Return the wake's plan for a wind speed (m/s) and a highest rotor speed (rad/s)."""
        columns, radius = self.turbine.blade_count * (self.panels + 1), self.turbine.tip_radius
        return plan_wake(self.settings, radius, columns, wind, rotor_speed, time_step)

    def lay_wake(self, plan: WakePlan, system: System, threads: int) -> Wake:
        """Make the wake, as momentum theory's last evaluation suggests it."""
        sheets = lay_out(plan, self.turbine.blade_count, self._radii, self._bound_rows)
        own, shared, parts = self._sort_edges(plan, sheets)
        lowest = 0.5 * max(self.turbine.hub_height - self.turbine.tip_radius, 0.0)
        self.wake = wake = Wake(plan, sheets, own, shared, lowest, threads, system)
        self.wake_interval, pose = plan.interval, self._find_pose(system, 0.0)
        circulation = self.blades.on_all("circulation")[:, -self.panels :]
        self._listeners = []
        for number, bound in enumerate(self.bounds):
            count, sets = len(bound.circulation), self.component_sets(*parts[number])
            rings = range(1 + number * count, 1 + (number + 1) * count)
            influences = [Influence(edges, rings, len(points)) for points, edges in sets]
            bound.connect(wake.net, influences, [points.start for points, _ in sets])
            listener = wake.listener(number, max(points.stop for points, _ in sets))
            bound.assign(points=listener.task.points, velocities=listener.task.velocities)
            self._listeners.append((bound, listener, Hook().bind(bound.look_ahead, wake.net)))
            bound.strips.guess[:] = circulation[number]
            bound.circulation[:] = np.tile(circulation[number], count // self.panels)
        induced = -pose.mean_induced * system.hub.rotation[:, 0]
        start = self.bound_markers(pose)[:, -1]
        wake.fill(start, circulation, system, self.blades.mean_flow, induced)
        return wake

    def step_wake(self, system: System) -> None:
        """Move the wake on to its next step, and find what it will then induce on the blades."""
        wake, interval = self.wake, self.wake_interval
        pose = self._find_pose(system, interval)
        points, directions = self.receivers(pose)
        wake.step(system, self.bound_markers(pose), self._circulation)
        for number, (bound, listener, look_ahead) in enumerate(self._listeners):
            wake.listen(listener, points[number])
            bound.directions[:] = directions[number]
            call(look_ahead, wake.net)
            self.prepare_solution(number)
        # The trim's clock stands still, so there the next evaluation is a whole step later.
        self.stepped_at = system.time - (interval if system.steady else 0.0)

    @property
    def wake_time(self) -> float:
        """The time for which the wake's markers stand (s)."""
        return self.stepped_at + self.wake_interval

    def solve_steadily(self, system: System) -> None:
        """Set the sections' loads from the vortices, between two steps of the wake in the trim."""
        call(self.solution, system)
        call(self._report, system)
        for bound in self.bounds:
            bound.strips.guess[:] = bound.strips.circulation

    def start(self, system: System) -> None:
        self.blades.on_all("correction")[:] = 0.0

    def slow_loads(self, system: System, rotor_speed: float) -> SlowLoads | None:
        if self.blades.attached_lag:
            return None
        slow = slow_rotor_loads(self.blades, rotor_speed, self._momentum.spanwise)
        return dataclasses.replace(slow, needs_every_step=True)

    def on_pause(self, system: System) -> None:
        if system.time > self.wake_time - 0.5 * system.time_step:
            # The loads may last have been sampled earlier, and the wake sheds the present rings.
            call(self.solution, system)
            self.step_wake(system)

    @compiled
    def advance(self, system: System) -> None:
        call(self.solution, system)
        keep_history(self.blades, system)
        for bound in self.bounds:
            keep_circulation(bound.strips)
            for ring in range(len(bound.circulation)):
                change = bound.circulation[ring] - bound.last_circulation[ring]
                bound.growth[ring] = change / system.elapsed if system.elapsed else 0.0
                bound.last_circulation[ring] = bound.circulation[ring]
        if system.time + 1.5 * system.time_step > self.stepped_at + self.wake_interval:
            system.pause = True  # the wake's step is due at the end of this one
        if abs(system.shaft.speed) * self.wake_interval > _FASTEST_TURN:
            self.fault = _TOO_FAST

    @compiled
    def loads(self, system: System) -> None:
        if system.steady:
            call(self.estimate, system)
        else:
            call(self.solution, system)
            apply_loads(self.blades, system)

    @compiled
    def report(self, system: System) -> None:
        describe_span(self.blades)

    def channels(self) -> Sequence[Channel]:
        return self._momentum.channels()

    def describe_fault(self) -> str:
        if self.fault == _TOO_FAST:
            return (
                f"the rotor turns over {math.degrees(_FASTEST_TURN):.0f}° in one step of the wake, "
                f"{self.wake_interval:.3g} s. Lower the wake's azimuth_step or interval."
            )
        strips = self.bounds[self.culprit].strips
        span = self.blades.span.places[strips.first_node + strips.worst]
        return (
            f"no circulation fits the polars of blade {self.culprit + 1}, {span:.3g} m along it. "
            "Check them for jumps in the lift, or use fewer span_panels or a larger core."
        )

    def _find_pose(self, system: System, ahead: float) -> Pose:
        """Return the pose after this time (s)."""
        self._pose.ahead = ahead
        call(self._follow_pose, system)
        return self._pose

    def _sort_edges(
        self, plan: WakePlan, sheets: Sheets
    ) -> tuple[list[Edges], Edges, list[tuple[Edges, Edges, Edges]]]:
        """Return each blade's own segments, the shared ones, and each bound sheet's in three parts.

        Dynamic stall has the lag of a blade's own shed vortices, so those then do not act on it.
        """
        wagner_rows = (
            _WAGNER_ANGLE * plan.radius / plan.row_length if lags_shed_wake(self.blades) else 0
        )
        trailed, trailed_blade, trailed_row = sheets.bound.edges(plan, False)
        across, blade, row = sheets.bound.edges(plan, True)
        for edges, rows, spanwise in ((trailed, trailed_row, False), (across, row, True)):
            edges.core[:] = self.bound_cores(edges.core, sheets.middle_radii(edges), rows, spanwise)
        shed, shed_blade, shed_row = sheets.near.edges(plan, True)
        recent, is_rear = shed_row < wagner_rows, row == len(self._bound_rows)
        own, parts = [], []
        for number in range(len(self.bounds)):
            sides, mine = trailed[trailed_blade == number], blade == number
            own.append(Edges.joined(sides, across[mine], shed[recent & (shed_blade == number)]))
            parts.append(
                (sides, across[mine & ~is_rear], across[mine & is_rear & (not wagner_rows)])
            )
        far = (sheets.far.edges(plan, spanwise)[0] for spanwise in (False, True))
        return own, Edges.joined(shed[~recent], sheets.near.edges(plan, False)[0], *far), parts


@kernel
def find_rest(rotor: VortexRotor, bound: Bound, system: System) -> None:
    """Set `induced` to the part that is not from the blade's own rings."""
    part = (system.time - rotor.stepped_at) / rotor.wake_interval
    for index in range(len(bound.induced)):
        bound.induced[index] = bound.rest[index] + part * bound.rest_change[index]
