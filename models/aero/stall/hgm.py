"""The models of Hansen, Gaunaa and Madsen (HGM) and of Øye: AeroDyn's UA_Mod 4 and 6.

Both mix the lift of attached and of fully separated flow by a lagging separation point. HGM adds
the lags of the shed wake and of the pressure, and Theodorsen's terms in the pitch rate.
"""

import math

from ....solvers.lane_math import angle_of, clipped, larger, sine_of, wrapped_angle
from ....solvers.native import Array1, State, vector
from ....solvers.native.lanes import Lanes, Packet, root, where
from .lag import Coefficients, Flow, History, Lag

_LARGEST_TURN = 1.5  # that counts, in a half chord of travel (rad)
# AeroDyn resets the lags by the static polar's weight at each of its steps. This is one such step.
_RESET_TRAVEL = 0.1


class HgmHistory(History):
    speed: State[Array1]
    rear_attack: State[Array1]  # at three quarters of the chord
    slow_deficit: State[Array1]
    fast_deficit: State[Array1]
    potential_attack: State[Array1]  # at which steady attached flow would have the same lift
    pressure_deficit: State[Array1]
    attached: State[Array1]  # the share of the chord, for the delayed pressure
    attached_deficit: State[Array1]


def hgm(section: Packet, last: Packet, now: Packet, flow: Flow, weight: Lanes) -> Coefficients:
    """Return the coefficients, and write the history up to this instant to `now`."""
    travel, reset = flow.travel(last.speed), _reset_rate(weight)
    rear, turn = _rear_attack(flow), _turn(flow)
    change = wrapped_angle(rear - last.rear_attack)
    slow = Lag(flow, travel * (section.slow_rate + reset)).deficit(last.slow_deficit, change)
    fast = Lag(flow, travel * (section.fast_rate + reset)).deficit(last.fast_deficit, change)
    behind = where(
        flow.has_attached_lag, section.slow_share * slow + section.fast_share * fast, 0.0
    )
    effective = rear - behind
    potential = effective + math.pi * turn / section.slope
    pressure = Lag(flow, travel * (1.0 / section.pressure_time + reset)).deficit(
        last.pressure_deficit, wrapped_angle(potential - last.potential_attack)
    )
    now.speed, now.rear_attack, now.slow_deficit, now.fast_deficit = flow.speed, rear, slow, fast
    now.potential_attack, now.pressure_deficit = potential, pressure

    delayed = potential - pressure
    delayed_root = _kirchhoff(section, delayed, flow.polar(delayed)[0])[0]
    attached = _follow_separation(section, last, now, flow, delayed_root**2, reset)
    static = flow.polar(effective)
    static_root, attached_lift, separated_lift = _kirchhoff(section, effective, static[0])
    lift = separated_lift + attached * (attached_lift - separated_lift)
    wider = 0.5 * (static_root - root(attached)) - 0.25 * (static_root**2 - attached)
    drag = static[1] + (behind + turn) * lift + (static[1] - section.zero_lift_drag) * wider
    moment = static[2] - 0.5 * math.pi * turn * section.has_moment
    return Coefficients(vector(lift + math.pi * turn, drag, moment), lift)


def oye(section: Packet, last: Packet, now: Packet, flow: Flow, weight: Lanes) -> Coefficients:
    """Return the coefficients, and write the history up to this instant to `now`."""
    rear = _rear_attack(flow)
    static = flow.polar(rear)
    static_root, attached_lift, separated_lift = _kirchhoff(section, rear, static[0])
    attached = _follow_separation(section, last, now, flow, static_root**2, _reset_rate(weight))
    now.speed = flow.speed
    lift = separated_lift + attached * (attached_lift - separated_lift)
    return Coefficients(vector(lift, static[1], static[2]), lift)


def _reset_rate(weight: Lanes) -> Lanes:
    return (1.0 - weight) / (_RESET_TRAVEL * (weight + 1e-3))


def _turn(flow: Flow) -> Lanes:
    """Return the nose-up angle by which the section turns in a half chord of travel."""
    turn = 0.5 * flow.chord * flow.nose_up_rate / larger(flow.speed, 0.01)
    return where(flow.has_attached_lag, clipped(turn, -_LARGEST_TURN, _LARGEST_TURN), 0.0)


def _rear_attack(flow: Flow) -> Lanes:
    return angle_of(sine_of(flow.attack) + _turn(flow), sine_of(flow.attack + 0.5 * math.pi))


def _kirchhoff(section: Packet, attack: Lanes, lift: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Return the root of the static attached share, and the attached and the separated lift."""
    line = section.slope * wrapped_angle(attack - section.zero_lift_angle)
    ratio_root = root(clipped((lift * line + 1e-20) / (line**2 + 1e-20), 0.25, 1.0))
    separated = lift * (3.0 * ratio_root - 1.0) / (4.0 * ratio_root**3)
    return 2.0 * ratio_root - 1.0, line, separated


def _follow_separation(
    section: Packet, last: Packet, now: Packet, flow: Flow, attached: Lanes, reset: Lanes
) -> Lanes:
    """Return the share of the chord that is attached, as it lags behind `attached`."""
    lag = Lag(flow, flow.travel(last.speed) * (1.0 / section.separation_time + reset))
    deficit = lag.deficit(last.attached_deficit, attached - last.attached)
    now.attached, now.attached_deficit = attached, deficit
    return clipped(attached - deficit, 0.0, 1.0)
