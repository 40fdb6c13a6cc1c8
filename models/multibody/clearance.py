"""Watches whether a blade strikes the tower, the sea or the ground, which no force resists."""

import math
from collections.abc import Sequence

import numpy as np

from ...solvers.arrays import Floats
from ...solvers.interpolation import cell_of
from ...solvers.native import Array1, Array2, Struct, Table, Vector, compiled, dot, kernel, norm
from ..contract.geometry import TurbineGeometry
from ..contract.module import Module
from ..contract.sea_state import growth
from ..contract.system import Blade, Station, System, station_position
from ..contract.watch import Watch, note

FRACTIONS = np.array([0.5, 0.7, 0.85, 1.0])  # of the blade's length, at which it is watched
_NEAR_TOWER = -0.7  # a blade's direction along the tower, under which its clearance is found
_HIGHEST_CREST = 6.0  # in standard deviations of the elevation


class BladePoint(Struct):
    station: Station
    offset: Vector  # of the unloaded blade from its pitch axis, in blade axes


class Track(Struct):
    """One point of one blade."""

    position: Vector  # at the last step, from the tower's base
    is_known: bool


class Clearance(Module):
    points: Table[BladePoint]  # the last is the tip
    tracks: Table[Track]  # blade by blade
    tower_radii: Array1  # at even fractions of its length
    waves: Array2  # rows of amplitude, frequency, phase, and wavenumber along x and y
    ramp: float
    highest_crest: float
    at_sea: bool
    tower: Watch  # on how deep a blade is inside it (m)
    surface: Watch  # on how far a tip is under it (m)

    def __init__(
        self, turbine: TurbineGeometry, offsets: Floats, at_sea: bool, system: System
    ) -> None:
        """`offsets` has a row for each of `FRACTIONS`, and holds the prebend and the sweep (m)."""
        stations = turbine.blade_stations(FRACTIONS * (turbine.tip_radius - turbine.hub_radius))
        rows = zip(stations, offsets, strict=True)
        self.points = Table.of(BladePoint, [{"station": at, "offset": by} for at, by in rows])
        self.tracks = Table(Track, turbine.blade_count * len(stations))
        fractions = np.linspace(0, 1, 51)
        radii = 0.5 * np.interp(fractions, turbine.tower_fractions, turbine.tower_diameters)
        self.assign(tower_radii=radii, at_sea=at_sea, waves=np.zeros((0, 5)))
        self.assign(tower=Watch(), surface=Watch())
        if sea := system.sea_state:
            sizes, wavelets = np.abs(sea.amplitudes), sea.wavelets
            number = wavelets.wavenumbers * np.exp(1j * wavelets.headings)
            columns = sizes, wavelets.frequencies, np.angle(sea.amplitudes)
            self.assign(waves=np.column_stack([*columns, number.real, number.imag]), ramp=sea.ramp)
            self.highest_crest = min(sizes.sum(), _HIGHEST_CREST * math.sqrt(0.5 * sizes @ sizes))

    @compiled
    def advance(self, system: System) -> None:
        base, count = system.tower_base.position, len(self.points)
        line = system.tower_top.position - base
        for number in range(len(system.blades)):
            blade = system.blades[number]
            tip = _position(blade, self.points[count - 1])
            if tip[2] < self.highest_crest:
                note(self.surface, system.time, _elevation(self, tip, system.time) - tip[2])
            is_near = dot(blade.body.rotation.T[2], line) < _NEAR_TOWER * norm(line)
            for index in range(count):
                track = self.tracks[number * count + index]
                if is_near:
                    now = _position(blade, self.points[index]) - base
                    before = track.position if track.is_known else now
                    note(self.tower, system.time, _depth_in_tower(self, line, before, now))
                    track.position = now
                track.is_known = is_near

    def passed_limits(self, system: System) -> Sequence[str]:
        tower, surface = self.tower, self.surface
        unreal = "No contact is modelled, so the loads from then on are not real."
        texts = [
            f"{tower.opening} a blade struck the tower. It went {tower.worst:.3g} m inside the "
            f"tower's surface at worst. {unreal} Check rotor.overhang, rotor.tilt, rotor.cone and "
            "the blades' stiffness.",
            f"{surface.opening} a blade struck the {'sea' if self.at_sea else 'ground'}. Its tip "
            f"went {surface.worst:.3g} m under the surface at worst. {unreal} Check "
            "tower.top_height and rotor.tip_radius.",
        ]
        return [text for text, at in zip(texts, (tower, surface), strict=True) if at.is_passed]


@kernel
def _position(blade: Blade, point: BladePoint) -> Vector:
    local = station_position(blade, point.station) + point.offset
    return blade.body.position + blade.body.rotation @ local


@kernel
def _depth_in_tower(clearance: Clearance, line: Vector, before: Vector, now: Vector) -> float:
    """A tip may cross the whole tower in a step, so its straight path in the step is measured."""
    move, squared_length = now - before, dot(line, line)
    across = move - line * (dot(move, line) / squared_length)
    part = min(max(-dot(before, across) / max(dot(across, across), 1e-300), 0.0), 1.0)
    nearest = before + move * part
    fraction, radii = dot(nearest, line) / squared_length, clearance.tower_radii
    if not 0.0 <= fraction <= 1.0:
        return -math.inf
    return radii[cell_of(fraction * (len(radii) - 1), len(radii))[0]] - norm(
        nearest - line * fraction
    )


@kernel
def _elevation(clearance: Clearance, position: Vector, time: float) -> float:
    total = 0.0
    for row in range(len(clearance.waves)):
        wave = clearance.waves[row]
        distance = wave[3] * position[0] + wave[4] * position[1]
        total += wave[0] * math.cos(wave[1] * time + wave[2] - distance)
    return total * growth(time, clearance.ramp)
