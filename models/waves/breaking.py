"""Finds the waves of a linear sea that could not exist, because they would break."""

from dataclasses import replace

import numpy as np

from ...solvers.arrays import Floats
from ..contract.sea_state import Wavelets

_STEEPEST = 0.142  # Miche's height over length in deep water
_HIGHEST = 0.78  # McCowan's height over depth in shallow water


def breaking_warnings(times: Floats, elevations: Floats, wavelets: Wavelets) -> list[str]:
    """Judge each wave between two upward zero crossings of the elevation.

    Only waves of about the significant height or more count. In any irregular sea a few of the
    small ones are too steep, and they hardly matter to the loads.
    """
    starts = np.flatnonzero((elevations[:-1] < 0) & (elevations[1:] >= 0))
    if len(starts) < 2:
        return []
    heights = np.maximum.reduceat(elevations, starts) - np.minimum.reduceat(elevations, starts)
    crossings = times[starts] + np.diff(times)[starts] * (
        elevations[starts] / (elevations[starts] - elevations[starts + 1])
    )
    heights, periods = heights[:-1], np.diff(crossings)
    numbers, depth = replace(wavelets, frequencies=2 * np.pi / periods).wavenumbers, wavelets.depth
    highest = np.minimum(
        _STEEPEST * 2 * np.pi / numbers * np.tanh(numbers * depth), _HIGHEST * depth
    )
    excess = heights / highest * (heights >= 2.5 * elevations.std())
    if excess.max() <= 1:
        return []
    worst = excess.argmax()
    return [
        f"At {max(crossings[np.argmax(excess > 1)], 0):.4g} s, a wave was high enough to break. "
        f"The worst was {heights[worst]:.3g} m high, where a wave of {periods[worst]:.3g} s in "
        f"{depth:g} m of water breaks at {highest[worst]:.3g} m. Linear waves do not break or "
        "slam, so their loads are not real. Check the waves and environment.water_depth."
    ]
