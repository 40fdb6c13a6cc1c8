"""Reads WAMIT's numeric output: `.1` radiation, `.3` excitation and `.hst` stiffness.

The files are dimensionless, and list periods in seconds. An entry that is absent is zero,
unless the file has only one triangle of a symmetric matrix.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...models.contract.errors import InputError
from ...models.hydro.potential.tables import BodyTables, WaveTable
from ...solvers.arrays import Floats
from .wamit_rows import LOAD_COLUMNS, frequencies_of, headings_of, mode_of, read_rows
from .wamit_second_order import read_second_order

Endings = Sequence[Sequence[str]]  # of each group, the first file that exists is read


def wamit_files(root: str) -> list[Path]:
    """Return the `.1`, `.3` and `.hst` paths. `root` may also be any one of the three."""
    endings = (".1", ".3", ".hst")
    if root.endswith(endings) and not Path(root + ".hst").exists():
        root = root.rpartition(".")[0]
    return [Path(root + ending) for ending in endings]


def second_order_files(root: str, wanted: Endings) -> list[Path]:
    """Return the first path of each group that exists, or else its first."""
    paths = [[wamit_files(root)[0].with_suffix(ending) for ending in group] for group in wanted]
    return [next((path for path in group if path.exists()), group[0]) for group in paths]


def read_wamit(root: str, bodies: int = 1, wanted: Endings = ()) -> BodyTables:
    (radiation_path, excitation_path, stiffness_path), modes = wamit_files(root), 6 * bodies
    rows = read_rows(radiation_path, ("period", "i", "j", "added mass", "damping"), 3, modes)
    frequencies, places = _frequencies(radiation_path, rows)
    if rows[:, 1].max() <= modes - 6:
        raise InputError(
            f"{radiation_path} has no mode above {rows[:, 1].max():g}, but should describe "
            f"{bodies} bodies. Give each body its own file, or compute them together."
        )
    matrices = np.zeros((2, len(frequencies), modes, modes))
    matrices[:, places, mode_of(rows, 1), mode_of(rows, 2)] = rows[:, 3:].T
    # Both are symmetric in theory, and programs differ in which index they write first.
    matrices = _completed(matrices)
    added_mass, damping = 0.5 * (matrices + matrices.swapaxes(2, 3))
    excitation, stiffness = _excitation(excitation_path, modes), _stiffness(stiffness_path, modes)

    second_order = {}
    for group, path in zip(wanted, second_order_files(root, wanted), strict=True):
        if not path.exists():
            others = f", nor with the ending {' or '.join(group[1:])}" if group[1:] else ""
            raise InputError(
                f"{path} does not exist{others}. Compute it, or switch off "
                f"hydro.potential_flow.{'sum_loads' if path.suffix[-1] == 's' else 'drift'}."
            )
        if path.suffix not in second_order:
            second_order[path.suffix] = read_second_order(path, modes)
    return BodyTables(frequencies, added_mass, damping, excitation, stiffness, second_order)


def _excitation(path: Path, modes: int) -> WaveTable:
    rows = read_rows(path, ("period", "heading", *LOAD_COLUMNS), 3, modes)
    frequencies, places = _frequencies(path, rows)
    headings, columns = headings_of(rows[:, 1])
    if len(np.unique(places * len(headings) + columns)) < len(frequencies) * len(headings):
        raise InputError(f"{path} lacks some headings at some periods. Compute it again.")
    values = np.zeros((len(frequencies), len(headings), modes), complex)
    values[places, columns, mode_of(rows, 2)] = rows[:, 5] + 1j * rows[:, 6]
    return WaveTable(str(path), frequencies, headings, values)


def _stiffness(path: Path, modes: int) -> Floats:
    rows = read_rows(path, ("i", "j", "stiffness"), 2, modes)
    stiffness, given = np.zeros((modes, modes)), set(map(tuple, rows[:, :2]))
    stiffness[mode_of(rows, 0), mode_of(rows, 1)] = rows[:, 2]
    for first in range(0, modes, 6):
        if not {(first + mode, first + mode) for mode in (3, 4, 5)} <= given:
            raise InputError(
                f"{path} lacks heave, roll or pitch. It may be truncated; copy it again."
            )
        block = slice(first + 2, first + 5)
        stiffness[block, block] = _completed(stiffness[block, block])
    return stiffness


def _completed(matrices: Floats) -> Floats:
    """Mirror symmetric matrices of which the file gives only the upper or the lower triangle."""
    upper, lower = np.triu(matrices, 1), np.tril(matrices, -1)
    if upper.any() and lower.any():
        return matrices
    return matrices + (upper + lower).swapaxes(-1, -2)


def _frequencies(path: Path, rows: Floats) -> tuple[Floats, NDArray[np.intp]]:
    frequencies, places = frequencies_of(path, rows[:, 0])
    counts = np.bincount(places)
    if counts[places[-1]] < np.delete(counts, places[-1]).min():
        raise InputError(f"{path} ends within its last period, so it is truncated. Copy it again.")
    return frequencies, places
