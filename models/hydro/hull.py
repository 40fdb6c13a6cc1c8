"""Divides the members into strips and faces. All is in platform axes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...solvers.native import Hook, Struct, Table, Vector
from ...solvers.native.lanes import WIDTH, lane_array
from ..contract.probes import WaterProbes
from .parameters import Member
from .strips import Immersion, Strips


class Tube(Struct):
    """A member."""

    start: Vector
    axis: Vector
    drag: float
    added_mass: float
    strips: Strips
    still: Immersion  # under still water
    surface: Immersion  # under the waves
    loaded: Immersion  # the part that takes Morison's loads
    first_probe: int
    drag_only: bool
    diffracts: bool
    diffracted_sea: Hook  # gives the accelerations that its inertia force follows
    diffracted_probes: WaterProbes
    radius: float  # at its middle


class Face(Struct):
    """An end, a step or a strip's share of a taper: a ring that takes loads along the axis."""

    centre: Vector
    normal: Vector  # out of the hull
    inner_radius: float
    outer_radius: float
    drag_area: float
    added_volume: float
    probe: int
    drag_only: bool
    wetness: float


class Hull:
    def __init__(self, members: Sequence[Member], potential_flow: bool, at_design: bool) -> None:
        self._potential_flow, self._at_design = potential_flow, at_design
        self._points: list[Vector] = []
        self._faces: list[dict[str, Any]] = []
        self.tubes = Table.of(Tube, [self._tube(member) for member in members])
        for centre, normal, inner, outer, member in _exposed_ends(members):
            self._points.append(centre)
            self._add_face(centre, normal, inner, outer, member)
        # The sea is sampled at these points. A member's last packet may run past the last one.
        self.probe_count, spare = len(self._points), self._points[-1:] * (WIDTH - 1)
        self.points = lane_array(np.reshape(self._points + spare, (-1, 3)).T)
        self.faces = Table.of(Face, self._faces)
        buoyant = (tube for tube in self.tubes if not tube.drag_only)
        self.volume = float(sum(tube.strips.volume.sum() for tube in buoyant))

    def _tube(self, member: Member) -> dict[str, Any]:
        start, axis = np.array(member.start), _axis(member)
        strips, first_probe = Strips(member.length, member.radii, member.strips), len(self._points)
        strips.set_design_position(start[2], axis[2])
        for place, radius in zip(strips.place[: strips.count], strips.radius, strict=False):
            centre, change = start + place * axis, 0.5 * abs(strips.flare) * strips.length
            self._points.append(centre)
            if strips.flare:
                normal = -np.sign(strips.flare) * axis
                self._add_face(centre, normal, radius - change, radius + change, member)
        still, surface = Immersion(strips.count), Immersion(strips.count)
        return {
            "start": start,
            "axis": axis,
            "still": still,
            "surface": surface,
            "loaded": Immersion(strips.count) if self._at_design else surface,
            "drag": member.drag,
            "added_mass": member.added_mass,
            "strips": strips,
            "first_probe": first_probe,
            "drag_only": self._potential_flow and member.meshed,
            "diffracts": member.diffraction and not (self._potential_flow and member.meshed),
            "radius": 0.5 * sum(member.radii),
        }

    def _add_face(
        self, centre: Vector, normal: Vector, inner: float, outer: float, member: Member
    ) -> None:
        """Add a face that takes its flow from the point that was added last."""
        self._faces.append(
            {
                "centre": centre,
                "normal": normal,
                "inner_radius": inner,
                "outer_radius": outer,
                "drag_area": member.axial_drag * math.pi * (outer**2 - inner**2),
                "added_volume": member.axial_added_mass * 2 / 3 * math.pi * (outer**3 - inner**3),
                "probe": len(self._points) - 1,
                "drag_only": self._potential_flow and member.meshed,
            }
        )


def _axis(member: Member) -> Vector:
    return (np.array(member.end) - member.start) / member.length


def _at_end(member: Member, end: int) -> Member:
    """Return the member with the axial coefficients of its start (0) or its end (1)."""
    own = {"axial_drag": member.end_drag, "axial_added_mass": member.end_added_mass}
    return member.model_copy(update={key: pair[end] for key, pair in own.items() if pair})


def _exposed_ends(members: Sequence[Member]) -> list[tuple[Vector, Vector, float, float, Member]]:
    """Where two members meet in line, only the ring that the wider one leaves bare is wet."""
    ends = [
        (np.array(point), (2 * end - 1) * _axis(member), member.radii[end], _at_end(member, end))
        for member in members
        for end, point in enumerate((member.start, member.end))
    ]
    exposed = []
    for centre, normal, radius, member in ends:
        covered = max(
            other_radius
            if np.linalg.norm(other - centre) < 1e-6 * member.length and facing @ normal < -0.9999
            else 0.0
            for other, facing, other_radius, _ in ends
        )
        if covered < radius:
            exposed.append((centre, normal, covered, radius, member))
    return exposed
