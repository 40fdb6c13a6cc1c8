"""Basic rating life of the main bearings (ISO 281), in one result and over a wind climate."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...models.contract.errors import InputError
from ..files.series import Figures, Result

_BIN_SHARE = 0.005  # the load-duration bins' width, as a fraction of the dynamic load rating


def file_bearings(result: Result) -> Figures:
    """Return the life figures of a result's rated bearings, or nothing if it has none."""
    try:
        ratings = [each["rating"] for each in result.case["drivetrain"]["bearings"].values()]
    except (KeyError, TypeError, AttributeError):
        return {}
    bearings = {}
    for number, rating in enumerate(ratings, 1):
        names = (f"BR{number}Radial", f"BR{number}Axial", "RotSpeed")
        if rating and all(name in result.channels for name in names):
            radial, axial, speed = (result.channels[name] for name in names)
            loads = equivalent_load(rating, 1e3 * abs(radial.values), 1e3 * abs(axial.values))
            speeds = np.abs(np.interp(radial.times, speed.times, speed.values))
            bearings[f"BR{number}"] = _short_term(rating, loads, speeds)
    return {"bearings": bearings} if bearings else {}


def equivalent_load(
    rating: Figures, radial: NDArray[np.float64], axial: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Return the ISO 281 equivalent dynamic load P of the radial and axial loads (N)."""
    heavy = rating["radial_factor"] * radial + rating["axial_factor"] * axial
    if not rating["ratio_limit"]:
        return heavy
    return np.where(
        axial > rating["ratio_limit"] * radial, heavy, radial + rating["light_axial_factor"] * axial
    )


def lifetime(shares: Sequence[float], parts: Sequence[Figures]) -> Figures:
    """Return one bearing's life over results that have these shares of the time.

    The bearing stands still for the rest of the time.
    """
    designs = {(part["rating_n"], part["exponent"]) for part in parts}
    if len(designs) > 1:
        raise InputError("The results have bearings of different ratings. Give one design's.")
    turns = np.multiply(shares, [part["mean_speed_rpm"] for part in parts])
    durations = np.zeros(max(len(part["revolution_shares"]) for part in parts))
    for part, weight in zip(parts, turns, strict=True):
        own = np.array(part["revolution_shares"])
        durations[: len(own)] += weight * own
    loads = np.array([part["equivalent_load_n"] for part in parts])
    return _life(*designs.pop(), loads, turns, turns.sum(), durations)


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
    """Return the basic rating life L10, with each load weighted by the revolutions under it.

    A bearing at rest has no life figure.
    """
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
