"""Second-order waves of a long-crested sea in water of any depth (Sharma and Dean, 1981).

Each pair of linear components drives a wave at the sum of their frequencies and wavenumbers, and
one at the difference. Its flow depends on depth and distance only through that wavenumber. So the
millions of pairs are gathered once, on a grid of frequencies and wavenumbers, and summed there.

As in OpenFAST, there is no steady set-down, and the pressure is that of the second-order potential.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...solvers.arrays import Floats
from ...solvers.native import Array1, Hook, Singles2, Struct, call, compiled, kernel
from ...solvers.periodic_record import PeriodicRecord
from ..contract.sea_state import SeaState

_PHASE_STEP = 0.5  # between wavenumbers of the grid, at the farthest point (rad)


class Grid(Struct):
    """Node n is at the wavenumber (n · spacing)². Rows are harmonics, of complex numbers."""

    spacing: float
    potentials: Singles2  # P, for the potential i P cosh(k (z + h)) / cosh(k h) (m²/s)
    elevations: Singles2


class PairSum(Struct):
    harmonics: Array1
    wavenumbers: Array1
    real: Array1  # parts of the amplitudes (m)
    imaginary: Array1
    fundamental: float  # the frequency of the first harmonic (rad/s)
    depth: float
    gravity: float
    # The harmonics that are kept.
    lowest_difference: int
    highest_difference: int
    lowest_sum: int
    highest_sum: int

    def __init__(self, sea: SeaState) -> None:
        assert sea.bound_waves
        wavelets, self._amplitudes = sea.wavelets, sea.bound_waves.amplitudes
        self.assign(harmonics=sea.harmonics, wavenumbers=wavelets.wavenumbers)
        self.assign(depth=wavelets.depth, gravity=wavelets.gravity)
        self.fundamental, last = 2 * math.pi / sea.repeat_time, sea.harmonics[-1]
        self.lowest_difference, self.highest_difference = self._within(
            sea.bound_waves.difference_band, last - sea.harmonics[0]
        )
        self.lowest_sum, self.highest_sum = self._within(sea.bound_waves.sum_band, 2 * last)

    @property
    def highest_harmonic(self) -> int:
        return max(self.highest_difference, self.highest_sum, 1)

    @property
    def highest_wavenumber(self) -> float:
        """Return the largest wavenumber that any pair within the bands has (rad/m)."""
        harmonics, numbers = self.harmonics, self.wavenumbers
        partners = np.searchsorted(harmonics, self.highest_sum - harmonics, side="right") - 1
        sums = (numbers + numbers[partners])[partners >= 0]
        slowest = np.searchsorted(harmonics, harmonics[-1] - self.highest_difference)
        return max(sums.max(initial=0.0), numbers[-1] - numbers[slowest], 1e-3 / self.depth)

    def spectra(
        self, centre: float, reach: float
    ) -> tuple[Floats, NDArray[np.complex64], NDArray[np.complex64]]:
        """Return wavenumbers, and the potentials and elevations as [harmonic, wavenumber].

        They hold within `reach` of the distance `centre`, to which their phases refer (m).
        """
        amplitudes = self._amplitudes * np.exp(-1j * self.wavenumbers * centre)
        self.assign(real=amplitudes.real, imaginary=amplitudes.imag)
        root = math.sqrt(self.highest_wavenumber)
        spacing = min(0.5 * _PHASE_STEP / (reach * root), 0.08 / math.sqrt(self.depth), root / 8)
        nodes = np.arange(int(root / spacing) + 4)
        spectra = np.zeros((2, self.highest_harmonic + 1, len(nodes)), np.complex64)
        potentials, elevations = spectra.view(np.float32)
        grid = Grid(spacing=spacing, potentials=potentials, elevations=elevations)
        call(Hook().bind(self.gather, grid), grid)
        return (spacing * nodes) ** 2, spectra[0], spectra[1]

    def origin_record(self) -> PeriodicRecord:
        """Return the second-order elevation at the origin."""
        spectrum = self.spectra(0.0, 1e-9)[2].sum(axis=1, dtype=complex)
        period = 2 * math.pi / self.fundamental
        return PeriodicRecord(period, np.arange(1, len(spectrum)), spectrum[1:, None])

    def _within(self, band: tuple[float, float], highest: int) -> tuple[int, int]:
        low, high = (each / self.fundamental for each in band)
        return max(1, math.ceil(low - 1e-6)), int(min(high + 1e-6, highest))

    @compiled
    def gather(self, grid: Grid) -> None:
        for first in range(len(self.harmonics)):
            for second in range(first + 1):
                harmonic = self.harmonics[first] + self.harmonics[second]
                if self.lowest_sum <= harmonic <= self.highest_sum:
                    _add_pair(self, grid, first, second, 1.0)
                harmonic = self.harmonics[first] - self.harmonics[second]
                if self.lowest_difference <= harmonic <= self.highest_difference:
                    _add_pair(self, grid, first, second, -1.0)


@kernel
def _add_pair(pairs: PairSum, grid: Grid, first: int, second: int, sign: float) -> None:
    """A difference is the sum with a second component of negative frequency and wavenumber."""
    gravity, harmonic = pairs.gravity, pairs.harmonics[first] + sign * pairs.harmonics[second]
    one, other = pairs.harmonics[first], sign * pairs.harmonics[second]
    one, other = one * pairs.fundamental, other * pairs.fundamental  # the two frequencies
    frequency, number = one + other, pairs.wavenumbers[first] + sign * pairs.wavenumbers[second]
    # These are the two components' velocities along the waves, at the surface.
    speed = gravity * pairs.wavenumbers[first] / one
    other_speed = gravity * sign * pairs.wavenumbers[second] / other
    product = speed * other_speed - one * other
    forcing = frequency * product
    forcing += 0.5 * (one * (speed**2 - one**2) + other * (other_speed**2 - other**2))
    relative_depth = number * pairs.depth
    free = gravity * number * (math.tanh(relative_depth) if relative_depth < 10.0 else 1.0)
    potential = forcing / (frequency**2 - free)
    elevation = (frequency * potential + 0.5 * (one**2 + other**2 - product)) / gravity

    share, other_imaginary = (0.5 if first == second else 1.0), sign * pairs.imaginary[second]
    real = pairs.real[first] * pairs.real[second] - pairs.imaginary[first] * other_imaginary
    imaginary = pairs.real[first] * other_imaginary + pairs.imaginary[first] * pairs.real[second]
    place = math.sqrt(number) / grid.spacing
    cell = int(place)
    x = place - cell
    # Lagrange's cubic shares the pair among four nodes. Node -1 mirrors node 1.
    weights = (
        -x * (x - 1.0) * (x - 2.0) / 6.0,
        (x + 1.0) * (x - 1.0) * (x - 2.0) / 2.0,
        -(x + 1.0) * x * (x - 2.0) / 2.0,
        (x + 1.0) * x * (x - 1.0) / 6.0,
    )
    row = int(harmonic)
    for index in range(4):
        column, weight = 2 * abs(cell - 1 + index), share * weights[index]
        grid.potentials[row, column] += weight * potential * real
        grid.potentials[row, column + 1] += weight * potential * imaginary
        grid.elevations[row, column] += weight * elevation * real
        grid.elevations[row, column + 1] += weight * elevation * imaginary
