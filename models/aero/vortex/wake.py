"""The wake of vortex rings: it moves with the flow, and tells the blades what it induces.

The sums for the wake's own motion take most of the time. Helper threads do those of the next step
while the calling thread steps the structure.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from ....solvers.arrays import Floats
from ....solvers.native import Hook, State, Stateful, Vector, call
from ....solvers.vortex.crew import Crew, Job
from ....solvers.vortex.direct import DirectSum
from ....solvers.vortex.filaments import Edges, Indices, Net
from ....solvers.vortex.tree import Forest, Tree
from ....solvers.vortex.tree_sum import TreeSum
from ...contract.system import System
from ...contract.wake_shape import SheetShape, WakeShape
from .convection import FRESH_ROWS, Convection, merge_last_row
from .sheets import Sheet, Sheets
from .wake_plan import WakePlan

# The tree may err by this share of the tip speed in each cell's part of a velocity.
_MOTION_TOLERANCE, _BLADE_TOLERANCE = 2.5e-5, 3e-7
# Older rows take turns, and carry their velocity in between. The oldest change most slowly.
_TURNS, _LATE_TURNS, _LATE_AGE = 3, 9, 1.0  # the age is in diameters
# An unsmoothed vortex meets sharp changes of velocity. Only steps shorter than this resolve them
# well enough for the rows before the late age to take turns.
_SHORT_STEP = math.radians(2)
_TREE_SEGMENTS = 5000  # at most; one thread builds a tree, within its own cache
# No point comes near the frozen wake beyond this many diameters of it, so its leaves may be large.
_REMOTE_AGE, _REMOTE_LEAF = 0.5, 64


class Sum(NamedTuple):
    """A sum of induced velocities, and the job that has the crew do it."""

    task: TreeSum | DirectSum
    job: Job


class Wake(Stateful):
    """The net of all sheets, with the sums over it."""

    steps: State[int]

    def __init__(
        self,
        plan: WakePlan,
        sheets: Sheets,
        own: list[Edges],
        shared: Edges,
        lowest: float,
        threads: int,
        system: System,
    ) -> None:
        """Each blade gets the velocity of the `shared` segments and of the other blades' `own`.

        Markers below the height `lowest` (m) take the wind at that height.
        """
        self.plan, self.sheets, self.steps = plan, sheets, 0
        self.net = Net(sheets.marker_count, sheets.ring_count)
        self.convection = Convection(self.net, plan, sheets, lowest)
        self._sample_wind = Hook().bind(self.convection.sample_wind, system)
        self._move = Hook().bind(self.convection.move, self.net)
        self._crew, self._is_direct = Crew(threads), plan.settings.summation == "direct"
        by_age = np.argsort(sheets.marker_ages[shared.start], kind="stable")
        slabs = np.array_split(by_age, math.ceil(len(shared) / _TREE_SEGMENTS))
        self.parts = [*own, *(shared[each] for each in slabs)]  # every segment is in one
        self._trees = [] if self._is_direct else [self._tree_of(each) for each in self.parts]
        # The small trees come last, where they even out the threads' work.
        by_work = self._trees[len(own) :] + self._trees[: len(own)]
        self._build = self._crew.job_for(Forest(self.net, by_work)) if by_work else None
        least_core = max(shared.core.min(), plan.settings.smoothing * plan.radius)
        self._turns = self._markers_by_turn()
        self._motion_sums = [
            self._sum_for(len(markers), _MOTION_TOLERANCE, least_core) for markers in self._turns
        ]

    def listener(self, blade: int, point_count: int) -> Sum:
        """Return a sum for the velocity at a blade's points, without that of its own segments."""
        return self._sum_for(point_count, _BLADE_TOLERANCE, 0.0, without=blade)

    def listen(self, listener: Sum, points: Floats) -> None:
        """Set the listener's velocities at these points, indexed [point, axis]."""
        listener.task.aim(points)
        self._crew.do_alone(listener.job)

    def fill(
        self, start: Floats, circulation: Floats, system: System, flow: Vector, induced: Vector
    ) -> None:
        """Make a first guess: helices from the points `start` [blade, column], at one velocity."""
        sheets, rings, grids = self.sheets, self.net.rings, list(self.convection.grids)
        self.convection.induced[:] = induced
        rings[sheets.near.rings] = circulation[:, None]
        rings[sheets.far.rings] = circulation[:, None, sheets.far_panels]
        self.net.positions[sheets.near.markers[:, 0]] = start
        self._wind_up(sheets.near, system, flow + induced)
        for near, far in zip(grids, grids[len(start) :], strict=False):
            merge_last_row(self.convection, near, far)
        self._wind_up(sheets.far, system, flow + induced)

    def step(self, system: System, bound: Floats, circulation: Floats) -> None:
        """Shed a row, and move on by one interval to where the blades' markers are at `bound`."""
        call(self._sample_wind, system)
        self._crew.finish()
        if self.steps:
            turn = self.steps % len(self._turns)
            self.convection.induced[self._turns[turn]] = self._motion_sums[turn].task.velocities
        self.net.positions[: self.sheets.bound.markers.size] = bound.reshape(-1, 3)
        self.net.rings[1 : 1 + circulation.size] = circulation.ravel()
        call(self._move, self.net)
        self.steps += 1
        self._begin_sums()

    def after_restore(self) -> None:
        """Drop the sums that were under way, and begin those of the restored wake."""
        self._crew.finish()
        self._begin_sums()

    def snapshot(self, time: float) -> WakeShape:
        """Return a copy of the sheets for the wake's files, labelled with this time (s)."""
        shapes = [
            SheetShape(
                self.net.positions[each.markers],
                self.net.rings[each.rings],
                each.ages * self.plan.interval,
            )
            for each in (self.sheets.bound, self.sheets.near, self.sheets.far)
            if each.rings.size
        ]
        return WakeShape(time, shapes)

    def shift(self, offset: Vector) -> None:
        """Move the whole wake, which leaves its induced velocities as they are."""
        self._crew.finish()
        self.net.positions += offset

    def _begin_sums(self) -> None:
        """Build the trees over the net, and set the helpers to find the next step's velocities."""
        turn = self.steps % len(self._turns)
        task, job = self._motion_sums[turn]
        if self._build:
            self._crew.begin(self._build)
        task.aim(self.net.positions.take(self._turns[turn], axis=0))
        self._crew.begin(job)

    def _wind_up(self, sheet: Sheet, system: System, velocity: Vector) -> None:
        """Lay a sheet out as helices from its first row."""
        hub, positions = system.hub, self.net.positions
        ages = (sheet.ages - sheet.ages[0])[:, None] * self.plan.interval
        axis = hub.position + velocity * sheet.ages[0] * self.plan.interval
        turns = Rotation.from_rotvec(-ages * hub.angular_velocity).as_matrix()
        turned = np.einsum("rij,bcj->brci", turns, positions[sheet.markers[:, 0]] - axis)
        positions[sheet.markers] = axis + turned + (ages * velocity)[:, None]

    def _tree_of(self, edges: Edges) -> Tree:
        remote = self.plan.free_rows + _REMOTE_AGE * self.plan.rows_per_diameter
        is_remote = self.sheets.marker_ages[edges.start].min() > remote
        return Tree(edges, _REMOTE_LEAF) if is_remote else Tree(edges)

    def _sum_for(
        self, point_count: int, tolerance: float, least_core: float, without: int | None = None
    ) -> Sum:
        """Return a sum over all parts of the net but one. The tolerance is of the tip speed."""
        kept = [index for index in range(len(self.parts)) if index != without]
        task: TreeSum | DirectSum
        if self._is_direct:
            edges = Edges.joined(*(self.parts[index] for index in kept))
            task = DirectSum(self.net, edges, point_count, least_core)
        else:
            trees = [self._trees[index] for index in kept]
            task = TreeSum(
                self.net, trees, point_count, tolerance * self.plan.tip_speed, least_core
            )
        return Sum(task, self._crew.job_for(task))

    def _markers_by_turn(self) -> list[Indices]:
        """Return the markers whose velocity is found, for each step of a cycle."""
        plan, count = self.plan, 1 if self._is_direct else _LATE_TURNS
        is_smooth = plan.settings.smoothing > 0 or plan.row_length < _SHORT_STEP * plan.radius
        middle_turns = min(count, _TURNS) if is_smooth else 1
        turns: list[list[Indices]] = [[] for _ in range(count)]
        for sheet in (self.sheets.near, self.sheets.far):
            free = np.flatnonzero(sheet.ages[:-1] <= plan.free_rows)
            is_fresh = sheet.ages[free] < FRESH_ROWS
            is_late = sheet.ages[free] > max(_LATE_AGE * plan.rows_per_diameter, FRESH_ROWS)
            middle = np.array_split(free[~is_late & ~is_fresh], middle_turns)
            for turn, late in enumerate(np.array_split(free[is_late], count)):
                rows = np.concatenate([free[is_fresh], middle[turn % middle_turns], late])
                turns[turn].append(sheet.markers[:, rows].ravel())
        return [np.concatenate(each) for each in turns]
