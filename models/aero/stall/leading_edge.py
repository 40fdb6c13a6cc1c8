"""The leading-edge vortex of Leishman and Beddoes, which `beddoes_leishman` adds to four states.

Once the delayed pressure is that of the static stall, the lift that separation takes away feeds a
vortex, for as long as the angle of attack grows. The vortex's force is normal to the chord, decays,
and moves aft. There is no switch, so the loads are continuous. Its times and its arm are the usual
ones, which AeroDyn also has.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ....solvers.lane_math import clipped, larger, sine_of, smaller, wrapped_angle
from ....solvers.native import Array1, State, Struct, vector
from ....solvers.native.lanes import Lanes, Packet, lane_array, where
from ..sections.polars import Airfoil, zero_lift_angle
from .four_state import Separated, attached_slope
from .lag import Flow, History, Lag

_DECAY_TIME, _PASSAGE_TIME = 6.0, 11.0  # of the vortex's lift, and over the chord (half chords)
_MEAN_ARM = 0.2  # of its force behind the quarter chord, during a passage (chords)
_OLDEST = 1.5  # passages, from when a train of vortices keeps the mean arm
# The usual pitch rate at which quasi-steady stall turns into dynamic stall (rad/half chord).
_DYNAMIC_RATE = 0.01
_ONSET_WIDTH = math.radians(1)
_EXCESSES = np.radians(np.linspace(0, 35, 351))  # from zero lift, where the stall is looked for
_PEAK_ROWS = 50  # a peak of the lift is the stall if it is the highest within these 5°


class StallOnsets(Struct):
    """Where each section's static polar stalls."""

    slope: Array1  # of the attached lift (1/rad)
    zero_lift: Array1
    positive: Array1  # the angle from zero lift (rad)
    negative: Array1  # its size on the other side

    def __init__(self, airfoils: Sequence[Airfoil]) -> None:
        pairs = [(each, zero_lift_angle(each)) for each in airfoils]
        self.slope = lane_array([attached_slope(*pair) for pair in pairs])
        self.zero_lift = lane_array([angle for _, angle in pairs])
        self.positive = lane_array([_stall_excess(*pair, 1.0) for pair in pairs])
        self.negative = lane_array([_stall_excess(*pair, -1.0) for pair in pairs])


def _stall_excess(airfoil: Airfoil, zero_lift: float, side: float) -> float:
    lift = side * airfoil.at(zero_lift + side * _EXCESSES)[0]
    nearby = sliding_window_view(np.pad(lift, _PEAK_ROWS, mode="edge"), 2 * _PEAK_ROWS + 1)
    return float(_EXCESSES[np.argmax(lift >= nearby.max(axis=1))])


class LeadingEdgeHistory(History):
    speed: State[Array1]
    lost_lift: State[Array1]  # the size of what separation takes away
    onset: State[Array1]  # from 0 to 1, as the delayed pressure passes the stall
    normal: State[Array1]  # the vortex's force coefficient
    age: State[Array1]  # (half chords)


def with_vortex(
    section: Packet, last: Packet, now: Packet, flow: Flow, separated: Separated
) -> Lanes:
    """Return lift, drag and moment, and write the history up to this instant to `now`."""
    travel, delayed = flow.travel(last.speed), wrapped_angle(separated.delayed - section.zero_lift)
    beyond = larger(delayed - section.positive, -delayed - section.negative)
    excess = wrapped_angle(separated.effective - section.zero_lift)
    side = where(excess < 0.0, -1.0, 1.0)
    now.speed, now.lost_lift = flow.speed, side * (section.slope * excess - separated.polar[0])
    now.onset = clipped(0.5 + beyond * (1.0 / _ONSET_WIDTH), 0.0, 1.0)

    onset = 0.5 * (now.onset + last.onset)
    strength = clipped(side * separated.delayed_rate * (1.0 / _DYNAMIC_RATE), 0.0, 1.0)
    fed = onset * strength * separated.weight * larger(now.lost_lift - last.lost_lift, 0.0)
    now.normal = Lag(flow, travel * (1.0 / _DECAY_TIME)).deficit(last.normal, side * fed)
    # Below the stall the age decays with the vortex, so the next one starts at the leading edge.
    age = Lag(flow, travel * (1.0 - onset) * (1.0 / _DECAY_TIME)).deficit(last.age, travel * onset)
    now.age = smaller(age, _OLDEST * _PASSAGE_TIME)

    normal = now.normal * separated.weight
    arm = _MEAN_ARM * (1.0 + sine_of(math.pi * (now.age * (1.0 / _PASSAGE_TIME) - 0.5)))
    # The moment stalls with the delayed pressure.
    moment_change = (flow.polar(separated.delayed)[2] - separated.polar[2]) * separated.weight
    lift, drag = normal * sine_of(flow.attack + 0.5 * math.pi), normal * sine_of(flow.attack)
    return separated.polar + vector(lift, drag, moment_change - arm * normal)
