"""Finds which results are seeds of one wind speed, where only their measured means are known.

The mean of a turbulent record is never exactly its nominal speed. Left apart, each seed would
stand for a range of winds of its own, and the outermost two would set the range that is covered.
"""

import itertools
from collections import Counter
from collections.abc import Sequence

import numpy as np

from .study import StudyCase

Bins = list[list[float]]  # the mean wind speeds in each bin, all in rising order (m/s)

_RESOLUTION = 0.1  # the resolution of the measured mean winds (m/s)
_LARGEST_GAP = 0.95  # the largest gap between neighbouring seeds of one bin (m/s)
_CLEAR_RATIO = 1.9  # clear bins have gaps between them this many times those within them
_USUAL_SPACING = 2.0  # the width of IEC 61400-1's wind bins (m/s)
_NARROW_GAP, _NARROW_BIN = 0.25, 0.35  # means this close are seeds without further evidence (m/s)


def share_bins(members: Sequence[StudyCase], measured: Sequence[StudyCase]) -> list[str]:
    """Give each of the `measured` members the wind of its bin, and return notes on that."""
    measured_ids = set(map(id, measured))
    nominal = {
        each.wind for each in members if each.wind is not None and id(each) not in measured_ids
    }
    means = [each.wind for each in measured if each.wind is not None]
    if not means:
        return []
    bins, is_clear = _bins(sorted([*means, *nominal]), nominal)
    centres: dict[float, float] = {}
    for speeds in bins:
        centre = min(nominal.intersection(speeds), default=_centre(speeds))
        centres |= dict.fromkeys(speeds, centre)
    for member in measured:
        member.wind = None if member.wind is None else centres[member.wind]
    notes = []
    if pooled := [each for each in bins if each[0] != each[-1]]:
        listed = ", ".join(
            f"{each[0]:g} to {each[-1]:g} as {centres[each[0]]:g}" for each in pooled
        )
        notes.append(f"Results with these mean winds are taken as seeds of one bin: {listed} m/s.")
    if not is_clear:
        notes.append(
            "The results' mean winds form no clear bins, so most stand for a wind speed of their "
            "own. If some are seeds of one speed, use a longer window, so that their means agree."
        )
    return notes


def _centre(speeds: list[float]) -> float:
    """Return a bin's mean wind, or the whole speed that its seeds scatter about."""
    mean = float(np.mean(speeds))
    scatter = min(0.5 * (speeds[-1] - speeds[0]) + _RESOLUTION, _NARROW_BIN)
    is_whole = speeds[0] < speeds[-1] and abs(mean - round(mean)) <= scatter
    return float(round(mean)) if is_whole else round(mean, 1)


def _bins(speeds: list[float], nominal: set[float]) -> tuple[Bins, bool]:
    """Return the bins, and whether the speeds leave no doubt about them."""
    gaps = sorted({round(high - low, 6) for low, high in itertools.pairwise(speeds)} | {0.0})

    def is_plausible(bins: Bins) -> bool:
        seeds = sum(len(each) for each in bins if len(each) > 1)
        is_lone_pair = seeds == 2 < len(speeds)  # such as rated wind beside a whole speed
        return (
            2 * seeds >= len(speeds)
            and not is_lone_pair
            and all(
                len(nominal.intersection(each)) < 2
                and each[-1] - each[0] < max(1.25, 0.12 * each[0])
                for each in bins
            )
        )

    candidates = [_split(speeds, gap) for gap in gaps if gap < _LARGEST_GAP]
    best = max(filter(is_plausible, candidates), key=_separation, default=None)
    if best and _separation(best) >= _CLEAR_RATIO:
        return best, True
    regular = _on_a_grid(speeds)
    if regular and all(len(nominal.intersection(each)) < 2 for each in regular):
        return regular, True
    bins = []
    for close in _split(speeds, _NARROW_GAP):
        is_one = close[-1] - close[0] < _NARROW_BIN and len(nominal.intersection(close)) < 2
        bins += [close] if is_one else _split(close, 0.0)
    between = [high[0] - low[-1] for low, high in itertools.pairwise(bins)]
    return bins, min(between, default=1.0) > 0.45 or max(between) - min(between) < 1.5 * _RESOLUTION


def _split(speeds: list[float], largest_gap: float) -> Bins:
    bins = [speeds[:1]]
    for low, high in itertools.pairwise(speeds):
        if high - low > largest_gap + 1e-6:
            bins.append([])
        bins[-1].append(high)
    return bins


def _separation(bins: Bins) -> float:
    """Return the least gap between two bins, over the largest within one."""
    between = (high[0] - low[-1] for low, high in itertools.pairwise(bins))
    within = (high - low for each in bins for low, high in itertools.pairwise(each))
    return min(between, default=_USUAL_SPACING) / max([_RESOLUTION, *within])


def _on_a_grid(speeds: list[float]) -> Bins | None:
    """Return bins about whole speeds, if all of them then have the same number of seeds."""
    for spacing, offset in ((_USUAL_SPACING, 0), (_USUAL_SPACING, 1), (1, 0)):
        places = [(each - offset) / spacing for each in speeds]
        counts = set(Counter(map(round, places)).values())
        is_inside = all(abs(each - round(each)) < 0.46 for each in places)
        if is_inside and len(counts) == 1 and (seeds := counts.pop()) > 1:
            return [speeds[first : first + seeds] for first in range(0, len(speeds), seeds)]
    return None
