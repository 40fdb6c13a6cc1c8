"""Seas as sums of linear wave components."""

import logging
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...solvers.fourier import random_phasors
from ..contract.errors import ParameterError
from ..contract.limits import check_record_size
from .parameters import Waves

Floats = NDArray[np.float64]

# Above this multiple of the peak frequency a JONSWAP sea has under 1.2 % of its variance.
_CUTOFF_RATIO = 3.2
_FEWEST_PEAK_PERIODS = 60  # in a record, so that even a short run resolves the spectrum's peak


@dataclass(frozen=True)
class Components:
    """The elevation is the real part of the sum of amplitude · exp(i (ω t - k x))."""

    repeat_time: float  # (s)
    harmonics: NDArray[np.int64]  # ω is 2π / repeat_time times these
    amplitudes: NDArray[np.complex128]  # (m)
    period: float  # the typical one (s)

    @property
    def frequencies(self) -> Floats:
        """In rad/s."""
        return self.harmonics.astype(np.float64) * (2 * np.pi / self.repeat_time)


@dataclass(frozen=True)
class ElevationRecord:
    interval: float  # (s)
    elevations: Floats  # (m)


def wavenumbers(frequencies: Floats, depth: float, gravity: float) -> Floats:
    """Solves ω² = g k tanh(k h) by Newton's method."""
    target = frequencies**2 * depth / gravity
    relative_depth = target / np.sqrt(np.tanh(target))
    for _ in range(6):
        tanh = np.tanh(relative_depth)
        relative_depth -= (relative_depth * tanh - target) / (tanh + relative_depth * (1 - tanh**2))
    return relative_depth / depth


def regular(height: float, period: float) -> Components:
    """A crest is at the origin at time zero."""
    return Components(period, np.array([1]), np.array([0.5 * height + 0j]), period)


def jonswap(waves: Waves, duration: float, random: np.random.Generator) -> Components:
    """Fixed amplitudes and random phases, scaled to the significant height exactly."""
    height, period = waves.height or 0.0, waves.period or 0.0
    shortest = waves.shortest_period or period / _CUTOFF_RATIO
    if shortest > period / 1.5:
        raise ParameterError(
            "shortest_period", f"cuts into the spectrum's peak. Make it under {period / 1.5:.3g} s."
        )
    repeat_time = max(duration + 10 * period, _FEWEST_PEAK_PERIODS * period)
    check_record_size(3e4 * repeat_time / shortest, "/duration", "wave record", "Shorten the run.")
    harmonics = np.arange(1, int(repeat_time / shortest) + 1)
    ratio = harmonics * period / repeat_time
    width = np.where(ratio <= 1, 0.07, 0.09)
    peak = waves.peak_enhancement ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)
    shape = ratio**-5 * np.exp(-1.25 * ratio**-4) * peak
    amplitudes = 0.25 * height * np.sqrt(2 * shape / shape.sum())
    amplitudes = amplitudes * random_phasors(random, len(harmonics))
    kept = ratio > 0.4  # below it the spectrum is under 1e-18 of its peak
    return Components(repeat_time, harmonics[kept], amplitudes[kept], period)


def measured(waves: Waves, record: ElevationRecord, duration: float) -> Components:
    """A record whose last row repeats its first is periodic. Its mean is still water level."""
    elevations, interval = record.elevations, record.interval
    length = interval * (len(elevations) - 1)
    periodic = abs(elevations[-1] - elevations[0]) <= 1e-6 * np.ptp(elevations)
    if periodic:
        elevations = elevations[:-1] - elevations[:-1].mean()
    elif duration > length * (1 + 1e-9):
        raise ParameterError(
            "file",
            f"covers {length:g} s of a run of {duration:g} s. Shorten duration, or use a longer "
            "record. To repeat a record, end it with a copy of its first elevation.",
        )
    else:
        elevations = _closed_smoothly(elevations - elevations.mean())
    repeat_time = interval * len(elevations)
    amplitudes = np.fft.rfft(elevations)[1 : (len(elevations) + 1) // 2] * 2 / len(elevations)
    harmonics, energy = np.arange(1, len(amplitudes) + 1), np.abs(amplitudes) ** 2
    if not energy.any():
        return regular(0.0, length)
    below = energy.cumsum() / energy.sum()
    median = harmonics[np.searchsorted(below, 0.5)]
    if waves.shortest_period:
        count = max(1, min(len(harmonics), int(repeat_time / waves.shortest_period)))
    else:  # noise in a measurement must not become steep, short waves
        count = int(np.clip(np.searchsorted(below, 0.9999) + 1, 3 * median, 5 * median))
        count = min(count, len(harmonics))
    if below[count - 1] < 0.98:
        logging.getLogger("keelwind").warning(
            f"{waves.file}: periods under {repeat_time / count:.3g} s are left out, and they hold "
            f"{100 * (1 - below[count - 1]):.1f} % of the variance. To keep them, lower "
            "waves.shortest_period."
        )
    return Components(repeat_time, harmonics[:count], amplitudes[:count], repeat_time / median)


def _closed_smoothly(elevations: Floats) -> Floats:
    """Append samples that lead from the end back to the start, without a jump or a kink."""
    count = len(elevations) // 4
    crossings = max(1, int(np.count_nonzero(np.diff(elevations > 0))))
    fade_length = max(1, min(count, 2 * len(elevations) // crossings))
    fade = np.cos(0.5 * np.pi * np.minimum(np.arange(1, count + 1) / fade_length, 1.0)) ** 2
    after_end = fade * (2 * elevations[-1] - elevations[-2 : -count - 2 : -1])
    before_start = fade * (2 * elevations[0] - elevations[1 : count + 1])
    return np.concatenate([elevations, after_end, before_start[::-1]])
