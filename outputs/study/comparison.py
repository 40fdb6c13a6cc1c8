"""Statistics pooled over seeds, extremes over cases, and differences between two sets."""

import math
from collections.abc import Callable, Container, Hashable, Sequence
from typing import Any

import numpy as np

from ..files.series import Figures
from ..signals.statistics import STATISTICS
from .study import Study, StudyCase


def pooled(
    study: Study,
    members: Sequence[StudyCase],
    key_of: Callable[[StudyCase], Hashable],
    only: Container[str] | None = None,
) -> dict[Any, Figures]:
    """Return each channel's statistics for each key, pooled over the cases with that key.

    Means and variances are averaged. Damage-equivalent loads (DELs) are averaged by their damage.
    `only` limits the channels that have no DELs.
    """
    groups: dict[Hashable, list[StudyCase]] = {}
    for member in members:
        groups.setdefault(key_of(member), []).append(member)
    pools = {key: _pool(study, group, only) for key, group in groups.items()}
    return {key: pool for key, pool in pools.items() if pool}


def _pool(study: Study, members: Sequence[StudyCase], only: Container[str] | None) -> Figures:
    pool: Figures = {}
    for member, summary in study.summaries(members):
        for name, channel in summary["channels"].items():
            if not (only is None or name in only or "equivalent_loads" in channel):
                continue
            empty = {"weight": 0.0, "mean": 0.0, "std": 0.0, "min": math.inf, "max": -math.inf}
            total = pool.setdefault(name, empty | {"units": channel["units"], "loads": {}})
            total["weight"] += member.probability
            part = member.probability / total["weight"] if total["weight"] else 1.0
            total["mean"] += part * (channel["mean"] - total["mean"])
            total["std"] = _power_mean(total["std"], channel["std"], part, 2)
            total["min"] = min(total["min"], channel["min"])
            total["max"] = max(total["max"], channel["max"])
            for exponent, load in channel.get("equivalent_loads", {}).items():
                earlier = total["loads"].get(exponent, 0.0)
                total["loads"][exponent] = _power_mean(earlier, load, part, float(exponent))
    return pool


def _power_mean(first: float, second: float, part: float, power: float) -> float:
    size = max(first, second) or 1.0
    return size * ((1 - part) * (first / size) ** power + part * (second / size) ** power) ** (
        1 / power
    )


def percent_difference(value: float | None, reference: float | None) -> float | None:
    """Return the difference in percent (Sethuraman's eq. 7.20), or None for a zero reference."""
    if value is None or reference is None or abs(reference) <= 1e-12 * abs(value):
        return None
    return 100 * (value - reference) / reference


def differences(
    study: Study, members: Sequence[StudyCase], base: Sequence[StudyCase]
) -> list[Figures]:
    """Return the differences at each load case and wind speed where both sets have results."""
    ours, theirs = (
        pooled(study, each, lambda member: (member.load_case, member.wind))
        for each in (members, base)
    )
    return [
        {
            "load_case": key[0] or None,
            "wind_m_s": key[1],
            "channels": {
                name: {
                    f"{statistic}_percent": percent_difference(channel[statistic], other[statistic])
                    for statistic in STATISTICS
                }
                for name, channel in pool.items()
                if (other := theirs[key].get(name)) and name not in study.left_out
            },
        }
        for key, pool in ours.items()
        if key in theirs
    ]


def extreme_table(study: Study, members: Sequence[StudyCase]) -> list[Figures]:
    """Return each channel's extremes over the cases.

    They are ranked with their partial safety factors, but the values are given without them.
    """
    worst: dict[tuple[str, str], Figures] = {}
    for member, summary in study.summaries(members):
        for row in summary.get("extremes", ()):
            key, sign = (row["channel"], row["extreme"]), 1 if row["extreme"] == "max" else -1
            value = row["values"][row["channel"]]
            # A partial safety factor enlarges a load, so it must not shrink an extreme.
            is_enlarged = np.sign(value) == sign and key[0] != "AirGapMin"  # the gap is no load
            factor = member.safety_factor if is_enlarged else 1.0
            if key not in worst or sign * value * factor > sign * worst[key]["factored"]:
                origin = {"case": member.title, "safety_factor": factor, "factored": value * factor}
                # Older campaigns stored their rows without units.
                units = row["units"] if "units" in row else summary["channels"][key[0]]["units"]
                worst[key] = row | origin | {"units": units}
    return [row for row in worst.values() if row["channel"] not in study.left_out]
