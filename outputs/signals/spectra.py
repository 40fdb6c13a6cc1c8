"""Power spectral densities by Welch's method."""

import numpy as np

from ...solvers.arrays import Floats
from ..files.series import Series

_SEGMENTS = 4  # by default, this many segments fit in a record end to end


def spectrum(series: Series, segment: float | None = None) -> tuple[Floats, Floats]:
    """Return the frequencies (Hz) and the one-sided power spectral density.

    The density's sum times the frequency step is the variance.

    Only the whole record's mean is taken out, so motions slower than a segment stay in the lowest
    bins. Hann's window neglects the record's ends, which one factor makes up for.
    """
    from scipy.signal import welch

    values, interval = series.values, float(np.diff(series.times).mean())
    wanted = len(values) / _SEGMENTS if segment is None else segment / interval
    length = round(min(max(wanted, 4), len(values)))
    frequencies, density = welch(
        values - values.mean(), 1 / interval, "hann", length, 3 * length // 4, detrend=False
    )
    variance = density.sum() / (length * interval)
    return frequencies, density * (values.var() / variance if variance else 0.0)


def in_log_bands(frequencies: Floats, density: Floats, count: int) -> tuple[Floats, Floats]:
    """Return the means over at most `count` logarithmic bands, without zero frequency."""
    starts = np.unique(np.geomspace(1, len(frequencies), count + 1).astype(int))[:-1]
    sizes = np.diff(starts, append=len(frequencies))
    return np.add.reduceat(frequencies, starts) / sizes, np.add.reduceat(density, starts) / sizes
