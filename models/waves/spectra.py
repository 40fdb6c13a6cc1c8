"""Seas as sums of linear wave components."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...solvers.arrays import Floats
from ...solvers.fourier import random_phasors
from ..contract.announcements import announce
from ..contract.errors import ParameterError
from ..contract.limits import check_record_size
from ..contract.parameters import Environment
from ..contract.sea_state import SeaState, Wavelets
from .parameters import Waves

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
        """Return the frequency of each harmonic (rad/s)."""
        return self.harmonics.astype(np.float64) * (2 * np.pi / self.repeat_time)


@dataclass(frozen=True)
class ElevationRecord:
    interval: float  # (s)
    elevations: Floats  # (m)


def sea_state(
    waves: Waves,
    environment: Environment,
    duration: float,
    random: np.random.Generator,
    record: ElevationRecord | None,
    ramp_periods: float,
) -> SeaState:
    """Return the waves of any model but `none`. `ramp_periods` holds if the case has no ramp."""
    depth = environment.depth("for waves")
    if not environment.gravity:
        raise ParameterError("/environment.gravity", "is zero, but waves need it. Raise it.")
    if record is not None:
        components = measured(waves, record, duration)
    elif waves.model == "regular":
        components = regular(waves.height or 0.0, waves.period or 0.0, waves.phase)
    else:
        components = jonswap(waves, duration, random)
    if waves.longest_period and waves.model != "regular":
        kept = components.frequencies * waves.longest_period >= 2 * np.pi
        components = replace(components, amplitudes=components.amplitudes * kept)
    headings = np.full(len(components.harmonics), np.radians(waves.heading))
    if waves.model == "jonswap" and waves.spreading:
        # Each run of neighbouring frequencies has every direction once, in a random order.
        runs = np.tile(directions(waves), (len(headings) // waves.directions + 1, 1))
        headings += random.permuted(runs, axis=1).ravel()[: len(headings)]
    return SeaState(
        Wavelets(components.frequencies, headings, depth, environment.gravity),
        components.amplitudes,
        components.repeat_time,
        components.period,
        ramp_periods * components.period if waves.ramp is None else waves.ramp,
    )


def directions(waves: Waves) -> Floats:
    """Return directions about the mean heading (rad), each with an equal share of the energy.

    They are widened until the mean square across the heading is that of the continuous law,
    which the middles of a few bins would fall short of.
    """
    spreading, angles = waves.spreading or 1.0, np.linspace(-np.pi, np.pi, 4001)
    density = np.cos(angles / 2).clip(0) ** (2 * spreading)
    below = (density.cumsum() - 0.5 * density) / density.sum()
    middles = np.interp((np.arange(waves.directions) + 0.5) / waves.directions, below, angles)
    across = np.average(np.sin(angles) ** 2, weights=density)
    widths = np.linspace(1, 1.6, 601)
    shortfall = np.abs(np.mean(np.sin(np.outer(widths, middles)) ** 2, axis=1) - across)
    return middles * widths[shortfall.argmin()]


def regular(height: float, period: float, phase: float = 0.0) -> Components:
    """Without a phase (deg), a crest is at the origin at time zero."""
    amplitude = 0.5 * height * np.exp(1j * np.radians(phase))
    return Components(period, np.array([1]), np.array([amplitude]), period)


def jonswap(waves: Waves, duration: float, random: np.random.Generator) -> Components:
    """Return fixed amplitudes and random phases, scaled to the significant height exactly."""
    height, period = waves.height or 0.0, waves.period or 0.0
    shortest = waves.shortest_period or period / _CUTOFF_RATIO
    if shortest > period / 1.5:
        raise ParameterError(
            "shortest_period", f"cuts into the spectrum's peak. Make it under {period / 1.5:.3g} s."
        )
    repeat_time = max(duration + 10 * period, _FEWEST_PEAK_PERIODS * period)
    size = 3e4 * repeat_time / shortest * (waves.directions if waves.spreading else 1)
    check_record_size(
        size, "/duration", "wave record", "Shorten the run, or lower waves.directions."
    )
    harmonics = np.arange(1, int(repeat_time / shortest + 1e-6) + 1)
    ratio = harmonics * period / repeat_time
    width = np.where(ratio <= 1, 0.07, 0.09)
    peak = waves.peak_enhancement ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)
    shape = ratio**-5 * np.exp(-1.25 * ratio**-4) * peak
    amplitudes = 0.25 * height * np.sqrt(2 * shape / shape.sum())
    amplitudes = amplitudes * random_phasors(random, len(harmonics))
    kept = ratio > 0.4001  # below it the spectrum is under 1e-18 of its peak
    return Components(repeat_time, harmonics[kept], amplitudes[kept], period)


def measured(waves: Waves, record: ElevationRecord, duration: float) -> Components:
    """A record whose last row repeats its first is periodic. Its mean is still water level."""
    elevations = record.elevations * waves.file_scale
    interval = record.interval * waves.file_scale**0.5
    length = interval * (len(elevations) - 1)
    periodic = abs(elevations[-1] - elevations[0]) <= 1e-6 * np.ptp(elevations)
    if periodic:
        elevations = elevations[:-1] - elevations[:-1].mean()
        if duration > length * (1 + 1e-3) and elevations.any():
            announce(
                f"The waves of {waves.file} repeat from {length:g} s on, in a run of {duration:g} "
                f"s. Extremes and fatigue loads then rest on only {length:g} s of sea."
            )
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
        announce(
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
