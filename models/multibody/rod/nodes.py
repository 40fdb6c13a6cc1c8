"""The structure's side of the node contract, for a rod.

A node follows the two stations around it. Its place on the axis is their cubic Hermite curve, and
its rotation is linear between theirs. Its load goes back to them by virtual work.
"""

from typing import Any

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ....solvers.arrays import Floats
from ....solvers.native import (
    Array1,
    Hook,
    Struct,
    Vector,
    call,
    column_at,
    compiled,
    cross,
    dot,
    kernel,
    set_column,
    straight_kernel,
    vector,
)
from ....solvers.native.lanes import (
    WIDTH,
    Lanes,
    Packet,
    Vectors,
    column,
    entries_from,
    lane_array,
    lane_zeros,
    spread,
    total,
)
from ...contract.nodes import Nodes
from ...contract.system import System
from ..links import Link
from .chain import ACCELERATION, BLOCK, POSITION, SPIN, SPIN_RATE, TURN, VELOCITY, Chain, load_block
from .inertia import Rod, partials_start
from .rotations import rotated


class RodNodes(Struct):
    nodes: Nodes
    link: Link
    rod: Rod
    evaluation: int = -1  # of the system, when the nodes were last located

    inner: Array1  # the station on the root's side of each node
    part: Array1  # the weight of the outer station in the rotation
    weight: Array1  # and in the position
    inner_arm: Vectors  # what each station adds to the position, in its own axes
    outer_arm: Vectors
    outer_reach: Vectors  # the outer station's share of the offset, for the present pose

    moment: Vectors  # of each node's load, about the root
    outer_force: Vectors  # the outer station's share of that load
    outer_moment: Vectors
    station_force: Vectors
    station_moment: Vectors
    modal_forces: Array1
    modal_accelerations: Array1
    added_spin: Vector  # the spatial acceleration that those give the station in hand
    added_velocity: Vector

    def __init__(self, nodes: Nodes, link: Link, rod: Rod, system: System) -> None:
        self.assign(nodes=nodes, link=link, rod=rod)
        stations, points = rod.reduced.stations, nodes.rest.T
        inner, part = _nearest_on_axis(stations, points)
        chords = (stations[inner + 1] - stations[inner]).T
        aside = (points - stations[inner]).T - part * chords
        self.assign(inner=lane_array(inner), part=lane_array(part))
        self.weight = lane_array(part**2 * (3 - 2 * part))
        self.inner_arm = lane_array((1 - part) * (aside + part * (1 - part) * chords))
        self.outer_arm = lane_array(part * (aside - part * (1 - part) * chords))
        self.outer_reach, self.moment = lane_zeros(2, 3, nodes.count)
        self.outer_force, self.outer_moment = lane_zeros(2, 3, nodes.count)
        self.station_force, self.station_moment = lane_zeros(2, 3, len(stations))
        self.modal_forces, self.modal_accelerations = lane_zeros(2, len(link.modes))
        nodes.locate, nodes.apply = (
            Hook().bind(each, system) for each in (self.locate, self.apply)
        )

    @compiled
    def locate(self, system: System) -> None:
        if self.evaluation != system.evaluation:
            self.evaluation = system.evaluation
            for first in range(0, self.nodes.count, WIDTH):
                _locate(self, first)

    @compiled
    def apply(self, system: System) -> None:
        nodes, link, shape = self.nodes, self.link, self.rod.chain.shape
        for first in range(0, nodes.count, WIDTH):
            _share_loads(self, first)
        _load_stations(self)
        for first_mode in range(0, shape.mode_count, WIDTH):
            _clear_modes(self, first_mode)
            for first in range(0, shape.count, WIDTH):
                _load_modes(self, first_mode, first)
        for index in range(uint64(len(link.modes))):
            link.modes[index].coordinate.force += self.modal_forces[index]
        nodes.total_force = link.body.rotation @ nodes.total_force
        nodes.total_moment = link.body.rotation @ nodes.total_moment
        link.body.force += nodes.total_force
        link.body.moment += nodes.total_moment

    @compiled
    def accelerate(self, system: System) -> None:
        link, chain, body = self.link, self.rod.chain, self.link.body
        call(self.nodes.locate, system)
        for index in range(len(link.modes)):
            self.modal_accelerations[index] = link.modes[index].coordinate.acceleration
        for station in range(chain.shape.count):
            self.added_spin = body.rotation.T @ body.angular_acceleration - link.frame.spin_rate
            self.added_velocity = body.rotation.T @ body.acceleration - link.frame.acceleration
            for first_mode in range(0, chain.shape.mode_count, WIDTH):
                _add_accelerations(self, first_mode, station)
            added = self.added_velocity + cross(self.added_spin, column_at(chain.position, station))
            spin_rate = column_at(chain.spin_rate, station) + self.added_spin
            set_column(chain.whole_spin_rate, station, spin_rate)
            acceleration = column_at(chain.acceleration, station) + added
            set_column(chain.whole_acceleration, station, acceleration)
        for first in range(0, self.nodes.count, WIDTH):
            _accelerate(self, first)


def _nearest_on_axis(stations: Floats, points: Floats) -> tuple[NDArray[np.intp], Floats]:
    """Return the segment that is nearest to each point, and the fraction of it."""
    chords, offsets = np.diff(stations, axis=0), points[:, None] - stations[:-1]
    parts = np.clip(np.sum(offsets * chords, axis=-1) / np.sum(chords**2, axis=-1), 0.0, 1.0)
    inner = np.linalg.norm(offsets - parts[..., None] * chords, axis=-1).argmin(axis=1)
    return inner, parts[range(len(points)), inner]


def _at_both(chain: Chain, inner: Lanes, first_row: int, rows: int = 3) -> Lanes:
    """Return rows of the chain's record at the inner and the outer station, as [station, row]."""
    starts = (inner + (first_row + row) * chain.shape.count for row in range(rows))
    return np.swapaxes([entries_from(chain.record, start, 2) for start in starts], 0, 1)


def _turns_and_arms(on_rod: RodNodes, first: int) -> tuple[Lanes, Lanes, Lanes]:
    """Return both stations' quaternions, and their arms in blade axes."""
    own = Packet(on_rod, first)
    turns = _at_both(on_rod.rod.chain, own.inner, TURN, 4)
    inner_arm = rotated((turns[0][0], turns[0][1:]), own.inner_arm)
    return turns, inner_arm, rotated((turns[1][0], turns[1][1:]), own.outer_arm)


@straight_kernel
def _locate(on_rod: RodNodes, first: int) -> None:
    own, node, frame = Packet(on_rod, first), Packet(on_rod.nodes, first), on_rod.link.frame
    chain, part, weight = on_rod.rod.chain, own.part, own.weight
    places, velocities, spins = (
        _at_both(chain, own.inner, row) for row in (POSITION, VELOCITY, SPIN)
    )
    turns, inner_arm, outer_arm = _turns_and_arms(on_rod, first)
    outer_reach = places[1] * weight + outer_arm
    offset = places[0] * (1.0 - weight) + inner_arm + outer_reach
    velocity = velocities[0] + (velocities[1] - velocities[0]) * weight
    turn = turns[0] + (turns[1] - turns[0]) * part
    own.outer_reach, node.offset = outer_reach, offset
    node.position = spread(frame.position) + frame.rotation @ offset
    node.velocity = velocity + cross(spins[0], inner_arm) + cross(spins[1], outer_arm)
    node.spin = spins[0] + (spins[1] - spins[0]) * part - spread(frame.spin)
    node.turn = turn[1:] * (2.0 / turn[0])


@straight_kernel
def _add_accelerations(on_rod: RodNodes, first_mode: int, station: int) -> None:
    rod, accelerations = on_rod.rod, Packet(on_rod, first_mode).modal_accelerations
    spin, velocity = load_block(rod.partials, partials_start(rod.chain.shape, first_mode, station))
    on_rod.added_spin += total(spin * accelerations)
    on_rod.added_velocity += total(velocity * accelerations)


@straight_kernel
def _accelerate(on_rod: RodNodes, first: int) -> None:
    own, node = Packet(on_rod, first), Packet(on_rod.nodes, first)
    stations, spins, spin_rates = (
        _at_both(on_rod.rod.chain, own.inner, row) for row in (ACCELERATION, SPIN, SPIN_RATE)
    )
    acceleration = stations[0] + (stations[1] - stations[0]) * own.weight
    arms = _turns_and_arms(on_rod, first)[1:]
    for spin, spin_rate, arm in zip(spins, spin_rates, arms, strict=True):
        acceleration += cross(spin_rate, arm) + cross(spin, cross(spin, arm))
    node.acceleration = acceleration
    node.spin_rate = spin_rates[0] + (spin_rates[1] - spin_rates[0]) * own.part


@straight_kernel
def _share_loads(on_rod: RodNodes, first: int) -> None:
    own, node = Packet(on_rod, first), Packet(on_rod.nodes, first)
    force, moment = node.force, node.moment
    own.moment, own.outer_force = moment + cross(node.offset, force), force * own.weight
    own.outer_moment = moment * own.part + cross(own.outer_reach, force)


@kernel
def _load_stations(on_rod: RodNodes) -> None:
    """Add up the loads on each station, and on the whole rod in the blade's axes."""
    nodes, forces, moments = on_rod.nodes, on_rod.station_force, on_rod.station_moment
    for first in range(0, on_rod.rod.chain.shape.count, WIDTH):
        _clear_stations(on_rod, first)
    total_force, total_moment = vector(0.0, 0.0, 0.0), vector(0.0, 0.0, 0.0)
    for index in range(uint64(nodes.count)):
        inner: Any = uint64(on_rod.inner[index])
        outer: Any = uint64(inner + uint64(1))
        force, outer_force = column_at(nodes.force, index), column_at(on_rod.outer_force, index)
        moment, outer_moment = (
            column_at(on_rod.moment, index),
            column_at(on_rod.outer_moment, index),
        )
        set_column(forces, inner, column_at(forces, inner) + force - outer_force)
        set_column(moments, inner, column_at(moments, inner) + moment - outer_moment)
        set_column(forces, outer, column_at(forces, outer) + outer_force)
        set_column(moments, outer, column_at(moments, outer) + outer_moment)
        total_force, total_moment = total_force + force, total_moment + moment
    nodes.total_force, nodes.total_moment = total_force, total_moment


@straight_kernel
def _clear_stations(on_rod: RodNodes, first: int) -> None:
    stations = Packet(on_rod, first)
    stations.station_force, stations.station_moment = 0.0, 0.0


@straight_kernel
def _clear_modes(on_rod: RodNodes, first_mode: int) -> None:
    Packet(on_rod, first_mode).modal_forces = 0.0


@straight_kernel
def _load_modes(on_rod: RodNodes, first_mode: int, first: int) -> None:
    """Add the power of eight stations' loads to eight modes."""
    start = partials_start(on_rod.rod.chain.shape, first_mode, first)
    blocks = [load_block(on_rod.rod.partials, start + step * BLOCK) for step in range(WIDTH)]
    Packet(on_rod, first_mode).modal_forces += sum(
        dot(spin, column(on_rod.station_moment, first + step))
        + dot(velocity, column(on_rod.station_force, first + step))
        for step, (spin, velocity) in enumerate(blocks)
    )
