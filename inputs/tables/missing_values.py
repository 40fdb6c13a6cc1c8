"""Recognises what loggers write in place of a value that they lack."""

import re

import numpy as np

from ...models.contract.errors import InputError
from ...solvers.arrays import Floats
from .sampling import Place

_WORDS = re.compile(r"n/?a|nan|null|none|nil|err(or)?|missing|invalid|\?+|#.+", re.IGNORECASE)
# Markers are all nines (-9.99, 99, -9999), the ends of a 16-bit range, or too large to be data.
_NINES = re.compile(r"-?(9{2,}(\.9+)?|9\.9{2,})")
_OTHER_MARKERS = (-32768, -32767, 32767, 65535, -999.25, -8888, -7999, -6999, 6999, 7999)
_HUGE = 1e15
_LEAST_TO_FILL_A_COLUMN = 999
# These are the least ratios of the jump to a value over the largest step between other samples.
_MARKER_JUMP, _OUTLIER_JUMP = 1.5, 10.0


def is_missing_word(cell: object) -> bool:
    return bool(_WORDS.fullmatch(str(cell)))


def refuse_markers(values: Floats, name: str, place: Place, is_smooth: bool = False) -> None:
    """Refuse a column that holds a marker such as -9999, in the file's own unit.

    A real signal may pass through such a number, so it counts only where the signal jumps to it.
    In a signal that `is_smooth`, any number that lies far out counts.
    """
    distinct = np.unique(values)
    magnitudes = np.abs(distinct)
    # Only numbers just under a power of ten can be all nines.
    near = distinct[(magnitudes > 9.98) & (np.log10(np.maximum(magnitudes, 1)) % 1 > 0.995)]
    markers = [each for each in near if _NINES.fullmatch(f"{each:.7g}")]
    markers += [*distinct[np.isin(distinct, _OTHER_MARKERS) | (magnitudes > _HUGE)][:20]]
    marked = np.isin(values, markers)
    rows = [_first_jump(values, values == each, marked, _MARKER_JUMP) for each in markers]
    if marked.all() and (magnitudes[0] >= _LEAST_TO_FILL_A_COLUMN or is_smooth):
        rows.append(0)
    if is_smooth and len(distinct) > 3:
        ends = (values == each for each in distinct[[0, -1]])
        rows += [_first_jump(values, each, each, _OUTLIER_JUMP) for each in ends]
    if found := [row for row in rows if row is not None]:
        raise InputError(
            f"{place(min(found))}: {name} is {values[min(found)]:g}, which is far from its "
            "neighbours and looks like a logger's mark for a missing value. Give the true value, "
            "or delete the row if it is the only one, so that it is interpolated."
        )


def _first_jump(
    values: Floats, suspect: np.ndarray, unsure: np.ndarray, ratio: float
) -> int | None:
    """Return the first row of a run of suspect rows that the signal jumps into and out of."""
    steps = np.abs(np.diff(values))
    ordinary = steps[~(unsure[1:] | unsure[:-1])]
    if not ordinary.size:  # no two sound rows are neighbours
        ordinary = np.abs(np.diff(values[~unsure]))
    edges = np.diff(suspect.astype(int), prepend=0, append=0)
    starts, ends = np.flatnonzero(edges > 0), np.flatnonzero(edges < 0)
    padded = np.concatenate([[np.inf], steps, [np.inf]])
    jumps = np.minimum(padded[starts], padded[ends])
    first = starts[np.isfinite(jumps) & (jumps > ratio * ordinary.max(initial=0))]
    return int(first[0]) if first.size else None
