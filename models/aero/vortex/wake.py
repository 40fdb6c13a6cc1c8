"""The wake of vortex rings: it moves with the flow, and tells the blades what it induces.

The number of rows is fixed. At each step every marker moves, by Euler's method, and takes the
place of the one behind it. A ring keeps its circulation, which is Kelvin's theorem.
"""

from collections.abc import Callable

import numpy as np
from scipy.spatial.transform import Rotation

from ....solvers.arrays import Floats
from ....solvers.native import Hook, Struct, Table, Vector, call, compiled, kernel, vector
from ....solvers.vortex.crew import Crew
from ....solvers.vortex.filaments import (
    Edges,
    Filaments,
    Forest,
    Indices,
    Marker,
    Net,
    compact_parts,
)
from ....solvers.vortex.summation import Summation
from ...contract.system import AirProbe, AirProbes, System
from ...contract.wake_shape import SheetShape, WakeShape
from .sheets import Sheets, trailed_sizes
from .wake_plan import WakePlan

# Of the tip speed: the error that the tree may make in each cell's part of a velocity.
_MOTION_TOLERANCE, _BLADE_TOLERANCE = 1e-5, 3e-7
_MOST_LEEWAY = 30.0
_FRESH_ROWS = 9  # their induced velocity is found at every step
# Older rows take turns, and carry their velocity in between. The oldest change most slowly.
_TURNS, _LATE_TURNS, _LATE_AGE = 3, 9, 1.0  # the age is in diameters
# Zigzags too short for the rows to resolve would grow. This damps them, and spares the helix.
_FILTER = 1 / 128
_LEADING_ROWS = 20  # the last free ones, whose mean velocity the frozen wake takes


class Tracer(Struct):
    parent: int  # the marker that moves into this place; -1 in a sheet's first row
    probe: int  # of the wind here; -1 in the frozen wake
    lead: float  # its share in the frozen wake's velocity
    stride: int  # to the next marker along its vortex, where that is filtered; or zero
    ripple: Vector  # the sixth difference of the positions along the vortex


class Convection(Struct):
    tracers: Table[Tracer]
    probes: AirProbes
    interval: float
    lowest: float  # below this height the wind is read here, or a marker would stick to the sea

    @compiled
    def aim(self, net: Net) -> None:
        for index in range(len(net.markers)):
            at, probe = net.markers[index].position, self.tracers[index].probe
            if probe >= 0:
                self.probes.points[probe].position = vector(at[0], at[1], max(at[2], self.lowest))

    @compiled
    def move(self, net: Net) -> None:
        """Parents have the lower numbers, so going backward needs no copy."""
        drift, probes = vector(0.0, 0.0, 0.0), self.probes.points
        for index in range(len(net.markers)):
            tracer = self.tracers[index]
            if tracer.lead:
                drift += (probes[tracer.probe].velocity + net.markers[index].induced) * tracer.lead
            if tracer.stride:
                tracer.ripple = _sixth_difference(net.markers, index, tracer.stride)
        for index in range(len(net.markers) - 1, -1, -1):
            parent = self.tracers[index].parent
            if parent >= 0:
                old, new, probe = (
                    net.markers[parent],
                    net.markers[index],
                    self.tracers[parent].probe,
                )
                velocity = probes[probe].velocity + old.induced if probe >= 0 else drift
                smoothed = old.position + self.tracers[parent].ripple * _FILTER
                new.position, new.induced = smoothed + velocity * self.interval, old.induced


@kernel
def _sixth_difference(markers: Table[Marker], index: int, stride: int) -> Vector:
    total, weight = markers[index].position * -20.0, -20.0
    for step in range(1, 4):
        weight *= (step - 4.0) / (step + 3.0)
        pair = markers[index - step * stride].position + markers[index + step * stride].position
        total += pair * weight
    return total


class Wake:
    def __init__(
        self,
        plan: WakePlan,
        sheets: Sheets,
        own: list[Edges],
        shared: Edges,
        lowest: float,
        threads: int,
    ) -> None:
        """A blade gets the velocity of the `shared` segments and of the other blades' `own`."""
        self.plan, self.sheets = plan, sheets
        self.net = Net(
            markers=Table(Marker, sheets.marker_count), rings=np.zeros(sheets.ring_count)
        )
        self.positions, self.induced = map(self.net.markers.column, ("position", "induced"))
        self._own = [Filaments(each) for each in own]
        self._trees = [*map(Filaments, compact_parts(shared)), *self._own]
        self._crew = Crew(threads)
        self._follow = self._crew.following(Forest(self._trees), self.net)
        self._convection = _convection(plan, sheets, lowest)
        self._aim = Hook().bind(self._convection.aim, self.net)
        self._move = Hook().bind(self._convection.move, self.net)
        self._near_rings, self._far_rings = (
            self._ring_view(each.rings) for each in (sheets.near, sheets.far)
        )
        self._exact = plan.settings.summation == "direct"
        self._sums = [
            (each, self._crew.summing(each)) for each in self._motion_sums(shared.core.min())
        ]
        self._steps = 0

    def listener(self, number: int, layout: Floats) -> Callable[[Floats], Floats]:
        """Finds the velocity at points of one blade, without that of its own segments."""
        sources = [each for each in self._trees if each is not self._own[number]]
        markers = Table(Marker, len(layout))
        markers.column("tolerance")[:] = _BLADE_TOLERANCE * self.plan.tip_speed
        summation = Summation(sources, markers, np.arange(len(layout)), exact=self._exact)
        summation.regroup(layout)
        job = self._crew.summing(summation)
        positions, induced = map(markers.column, ("position", "induced"))

        def listen(points: Floats) -> Floats:
            positions[:] = points
            self._crew.do_alone(job)
            return induced

        return listen

    def fill(
        self, start: Floats, circulation: Floats, system: System, flow: Vector, induced: Vector
    ) -> None:
        """A first guess: helices from the points `start` [blade, column], at one velocity."""
        hub, sheets = system.hub, self.sheets
        for sheet, points in (
            (sheets.near, start),
            (sheets.far, sheets.merged(start, circulation)),
        ):
            ages = sheet.ages[:, None] * self.plan.interval
            turns = Rotation.from_rotvec(-ages * hub.angular_velocity).as_matrix()
            turned = np.einsum("rij,bcj->brci", turns, points - hub.position)
            self.positions[sheet.markers] = (
                hub.position + turned + (ages * (flow + induced))[:, None]
            )
        self.induced[:] = induced
        self._near_rings[:] = circulation[:, None]
        self._far_rings[:] = circulation[:, None, sheets.far_panels]

    def step(self, system: System, bound: Floats, circulation: Floats) -> None:
        """Shed a row, and move on by one interval to where the blades' markers are at `bound`."""
        sheets, near, far = self.sheets, self._near_rings, self._far_rings
        call(self._aim, self.net)
        call(system.wind, self._convection.probes)
        self._weigh_leaders()
        if far.size:
            far[:, 1:] = far[:, :-1]
            far[:, 0] = near[:, -1, sheets.far_panels]
        near[:, 1:] = near[:, :-1]
        near[:, 0] = circulation[:, -near.shape[2] :]
        self.net.rings[1 : 1 + circulation.size] = circulation.ravel()
        self._steps += 1
        summation, next_sum = self._sums[self._steps % len(self._sums)]
        if not self._exact:
            parents = self._convection.tracers.column("parent")[summation.chosen]
            summation.regroup(self.positions[np.where(parents < 0, summation.chosen, parents)])
        self._crew.finish()
        call(self._move, self.net)
        self.positions[sheets.bound.markers] = bound
        self.positions[sheets.near.markers[:, 0]] = bound[:, -1]
        if far.size:
            for values in (self.positions, self.induced):
                values[sheets.far.markers[:, 0]] = sheets.merged(
                    values[sheets.near.markers[:, -1]], near[:, -1]
                )
        self._crew.begin(self._follow)
        self._crew.finish()
        # Helpers find the next step's velocities while this thread steps the structure.
        self._crew.begin(next_sum)

    def snapshot(self, time: float) -> WakeShape:
        sheets = (self.sheets.bound, self.sheets.near, self.sheets.far)
        shapes = [
            SheetShape(
                self.positions[each.markers],
                self.net.rings[each.rings],
                each.ages * self.plan.interval,
            )
            for each in sheets
            if each.rings.size
        ]
        return WakeShape(time, shapes)

    def shift(self, offset: Vector) -> None:
        self._crew.finish()
        self.positions += offset

    def _weigh_leaders(self) -> None:
        """The frozen wake moves as one, as the last free vorticity around the axis does."""
        plan = self.plan
        sheet = self.sheets.near if plan.free_rows <= plan.near_rows + 1 else self.sheets.far
        last = min(plan.free_rows - int(sheet.ages[0]), len(sheet.ages) - 1)
        rows = slice(max(last - _LEADING_ROWS, 0), last)
        weights = trailed_sizes(self.net.rings[sheet.rings[:, rows]]) * sheet.radii
        self._convection.tracers.column("lead")[sheet.markers[:, rows]] = weights / weights.sum()

    def _ring_view(self, numbers: Indices) -> Floats:
        first = numbers.flat[0] if numbers.size else 0
        return self.net.rings[first : first + numbers.size].reshape(numbers.shape)

    def _motion_sums(self, least_core: float) -> list[Summation]:
        plan, turns, sums = self.plan, 1 if self._exact else _LATE_TURNS, []
        settings = {
            "exact": self._exact,
            "least_core": max(least_core, plan.settings.smoothing * plan.radius),
        }
        for sheet in (self.sheets.near, self.sheets.far):
            # Far downstream, an error in the wake's motion matters less to the rotor.
            leeway = np.minimum(1 + (2 * sheet.ages / plan.rows_per_diameter) ** 2, _MOST_LEEWAY)
            tolerances = _MOTION_TOLERANCE * plan.tip_speed * leeway
            self.net.markers.column("tolerance")[sheet.markers] = tolerances[:, None]
        for turn in range(turns):
            chosen = []
            for sheet in (self.sheets.near, self.sheets.far):
                free = np.flatnonzero(sheet.ages[:-1] <= plan.free_rows)
                ages = sheet.ages[free]
                late = ages > max(_LATE_AGE * plan.rows_per_diameter, _FRESH_ROWS)
                middle, share = free[~late & (ages >= _FRESH_ROWS)], min(turns, _TURNS)
                rows = np.concatenate(
                    [
                        free[ages < _FRESH_ROWS],
                        np.array_split(middle, share)[turn % share],
                        np.array_split(free[late], turns)[turn],
                    ]
                )
                chosen.append(sheet.markers[:, rows].ravel())
            sums.append(
                Summation(self._trees, self.net.markers, np.concatenate(chosen), **settings)
            )
        return sums


def _convection(plan: WakePlan, sheets: Sheets, lowest: float) -> Convection:
    tracers = Table(Tracer, sheets.marker_count)
    parents, free = tracers.column("parent"), np.zeros(sheets.marker_count, bool)
    parents[:] = -1
    for sheet in (sheets.near, sheets.far):
        parents[sheet.markers[:, 1:]] = sheet.markers[:, :-1]
        free[sheet.markers[:, sheet.ages <= plan.free_rows]] = True
        rows = np.arange(3, len(sheet.ages) - 3)
        rows = rows[(sheet.ages[rows] >= _FRESH_ROWS) & (sheet.ages[rows] <= plan.free_rows)]
        tracers.column("stride")[sheet.markers[:, rows]] = len(sheet.radii)
    tracers.column("probe")[:] = np.where(free, np.cumsum(free) - 1, -1)
    probes = AirProbes(points=Table(AirProbe, free.sum()), roaming=True)
    return Convection(tracers=tracers, probes=probes, interval=plan.interval, lowest=lowest)
