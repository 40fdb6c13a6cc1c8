"""Dynamic stall of the Beddoes-Leishman type, in the four-state form of Hansen, Gaunaa and Madsen.

Two lags give Wagner's function in Jones's approximation. A third delays the pressure, and a fourth
the trailing-edge separation. Each is kept as a deficit, by which it trails its input, and is
integrated exactly for an input that changes linearly. Time is counted in half chords travelled.
"""

import math

import numpy as np

from ....solvers.interpolation import wrapped
from ....solvers.native import Struct, Vector, kernel, vector
from .polars import Airfoil, coefficients, zero_lift_angle

_SLOW_SHARE, _SLOW_RATE, _FAST_SHARE, _FAST_RATE = 0.165, 0.0455, 0.335, 0.3
_PRESSURE_TIME, _SEPARATION_TIME = 1.5, 6.0
_FADE = np.radians([35.0, 55.0])  # from zero lift: between these, the static polar takes over


class Separation(Struct):
    """A static polar, read as Kirchhoff's flow."""

    # The attached share of the chord, the lift that the whole share adds, and the model's weight.
    table: Airfoil
    zero_lift: float
    least_drag: float
    has_lift: bool

    def __init__(self, airfoil: Airfoil) -> None:
        angles, zero_lift = np.linspace(-np.pi, np.pi, 1441), zero_lift_angle(airfoil)
        lift, excess = airfoil.at(angles)[0], angles - zero_lift
        secants = lift / np.where(excess == 0, np.inf, excess)
        # Closer to zero lift, the table's rounding would set the slope.
        apart = np.abs(excess) > np.radians(2)
        slope = secants[apart & (np.abs(excess) < np.radians(20))].max()
        values = np.zeros((len(angles), 3))
        if slope > 0:
            ratios = np.interp(angles, angles[apart], secants[apart]) / slope
            root = np.clip(2 * np.sqrt(np.maximum(ratios, 0)) - 1, 0, 1)
            gain = np.where(root > 0, (3 + root) / (4 + 4 * root), 1 - ratios) * slope * excess
            weight = np.interp(np.abs(excess), _FADE, [1, 0])
            values = np.column_stack([root**2, gain * weight, weight])
        self.assign(table=Airfoil(angles, values), zero_lift=zero_lift, has_lift=slope > 0)
        self.least_drag = airfoil.at(np.array([zero_lift]))[1, 0]


class Lags(Struct):
    """One element's history, up to the last step."""

    wash: float  # at three quarters of the chord, from zero lift (m/s)
    effective: float  # the angle of attack that the shed wake leaves
    steady_share: float  # attached, for the delayed pressure
    deficits: Vector  # Wagner's two (m/s), and the pressure's (rad)
    share_deficit: float
    speed: float
    middle_wash: float  # across the chord at its middle (m/s)
    middle_acceleration: float
    wash_rate: float  # the mean one at mid-chord in the last step
    wash_jerk: float  # the rate at which that changes

    # For the time since then: what is left of each deficit, and of a change in its input.
    kept: Vector
    gained: Vector
    share_kept: float
    share_gained: float


@kernel
def age(lags: Lags, travel: float, wagner: bool) -> None:
    """Prepare for an instant that is `travel` half chords after the last step."""
    slow, fast = _decay(travel * _SLOW_RATE), _decay(travel * _FAST_RATE)
    pressure, part = _decay(travel / _PRESSURE_TIME), 1.0 if wagner else 0.0
    lags.kept = vector(slow[0], fast[0], pressure[0])
    lags.gained = vector(slow[1] * _SLOW_SHARE * part, fast[1] * _FAST_SHARE * part, pressure[1])
    lags.share_kept, lags.share_gained = _decay(travel / _SEPARATION_TIME)


@kernel
def forget(lags: Lags) -> None:
    """Prepare for a flow that has always been as it is."""
    lags.kept, lags.gained = vector(0.0, 0.0, 0.0), vector(0.0, 0.0, 0.0)
    lags.share_kept, lags.share_gained = 0.0, 0.0


@kernel
def _decay(time_constants: float) -> tuple[float, float]:
    gone = -math.expm1(-time_constants)
    return 1.0 - gone, gone / time_constants if time_constants > 0.0 else 1.0


@kernel
def _follow(
    separation: Separation, lags: Lags, attack: float, speed: float
) -> tuple[float, float, float, Vector, float]:
    """The first five fields of `Lags`, for this instant."""
    kept, gained, deficits = lags.kept, lags.gained, lags.deficits
    wash = speed * math.sin(attack - separation.zero_lift)
    slow = deficits[0] * kept[0] + gained[0] * (wash - lags.wash)
    fast = deficits[1] * kept[1] + gained[1] * (wash - lags.wash)
    behind = min(max((slow + fast) / (speed + 1e-9), -0.5), 0.5)
    effective = attack - behind * coefficients(separation.table, attack)[2]
    turn = wrapped(effective - lags.effective + math.pi, 2.0 * math.pi) - math.pi
    pressure = deficits[2] * kept[2] + gained[2] * turn
    steady_share = coefficients(separation.table, effective - pressure)[0]
    late = lags.share_deficit * lags.share_kept + lags.share_gained * (
        steady_share - lags.steady_share
    )
    return wash, effective, steady_share, vector(slow, fast, pressure), late


@kernel
def unsteady_coefficients(
    airfoil: Airfoil, separation: Separation, lags: Lags, attack: float, speed: float
) -> Vector:
    """Circulatory lift, drag and moment. `attack` is at three quarters of the chord."""
    _, effective, steady_share, _, late = _follow(separation, lags, attack, speed)
    static, table = coefficients(airfoil, effective), coefficients(separation.table, effective)
    share, static_share = min(max(steady_share - late, 0.0), 1.0), max(table[0], 0.0)
    lift = static[0] + (share - static_share) * table[1]
    wider = 0.5 * (math.sqrt(static_share) - math.sqrt(share)) - 0.25 * (static_share - share)
    drag = static[1] + (static[1] - separation.least_drag) * wider * table[2]
    return vector(lift, drag + (attack - effective) * lift, static[2])


@kernel
def remember(separation: Separation, lags: Lags, attack: float, speed: float) -> None:
    wash, effective, steady_share, deficits, late = _follow(separation, lags, attack, speed)
    lags.wash, lags.effective, lags.steady_share = wash, effective, steady_share
    lags.deficits, lags.share_deficit, lags.speed = deficits, late, speed
