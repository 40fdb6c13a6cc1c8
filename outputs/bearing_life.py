"""Basic rating life of the main bearings (ISO 281), in one result and over a wind climate."""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..models.contract.errors import InputError

Figures = dict[str, Any]

_BIN_SHARE = 0.005  # of the dynamic load rating: the width of the load-duration distribution's bins


def file_bearings(result: Any, inside: NDArray[np.bool_]) -> Figures:
    """For the rated bearings of an open result, over the rows that are `inside`. Empty if none."""
    try:
        case = json.loads(result.__dict__["case"])
        ratings = [bearing["rating"] for bearing in case["drivetrain"]["bearings"].values()]
        wind = (
            case["wind"]["speed"] if case["wind"]["model"] in ("steady", "kaimal", "mann") else None
        )
    except (KeyError, ValueError, TypeError, AttributeError):
        return {}
    bearings = {}
    for number, rating in enumerate(ratings, 1):
        names = (f"BR{number}Radial", f"BR{number}Axial", "RotSpeed")
        if rating and all(name in result.variables for name in names):
            radial, axial, speed = (
                np.abs(np.array(result[name][:], float)[inside]) for name in names
            )
            bearings[f"BR{number}"] = _short_term(
                rating, equivalent_load(rating, 1e3 * radial, 1e3 * axial), speed
            )
    if bearings and wind is None and "Wind1VelX" in result.variables:
        wind = round(float(result["Wind1VelX"][:].mean()), 1)  # so that seeds share a bin
    return {"wind_m_s": wind, "bearings": bearings} if bearings else {}


def equivalent_load(
    rating: Figures, radial: NDArray[np.float64], axial: NDArray[np.float64]
) -> NDArray[np.float64]:
    heavy = rating["radial_factor"] * radial + rating["axial_factor"] * axial
    if not rating["ratio_limit"]:
        return heavy
    return np.where(
        axial > rating["ratio_limit"] * radial, heavy, radial + rating["light_axial_factor"] * axial
    )


def lifetime(files: Sequence[Figures], mean_wind: float, shape: float) -> Figures:
    """Each wind speed stands for the winds up to half-way to its neighbours. Seeds share it.

    In winds that no file stands for, the rotor is taken to be at rest.
    """
    if not (0 < mean_wind < math.inf and 0.5 <= shape <= 20):
        raise InputError(
            "The mean wind must be positive, and the Weibull shape from 0.5 to 20. Correct them."
        )
    for file in files:
        ratings = [
            {
                name: (each["rating_n"], each["exponent"])
                for name, each in one.get("bearings", {}).items()
            }
            for one in (file, files[0])
        ]
        if (
            not ratings[0]
            or ratings[0] != ratings[1]
            or file["wind_m_s"] is None
            or not file["completed"]
        ):
            raise InputError(
                f"{file['path']} is incomplete, has no loads of rated bearings, "
                "or has other bearings than the "
                "first file. Give whole results of `keelwind drivetrain` for one design."
            )
    speeds, bins, seeds = np.unique(
        [file["wind_m_s"] for file in files], return_inverse=True, return_counts=True
    )
    if len(speeds) < 2:
        raise InputError(
            "The files have only one wind speed, so they cover no climate. Add other winds."
        )
    middles = 0.5 * (speeds[1:] + speeds[:-1])
    edges = np.array([max(2 * speeds[0] - middles[0], 0), *middles, 2 * speeds[-1] - middles[-1]])
    shares = (
        -np.diff(np.exp(-((edges * math.gamma(1 + 1 / shape) / mean_wind) ** shape))) / seeds
    )[bins]
    bearings = {}
    for name, first in files[0]["bearings"].items():
        parts = [file["bearings"][name] for file in files]
        turns = shares * [part["mean_speed_rpm"] for part in parts]
        durations = np.zeros(max(len(part["revolution_shares"]) for part in parts))
        for part, weight in zip(parts, turns, strict=True):
            durations[: len(part["revolution_shares"])] += weight * np.array(
                part["revolution_shares"]
            )
        loads = np.array([part["equivalent_load_n"] for part in parts])
        bearings[name] = _life(
            first["rating_n"], first["exponent"], loads, turns, turns.sum(), durations
        )
    return {
        "mean_wind_m_s": mean_wind,
        "weibull_shape": shape,
        "time_covered": float(shares.sum()),
        "bearings": bearings,
    }


def _short_term(
    rating: Figures, loads: NDArray[np.float64], speeds: NDArray[np.float64]
) -> Figures:
    capacity, exponent = (
        rating["dynamic_load"],
        3.0 if rating["rolling_element"] == "ball" else 10 / 3,
    )
    bins = np.minimum(loads / (_BIN_SHARE * capacity), 1e4).astype(int)
    return _life(capacity, exponent, loads, speeds, speeds.mean(), np.bincount(bins, speeds))


def _life(
    capacity: float,
    exponent: float,
    loads: NDArray[np.float64],
    turns: NDArray[np.float64],
    speed: float,
    durations: NDArray[Any],
) -> Figures:
    """Loads count by the revolutions made under them. A bearing at rest has no life figure."""
    load = float(np.average(loads**exponent, weights=turns) ** (1 / exponent)) if speed else 0.0
    return {
        "rating_n": capacity,
        "exponent": exponent,
        "equivalent_load_n": load,
        "mean_speed_rpm": float(speed),
        "l10_h": float((capacity / load) ** exponent * 1e6 / (60 * speed)) if load else None,
        "bin_width_n": _BIN_SHARE * capacity,
        "revolution_shares": (durations / (durations.sum() or 1)).tolist(),
    }
