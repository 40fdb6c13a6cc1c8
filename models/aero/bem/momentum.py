"""The steady induction of one annulus, from the balance of blade-element and momentum theory.

Drag causes no induction, so the induced velocity is opposite to the lift. It turns the flow by
an angle δ, which is the one unknown. For a relative wind of unit speed, the section then meets
the speed cos δ, and the induced speed is sin δ. Between δ = -90° and 90° the balance always has
a root: when parked, in reversed flow and in the rotor's own wake alike.
"""

import math

from ....solvers.native import Struct, kernel
from ....solvers.roots import bracketed_solver
from ..sections.polars import Airfoil, coefficients


class Annulus(Struct):
    airfoil: Airfoil
    twist: float
    solidity: float
    tip_distance: float  # Prandtl's exponents for an inflow angle of 90°; infinite for no loss
    hub_distance: float

    inflow_angle: float  # before induction, from the plane of rotation
    pitch: float


@kernel
def solve_annulus(annulus: Annulus) -> tuple[float, float]:
    """Return the induced speeds for unit relative wind. Of several roots, take the smallest."""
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
    """Return the force that momentum theory needs for this induction, less the section's lift."""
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
    """Return the thrust coefficient times free² / |induced|.

    In momentum theory that is 4 F |free - induced|.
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
