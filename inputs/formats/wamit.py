"""Reads WAMIT's numeric output for one body: `.1` radiation, `.3` excitation, `.hst` stiffness.

The files are dimensionless, and list periods in seconds. An entry that is absent is zero,
unless the file has only one triangle of a symmetric matrix.
"""

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...models.contract.announcements import announce
from ...models.contract.errors import InputError
from ...models.contract.parameters import Environment
from ...models.hydro.coefficients import Coefficients
from ...models.hydro.parameters import PotentialFlow
from ...models.hydro.soundness import causality, energy_warning
from ..text import fortran_number, read_text

Rows = NDArray[np.float64]

_MOST_BYTES = 200_000_000
_REVERSED = -0.6  # a correlation under which the periods are taken to be frequencies


def wamit_files(root: str) -> list[Path]:
    """Return the `.1`, `.3` and `.hst` paths. `root` may also be any one of the three."""
    endings = (".1", ".3", ".hst")
    if root.endswith(endings) and not Path(root + ".hst").exists():
        root = root.rpartition(".")[0]
    return [Path(root + ending) for ending in endings]


def read_wamit(section: PotentialFlow, environment: Environment) -> Coefficients:
    radiation_path, excitation_path, stiffness_path = wamit_files(section.file)
    density, weight_density = (
        environment.water_density,
        environment.water_density * environment.gravity,
    )
    # Each rotation brings one more power of the length.
    levers = section.length_scale ** np.array([0, 0, 0, 1, 1, 1])
    area, pair_levers = section.length_scale**2, np.outer(levers, levers)

    rows = _table(
        radiation_path, ("period", "i", "j", "added mass", "damping"), modes=(1, 2), keys=3
    )
    frequencies, places = _frequencies(radiation_path, rows, section.file_scale)
    matrices = np.zeros((2, len(frequencies), 6, 6))
    matrices[:, places, _mode(rows, 1), _mode(rows, 2)] = rows[:, 3:].T
    # Both are symmetric in theory, and programs differ in which index they write first.
    matrices = _completed(matrices)
    matrices = 0.5 * (matrices + matrices.swapaxes(2, 3))
    added_mass, damping = matrices * density * area * section.length_scale * pair_levers

    names = ("period", "heading", "i", "modulus", "phase", "real part", "imaginary part")
    rows = _table(excitation_path, names, modes=(2,), keys=3)
    wave_frequencies, places = _frequencies(excitation_path, rows, section.file_scale)
    headings, columns = np.unique(rows[:, 1].round(4) % 360, return_inverse=True)
    if len(set(zip(places, columns, strict=True))) < len(wave_frequencies) * len(headings):
        raise InputError(
            f"{excitation_path} lacks some headings at some periods. Compute it again."
        )
    excitation = np.zeros((len(wave_frequencies), len(headings), 6), complex)
    excitation[places, columns, _mode(rows, 2)] = rows[:, 5] + 1j * rows[:, 6]

    rows = _table(stiffness_path, ("i", "j", "stiffness"), modes=(0, 1), keys=2)
    if not {(3, 3), (4, 4), (5, 5)} <= set(map(tuple, rows[:, :2])):
        raise InputError(
            f"{stiffness_path} lacks heave, roll or pitch. It may be truncated; copy it again."
        )
    stiffness = np.zeros((6, 6))
    stiffness[_mode(rows, 0), _mode(rows, 1)] = rows[:, 2]
    stiffness[2:5, 2:5] = _completed(stiffness[2:5, 2:5])
    stiffness *= weight_density * area * pair_levers
    # The structure brings its own weight. The yaw terms belong to axes that do not yaw.
    stiffness[[3, 4], [3, 4]] += (
        weight_density * section.displaced_volume * section.centre_of_gravity_height
    )
    stiffness[:, 5] = stiffness[5] = 0.0
    coefficients = Coefficients(
        frequencies,
        added_mass,
        damping * frequencies[:, None, None],
        wave_frequencies,
        np.radians(headings),
        excitation * weight_density * area * levers,
        stiffness,
    )
    if warning := energy_warning(coefficients):
        announce(f"{radiation_path} {warning}")
    elif causality(coefficients) < _REVERSED:
        raise InputError(
            f"{radiation_path} has an added mass that varies against its damping, as it does when "
            "the first column holds frequencies (rad/s or Hz). That column must hold periods in "
            "seconds, here and in the .3 file. Convert it, or run WAMIT with IPEROUT 1."
        )
    return coefficients


def _completed(matrices: Rows) -> Rows:
    """Mirror symmetric matrices of which the file gives only the upper or the lower triangle."""
    upper, lower = np.triu(matrices, 1), np.tril(matrices, -1)
    if upper.any() and lower.any():
        return matrices
    return matrices + (upper + lower).swapaxes(-1, -2)


def _table(path: Path, names: tuple[str, ...], modes: tuple[int, ...], keys: int) -> Rows:
    """Read a file's rows of numbers.

    `modes` are the columns that number a degree of freedom (DOF). The first `keys` columns identify
    an entry.
    """
    rows: dict[tuple[float, ...], list[float]] = {}
    for number, line in enumerate(read_text(path, _MOST_BYTES).split("\n"), 1):
        cells = [fortran_number(cell) for cell in line.partition("#")[0].replace(",", " ").split()]
        values = [cell for cell in cells if cell is not None and math.isfinite(cell)]
        place = f"{path}, line {number}"
        if not cells or (not rows and cells[:2].count(None) == len(cells[:2])):
            continue
        if (
            names[0] == "period"
            and cells[0] is not None
            and (cells[0] <= 0 or cells[0] == math.inf)
        ):
            continue  # the limits of zero and infinite frequency
        if len(values) != len(names) or len(cells) != len(names):
            raise InputError(
                f"{place} is not {len(names)} numbers: {', '.join(names)}. Correct it."
            )
        if any(values[column] not in range(1, 7) for column in modes):
            raise InputError(
                f"{place} has a mode that is not 1 to 6. Give one rigid body's output."
            )
        if tuple(values[:keys]) in rows:
            raise InputError(f"{place} repeats an earlier entry. Remove one.")
        rows[tuple(values[:keys])] = values
    if not rows:
        raise InputError(
            f"{path} has no rows of {', '.join(names)}. Check that it is WAMIT's output."
        )
    return np.array(list(rows.values()))


def _mode(rows: Rows, column: int) -> NDArray[np.intp]:
    return rows[:, column].astype(np.intp) - 1


def _frequencies(path: Path, rows: Rows, scale: float) -> tuple[Rows, NDArray[np.intp]]:
    """Return the rising angular frequencies (rad/s), and each row's index among them."""
    frequencies, places, counts = np.unique(
        2 * np.pi / (rows[:, 0] * math.sqrt(scale)), return_inverse=True, return_counts=True
    )
    if len(frequencies) < 2:
        raise InputError(f"{path} has only one period. Compute a range of periods.")
    if counts[places[-1]] < counts.min(initial=10**9, where=np.arange(len(counts)) != places[-1]):
        raise InputError(f"{path} ends within its last period, so it is truncated. Copy it again.")
    return frequencies, places
