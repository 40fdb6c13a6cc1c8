"""The Beddoes-Leishman model with its leading-edge vortex: AeroDyn's UA_Mod 2 and 3.

The equations are those of Damiani and Hayman's "The Unsteady Aerodynamics Module for FAST 8", as
OpenFAST 5.0 has them, in the limit of a short step. The variants are Gonzalez's, and Minnema and
Pierce's. The pressure lags the attached flow, and the separation point lags the pressure. The lift
that separation takes away feeds a vortex, which leaves the leading edge at a critical pressure.
Forces are normal to the chord, and along it toward the leading edge.
"""

import math
from typing import NamedTuple

from ....solvers.lane_math import clipped, larger, sine_of, smaller, wrapped_angle
from ....solvers.native import Array1, State, vector
from ....solvers.native.lanes import Lanes, Packet, root, where
from .attached_flow import AttachedFlow, AttachedHistory, attached_flow
from .lag import Coefficients, Flow, Lag

_SUCTION_OFFSET = 0.2  # Gonzalez's, which lets the force along the chord become negative
_NOISE = 1e-12  # smaller rates count as none, so that rounding throws no switch
_ONSET_WIDTH = 0.02  # of the pressure, over which a new vortex sets in; AeroDyn jumps
_OLDEST_VORTEX = 10.0  # in passages over the chord


class VortexHistory(AttachedHistory):
    potential_attack: State[Array1]  # at which steady attached flow would have the same force
    pressure_deficit: State[Array1]
    attached: State[Array1]  # the share of the chord, for the delayed pressure
    attached_deficit: State[Array1]
    suction: State[Array1]  # the same for the force along the chord
    suction_deficit: State[Array1]
    moment_input: State[Array1]  # Gonzalez's lever arm, or else the delayed angle of attack
    moment_input_deficit: State[Array1]
    lost_normal: State[Array1]  # the force that separation takes away
    vortex_normal: State[Array1]

    # These switches hold until the next step, so the loads within a step are continuous.
    vortex_age: State[Array1]  # in half chords; zero without a vortex
    vortex_feed: State[Array1]  # 1 or 0
    vortex_pace: State[Array1]  # this and the next divide their time constants
    separation_pace: State[Array1]


class _Static(NamedTuple):
    """The static polar at one angle of attack, in the chord's axes."""

    normal: Lanes
    chordwise: Lanes
    moment: Lanes
    tangent: Lanes  # of the angle, kept finite


class _Phase(NamedTuple):
    """Where a section is in the cycle of stall. All but the last two are truth values."""

    is_critical: Lanes  # the leading edge's pressure
    is_separating: Lanes
    is_rising: Lanes  # the angle of attack moves away from zero lift
    is_falling: Lanes
    attached: Lanes
    vortex_age: Lanes


def vortex_lift(
    section: Packet, last: Packet, now: Packet, flow: Flow, mach: Lanes, is_gonzalez: bool
) -> Coefficients:
    """Return the coefficients, and write the history up to this instant to `now`."""
    potential = attached_flow(section, last, now, flow, mach, is_gonzalez)
    travel, slope, zero_lift = potential.travel, potential.slope, section.zero_lift_angle
    now.potential_attack = potential.effective + potential.impulsive_normal / slope
    now.pressure_deficit = Lag(flow, travel / section.pressure_time).deficit(
        last.pressure_deficit, wrapped_angle(now.potential_attack - last.potential_attack)
    )
    excess = now.potential_attack - now.pressure_deficit  # the delayed angle, from zero lift
    delayed, pressure = _static(section, flow, excess + zero_lift), slope * excess

    ratio_root = root(clipped(_ratio(delayed.normal, pressure), 0.0, 1.0))
    now.attached = (1.5 * ratio_root - 0.5 if is_gonzalez else 2.0 * ratio_root - 1.0) ** 2
    separation_times = travel / section.separation_time
    now.attached_deficit = Lag(flow, separation_times * last.separation_pace).deficit(
        last.attached_deficit, now.attached - last.attached
    )
    attached = clipped(now.attached - now.attached_deficit, 0.0, 1.0)

    full_suction = pressure * (excess + zero_lift if is_gonzalez else delayed.tangent)
    suction_root = _ratio(delayed.chordwise, full_suction) + _SUCTION_OFFSET
    now.suction = smaller(suction_root**2, (1.0 + _SUCTION_OFFSET) ** 2)
    plain_lag = Lag(flow, separation_times)
    now.suction_deficit = plain_lag.deficit(last.suction_deficit, now.suction - last.suction)
    suction = root(larger(now.suction - now.suction_deficit, 0.0)) - _SUCTION_OFFSET

    circulatory = slope * potential.effective
    kept = (1.0 + 2.0 * root(attached)) / 3.0 if is_gonzalez else 0.5 + 0.5 * root(attached)
    now.lost_normal = circulatory * (1.0 - kept**2)
    fed = last.vortex_feed * (now.lost_normal - last.lost_normal)
    fading = Lag(flow, travel * last.vortex_pace / section.vortex_time)
    now.vortex_normal = vortex = larger(fading.deficit(last.vortex_normal, fed), 0.0)
    beyond = _beyond_critical(section, pressure)
    before = _beyond_critical(section, slope * (last.potential_attack - last.pressure_deficit))
    # A new vortex dates from when the pressure became critical, which is within the step.
    has_vortex, onset = last.vortex_age > 0.0, where(before < 0.0, larger(beyond, 0.0), 0.0)
    age = where(
        has_vortex, last.vortex_age + travel, travel * onset / (onset + abs(before) + _NOISE)
    )
    age = where(flow.remembers, age, 0.0)
    passages = age / section.vortex_passage

    if is_gonzalez:
        normal = circulatory * kept**2 + potential.rate_normal
        chordwise = circulatory * flow.attack * suction
        arm = (delayed.moment - section.zero_lift_moment) * delayed.normal
        now.moment_input = arm / larger(delayed.normal**2, 1e-4)
        now.moment_input_deficit = plain_lag.deficit(
            last.moment_input_deficit, now.moment_input - last.moment_input
        )
        arm = now.moment_input - now.moment_input_deficit
        moment = section.zero_lift_moment + (normal + potential.impulsive_normal) * arm
    else:
        static = _static(section, flow, potential.effective + zero_lift)
        separated = _separated_normal(static.normal, circulatory)
        normal = separated + attached * (circulatory - separated)
        chordwise = circulatory * static.tangent * suction
        chordwise += vortex * potential.effective * (1.0 - passages)
        now.moment_input = excess
        now.moment_input_deficit = Lag(
            flow, 10.0 * separation_times * last.separation_pace
        ).deficit(last.moment_input_deficit, wrapped_angle(excess - last.moment_input))
        moment = flow.polar(excess - now.moment_input_deficit + zero_lift)[2]
    normal += vortex * where(has_vortex, 1.0, smaller(onset * (1.0 / _ONSET_WIDTH), 1.0))
    moment += potential.moment - section.vortex_arm * (1.0 - _cosine(math.pi * passages)) * vortex

    outward = potential.rate * potential.filtered
    growth = now.pressure_deficit * excess if is_gonzalez else -now.attached_deficit
    is_critical = beyond > 0.0
    phase = _Phase(is_critical, growth > _NOISE, outward > _NOISE, outward < -_NOISE, attached, age)
    (_switch_gonzalez if is_gonzalez else _switch_minnema_pierce)(section, now, phase, potential)

    cosine, sine = _cosine(flow.attack), sine_of(flow.attack)
    lift, impulse = normal * cosine + chordwise * sine, potential.impulsive_normal
    drag = (normal + impulse) * sine - chordwise * cosine + section.zero_lift_drag
    return Coefficients(vector(lift + impulse * cosine, drag, moment * section.has_moment), lift)


def _beyond_critical(section: Packet, pressure: Lanes) -> Lanes:
    return larger(pressure - section.critical_normal, section.negative_critical_normal - pressure)


def _cosine(angle: Lanes) -> Lanes:
    return sine_of(angle + 0.5 * math.pi)


def _ratio(force: Lanes, attached_force: Lanes) -> Lanes:
    """Return the quotient, which is 1 where the attached flow has no force."""
    return (force * attached_force + 1e-30) / (attached_force**2 + 1e-30)


def _static(section: Packet, flow: Flow, attack: Lanes) -> _Static:
    polar, cosine, sine = flow.polar(attack), _cosine(attack), sine_of(attack)
    lift, drag = polar[0], polar[1] - section.zero_lift_drag
    tangent = sine * cosine / larger(cosine**2, 0.01)
    return _Static(lift * cosine + drag * sine, lift * sine - drag * cosine, polar[2], tangent)


def _separated_normal(static: Lanes, attached: Lanes) -> Lanes:
    """Return the fully separated force that Kirchhoff's attached share mixes to the static one.

    AeroDyn takes zero where the two forces' ratio is outside 0 to 1. Short ramps replace its jumps.
    """
    ratio = _ratio(static, attached)
    ratio_root = root(clipped(ratio, 0.0, 1.0))
    share = (3.0 * ratio_root - 1.0) * ratio_root / (4.0 * larger(ratio_root, 0.05) ** 2)
    return attached * share * clipped((1.005 - ratio) * 200.0, 0.0, 1.0)


def _shedding_period(section: Packet, phase: _Phase) -> Lanes:
    return section.vortex_passage + 2.0 * (1.0 - phase.attached) / section.strouhal_number


def _newborn_age(potential: AttachedFlow) -> Lanes:
    """Return the age of a vortex that has left the leading edge at some time in the last step."""
    return 0.5 * potential.travel + _NOISE


def _switch_gonzalez(section: Packet, now: Packet, phase: _Phase, potential: AttachedFlow) -> None:
    age, passage, is_separating = phase.vortex_age, section.vortex_passage, phase.is_separating
    is_stalled = phase.is_critical | ((age > 0.0) & (age <= passage))
    now.separation_pace = where(
        is_separating, where(is_stalled, 2.0, 1.0), where(phase.is_critical, 1.0, 0.5)
    )
    period = _shedding_period(section, phase)
    renewed = where(age > period, age - period, where(age > 0.0, age, _newborn_age(potential)))
    age = where(
        is_stalled, where(is_separating, renewed, where(age > 2.0 * passage, 0.0, age)), 0.0
    )
    is_cut_off = (age > passage) & phase.is_rising
    now.vortex_age, now.vortex_feed = age, where(is_cut_off, 0.0, 1.0)
    now.vortex_pace = where(is_cut_off, 2.0, 1.0)


def _switch_minnema_pierce(
    section: Packet, now: Packet, phase: _Phase, potential: AttachedFlow
) -> None:
    age, passage, is_separating = phase.vortex_age, section.vortex_passage, phase.is_separating
    is_over_chord = (age > 0.0) & (age <= passage)
    separating = where(phase.is_critical, where(phase.attached > 0.7, 1.75, 2.0), 1.0)
    reattaching = where(is_over_chord, 0.25, where(phase.is_critical, 1.0, 0.5))
    now.separation_pace = where(
        is_separating,
        where(phase.is_falling, 2.0, separating),
        where(phase.is_rising, 0.75, reattaching),
    )
    pace = where(phase.is_falling, where(is_over_chord, 2.0, 4.0), 1.0)
    pace = where((age > passage) & (age <= 2.0 * passage), where(is_separating, 3.0, 4.0), pace)
    is_slowing = potential.acceleration * potential.filtered < -_NOISE
    now.vortex_pace = where(is_slowing & ~is_separating, 1.0, pace)

    is_shed = is_separating & (age > _shedding_period(section, phase))
    newborn = where(phase.is_critical, _newborn_age(potential), 0.0)
    age = where((age > 0.0) & ~is_shed, smaller(age, _OLDEST_VORTEX * passage), newborn)
    now.vortex_age, now.vortex_feed = age, where((age > passage) & phase.is_rising, 0.0, 1.0)
