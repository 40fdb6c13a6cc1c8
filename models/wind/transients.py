"""Gusts, turns and shears of IEC 61400-1, and users' steps and ramps."""

import math

from ...solvers.native import Struct, Table, Vector, kernel, vector
from ..contract.geometry import TurbineGeometry
from . import iec
from .parameters import Transient, Wind

_RAMP, _RISE, _PULSE, _GUST = range(4)
_SHAPES = {
    "ramp": (_RAMP, 0.0),
    "operating_gust": (_GUST, 10.5),
    "direction_change": (_RISE, 6.0),
    "coherent_gust": (_RISE, 10.0),
    "vertical_shear": (_PULSE, 12.0),
    "horizontal_shear": (_PULSE, 12.0),
}


class Change(Struct):
    """Each amount is multiplied by the shape's value at the time."""

    shape: int
    start: float
    duration: float
    growth: float  # of the whole mean profile, as a share
    turn: float  # (rad)
    added: Vector  # speed at the hub, and its gradients across the wind and upward


def changes_of(wind: Wind, hub_speed: float, turbine: TurbineGeometry) -> Table[Change]:
    rows = [_change(each, wind, hub_speed, turbine) for each in wind.transients.values()]
    return Table.of(Change, rows)


def _change(
    transient: Transient, wind: Wind, speed: float, turbine: TurbineGeometry
) -> dict[str, object]:
    kind, (shape, duration) = transient.kind, _SHAPES[transient.kind]
    duration = duration if transient.duration is None else transient.duration
    row: dict[str, object] = {"shape": shape, "start": transient.time, "duration": duration}
    if kind == "ramp":
        # The profile keeps its shape, unless there is none yet.
        key, amount = (
            ("growth", transient.speed / speed) if speed else ("added", [transient.speed, 0, 0])
        )
        return row | {key: amount, "turn": math.radians(transient.heading)}
    if kind == "coherent_gust":
        return row | {
            "added": [15.0, 0, 0],
            "turn": transient.sign * math.radians(720 / max(speed, 4.0)),
        }
    deviation, diameter = iec.normal_deviation(wind, speed), 2 * turbine.tip_radius
    size = diameter / iec.scale_length(turbine.hub_height)
    if kind == "operating_gust":
        yearly_extreme = 0.8 * 1.4 * iec.REFERENCE_SPEED[str(wind.turbine_class)]
        gust = min(1.35 * max(yearly_extreme - speed, 0.0), 3.3 * deviation / (1 + 0.1 * size))
        return row | {"added": [gust, 0, 0]}
    if kind == "direction_change":
        return row | {
            "turn": transient.sign
            * min(4 * math.atan2(deviation, speed * (1 + 0.1 * size)), math.pi)
        }
    gradient = transient.sign * (2.5 + 0.2 * 6.4 * deviation * size**0.25) / diameter
    return row | {"added": [0, 0, gradient] if kind == "vertical_shear" else [0, gradient, 0]}


@kernel
def summed_changes(changes: Table[Change], time: float) -> tuple[float, float, Vector]:
    """Return the totals of `growth`, `turn` and `added` at this time."""
    growth, turn, added = 0.0, 0.0, vector(0.0, 0.0, 0.0)
    for change in changes:
        if time < change.start:
            continue
        part = min((time - change.start) / change.duration, 1.0) if change.duration > 0.0 else 1.0
        if change.shape == _RISE:
            part = 0.5 * (1.0 - math.cos(math.pi * part))
        elif change.shape != _RAMP:
            swing = -0.37 * math.sin(3.0 * math.pi * part) if change.shape == _GUST else 1.0
            part = swing * (1.0 - math.cos(2.0 * math.pi * part))
        growth, turn, added = (
            growth + change.growth * part,
            turn + change.turn * part,
            added + change.added * part,
        )
    return growth, turn, added
