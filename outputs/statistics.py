"""Statistics of a result's channels."""

import logging
import math
from pathlib import Path
from typing import Any

import numpy as np

from ..models.contract.errors import InputError
from .bearing_life import file_bearings
from .result_file import open_result


def file_statistics(
    path: Path, start: float | None = None, end: float | None = None
) -> dict[str, Any]:
    """Mean, standard deviation and extremes of each channel, from `start` to `end` seconds."""
    with open_result(path) as result:
        if "time" not in result.variables or result["time"].ndim != 1:
            raise InputError(f"{path} has no time variable. Give a result of `keelwind run`.")
        times = np.ma.filled(result["time"][:].astype(float), np.nan)
        low, high = -math.inf if start is None else start, math.inf if end is None else end
        inside = (times >= low - 1e-9) & (times <= high + 1e-9)
        if not inside.any():
            span = f"It runs from {times[0]:g} to {times[-1]:g} s" if len(times) else "It is empty"
            raise InputError(f"{path} has no rows from {low:g} to {high:g} s. {span}.")
        completed = bool(np.all(result.__dict__.get("completed", 1)))
        if not completed:
            logging.getLogger("keelwind").warning(f"{path} is from a run that did not complete.")
        channels = {}
        for name, variable in result.variables.items():
            numeric = np.dtype(variable.dtype).kind in "fiu"
            if name != "time" and numeric and variable.dimensions == result["time"].dimensions:
                values = np.ma.filled(variable[:].astype(float), np.nan)[inside]
                if not np.isfinite(values).all():
                    raise InputError(
                        f"{path}: {name} has no valid value at "
                        f"{times[inside][np.isfinite(values).argmin()]:g} s. "
                        "Choose a window without it, or repeat the run."
                    )
                channels[name] = {
                    "units": str(variable.__dict__.get("units", "")),
                    **{key: float(getattr(values, key)()) for key in ("mean", "std", "min", "max")},
                }
        life = file_bearings(result, inside)
    window = {"start_s": float(times[inside][0]), "end_s": float(times[inside][-1])}
    return {"path": str(path), "completed": completed, **window, "channels": channels, **life}
