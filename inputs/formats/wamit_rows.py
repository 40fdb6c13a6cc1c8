"""Reads the rows of numbers in one of WAMIT's output files."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...models.contract.errors import InputError
from ...solvers.arrays import Floats
from ..text import fortran_number, read_text

_MOST_BYTES = 200_000_000
LOAD_COLUMNS = ("i", "modulus", "phase", "real part", "imaginary part")


def read_rows(path: Path, names: Sequence[str], keys: int, modes: int) -> Floats:
    """Return the rows. The first `keys` columns identify an entry.

    The columns `i` and `j` number a degree of freedom (DOF), of which there are `modes`.
    """
    text = read_text(path, _MOST_BYTES)
    rows, numbers = list[list[float]](), list[int]()
    for number, line in enumerate(text.split("\n"), 1):
        words = line.partition("#")[0].replace(",", " ").split()
        try:
            cells: list = list(map(float, words))
        except ValueError:
            cells = [fortran_number(word) for word in words]
        if not cells or (not rows and cells[:2].count(None) == len(cells[:2])):
            continue
        if (
            names[0] == "period"
            and cells[0] is not None
            and (cells[0] <= 0 or cells[0] == math.inf)
        ):
            continue  # the limits of zero and infinite frequency
        if len(cells) != len(names) or None in cells or not math.isfinite(sum(cells)):
            is_last = (
                not text.split("\n", number)[number:] or not text.split("\n", number)[-1].strip()
            )
            remedy = "The file may be truncated; copy it again." if is_last else "Correct it."
            raise InputError(
                f"{path}, line {number} is not {len(names)} numbers: {', '.join(names)}. {remedy}"
            )
        rows.append(cells)
        numbers.append(number)
    if not rows:
        raise InputError(
            f"{path} has no rows of {', '.join(names)}. Check that it is WAMIT's output."
        )
    table, lines = np.array(rows), np.array(numbers)
    if names[-1] == LOAD_COLUMNS[-1] and not text.endswith("\n"):
        _check_last_load(path, table[-1], lines[-1])
    if "second heading" in names:
        # A negative mode repeats a moment, about axes that move with the body.
        kept = table[:, names.index("i")] > 0
        table, lines = (table[kept], lines[kept]) if kept.any() else (table, lines)
    _check_modes(path, table[:, [name in ("i", "j") for name in names]], lines, modes)
    firsts = np.unique(table[:, :keys], axis=0, return_index=True)[1]
    if len(firsts) < len(table):
        repeated = np.delete(lines, firsts)[0]
        raise InputError(f"{path}, line {repeated} repeats an earlier entry. Remove one.")
    return table


def _check_last_load(path: Path, row: Floats, line: int) -> None:
    """A file that was cut within its last number still has a whole row, but a false one."""
    if row[-4] and not math.isclose(math.hypot(*row[-2:]), row[-4], rel_tol=0.01):
        raise InputError(
            f"{path}, line {line} has parts that do not fit its modulus. The file may be "
            "truncated; copy it again."
        )


def _check_modes(path: Path, given: Floats, lines: NDArray[np.int64], modes: int) -> None:
    wrong = ~np.isin(given, np.arange(1, modes + 1)).all(axis=1)
    if wrong.any():
        bodies = (
            "one rigid body's output" if modes == 6 else f"the output of {modes // 6} rigid bodies"
        )
        raise InputError(
            f"{path}, line {lines[wrong][0]} has a mode that is not 1 to {modes}. Give {bodies}, "
            "or describe each body in hydro.potential_flow.bodies."
        )


def mode_of(rows: Floats, column: int) -> NDArray[np.intp]:
    return rows[:, column].astype(np.intp) - 1


def headings_of(degrees: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """Return the rising headings within one turn (rad), and each given one's index among them."""
    headings, places = np.unique(degrees.round(4) % 360, return_inverse=True)
    return np.radians(headings), places.reshape(degrees.shape)


def frequencies_of(path: Path, periods: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """Return the rising angular frequencies (rad/s), and each period's index among them."""
    if (periods <= 0).any():
        raise InputError(f"{path} has a period that is not positive. Give periods in seconds.")
    frequencies, places = np.unique(2 * np.pi / periods, return_inverse=True)
    if len(frequencies) < 2:
        raise InputError(f"{path} has only one period. Compute a range of periods.")
    return frequencies, places.reshape(periods.shape)
