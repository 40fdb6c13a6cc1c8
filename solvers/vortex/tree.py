"""Binary trees of cells over a net's segments, which are built anew whenever the net has moved.

A wake's sheets wind past one another, so cells that are compact in space are far fewer and more
accurate than cells that follow a sheet. Trees are in single precision. Their positions are
measured from the net's first marker, which keeps them sharp near the rotor.
"""

from collections.abc import Sequence

import numpy as np
from numpy import uint64

from ..native import (
    Singles2,
    Struct,
    Table,
    Tickets,
    Vector,
    compiled,
    kernel,
    norm,
    take_ticket,
    vector,
)
from .expansion import COEFFICIENTS, OUTLINE, Moments, clear, include, merge, put_expansion
from .filaments import Edges, Net, Segment, put_vector, segments_of, strength_of, vector_in
from .partition import Cloud, Numbers, bounds_of, cut, longest_axis, put_point, signed

# These are the columns of a tree's `lines`. The core's column holds the radius to the power of 4.
START, DIRECTION, LENGTH, STRENGTH, CORE_POWER, _LINE = 0, 3, 6, 7, 8, 9

_LEAF_SEGMENTS = 20
_MOST_CUTS = 40  # that may miss all segments of a cell, before they are taken to coincide


class Tree(Struct):
    """Cell 0 is the root. Each cell is a run of `lines`, from its `first` up to its `stop`."""

    segments: Table[Segment]
    leaf_size: int  # a cell with more segments is split
    lines: Singles2  # the segments' present geometry and strength, in the cells' order
    halves: Numbers  # the first of each cell's two, which are adjacent; zero for a leaf
    first: Numbers
    stop: Numbers
    outlines: Singles2
    coefficients: Singles2

    def __init__(self, edges: Edges, leaf_size: int = _LEAF_SEGMENTS) -> None:
        most_cells = 2 * len(edges)
        self.assign(segments=segments_of(edges), leaf_size=leaf_size)
        self.halves, self.first, self.stop = np.zeros((3, most_cells), np.uint32)
        self.lines = np.zeros((len(edges), _LINE), np.float32)
        self.outlines = np.zeros((most_cells, OUTLINE), np.float32)
        self.coefficients = np.zeros((most_cells, COEFFICIENTS), np.float32)


class TreeReference(Struct):
    tree: Tree


def references_to(trees: Sequence[Tree]) -> Table[TreeReference]:
    return Table.of(TreeReference, [{"tree": each} for each in trees])


class Box(Struct):
    low: Vector
    high: Vector


class BuildScratch(Struct):
    """One thread's working memory."""

    middles: Cloud  # of the segments
    boxes: Table[Box]  # one for each cell, as are the moments
    moments: Table[Moments]


class Forest(Struct):
    """The trees over the parts of a net. Each is built by one thread."""

    net: Net
    trees: Table[TreeReference]
    tickets: Tickets

    def __init__(self, net: Net, trees: Sequence[Tree]) -> None:
        self.assign(net=net, trees=references_to(trees), tickets=Tickets())

    def new_scratch(self) -> BuildScratch:
        size = max(len(each.tree.segments) for each in self.trees)
        boxes, moments = Table(Box, 2 * size), Table(Moments, 2 * size)
        return BuildScratch(middles=Cloud(size), boxes=boxes, moments=moments)

    @compiled
    def work(self, scratch: BuildScratch) -> None:
        """Build trees until none is left. Several threads may call this at once."""
        while True:
            ticket = take_ticket(self.tickets)
            if ticket >= len(self.trees):
                return
            tree = self.trees[ticket].tree
            _find_middles(tree, self.net, scratch.middles)
            for cell in range(_split_cells(tree, scratch) - 1, -1, -1):
                moments, half = scratch.moments[cell], signed(tree.halves[cell])
                if half:
                    merge(moments, scratch.moments[half], scratch.moments[half + 1])
                else:
                    _fill_leaf(tree, cell, self.net, scratch.middles.order, moments)
                put_expansion(moments, tree.outlines, tree.coefficients, cell)


@kernel
def _rounded(offset: Vector) -> Vector:
    """Return a position in single precision.

    Segments and points are rounded alike, so a marker still lies on the segments that end at it.
    """
    x, y, z = np.float32(offset[0]), np.float32(offset[1]), np.float32(offset[2])
    return vector(np.float64(x), np.float64(y), np.float64(z))


@kernel
def _find_middles(tree: Tree, net: Net, middles: Cloud) -> None:
    origin = vector_in(net.positions, 0)
    for index in range(len(tree.segments)):
        segment = tree.segments[index]
        ends = vector_in(net.positions, segment.start) + vector_in(net.positions, segment.end)
        put_point(middles, index, ends * 0.5 - origin)


@kernel
def _split_cells(tree: Tree, scratch: BuildScratch) -> int:
    """Halve each cell's box across its longest side, down to the leaves. Return the cell count."""
    boxes, cell, count = scratch.boxes, 0, 1
    tree.first[0], tree.stop[0] = 0, len(tree.segments)
    boxes[0].low, boxes[0].high = bounds_of(scratch.middles, 0, len(tree.segments))
    while cell < count:
        first, stop = signed(tree.first[cell]), signed(tree.stop[cell])
        tree.halves[cell] = 0
        if stop - first > tree.leaf_size:
            split = _halve(
                scratch.middles, first, stop, boxes[cell], boxes[count], boxes[count + 1]
            )
            tree.first[count], tree.stop[count] = first, split
            tree.first[count + 1], tree.stop[count + 1] = split, stop
            tree.halves[cell], count = count, count + 2
        cell += 1
    return count


@kernel
def _halve(middles: Cloud, first: int, stop: int, box: Box, lower: Box, upper: Box) -> int:
    """Set the boxes of a cell's halves, neither of which is empty. Return their boundary."""
    low, high = box.low, box.high
    for _ in range(_MOST_CUTS):
        axis = longest_axis(high - low)
        step = vector(axis == 0, axis == 1, axis == 2) * (0.5 * (high - low)[axis])
        lower.low, lower.high, upper.low, upper.high = low, high - step, low + step, high
        split = cut(middles, first, stop, axis, upper.low[axis])
        if first < split < stop:
            return split
        low, high = (upper.low, high) if split == first else (low, lower.high)
    return (first + stop) // 2


@kernel
def _fill_leaf(tree: Tree, cell: int, net: Net, order: Numbers, moments: Moments) -> None:
    """Write a leaf's lines, and sum its moments."""
    lines, origin = tree.lines, vector_in(net.positions, 0)
    clear(moments)
    for place in range(uint64(tree.first[cell]), uint64(tree.stop[cell])):
        segment = tree.segments[order[place]]
        start = _rounded(vector_in(net.positions, segment.start) - origin)
        line = _rounded(vector_in(net.positions, segment.end) - origin) - start
        length, strength = norm(line), strength_of(segment, net)
        put_vector(lines, place, START, start)
        put_vector(lines, place, DIRECTION, line / (length + 1e-300))
        lines[place, LENGTH], lines[place, STRENGTH] = length, strength
        lines[place, CORE_POWER] = (segment.core * segment.core) ** 2
        include(moments, start + line * 0.5, line, length, strength)
        moments.core = max(moments.core, segment.core)
