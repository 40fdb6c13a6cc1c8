"""The bound circulation at which a blade's strips lift as their polars say.

The flow at each strip is linear in the circulation of all strips. Newton's method solves for it.
Past stall the problem has no smooth solution, because lift that falls with the angle feeds ripples
along the span. As Chattot proposed, a viscosity there, and only there, removes them.
"""

import math

import numpy as np
from numpy import uint64
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from ....solvers.dense import solve_general
from ....solvers.lane_math import angle_of
from ....solvers.native import Array1, Array2, State, Struct, Table, kernel, straight_kernel
from ....solvers.native.lanes import WIDTH, Packet, lane_zeros
from ..sections.blades import Blades, Sections
from ..sections.polars import Airfoil, coefficients, polar_at
from ..sections.unsteady import find_unsteady_polar, rear_attack

_TOLERANCE, _KINK_TOLERANCE = 1e-6, 1e-3  # in the lift coefficient; the second ends a long cycle
_CALM, _STILL = 3.0, 0.5  # slower flow does not tighten the tolerance, and the step (m/s)
# A blade's own rings may raise a strip's speed by this factor, or a narrow strip could feed itself.
_MOST_GAIN = 1.5
_MOST_ITERATIONS = 400
_LARGEST_TURN = 0.1  # of the flow in one iteration (rad)
_NUDGE = 1e-4  # (rad)


class Strip(Struct):
    """One spanwise panel of a blade."""

    fall: Airfoil  # its first number is the steepest fall of the lift near an angle (1/rad)
    setting: float  # the angle of the flow at zero attack
    share: float = 1.0  # of the lift that the vortices carry
    viscosity: float
    attack: float
    speed: float


class Strips(Struct):
    """The flow lists each strip's normal speed, and then each one's trailing speed."""

    strips: Table[Strip]
    first_node: int
    sections: Sections  # of the whole blade, over which the next four arrays run
    trial_attack: Array1
    trial_speed: Array1
    lift: Array1
    lift_slope: Array1
    free_flow: Array1  # with no circulation
    response: State[Array2]  # [strip, flow] for unit circulation
    flow: Array1
    circulation: Array1
    guess: State[Array1]  # the last step's
    jacobian: Array2
    change: Array1
    worst: State[int]  # the strip that was furthest from its polar

    def __init__(self, blades: Blades, number: int, falls: list[Airfoil]) -> None:
        count, first = len(falls), blades.count - len(falls)
        self.strips = Table.of(Strip, [{"fall": each} for each in falls])
        self.assign(first_node=first, sections=blades.sections[number])
        self.trial_attack, self.trial_speed, self.lift, self.lift_slope = lane_zeros(
            4, blades.count
        )
        self.assign(free_flow=np.zeros(2 * count), flow=np.zeros(2 * count))
        self.assign(response=np.zeros((count, 2 * count)), jacobian=np.zeros((count, count)))
        self.assign(circulation=np.zeros(count), guess=np.zeros(count), change=np.zeros(count))


def fall_of(airfoil: Airfoil) -> Airfoil:
    """Return a table of the lift's steepest fall near each angle of attack (1/rad)."""
    angles = np.linspace(-np.pi, np.pi, 721)
    fall = np.maximum(-np.gradient(airfoil.at(angles)[0], angles), 0)
    fall = uniform_filter1d(maximum_filter1d(fall, 9, mode="wrap"), 9, mode="wrap")
    return Airfoil(angles, np.outer(np.maximum(fall, 0), [1, 0, 0]))


@kernel
def solve_circulation(strips: Strips, blades: Blades) -> bool:
    """Iterate from `guess`, and return whether the circulation has converged."""
    count = len(strips.strips)
    for index in range(count):
        strips.circulation[index] = strips.guess[index]
    _find_flow(strips)
    _set_viscosity(strips, blades)
    for iteration in range(_MOST_ITERATIONS):
        if _linearise(strips, blades) < (_TOLERANCE if iteration < 100 else _KINK_TOLERANCE):
            return True
        solve_general(strips.jacobian, strips.change)
        # Shorter steps break the cycles that a kink in a polar can cause.
        step = 1.0 if iteration < 8 else 0.5 if iteration < 60 else 0.2 if iteration < 200 else 0.08
        step *= min(1.0, _LARGEST_TURN / (_largest_turn(strips) + 1e-300))
        for index in range(count):
            strips.circulation[index] += step * strips.change[index]
        _find_flow(strips)
    return False


@kernel
def keep_circulation(strips: Strips) -> None:
    """Make the present circulation the next solve's first guess."""
    for index in range(len(strips.guess)):
        strips.guess[index] = strips.circulation[index]


@kernel
def _find_flow(strips: Strips) -> None:
    flow, response, count = strips.flow, strips.response, len(strips.strips)
    for k in range(uint64(2 * count)):
        flow[k] = strips.free_flow[k]
    for index in range(uint64(count)):
        circulation = strips.circulation[index]
        for k in range(uint64(2 * count)):
            flow[k] += response[index, k] * circulation
    for place in range(count):
        strip, normal, trailing = strips.strips[place], flow[place], flow[count + place]
        strip.attack = angle_of(normal, trailing) - strip.setting
        strip.speed = math.sqrt(normal**2 + trailing**2)


@kernel
def _set_viscosity(strips: Strips, blades: Blades) -> None:
    """A ripple of wavenumber k grows by gain π/2 sin(k/2), and fades by 4 viscosity sin²(k/2)."""
    count = len(strips.strips)
    for index in range(count):
        strip = strips.strips[index]
        own = math.hypot(strips.response[index, index], strips.response[index, count + index])
        fall = coefficients(strip.fall, strip.attack)[0] * strip.share
        gain = 0.5 * blades.planform.chord[strips.first_node + index] * fall * own
        strip.viscosity = 0.4 * max(gain**2 - 0.1, 0.0)


@straight_kernel
def _find_static_lift(strips: Strips, blades: Blades, first: int) -> None:
    trial, sections = Packet(strips, first), strips.sections
    attack = rear_attack(blades, sections, first, trial.trial_attack, trial.trial_speed)
    lift, nudged = (polar_at(sections.polars, first, attack + by)[0] for by in (0.0, _NUDGE))
    trial.lift, trial.lift_slope = lift, (nudged - lift) / _NUDGE


@kernel
def _find_stalling_lift(strips: Strips, blades: Blades) -> None:
    sections, attack = strips.sections, strips.trial_attack
    for is_nudged in (False, True):
        find_unsteady_polar(blades, sections, attack, strips.trial_speed)
        for node in range(strips.first_node, blades.count):
            lift = sections.lags.circulatory_lift[node]
            if is_nudged:
                strips.lift_slope[node] = (lift - strips.lift[node]) / _NUDGE
            else:
                strips.lift[node] = lift
                attack[node] += _NUDGE


@kernel
def _linearise(strips: Strips, blades: Blades) -> float:
    """Fill `jacobian`, and `change` with residuals. Return the largest, as a lift coefficient."""
    count, circulation, jacobian = len(strips.strips), strips.circulation, strips.jacobian
    free, fastest, largest = strips.free_flow, _CALM, 0.0
    for row in range(count):
        strip, node = strips.strips[row], strips.first_node + row
        strips.trial_attack[node], strips.trial_speed[node] = strip.attack, strip.speed
        fastest = max(fastest, strip.speed)
    if blades.dynamic_stall:
        _find_stalling_lift(strips, blades)
    else:
        for first in range(0, blades.count, WIDTH):
            _find_static_lift(strips, blades, first)
    for row in range(count):
        strip, node = strips.strips[row], strips.first_node + row
        chord, lift, slope = blades.planform.chord[node], strips.lift[node], strips.lift_slope[node]
        size = 0.5 * chord * strip.share
        sine = strips.flow[row] / (strip.speed + 1e-300)
        cosine = strips.flow[count + row] / (strip.speed + 1e-300)
        speed = min(strip.speed, _MOST_GAIN * math.hypot(free[row], free[count + row]))
        by_speed = size * lift if speed == strip.speed else 0.0
        by_turn = size * slope * speed / (strip.speed + 1e-300)
        by_normal = by_speed * sine + by_turn * cosine
        by_trailing = by_speed * cosine - by_turn * sine
        own = by_normal * strips.response[row, row]
        if own + by_trailing * strips.response[row, count + row] > 0.0:
            # So that the iteration cannot settle where it is unstable.
            by_normal, by_trailing = 0.0, 0.0
        for column in range(count):
            response = by_normal * strips.response[column, row]
            jacobian[row, column] = -response - by_trailing * strips.response[column, count + row]
        jacobian[row, row] += 1.0 + 2.0 * strip.viscosity
        bend = -2.0 * circulation[row]
        for side in (row - 1, row + 1):
            # Beyond an end, the circulation is mirrored about zero.
            column, sign = (side, 1.0) if 0 <= side < count else (row, -1.0)
            jacobian[row, column] -= sign * strip.viscosity
            bend += sign * circulation[column]
        residual = size * speed * lift - circulation[row] + strip.viscosity * bend
        strips.change[row] = residual
        error = abs(residual) / (0.5 * chord * fastest * (1.0 + strip.viscosity))
        if not error <= largest:
            largest, strips.worst = error if error == error else math.inf, row
    return largest


@kernel
def _largest_turn(strips: Strips) -> float:
    """Return the largest angle by which `change` would turn a strip's flow (rad)."""
    count, largest = len(strips.strips), 0.0
    for row in range(count):
        normal, trailing = 0.0, 0.0
        for column in range(count):
            normal += strips.response[column, row] * strips.change[column]
            trailing += strips.response[column, count + row] * strips.change[column]
        speed = max(strips.strips[row].speed, _STILL)
        largest = max(largest, (normal**2 + trailing**2) / speed**2)
    return math.sqrt(largest)
