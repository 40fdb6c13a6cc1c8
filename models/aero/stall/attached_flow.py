"""The attached flow of the Beddoes-Leishman model, as Damiani and Hayman give it for AeroDyn.

Its only input is the angle of attack at the aerodynamic centre, so it does not tell pitching from
plunging. That angle is filtered, and its rates are filtered once more. A *pitch rate* here is the
angle's change in one chord of travel.
"""

from typing import NamedTuple

from ....solvers.lane_math import clipped, larger, wrapped_angle
from ....solvers.native import Array1, State
from ....solvers.native.lanes import Lanes, Packet, root, where
from .lag import SLOWEST_FLOW, Flow, History, Lag

_LOWEST_MACH, _HIGHEST_MACH = 1e-4, 0.9  # the formulas are singular at 0 and 1


class AttachedHistory(History):
    speed: State[Array1]
    attack: State[Array1]
    attack_deficit: State[Array1]  # of the filter
    rate_deficit: State[Array1]  # of the pitch rate's filter
    slow_deficit: State[Array1]  # this and the next are the shed wake's, of the filtered angle
    fast_deficit: State[Array1]
    slow_rate_deficit: State[Array1]  # the same two of the pitch rate, in Gonzalez's variant
    fast_rate_deficit: State[Array1]
    moment_deficit: State[Array1]  # of the pitch rate, for the circulatory moment
    impulse_deficit: State[Array1]  # of the pitch rate, for the force without circulation
    rate_impulse_deficit: State[Array1]  # of its change, for that force
    moment_impulse_deficit: State[Array1]  # of its change, for the moment without circulation


class AttachedFlow(NamedTuple):
    travel: Lanes  # since the last step (half chords)
    slope: Lanes  # of the normal force at this Mach number
    filtered: Lanes  # the filtered angle of attack, from zero lift
    effective: Lanes  # what the shed wake leaves of that
    rate: Lanes  # the filtered pitch rate
    acceleration: Lanes  # its change in a half chord of travel
    rate_normal: Lanes  # the pitch rate's circulatory normal force, in Gonzalez's variant
    impulsive_normal: Lanes  # the normal force without circulation
    moment: Lanes  # all that the rates add


def attached_flow(
    section: Packet, last: Packet, now: Packet, flow: Flow, mach: Lanes, is_gonzalez: bool
) -> AttachedFlow:
    """Return the attached flow, and write its history up to this instant to `now`."""
    travel, cutoff = flow.travel(last.speed), section.filter_cutoff
    mach = clipped(mach, _LOWEST_MACH, _HIGHEST_MACH)
    glauert_square = 1.0 - mach**2
    glauert = root(glauert_square)
    slope = section.slope / glauert

    # A filter's output changes at the rate of its deficit over its time constant.
    smoothing, turned = Lag(flow, travel * cutoff), wrapped_angle(flow.attack - last.attack)
    attack_deficit = smoothing.deficit(last.attack_deficit, turned)
    attack_change = turned - (attack_deficit - last.attack_deficit)
    raw_rate_change = 2.0 * cutoff * (attack_deficit - last.attack_deficit)
    rate_deficit = smoothing.deficit(last.rate_deficit, raw_rate_change)
    rate, acceleration = 2.0 * cutoff * attack_deficit - rate_deficit, cutoff * rate_deficit
    rate_change = raw_rate_change - (rate_deficit - last.rate_deficit)
    acceleration_change = cutoff * (rate_deficit - last.rate_deficit)
    now.speed, now.attack = flow.speed, flow.attack
    now.attack_deficit, now.rate_deficit = attack_deficit, rate_deficit

    slow = Lag(flow, travel * glauert_square * section.slow_rate)
    fast = Lag(flow, travel * glauert_square * section.fast_rate)
    now.slow_deficit = slow.deficit(last.slow_deficit, section.slow_share * attack_change)
    now.fast_deficit = fast.deficit(last.fast_deficit, section.fast_share * attack_change)
    rate_normal = 0.0
    if is_gonzalez:
        now.slow_rate_deficit = slow.deficit(
            last.slow_rate_deficit, section.slow_share * rate_change
        )
        now.fast_rate_deficit = fast.deficit(
            last.fast_rate_deficit, section.fast_share * rate_change
        )
        rate_normal = 0.5 * slope * rate - now.slow_rate_deficit - now.fast_rate_deficit
    now.moment_deficit = Lag(flow, travel * glauert_square * section.moment_rate).deficit(
        last.moment_deficit, section.moment_share * rate_change
    )
    # AeroDyn has this time in seconds as a factor, which Leishman's dimensionless term lacks.
    chord_time = flow.chord / larger(flow.speed, SLOWEST_FLOW)
    moment = -slope * (rate - now.moment_deficit) * chord_time * (1.0 / 16.0)

    # The loads without circulation follow within about the time that sound takes over the chord.
    compression, sound_travel = section.slope * mach**2 * glauert, travel / mach
    wake = section.slow_share * section.slow_rate + section.fast_share * section.fast_rate
    attack_pace, rate_pace = (1.0 - mach + share * compression * wake for share in (0.5, 1.0))
    moment_wake = section.moment_share * section.moment_rate
    moment_pace = (15.0 * (1.0 - mach) + 1.5 * compression * moment_wake) * (1.0 / 7.0)
    now.impulse_deficit = Lag(flow, sound_travel * attack_pace * (1.0 / 1.5)).deficit(
        last.impulse_deficit, rate_change
    )
    now.rate_impulse_deficit = Lag(flow, sound_travel * rate_pace * (1.0 / 1.5)).deficit(
        last.rate_impulse_deficit, acceleration_change
    )
    now.moment_impulse_deficit = Lag(flow, sound_travel * 0.5 * moment_pace**2).deficit(
        last.moment_impulse_deficit, acceleration_change
    )
    impulse = 3.0 * (rate - now.impulse_deficit) / attack_pace
    rate_impulse = -1.5 * (acceleration - now.rate_impulse_deficit) / rate_pace
    late_acceleration = acceleration - now.moment_impulse_deficit
    if is_gonzalez:
        moment -= 0.25 * impulse + 7.0 / 6.0 * late_acceleration / moment_pace**2
    else:
        moment -= 0.25 * (impulse + rate_impulse) + 2.0 / 3.0 * late_acceleration / attack_pace**2

    own, excess = where(flow.has_attached_lag, 1.0, 0.0), flow.attack - section.zero_lift_angle
    return AttachedFlow(
        travel=travel,
        slope=slope,
        filtered=excess - attack_deficit,
        effective=excess - own * (attack_deficit + now.slow_deficit + now.fast_deficit),
        rate=rate,
        acceleration=acceleration,
        rate_normal=own * rate_normal,
        impulsive_normal=own * (impulse + rate_impulse),
        moment=own * moment,
    )
