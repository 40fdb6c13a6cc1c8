"""The elastic catenary between two points over a flat seabed without friction.

The relations are Irvine's (Cable Structures, chapter 1). A line that floats is solved upside down,
with the surface as its seabed. Each regime is reduced to one equation that rises in one unknown,
so the solution is always bracketed, from slack to taut.
"""

import math

from ...solvers.native import State, Struct, kernel
from ...solvers.roots import rising_solver
from .elasticity import Elasticity, strain_at

LEAST_SPAN = 1e-9  # of the length; a plumb line is solved with this span


class Catenary(Struct):
    length: float  # unstretched (m)
    weight: float  # in water, for each metre; negative if the line floats (N/m)
    axial_stiffness: State[float]  # of a line that is not linear, the present secant (N)
    elasticity: Elasticity
    settled_strain: State[float]

    surface: float  # the height above the seabed at which a buoyant line floats; zero for none
    span: float  # horizontal, between the ends
    first_height: float  # of each end above the seabed
    second_height: float

    # The line pulls the ends toward each other, and down by these forces (N).
    horizontal: float
    first_vertical: float
    second_vertical: float
    grounded_length: float

    suspended: State[
        bool
    ]  # the last solution's regime and unknowns, from which the next one starts
    grounded_guess: State[float]
    half_angle: State[float]


@kernel
def solve(line: Catenary) -> None:
    """Set the forces. They are NaN if there is no solution."""
    if line.elasticity.is_linear:
        _solve_linear(line)
        return
    # The secant stiffness must be the law's at the mean tension. Its misfit rises with it.
    low, high, slope = -math.inf, math.inf, 1.0
    now = before = math.log(line.axial_stiffness)
    earlier_misfit = 0.0
    for _ in range(100):
        _solve_linear(line)
        tension = max(mean_tension(line), 1e-9 * line.elasticity.greatest_stiffness)
        misfit = now - math.log(tension / strain_at(line.elasticity, tension, line.settled_strain))
        if not (abs(misfit) > 1e-13 and high - low > 1e-13):
            return
        low, high = (low, now) if misfit > 0.0 else (now, high)
        if now != before:
            slope = min(max((misfit - earlier_misfit) / (now - before), 0.01), 100.0)
        before, earlier_misfit, now = now, misfit, now - min(max(misfit / slope, -2.0), 2.0)
        if now == before:
            return
        if not low < now < high:
            now = 0.5 * (low + high)
        line.axial_stiffness = math.exp(now)


@kernel
def mean_tension(line: Catenary) -> float:
    """Return the tension's mean along a solved line, by Simpson's rule on each hanging part."""
    first, second, level = line.first_vertical, line.second_vertical, line.horizontal
    if line.grounded_length <= 0.0:
        return _mean_between(level, -first, second)
    ends = abs(first) * _mean_between(level, 0.0, first)
    ends += abs(second) * _mean_between(level, 0.0, second)
    return (level * line.grounded_length + ends / abs(line.weight)) / line.length


@kernel
def _mean_between(level: float, one: float, other: float) -> float:
    middle = math.hypot(level, 0.5 * (one + other))
    return (math.hypot(level, one) + 4.0 * middle + math.hypot(level, other)) / 6.0


@kernel
def _solve_linear(line: Catenary) -> None:
    first, second = max(line.first_height, 0.0), max(line.second_height, 0.0)
    line.first_height, line.second_height = first, second
    floats = line.weight < 0.0 and line.surface > 0.0
    if floats:
        line.weight = -line.weight
        line.first_height = max(line.surface - first, 0.0)
        line.second_height = max(line.surface - second, 0.0)
    _solve_over_floor(line)
    if floats:
        # A free point that rises out of the water is drawn back by the line that it lifts.
        lifted = _hanging_part(line, line.horizontal, max(first - line.surface, 0.0))[1]
        line.first_vertical = lifted - line.first_vertical
        lifted = _hanging_part(line, line.horizontal, max(second - line.surface, 0.0))[1]
        line.second_vertical = lifted - line.second_vertical
        line.weight, line.first_height, line.second_height = -line.weight, first, second


@kernel
def _solve_over_floor(line: Catenary) -> None:
    if line.suspended or line.weight <= 0.0:
        _suspend(line)
        if _clears_seabed(line):
            return
    line.suspended = not _ground(line)
    if line.suspended:
        _suspend(line)


@kernel
def _hanging_part(line: Catenary, horizontal: float, height: float) -> tuple[float, float]:
    """Return the tension and its vertical part, at a height above the touchdown point."""
    stretch, lifted = 1.0 + horizontal / line.axial_stiffness, line.weight * height
    gain = 2.0 * lifted / (stretch + math.sqrt(stretch**2 + 2.0 * lifted / line.axial_stiffness))
    return horizontal + gain, math.sqrt(gain * (gain + 2.0 * horizontal))


@kernel
def _excess_span(horizontal: float, line: Catenary) -> tuple[float, float]:
    """Return a grounded line's excess span at this horizontal tension, and its slope."""
    stiffness = line.axial_stiffness
    excess, slope = (
        line.length * (1.0 + horizontal / stiffness) - line.span,
        line.length / stiffness,
    )
    for height in (line.first_height, line.second_height):
        if height > 0.0:
            tension, vertical = _hanging_part(line, horizontal, height)
            angle = math.log((vertical + tension) / horizontal)
            tension_slope = (stiffness + horizontal) / (stiffness + tension)
            vertical_slope = (tension * tension_slope - horizontal) / vertical
            excess += (horizontal * angle - vertical) / line.weight
            lost = (vertical + (tension - horizontal) * vertical_slope) / tension
            slope += (angle - lost) / line.weight
    return excess, slope


_horizontal_tension = rising_solver(_excess_span)


@kernel
def _ground(line: Catenary) -> bool:
    """Solve with part of the line on the seabed. False if none of it would be."""
    heights = (line.first_height, line.second_height)
    hanging = _hanging_part(line, 0.0, heights[0])[1] + _hanging_part(line, 0.0, heights[1])[1]
    line.horizontal = 0.0
    if line.span > line.length - hanging / line.weight:
        line.horizontal = _horizontal_tension(line, line.grounded_guess, 0.0, math.inf)
        line.grounded_guess = line.horizontal
    line.first_vertical = _hanging_part(line, line.horizontal, heights[0])[1]
    line.second_vertical = _hanging_part(line, line.horizontal, heights[1])[1]
    line.grounded_length = line.length - (line.first_vertical + line.second_vertical) / line.weight
    return line.grounded_length >= 0.0


@kernel
def _suspended_shape(line: Catenary) -> tuple[float, float, float]:
    """Return the span, the size of the weight, and the strain from half the line's weight.

    A plumb or weightless line is a limit of the equations, so both are kept just off zero.
    """
    weight = max(abs(line.weight), 1e-12 * line.axial_stiffness / line.length)
    return (
        max(line.span, LEAST_SPAN * line.length),
        weight,
        0.5 * weight * line.length / line.axial_stiffness,
    )


@kernel
def _excess_length(half_angle: float, line: Catenary) -> tuple[float, float]:
    """Return the logarithm of the length that this sag needs over the real one, and its slope.

    `half_angle` is half the difference of asinh(slope) between the ends.
    """
    span, _, strain = _suspended_shape(line)
    sinh = math.sinh(half_angle)
    tanh = sinh / math.sqrt(1.0 + sinh**2)
    across = (span * sinh / (half_angle + strain)) ** 2
    upward = ((line.second_height - line.first_height) * tanh / (tanh + strain)) ** 2
    across_slope = 1.0 / tanh - 1.0 / (half_angle + strain)
    upward_slope = strain / ((1.0 + sinh**2) * tanh * (tanh + strain))
    total = across + upward
    slope = (across * across_slope + upward * upward_slope) / total
    return 0.5 * math.log(total / line.length**2), slope


_half_angle = rising_solver(_excess_length)


@kernel
def _suspend(line: Catenary) -> None:
    span, weight, strain = _suspended_shape(line)
    guess = line.half_angle if 0.0 < line.half_angle < 40.0 else 0.5
    line.half_angle = _half_angle(line, guess, 0.0, 40.0)
    rise = line.second_height - line.first_height
    line.horizontal = 0.5 * weight * span / (line.half_angle + strain)
    at_middle = 0.5 * weight * rise / (math.tanh(line.half_angle) + strain)
    line.first_vertical = 0.5 * line.weight * line.length - at_middle
    line.second_vertical = 0.5 * line.weight * line.length + at_middle
    line.grounded_length = 0.0


@kernel
def _clears_seabed(line: Catenary) -> bool:
    if line.weight <= 0.0 or line.first_vertical <= 0.0 or line.second_vertical <= 0.0:
        return True  # the lowest point is an end
    return line.first_vertical <= _hanging_part(line, line.horizontal, line.first_height)[1]
