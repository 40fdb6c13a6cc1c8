"""The flow under long-crested linear waves, at any time, distance along them and depth.

Summing thousands of components at every point would take most of a run. So the flow is
tabulated by FFT around the points that have been asked for, and read back with cubic
B-splines. A point outside the table is summed directly, and the table is then moved to hold it.
Second-order waves are only in the table, so with them it is moved before a point can leave it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...solvers.arrays import Floats
from ...solvers.fourier import fast_length
from ...solvers.interpolation import Weights, spline_gain, spline_weights
from ...solvers.lane_math import larger, smaller
from ...solvers.native import (
    Array1,
    Singles2,
    State,
    Struct,
    Vector,
    column_at,
    dot,
    kernel,
    set_column,
    straight_kernel,
    vector,
)
from ...solvers.native.lanes import (
    WIDTH,
    Lanes,
    Packet,
    any_lane,
    entries_from,
    floor,
    greatest,
    root,
    spread,
    where,
)
from ...solvers.periodic_record import read_splines
from ..contract.limits import RECORD_BYTES
from ..contract.probes import WaterProbes
from ..contract.sea_state import Phasors, SeaState
from .bound_waves import PairSum

# The table holds three quantities: velocity along the waves, velocity upward, and pressure
# as a head of water. Its rows are times. Each row is indexed [column, level, quantity], and ends
# with each column's elevation.
_QUANTITIES = 3
_SPARE_COLUMNS = 5


class WaveTrain(Struct):
    sea_state: SeaState
    harmonics: NDArray[np.int64]
    direction: Vector
    depth: float
    frequencies: Array1
    wavenumbers: Array1
    sizes: Array1  # of the amplitudes
    phases: Array1
    bound: PairSum | None = None  # it gives the second-order waves
    keeps_margin: bool  # the table is moved when a point nears its edge

    extent: State[tuple[float, float, float] | None] = None  # the arguments of `_tabulate`
    table: Singles2
    interval: float
    columns: int
    first_column: float  # its distance along the waves
    column_spacing: float
    levels: int  # level n is at the depth (level_spacing · (n - 1))², so they crowd at the surface
    level_spacing: float

    time: float = math.nan  # of the three below
    values: Array1  # the table's row for that time
    rates: Array1
    elevations: Array1  # of each column; a view of the end of `values`
    has_outsider: bool  # some probe in hand is outside the table

    # The points asked for since the table was last considered.
    nearest: State[float] = math.inf
    farthest: State[float] = -math.inf
    deepest: State[float]
    outgrown: State[bool]

    def __init__(self, sea_state: SeaState, heading: float) -> None:
        """Take the sea's components that travel toward this heading."""
        wavelets = sea_state.wavelets
        own = wavelets.headings == heading
        self.assign(sea_state=sea_state, harmonics=sea_state.harmonics[own], depth=wavelets.depth)
        self.assign(frequencies=wavelets.frequencies[own], wavenumbers=wavelets.wavenumbers[own])
        self.assign(
            sizes=np.abs(sea_state.amplitudes[own]), phases=np.angle(sea_state.amplitudes[own])
        )
        self._clear()
        self.direction = vector(math.cos(heading), math.sin(heading), 0.0)
        # Aliasing is then under 1.5 % for the shortest wave, and under 0.01 % for a typical one.
        typical = replace(
            wavelets, frequencies=np.array([2 * np.pi / sea_state.period])
        ).wavenumbers[0]
        shortest = self.wavenumbers[-1]
        if sea_state.bound_waves:
            self.assign(bound=(bound := PairSum(sea_state)), keeps_margin=True)
            shortest = max(shortest, bound.highest_wavenumber)
        self.column_spacing = min(1.6 / shortest, 0.4 / typical)
        self.level_spacing = min(
            0.45 / math.sqrt(shortest),
            0.15 / math.sqrt(typical),
            math.sqrt(self.depth) / 12,
        )

    def follow_points(self) -> bool:
        """Move the table if points were outside it. False if they are too far apart to hold."""
        fits = True
        if self.outgrown and math.isfinite(self.farthest - self.nearest):
            fits = self._tabulate(self.nearest, self.farthest, min(1.1 * self.deepest, self.depth))
        self.assign(nearest=math.inf, farthest=-math.inf, deepest=0.0, outgrown=False)
        return fits

    def after_restore(self) -> None:
        if self.extent is None:
            self._clear()
        elif self.extent != self._tabulated:
            self._tabulate(*self.extent)

    def _clear(self) -> None:
        """Leave a table that no point is inside, but that is large enough to be read."""
        size = 4 * _QUANTITIES
        self.assign(table=np.zeros((1, size)), columns=0, levels=0, interval=1.0, time=math.nan)
        self.values, self.rates = np.zeros((2, size))
        self.elevations = self.values[-4:]
        self._tabulated: tuple[float, float, float] | None = None

    def _tabulate(self, nearest: float, farthest: float, deepest: float) -> bool:
        repeat_time = self.sea_state.repeat_time
        typical_cycles = repeat_time / self.sea_state.period
        highest = max(self.harmonics[-1], self.bound.highest_harmonic if self.bound else 0)
        samples = fast_length(max(2 * np.pi * highest, 24 * typical_cycles))
        columns = math.ceil((farthest - nearest) / self.column_spacing) + 2 * _SPARE_COLUMNS
        levels = math.ceil(math.sqrt(deepest) / self.level_spacing) + 4 + self.keeps_margin
        if 4 * samples * columns * levels * _QUANTITIES > RECORD_BYTES:
            return False
        self._clear()  # the old table goes before the new one comes
        self.extent = self._tabulated = nearest, farthest, deepest
        self.assign(columns=columns, levels=levels, interval=repeat_time / samples)
        self.first_column = 0.5 * (nearest + farthest - (columns - 1) * self.column_spacing)

        size = levels * _QUANTITIES
        table = np.empty((samples, columns * (size + 1)), np.float32)
        spectrum = np.zeros((samples // 2 + 1, size + 1), np.complex64)
        gain = spline_gain(np.arange(highest + 1) * (2 * np.pi / samples)) / (0.5 * samples)
        for column, spectra in enumerate(self._column_spectra(highest)):
            spectrum[: highest + 1] = spectra / gain[:, None]
            series = np.fft.irfft(spectrum, samples, axis=0)
            table[:, column * size : (column + 1) * size] = series[:, :-1]
            table[:, columns * size + column] = series[:, -1]
        self.assign(table=table, time=math.nan)
        self.values, self.rates = np.zeros((2, table.shape[1]))
        self.elevations = self.values[-columns:]
        return True

    def _column_spectra(self, highest: int) -> Iterator[Phasors]:
        """Yield each column's coefficients, as [harmonic, level·quantity and then elevation]."""
        distances = self.first_column + np.arange(self.columns) * self.column_spacing
        speeds = self.frequencies / np.tanh(self.wavenumbers * self.depth)
        factors = np.column_stack([speeds, speeds, np.ones(len(speeds))])
        profiles = self._profiles(self.wavenumbers) * np.tile(factors, self.levels)
        profiles = np.column_stack([profiles, np.ones(len(speeds))])
        amplitudes = self.sizes * np.exp(1j * self.phases)
        amplitudes /= spline_gain(self.wavenumbers * self.column_spacing)
        bound = self._bound_spectra(self.bound, distances) if self.bound else None
        for distance in distances:
            spectra = np.zeros((highest + 1, profiles.shape[1]), complex)
            shifted = amplitudes * np.exp(-1j * self.wavenumbers * distance)
            spectra[self.harmonics] = profiles * shifted[:, None]
            if bound:
                further = next(bound)
                spectra[: len(further)] += further
            yield spectra

    def _bound_spectra(self, bound: PairSum, distances: Floats) -> Iterator[Phasors]:
        centre = distances.mean()
        numbers, potentials, elevations = bound.spectra(centre, 0.5 * np.ptp(distances))
        factors = np.column_stack([numbers, numbers, np.ones(len(numbers))])
        profiles = self._profiles(numbers) * np.tile(factors, self.levels)
        to_head = np.arange(len(potentials)) * (bound.fundamental / bound.gravity)
        for distance in distances:
            shift = np.exp(-1j * numbers * (distance - centre))
            shift = (shift / spline_gain(numbers * self.column_spacing)).astype(np.complex64)
            flow = potentials @ (profiles * shift[:, None]).astype(np.complex64)
            flow[:, 2::_QUANTITIES] *= to_head[:, None]
            yield np.column_stack([flow, elevations @ shift])

    def _profiles(self, wavenumbers: Floats) -> Phasors:
        """Return spline coefficients in depth, as [wavenumber, level·quantity].

        They are for a velocity along the waves and a head that are both 1 at the surface.
        """
        # The flow is even in the root of the depth, and levels beyond the last damp out the
        # error of the spline's end condition.
        count = self.levels + 5
        depths, wavenumber = (self.level_spacing * np.arange(count)) ** 2, wavenumbers[:, None]
        direct = np.exp(-wavenumber * depths)
        reflected = np.exp(np.minimum(-wavenumber * (2 * self.depth - depths), 2.0))
        at_surface = 1 + np.exp(-2 * wavenumber * self.depth)
        quantities = [direct + reflected, 1j * (direct - reflected), direct + reflected]
        collocation = (4 * np.eye(count) + np.eye(count, k=1) + np.eye(count, k=-1)) / 6
        collocation[0, 1] = collocation[-1, -2] = 2 / 6
        to_coefficients = np.linalg.inv(collocation)[np.abs(np.arange(self.levels) - 1)]
        profiles = np.stack([each / at_surface @ to_coefficients.T for each in quantities], axis=-1)
        return profiles.reshape(len(wavenumber), -1)


@kernel
def set_time(train: WaveTrain, time: float) -> None:
    """Interpolate the whole table in time, once for all points."""
    if time == train.time:
        return
    train.time = time
    read_splines(train.table, train.interval, time, train.values, train.rates)


@kernel
def add_elevation(train: WaveTrain, probes: WaterProbes, grown: float) -> None:
    """Add this share of the train's elevation to the probes'. `set_time` must come first."""
    count, train.has_outsider = len(probes.elevation), False
    for first in range(0, count, WIDTH):
        _add_tabulated_elevation(train, probes, first, grown)
    for index in range(count if train.has_outsider else 0):
        if probes.is_outside[index]:
            distance = dot(column_at(probes.position, index), train.direction)
            probes.elevation[index] += grown * summed_flow(train, distance, 0.0)[0][2]


@kernel
def add_flow(train: WaveTrain, probes: WaterProbes, grown: float, weight_density: float) -> None:
    """Add this share of the train's flow and pressure, at the probes' `depth`."""
    count, train.has_outsider = len(probes.elevation), False
    for first in range(0, count, WIDTH):
        _add_tabulated_flow(train, probes, first, grown, weight_density)
    train.outgrown |= train.has_outsider or (train.keeps_margin and _is_near_edge(train))
    for index in range(count if train.has_outsider else 0):
        if probes.is_outside[index]:
            distance = dot(column_at(probes.position, index), train.direction)
            value, rate = summed_flow(train, distance, probes.depth[index])
            velocity = column_at(probes.velocity, index) + _in_world(train, value) * grown
            acceleration = column_at(probes.acceleration, index) + _in_world(train, rate) * grown
            set_column(probes.velocity, index, velocity)
            set_column(probes.acceleration, index, acceleration)
            probes.pressure[index] += value[2] * grown * weight_density


@kernel
def _is_near_edge(train: WaveTrain) -> bool:
    first, spacing = train.first_column, train.column_spacing
    if (
        train.nearest < first + 2.0 * spacing
        or train.farthest > first + (train.columns - 3) * spacing
    ):
        return True
    return math.sqrt(train.deepest) > (train.levels - 3.5) * train.level_spacing


@kernel
def _in_world(train: WaveTrain, flow: Lanes) -> Lanes:
    """Return the vector whose parts along the waves and upward are the flow's first two."""
    return vector(train.direction[0] * flow[0], train.direction[1] * flow[0], flow[1])


def _columns(train: WaveTrain, probe: Packet) -> tuple[Lanes, Lanes, Weights, Lanes]:
    """Return the distance along the waves, the first of four columns, their weights, and a mask.

    The mask is true where the table has those columns.
    """
    distance = dot(probe.position, spread(train.direction))
    place = (distance - train.first_column) * (1.0 / train.column_spacing)
    is_inside = (place >= 1.0) & (place < train.columns - 2.0)
    return distance, floor(place) - 1.0, spline_weights(place - floor(place)), is_inside


def _share_inside(train: WaveTrain, probe: Packet, is_inside: Lanes, share: float) -> Lanes:
    """Leave the points outside the table for `summed_flow`, and return the others' share."""
    probe.is_outside = where(is_inside, 0.0, 1.0)
    train.has_outsider |= any_lane(~is_inside)
    return where(is_inside, share, 0.0)


def _weighted(weights: Weights, values: Sequence[Lanes]) -> Lanes:
    terms = [value * weight for weight, value in zip(weights, values, strict=True)]
    return (terms[0] + terms[1]) + (terms[2] + terms[3])


@straight_kernel
def _add_tabulated_elevation(
    train: WaveTrain, probes: WaterProbes, first: int, grown: float
) -> None:
    probe = Packet(probes, first)
    _, column, along, is_inside = _columns(train, probe)
    elevation = _weighted(along, entries_from(train.elevations, column, 4))
    probe.elevation += elevation * _share_inside(train, probe, is_inside, grown)


@straight_kernel
def _add_tabulated_flow(
    train: WaveTrain, probes: WaterProbes, first: int, grown: float, weight_density: float
) -> None:
    probe = Packet(probes, first)
    distance, column, along, is_inside = _columns(train, probe)
    train.nearest = smaller(train.nearest, -greatest(-distance))
    train.farthest = larger(train.farthest, greatest(distance))
    train.deepest = larger(train.deepest, greatest(probe.depth))
    level_place = root(probe.depth) * (1.0 / train.level_spacing)
    level = floor(level_place)
    share = _share_inside(train, probe, is_inside & (level_place < train.levels - 3.0), grown)
    starts = [((column + across) * train.levels + level) * _QUANTITIES for across in range(4)]

    def interpolated(table: Array1) -> Lanes:
        levels = _weighted(along, [entries_from(table, each, 4 * _QUANTITIES) for each in starts])
        return _weighted(spline_weights(level_place - level), np.split(levels, 4)) * share

    value = interpolated(train.values)
    probe.velocity += _in_world(train, value)
    probe.pressure += value[2] * weight_density
    probe.acceleration += _in_world(train, interpolated(train.rates))


@kernel
def summed_flow(train: WaveTrain, distance: float, depth: float) -> tuple[Vector, Vector]:
    """Return the table's three quantities and their rates, from Airy's theory for each wave."""
    value, rate = vector(0.0, 0.0, 0.0), vector(0.0, 0.0, 0.0)
    for index in range(len(train.frequencies)):
        frequency, wavenumber = train.frequencies[index], train.wavenumbers[index]
        phase = train.phases[index] + frequency * train.time - wavenumber * distance
        cosine, sine = math.cos(phase), math.sin(phase)
        direct = math.exp(-wavenumber * depth)
        reflected = math.exp(-wavenumber * (2.0 * train.depth - depth))
        seabed = direct * reflected
        speed = train.sizes[index] * frequency / (1.0 - seabed)
        forward, upward = speed * (direct + reflected), speed * (direct - reflected)
        head = train.sizes[index] * (direct + reflected) / (1.0 + seabed)
        value = value + vector(forward * cosine, -upward * sine, head * cosine)
        rate = rate - vector(forward * sine, upward * cosine, head * sine) * frequency
    return value, rate
