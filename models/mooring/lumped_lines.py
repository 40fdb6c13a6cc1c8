"""Lines as point masses joined by springs that cannot push (Hall and Goupee, Ocean Eng. 104, 2015).

A line's end nodes move with the knot that holds them, and add their mass and forces to it.
"""

import math

from ...solvers.native import (
    Matrix,
    Struct,
    Table,
    Vector,
    cross,
    dot,
    kernel,
    matrix,
    norm,
    outer,
    vector,
)
from .network import FREE, Junction, net_lift


class Node(Struct):
    position: Vector
    velocity: Vector
    water_velocity: Vector
    water_acceleration: Vector
    force: Vector
    tangent: Vector
    support: float  # the seabed's reaction
    rest_length: float  # of the segment ahead
    shift: Vector  # its last move in the relaxation


class Knot(Struct):
    """A junction in motion."""

    junction: Junction
    node: Node
    mass: float  # with its added mass
    wave_mass: float  # displaced and added
    drag: float  # over speed squared
    inertia: Matrix  # with the lines' end nodes
    relaxation_mass: float

    # On the platform: its motion at the two ends of the step, and the mean force during it.
    start_position: Vector
    start_velocity: Vector
    end_position: Vector
    end_velocity: Vector
    acceleration: Vector
    last_force: Vector
    mean_force: Vector
    earlier_mean_force: Vector
    mean_position: Vector
    earlier_mean_position: Vector
    stiffness: Matrix  # with which the taut lines answer a fast move of the knot (N/m)


class Cable(Struct):
    """A line. Masses, weight, drag and the seabed's constants are those of one inner node."""

    first: Knot
    second: Knot
    first_node: int
    segments: int
    segment_length: float
    stiffness: float  # of a segment (N/m)
    damping: float
    weight: float
    buoyancy: float  # which the weight in water holds
    diameter: float
    run_stiffness: float  # from the platform through this line to an anchor (N/m)
    taut_above: float  # the tension down to which it has that stiffness
    normal_mass: float
    axial_mass: float
    normal_wave_mass: float
    axial_wave_mass: float
    normal_drag: float
    axial_drag: float
    seabed_stiffness: float
    seabed_damping: float
    relaxation_mass: float
    breaks_at: float

    broken: bool  # its last node is then free
    first_tension: float
    second_tension: float

    @property
    def contact_stiffness(self) -> float:
        """The greater of a node's stiffness on the seabed and in the water's surface (N/m)."""
        return max(self.seabed_stiffness, self.buoyancy / self.diameter)


class Rigging(Struct):
    nodes: Table[Node]  # the knots' own, and then each cable's from end to end
    knots: Table[Knot]
    cables: Table[Cable]
    seabed: float  # its height
    friction: float


@kernel
def find_forces(rigging: Rigging) -> None:
    for knot in rigging.knots:
        node = knot.node
        flow = node.water_velocity - node.velocity
        node.force = flow * (knot.drag * norm(flow)) + node.water_acceleration * knot.wave_mass
        node.force += vector(0.0, 0.0, net_lift(knot.junction, node.position[2]))
        knot.inertia = _identity() * knot.mass
    for cable in rigging.cables:
        first = rigging.nodes[cable.first_node]
        last = rigging.nodes[cable.first_node + cable.segments]
        first.position, first.velocity = cable.first.node.position, cable.first.node.velocity
        if not cable.broken:
            last.position, last.velocity = cable.second.node.position, cable.second.node.velocity
        _load_cable(rigging, cable)
        cable.first_tension, cable.second_tension = (
            _hand_over(cable, first, cable.first, rigging.seabed),
            0.0,
        )
        if not cable.broken:
            cable.second_tension = _hand_over(cable, last, cable.second, rigging.seabed)


@kernel
def _load_cable(rigging: Rigging, cable: Cable) -> None:
    zero = vector(0.0, 0.0, 0.0)
    pull_behind, direction_behind = zero, zero
    for index in range(cable.segments + 1):
        node, pull, direction = rigging.nodes[cable.first_node + index], zero, zero
        if index < cable.segments:
            ahead = rigging.nodes[cable.first_node + index + 1]
            chord = ahead.position - node.position
            length = norm(chord)
            direction = chord / max(length, 1e-300)
            if length > node.rest_length:
                stretching = dot(ahead.velocity - node.velocity, direction)
                tension = cable.stiffness * (length - node.rest_length) + cable.damping * stretching
                pull = direction * max(tension, 0.0)
        tangent = direction + direction_behind
        tangent = tangent / max(norm(tangent), 1e-300)
        flow = node.water_velocity - node.velocity
        axial = dot(flow, tangent)
        flow = flow - tangent * axial
        along = cable.axial_drag * axial * abs(axial)
        along += (cable.axial_wave_mass - cable.normal_wave_mass) * dot(
            node.water_acceleration, tangent
        )
        load = flow * (cable.normal_drag * norm(flow)) + tangent * along
        load, weight = load + node.water_acceleration * cable.normal_wave_mass, cable.weight
        if node.position[2] > -0.5 * (cable.diameter + cable.segment_length):
            dry = _dry_share(cable, node.position[2], direction_behind[2], direction[2])
            load, weight = load * (1.0 - dry), weight + cable.buoyancy * dry
        load = load - vector(0.0, 0.0, weight)
        sunk, share = rigging.seabed - node.position[2], 1.0 if 0 < index < cable.segments else 0.5
        support = cable.seabed_stiffness * sunk - cable.seabed_damping * node.velocity[2]
        node.support = share * max(support, 0.0) if sunk > 0.0 else 0.0
        node.force = pull - pull_behind + load * share + vector(0.0, 0.0, node.support)
        node.tangent, pull_behind, direction_behind = tangent, pull, direction


@kernel
def _dry_share(cable: Cable, height: float, rise_behind: float, rise_ahead: float) -> float:
    """Return the share of a node's piece of line that is above still water.

    The rises are those of its two segments for each unit of length, and zero where it has none.
    """
    behind, ahead = (-0.5 * rise_behind, 0.5 * rise_ahead)
    top = max(behind, ahead, 0.0) * cable.segment_length
    bottom = min(behind, ahead, 0.0) * cable.segment_length
    extent = max(top - bottom, cable.diameter)
    return min(max((height + 0.5 * (top + bottom)) / extent + 0.5, 0.0), 1.0)


@kernel
def _hand_over(cable: Cable, end: Node, knot: Knot, seabed: float) -> float:
    """Give an end node's force and mass to its knot, and return the tension there."""
    inertia = _identity() * (0.5 * cable.normal_mass)
    inertia += outer(end.tangent, end.tangent) * (0.5 * (cable.axial_mass - cable.normal_mass))
    knot.node.force += end.force
    knot.inertia += inertia
    force = end.force - inertia @ knot.acceleration
    # On the seabed, the end node's weight does not hang on the knot.
    return abs(dot(force, end.tangent)) if end.position[2] <= seabed else norm(force)


@kernel
def step_nodes(rigging: Rigging, step: float) -> None:
    """The semi-implicit Euler method, for all that is free, after `find_forces`."""
    for cable in rigging.cables:
        across = step / cable.normal_mass
        along = step / cable.axial_mass - across
        for index in range(1, cable.segments + cable.broken):
            node, share = (
                rigging.nodes[cable.first_node + index],
                1.0 if index < cable.segments else 2.0,
            )
            change = node.force * across + node.tangent * (along * dot(node.force, node.tangent))
            node.velocity += change * share
            if node.support > 0.0:
                _rub(node, rigging.friction * node.support * (across + along) * share)
            node.position += node.velocity * step
    for knot in rigging.knots:
        if knot.junction.attached == FREE:
            node = knot.node
            knot.acceleration = _solved(knot.inertia, node.force)
            node.velocity += knot.acceleration * step
            impact = _land(rigging, node, step)
            if impact > 0.0:
                _rub(node, rigging.friction * impact)
            node.position += node.velocity * step


@kernel
def _land(rigging: Rigging, node: Node, step: float) -> float:
    """Keep a knot above the seabed, which is rigid for it. Gives the speed that this took."""
    impact = max((rigging.seabed - node.position[2]) / step - node.velocity[2], 0.0)
    node.velocity += vector(0.0, 0.0, impact)
    return impact


@kernel
def _rub(node: Node, grip: float) -> None:
    """Coulomb friction takes up to `grip` off the sliding speed, so a node can stick."""
    velocity = node.velocity
    kept = max(1.0 - grip / max(math.sqrt(velocity[0] ** 2 + velocity[1] ** 2), 1e-300), 0.0)
    node.velocity = vector(velocity[0] * kept, velocity[1] * kept, velocity[2])


@kernel
def _identity() -> Matrix:
    return matrix(vector(1.0, 0.0, 0.0), vector(0.0, 1.0, 0.0), vector(0.0, 0.0, 1.0))


@kernel
def _solved(symmetric: Matrix, values: Vector) -> Vector:
    first, second, third = symmetric[0], symmetric[1], symmetric[2]
    cofactors = matrix(cross(second, third), cross(third, first), cross(first, second))
    volume = dot(first, cofactors[0])
    return cofactors @ values / volume if volume > 0.0 else values * 0.0
