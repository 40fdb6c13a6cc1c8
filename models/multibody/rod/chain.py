"""The data of a rod in a run, and the sweep from its root that finds how its stations move.

All vectors are in the axes of the blade's frame. A packet holds eight neighbouring stations, and
motions are handed outward by running sums.
"""

from types import SimpleNamespace

import numpy as np

from ....solvers.lane_math import running_total
from ....solvers.native import (
    Array1,
    Struct,
    Vector,
    cross,
    kernel,
    straight_kernel,
    vector,
)
from ....solvers.native.lanes import (
    WIDTH,
    Lanes,
    Matrices,
    Packet,
    Vectors,
    column,
    lane_array,
    lane_zeros,
    last_lane,
    load,
    padded_count,
    spread,
    store,
)
from ..links import Frame
from .generated_segment import deform_segment
from .reduction import ReducedRod
from .rotations import Quaternion, axes_of, combined, composed, running_product
from .sections import rigid_parts

BLOCK = 6 * WIDTH  # the numbers in a packet of angular and linear vectors, which flat arrays hold
# The rows at which `Chain.record` starts each vector, and the quaternion of the rotation.
POSITION, VELOCITY, SPIN, ACCELERATION, SPIN_RATE, TURN, RECORDED = 0, 3, 6, 9, 12, 15, 19


class RodShape(Struct):
    """What the rods of all blades share. See `ReducedRod`."""

    count: int  # of the stations, in whole packets
    mode_count: int  # padded to whole packets, with modes that move nothing
    chord: Vectors  # of each segment at rest
    bowing: Array1  # the share by which the chord shortens, over the turn squared
    winding: Array1  # what adds to that, over the squared product of the turn and the chord
    root: Vector
    mass: Array1
    first_moment: Vectors
    tensor: Matrices
    by_station: Array1  # blocks of turn and shift, flattened from [station packet, mode]
    by_mode: Array1  # the same numbers, flattened from [mode packet, station]

    def __init__(self, rod: ReducedRod) -> None:
        self.count, self.mode_count = len(rod.stations), padded_count(len(rod.names))
        chords = np.diff(rod.stations, axis=0, prepend=rod.stations[:1])
        squares = np.append(np.inf, np.sum(chords[1:] ** 2, axis=1))
        self.assign(chord=lane_array(chords.T), root=rod.stations[0])
        self.bowing = lane_array(np.full(self.count, 1 / 24))
        self.winding = lane_array((0.5 * rod.gyration / squares - 1 / 24) / squares)
        self.mass, self.first_moment, self.tensor = (
            lane_array(np.moveaxis(part, 0, -1)) for part in rigid_parts(rod.inertias)
        )
        strains = lane_array(np.concatenate([rod.turns, rod.shifts], axis=1), 0.0)
        by_station = strains.reshape(-1, WIDTH, 6, self.mode_count).transpose(0, 3, 2, 1)
        by_mode = strains.reshape(self.count, 6, -1, WIDTH).transpose(2, 0, 1, 3)
        self.by_station, self.by_mode = lane_array(by_station.ravel()), lane_array(by_mode.ravel())


class Chain(Struct):
    """One rod's stations. Their motion is over the ground."""

    shape: RodShape
    values: Array1  # of the modes
    speeds: Array1
    strains: Array1  # a block of turn and shift for the packet in hand, and one of their rates

    record: Array1  # flattened from [row, station]; the next seven arrays are views of it
    position: Vectors  # from the blade's root
    velocity: Vectors
    spin: Vectors
    turn_real: Array1  # the quaternion of the rotation from rest
    turn: Vectors
    whole_acceleration: Vectors  # these two are set only for output
    whole_spin_rate: Vectors

    acceleration: Vectors  # these two are the parts at zero generalised acceleration
    spin_rate: Vectors

    # How a segment's strain rates move all that lies beyond it, as a body about the blade's root.
    middle_axes: Matrices  # indexed [axis, component]; they are the velocities for unit shift
    spin_scale: Array1  # the spins for unit turn are the middle's axes times this
    turn_velocities: Matrices

    # Of the last station that the sweep has passed.
    inner: Frame
    inner_turn_real: float
    inner_turn: Vector

    def __init__(self, shape: RodShape) -> None:
        record = lane_zeros(RECORDED, shape.count)
        self.assign(shape=shape, inner=Frame(), record=record.reshape(-1), turn_real=record[TURN])
        rows = {"position": POSITION, "velocity": VELOCITY, "spin": SPIN, "turn": TURN + 1}
        rows |= {"whole_acceleration": ACCELERATION, "whole_spin_rate": SPIN_RATE}
        self.assign(**{name: record[row : row + 3] for name, row in rows.items()})
        self.values, self.speeds = lane_zeros(2, shape.mode_count)
        self.acceleration, self.spin_rate = lane_zeros(2, 3, shape.count)
        self.middle_axes, self.turn_velocities = lane_zeros(2, 3, 3, shape.count)
        self.strains, self.spin_scale = lane_zeros(2 * BLOCK), lane_zeros(shape.count)


def load_block(array: Array1, start: int) -> tuple[Lanes, Lanes]:
    """Return the angular and the linear vectors of a flat array's block."""
    rows = [load(array, start + row * WIDTH) for row in range(6)]
    return vector(*rows[:3]), vector(*rows[3:])


def store_block(array: Array1, start: int, angular: Lanes, linear: Lanes) -> None:
    for row, value in enumerate([*angular, *linear]):
        store(array, start + row * WIDTH, value)


@kernel
def sweep(chain: Chain, frame: Frame) -> None:
    """Find the stations' motion from `values` and `speeds`, and from that of the blade's frame."""
    shape, inner, spin = chain.shape, chain.inner, frame.spin
    inner.position, inner.spin, inner.spin_rate = shape.root, spin, frame.spin_rate
    inner.velocity = frame.velocity + cross(spin, shape.root)
    swing = cross(frame.spin_rate, shape.root) + cross(spin, cross(spin, shape.root))
    inner.acceleration = frame.acceleration + swing
    chain.inner_turn_real, chain.inner_turn = 1.0, vector(0.0, 0.0, 0.0)
    for first in range(0, shape.count, WIDTH):
        _clear_strains(chain)
        for mode in range(0, shape.mode_count, WIDTH):
            _add_strains(chain, (first // WIDTH * shape.mode_count + mode) * BLOCK, mode)
        _pass_outward(chain, first)


@straight_kernel
def _clear_strains(chain: Chain) -> None:
    for start in range(0, 2 * BLOCK, WIDTH):
        store(chain.strains, start, 0.0)


@straight_kernel
def _add_strains(chain: Chain, start: int, first_mode: int) -> None:
    """Add the strains and the strain rates of eight modes."""
    shapes, strains, weights = chain.shape.by_station, chain.strains, (chain.values, chain.speeds)
    sums = [list(load_block(strains, part * BLOCK)) for part in range(2)]
    for mode in range(WIDTH):
        turn, shift = load_block(shapes, start + mode * BLOCK)
        for part, array in zip(sums, weights, strict=True):
            weight = column(array, first_mode + mode)
            part[:] = part[0] + turn * weight, part[1] + shift * weight
    for index, part in enumerate(sums):
        store_block(strains, index * BLOCK, *part)


@straight_kernel
def _pass_outward(chain: Chain, first: int) -> None:
    strains, segment = load_block(chain.strains, 0), SimpleNamespace()
    deform_segment(Packet(chain.shape, first), strains, load_block(chain.strains, BLOCK), segment)
    station, inner, turn = Packet(chain, first), chain.inner, strains[0]

    whole = 2.0 * segment.scale - 1.0, turn * (0.5 * segment.scale)
    outer = composed((chain.inner_turn_real, spread(chain.inner_turn)), running_product(whole))
    half_back: Quaternion = 1.0, turn * -0.25
    axes = axes_of(composed(outer, half_back), segment.scale)
    reach, sliding, bending = (
        combined(axes, each) for each in (segment.reach, segment.velocity, segment.spin)
    )

    def summed(steps: Lanes, name: str) -> Lanes:
        values = running_total(steps) + spread(getattr(inner, name))
        setattr(inner, name, last_lane(values))
        setattr(station, name, values)
        return values

    position, inner_spin = summed(reach, "position"), summed(bending, "spin") - bending
    swing = cross(inner_spin, reach)
    summed(swing + sliding, "velocity")
    bending_rate = combined(axes, segment.spin_rate) + cross(inner_spin, bending)
    inner_spin_rate = summed(bending_rate, "spin_rate") - bending_rate
    carried = cross(inner_spin_rate, reach) + cross(inner_spin, swing + sliding * 2.0)
    summed(carried + combined(axes, segment.acceleration), "acceleration")

    station.turn_real, station.turn = outer
    chain.inner_turn_real, chain.inner_turn = last_lane(outer[0]), last_lane(outer[1])
    station.middle_axes, station.spin_scale = np.array(axes), segment.scale
    partials = segment.partial_x, segment.partial_y, segment.partial_z
    station.turn_velocities = np.array(
        [
            combined(axes, partial) + cross(position, axis) * segment.scale
            for partial, axis in zip(partials, axes, strict=True)
        ]
    )
