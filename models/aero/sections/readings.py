"""Works out what AeroDyn gives at a blade's section, from the flow and the loads that it has."""

import math

from ....solvers.native import (
    Matrix,
    Struct,
    Table,
    Vector,
    column_at,
    cross,
    dot,
    kernel,
    matrix,
    norm,
    vector,
)
from ...contract.nodes import Nodes
from ...contract.probes import AirProbes
from ...contract.system import System
from .blades import Blades, Planform

# AeroDyn's last letter for each set of axes.
AXES = {"": "section", "a": "airfoil", "l": "local polar", "p": "polar", "i": "world"}
# These are the section's axes turned to the chord. Unlike the airfoil's, they may lack the sweep.
CHORD_AXES = "chord"
ALL_AXES = (*AXES, CHORD_AXES)


class Components(Struct):
    """A section's vectors in one set of axes. The loads are for unit span."""

    to_axes: Matrix  # from the blade's
    undisturbed: Vector
    disturbed: Vector  # by the tower
    motion: Vector
    induced: Vector
    flow: Vector  # relative to the section, without induction
    force: Vector
    moment: Vector
    force_coefficient: Vector


class Reading(Struct):
    blade: int
    section: int
    is_polar: bool  # as with AeroDyn's BEM_Mod 2, the local polar axes stand for the section's
    speed_of_sound: float
    components: Table[Components]  # a row for each of `ALL_AXES`
    attack: float
    inflow: float
    setting: float
    curve: float
    speed: float
    pressure: float
    reynolds: float
    mach: float
    axial_factor: float
    swirl_factor: float
    circulation: float
    load: Vector  # the lift, the drag and the nose-up moment
    coefficients: Vector  # of those


@kernel
def take_reading(reading: Reading, blades: Blades, wind: AirProbes, system: System) -> None:
    """`wind` has the undisturbed wind at the sections of the reading's blade.

    The coefficients are those of the loads that act, so they include the apparent mass, and also
    hold for a lattice.
    """
    sections, index = blades.sections[reading.blade], reading.section
    normal_flow = sections.normal_flow[index] - sections.normal_induced[index]
    trailing_flow = sections.trailing_flow[index] + sections.trailing_induced[index]
    reading.inflow = math.atan2(normal_flow, trailing_flow)
    reading.speed = math.hypot(normal_flow, trailing_flow)
    reading.attack, reading.setting = sections.attack[index], sections.setting[index]
    reading.pressure = 0.5 * blades.air_density * reading.speed**2
    reading.axial_factor = sections.axial_factor[index]
    reading.swirl_factor = sections.swirl_factor[index]

    load, chord = column_at(sections.load, index), blades.planform.chord[index]
    cosine, sine = math.cos(reading.inflow), math.sin(reading.inflow)
    lift, drag = load[0] * cosine - load[1] * sine, load[0] * sine + load[1] * cosine
    per_force = 1.0 / (reading.pressure * chord) if reading.speed > 1e-9 else 0.0
    reading.load = vector(lift, drag, load[2])
    reading.coefficients = vector(lift, drag, load[2] / chord) * per_force
    reading.circulation = 0.5 * chord * reading.speed * reading.coefficients[0]
    reading.reynolds = reading.speed * chord / blades.air_viscosity
    reading.mach = reading.speed / reading.speed_of_sound

    normal, trailing = column_at(sections.normal, index), column_at(sections.trailing, index)
    spanwise, to_blade = cross(normal, trailing), system.blades[reading.blade].body.rotation.T
    downwind = dot(spanwise, vector(sections.pitch_cosine, sections.pitch_sine, 0.0))
    reading.curve = math.asin(min(max(downwind, -1.0), 1.0))
    _find_axes(reading, blades, system)
    induced = trailing * sections.trailing_induced[index] - normal * sections.normal_induced[index]
    if reading.is_polar:
        flow = to_blade @ column_at(sections.probes.velocity, index)
        induced = _refer_to_annulus(reading, flow - column_at(sections.nodes.velocity, index))
    for each in reading.components:
        each.undisturbed = each.to_axes @ (to_blade @ column_at(wind.velocity, index))
        each.disturbed = each.to_axes @ (to_blade @ column_at(sections.probes.velocity, index))
        each.motion = each.to_axes @ column_at(sections.nodes.velocity, index)
        each.induced, each.flow = each.to_axes @ induced, each.disturbed - each.motion
        each.force = each.to_axes @ (normal * load[0] + trailing * load[1])
        each.moment = each.to_axes @ (spanwise * load[2])
        each.force_coefficient = each.force * per_force


@kernel
def _refer_to_annulus(reading: Reading, flow: Vector) -> Vector:
    """Take the angles in the local polar axes, and return the annulus's induced velocity.

    Both vectors are in blade axes. The angle of attack stays that in the airfoil's own plane.
    """
    to_polar, airfoil = reading.components[2].to_axes, reading.components[1].to_axes
    reading.components[0].to_axes, flow = to_polar, to_polar @ flow
    induced = vector(-reading.axial_factor * flow[0], reading.swirl_factor * flow[1], 0.0)
    reading.inflow = math.atan2(flow[0] + induced[0], flow[1] + induced[1])
    shaft = airfoil @ (to_polar.T @ vector(1.0, 0.0, 0.0))
    reading.setting = math.atan2(shaft[1], shaft[0])
    reading.curve = math.atan2(shaft[2], math.hypot(shaft[0], shaft[1]))
    return to_polar.T @ induced


@kernel
def _find_axes(reading: Reading, blades: Blades, system: System) -> None:
    sections, index, sets = blades.sections[reading.blade], reading.section, reading.components
    normal, trailing = column_at(sections.normal, index), column_at(sections.trailing, index)
    cosine, sine = sections.setting_cosine[index], sections.setting_sine[index]
    spanwise, to_world = cross(normal, trailing), system.blades[reading.blade].body.rotation
    shaft = to_world.T @ system.hub.rotation.T[0]
    arm = to_world.T @ (column_at(sections.nodes.position, index) - system.hub.position)
    sets[0].to_axes = matrix(normal, trailing, spanwise)
    sets[1].to_axes = _airfoil_axes(blades.planform, sections.nodes, index)
    sets[2].to_axes = _polar_axes(shaft, arm)
    sets[3].to_axes = _polar_axes(shaft, vector(0.0, 0.0, 1.0))
    sets[4].to_axes = to_world
    sets[5].to_axes = matrix(
        normal * cosine - trailing * sine, normal * sine + trailing * cosine, spanwise
    )


@kernel
def _airfoil_axes(shape: Planform, nodes: Nodes, index: int) -> Matrix:
    """Return the rows: to the suction side, to the trailing edge, and to the tip."""
    cosine, sine = shape.twist_cosine[index], shape.twist_sine[index]
    curve, turn = vector(0.0, shape.curve[index], 0.0), column_at(nodes.turn, index)
    suction = _turned(turn, _turned(curve, vector(cosine, -sine, 0.0)))
    trailing = _turned(turn, _turned(curve, vector(sine, cosine, 0.0)))
    return matrix(suction, trailing, cross(suction, trailing))


@kernel
def _turned(turn: Vector, direction: Vector) -> Vector:
    """Apply Cayley's rotation."""
    swing = cross(turn, direction)
    return direction + (swing + cross(turn, swing) * 0.5) / (1.0 + 0.25 * dot(turn, turn))


@kernel
def _polar_axes(shaft: Vector, outward: Vector) -> Matrix:
    """Return the rows: along the shaft, against the rotation, and away from the shaft."""
    trailing = cross(outward, shaft)
    trailing = trailing / (norm(trailing) + 1e-300)
    return matrix(shaft, trailing, cross(shaft, trailing))
