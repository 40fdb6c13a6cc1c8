"""The slices of one member, as arrays for packets, and how much of each is under water."""

import math

import numpy as np

from ...solvers.native import Array1, Struct, kernel, set_column, straight_kernel, vector
from ...solvers.native.lanes import WIDTH, Packet, Vectors, any_lane, lane_array, lane_zeros, where
from .immersion import wet_frustum


class Immersion(Struct):
    """How the strips lie under one level surface."""

    depth: Array1  # of each strip's middle
    wet: Vectors  # the wet volume, and its first moments along the axis and across it
    is_cut: Array1  # 1 where the surface passes through the strip
    any_cut: bool

    def __init__(self, count: int) -> None:
        self.assign(depth=lane_zeros(count), wet=lane_zeros(3, count), is_cut=lane_zeros(count))


class Strips(Struct):
    """Strips take loads across the member's axis. Those in the padding have no volume."""

    count: int
    length: float  # of each
    flare: float  # growth of the radius along the axis
    place: Array1  # of each strip's middle, from the member's start
    radius: Array1  # at its middle
    volume: Array1
    volume_moment: Array1  # about its middle, along the axis
    half_area: Array1  # half its projected area, for each unit of its volume
    design_volume: Array1  # under water at the design position

    def __init__(self, length: float, radii: tuple[float, float], count: int) -> None:
        """Divide a member of this length, with these radii at its two ends."""
        step, flare = length / count, (radii[1] - radii[0]) / length
        places = step * (np.arange(count) + 0.5)
        radius = radii[0] + flare * places
        volumes = math.pi * step * (radius**2 + (flare * step) ** 2 / 12)
        self.assign(count=count, length=step, flare=flare)
        self.assign(place=lane_array(places), radius=lane_array(radius))
        self.assign(volume=lane_array(volumes, 0.0), half_area=lane_array(radius * step / volumes))
        self.volume_moment = lane_array(math.pi * radius * flare * step**3 / 6, 0.0)

    def set_design_position(self, start_height: float, rise: float) -> None:
        """`rise` is the upward part of the member's unit axis."""
        depths, tilt = -(start_height + self.place * rise), math.sqrt(max(1 - rise**2, 0.0))
        volumes = [
            wet_frustum(self.length, radius, self.flare, depth, rise, tilt)[0]
            for radius, depth in zip(self.radius[: self.count], depths, strict=False)
        ]
        self.design_volume = lane_array(volumes, 0.0)


@kernel
def immerse(strips: Strips, immersion: Immersion, rise: float, tilt: float) -> None:
    """Set `immersion.wet` from its depths. `immersion.py` explains `rise` and `tilt`."""
    for first in range(0, strips.count, WIDTH):
        _immerse_whole_strips(strips, immersion, first, rise, tilt)
        for index in range(first, min(first + WIDTH, strips.count) if immersion.any_cut else first):
            if immersion.is_cut[index]:
                radius, depth = strips.radius[index], immersion.depth[index]
                wet = wet_frustum(strips.length, radius, strips.flare, depth, rise, tilt)
                set_column(immersion.wet, index, wet)


@straight_kernel
def _immerse_whole_strips(
    strips: Strips, immersion: Immersion, first: int, rise: float, tilt: float
) -> None:
    strip, water, half = Packet(strips, first), Packet(immersion, first), 0.5 * strips.length
    reach = half * abs(rise) + tilt * (strip.radius + half * abs(strips.flare))
    is_under, is_above = water.depth >= reach, water.depth <= -reach
    water.wet = where(is_under, vector(strip.volume, strip.volume_moment, 0.0), 0.0)
    water.is_cut = where(is_under | is_above, 0.0, 1.0)
    immersion.any_cut = any_lane(water.is_cut > 0.0)
