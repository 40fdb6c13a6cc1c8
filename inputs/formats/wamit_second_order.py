"""Reads WAMIT's mean drift (`.7`, `.8`, `.9`) and its quadratic transfer functions (QTFs).

A QTF file may give one of each two pairs that mirror one another. A mode that is absent is zero.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...models.contract.errors import InputError
from ...models.hydro.potential.tables import PairTable, WaveTable
from ...solvers.arrays import Floats
from .wamit_rows import LOAD_COLUMNS, frequencies_of, headings_of, mode_of, read_rows

_MOST_ENTRIES = 5e7


def read_second_order(path: Path, modes: int) -> WaveTable:
    return _read_pairs(path, modes) if path.suffix[-1] in "dsDS" else _read_means(path, modes)


def _read_means(path: Path, modes: int) -> WaveTable:
    rows = read_rows(path, ("period", "heading", "second heading", *LOAD_COLUMNS), 4, modes)
    rows = rows[np.abs((rows[:, 1] - rows[:, 2] + 180) % 360 - 180) < 1e-3]
    if not len(rows):
        raise InputError(f"{path} has no rows whose two headings are equal. Compute those.")
    frequencies, places = frequencies_of(path, rows[:, 0])
    headings, columns = headings_of(rows[:, 1])
    values = np.full((len(frequencies), len(headings), modes), np.nan, complex)
    values[places, columns, mode_of(rows, 3)] = rows[:, -2]
    _check_whole(path, values, 1, frequencies, headings)
    return WaveTable(str(path), frequencies, headings, np.nan_to_num(values))


def _read_pairs(path: Path, modes: int) -> PairTable:
    names = ("period", "second period", "heading", "second heading", *LOAD_COLUMNS)
    rows = read_rows(path, names, 5, modes)
    frequencies, places = frequencies_of(path, rows[:, :2])
    headings, columns = headings_of(rows[:, 2:4])
    crosses = bool((columns[:, 0] != columns[:, 1]).any())
    shape = (len(frequencies), len(frequencies), len(headings), len(headings) if crosses else 1)
    if np.prod(shape, dtype=float) * modes > _MOST_ENTRIES:
        raise InputError(
            f"{path} has {len(frequencies)} periods and {len(headings)} headings, which are too "
            "many to pair. Check its columns, or compute fewer."
        )
    values, loads = np.full((*shape, modes), np.nan, complex), rows[:, -2] + 1j * rows[:, -1]
    (one, other), (toward, also_toward), mode = places.T, columns.T, mode_of(rows, 4)
    mirrored = loads.conj() if path.suffix[-1] in "dD" else loads
    values[other, one, also_toward, toward * crosses, mode] = mirrored
    values[one, other, toward, also_toward * crosses, mode] = loads
    _check_whole(path, values, 2, frequencies, headings)
    return PairTable(str(path), frequencies, headings, np.nan_to_num(values))


def _check_whole(
    path: Path, values: NDArray[np.complex128], waves: int, frequencies: Floats, headings: Floats
) -> None:
    """Refuse a table in which a mode has some of its entries and not others."""
    missing = np.isnan(values)
    missing &= ~missing.all(axis=tuple(range(2 * waves)))
    if not missing.any():
        return
    first = np.argwhere(missing)[0]
    periods = " and ".join(f"{2 * np.pi / frequencies[each]:.5g}" for each in first[:waves])
    columns = first[waves:-1] if values.shape[-2] > 1 else first[waves : waves + 1]
    toward = " and ".join(f"{np.degrees(headings[each]):g}°" for each in columns)
    raise InputError(
        f"{path} lacks {100 * missing.sum() / (missing | ~np.isnan(values)).sum():.2g} % of its "
        f"entries, such as mode {first[-1] + 1} for waves of {periods} s toward {toward}. It is "
        "truncated or has gaps. Copy it again, or compute every pair of its periods."
    )
