"""The steady induction of one annulus, from the balance of blade-element and momentum theory.

Drag causes no induction, so the induced velocity is opposite to the lift. It turns the flow by
an angle δ, which is the one unknown. For a relative wind of unit speed, the section then meets
the speed cos δ, and the induced speed is sin δ. Between δ = -90° and 90° the balance always has
a root: when parked, in reversed flow and in the rotor's own wake alike.
"""

import math

import numpy as np
from numpy import uint64

from ....solvers.angles import angle_of
from ....solvers.native import Array2, Struct, kernel
from ....solvers.roots import bracketed_solver
from ..sections.polars import Airfoil, coefficients

# Roots are kept on a lattice of inflow angle and pitch, found when first needed. Interpolating
# between them is many times faster than solving, and is continuous even where a root jumps.
_INFLOW_STEP = math.radians(0.25)
_PITCH_STEP = math.radians(0.5)
_SLOTS = 2**14


class Annulus(Struct):
    airfoil: Airfoil
    twist: float
    solidity: float
    tip_distance: float  # Prandtl's exponents for an inflow angle of 90°; infinite for no loss
    hub_distance: float
    known_roots: Array2  # for each slot: the lattice point's key, and the two induced speeds

    inflow_angle: float  # before induction, from the plane of rotation
    pitch: float

    def __init__(self, **values: object) -> None:
        self.assign(known_roots=np.zeros((_SLOTS, 3)), **values)


@kernel
def induction(
    annulus: Annulus, normal: float, trailing: float, pitch: float
) -> tuple[float, float]:
    """The normal and trailing induced speeds, for a relative flow with these components."""
    inflow_place, pitch_place = angle_of(normal, trailing) / _INFLOW_STEP, pitch / _PITCH_STEP
    if not abs(inflow_place) + abs(pitch_place) < 1e6:
        return math.nan, math.nan
    column, row = math.floor(inflow_place), math.floor(pitch_place)
    across, down = inflow_place - column, pitch_place - row
    speed, roots = math.sqrt(normal**2 + trailing**2), annulus.known_roots
    normal_induced, trailing_induced = 0.0, 0.0
    for corner in range(4):
        right, below = corner & 1, corner >> 1
        weight = speed * (across if right else 1.0 - across) * (down if below else 1.0 - down)
        slot = uint64(((row + below) * 331 + column + right) & (_SLOTS - 1))
        key = (row + below) * 2048 + column + right + 0.5
        if roots[slot, 0] != key:
            annulus.inflow_angle = (column + right) * _INFLOW_STEP
            annulus.pitch = (row + below) * _PITCH_STEP
            roots[slot, 0] = key
            roots[slot, 1], roots[slot, 2] = solve_annulus(annulus)
        normal_induced += weight * roots[slot, 1]
        trailing_induced += weight * roots[slot, 2]
    return normal_induced, trailing_induced


@kernel
def solve_annulus(annulus: Annulus) -> tuple[float, float]:
    """The induced speeds for unit relative wind. Of several roots, the one nearest to none."""
    direction = -1.0 if _imbalance(0.0, annulus) > 0.0 else 1.0
    near, far = 0.0, 0.0
    while far < 0.5 * math.pi:
        near, far = far, min(1.2 * far + 0.002, 0.5 * math.pi)
        if direction * _imbalance(direction * far, annulus) >= 0.0:
            break
    turn = _find_turn(annulus, direction * near, direction * far, 1e-10)
    if turn != turn:  # rounding can hide a root at the very end, where the loss is total
        turn = direction * far
    angle = annulus.inflow_angle - turn
    return math.sin(turn) * math.cos(angle), math.sin(turn) * math.sin(angle)


@kernel
def _imbalance(turn: float, annulus: Annulus) -> float:
    """The force that momentum theory needs for this induction, less the section's lift."""
    angle = annulus.inflow_angle - turn
    free, induced = math.sin(annulus.inflow_angle), math.sin(turn) * math.cos(angle)
    steepness = max(abs(math.sin(angle)), 1e-9)
    loss = _prandtl(annulus.tip_distance / steepness) * _prandtl(annulus.hub_distance / steepness)
    lift = coefficients(annulus.airfoil, angle - annulus.twist - annulus.pitch)[0]
    needed = math.sin(turn) * _mass_flow(free, induced, loss)
    return needed - annulus.solidity * lift * math.cos(turn) ** 2


_find_turn = bracketed_solver(_imbalance)


@kernel
def _prandtl(exponent: float) -> float:
    return 2.0 / math.pi * math.acos(math.exp(-exponent))


@kernel
def _mass_flow(free: float, induced: float, loss: float) -> float:
    """The thrust coefficient times free² / |induced|: in momentum theory, 4 F |free - induced|.

    Above a = 0.4 it follows Buhl (NREL/TP-500-36834). Past a = 1 a parabola continues Buhl's
    value and slope, and tends to the hover relation as the free stream vanishes.
    """
    if free < 0.0:
        free, induced = -free, -induced
    if induced <= 0.4 * free:
        return 4.0 * loss * (free - induced)
    if induced <= free:
        thrust = 8.0 / 9.0 * free**2 + (4.0 * loss - 40.0 / 9.0) * free * induced
        return (thrust + (50.0 / 9.0 - 4.0 * loss) * induced**2) / induced
    excess = induced - free
    thrust = 2.0 * free**2 + (60.0 / 9.0 - 4.0 * loss) * free * excess + 4.0 * loss * excess**2
    return thrust / induced
