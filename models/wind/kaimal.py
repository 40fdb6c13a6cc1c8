"""Kaimal turbulence with exponential coherence (IEC 61400-1, annex on turbulence models)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...solvers.fourier import fast_length, random_phasors
from ..contract.errors import ParameterError
from ..contract.geometry import TurbineGeometry
from ..contract.limits import check_record_size
from .grid import WindGrid
from .parameters import Wind

_REFERENCE_INTENSITY = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}
_DEVIATION_RATIOS = (1.0, 0.8, 0.5)
_LENGTH_RATIOS = (8.1, 2.7, 0.66)
# The standard's deviation belongs to a ten-minute record, so no shorter one is made.
_SHORTEST_RECORD = 600.0
# Frequencies whose coherence decays within this ratio share one Cholesky factor. That errs by
# at most 0.011 in coherence, and needs a hundred factors in place of thousands.
_BAND_RATIO = 1.06


@dataclass(frozen=True)
class Turbulence:
    hub_speed: float
    deviation: float  # along the wind
    hub_height: float
    points: int
    spacing: float
    interval: float
    samples: int

    @classmethod
    def plan(
        cls, wind: Wind, hub_speed: float, turbine: TurbineGeometry, duration: float
    ) -> "Turbulence":
        diameter = 2 * turbine.tip_radius
        width = wind.grid_width or 1.35 * diameter
        if width < diameter:
            raise ParameterError(
                "grid_width", f"leaves the rotor outside the grid. Make it {diameter:g} m or more."
            )
        spacing = width / (wind.grid_points - 1)
        interval = wind.grid_interval or min(0.2, 0.4 * spacing / hub_speed)
        samples = max(duration + 60.0, _SHORTEST_RECORD) / interval
        check_record_size(
            12 * samples * wind.grid_points**2,
            "/duration",
            "wind record",
            "Shorten the run, lower wind.grid_points or raise wind.grid_interval.",
        )
        if wind.turbulence_intensity is not None:
            deviation = wind.turbulence_intensity * hub_speed
        else:
            deviation = _REFERENCE_INTENSITY[str(wind.turbulence_class)] * (0.75 * hub_speed + 5.6)
        height, points = turbine.hub_height, wind.grid_points
        return cls(hub_speed, deviation, height, points, spacing, interval, fast_length(samples))

    def synthesise(self, random: np.random.Generator) -> WindGrid:
        """Fluctuations about the mean, scaled to the target deviations at the hub."""
        count = self.points**2
        frequencies = np.fft.rfftfreq(self.samples, self.interval)
        scale = 0.7 * min(self.hub_height, 60.0)
        velocities = np.empty((self.samples, count, 3), np.float32)
        for axis in range(3):
            passage = _LENGTH_RATIOS[axis] * scale / self.hub_speed
            amplitudes = (1 + 6 * frequencies * passage) ** (-5 / 6)
            amplitudes[[0, -1]] = 0.0
            deviation = _DEVIATION_RATIOS[axis] * self.deviation
            amplitudes *= self.samples * deviation / np.sqrt(2 * np.sum(amplitudes**2))
            phasors = random_phasors(random, len(frequencies), count)
            if axis == 0:  # the standard gives no coherence to the other two
                decays = 12 * np.hypot(frequencies / self.hub_speed, 0.12 / (8.1 * scale))
                self._correlate(phasors, decays)
            phasors *= amplitudes.astype(np.float32)[:, None]
            velocities[:, :, axis] = np.fft.irfft(phasors, self.samples, axis=0)
        return WindGrid(
            velocities.reshape(self.samples, self.points, self.points, 3),
            self.interval,
            self.spacing,
            self.spacing,
            bottom=self.hub_height - self.spacing * (self.points // 2),
            advection_speed=self.hub_speed,
            periodic=True,
        )

    def _correlate(self, phasors: NDArray[np.complex64], decays: NDArray[np.float64]) -> None:
        """Veers's method: mix the points' phasors, for a coherence of exp(-decay · distance)."""
        count = self.points**2
        # The hub comes first, so that it is mixed with nothing and has the spectrum exactly.
        order = np.roll(np.arange(count), -(count // 2))
        rows, columns = np.divmod(order, self.points)
        distances = self.spacing * np.hypot(rows[:, None] - rows, columns[:, None] - columns)
        first = 0
        while first < len(decays) and decays[first] * self.spacing < 7.0:  # coherence over 0.001
            last = int(np.searchsorted(decays, decays[first] * _BAND_RATIO))
            exponents = np.sqrt(decays[first] * decays[last - 1]) * distances
            # Without the floor, denormal numbers slow the factorisation many times over.
            factor = np.linalg.cholesky(np.exp(-np.minimum(exponents, 30.0))).T.astype(np.float32)
            band = phasors[first:last]
            band[:, order] = band.real.copy() @ factor + 1j * (band.imag.copy() @ factor)
            first = last
