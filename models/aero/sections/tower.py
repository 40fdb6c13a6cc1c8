"""The flow around the tower and in its wake. It is taken as straight from its base to its top."""

import math

import numpy as np

from ....solvers.lane_math import clipped, lane_cell, larger, length_of, sine_of, smaller
from ....solvers.native import Array1, Struct, Vector, dot, kernel, norm, straight_kernel
from ....solvers.native.lanes import WIDTH, Lanes, Packet, entries_from, root, spread, where
from ...contract.geometry import TurbineGeometry
from ...contract.probes import AirProbes
from ...contract.system import System
from ..parameters import Aero

_POINTS = 201


class TowerFlow(Struct):
    shape: Array1  # the radius and the drag coefficient by turns, at even fractions of the length
    top_radius: float
    potential: float  # 1 or 0
    has_shadow: bool
    base: Vector
    axis: Vector
    length: float
    base_velocity: Vector
    top_velocity: Vector

    def __init__(self, aero: Aero, turbine: TurbineGeometry) -> None:
        fractions = np.linspace(0, 1, _POINTS)
        radii = 0.5 * np.interp(fractions, turbine.tower_fractions, turbine.tower_diameters)
        drags = np.interp(fractions, turbine.tower_fractions, turbine.tower_drags)
        self.assign(shape=np.column_stack([radii, drags]).ravel(), top_radius=radii[-1])
        self.assign(potential=float(aero.tower_influence), has_shadow=aero.tower_shadow)


@kernel
def follow_tower(tower: TowerFlow, system: System) -> None:
    line = system.tower_top.position - system.tower_base.position
    tower.base, tower.length, tower.axis = system.tower_base.position, norm(line), line / norm(line)
    tower.base_velocity, tower.top_velocity = system.tower_base.velocity, system.tower_top.velocity


@kernel
def disturb_wind(tower: TowerFlow, probes: AirProbes) -> None:
    """Add the tower's disturbance to the wind at the probes."""
    for first in range(0, probes.position.shape[1], WIDTH):
        if tower.has_shadow:
            _disturb_with_shadow(tower, probes, first)
        else:
            _disturb_without_shadow(tower, probes, first)


@straight_kernel
def _disturb_with_shadow(tower: TowerFlow, probes: AirProbes, first: int) -> None:
    _disturb(tower, Packet(probes, first), has_shadow=True)


@straight_kernel
def _disturb_without_shadow(tower: TowerFlow, probes: AirProbes, first: int) -> None:
    _disturb(tower, Packet(probes, first), has_shadow=False)


def _disturb(tower: TowerFlow, probe: Packet, has_shadow: bool) -> None:
    """Add the doublet that makes the flow go around the nearest section, and its wake."""
    offset, axis = probe.position - spread(tower.base), spread(tower.axis)
    height = dot(offset, axis)
    fraction = height * (1.0 / tower.length)
    cell, part = lane_cell(fraction * (_POINTS - 1), _POINTS)
    ends = entries_from(tower.shape, 2.0 * cell, 4)
    radius = ends[0] + (ends[2] - ends[0]) * part
    flow = probe.velocity - spread(tower.base_velocity)
    flow = flow - spread(tower.top_velocity - tower.base_velocity) * fraction
    flow, offset = flow - axis * dot(flow, axis), offset - axis * height
    nearness = 1.0 / larger(dot(offset, offset), radius**2)  # finite even inside the tower
    doublet = flow - offset * (2.0 * dot(flow, offset) * nearness)
    change = doublet * (tower.potential * radius**2 * nearness)
    if has_shadow:
        change = change - flow * _deficit(flow, offset * (1.0 / radius), ends[1])
    # The disturbance fades out over one radius above the top.
    strength = clipped(1.0 - (height - tower.length) * (1.0 / tower.top_radius), 0.0, 1.0)
    probe.velocity += change * strength


def _deficit(flow: Lanes, offset: Lanes, drag: Lanes) -> Lanes:
    """Return the share of the flow that is lost at an offset in tower radii (Powles, 1983).

    The wake widens with the root of the distance.
    """
    downstream, per_width = dot(flow, offset), 1.0 / root(length_of(offset) + 1e-300)
    aside = length_of(offset - flow * (downstream / (dot(flow, flow) + 1e-300))) * per_width
    deficit = drag * per_width * sine_of(0.5 * math.pi * (1.0 - aside)) ** 2
    return where((downstream > 0.0) & (aside < 1.0), smaller(deficit, 0.5), 0.0)
