"""The loads of the blade sections from their polars, and their sum on the structure."""

import math

from ....solvers.angles import angle_of
from ....solvers.native import Vector, cross, dot, kernel, vector
from ...contract.system import System, station_modal_force
from .blades import Blades, Element, Node
from .polars import coefficients
from .stall import age, forget, remember, unsteady_coefficients


@kernel
def age_history(blades: Blades, system: System) -> None:
    """Bring the dynamic stall to this instant. It must precede any use of the polars."""
    count, resting = len(blades.nodes), system.steady or not blades.has_history
    for index in range(len(blades.lags)):
        lags = blades.lags[index]
        if resting:
            forget(lags)
        else:
            travel = 2.0 * lags.speed * (system.time - blades.remembered_at)
            age(lags, travel / blades.nodes[index % count].chord, blades.attached_lag)


@kernel
def keep_history(blades: Blades, system: System) -> None:
    """Step the dynamic stall, once the sections' loads for this step are found."""
    count = len(blades.nodes)
    for index in range(len(blades.lags)):
        node, element, lags = (
            blades.nodes[index % count],
            blades.elements[index],
            blades.lags[index],
        )
        rear = _rear_attack(blades, node, element, element.attack, element.speed)
        remember(node.separation, lags, rear, element.speed)
        # Without an actuator the pitch rate jumps, and its difference would be a spike that grows
        # as the step shrinks. So that part of the wash takes the pitch's own acceleration.
        place, blade = element.position, system.blades[index // count]
        spin = blade.body.angular_velocity - system.hub.angular_velocity  # as the flow was found
        arm = place[1] * math.cos(node.twist) + place[0] * math.sin(node.twist)
        wash = element.speed * math.sin(element.attack) - arm * dot(spin, blade.body.rotation.T[2])
        if blades.has_history:
            # The rate is extrapolated to the coming step. A late one would damp the blade.
            rate = (wash - lags.middle_wash) / system.elapsed
            lags.wash_jerk, lags.wash_rate = (rate - lags.wash_rate) / system.elapsed, rate
            lags.middle_acceleration = rate + 0.5 * system.elapsed * lags.wash_jerk
            lags.middle_acceleration -= (arm + 0.25 * node.chord) * blade.pitch.acceleration
        lags.middle_wash = wash
    blades.remembered_at, blades.has_history = system.time, True


@kernel
def _rear_attack(
    blades: Blades, node: Node, element: Element, attack: float, speed: float
) -> float:
    if not blades.attached_lag:
        return attack
    turning = 0.5 * node.chord * element.nose_up_rate
    return attack + turning * speed / (speed**2 + turning**2 + 1e-12)


@kernel
def polar_of(blades: Blades, node: Node, index: int, attack: float, speed: float) -> Vector:
    """Lift, drag and moment coefficients of the element at `index`."""
    if len(blades.lags) == 0:
        return coefficients(node.airfoil, attack)
    rear = _rear_attack(blades, node, blades.elements[index], attack, speed)
    return unsteady_coefficients(node.airfoil, node.separation, blades.lags[index], rear, speed)


@kernel
def load_sections(blades: Blades, system: System) -> None:
    """Set each element's `load`, once its induction is set."""
    count = len(blades.nodes)
    for number in range(len(system.blades)):
        pitch = system.blades[number].pitch.value
        # In a short loop of their own, the sections' divisions and roots overlap in the processor.
        for place in range(count):
            element = blades.elements[number * count + place]
            normal = element.normal_flow - element.normal_induced
            trailing = element.trailing_flow + element.trailing_induced
            element.attack = angle_of(normal, trailing) - blades.nodes[place].twist - pitch
            element.speed = math.sqrt(normal**2 + trailing**2)
        for place in range(count):
            index = number * count + place
            node, element = blades.nodes[place], blades.elements[index]
            normal = element.normal_flow - element.normal_induced
            trailing = element.trailing_flow + element.trailing_induced
            attack, speed = element.attack, element.speed
            polar, scale = polar_of(blades, node, index, attack, speed), 0.5 * node.chord * speed
            lift, drag = scale * polar[0] * node.lift_factor, scale * polar[1]
            load = vector(
                lift * trailing + drag * normal,
                drag * trailing - lift * normal,
                scale * speed * node.chord * polar[2],
            )
            if blades.attached_lag and node.separation.has_lift and not system.steady:
                load += _apparent_mass(blades, node, index, system.time, node.twist + pitch)
            element.circulation, element.load = lift, load * blades.air_density


@kernel
def _apparent_mass(blades: Blades, node: Node, index: int, time: float, setting: float) -> Vector:
    """Theodorsen's loads without circulation, for unit density. The force is at mid-chord."""
    mass = 0.25 * math.pi * node.chord**2 * node.lift_factor
    lags, element = blades.lags[index], blades.elements[index]
    force = mass * (lags.middle_acceleration + lags.wash_jerk * (time - blades.remembered_at))
    moment = -0.25 * node.chord * (force + mass * element.speed * element.nose_up_rate)
    return vector(force * math.cos(setting), -force * math.sin(setting), moment)


@kernel
def apply_loads(blades: Blades, system: System) -> None:
    count, to_hub = len(blades.nodes), system.hub.rotation.T
    blades.force, blades.moment = vector(0.0, 0.0, 0.0), vector(0.0, 0.0, 0.0)
    for number in range(len(system.blades)):
        blade, zero = system.blades[number], vector(0.0, 0.0, 0.0)
        force, moment, modal_force = zero, zero, zero
        for index in range(count):
            node, element = blades.nodes[index], blades.elements[number * count + index]
            share = (element.load + element.correction) * node.width
            load = element.normal * share[0] + element.trailing * share[1]
            nose_up = cross(element.normal, element.trailing) * share[2]
            force, moment = force + load, moment + cross(element.position, load) + nose_up
            modal_force = modal_force + station_modal_force(blade, node.station, load)
        body = blade.body
        force, moment = body.rotation @ force, body.rotation @ moment
        body.force += force
        body.moment += moment
        blade.modal_force += modal_force
        blades.force += to_hub @ force
        blades.moment += to_hub @ (moment + cross(body.position - system.hub.position, force))
    blades.power = blades.moment[0] * (system.shaft.speed + system.shaft_twist.speed)
