"""Load-duration distributions: the share of the time that a channel spends in each bin.

Bins start at multiples of their width, and widths are 1 or 5 times a power of ten. So each width
divides all larger ones, and distributions add up exactly.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...solvers.arrays import Floats
from ..files.series import Figures

_MOST_BINS = 100


def duration_distribution(values: Floats) -> Figures:
    width = _width_for(values.min(), values.max())
    return _binned(values, np.full(len(values), 1 / len(values)), width)


def weighted_sum(parts: Sequence[tuple[float, Figures]]) -> Figures:
    """Return the sum of several distributions, each times its share of the time."""
    middles = np.concatenate([bin_starts(each) + 0.5 * each["bin_width"] for _, each in parts])
    shares = np.concatenate([weight * np.array(each["time_shares"]) for weight, each in parts])
    widest = max(each["bin_width"] for _, each in parts)
    return _binned(middles, shares, max(widest, _width_for(middles.min(), middles.max())))


def bin_starts(distribution: Figures) -> Floats:
    numbers = np.arange(len(distribution["time_shares"]))
    return distribution["first_bin"] + distribution["bin_width"] * numbers


def _width_for(low: float, high: float) -> float:
    least = max((high - low) / _MOST_BINS, 1e-6 * max(abs(low), abs(high)), 1e-30)
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * each for each in (1, 5, 10) if power * each >= least * (1 - 1e-9))


def _binned(values: Floats, shares: Floats, width: float) -> Figures:
    bins = np.floor(values / width).astype(int)
    return {
        "first_bin": float(bins.min() * width),
        "bin_width": width,
        "time_shares": np.bincount(bins - bins.min(), shares).tolist(),
    }
