"""Finds where a network's free points rest.

Lines that cannot push have a convex potential energy. So Newton's method, with a search along
each step for where the energy stops falling, converges from any start. The stiffness is kept
from call to call, and renewed only when progress slows.
"""

import math

from ...solvers.native import (
    Hook,
    Matrix,
    Struct,
    compiled,
    dot,
    kernel,
    norm,
    outer,
    vector,
    vector_at,
)
from ...solvers.symmetric import solve_in_place
from ..contract.system import Body
from .catenary import LEAST_SPAN, Catenary, solve
from .network import FREE, Junction, Network, Span, find_forces, follow_platform, hang, net_lift

_MOST_ITERATIONS = 2000


class Balancer(Struct):
    network: Network

    def hook(self, platform: Body) -> Hook:
        """A network without free points is spared the compilation of the search."""
        return Hook().bind(self.balance if self.network.free_count else self.pull, platform)

    @compiled
    def pull(self, platform: Body) -> None:
        follow_platform(self.network, platform)
        find_forces(self.network)
        self.network.converged = _imbalance(self.network)[0] == 0.0

    @compiled
    def balance(self, platform: Body) -> None:
        """Set the forces for this position of the platform, and `converged`."""
        network, before = self.network, math.inf
        follow_platform(network, platform)
        find_forces(network)
        network.converged = False
        for _ in range(_MOST_ITERATIONS):
            imbalance, allowed = _imbalance(network)
            if not imbalance > allowed:
                network.converged = imbalance <= allowed
                return
            if imbalance > 0.1 * before or not network.has_stiffness:
                _find_stiffness(network)
            before = imbalance
            _search(network, _newton_step(network))


@kernel
def _rests(network: Network, junction: Junction) -> bool:
    return junction.position[2] <= -network.water_depth and junction.force[2] <= 0.0


@kernel
def _imbalance(network: Network) -> tuple[float, float]:
    """Return the sum of the unbalanced forces, or NaN, and how much of it may remain."""
    total, largest, rounding = 0.0, 0.0, 0.0
    for span in network.spans:
        total += 0.0 * span.second_tension
        largest = max(largest, span.first_tension, span.second_tension)
        stiffness = span.catenary.elasticity.greatest_stiffness / span.catenary.length
        rounding += 1e-15 * network.size * stiffness
    for index in range(network.free_count):
        junction = network.junctions[index]
        force = junction.force
        total += norm(vector(force[0], force[1], 0.0 if _rests(network, junction) else force[2]))
    return total, network.tolerance * largest + rounding


@kernel
def _newton_step(network: Network) -> float:
    """Set `step`, and give the work that the present forces would do along it."""
    rows, factors, step = len(network.step), network.factors, network.step
    for row in range(rows):
        step[row] = network.junctions[row // 3].force[row % 3]
        for column in range(factors.shape[1]):
            factors[row, column] = network.stiffness[row, column] if column <= row else 0.0
    for index in range(network.free_count):
        if _rests(network, network.junctions[index]):
            step[3 * index + 2] = 0.0
            factors[3 * index + 2, 3 * index + 2] = 1e100
    solve_in_place(factors, step, rows)
    work = _limit_step(network)
    if not work > 0.0:  # the seabed has spoilt the step, so go downhill instead
        for row in range(rows):
            step[row] = network.junctions[row // 3].force[row % 3] / network.stiffness[row, row]
        work = _limit_step(network)
    return work


@kernel
def _limit_step(network: Network) -> float:
    step, longest = network.step, 0.25 * network.size
    for index in range(network.free_count):
        clearance = network.junctions[index].position[2] + network.water_depth
        step[3 * index + 2] = max(step[3 * index + 2], -clearance)
    largest = longest
    for row in range(len(step)):
        largest = max(largest, abs(step[row]))
    for row in range(len(step)):
        step[row] *= longest / largest
    return _work(network)


@kernel
def _work(network: Network) -> float:
    total, step = 0.0, network.step
    for index in range(network.free_count):
        move = vector_at(step, 3 * index)
        total += dot(move, network.junctions[index].force)
    return total


@kernel
def _search(network: Network, work_at_start: float) -> None:
    """Take the step, or bisect it until the forces along it have about vanished."""
    low, high, taken, trial, step = 0.0, 1.0, 0.0, 1.0, network.step
    for _ in range(60):
        for index in range(network.free_count):
            junction = network.junctions[index]
            move = vector_at(step, 3 * index)
            position = junction.position + move * (trial - taken)
            touches = position[2] < -network.water_depth * (1.0 - 1e-14)
            height = -network.water_depth if touches else position[2]
            junction.position = vector(position[0], position[1], height)
        taken = trial
        find_forces(network)
        work = _work(network)
        if abs(work) <= 0.5 * work_at_start or (trial == 1.0 and work > 0.0):
            return
        low, high = (trial, high) if work > 0.0 else (low, trial)
        trial = 0.5 * (low + high)


@kernel
def _find_stiffness(network: Network) -> None:
    stiffness, floor = network.stiffness, 0.0
    network.has_stiffness = True
    for row in range(len(stiffness)):
        for column in range(row + 1):
            stiffness[row, column] = 0.0
    for span in network.spans:
        floor = max(floor, 1e-12 * span.catenary.axial_stiffness / span.catenary.length)
        if not span.broken and (span.first.attached == FREE or span.second.attached == FREE):
            _add_span(network, span)
    for index in range(network.free_count):
        junction, row = network.junctions[index], 3 * index
        height, change = junction.position[2], 1e-6 * network.size
        stiffness[row + 2, row + 2] += (
            net_lift(junction, height - change) - net_lift(junction, height + change)
        ) / (2.0 * change)
    for row in range(len(stiffness)):  # a point between slack lines has no stiffness at all
        stiffness[row, row] = stiffness[row, row] * (1.0 + 1e-9) + floor


@kernel
def _add_span(network: Network, span: Span) -> None:
    toward, upward = hang(span, network.water_depth), vector(0.0, 0.0, 1.0)
    across = vector(-toward[1], toward[0], 0.0)
    line = span.catenary
    swing = line.horizontal / max(line.span, LEAST_SPAN * line.length)
    slopes = plane_stiffness(line)
    level = outer(toward, toward) * slopes[0, 0] + outer(across, across) * swing
    for row_end in range(2):
        for column_end in range(2):
            loaded = span.second if row_end else span.first
            moved = span.second if column_end else span.first
            if loaded.attached == FREE and moved.attached == FREE and moved.row <= loaded.row:
                row_sign, column_sign = 2.0 * row_end - 1.0, 2.0 * column_end - 1.0
                block = level * (row_sign * column_sign)
                block += outer(toward, upward) * (row_sign * slopes[0, column_end + 1])
                block += outer(upward, toward) * (column_sign * slopes[0, row_end + 1])
                block += outer(upward, upward) * slopes[row_end + 1, column_end + 1]
                for row in range(3):
                    for column in range(3):
                        network.stiffness[loaded.row + row, moved.row + column] += block[
                            row, column
                        ]


@kernel
def plane_stiffness(line: Catenary) -> Matrix:
    """Return how a solved line's three forces grow with its span and its ends' heights."""
    change = 1e-8 * line.length
    shape = vector(line.span, line.first_height, line.second_height)
    slopes = outer(shape, shape) * 0.0
    for index in range(3):
        unit = vector(index == 0, index == 1, index == 2)
        for side in range(2):
            # A central difference would reach under the seabed, so it is moved up there.
            moved = shape + unit * (max(-change, -shape[index]) + 2.0 * change * side)
            line.span, line.first_height, line.second_height = moved[0], moved[1], moved[2]
            solve(line)
            forces = vector(line.horizontal, line.first_vertical, line.second_vertical)
            slopes += outer(forces, unit) * ((side - 0.5) / change)
    line.span, line.first_height, line.second_height = shape[0], shape[1], shape[2]
    return (slopes + slopes.T) * 0.5
