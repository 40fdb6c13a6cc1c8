"""A rod's inertia and elastic forces, as the tree takes them from any flexible body.

Motions and loads here are spatial vectors, about the blade's root and in its frame's axes.
"""

import numpy as np
from numpy import uint64

from ....solvers.native import (
    Array1,
    Struct,
    Vector,
    compiled,
    cross,
    dot,
    kernel,
    matrix,
    straight_kernel,
    vector,
)
from ....solvers.native.lanes import (
    WIDTH,
    Matrices,
    Packet,
    Vectors,
    column,
    lane_array,
    lane_zeros,
    load,
    spread,
    store,
    total,
)
from ..links import Link
from .chain import BLOCK, Chain, RodShape, load_block, store_block, sweep
from .reduction import ReducedRod
from .rotations import axes_of, combined


class Rod(Struct):
    reduced: ReducedRod
    chain: Chain
    gravity: Vector
    stiffness: Array1
    damping: Array1  # flattened from [mode that moves, mode that is loaded]
    extra_mass: Array1  # of each mode: its residual mass, and what `slow_down` adds

    # Of each station's piece of blade.
    first_moment: Vectors
    tensor: Matrices
    force: Vectors  # that holds it at zero generalised acceleration, less its weight
    moment: Vectors

    # Blocks of spin and velocity for each mode's unit speed, flattened from [mode packet, station].
    # Before each packet's stations lies a block of zeros, for the root.
    partials: Array1
    momenta: Array1  # the angular and linear momentum in those motions, for the packet in hand
    total_momentum: Array1  # a block for each packet of modes
    modal_forces: Array1
    modal_mass: Array1  # flattened from [row, column]; only its upper triangle is set

    def __init__(self, reduced: ReducedRod, shape: RodShape, gravity: float) -> None:
        count, modes = shape.count, shape.mode_count
        self.reduced, self.chain, self.gravity = reduced, Chain(shape), np.array([0, 0, -gravity])
        self.stiffness = lane_array(reduced.stiffness, 0.0)
        self.damping = lane_array(
            np.pad(reduced.damping.T, (0, modes - len(reduced.names))).ravel()
        )
        self.extra_mass, self.modal_forces = lane_zeros(2, modes)
        self.first_moment, self.force, self.moment = lane_zeros(3, 3, count)
        self.assign(tensor=lane_zeros(3, 3, count), modal_mass=lane_zeros(modes**2))
        self.assign(partials=lane_zeros((count + 1) * modes * 6), momenta=lane_zeros(count * BLOCK))
        self.total_momentum = lane_zeros(modes * 6)
        self.slow_down(0.0)

    def slow_down(self, radian_time: float) -> None:
        """Add modal mass, so that no mode takes less than this time for a radian (s).

        The added mass fades with the fourth power of the frequency, so slow modes keep theirs.
        Fast ones still deflect by the right amount under loads that are slow for them.
        """
        reduced = self.reduced
        squares = (reduced.frequencies * radian_time) ** 2
        added = reduced.stiffness * radian_time**2 * squares / (1 + squares)
        # An overdamped mode decays at its damping over its mass, which must be slowed as well.
        damped = np.diag(reduced.damping) * radian_time
        squares = (damped * reduced.frequencies**2 / reduced.stiffness) ** 2
        added += damped * squares / (1 + squares)
        self.extra_mass[: len(added)] = reduced.residual_mass + added

    @compiled
    def deform(self, link: Link) -> None:
        """Move the stations, and set `link.local` and the modal terms."""
        chain, shape, count = self.chain, self.chain.shape, len(link.modes)
        for index in range(uint64(count)):
            coordinate = link.modes[index].coordinate
            chain.values[index], chain.speeds[index] = coordinate.value, coordinate.speed
        sweep(chain, link.frame)

        local, zero = link.local, vector(0.0, 0.0, 0.0)
        local.first_moment, local.force, local.moment = zero, zero, zero
        local.tensor, gravity = matrix(zero, zero, zero), link.frame.rotation.T @ self.gravity
        for first in range(0, shape.count, WIDTH):
            _station_inertia(self, link, gravity, first)
        for first_mode in range(0, shape.mode_count, WIDTH):
            _start_modes(self, first_mode)
            for other in range(0, shape.mode_count, WIDTH):
                _add_damping(self, first_mode, other)
            for first in range(0, shape.count, WIDTH):
                _follow_modes(self, first_mode, first)
            for other in range(0, 0 if link.keeps_mass else first_mode + 1, WIDTH):
                _clear_masses(self, other, first_mode)
                for first in range(0, shape.count, WIDTH):
                    _add_masses(self, other, first_mode, first)
        _hand_over(self, link)


def partials_start(shape: RodShape, first_mode: int, station: int) -> int:
    """Return where a station's block starts in `Rod.partials`, for a packet of modes."""
    return (first_mode * (shape.count + 1) + (station + 1) * WIDTH) * 6


@straight_kernel
def _station_inertia(rod: Rod, link: Link, gravity: Vector, first: int) -> None:
    """Find the pieces' inertia and loads by Newton's and Euler's laws, and add them up."""
    station, shape, local = Packet(rod.chain, first), Packet(rod.chain.shape, first), link.local
    axes, mass, place = axes_of((station.turn_real, station.turn)), shape.mass, station.position
    offset = combined(axes, shape.first_moment)
    halfway = [combined(axes, row) for row in shape.tensor]
    tensor = [combined(halfway, [axis[row] for axis in axes]) for row in range(3)]

    spin, spin_rate = station.spin, station.spin_rate
    acceleration = station.acceleration - spread(gravity)
    force = acceleration * mass + cross(spin_rate, offset) + cross(spin, cross(spin, offset))
    moment = combined(tensor, spin_rate) + cross(spin, combined(tensor, spin))
    moment += cross(offset, acceleration) + cross(place, force)

    lever = offset + place * (0.5 * mass)
    for row in range(3):  # the parallel-axis theorem
        tensor[row] = tensor[row] - place * lever[row] - lever * place[row]
        tensor[row][row] += 2.0 * dot(place, lever)
    piece, first_moment, tensors = Packet(rod, first), offset + place * mass, np.array(tensor)
    piece.first_moment, piece.tensor = first_moment, tensors
    piece.force, piece.moment = force, moment
    local.first_moment += total(first_moment)
    local.tensor += total(tensors)
    local.force += total(force)
    local.moment += total(moment)


@straight_kernel
def _start_modes(rod: Rod, first_mode: int) -> None:
    modes = Packet(rod, first_mode)
    modes.modal_forces = modes.stiffness * Packet(rod.chain, first_mode).values
    for row in range(0, BLOCK, WIDTH):
        store(rod.total_momentum, first_mode * 6 + row, 0.0)


@straight_kernel
def _add_damping(rod: Rod, first_mode: int, first_moving: int) -> None:
    width, speeds = rod.chain.shape.mode_count, rod.chain.speeds
    Packet(rod, first_mode).modal_forces += sum(
        load(rod.damping, (first_moving + mode) * width + first_mode)
        * column(speeds, first_moving + mode)
        for mode in range(WIDTH)
    )


@straight_kernel
def _follow_modes(rod: Rod, first_mode: int, first: int) -> None:
    """Carry eight modes' motion over eight more segments, and add those stations' inertia."""
    chain, shape = rod.chain, rod.chain.shape
    # Arrays are fetched before the first store, after which the compiler would fetch them anew.
    strains, partials, momenta = shape.by_mode, rod.partials, rod.momenta
    arrays = [chain.middle_axes, chain.spin_scale, chain.turn_velocities, shape.mass]
    arrays += [rod.first_moment, rod.tensor, rod.force, rod.moment]
    start, strains_start = partials_start(shape, first_mode, first), first_mode * shape.count * 6
    spin, velocity = load_block(partials, start - BLOCK)
    total_angular, total_linear = load_block(rod.total_momentum, first_mode * 6)
    power = Packet(rod, first_mode).modal_forces
    for step in range(WIDTH):
        axes, scale, turn_velocities, mass, first_moment, tensor, force, moment = (
            column(array, first + step) for array in arrays
        )
        turn, shift = load_block(strains, strains_start + (first + step) * BLOCK)
        spin = spin + combined(axes, turn) * scale
        velocity = velocity + combined(axes, shift) + combined(turn_velocities, turn)
        angular = combined(tensor, spin) + cross(first_moment, velocity)
        linear = velocity * mass + cross(spin, first_moment)
        store_block(partials, start + step * BLOCK, spin, velocity)
        store_block(momenta, (first + step) * BLOCK, angular, linear)
        total_angular, total_linear = total_angular + angular, total_linear + linear
        power = power + (dot(spin, moment) + dot(velocity, force))
    store_block(rod.total_momentum, first_mode * 6, total_angular, total_linear)
    Packet(rod, first_mode).modal_forces = power


@straight_kernel
def _clear_masses(rod: Rod, first_row: int, first_column: int) -> None:
    for row in range(WIDTH):
        store(rod.modal_mass, (first_row + row) * rod.chain.shape.mode_count + first_column, 0.0)


@straight_kernel
def _add_masses(rod: Rod, first_row: int, first_column: int, first: int) -> None:
    """Add eight stations' share to an 8 x 8 block of the modal mass matrix."""
    shape, partials, momenta, masses = rod.chain.shape, rod.partials, rod.momenta, rod.modal_mass
    start, width = partials_start(shape, first_row, first), shape.mode_count
    rows = [load(masses, (first_row + row) * width + first_column) for row in range(WIDTH)]
    for entry in range(0, WIDTH * BLOCK, WIDTH):
        momentum = load(momenta, first * BLOCK + entry)
        for row in range(WIDTH):
            rows[row] += momentum * column(partials, start + (entry + row))
    for row in range(WIDTH):
        store(masses, (first_row + row) * width + first_column, rows[row])


@kernel
def _hand_over(rod: Rod, link: Link) -> None:
    """Copy the modal terms from their packets to where the tree reads them."""
    entry, width, sums = uint64(0), uint64(rod.chain.shape.mode_count), rod.total_momentum
    for index in range(uint64(len(link.modes))):
        mode, at = link.modes[index], int(index) // WIDTH * BLOCK + int(index) % WIDTH
        mode.local_angular = vector(sums[at], sums[at + WIDTH], sums[at + 2 * WIDTH])
        mode.local_linear = vector(sums[at + 3 * WIDTH], sums[at + 4 * WIDTH], sums[at + 5 * WIDTH])
        mode.inertia_force = rod.modal_forces[index]
        if link.keeps_mass:
            continue
        for other in range(index + uint64(1)):
            link.modal_mass[entry] = rod.modal_mass[uint64(other) * width + uint64(index)]
            entry += uint64(1)
        link.modal_mass[entry - uint64(1)] += rod.extra_mass[index]
