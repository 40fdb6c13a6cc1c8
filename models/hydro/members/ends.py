"""Finds the ends of members that the water touches."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....solvers.arrays import Floats
from .parameters import Member
from .solids import Solid


@dataclass(frozen=True)
class Shape:
    """A member's section at one place."""

    solid: Solid
    halves: Floats

    @property
    def area(self) -> float:
        return float(self.solid.area_factor * self.halves.prod())


@dataclass(frozen=True)
class End:
    """The ring between a member's own section and that of the member which goes on from it."""

    member: Member
    index: int  # 0 at the start, and 1 at the end
    centre: Floats
    normal: Floats
    outer: Shape
    inner: Shape

    @property
    def area(self) -> float:
        return self.outer.area - self.inner.area


def exposed_ends(members: Sequence[Member]) -> list[End]:
    """Where two members meet in line, only the ring that the wider one leaves bare is wet."""
    ends = [
        (member, index, np.array(point), (2 * index - 1) * solid.axis, Shape(solid, halves))
        for member, solid in zip(members, map(Solid.of, members), strict=True)
        for index, (point, halves) in enumerate(
            zip((member.start, member.end), solid.halves, strict=True)
        )
    ]
    centres, normals = (np.reshape([end[column] for end in ends], (-1, 3)) for column in (2, 3))
    exposed = []
    for member, index, centre, normal, shape in ends:
        meets = np.linalg.norm(centres - centre, axis=1) < 1e-6 * member.length
        covers = [ends[other][4] for other in np.flatnonzero(meets & (normals @ normal < -0.9999))]
        cover = max(covers, key=lambda each: each.area, default=Shape(shape.solid, np.zeros(2)))
        if cover.area < shape.area:
            exposed.append(End(member, index, centre, normal, shape, cover))
    return exposed
