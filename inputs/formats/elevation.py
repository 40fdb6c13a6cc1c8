"""Reads a record of the sea's elevation: a column of time, and one for each wave probe."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...models.contract.announcements import announce
from ...models.contract.errors import InputError
from ...models.waves.spectra import ElevationRecord
from ...solvers.arrays import Floats
from ..tables.missing_values import is_missing_word, refuse_markers
from ..tables.sampling import DATE, SECONDS, even_times, is_time_stamp, stamp_seconds
from ..text import fortran_number, read_text
from .elevation_header import (
    METRES,
    PROBE_NAME,
    TIME_NAME,
    Heading,
    Line,
    read_headings,
    unit_factor,
)

_MOST_BYTES = 200_000_000
_FEWEST_ROWS = 8
# These limit the search for headings and units.
_MOST_HEADER_LINES, _LONGEST_HEADER_LINE = 200, 2000
_INTERVALS = (5e-5, 20.0)  # the plausible sampling intervals, in a tank or at sea (s)
# #N/A and the like are not comments.
_COMMENT = re.compile(r"(?!#(N/A|REF|DIV|VALUE|NUM|NAME))[#!%].*")
_DATE_AND_CLOCK = re.compile(rf"({DATE})[\"']?[\s,;]+[\"']?(?=\d+:)")
_AFTER_CLOCK = re.compile(r"(?<=\d) (?=([AP]M|UTC)\b)", re.IGNORECASE)
_NAME = re.compile(r"[^\W\d_]{2}|^[(\[]?[^\W\d_][)\]]?$")  # two letters, or one alone
_MISTYPED = re.compile(r"[-+]?[\dOoIl]*\.[\dOoIl]+")  # a number with letters in place of digits
_EMPTY = "?"  # stands for an empty cell between two separators
_REMEDY = "Give the same columns of finite numbers on each line, and start any other line with #."


class _Row(NamedTuple):
    number: int  # the number of its line in the file
    text: str
    cells: list[str]


def read_elevation(path: Path, column: str | int | None = None) -> ElevationRecord:
    """Return the record in seconds and metres. Its time starts at the first row.

    `column` chooses among several probes, by heading or by a number that counts all columns from 1.
    """
    header, rows = _header_and_rows(path)
    count = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    headings = _headings(header, count, rows[0])
    clocks = [k for k, each in enumerate(headings) if TIME_NAME.fullmatch(each.text)]
    time_column = next((k for k in clocks if _rises(rows, k)), 0)
    if headings and time_column not in clocks and PROBE_NAME.search(headings[0].text):
        headings = []  # it is a title, such as "elevation (m), time (s)", in an order of its own
    probe = _probe(path, headings, rows, count, time_column, column)

    def place(row: int) -> str:
        return f"{path}, line {rows[row].number}"

    def factor(column: int, units: dict[str, float], wanted: str) -> float | None:
        return unit_factor(headings[column] if headings else None, header, units, wanted)

    elevations = _numbers(path, rows, probe, count)
    if is_stated := is_time_stamp(rows[0].cells[time_column]):
        times = stamp_seconds([row.cells[time_column] for row in rows], place)
    else:
        seconds = factor(time_column, SECONDS, "s")
        times, is_stated = _numbers(path, rows, time_column, count) * (seconds or 1), bool(seconds)
    if len(rows) < _FEWEST_ROWS:
        raise _too_short(path, len(rows))
    refuse_markers(elevations, "the elevation", place, is_smooth=True)
    even = even_times(times, place)
    if not (is_stated or _INTERVALS[0] < even.interval < _INTERVALS[1]):
        raise InputError(
            f"{place(1)}: the rows are {even.interval:g} s apart, which is unlikely for waves. "
            "State the unit of time in a line above, such as 'time [ms], elevation [m]'."
        )
    for warning in even.warnings:
        announce(warning)
    metres = factor(probe, METRES, "m") or 1
    return ElevationRecord(even.interval, even.resampled(elevations) * metres)


def _header_and_rows(path: Path) -> tuple[list[Line], list[_Row]]:
    """Split the file into its header lines and its rows of data.

    Blank lines and comments after #, ! or % are skipped, but comments above the data may name
    units.
    """
    header, above, rows = list[Line](), list[_Row](), list[_Row]()
    text = unicodedata.normalize("NFKC", read_text(path, _MOST_BYTES)).replace("\u2212", "-")
    for number, line in enumerate(text.split("\n"), 1):
        row = _Row(number, line, _cells(_COMMENT.sub("", line)))
        if row.cells and (rows or _is_data(row.cells)):
            rows.append(row)
        elif not rows and line.strip():
            header.append(
                Line(
                    f"{path}, line {number}", line.strip(" ").lstrip("#!% ")[:_LONGEST_HEADER_LINE]
                )
            )
            above += [row] * bool(row.cells)
    if not rows and len(above) >= _FEWEST_ROWS:
        raise _no_row(path, above[len(above) // 2])
    if len(rows) < 2:
        raise _too_short(path, len(rows))
    for index in reversed(range(len(rows[0].cells))):
        if all(row.cells[index : index + 1] == [_EMPTY] for row in rows):
            for row in rows:
                del row.cells[index]
    # A damaged first row must not pass for a header.
    if damaged := [row for row in above if _is_damaged(row, rows)]:
        raise _no_row(path, damaged[0])
    return header[-_MOST_HEADER_LINES:], rows


def _is_value(cell: str) -> bool:
    return fortran_number(cell) is not None or is_time_stamp(cell)


def _rises(rows: Sequence[_Row], column: int) -> bool:
    """Whether a column can be the time, by its first rows."""
    cells = [row.cells[column] for row in rows[:_FEWEST_ROWS] if column < len(row.cells)]
    numbers = [each for each in map(fortran_number, cells) if each is not None]
    return numbers == sorted(set(numbers))


def _is_data(cells: list[str]) -> bool:
    first = [each for each in cells if each != _EMPTY][:2]
    return len(first) == 2 and all(map(_is_value, first))


def _is_damaged(line: _Row, rows: Sequence[_Row]) -> bool:
    """Whether a line above the first row is rather a spoiled row than a title or a heading."""
    cells = line.cells
    first, second = (fortran_number(row.cells[0]) for row in rows[:2])
    before = None if first is None or second is None else 2 * first - second
    names = [each for each in cells if _NAME.search(each) and not is_missing_word(each)]
    names = [each for each in names if not _MISTYPED.fullmatch(each)]
    if all(re.fullmatch(r"[-=_*~+|]+", each) for each in cells):  # a rule, unless time 0 is absent
        return before == 0 and len(cells) == len(rows[0].cells)
    numbers = list(re.finditer(r"[-+]?\d+(\.\d+)?", line.text.lstrip(' \t"')))
    is_row_like = numbers and (not numbers[0].start() or any(each[1] for each in numbers[1:]))
    if is_row_like and before is not None and abs(float(numbers[0][0]) - before) < 1e-9:
        return True  # it has the time of the row before the first
    has_values = any(map(_is_value, cells)) and len(cells) == len(rows[0].cells)
    is_titled = TIME_NAME.fullmatch(cells[0]) or cells[0].endswith((":", "="))
    is_stamped = is_time_stamp(cells[0][: len(rows[0].cells[0])]) and is_time_stamp(
        rows[0].cells[0]
    )
    return not names or is_stamped or (has_values and len(names) < 2 and not is_titled)


def _cells(line: str) -> list[str]:
    """Split a line at its commas, unless another separator shows that they are decimal commas."""
    if ":" in line:
        line = _AFTER_CLOCK.sub("", _DATE_AND_CLOCK.sub(r"\1T", line))
    line = line.strip().strip(";")
    if ";;" in line and line.count(";") > 2:  # among several probes, an empty cell keeps its place
        line = re.sub(r"(?<=;)(?=;)", _EMPTY, line)
    cells = [cell.strip("\"'") for cell in re.split(r"[;|\s]+", line) if cell]
    if len(cells) > 1 and not any(cell.startswith(",") or cell.endswith(",") for cell in cells):
        return [cell.replace(",", ".") for cell in cells]
    if line.count('"') > 1:
        line = re.sub(r'"([-+\d]+),(\d+(?:[eE][-+]?\d+)?)"', r"\1.\2", line)
    line = re.sub(r"(?<=,) *(?=,)", _EMPTY, line.strip(", "))
    return [cell.strip("\"'") for cell in re.split(r"[,;\s]+", line) if cell]


def _headings(header: Sequence[Line], count: int, first: _Row) -> list[Heading]:
    if any(map(is_time_stamp, first.cells)):  # a date and a clock were joined into one cell
        wide = read_headings(header, count + 1)
        dates = [k for k, each in enumerate(wide[:-1]) if each.name.lower() in ("date", "datum")]
        if dates:
            return wide[: dates[0]] + wide[dates[0] + 1 :]
    return read_headings(header, count)


def _probe(
    path: Path,
    headings: Sequence[Heading],
    rows: Sequence[_Row],
    count: int,
    time_column: int,
    chosen: str | int | None,
) -> int:
    """Return the index of the elevation's column."""
    others = [k for k in range(count) if k != time_column]
    if not others:
        raise _no_row(path, next(row for row in rows if len(row.cells) == count))
    names = {k: headings[k].name if headings else "" for k in others}
    listed = ", ".join(f"{k + 1} ({names[k]})" if names[k] else f"{k + 1}" for k in others)
    if chosen is not None:
        wanted = str(chosen).lower()
        spellings = {
            k: (f"{k + 1}", names[k], headings[k].text if headings else "") for k in others
        }
        matches = [k for k in others if wanted in map(str.lower, spellings[k])]
        if len(matches) != 1:
            raise InputError(
                f"{path}, line {rows[0].number}: waves.column is '{chosen}', which does not name "
                f"one column of elevations. Choose from: {listed}."
            )
        return matches[0]
    if len(others) == 1:
        return others[0]
    if not headings and all("," in row.text and "." not in row.text for row in rows):
        raise InputError(
            f"{path}, line {rows[0].number}: its commas may mark decimals or separate {count} "
            "columns. Separate the cells with semicolons, or name the columns in a line above."
        )
    later = [k for k in others if k > time_column] or others
    probes = [k for k in later if PROBE_NAME.search(names[k])]
    probe = (probes or later)[0]
    if len(probes) != 1:
        announce(
            f"{path}, line {rows[0].number}: there are several columns besides the time, and the "
            f"elevation is taken from column {probe + 1}. Set waves.column to one of: {listed}."
        )
    return probe


def _numbers(path: Path, rows: Sequence[_Row], column: int, count: int) -> Floats:
    values = []
    for row in rows:
        value = fortran_number(row.cells[column]) if len(row.cells) == count else None
        if value is None or not abs(value) < 1e100:
            raise _no_row(path, row)
        values.append(value)
    return np.array(values)


def _no_row(path: Path, row: _Row) -> InputError:
    return InputError(
        f"{path}, line {row.number}: '{row.text.strip()[:60]}' is not a time and an elevation. "
        + _REMEDY
    )


def _too_short(path: Path, count: int) -> InputError:
    return InputError(
        f"{path} has {count} rows of time and elevation. Give {_FEWEST_ROWS} or more."
    )
