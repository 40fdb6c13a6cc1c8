"""Keeps the roots of the momentum balance on a lattice of inflow angle and pitch.

Each root is found when it is first needed. Interpolating between them is many times faster than
solving, and is continuous even where a root jumps. A root depends only on its lattice point, so
the store is no part of the state.
"""

import math

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from ....solvers.lane_math import angle_of
from ....solvers.native import Array1, Struct, Table, kernel, straight_kernel, vector
from ....solvers.native.lanes import (
    WIDTH,
    Lanes,
    Packet,
    Vectors,
    any_lane,
    entries_from,
    floor,
    lane_array,
    lane_zeros,
    root,
    where,
)
from ..sections.blades import Sections
from .momentum import Annulus, solve_annulus

_INFLOW_STEP = math.radians(0.25)
_PITCH_STEP = math.radians(0.5)
_SLOTS = 2**13  # for each annulus; a root that falls on a taken slot replaces the one there
_ROW_SHIFT = 331  # slots from one pitch to the next
_KEYS_PER_ROW = 2048  # more than there are inflow angles
_ENTRIES = 3  # in each slot: the lattice point's key, and the two induced speeds
_FARTHEST_ROW = 1e6  # beyond which the pitch has diverged


class KnownRoots(Struct):
    annuli: Table[Annulus]
    is_balanced: Array1  # 1 where a section has a momentum balance, and otherwise 0
    store: Array1  # flattened from [annulus, slot, entry]
    first_entry: Array1  # of each annulus

    # For the blade in hand.
    place: Array1  # the inflow angle, in steps of the lattice
    pitch_place: Array1  # likewise, the pitch with the elastic twist
    lacks_root: bool
    induced: Vectors  # (normal, trailing, 0)

    def __init__(self, annuli: Table[Annulus], is_balanced: NDArray[np.bool_]) -> None:
        count, size = len(annuli), (_SLOTS + 1) * _ENTRIES  # the last slot has a neighbour too
        self.assign(annuli=annuli, is_balanced=lane_array(is_balanced, 0.0))
        self.assign(store=np.zeros(count * size), first_entry=lane_array(size * np.arange(count)))
        self.assign(place=lane_zeros(count), pitch_place=lane_zeros(count))
        self.induced = lane_zeros(3, count)


@kernel
def find_induction(roots: KnownRoots, sections: Sections) -> None:
    """Set `induced` to the steady induced velocity of this blade."""
    count = len(roots.annuli)
    for first in range(0, count, WIDTH):
        _find_place(roots, sections, first)
    for _ in range(2):
        roots.lacks_root = False
        for first in range(0, count, WIDTH):
            _interpolate(roots, sections, first)
        if not roots.lacks_root:
            return
        for index in range(count):
            place, pitch_place = roots.place[index], roots.pitch_place[index]
            if roots.is_balanced[index] and abs(place + pitch_place) < _FARTHEST_ROW:
                _fill_cell(roots, index, np.floor(place), np.floor(pitch_place))


@straight_kernel
def _find_place(roots: KnownRoots, sections: Sections, first: int) -> None:
    section = Packet(sections, first)
    Packet(roots, first).place = angle_of(section.normal_flow, section.trailing_flow) / _INFLOW_STEP
    Packet(roots, first).pitch_place = (sections.pitch + section.torsion) / _PITCH_STEP


@straight_kernel
def _interpolate(roots: KnownRoots, sections: Sections, first: int) -> None:
    known, section = Packet(roots, first), Packet(sections, first)
    pitch_place = known.pitch_place
    column, row = floor(known.place), floor(pitch_place)
    across, is_balanced, sides = known.place - column, known.is_balanced > 0.0, []
    for at_row in (row, row + 1.0):
        slot = _ROW_SHIFT * at_row + column
        slot -= _SLOTS * floor(slot / _SLOTS)
        pair = entries_from(roots.store, known.first_entry + _ENTRIES * slot, 2 * _ENTRIES)
        key = _key(column, at_row)
        roots.lacks_root |= any_lane(is_balanced & ((pair[0] != key) | (pair[3] != key + 1.0)))
        sides.append(pair[1:3] + (pair[4:6] - pair[1:3]) * across)
    speed = root(section.normal_flow**2 + section.trailing_flow**2)
    induced = (sides[0] + (sides[1] - sides[0]) * (pitch_place - row)) * speed
    known.induced = where(is_balanced, vector(induced[0], induced[1], 0.0), 0.0)


@kernel
def _key(column: Lanes, row: Lanes) -> Lanes:
    """Return the number of a lattice point. None is zero, which marks an empty slot."""
    return row * _KEYS_PER_ROW + column + 0.5


@kernel
def _fill_cell(roots: KnownRoots, index: int, column: float, row: float) -> None:
    annulus, store = roots.annuli[index], roots.store
    for corner in range(4):
        right, at_row = corner & 1, row + (corner >> 1)
        slot = (int(_ROW_SHIFT * at_row + column) & (_SLOTS - 1)) + right
        entry = int(roots.first_entry[index]) + _ENTRIES * slot
        if store[uint64(entry)] != _key(column + right, at_row):
            annulus.inflow_angle = (column + right) * _INFLOW_STEP
            annulus.pitch = at_row * _PITCH_STEP
            store[entry] = _key(column + right, at_row)
            store[entry + 1], store[entry + 2] = solve_annulus(annulus)
