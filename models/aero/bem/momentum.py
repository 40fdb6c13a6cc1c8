"""The steady induction of one annulus, from the balance of blade-element and momentum theory.

The induced velocity turns the flow by an angle δ, which is the one unknown. For a relative wind of
unit speed, lift induces the speed sin δ across the turned flow, and leaves it the speed cos δ.
Drag, if it counts, slows that flow further. Between δ = -90° and 90° the balance always has a
root: when parked, in reversed flow and in the rotor's own wake alike.

Without tangential induction the induced speed is axial, and δ is its arc tangent.
"""

import math

from ....solvers.native import Struct, Table, kernel
from ....solvers.roots import bracketed_solver
from ..sections.polars import Airfoil, coefficients

_LEAST_SPEED = 1e-6  # the share of the flow that drag leaves where no air crosses the annulus


class Level(Struct):
    """A section's polar at one Reynolds number."""

    airfoil: Airfoil


class Annulus(Struct):
    levels: Table[Level]  # at rising Reynolds numbers
    twist: float
    has_swirl: bool
    axial_drag: float  # 1 if drag enters the axial induction, and otherwise 0
    swirl_drag: float  # likewise, for the tangential induction
    splits_on_chord: bool  # those two choose the drag's parts across and along the chord instead

    solidity: float
    tip_distance: float  # Prandtl's exponents for an inflow angle of 90°; infinite for no loss
    hub_distance: float
    high_induction: float  # the axial induction factor above which the thrust is empirical
    cross_flow: float  # the wind in the rotor's plane over that through it, if it carries momentum
    blocked_thrust: float  # the thrust coefficient at an induction factor of 1
    reynolds_place: float  # the index in `levels`, and the share of the next

    inflow_angle: float  # before induction, from the plane of rotation
    pitch: float

    # Found by `_imbalance`, for the turn in hand.
    normal_induced: float
    trailing_induced: float
    free: float  # the normal flow without induction
    turned: float  # the normal flow with the induction from lift
    loss: float
    drag_loading: float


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
    _imbalance(turn, annulus)
    return annulus.normal_induced, annulus.trailing_induced


@kernel
def _imbalance(turn: float, annulus: Annulus) -> float:
    """Return the force that momentum theory needs for this induction, less the section's."""
    annulus.free, angle = math.sin(annulus.inflow_angle), annulus.inflow_angle - turn
    across, along = math.sin(turn), math.cos(turn)
    if not annulus.has_swirl:
        normal, trailing = annulus.free * along - across, math.cos(annulus.inflow_angle) * along
        angle = math.atan2(normal, trailing)
    sine, cosine = math.sin(angle), math.cos(angle)
    steepness = max(abs(sine), 1e-9)
    annulus.loss = _prandtl(annulus.tip_distance / steepness)
    annulus.loss *= _prandtl(annulus.hub_distance / steepness)
    lift, drag = _inducing_coefficients(annulus, angle)
    if not annulus.has_swirl:
        annulus.normal_induced, annulus.trailing_induced = across / along, 0.0
        force = annulus.solidity * (lift * cosine + drag * sine) * (normal**2 + trailing**2)
        return across * along * _mass_flow(annulus, annulus.normal_induced) - force

    annulus.turned, annulus.drag_loading = along * sine, annulus.solidity * drag * along
    kept = _find_kept_speed(annulus, _LEAST_SPEED, 1.0, 1e-12) if drag > 0.0 else 1.0
    kept = kept if kept == kept else _LEAST_SPEED
    deficit = along * (1.0 - kept)
    annulus.normal_induced = across * cosine + deficit * sine
    annulus.trailing_induced = across * sine - deficit * cosine
    needed = across * _mass_flow(annulus, annulus.normal_induced) / kept**2
    return needed - annulus.solidity * lift * along**2


@kernel
def _drag_imbalance(kept: float, annulus: Annulus) -> float:
    """Return the momentum that the flow loses if it keeps this share of its speed, less the drag.

    Over kept², it falls steadily, so there is one root.
    """
    mass_flow = _mass_flow(annulus, annulus.free - kept * annulus.turned)
    return (1.0 - kept) * mass_flow - annulus.drag_loading * kept**2


_find_turn = bracketed_solver(_imbalance)
_find_kept_speed = bracketed_solver(_drag_imbalance)


@kernel
def _inducing_coefficients(annulus: Annulus, angle: float) -> tuple[float, float]:
    """Return the coefficients of the force that causes induction, across and along the flow."""
    attack, levels = angle - annulus.twist - annulus.pitch, annulus.levels
    lower = min(int(annulus.reynolds_place), len(levels) - 1)
    polar, upper_share = coefficients(levels[lower].airfoil, attack), annulus.reynolds_place - lower
    if upper_share > 0.0 and lower + 1 < len(levels):
        polar = polar + (coefficients(levels[lower + 1].airfoil, attack) - polar) * upper_share
    if annulus.axial_drag == annulus.swirl_drag:
        return polar[0], polar[1] * annulus.axial_drag
    split = attack if annulus.splits_on_chord else angle
    sine, cosine = math.sin(split), math.cos(split)
    axial, swirl = polar[1] * sine * annulus.axial_drag, polar[1] * cosine * annulus.swirl_drag
    return polar[0] + axial * cosine - swirl * sine, axial * sine + swirl * cosine


@kernel
def _prandtl(exponent: float) -> float:
    return 2.0 / math.pi * math.acos(math.exp(-exponent))


@kernel
def _mass_flow(annulus: Annulus, induced: float) -> float:
    """Return the thrust coefficient times free² / |induced|.

    In Glauert's momentum theory that is 4 F times the speed at the disc. Above `high_induction` a
    parabola continues its value and slope, which for 0.4 is Buhl's (NREL/TP-500-36834). Past a = 1
    a second one continues the first, and tends to the hover relation as the free stream vanishes.
    """
    free, high, scale = annulus.free, annulus.high_induction, 4.0 * annulus.loss
    if free < 0.0:
        free, induced = -free, -induced
    if induced <= high * free:
        return scale * math.sqrt((free - induced) ** 2 + (free * annulus.cross_flow) ** 2)
    rest = 1.0 - high
    speed = math.sqrt(rest**2 + annulus.cross_flow**2)
    start, slope = scale * high * speed, scale * (speed - high * rest / speed)
    bend = max(annulus.blocked_thrust - start - slope * rest, 1e-3) / rest**2
    within, beyond = min(induced, free) - high * free, max(induced - free, 0.0)
    thrust = start * free**2 + slope * free * within + bend * within**2
    return (thrust + (slope + 2.0 * bend * rest) * free * beyond + scale * beyond**2) / induced
