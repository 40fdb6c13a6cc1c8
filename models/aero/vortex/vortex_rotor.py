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
from scipy.spatial.transform import Rotation

from ....solvers.arrays import Floats
from ....solvers.native import Array1, Array2, Hook, State, Struct, Table, call, compiled, kernel
from ....solvers.vortex.direct import Influence
from ....solvers.vortex.filaments import Edges, Indices
from ...contract.geometry import TurbineGeometry
from ...contract.module import Channel, Module
from ...contract.slow_loads import SlowLoads
from ...contract.system import System
from ..bem.bem import Bem
from ..parameters import Aero, BladeNodes, WakeSettings
from ..sections.blades import Blades
from ..sections.section_loads import apply_loads, keep_history, slow_rotor_loads
from ..sections.span import panelled_span
from ..sections.spanwise import describe_span
from .circulation import Strips, fall_of, keep_circulation
from .sheets import Sheets, lay_out
from .wake import Wake
from .wake_plan import WakePlan, plan_wake

NOT_CONVERGED, _TOO_FAST = 1, 2
SHED_POINT = 0.25  # of a step behind the trailing edge, where Katz and Plotkin put the last vortex
_FASTEST_TURN = math.radians(45)  # in a wake step
_WAGNER_ANGLE = 0.5 * math.pi  # the shed wake that dynamic stall stands for


class Bound(Struct):
    """One blade's rings, and the velocity components that they and the wake induce on it."""

    circulation: State[Array1]  # row by row from the leading edge (m²/s)
    last_circulation: State[Array1]  # at the last time step
    growth: State[Array1]  # the circulation's rate over the last time step (m²/s²)
    influence: State[Array2]  # of the blade's own rings, indexed [ring, component] (1/m)
    rest: State[Array1]  # from the wake and the other blades, at the last wake step (m/s)
    rest_change: State[Array1]  # from then until the next wake step
    induced: State[Array1]  # from all vortices, at the last evaluation
    strips: Strips


@dataclasses.dataclass(frozen=True)
class Pose:
    """The edges of the panels, [blade, edge, axis] in world axes."""

    centres: Floats  # at a quarter of the chord
    normals: Floats
    trailings: Floats
    along: Floats  # the chord, from its leading edge
    flows: Floats  # relative to the section


class VortexRotor(Module):
    blades: Blades
    bounds: Table[Bound]
    solution: Hook  # sets the elements' loads from the vortices
    estimate: Hook  # the loads of momentum theory
    wake_interval: float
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
        span, edges = panelled_span(aero, table, settings)
        self.settings, self.turbine, self._bound_rows = settings, turbine, bound_rows
        self.blades, self._edges = (
            Blades(aero, span, turbine, system, air_density),
            Blades(aero, edges, turbine, system, air_density),
        )
        self._find_edge_flow = Hook().bind(self._edges.follow, system)
        self._momentum = Bem(aero, self.blades, turbine, system)
        self.estimate = Hook().bind(self._momentum.loads, system)
        self.longest_step = settings.interval or 0.0
        self.panels = len(edges.places) - 1
        self._radii = turbine.hub_radius + edges.places
        self._chords, self._twists = edges.column("chord"), np.radians(edges.column("twist"))
        self._between = (span.places[-self.panels :] - edges.places[:-1]) / np.diff(edges.places)
        falls = [fall_of(airfoil) for airfoil in self.blades.airfoils[-self.panels :]]
        self.bounds = Table(Bound, turbine.blade_count)
        for number, bound in enumerate(self.bounds):
            bound.strips = Strips(self.blades, number, falls)
            rings = len(set(bound_rows)) * self.panels
            bound.circulation, bound.last_circulation, bound.growth = np.zeros((3, rings))
        self._report = Hook().bind(self.report, system)

    def bound_markers(self, pose: Pose) -> Floats:
        """[blade, row, edge, axis]. The last row is where the wake begins."""
        raise NotImplementedError

    def receivers(self, pose: Pose) -> tuple[Floats, list[tuple[slice, Floats]]]:
        """Points [blade, point, axis], and for each set of components its points and directions."""
        raise NotImplementedError

    def bound_cores(self, cores: Floats, radii: Floats, rows: Indices, spanwise: bool) -> Floats:
        raise NotImplementedError

    def acting(self, index: int, streamwise: Edges, spanwise: Edges, rear: Edges) -> Edges:
        """Those of a blade's segments that act on its set of components at `index`."""
        return Edges.joined(streamwise, spanwise, rear)

    def prepare_solution(self, number: int) -> None:
        """Work out what the solver needs from a new `influence`."""
        raise NotImplementedError

    def at_strips(self, values: Floats) -> Floats:
        """From the edges, which are the last axis but one."""
        return values[..., :-1, :] + self._between[:, None] * np.diff(values, axis=-2)

    def plan(self, wind: float, spin: float, time_step: float | None) -> WakePlan:
        columns = self.turbine.blade_count * (self.panels + 1)
        return plan_wake(self.settings, self.turbine.tip_radius, columns, wind, spin, time_step)

    def lay_wake(self, plan: WakePlan, system: System, threads: int) -> Wake:
        """Make the wake, as momentum theory's last evaluation suggests it."""
        sheets = lay_out(plan, self.turbine.blade_count, self._radii, self._bound_rows)
        own, shared, parts = self._sort_edges(plan, sheets)
        lowest = 0.5 * max(self.turbine.hub_height - self.turbine.tip_radius, 0.0)
        self.wake, self.wake_interval = (
            Wake(plan, sheets, own, shared, lowest, threads, system),
            plan.interval,
        )
        pose, rings = self._pose(system, 0.0), len(self.bounds[0].circulation)
        points, sets = self.receivers(pose)
        self._listeners = [
            self.wake.listener(number, len(points[0])) for number in range(len(self.bounds))
        ]
        self._influences = []
        circulation = self._on_strips("circulation")
        for number, bound in enumerate(self.bounds):
            first, sizes = 1 + number * rings, [directions.shape[1] for _, directions in sets]
            influences = [
                Influence(self.acting(index, *parts[number]), range(first, first + rings), size)
                for index, size in enumerate(sizes)
            ]
            self._influences.append(
                [(each, Hook().bind(each.follow, self.wake.net)) for each in influences]
            )
            bound.influence = np.zeros((rings, sum(sizes)))
            bound.rest, bound.rest_change, bound.induced = np.zeros((3, sum(sizes)))
            bound.strips.guess[:] = circulation[number]
            bound.circulation[:] = np.tile(circulation[number], rings // self.panels)
        induced = -self._mean_induced() * system.hub.rotation[:, 0]
        self.wake.fill(
            self.bound_markers(pose)[:, -1], circulation, system, self.blades.mean_flow, induced
        )
        return self.wake

    def step_wake(self, system: System) -> None:
        wake, interval = self.wake, self.wake_interval
        pose = self._pose(system, interval)
        circulation = np.array([bound.circulation for bound in self.bounds])
        wake.step(system, self.bound_markers(pose), circulation)
        points, sets = self.receivers(pose)
        for number, bound in enumerate(self.bounds):
            velocities, ahead = self._listeners[number](points[number]), []
            for (chosen, directions), (influence, hook) in zip(
                sets, self._influences[number], strict=True
            ):
                influence.points[:], influence.directions[:] = (
                    points[number, chosen].T,
                    directions[number].T,
                )
                call(hook, wake.net)
                ahead.append((velocities[chosen] * directions[number]).sum(axis=1))
            np.concatenate(
                [each.matrix for each, _ in self._influences[number]], axis=1, out=bound.influence
            )
            # The new matrix differs a little from the last, and this keeps the sum continuous.
            bound.rest[:] = bound.induced - bound.circulation @ bound.influence
            bound.rest_change[:] = np.concatenate(ahead) - bound.rest
            self.prepare_solution(number)
        # The trim's clock stands still, so there the next evaluation is a whole step later.
        self.stepped_at = system.time - (interval if system.steady else 0.0)

    @property
    def wake_time(self) -> float:
        """For which the wake's markers stand (s)."""
        return self.stepped_at + self.wake_interval

    def solve_steadily(self, system: System) -> None:
        """Set the elements from the vortices, between two steps of the wake in the trim."""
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

    def _on_strips(self, field: str) -> Floats:
        return self.blades.on_all(field)[:, -self.panels :]

    def _mean_induced(self) -> float:
        areas = np.diff(self._radii**2)
        return float(self._on_strips("normal_induced").mean(axis=0) @ areas / areas.sum())

    def _pose(self, system: System, ahead: float) -> Pose:
        """After this time, if the rotor moves on as a rigid body."""
        call(self._find_edge_flow, system)
        hub, edges = system.hub, self._edges
        offsets = np.array([each.nodes.offset.T[: edges.count] for each in edges.sections])
        turn = Rotation.from_rotvec(hub.angular_velocity * ahead).as_matrix()
        to_world = np.array([(turn @ blade.body.rotation).T for blade in system.blades])
        roots = np.array([blade.body.position for blade in system.blades]) - hub.position
        centres, normals, trailings = (
            each @ to_world for each in (offsets, edges.on_all("normal"), edges.on_all("trailing"))
        )
        centres += (roots @ turn.T + hub.position + hub.velocity * ahead)[:, None]
        settings = np.add.outer([blade.pitch.value for blade in system.blades], self._twists)[
            ..., None
        ]
        along = (trailings * np.cos(settings) + normals * np.sin(settings)) * self._chords[:, None]
        through = edges.on_all("normal_flow")[..., None] - self._mean_induced()
        flows = normals * through + trailings * edges.on_all("trailing_flow")[..., None]
        return Pose(centres, normals, trailings, along, flows)

    def _sort_edges(
        self, plan: WakePlan, sheets: Sheets
    ) -> tuple[list[Edges], Edges, list[tuple[Edges, Edges, Edges]]]:
        """Each blade's own segments, the shared ones, and each bound sheet's in three parts.

        Dynamic stall has the lag of a blade's own shed vortices, so those then do not act on it.
        """
        wagner_rows = (
            _WAGNER_ANGLE * plan.radius / plan.row_length if self.blades.attached_lag else 0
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
