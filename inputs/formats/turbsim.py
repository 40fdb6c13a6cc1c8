"""Reads TurbSim's full-field binary files (TurbSim User's Guide, NREL/TP-500-46198, appendix D)."""

import math
import struct
from pathlib import Path

import numpy as np

from ...models.contract.errors import InputError
from ...models.contract.limits import RECORD_BYTES
from ...models.wind.grid import WindGrid
from ..text import file_size

_HEADER = struct.Struct("<h4i12fi")
_PLAIN, _PERIODIC = 7, 8


def read_bts(path: Path) -> WindGrid:
    size = file_size(path)
    with path.open("rb") as file:
        header = file.read(_HEADER.size)
    if len(header) < _HEADER.size:
        raise InputError(f"{path} is truncated within its header. Copy or generate it again.")
    kind, points_z, points_y, tower_points, samples, *reals, text_length = _HEADER.unpack(header)
    spacing_z, spacing_y, interval, speed, _, bottom = reals[:6]
    slopes, offsets = np.array(reals[6:], np.float32).reshape(3, 2).T
    if kind not in (_PLAIN, _PERIODIC):
        raise InputError(f"{path} is not a TurbSim .bts file. Have TurbSim write one with WrADFF.")
    if not (
        min(points_z, points_y, samples) >= 2
        and min(tower_points, text_length) >= 0
        and all(map(math.isfinite, reals))
        and min(spacing_z, spacing_y, interval, speed) > 0
        and np.abs(slopes).min() > 1e-3
    ):
        raise InputError(f"{path} has a damaged header. Copy or generate it again.")
    points = points_z * points_y + tower_points
    expected = _HEADER.size + text_length + 6 * samples * points
    if size < expected:
        raise InputError(
            f"{path} is truncated: it has {size} bytes, and its header promises {expected}. "
            "Copy or generate it again."
        )
    if 2 * expected > RECORD_BYTES:
        raise InputError(
            f"{path} needs {expected / 5e8:.3g} GB, over the limit of {RECORD_BYTES / 1e9:g} GB. "
            "Generate a shorter or coarser field."
        )
    stored = np.fromfile(path, "<i2", 3 * samples * points, offset=_HEADER.size + text_length)
    grid, tower = (
        part.astype(np.float32)
        for part in np.split(stored.reshape(samples, points, 3), [points_z * points_y], axis=1)
    )
    for velocities in (grid, tower):
        velocities -= offsets
        velocities /= slopes
    # The header's single precision would make a long record drift in time.
    interval = float(f"{interval:.7g}")
    return WindGrid(
        grid.reshape(samples, points_z, points_y, 3),
        *(interval, spacing_y, spacing_z, bottom, speed),
        periodic=kind == _PERIODIC,
        tower=tower if tower_points else None,
    )
