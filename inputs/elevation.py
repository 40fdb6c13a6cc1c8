"""Reads a record of the sea's elevation: a column of time (s), and one of elevation (m)."""

import math
import re
import unicodedata
from pathlib import Path

import numpy as np

from ..models.contract.errors import InputError
from ..models.waves.spectra import ElevationRecord
from .text import fortran_number, read_text

_MOST_BYTES = 200_000_000
_FEWEST_ROWS = 8
_COMMENT = re.compile(r"(?!#(N/A|REF|DIV|VALUE|NUM|NAME))[#!%].*")  # but no spreadsheet's error


def read_elevation(path: Path) -> ElevationRecord:
    """Header lines, blank lines and comments after #, ! or % are skipped. Time starts at row 1."""
    rows: list[list[float | None]] = []
    numbers = []
    text = unicodedata.normalize("NFKC", read_text(path, _MOST_BYTES)).replace("\u2212", "-")
    for number, line in enumerate(text.split("\n"), 1):
        cells = _cells(_COMMENT.sub("", line))
        values = [fortran_number(cell) for cell in cells]
        words = values.count(None)
        # A first row with one damaged cell must not pass for a header.
        if not cells or (not rows and words >= min(2, len(cells))):
            continue
        if len(values) != 2 or not all(each is not None and math.isfinite(each) for each in values):
            raise InputError(
                f"{path}, line {number}: '{line.strip()[:60]}' is not a time and an elevation. "
                "Give two finite numbers on each line, and start any other line with #."
            )
        rows.append(values)
        numbers.append(number)
    if len(rows) < _FEWEST_ROWS:
        raise InputError(
            f"{path} has {len(rows)} rows of time and elevation. Give {_FEWEST_ROWS} or more."
        )
    times, elevations = np.array(rows).T
    steps, interval = np.diff(times), (times[-1] - times[0]) / (len(times) - 1)
    # Times that were rounded for printing may jitter, but they may not drift or skip.
    drift = np.abs(times - times[0] - interval * np.arange(len(times)))
    if not interval > 0 or drift.max() > 0.1 * interval:
        worst = int(np.argmax(np.abs(steps - np.median(steps)))) + 1
        raise InputError(
            f"{path}, line {numbers[worst]}: the times do not rise in even steps. "
            "Sort the rows and fill any gap, or resample the record."
        )
    return ElevationRecord(interval, elevations)


def _cells(line: str) -> list[str]:
    """Commas separate the cells, unless something else does; then they are decimal commas."""
    cells = [cell.strip("\"'") for cell in re.split(r"[;\s]+", line.strip()) if cell]
    if len(cells) > 1 and not any(cell.startswith(",") or cell.endswith(",") for cell in cells):
        return [cell.replace(",", ".") for cell in cells]
    return [cell.strip("\"'") for cell in re.split(r"[,;\s]+", line.strip()) if cell]
