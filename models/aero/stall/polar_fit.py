"""Finds from a static polar the constants of dynamic stall that a case leaves out.

The rules are AeroDyn's, so that a polar file without constants means the same in both programs.
"""

import math
from collections.abc import Mapping

import numpy as np

from ....solvers.arrays import Floats
from ..parameters import Polar

_SEARCHED = math.radians(20)  # attached flow is looked for within this angle of attack
_SMOOTHING = math.radians(2)  # the half width over which slopes are averaged
_LEAST_SLOPE = 0.9  # of the steepest so far, at which attached flow ends
_CRITICAL_RATIO = (0.5 + 0.5 * math.sqrt(0.7)) ** 2  # Kirchhoff's, with 70 % of the chord attached
_ANGLES = ("zero_lift_angle", "attached_from", "attached_to", "stall_angle", "negative_stall_angle")


def completed_constants(polar: Polar, given: Mapping[str, float]) -> dict[str, float]:
    """Complete these keys of `StallConstants`, for a polar of one table. Angles become radians."""
    known = dict(given)
    for name in known.keys() & {*_ANGLES, "cutout", "cutout_width"}:
        known[name] = math.radians(known[name])
    angles, lift, drag = _rows(polar)
    central = np.flatnonzero(np.abs(angles) <= _SEARCHED + 1e-9)
    # Of rows with the same drag the first counts, unless all have the same.
    is_level = np.ptp(drag[central]) == 0
    least = central[np.argmin(np.abs(angles[central]) if is_level else drag[central])]
    known.setdefault("zero_lift_drag", drag[least])
    normal = lift * np.cos(angles) + (drag - known["zero_lift_drag"]) * np.sin(angles)

    low, high = _attached_range(angles, normal, least)
    low, high = known.get("attached_from", low), known.get("attached_to", high)
    fitted = _fitted_rows(angles, low, high)
    normal_slope, offset = np.polyfit(angles[fitted], normal[fitted], 1)
    lift_slope = np.polyfit(angles[fitted], lift[fitted], 1)[0]
    if lift[central].max() < 0.01 or min(normal_slope, lift_slope) <= 0:  # such as a cylinder
        normal_slope = lift_slope = 0.0
    known.setdefault("normal_slope", normal_slope)
    known.setdefault("lift_slope", lift_slope)
    zero_lift = known.setdefault("zero_lift_angle", -offset / normal_slope if normal_slope else 0.0)
    moment = np.interp(math.degrees(zero_lift), polar.angle, polar.array("moment"))
    known.setdefault("zero_lift_moment", float(moment))

    first = min(int(np.searchsorted(angles, low)), len(angles) - 2)
    last = max(int(np.searchsorted(angles, high, side="right")) - 1, 1)
    # Forces count from a level that keeps their sign on each side of the attached range.
    raised = normal - (normal[first] + 0.05 if normal[first] > -0.05 else 0.0)
    for side, rows in (("", slice(last - 1, None)), ("negative_", slice(first + 1, None, -1))):
        angle = known.get(f"{side}stall_angle", _stall_angle(angles[rows], raised[rows]))
        known.setdefault(f"{side}critical_normal", float(np.interp(angle, angles, normal)))
    return known


def _rows(polar: Polar) -> tuple[Floats, Floats, Floats]:
    """Return the angles (rad), the lift and the drag, with more rows where a polar has too few."""
    degrees = polar.array("angle")
    if np.count_nonzero(np.abs(degrees) <= 20) < 5:
        degrees = np.union1d(degrees, np.arange(-20.0, 21.0, 2.0))
    lift, drag = (np.interp(degrees, polar.angle, each) for each in (polar.lift, polar.drag))
    return np.radians(degrees), lift, drag


def _attached_range(angles: Floats, normal: Floats, start: int) -> tuple[float, float]:
    """Return the angles on each side of row `start` at which the normal force's slope falls off."""
    middles = 0.5 * (angles[1:] + angles[:-1])
    searched = np.flatnonzero(np.abs(middles) < _SEARCHED)
    rows = np.arange(max(searched[0] - 1, 0), min(searched[-1] + 2, len(middles)))
    weights = np.maximum(1 - ((middles[rows, None] - middles) / _SMOOTHING) ** 2, 0) ** 3
    slopes = weights @ (np.diff(normal) / np.diff(angles)) / weights.sum(axis=1)
    at_start = np.interp(angles[start], middles[rows], slopes)

    def end(places: Floats, slopes: Floats) -> float:
        steepest = np.maximum.accumulate(np.maximum(slopes, at_start))
        fallen = np.flatnonzero(slopes < _LEAST_SLOPE * steepest)
        index = fallen[0] if len(fallen) else len(places) - 1
        return float(places[index - 1] if index > 0 else angles[start])

    below, above = rows <= start, rows >= start
    low = end(middles[rows[below]][::-1], slopes[below][::-1])
    return low, end(middles[rows[above]], slopes[above])


def _fitted_rows(angles: Floats, low: float, high: float) -> slice:
    """Return two rows or more, from the middle three fifths of the attached range."""
    margin = 0.2 * (high - low)
    first = min(int(np.searchsorted(angles, low + margin)), len(angles) - 2)
    return slice(first, max(int(np.searchsorted(angles, high - margin, side="right")), first + 2))


def _stall_angle(angles: Floats, normal: Floats) -> float:
    """Return where the force falls to the critical share of the line through the first two rows."""
    line = normal[1] + (normal[1] - normal[0]) / (angles[1] - angles[0]) * (angles - angles[1])
    ratios = np.divide(normal, line, out=np.ones(len(line)), where=line != 0)
    attached = (2 * np.sqrt(np.clip(ratios, 0.25, 1)) - 1) ** 2
    for row in np.flatnonzero(ratios <= _CRITICAL_RATIO)[:1]:
        return float(np.interp(0.7, attached[[row, row - 1]], angles[[row, row - 1]]))
    return float(angles[-1])
