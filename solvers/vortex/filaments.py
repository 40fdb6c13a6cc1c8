"""A net of straight vortex segments between markers.

Circulation belongs to the net's closed rings. A segment carries the difference between the rings
on its two sides, so no vortex line can end in the fluid.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ..arrays import Floats
from ..native import (
    Array1,
    Array2,
    Singles2,
    State,
    Struct,
    Table,
    Vector,
    kernel,
    vector,
)

Indices = NDArray[np.int64]


class Net(Struct):
    """The markers' positions and the rings' circulation."""

    positions: State[Array2]  # indexed [marker, axis], in world axes (m)
    rings: State[Array1]  # the circulation of each (m²/s); ring 0 is the outside, and stays zero

    def __init__(self, marker_count: int, ring_count: int) -> None:
        self.assign(positions=np.zeros((marker_count, 3)), rings=np.zeros(ring_count))


@dataclass(frozen=True)
class Edges:
    """The markers and rings of some segments. Circulation is right-handed from start to end."""

    start: Indices
    end: Indices
    plus: Indices  # the ring that runs along the segment
    minus: Indices  # the ring that runs against it
    core: Floats  # the radius of the vortex core (m)

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, chosen: NDArray[np.generic]) -> "Edges":
        return Edges(*(column[chosen] for column in vars(self).values()))

    @staticmethod
    def joined(*parts: "Edges") -> "Edges":
        return Edges(
            *map(np.concatenate, zip(*(vars(each).values() for each in parts), strict=True))
        )


class Segment(Struct):
    """One row of `Edges`, for compiled code."""

    start: int
    end: int
    plus: int
    minus: int
    core: float


def segments_of(edges: Edges) -> Table[Segment]:
    segments = Table(Segment, len(edges))
    for name, values in vars(edges).items():
        segments.column(name)[:] = values
    return segments


@kernel
def strength_of(segment: Segment, net: Net) -> float:
    """Return the segment's circulation over 4π (m²/s)."""
    return (net.rings[uint64(segment.plus)] - net.rings[uint64(segment.minus)]) / (4.0 * math.pi)


@kernel
def vector_in(rows: Array2 | Singles2, row: int) -> Vector:
    """Return the first three numbers of a row."""
    at = uint64(row)
    return vector(rows[at, 0], rows[at, 1], rows[at, 2])


@kernel
def put_vector(rows: Array2 | Singles2, row: int, column: int, value: Vector) -> None:
    """Write three numbers into a row, from `column` on."""
    at = uint64(row)
    rows[at, column], rows[at, column + 1], rows[at, column + 2] = value[0], value[1], value[2]
