"""The loads of the blade sections from their polars, and their sum on the structure."""

import math

from ....solvers.lane_math import angle_of
from ....solvers.native import call, cross, dot, kernel, straight_kernel, vector
from ....solvers.native.lanes import WIDTH, Lanes, Packet, root, where
from ...contract.sampled_module import SlowLoads
from ...contract.system import System
from .blades import Blades, Sections
from .polars import polar_at
from .stall import age, remember, unsteady_coefficients

# With this `rate_smoothing`, extrapolated loads are as stable as those found at every stage.
EXTRAPOLATED_SMOOTHING = 0.45
# Between samples of the loads. Twice as much moves the DEL of the rotor's torque by 2 %.
_LONGEST_INTERVAL, _LARGEST_TURN = 0.025, math.radians(2.5)


@kernel
def age_history(blades: Blades, system: System) -> None:
    """Bring the dynamic stall to this instant. It must precede any use of the polars."""
    if not blades.dynamic_stall:
        return
    since, remembers = system.time - blades.remembered_at, blades.has_history and not system.steady
    for sections in blades.sections:
        for first in range(0, blades.count, WIDTH):
            _age(blades, sections, first, since, remembers)


@straight_kernel
def _age(blades: Blades, sections: Sections, first: int, since: float, remembers: bool) -> None:
    speed, chord = Packet(sections.lags, first).speed, Packet(blades.planform, first).chord
    age(sections.lags, first, 2.0 * speed * since / chord, blades.attached_lag, remembers)


@kernel
def keep_history(blades: Blades, system: System) -> None:
    """Step the dynamic stall, once the sections' angles of attack for this step are found."""
    if not blades.dynamic_stall:
        return
    per_step = 1.0 / system.elapsed if blades.has_history else 0.0
    for number in range(len(blades.sections)):
        sections, blade = blades.sections[number], system.blades[number]
        # This is the pitch rate with which the flow was found.
        spin = blade.body.angular_velocity - system.hub.angular_velocity
        spin_about_span = dot(spin, blade.body.rotation.T[2])
        for first in range(0, blades.count, WIDTH):
            _remember(blades, sections, first)
            _follow_wash(
                blades, sections, first, per_step, spin_about_span, blade.pitch.acceleration
            )
    blades.remembered_at, blades.has_history = system.time, True


@straight_kernel
def _remember(blades: Blades, sections: Sections, first: int) -> None:
    section = Packet(sections, first)
    rear = _rear_attack(blades, sections, first, section.attack, section.speed)
    remember(blades.separation, sections.lags, first, rear, section.speed)


@straight_kernel
def _follow_wash(
    blades: Blades,
    sections: Sections,
    first: int,
    per_step: float,
    spin: float,
    pitch_acceleration: float,
) -> None:
    """Find the rate of the flow across the chord, for the apparent mass.

    Without an actuator the pitch rate jumps, and its difference would be a spike that grows as
    the step shrinks. So that part of the wash takes the pitch's own acceleration.
    """
    shape, lags = Packet(blades.planform, first), Packet(sections.lags, first)
    place, (normal, trailing) = Packet(sections.nodes, first).offset, _flow(sections, first)
    section = Packet(sections, first)
    cosine, sine = section.setting_cosine, section.setting_sine
    arm = place[1] * shape.twist_cosine + place[0] * shape.twist_sine
    wash = normal * cosine - trailing * sine - arm * spin
    wash -= 0.25 * shape.chord * section.torsion_rate
    rate = (wash - lags.middle_wash) * per_step
    change = rate - lags.wash_rate
    # The rate is extrapolated to the present, since a late one would damp the blade. The third
    # difference takes out the ripple that further extrapolation would feed.
    present = rate + 0.5 * change - blades.rate_smoothing * (change - lags.wash_rate_change)
    lags.middle_acceleration = present - (arm + 0.25 * shape.chord) * pitch_acceleration
    lags.middle_wash, lags.wash_rate = wash, rate
    lags.wash_rate_change, lags.wash_jerk = change, change * per_step


def _flow(sections: Sections, first: int) -> tuple[Lanes, Lanes]:
    """Return the normal and the trailing flow, with the induction."""
    section = Packet(sections, first)
    return (
        section.normal_flow - section.normal_induced,
        section.trailing_flow + section.trailing_induced,
    )


def _rear_attack(
    blades: Blades, sections: Sections, first: int, attack: Lanes, speed: Lanes
) -> Lanes:
    """Return the angle of attack at three quarters of the chord."""
    rate = where(blades.attached_lag, Packet(sections, first).nose_up_rate, 0.0)
    turning = 0.5 * Packet(blades.planform, first).chord * rate
    return attack + turning * speed / (speed**2 + turning**2 + 1e-12)


def stalling_polar(
    blades: Blades, sections: Sections, first: int, attack: Lanes, speed: Lanes
) -> Lanes:
    """Return a packet's lift, drag and moment coefficients with dynamic stall."""
    rear = _rear_attack(blades, sections, first, attack, speed)
    return unsteady_coefficients(
        blades.polars, blades.separation, sections.lags, first, rear, speed
    )


@kernel
def load_sections(blades: Blades) -> None:
    """Set each section's circulatory `load`, once its induction is set."""
    # In short loops of their own, the packets' divisions and look-ups overlap in the processor.
    for sections in blades.sections:
        for first in range(0, blades.count, WIDTH):
            _find_attack(blades, sections, first)
    for sections in blades.sections:
        for first in range(0, blades.count, WIDTH):
            if blades.dynamic_stall:
                _load_with_stall(blades, sections, first)
            else:
                _load_statically(blades, sections, first)


@straight_kernel
def _find_attack(blades: Blades, sections: Sections, first: int) -> None:
    section, (normal, trailing) = Packet(sections, first), _flow(sections, first)
    section.attack = angle_of(normal, trailing) - section.setting
    section.speed = root(normal**2 + trailing**2)


@straight_kernel
def _load_statically(blades: Blades, sections: Sections, first: int) -> None:
    polar = polar_at(blades.polars, first, Packet(sections, first).attack)
    _set_load(blades, sections, first, polar)


@straight_kernel
def _load_with_stall(blades: Blades, sections: Sections, first: int) -> None:
    section = Packet(sections, first)
    polar = stalling_polar(blades, sections, first, section.attack, section.speed)
    _set_load(blades, sections, first, polar)


def _set_load(blades: Blades, sections: Sections, first: int, polar: Lanes) -> None:
    section, shape = Packet(sections, first), Packet(blades.planform, first)
    (normal, trailing), scale = _flow(sections, first), 0.5 * shape.chord * section.speed
    lift, drag = scale * polar[0] * shape.lift_factor, scale * polar[1]
    nose_up = scale * section.speed * shape.chord * polar[2]
    load = vector(lift * trailing + drag * normal, drag * trailing - lift * normal, nose_up)
    section.circulation, section.load, section.polar = lift, load * blades.air_density, polar


@straight_kernel
def _add_apparent_mass(blades: Blades, sections: Sections, first: int, since: float) -> None:
    """Add Theodorsen's loads without circulation. The force acts at mid-chord."""
    section, shape = Packet(sections, first), Packet(blades.planform, first)
    lags, cosine, sine = Packet(sections.lags, first), section.setting_cosine, section.setting_sine
    lifting = shape.lift_factor * Packet(blades.separation, first).has_lift
    mass = 0.25 * math.pi * blades.air_density * shape.chord**2 * lifting
    force = mass * (lags.middle_acceleration + lags.wash_jerk * since)
    moment = -0.25 * shape.chord * (force + mass * section.speed * section.nose_up_rate)
    section.load += vector(force * cosine, -force * sine, moment)


@straight_kernel
def _load_nodes(blades: Blades, sections: Sections, first: int) -> None:
    section, node = Packet(sections, first), Packet(sections.nodes, first)
    share = (section.load + section.correction) * Packet(blades.planform, first).width
    normal, trailing = section.normal, section.trailing
    node.force = normal * share[0] + trailing * share[1]
    node.moment = cross(normal, trailing) * share[2]


@kernel
def apply_loads(blades: Blades, system: System) -> None:
    """Add the apparent mass's loads to those of `load_sections`, and load the structure."""
    hub, force, moment = system.hub, vector(0.0, 0.0, 0.0), vector(0.0, 0.0, 0.0)
    for number in range(len(blades.sections)):
        sections, nodes = blades.sections[number], blades.sections[number].nodes
        for first in range(0, blades.count, WIDTH):
            if blades.attached_lag and not system.steady:
                _add_apparent_mass(blades, sections, first, system.time - blades.remembered_at)
            _load_nodes(blades, sections, first)
        call(nodes.apply, system)
        arm = system.blades[number].body.position - hub.position
        force += nodes.total_force
        moment += nodes.total_moment + cross(arm, nodes.total_force)
    blades.force, blades.moment = hub.rotation.T @ force, hub.rotation.T @ moment
    blades.power = blades.moment[0] * (system.shaft.speed + system.shaft_twist.speed)


def slow_rotor_loads(blades: Blades, rotor_speed: float, spanwise: bool) -> SlowLoads:
    """Return how rarely the blades' loads may be found, at up to this rotor speed (rad/s)."""
    return SlowLoads(
        interval=air_interval(rotor_speed),
        loads=[view for sections in blades.sections for view in sections.nodes.loaded],
        outputs=blades.views("force", "moment", "power", "mean_normal_flow"),
        needs_advance=blades.attached_lag,
        needs_every_step=spanwise,
    )


def air_interval(rotor_speed: float) -> float:
    """Return the longest time between samples of the wind's loads (s)."""
    return min(_LONGEST_INTERVAL, _LARGEST_TURN / rotor_speed if rotor_speed else math.inf)
