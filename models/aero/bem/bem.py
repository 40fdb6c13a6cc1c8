"""Blade-element momentum (BEM) aerodynamics, with dynamic inflow and a skewed wake."""

import math
from collections.abc import Sequence

import numpy as np

from ....solvers.lane_math import decay_over
from ....solvers.native import (
    Array1,
    Hook,
    State,
    Struct,
    Table,
    Vector,
    call,
    compiled,
    dot,
    kernel,
    norm,
    straight_kernel,
    vector,
)
from ....solvers.native.lanes import (
    WIDTH,
    Lanes,
    Packet,
    Vectors,
    lane_array,
    lane_zeros,
    total,
    where,
)
from ...contract.geometry import TurbineGeometry
from ...contract.module import Channel
from ...contract.sampled_module import SampledModule, SlowLoads
from ...contract.system import System
from ..parameters import Aero
from ..sections.blades import Blades, Sections, find_flow
from ..sections.section_loads import (
    EXTRAPOLATED_SMOOTHING,
    age_history,
    apply_loads,
    keep_history,
    load_sections,
    slow_rotor_loads,
)
from ..sections.spanwise import describe_span, spanwise_channels
from .known_roots import KnownRoots, find_induction
from .momentum import Annulus

_AT_ONCE = 0.6  # the share of a change in the steady induction that skips Øye's slow lag
_LOWEST_RATIO, _FULL_RATIO = 1.0, 2.0  # tip-speed ratios with no induction, and with all of it


class Rings(Struct):
    """What the blades share at each radius."""

    relative_radius: Array1
    blocked: Array1  # 1 at an end without a momentum balance, if it is treated as AeroDyn does
    unloaded: Array1  # 1 at such an end, if it has no lift
    slow_weights: Vector  # of Øye's lags in the present step; see `_lag_weights`
    fast_weights: Vectors


class InducedVelocity(Struct):
    """The induced velocity at one blade's sections, as (normal, trailing, 0)."""

    steady: State[Vectors]
    intermediate: State[Vectors]
    lagged: State[Vectors]
    rate: State[Vectors]  # of `lagged`; it carries the induction through the next step


class Bem(SampledModule):
    blades: Blades
    rings: Rings
    roots: KnownRoots
    wakes: Table[InducedVelocity]  # one row for each blade
    tip_radius: float
    dynamic_inflow: bool
    inflow_time: float  # zero unless it is fixed
    skewed_wake: bool
    induction_fade: bool
    spanwise: bool
    updated_at: State[float]
    summed_induction: State[float]  # the steady normal speed, over all sections
    find_loads: Hook  # to `find_section_loads`
    steps_inflow: bool  # in that call
    loaded_in: int = -1  # the evaluation for which `advance` has found the sections' loads

    def __init__(
        self, aero: Aero, blades: Blades, turbine: TurbineGeometry, system: System
    ) -> None:
        self.assign(blades=blades, tip_radius=turbine.tip_radius)
        self.find_loads = Hook().bind(self.find_section_loads, system)
        self.assign(dynamic_inflow=aero.dynamic_inflow, skewed_wake=aero.skewed_wake)
        self.inflow_time = aero.inflow_time or 0.0
        self.induction_fade = aero.induction_fade and not aero.has_wake  # a free wake never fades
        self._spanwise_channels = spanwise_channels(blades, aero.spanwise_blades)
        self.spanwise = bool(aero.spanwise_blades)
        annuli, radii = _annuli(aero, blades, turbine), blades.planform.radius
        # There is no momentum balance where the tip loss or the hub loss is total.
        at_end = (annuli.column("tip_distance") == 0) | (annuli.column("hub_distance") == 0)
        self.roots = KnownRoots(annuli, ~at_end & aero.induction)
        self.rings = Rings(
            relative_radius=lane_array(radii / radii[-1]),
            blocked=lane_array(at_end & (aero.induction and aero.end_nodes == "blocked")),
            unloaded=lane_array(at_end & (aero.induction and aero.end_nodes != "blocked")),
            fast_weights=lane_zeros(3, blades.count),
        )
        rows = [
            {name: lane_zeros(3, blades.count) for name in InducedVelocity._fields}
            for _ in blades.sections
        ]
        self.wakes = Table.of(InducedVelocity, rows)

    def slow_loads(self, system: System, rotor_speed: float) -> SlowLoads:
        return slow_rotor_loads(self.blades, rotor_speed, self.spanwise)

    def start(self, system: System) -> None:
        self.blades.rate_smoothing = EXTRAPOLATED_SMOOTHING if self.load_stride else 0.0

    @compiled
    def advance(self, system: System) -> None:
        self.steps_inflow = self.dynamic_inflow
        call(self.find_loads, system)
        keep_history(self.blades, system)
        self.steps_inflow, self.loaded_in = False, system.evaluation

    @compiled
    def loads(self, system: System) -> None:
        if self.loaded_in != system.evaluation:
            call(self.find_loads, system)
        self.loaded_in = -1
        apply_loads(self.blades, system)

    @compiled
    def find_section_loads(self, system: System) -> None:
        blades = self.blades
        find_flow(blades, system)
        if self.steps_inflow or system.steady or not self.dynamic_inflow:
            _update_wakes(self, system, system.elapsed if self.steps_inflow else 0.0)
        skew, ahead = _skew(self, system), system.time - self.updated_at
        share = _induction_share(self, system)
        for number in range(len(self.wakes)):
            # Induction is greater on the side to which the wake is blown.
            gradient = dot(skew, system.blades[number].body.rotation.T[2])
            sections, wake = blades.sections[number], self.wakes[number]
            for first in range(0, blades.count, WIDTH):
                _set_induction(self, sections, wake, first, ahead, share, gradient)
        age_history(blades, system)
        load_sections(blades)

    @compiled
    def report(self, system: System) -> None:
        if system.steady or self.spanwise:
            describe_span(self.blades)

    def channels(self) -> Sequence[Channel]:
        return [*self.blades.channels(), *self._spanwise_channels]


def _annuli(aero: Aero, blades: Blades, turbine: TurbineGeometry) -> Table[Annulus]:
    count, length, shape = turbine.blade_count, blades.span.table.span[-1], blades.planform
    rows = []
    for index, span in enumerate(blades.span.places):
        to_tip = count * (length - span) / (2 * (turbine.hub_radius + span))
        to_hub = count * span / (2 * turbine.hub_radius)
        rows.append(
            {
                "airfoil": blades.airfoils[index],
                "twist": shape.twist[index],
                "solidity": count * shape.chord[index] / (2 * np.pi * shape.radius[index]),
                "tip_distance": to_tip if aero.tip_loss else math.inf,
                "hub_distance": to_hub if aero.hub_loss else math.inf,
            }
        )
    return Table.of(Annulus, rows)


@kernel
def _induction_share(bem: Bem, system: System) -> float:
    """Return the share of the induction that acts, by AeroDyn's cosine of the tip-speed ratio.

    Momentum theory spreads a blade's load around its annulus, which a slow rotor does not do.
    """
    rotor_speed = dot(system.hub.angular_velocity, system.hub.rotation.T[0])
    tip_speed = abs(rotor_speed) * bem.blades.planform.radius[bem.blades.count - 1]
    # The floor keeps this continuous for a standing rotor with the wind from the side.
    flow = max(abs(bem.blades.mean_normal_flow), 0.1)
    if not bem.induction_fade or tip_speed > _FULL_RATIO * flow:
        return 1.0
    if tip_speed <= _LOWEST_RATIO * flow:
        return 0.0
    part = (tip_speed / flow - _LOWEST_RATIO) / (_FULL_RATIO - _LOWEST_RATIO)
    return 0.5 - 0.5 * math.cos(math.pi * part)


@straight_kernel
def _set_induction(
    bem: Bem,
    sections: Sections,
    wake: InducedVelocity,
    first: int,
    ahead: float,
    share: float,
    gradient: float,
) -> None:
    """Set the induction for an instant `ahead` seconds after the last update of the wakes."""
    section, ring, induced = Packet(sections, first), Packet(bem.rings, first), Packet(wake, first)
    velocity = (induced.lagged + induced.rate * ahead) * share
    skewed = velocity[0] * (1.0 + gradient * ring.relative_radius)
    section.normal_induced = where(ring.blocked > 0.0, section.normal_flow * share, skewed)
    section.trailing_induced = velocity[1]
    Packet(bem.blades.planform, first).lift_factor = 1.0 - ring.unloaded * share


@kernel
def _update_wakes(bem: Bem, system: System, elapsed: float) -> None:
    """Step Øye's two lags (Snel and Schepers, ECN-C-94-107). With no time, start them steady."""
    blades, speed = bem.blades, max(abs(bem.blades.mean_normal_flow), 0.1)
    slow_time = 1.1 * bem.tip_radius / ((1.0 - 1.3 * min(_mean_induction(bem), 0.5)) * speed)
    slow_time = bem.inflow_time if bem.inflow_time > 0.0 else min(slow_time, 100.0)
    for first in range(0, blades.count if elapsed > 0.0 else 0, WIDTH):
        _find_weights(bem.rings, first, elapsed / slow_time)
    bem.updated_at, bem.summed_induction = system.time, 0.0
    for number in range(len(bem.wakes)):
        find_induction(bem.roots, blades.sections[number])
        for first in range(0, blades.count, WIDTH):
            if elapsed > 0.0:
                _lag(bem, bem.wakes[number], first, 1.0 / elapsed)
            else:
                _settle(bem, bem.wakes[number], first)


@straight_kernel
def _find_weights(rings: Rings, first: int, slow_times: float) -> None:
    ring = Packet(rings, first)
    rings.slow_weights = _lag_weights(slow_times)
    ring.fast_weights = _lag_weights(slow_times / (0.39 - 0.26 * ring.relative_radius**2))


def _lag_weights(time_constants: Lanes) -> Lanes:
    """Return the weights of a first-order lag's old output, old input and new input."""
    kept, mean = decay_over(time_constants)
    return vector(kept, mean - kept, 1.0 - mean)


@straight_kernel
def _lag(bem: Bem, wake: InducedVelocity, first: int, per_step: float) -> None:
    induced, steady = Packet(wake, first), Packet(bem.roots, first).induced
    slow, fast = bem.rings.slow_weights, Packet(bem.rings, first).fast_weights
    remainder = induced.intermediate - induced.steady * _AT_ONCE
    drive = (induced.steady * slow[1] + steady * slow[2]) * (1.0 - _AT_ONCE)
    intermediate = remainder * slow[0] + drive + steady * _AT_ONCE
    lagged = induced.lagged * fast[0] + induced.intermediate * fast[1] + intermediate * fast[2]
    induced.steady, induced.intermediate, induced.lagged = steady, intermediate, lagged
    induced.rate = (intermediate - lagged) * ((1.0 - fast[0]) * per_step)
    bem.summed_induction += total(steady[0])


@straight_kernel
def _settle(bem: Bem, wake: InducedVelocity, first: int) -> None:
    induced, steady = Packet(wake, first), Packet(bem.roots, first).induced
    induced.steady, induced.intermediate, induced.lagged, induced.rate = steady, steady, steady, 0.0
    bem.summed_induction += total(steady[0])


@kernel
def _mean_induction(bem: Bem) -> float:
    """Return the mean steady induction factor of the sections, as AeroDyn takes it, from 0 to 1."""
    induced = bem.summed_induction / (len(bem.wakes) * bem.blades.count)
    flow = bem.blades.mean_normal_flow
    return min(max(induced * flow / (flow**2 + 1e-6), 0.0), 1.0)


@kernel
def _skew(bem: Bem, system: System) -> Vector:
    """Return the induction's relative gradient over the disc (Pitt and Peters), in world axes."""
    blades = bem.blades
    sideways = blades.mean_flow - system.hub.rotation.T[0] * blades.mean_normal_flow
    if not bem.skewed_wake:
        return sideways * 0.0
    yaw = math.atan2(norm(sideways), abs(blades.mean_normal_flow))
    wake_angle = min((1.0 + 0.6 * _mean_induction(bem)) * yaw, 0.5 * math.pi)
    # The softening keeps this continuous as the wind dies and its direction loses meaning.
    return sideways * (15.0 * math.pi / 32.0 * math.tan(0.5 * wake_angle) / (norm(sideways) + 1e-3))
