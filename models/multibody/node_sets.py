"""The structure's side of the node contract, for rigid bodies and for beams with any modes."""

import numpy as np

from ...solvers.arrays import Floats
from ...solvers.native import (
    Array1,
    Hook,
    Struct,
    Table,
    Vector,
    call,
    column_at,
    compiled,
    cross,
    dot,
    kernel,
    matrix,
    set_column,
    straight_kernel,
    vector,
)
from ...solvers.native.lanes import (
    WIDTH,
    Lanes,
    Packet,
    Vectors,
    lane_array,
    lane_zeros,
    load,
    spread,
    store,
    total,
    where,
)
from ..contract.nodes import Nodes
from ..contract.sampled_module import loads_on
from ..contract.system import Body, Coordinate, System
from .builder import NamedTree
from .links import Link
from .modal_integrals import ModalBeam
from .rod.nodes import RodNodes


class Shortening(Struct):
    """A beam draws in by half the sum, over all pairs of modes, of `factor` times both values."""

    coordinate: Coordinate  # of the other mode of the pair
    factor: Array1


class ModeShape(Struct):
    coordinate: Coordinate
    motion: Vectors  # of each node for unit speed of the mode; its z grows with the deflection
    turn: Vectors
    shortenings: Table[Shortening]


class NodeSet(Struct):
    nodes: Nodes
    link: Link
    modes: Table[ModeShape]
    is_real: Array1  # 1 for a node, and 0 for the padding
    apply_forces: Hook  # to `apply`
    evaluation: int = -1  # of the system, when the nodes were last located

    @compiled
    def locate(self, system: System) -> None:
        if self.evaluation == system.evaluation:
            return
        self.evaluation, nodes = system.evaluation, self.nodes
        for first in range(0, nodes.count, WIDTH):
            _start_at_rest(nodes, first)
            for mode in self.modes:
                _deflect(nodes, mode, first)
                for shortening in mode.shortenings:
                    _draw_in(nodes, mode, shortening, first)
            _carry(nodes, self.link, first)

    @compiled
    def apply(self, system: System) -> None:
        nodes, body = self.nodes, self.link.body
        nodes.total_force, nodes.total_moment = vector(0.0, 0.0, 0.0), vector(0.0, 0.0, 0.0)
        for first in range(0, nodes.count, WIDTH):
            _sum_loads(self, first)
            for mode in self.modes:
                _load_mode(self, mode, first)
        nodes.total_force = body.rotation @ nodes.total_force
        nodes.total_moment = body.rotation @ nodes.total_moment
        body.force += nodes.total_force
        body.moment += nodes.total_moment

    @compiled
    def accelerate(self, system: System) -> None:
        nodes, body = self.nodes, self.link.body
        call(nodes.locate, system)
        at_origin = body.rotation.T @ body.acceleration
        for index in range(nodes.count):
            spin_rate = body.rotation.T @ body.angular_acceleration
            acceleration = at_origin + cross(spin_rate, column_at(nodes.offset, index))
            for mode in self.modes:
                acceleration += column_at(mode.motion, index) * mode.coordinate.acceleration
                spin_rate += column_at(mode.turn, index) * mode.coordinate.acceleration
            set_column(nodes.acceleration, index, acceleration + _coasting(self, index))
            set_column(nodes.spin_rate, index, spin_rate)

    @compiled
    def apply_with_added_mass(self, system: System) -> None:
        for index in range(self.nodes.count):
            _add_mass(self, index)
        self.link.has_added_modal_mass = len(self.modes) > 0
        call(self.apply_forces, system)


def nodes_on(
    named: NamedTree,
    system: System,
    body: Body,
    points: Floats,
    with_added_mass: bool = False,
    with_accelerations: bool = False,
) -> Nodes:
    """Return nodes at these points of a body, which are indexed [node, axis] in its axes (m)."""
    name = next(name for name, link in named.links.items() if link.body is body)
    link, beam = named.links[name], named.parts[name].beam
    nodes = Nodes(np.array(points, float))
    named.node_sets[name].append(nodes)
    if not with_added_mass:
        nodes.loaded = [*loads_on(body), *(mode.coordinate.view("force") for mode in link.modes)]
    if name in named.rods:
        if with_added_mass:
            raise NotImplementedError("nodes on a rod cannot have added mass")
        on_rod = RodNodes(nodes, link, named.rods[name], system)
        if with_accelerations:
            nodes.accelerate = Hook().bind(on_rod.accelerate, system)
        return nodes
    node_set = NodeSet(nodes=nodes, link=link, is_real=lane_array(np.ones(nodes.count), 0.0))
    node_set.modes = Table(ModeShape, 0)
    if isinstance(beam, ModalBeam):
        node_set.modes = _mode_shapes(link, beam, nodes.rest[2])
    nodes.locate = Hook().bind(node_set.locate, system)
    nodes.apply = node_set.apply_forces = Hook().bind(node_set.apply, system)
    if with_accelerations:
        nodes.accelerate = Hook().bind(node_set.accelerate, system)
    if with_added_mass:
        nodes.added_mass = lane_zeros(3, 3, nodes.count)
        nodes.apply = Hook().bind(node_set.apply_with_added_mass, system)
    return nodes


def _mode_shapes(link: Link, beam: ModalBeam, spans: Floats) -> Table[ModeShape]:
    def at_nodes(values: Floats) -> Floats:
        return np.interp(spans, beam.span, values)

    rows = []
    for index, mode in enumerate(link.modes):
        shape_x, shape_y, slope_x, slope_y = (
            at_nodes(each[index]) for each in (*beam.shapes, *beam.slopes)
        )
        shortenings = [
            {"coordinate": other.coordinate, "factor": lane_array(at_nodes(factors))}
            for other, factors in zip(link.modes, beam.shortening[index], strict=True)
        ]
        rows.append(
            {
                "coordinate": mode.coordinate,
                "motion": lane_array([shape_x, shape_y, 0 * spans]),
                "turn": lane_array([-slope_y, slope_x, 0 * spans]),
                "shortenings": Table.of(Shortening, shortenings),
            }
        )
    return Table.of(ModeShape, rows)


@straight_kernel
def _start_at_rest(nodes: Nodes, first: int) -> None:
    node, zero = Packet(nodes, first), spread(vector(0.0, 0.0, 0.0))
    node.offset, node.velocity, node.turn = node.rest, zero, zero


@straight_kernel
def _deflect(nodes: Nodes, mode: ModeShape, first: int) -> None:
    node, shape = Packet(nodes, first), Packet(mode, first)
    shape.motion = motion = vector(shape.motion[0], shape.motion[1], 0.0)
    node.offset += motion * mode.coordinate.value
    node.velocity += motion * mode.coordinate.speed
    node.turn += shape.turn * mode.coordinate.value


@straight_kernel
def _draw_in(nodes: Nodes, mode: ModeShape, shortening: Shortening, first: int) -> None:
    inward = Packet(shortening, first).factor * shortening.coordinate.value
    _lower(mode.motion, first, inward)
    _lower(nodes.offset, first, inward * (0.5 * mode.coordinate.value))
    _lower(nodes.velocity, first, inward * mode.coordinate.speed)


def _lower(vectors: Vectors, first: int, amount: Lanes) -> None:
    store(vectors, first, load(vectors, first) - vector(0.0, 0.0, amount))


@straight_kernel
def _carry(nodes: Nodes, link: Link, first: int) -> None:
    """Add the motion of the body's frame to that of the deflection."""
    node, frame = Packet(nodes, first), link.frame
    offset = node.offset
    node.velocity += spread(frame.velocity) + cross(spread(frame.spin), offset)
    node.position = spread(frame.position) + frame.rotation @ offset


def _real_loads(node_set: NodeSet, first: int) -> tuple[Lanes, Lanes]:
    node, is_real = Packet(node_set.nodes, first), Packet(node_set, first).is_real > 0.0
    return where(is_real, node.force, 0.0), where(is_real, node.moment, 0.0)


@straight_kernel
def _sum_loads(node_set: NodeSet, first: int) -> None:
    nodes, (force, moment) = node_set.nodes, _real_loads(node_set, first)
    nodes.total_force += total(force)
    nodes.total_moment += total(moment + cross(Packet(nodes, first).offset, force))


@straight_kernel
def _load_mode(node_set: NodeSet, mode: ModeShape, first: int) -> None:
    shape, (force, moment) = Packet(mode, first), _real_loads(node_set, first)
    mode.coordinate.force += total(dot(shape.motion, force) + dot(shape.turn, moment))


@kernel
def _coasting(node_set: NodeSet, index: int) -> Vector:
    """Return a node's acceleration while its frame and its modes have none."""
    spin = node_set.link.frame.spin
    acceleration = cross(spin, cross(spin, column_at(node_set.nodes.offset, index)))
    for mode in node_set.modes:
        acceleration += cross(spin, column_at(mode.motion, index)) * (2.0 * mode.coordinate.speed)
        for pair in mode.shortenings:
            inward = pair.factor[index] * pair.coordinate.speed * mode.coordinate.speed
            acceleration -= vector(0.0, 0.0, inward)
    return acceleration


@kernel
def _add_mass(node_set: NodeSet, index: int) -> None:
    """Enter one node's added mass against the frame's six motions and the beam's modes."""
    nodes, link, modes = node_set.nodes, node_set.link, node_set.modes
    body, offset = link.body, column_at(nodes.offset, index)
    rows = nodes.added_mass
    mass = matrix(column_at(rows[0], index), column_at(rows[1], index), column_at(rows[2], index))
    resistance = mass @ _coasting(node_set, index)
    body.force -= body.rotation @ resistance
    body.moment -= body.rotation @ cross(offset, resistance)
    for row in range(6):
        momentum = mass @ _frame_motion(row, offset)
        for column in range(6):
            body.added_mass[row, column] += dot(momentum, _frame_motion(column, offset))
    entry = 0
    for place in range(len(modes)):
        axis, motion = link.modes[place], column_at(modes[place].motion, index)
        axis.coordinate.force -= dot(motion, resistance)
        axis.added_linear += mass @ motion
        axis.added_angular += cross(offset, mass @ motion)
        for other in range(place + 1):
            link.added_modal_mass[entry] += dot(
                mass @ motion, column_at(modes[other].motion, index)
            )
            entry += 1


@kernel
def _frame_motion(freedom: int, offset: Vector) -> Vector:
    """Return a point's velocity for unit speed along or about one of the frame's axes."""
    axis = freedom % 3
    direction = vector(1.0 * (axis == 0), 1.0 * (axis == 1), 1.0 * (axis == 2))
    return direction if freedom < 3 else cross(direction, offset)
