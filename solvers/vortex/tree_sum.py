"""Sums the velocity that a net's trees induce at points, by Barnes and Hut's method.

Points are taken in compact groups of sixteen, which vector instructions work on together. One
thread does all of a group, in a fixed order, so the result is the same for any number of them.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy import float32, uint64

from ..arrays import Floats
from ..native import (
    Array2,
    Hook,
    Singles2,
    Struct,
    Table,
    Tickets,
    call,
    compiled,
    kernel,
    take_ticket,
)
from ..native.wide import WIDTH, any_below, inverse_root, put_wide_row, wide, wide_row
from .expansion import CENTRE, COARSENESS, CORE, WideVector, add_cell
from .filaments import Net, vector_in
from .partition import Cloud, Numbers, bounds_of, cut, longest_axis, put_point
from .tree import (
    CORE_POWER,
    DIRECTION,
    LENGTH,
    START,
    STRENGTH,
    Tree,
    TreeReference,
    references_to,
)

_CLEAR_CORES = 3.0  # beyond this many core radii, a cell's expansion may ignore the core
_NEGLIGIBLE = 0.2  # of the tolerance: a segment that nowhere induces more is skipped
_MEDIAN_CUTS = 12  # they find a median to this many bits, which is close enough for a group
_TINY = 1e-36  # keeps a root finite at a segment's end (m⁶)


class SumScratch(Struct):
    """One thread's working memory."""

    rows: Singles2  # the group's points or its velocities, indexed [axis, member]
    visited: Numbers  # the cells of the tree in hand that the group meets
    expanded: Numbers  # those of them whose expansions it may use
    opened: Numbers  # the leaves among them that are too close for that
    lines: Numbers  # the segments of those leaves


class TreeSum(Struct):
    """The velocity that some trees induce at points."""

    trees: Table[TreeReference]
    tolerance: float  # for the error in each cell's part of a point's velocity (m/s)
    least_core: float  # smaller cores are widened to this radius (m)
    points: Array2  # indexed [point, axis] (m)
    velocities: Array2  # the result, indexed alike (m/s)
    cloud: Cloud  # the points as the trees measure them, in the order of the groups
    group_count: int
    tickets: Tickets  # for the groups

    def __init__(
        self,
        net: Net,
        trees: Sequence[Tree],
        point_count: int,
        tolerance: float,
        least_core: float = 0.0,
    ) -> None:
        self.assign(trees=references_to(trees), tolerance=tolerance, least_core=least_core)
        self.assign(cloud=Cloud(point_count), tickets=Tickets())
        self.group_count = math.ceil(point_count / WIDTH)
        self.points, self.velocities = np.zeros((2, point_count, 3))
        self._net, self._regroup = net, Hook().bind(self.regroup, net)

    def aim(self, points: Floats) -> None:
        """Take the points for the next sum, indexed [point, axis], once the net has moved."""
        self.points[:] = points
        call(self._regroup, self._net)

    def new_scratch(self) -> SumScratch:
        size = 2 + max(len(each.tree.halves) for each in self.trees)
        scratch = SumScratch(rows=np.zeros((3, WIDTH)))
        lists = np.zeros((4, size), np.uint32)
        scratch.visited, scratch.expanded, scratch.opened, scratch.lines = lists
        return scratch

    @compiled
    def regroup(self, net: Net) -> None:
        """Sort the points into compact groups, by cutting ever smaller runs of groups in two."""
        cloud, origin = self.cloud, vector_in(net.positions, 0)
        for point in range(len(self.points)):
            put_point(cloud, point, vector_in(self.points, point) - origin)
        half = 1
        while 2 * half < self.group_count:
            half *= 2
        while half:
            for group in range(0, self.group_count - half, 2 * half):
                first, stop = _first_of(self, group), _first_of(self, group + 2 * half)
                _cut_at(cloud, first, _first_of(self, group + half), stop)
            half //= 2

    @compiled
    def work(self, scratch: SumScratch) -> None:
        """Sum groups until none is left. Several threads may call this at once."""
        cloud, rows = self.cloud, scratch.rows
        while True:
            group = take_ticket(self.tickets)
            if group >= self.group_count:
                return
            first, stop = _first_of(self, group), _first_of(self, group + 1)
            for member in range(WIDTH):
                point = cloud.order[min(first + member, stop - 1)]
                for axis in range(3):
                    rows[axis, member] = cloud.points[axis, point]
            _sum_group(self, scratch)
            for member in range(stop - first):
                for axis in range(3):
                    self.velocities[cloud.order[first + member], axis] = rows[axis, member]


@kernel
def _first_of(summation: TreeSum, group: int) -> int:
    """Return where a group begins in the cloud's order. Groups differ in size by one at most."""
    return min(group, summation.group_count) * len(summation.points) // summation.group_count


@kernel
def _cut_at(cloud: Cloud, first: int, wanted: int, stop: int) -> None:
    """Order a run so that the points before `wanted` are the lowest along its longest side."""
    lowest, highest = bounds_of(cloud, first, stop)
    axis = longest_axis(highest - lowest)
    low, high = lowest[axis], highest[axis]
    for _ in range(_MEDIAN_CUTS):
        plane = 0.5 * (low + high)
        split = cut(cloud, first, stop, axis, plane)
        if split == wanted:
            return
        if split < wanted:
            first, low = split, plane
        else:
            stop, high = split, plane


@kernel
def _sum_group(summation: TreeSum, scratch: SumScratch) -> None:
    """Replace the points in the scratch's `rows` by the velocities there."""
    rows, tolerance, least_core = scratch.rows, summation.tolerance, float32(summation.least_core)
    points = wide_row(rows, 0), wide_row(rows, 1), wide_row(rows, 2)
    sums = wide(0.0), wide(0.0), wide(0.0)
    strictness, least_power = float32(tolerance**-0.2), float32(summation.least_core**4)
    for reference in summation.trees:
        tree = reference.tree
        expanded, opened = _walk(tree, points, strictness, least_core, scratch)
        for index in range(expanded):
            cell = scratch.expanded[index]
            offset = _offset(points, tree.outlines, cell, CENTRE)
            sums = add_cell(sums, offset, tree.coefficients, cell)
        for index in range(_list_lines(tree, opened, tolerance, least_power, scratch)):
            sums = _add_line(sums, points, tree.lines, scratch.lines[index], least_power)
    put_wide_row(rows, 0, sums[0])
    put_wide_row(rows, 1, sums[1])
    put_wide_row(rows, 2, sums[2])


@kernel
def _offset(points: WideVector, rows: Singles2, row: int, column: int) -> WideVector:
    x, y, z = points
    return x - rows[row, column], y - rows[row, column + 1], z - rows[row, column + 2]


@kernel
def _walk(
    tree: Tree, points: WideVector, strictness: float32, least_core: float32, scratch: SumScratch
) -> tuple[uint64, uint64]:
    """List the cells to expand and the leaves to open, and return how many there are of each.

    A cell is split if its error may pass the tolerance at any of the points. Each cell is written
    to every list, and only the right list grows, which spares the loop an unpredictable branch.
    """
    outlines, visited = tree.outlines, scratch.visited
    done, known, expanded, opened, one = uint64(0), uint64(1), uint64(0), uint64(0), uint64(1)
    visited[0] = 0
    while done < known:
        cell = visited[done]
        clearance = float32(_CLEAR_CORES) * _larger(outlines[cell, CORE], least_core)
        reach = _larger(outlines[cell, COARSENESS] * strictness, clearance)
        x, y, z = _offset(points, outlines, cell, CENTRE)
        is_close, half = uint64(any_below(x * x + y * y + z * z, reach * reach)), tree.halves[cell]
        is_split = is_close & uint64(half != 0)
        scratch.expanded[expanded] = scratch.opened[opened] = cell
        visited[known], visited[known + one] = half, half + one
        expanded, opened = expanded + (one - is_close), opened + (is_close - is_split)
        done, known = done + one, known + is_split + is_split
    return expanded, opened


@kernel
def _larger(one: float32, other: float32) -> float32:
    """Return the maximum in one instruction. The built-in `max` also looks for NaN."""
    return one if one > other else other


@kernel
def _list_lines(
    tree: Tree, opened: uint64, tolerance: float, least_power: float32, scratch: SumScratch
) -> uint64:
    """List the segments of the opened leaves that are not negligible, and return their number."""
    # A segment induces at most √2 times its strength over its core's radius.
    lines, count, weakest = tree.lines, uint64(0), float32(math.sqrt(2) / (_NEGLIGIBLE * tolerance))
    for index in range(opened):
        cell = scratch.opened[index]
        for line in range(uint64(tree.first[cell]), uint64(tree.stop[cell])):
            radius = lines[line, STRENGTH] * weakest
            square = radius * radius
            scratch.lines[count] = line
            count += uint64(not square * square <= _larger(lines[line, CORE_POWER], least_power))
    return count


@kernel
def _add_line(
    sums: WideVector, points: WideVector, lines: Singles2, line: int, least_power: float32
) -> WideVector:
    """Return `sums` plus the velocity that a segment induces, by the law in `direct.py`."""
    x, y, z = _offset(points, lines, line, START)
    along_x, along_y = lines[line, DIRECTION], lines[line, DIRECTION + 1]
    along_z = lines[line, DIRECTION + 2]
    around_x, around_y = along_y * z - along_z * y, along_z * x - along_x * z
    around_z, past_start = along_x * y - along_y * x, along_x * x + along_y * y + along_z * z
    off_axis = around_x * around_x + around_y * around_y + around_z * around_z
    past_end = past_start - lines[line, LENGTH]
    softened = _larger(lines[line, CORE_POWER], least_power) + off_axis * off_axis
    at_start = past_start * inverse_root((off_axis + past_start * past_start) * softened + _TINY)
    at_end = past_end * inverse_root((off_axis + past_end * past_end) * softened + _TINY)
    factor = (at_start - at_end) * lines[line, STRENGTH]
    return sums[0] + around_x * factor, sums[1] + around_y * factor, sums[2] + around_z * factor
