"""First-order lags in the distance travelled, from which AeroDyn's stall models are built.

A lag is kept as its *deficit*, by which it trails its input. It is integrated for an input that
changes linearly since the last step, so the step may be far longer than the time constant.
Time is counted in half chords travelled. The functions work on one packet, in straight kernels.
"""

from collections.abc import Callable
from typing import NamedTuple

from ....solvers.lane_math import larger
from ....solvers.native import Struct
from ....solvers.native.lanes import Lanes, Packet, lane_zeros, where

SLOWEST_FLOW = 1.0  # below this speed the models fade, and their time passes as at it (m/s)


class Flow(NamedTuple):
    """What a packet of sections meets at one instant."""

    attack: Lanes  # at the aerodynamic centre, from -π to π
    speed: Lanes
    nose_up_rate: Lanes  # against the ground (rad/s)
    chord: Lanes
    polar: Callable[[Lanes], Lanes]  # the static lift, drag and moment at any angle of attack
    since: float  # the time from the last step (s)
    remembers: bool  # otherwise the flow has always been as it is now
    has_attached_lag: bool  # otherwise a vortex lattice supplies the unsteady attached flow

    def travel(self, last_speed: Lanes) -> Lanes:
        """Return the half chords travelled since the last step."""
        return larger(self.speed + last_speed, 2.0 * SLOWEST_FLOW) * self.since / self.chord


class Coefficients(NamedTuple):
    polar: Lanes  # lift, drag and moment
    circulatory_lift: Lanes


class Lag:
    """The passing of this many time constants."""

    def __init__(self, flow: Flow, time_constants: Lanes) -> None:
        # With its series for exp(x), exp(-x) is within 0.008, and the lag of a ramp is exact.
        x = time_constants
        series = 1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0)))
        self.kept = where(flow.remembers, 1.0 / (1.0 + x * series), 0.0)
        self.gained = series * self.kept

    def deficit(self, last_deficit: Lanes, change: Lanes) -> Lanes:
        """Return the present deficit, after this change in the input."""
        return last_deficit * self.kept + change * self.gained


class History(Struct):
    """Base of the records that have one number for each section of a blade in every field."""

    def __init__(self, count: int) -> None:
        for name, field in self._fields.items():
            setattr(self, name, lane_zeros(*(3,) * (field.kind.dimensions - 1), count))


def copy_history(kind: type[History], source: History, target: History, first: int) -> None:
    for name in kind._fields:
        setattr(Packet(target, first), name, getattr(Packet(source, first), name))
