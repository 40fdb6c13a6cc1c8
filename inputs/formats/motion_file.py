"""Reads a record of the platform's motion from a CSV file or a workbook."""

import math
from pathlib import Path

import numpy as np

from ...models.contract.announcements import announce
from ...models.contract.errors import InputError
from ...models.rig.parameters import MotionTable
from ..tables.measurements import Measurements

_LENGTHS = {"": 1.0, "m": 1.0, "cm": 0.01, "mm": 0.001}
_ANGLES = {"": 1.0, "deg": 1.0, "°": 1.0, "rad": 180 / math.pi}
_UNITS = {"time": {"": 1.0, "s": 1.0, "sec": 1.0, "ms": 0.001}}
_UNITS |= dict.fromkeys(("surge", "sway", "heave"), _LENGTHS)
_UNITS |= dict.fromkeys(("roll", "pitch", "yaw"), _ANGLES)


def read_motion(path: Path, scale: float) -> MotionTable:
    """The record's first row is at time zero. `scale` is the Froude scale that is applied."""
    headings = {prefix + key: key for key in _UNITS for prefix in ("", "ptfm")}
    record, columns = Measurements(path, headings, None), {}
    names = {name: headings[name.lower()] for name in record.names if name.lower() in headings}
    for name, key in names.items():
        values, unit = record.column(name)
        if key in columns or unit.lower() not in _UNITS[key]:
            known = ", ".join(filter(None, _UNITS[key]))
            raise InputError(
                f"{path} must have one column for {key}, in one of: {known}. Correct it."
            )
        columns[key] = (
            values * _UNITS[key][unit.lower()] * (scale if _UNITS[key] is _LENGTHS else 1)
        )
    if "time" not in columns or len(columns) < 2:
        raise InputError(
            f"{path} needs a column headed time, and one or more of {', '.join(list(_UNITS)[1:])}. "
            "Correct its headings."
        )
    if unused := [name for name in record.bare_names if name and name not in names]:
        announce(
            f"{path}: these columns are not used, since they name no motion: {', '.join(unused)}."
        )
    columns["time"] = (columns["time"] - columns["time"][0]) * math.sqrt(scale)
    if (falling := np.flatnonzero(np.diff(columns["time"]) <= 0)).size:
        raise InputError(
            f"{record.place(falling[0] + 1)}: the time does not increase. Sort the rows."
        )
    return MotionTable.model_validate({key: values.tolist() for key, values in columns.items()})
