"""Rainflow cycles (ASTM E1049), and damage-equivalent loads (DELs) by Miner's rule."""

import numpy as np
import rainflow
from numpy.typing import ArrayLike

from ...solvers.arrays import Floats


def count_cycles(values: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the cycles' ranges, means and counts. The residue counts as half cycles."""
    distinct = values[np.diff(values, prepend=np.nan) != 0]
    if len(distinct) < 3:
        ends = len(distinct) - 1
        return np.abs(np.diff(distinct)), np.full(ends, distinct.mean()), np.full(ends, 0.5)
    # The library is plain Python, so it gets only the turning points, and each end twice.
    turning = distinct[1:-1][np.diff(np.diff(distinct) > 0)]
    points = [distinct[0], *turning.tolist(), distinct[-1], distinct[-1]]
    ranges, means, counts = np.array(list(rainflow.extract_cycles(points))).T[:3]
    return ranges, means, counts


def equivalent_load(ranges: ArrayLike, counts: ArrayLike, exponent: float, cycles: float) -> float:
    """Return the DEL: the range that does the same damage in `cycles` cycles.

    `exponent` is the Wöhler exponent m of the S-N curve.
    """
    largest = np.max(ranges, initial=0.0)
    if not largest:
        return 0.0
    # Relative to the largest, so that a high exponent cannot overflow.
    damage = np.dot(counts, (np.asarray(ranges) / largest) ** exponent)
    return float(largest * (damage / cycles) ** (1 / exponent))
