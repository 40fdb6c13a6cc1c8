"""Blade-element momentum aerodynamics, with dynamic inflow and a skewed wake."""

import math
from collections.abc import Sequence

from ....solvers.native import Struct, Table, Vector, compiled, dot, kernel, norm, vector
from ...contract.geometry import TurbineGeometry
from ...contract.module import Channel, Module
from ...contract.system import System
from ..parameters import Aero
from ..sections.blades import Blades, find_flow
from ..sections.section_loads import age_history, apply_loads, keep_history, load_sections
from ..sections.spanwise import describe_span, spanwise_channels
from .momentum import Annulus, induction

_AT_ONCE = 0.6  # the share of a change in the steady induction that skips Øye's slow lag
_LOWEST_RATIO, _FULL_RATIO = 1.0, 2.0  # tip-speed ratios with no induction, and with all of it


class Ring(Struct):
    annulus: Annulus
    relative_radius: float
    at_end: bool  # there is no momentum balance here, as where the loss is total
    blocked: bool  # such a node, treated as AeroDyn does
    unloaded: bool  # such a node, without lift


class InducedVelocity(Struct):
    """One element's induced velocity, as (normal, trailing, 0)."""

    steady: Vector
    intermediate: Vector
    lagged: Vector
    rate: Vector  # of `lagged`; it carries the induction through the next step


class Bem(Module):
    blades: Blades
    rings: Table[Ring]
    wakes: Table[InducedVelocity]
    tip_radius: float
    dynamic_inflow: bool
    inflow_time: float  # zero unless it is fixed
    skewed_wake: bool
    induction_fade: bool
    spanwise: bool
    updated_at: float

    def __init__(self, aero: Aero, blades: Blades, turbine: TurbineGeometry) -> None:
        self.assign(blades=blades, rings=Table(Ring, len(blades.nodes)))
        self.assign(
            wakes=Table(InducedVelocity, len(blades.elements)), tip_radius=turbine.tip_radius
        )
        self.assign(dynamic_inflow=aero.dynamic_inflow, skewed_wake=aero.skewed_wake)
        self.inflow_time = aero.inflow_time or 0.0
        self.induction_fade = aero.induction_fade and not aero.has_wake  # a free wake never fades
        self._spanwise_channels = spanwise_channels(blades, aero.spanwise_blades)
        self.spanwise = bool(aero.spanwise_blades)
        count, length = turbine.blade_count, blades.span.table.span[-1]
        for ring, node in zip(self.rings, blades.nodes, strict=True):
            span = node.station.span
            to_tip = count * (length - span) / (2 * (turbine.hub_radius + span))
            to_hub = count * span / (2 * turbine.hub_radius)
            ring.annulus = Annulus(
                airfoil=node.airfoil,
                twist=node.twist,
                solidity=count * node.chord / (2 * math.pi * node.radius),
                tip_distance=to_tip if aero.tip_loss else math.inf,
                hub_distance=to_hub if aero.hub_loss else math.inf,
            )
            ring.at_end = not (ring.annulus.tip_distance and ring.annulus.hub_distance)
            ring.blocked = ring.at_end and aero.end_nodes == "blocked"
            ring.relative_radius = node.radius / blades.nodes[-1].radius
            ring.unloaded = ring.at_end and not ring.blocked
            if not aero.induction:
                ring.at_end, ring.blocked, ring.unloaded = True, False, False
            node.lift_factor = 0.0 if ring.unloaded else 1.0

    @compiled
    def advance(self, system: System) -> None:
        if self.dynamic_inflow:
            find_flow(self.blades, system)
            _update_wakes(self, system, system.elapsed)
        if len(self.blades.lags):
            _load_sections(self, system)
            keep_history(self.blades, system)

    @compiled
    def loads(self, system: System) -> None:
        _load_sections(self, system)
        apply_loads(self.blades, system)

    @compiled
    def report(self, system: System) -> None:
        if system.steady or self.spanwise:
            describe_span(self.blades)

    def channels(self) -> Sequence[Channel]:
        return [*self.blades.channels(), *self._spanwise_channels]


@kernel
def _load_sections(bem: Bem, system: System) -> None:
    blades = bem.blades
    find_flow(blades, system)
    if system.steady or not bem.dynamic_inflow:
        _update_wakes(bem, system, 0.0)
    skew, ahead = _skew(bem, system), system.time - bem.updated_at
    count, share = len(bem.rings), _induction_share(bem, system)
    for number in range(len(system.blades)):
        # Induction is greater on the side to which the wake is blown.
        gradient = dot(skew, system.blades[number].body.rotation.T[2])
        for index in range(count):
            ring, wake = bem.rings[index], bem.wakes[number * count + index]
            element, induced = (
                blades.elements[number * count + index],
                (wake.lagged + wake.rate * ahead) * share,
            )
            element.normal_induced = induced[0] * (1.0 + gradient * ring.relative_radius)
            element.trailing_induced = induced[1]
            if ring.blocked:
                element.normal_induced = element.normal_flow * share
            elif ring.unloaded:
                blades.nodes[index].lift_factor = 1.0 - share
    age_history(blades, system)
    load_sections(blades, system)


@kernel
def _induction_share(bem: Bem, system: System) -> float:
    """Return the share of the induction that acts, by AeroDyn's cosine of the tip-speed ratio.

    Momentum theory spreads a blade's load around its annulus, which a slow rotor does not do.
    """
    rotor_speed = dot(system.hub.angular_velocity, system.hub.rotation.T[0])
    tip_speed = abs(rotor_speed) * bem.blades.nodes[len(bem.rings) - 1].radius
    # The floor keeps this continuous for a standing rotor with the wind from the side.
    flow = max(abs(bem.blades.mean_normal_flow), 0.1)
    if not bem.induction_fade or tip_speed > _FULL_RATIO * flow:
        return 1.0
    if tip_speed <= _LOWEST_RATIO * flow:
        return 0.0
    part = (tip_speed / flow - _LOWEST_RATIO) / (_FULL_RATIO - _LOWEST_RATIO)
    return 0.5 - 0.5 * math.cos(math.pi * part)


@kernel
def _update_wakes(bem: Bem, system: System, elapsed: float) -> None:
    """Øye's two lags (Snel and Schepers, ECN-C-94-107). With no time elapsed, start them steady."""
    bem.updated_at = system.time
    count, zero = len(bem.rings), vector(0.0, 0.0, 0.0)
    speed = max(abs(bem.blades.mean_normal_flow), 0.1)
    slow_time = 1.1 * bem.tip_radius / ((1.0 - 1.3 * min(_mean_induction(bem), 0.5)) * speed)
    slow_time = bem.inflow_time if bem.inflow_time > 0.0 else min(slow_time, 100.0)
    slow = _lag_weights(elapsed / slow_time)
    for index in range(count):
        ring = bem.rings[index]
        if ring.at_end:
            continue
        fast = _lag_weights(elapsed / (slow_time * (0.39 - 0.26 * ring.relative_radius**2)))
        for number in range(len(system.blades)):
            element, wake = (
                bem.blades.elements[number * count + index],
                bem.wakes[number * count + index],
            )
            pitch = system.blades[number].pitch.value
            normal, trailing = induction(
                ring.annulus, element.normal_flow, element.trailing_flow, pitch
            )
            steady = vector(normal, trailing, 0.0)
            if elapsed == 0.0:
                wake.intermediate, wake.lagged, wake.rate = steady, steady, zero
            else:
                remainder = wake.intermediate - wake.steady * _AT_ONCE
                drive = (wake.steady * slow[1] + steady * slow[2]) * (1.0 - _AT_ONCE)
                intermediate = remainder * slow[0] + drive + steady * _AT_ONCE
                wake.lagged = (
                    wake.lagged * fast[0] + wake.intermediate * fast[1] + intermediate * fast[2]
                )
                wake.intermediate = intermediate
                wake.rate = (intermediate - wake.lagged) * ((1.0 - fast[0]) / elapsed)
            wake.steady = steady


@kernel
def _lag_weights(lags: float) -> Vector:
    """Of a first-order lag's old output, old input and new input, for a linear input."""
    if lags == 0.0:
        return vector(1.0, 0.0, 0.0)
    gone = -math.expm1(-lags)
    return vector(1.0 - gone, gone / lags - 1.0 + gone, 1.0 - gone / lags)


@kernel
def _mean_induction(bem: Bem) -> float:
    """Of the steady induction factor over the nodes, as AeroDyn takes it. From 0 to 1."""
    induced, count = 0.0, len(bem.rings)
    for number in range(len(bem.wakes) // count):
        for index in range(count):
            induced += bem.wakes[number * count + index].steady[0]
    flow = bem.blades.mean_normal_flow
    return min(max(induced / len(bem.wakes) * flow / (flow**2 + 1e-6), 0.0), 1.0)


@kernel
def _skew(bem: Bem, system: System) -> Vector:
    """Pitt and Peters (1981): the induction's relative gradient over the disc, in world axes."""
    blades = bem.blades
    sideways = blades.mean_flow - system.hub.rotation.T[0] * blades.mean_normal_flow
    if not bem.skewed_wake:
        return sideways * 0.0
    yaw = math.atan2(norm(sideways), abs(blades.mean_normal_flow))
    wake_angle = min((1.0 + 0.6 * _mean_induction(bem)) * yaw, 0.5 * math.pi)
    # The softening keeps this continuous as the wind dies and its direction loses meaning.
    return sideways * (15.0 * math.pi / 32.0 * math.tan(0.5 * wake_angle) / (norm(sideways) + 1e-3))
