"""Dynamic stall of the Beddoes-Leishman type, in the four-state form of Hansen, Gaunaa and Madsen.

Two lags give Wagner's function in Jones's approximation. A third delays the pressure, and a fourth
the trailing-edge separation. Each is kept as a deficit, by which it trails its input, and is
integrated exactly for an input that changes linearly. Time is counted in half chords travelled.
The functions here work on one packet of sections, inside straight kernels.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....solvers.arrays import Floats
from ....solvers.lane_math import clipped, decay_over, lane_cell, larger, sine_of, wrapped_angle
from ....solvers.native import Array1, State, Struct, vector
from ....solvers.native.lanes import (
    Lanes,
    Packet,
    Vectors,
    entries_from,
    lane_array,
    root,
    where,
)
from ..sections.polars import Airfoil, PolarTable, polar_at, zero_lift_angle
from .lag import History

_SLOW_SHARE, _SLOW_RATE, _FAST_SHARE, _FAST_RATE = 0.165, 0.0455, 0.335, 0.3
_PRESSURE_TIME, _SEPARATION_TIME = 1.5, 6.0
# From zero lift: between these two angles, the static polar takes over.
_FADE_START, _FADE_END = math.radians(35), math.radians(55)
_ANGLES = np.linspace(-np.pi, np.pi, 1441)


class KirchhoffTables(Struct):
    """The static polars of a blade's sections, read as Kirchhoff's flow."""

    # The attached share of the chord, and the lift that the whole share adds.
    table: Array1  # flattened from [section, angle, which of the two]
    first_entry: Array1  # of each section
    zero_lift: Array1  # the angle of attack (rad)
    least_drag: Array1
    has_lift: Array1  # 1 or 0

    def __init__(self, airfoils: Sequence[Airfoil]) -> None:
        zero_lifts = [zero_lift_angle(each) for each in airfoils]
        pairs = list(zip(airfoils, zero_lifts, strict=True))
        tables = np.array([_kirchhoff_table(*pair) for pair in pairs])
        self.assign(
            table=tables.ravel(),
            first_entry=lane_array(tables[0].size * np.arange(len(tables))),
            zero_lift=lane_array(zero_lifts),
            least_drag=lane_array([each.at(np.array([angle]))[1, 0] for each, angle in pairs]),
            has_lift=lane_array(tables.any(axis=(1, 2))),
        )


def _secants(airfoil: Airfoil, zero_lift: float) -> tuple[Floats, Floats]:
    """Return angles, and the lift's secant slopes from zero lift to them."""
    # Closer to zero lift, the table's rounding would set the slope.
    angles = _ANGLES[np.abs(_ANGLES - zero_lift) > np.radians(2)]
    return angles, airfoil.at(angles)[0] / (angles - zero_lift)


def attached_slope(airfoil: Airfoil, zero_lift: float) -> float:
    """Return the lift's steepest secant within 20° of zero lift (1/rad), or zero if none rises."""
    angles, secants = _secants(airfoil, zero_lift)
    return max(float(secants[np.abs(angles - zero_lift) < np.radians(20)].max()), 0.0)


def _kirchhoff_table(airfoil: Airfoil, zero_lift: float) -> Floats:
    slope, excess = attached_slope(airfoil, zero_lift), _ANGLES - zero_lift
    if not slope:
        return np.zeros((len(_ANGLES), 2))
    ratios = np.interp(_ANGLES, *_secants(airfoil, zero_lift)) / slope
    share_root = np.clip(2 * np.sqrt(np.maximum(ratios, 0)) - 1, 0, 1)
    gain = np.where(share_root > 0, (3 + share_root) / (4 + 4 * share_root), 1 - ratios)
    weight = np.interp(np.abs(excess), [_FADE_START, _FADE_END], [1, 0])
    return np.column_stack([share_root**2, gain * slope * excess * weight])


class FourStateHistory(History):
    """The history of one blade's sections, up to the last step."""

    wash: State[Array1]  # at three quarters of the chord, from zero lift (m/s)
    effective: State[Array1]  # the angle of attack that the shed wake leaves
    steady_share: State[Array1]  # attached, for the delayed pressure
    deficits: State[Vectors]  # Wagner's two (m/s), and the pressure's (rad)
    share_deficit: State[Array1]
    speed: State[Array1]
    middle_wash: State[Array1]  # across the chord at its middle (m/s)
    middle_acceleration: State[Array1]
    wash_rate: State[Array1]  # the mean one at mid-chord in the last step
    wash_rate_change: State[Array1]  # from the step before
    wash_jerk: State[Array1]  # that change over the step's length

    # For the time since then: what is left of each deficit, and of a change in its input.
    kept: Vectors
    gained: Vectors
    share_kept: Array1
    share_gained: Array1


def age(
    past: FourStateHistory, first: int, travel: Lanes, has_wagner: bool, remembers: bool
) -> None:
    """Prepare for an instant that is `travel` half chords after the last step.

    Unless it `remembers`, the flow has always been as it is now.
    """
    slow, fast = decay_over(travel * _SLOW_RATE), decay_over(travel * _FAST_RATE)
    pressure, share = decay_over(travel / _PRESSURE_TIME), decay_over(travel / _SEPARATION_TIME)
    history, wagner = Packet(past, first), where(has_wagner, 1.0, 0.0)
    gained = vector(slow[1] * _SLOW_SHARE * wagner, fast[1] * _FAST_SHARE * wagner, pressure[1])
    history.kept = where(remembers, vector(slow[0], fast[0], pressure[0]), 0.0)
    history.gained = where(remembers, gained, 0.0)
    history.share_kept, history.share_gained = (where(remembers, each, 0.0) for each in share)


def _weight(tables: KirchhoffTables, first: int, attack: Lanes) -> Lanes:
    """Return the share that the unsteady model has at this angle of attack."""
    section = Packet(tables, first)
    excess = abs(wrapped_angle(attack) - section.zero_lift)
    return section.has_lift * clipped((_FADE_END - excess) / (_FADE_END - _FADE_START), 0.0, 1.0)


def _kirchhoff(tables: KirchhoffTables, first: int, attack: Lanes) -> Lanes:
    """Return the two numbers of `KirchhoffTables.table` at this angle of attack."""
    place = (wrapped_angle(attack) + math.pi) * ((len(_ANGLES) - 1) / (2.0 * math.pi))
    cell, part = lane_cell(place, len(_ANGLES))
    ends = entries_from(tables.table, Packet(tables, first).first_entry + 2.0 * cell, 4)
    return ends[:2] + (ends[2:] - ends[:2]) * part


def _follow(
    tables: KirchhoffTables, past: FourStateHistory, first: int, attack: Lanes, speed: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    """Return the first five fields of `FourStateHistory`, for this instant."""
    history = Packet(past, first)
    left, gained = history.deficits * history.kept, history.gained
    wash = speed * sine_of(attack - Packet(tables, first).zero_lift)
    slow = left[0] + gained[0] * (wash - history.wash)
    fast = left[1] + gained[1] * (wash - history.wash)
    behind = clipped((slow + fast) / (speed + 1e-9), -0.5, 0.5)
    effective = attack - behind * _weight(tables, first, attack)
    pressure = left[2] + gained[2] * wrapped_angle(effective - history.effective)
    steady_share = _kirchhoff(tables, first, effective - pressure)[0]
    late = history.share_deficit * history.share_kept
    late += history.share_gained * (steady_share - history.steady_share)
    return wash, effective, steady_share, vector(slow, fast, pressure), late


class Separated(NamedTuple):
    """The flow about a packet of sections at one instant."""

    polar: Lanes  # the circulatory lift, drag and moment
    effective: Lanes  # the angle of attack that the shed wake leaves
    delayed: Lanes  # the angle at which steady flow has the present pressure
    delayed_rate: Lanes  # its growth in a half chord of travel
    weight: Lanes  # of the unsteady model against the static polar


def separated_flow(
    polars: PolarTable,
    tables: KirchhoffTables,
    past: FourStateHistory,
    first: int,
    attack: Lanes,
    speed: Lanes,
) -> Separated:
    """Return the flow for this `attack`, which is at three quarters of the chord."""
    _, effective, steady_share, deficits, late = _follow(tables, past, first, attack, speed)
    static, table = polar_at(polars, first, effective), _kirchhoff(tables, first, effective)
    share, static_share = clipped(steady_share - late, 0.0, 1.0), larger(table[0], 0.0)
    lift = static[0] + (share - static_share) * table[1]
    wider = 0.5 * (root(static_share) - root(share)) - 0.25 * (static_share - share)
    separated_drag = static[1] - Packet(tables, first).least_drag
    weight = _weight(tables, first, effective)
    drag = static[1] + separated_drag * wider * weight
    polar = vector(lift, drag + (attack - effective) * lift, static[2])
    delay = deficits[2]
    return Separated(polar, effective, effective - delay, delay / _PRESSURE_TIME, weight)


def remember(
    tables: KirchhoffTables, past: FourStateHistory, first: int, attack: Lanes, speed: Lanes
) -> None:
    history = Packet(past, first)
    wash, effective, steady_share, deficits, late = _follow(tables, past, first, attack, speed)
    history.wash, history.effective, history.steady_share = wash, effective, steady_share
    history.deficits, history.share_deficit, history.speed = deficits, late, speed
