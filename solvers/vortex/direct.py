"""The law of Biot and Savart for every pair of a segment and a point, in double precision."""

import math

import numpy as np
from numpy import uint64

from ..arrays import Floats
from ..native import (
    Array2,
    Struct,
    Table,
    Tickets,
    compiled,
    cross,
    dot,
    kernel,
    norm,
    take_ticket,
    vector,
)
from .filaments import Edges, Net, Segment, segments_of, strength_of, vector_in

_GROUP = 64  # points that a thread takes at a time


class Influence(Struct):
    """The velocity that each of a few rings induces at points, for unit circulation."""

    segments: Table[Segment]
    first_ring: int
    points: Array2  # indexed [axis, point]
    directions: Array2  # indexed alike; each point takes the velocity along its direction
    matrix: Array2  # indexed [ring, point] (1/m)
    unit: Array2  # one segment's velocity for unit strength, indexed [axis, point]

    def __init__(self, edges: Edges, rings: range, point_count: int) -> None:
        self.assign(segments=segments_of(edges), first_ring=rings.start)
        self.points, self.directions, self.unit = np.zeros((3, 3, point_count))
        self.matrix = np.zeros((len(rings), point_count))

    @compiled
    def follow(self, net: Net) -> None:
        """Fill `matrix` for the net's present shape."""
        directions, matrix, unit = self.directions, self.matrix, self.unit
        count = uint64(unit.shape[1])
        for ring in range(len(matrix)):
            for point in range(count):
                matrix[ring, point] = 0.0
        for segment in self.segments:
            _find_unit_velocity(segment, net, 0.0, self.points, unit)
            for point in range(count):
                along = unit[0, point] * directions[0, point]
                along += unit[1, point] * directions[1, point]
                unit[0, point] = (along + unit[2, point] * directions[2, point]) / (4.0 * math.pi)
            for side in range(2):
                ring = (segment.minus if side else segment.plus) - self.first_ring
                if 0 <= ring < len(matrix):
                    for point in range(count):
                        matrix[ring, point] += (1.0 - 2.0 * side) * unit[0, point]


class DirectScratch(Struct):
    """One thread's working memory. The arrays are indexed [axis, point]."""

    points: Array2
    unit: Array2
    sums: Array2

    def __init__(self) -> None:
        self.points, self.unit, self.sums = np.zeros((3, 3, _GROUP))


class DirectSum(Struct):
    """The velocity that some segments of a net induce at points. It is the tree's reference."""

    net: Net
    segments: Table[Segment]
    least_core: float  # smaller cores are widened to this radius (m)
    points: Array2  # indexed [point, axis] (m)
    velocities: Array2  # the result, indexed alike (m/s)
    tickets: Tickets  # for the groups of points

    def __init__(self, net: Net, edges: Edges, point_count: int, least_core: float = 0.0) -> None:
        self.assign(net=net, segments=segments_of(edges), least_core=least_core, tickets=Tickets())
        self.points, self.velocities = np.zeros((2, point_count, 3))

    def aim(self, points: Floats) -> None:
        """Take the points for the next sum, indexed [point, axis]."""
        self.points[:] = points

    def new_scratch(self) -> DirectScratch:
        return DirectScratch()

    @compiled
    def work(self, scratch: DirectScratch) -> None:
        """Sum groups of points until none is left. Several threads may call this at once."""
        points, unit, sums = scratch.points, scratch.unit, scratch.sums
        while True:
            first = _GROUP * take_ticket(self.tickets)
            count = min(_GROUP, len(self.points) - first)
            if count <= 0:
                return
            for axis in range(3):
                for index in range(_GROUP):
                    points[axis, index] = self.points[first + min(index, count - 1), axis]
                    sums[axis, index] = 0.0
            for segment in self.segments:
                _find_unit_velocity(segment, self.net, self.least_core, points, unit)
                strength = strength_of(segment, self.net)
                for axis in range(3):
                    for point in range(uint64(sums.shape[1])):
                        sums[axis, point] += strength * unit[axis, point]
            for axis in range(3):
                for index in range(count):
                    self.velocities[first + index, axis] = sums[axis, index]


@kernel
def _find_unit_velocity(
    segment: Segment, net: Net, least_core: float, points: Array2, unit: Array2
) -> None:
    """Set `unit` to the velocity that the segment induces if its circulation is 4π.

    The core is Vatistas's, with the factor h² / √(core⁴ + h⁴) at a distance h from the line.
    """
    start = vector_in(net.positions, segment.start)
    line = vector_in(net.positions, segment.end) - start
    length, core = norm(line), max(segment.core, least_core) ** 4
    direction = line / (length + 1e-300)
    for point in range(uint64(points.shape[1])):
        offset = vector(points[0, point], points[1, point], points[2, point]) - start
        around, past_start = cross(direction, offset), dot(direction, offset)
        off_axis, past_end = dot(around, around) + 1e-18, past_start - length
        softened = core + off_axis * off_axis
        at_start = past_start / math.sqrt((off_axis + past_start * past_start) * softened)
        at_end = past_end / math.sqrt((off_axis + past_end * past_end) * softened)
        velocity = around * (at_start - at_end)
        unit[0, point], unit[1, point], unit[2, point] = velocity[0], velocity[1], velocity[2]
