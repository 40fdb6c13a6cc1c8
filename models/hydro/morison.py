"""Strip theory on the displaced hull (Morison et al., 1950), with its buoyancy.

Loads are summed in platform axes, about the platform's origin.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...solvers.native import (
    Array2,
    Matrix,
    Table,
    Vector,
    call,
    compiled,
    cross,
    dot,
    kernel,
    norm,
    outer,
    times_pair,
    vector,
)
from ..contract.errors import ParameterError
from ..contract.module import Channel, Module, vector_channels
from ..contract.parameters import Environment
from ..contract.system import Body, System, WaterProbe, WaterProbes
from .hull import Face, Hull, Strip, Tube
from .immersion import wet_disc, wet_frustum
from .parameters import Hydro


class Morison(Module):
    hull: Hull
    tubes: Table[Tube]
    faces: Table[Face]
    probes: WaterProbes
    density: float
    gravity: float
    water_depth: float
    extra_stiffness: Array2
    extra_damping: Array2

    # The platform's motion and the vertical, in platform axes.
    velocity: Vector
    spin: Vector
    upward: Vector

    force: Vector
    moment: Vector
    displaced_volume: float  # under still water
    volume_moment: Vector  # its first moment
    total_force: Vector  # in world axes, with the added mass's share
    total_moment: Vector

    def __init__(self, hydro: Hydro, environment: Environment) -> None:
        self.water_depth = environment.depth("for hydrodynamics")
        for name, member in hydro.members.items():
            if min(member.start[2], member.end[2]) < -self.water_depth:
                raise ParameterError(
                    f"members.{name}",
                    f"reaches under the seabed, which is {self.water_depth:g} m deep. "
                    "Raise it, or correct environment.water_depth.",
                )
        hull = Hull(list(hydro.members.values()))
        self.assign(hull=hull, tubes=hull.tubes, faces=hull.faces)
        self.assign(density=environment.water_density, gravity=environment.gravity)
        self.probes = WaterProbes(points=Table(WaterProbe, hull.probe_count))
        self.extra_stiffness = np.array(hydro.extra_stiffness or np.zeros((6, 6)))
        self.extra_damping = np.array(hydro.extra_damping or np.zeros((6, 6)))

    @property
    def is_submerged(self) -> bool:
        return self.displaced_volume >= self.hull.volume * (1 - 1e-9)

    @compiled
    def loads(self, system: System) -> None:
        body, zero = system.platform, vector(0.0, 0.0, 0.0)
        _place_probes(self, system)
        call(system.sea, self.probes)
        to_body = body.rotation.T
        self.velocity, self.spin = to_body @ body.velocity, to_body @ body.angular_velocity
        self.upward = body.rotation[2]
        force, moment = times_pair(self.extra_damping, self.velocity, self.spin)
        self.force, self.moment = -force, -moment
        self.displaced_volume, self.volume_moment = 0.0, zero
        for tube in self.tubes:
            _load_tube(self, tube, body)
        for face in self.faces:
            _load_face(self, face, body)
        lift = self.upward * (self.density * self.gravity)
        self.force += lift * self.displaced_volume
        self.moment += cross(self.volume_moment, lift)
        body.force += body.rotation @ self.force
        body.moment += body.rotation @ self.moment
        _restore(self.extra_stiffness, system)

    @compiled
    def report(self, system: System) -> None:
        body = system.platform
        to_body = body.rotation.T
        force, moment = times_pair(
            body.added_mass, to_body @ body.acceleration, to_body @ body.angular_acceleration
        )
        self.total_force = body.rotation @ (self.force - force)
        self.total_moment = body.rotation @ (self.moment - moment)

    def channels(self) -> Sequence[Channel]:
        text = "Water's {} on the platform origin along world {{}}, without extra_stiffness"
        return [
            *vector_channels("HydroF{}i", "N", text.format("force"), self, "total_force"),
            *vector_channels("HydroM{}i", "N-m", text.format("moment"), self, "total_moment"),
        ]

    def describe_fault(self) -> str:
        return "the hull has struck the seabed. Check the draft, the masses and the water depth."


@kernel
def _place_probes(hull: Morison, system: System) -> None:
    body, probes = system.platform, hull.probes.points
    for tube in hull.tubes:
        start, axis = body.position + body.rotation @ tube.start, body.rotation @ tube.axis
        for index in range(len(tube.strips)):
            probes[tube.first_probe + index].position = start + axis * tube.strips[index].place
    for face in hull.faces:
        position = body.position + body.rotation @ face.centre
        probes[face.probe].position = position
        if position[2] < -hull.water_depth * (1.0 + 1e-9):
            hull.fault = 1


@kernel
def _load_tube(hull: Morison, tube: Tube, body: Body) -> None:
    axis, to_body = tube.axis, body.rotation.T
    rise = dot(axis, hull.upward)
    slope = hull.upward - axis * rise  # the steepest way up a cross-section
    tilt = norm(slope)
    across = slope / max(tilt, 1e-300)
    force, moment = vector(0.0, 0.0, 0.0), vector(0.0, 0.0, 0.0)
    added = vector(0.0, 0.0, 0.0)  # the added mass, and its first and second moments
    for index in range(len(tube.strips)):
        strip, probe = tube.strips[index], hull.probes.points[tube.first_probe + index]
        middle = tube.start + axis * strip.place
        still = _wet(tube, strip, -probe.position[2], rise, tilt)
        wet = still
        if probe.elevation != 0.0:
            wet = _wet(tube, strip, probe.elevation - probe.position[2], rise, tilt)
        hull.displaced_volume += still[0]
        hull.volume_moment += middle * still[0] + axis * still[1] + across * still[2]

        # Water between the still level and the surface lifts a member that is not upright.
        # Along the axis, the pressure on the faces already holds that.
        lift, swell = slope * (hull.density * hull.gravity), wet - still
        force = force + lift * swell[0]
        moment = moment + cross(middle * swell[0] + axis * swell[1], lift)
        if wet[0] > 0.0:
            place = strip.place + wet[1] / wet[0]
            point = tube.start + axis * place
            swing = cross(hull.spin, point)
            flow = to_body @ probe.velocity - hull.velocity - swing
            flow = flow - axis * dot(flow, axis)
            acceleration = to_body @ probe.acceleration
            acceleration = acceleration + (acceleration - cross(hull.spin, swing)) * tube.added_mass
            acceleration = acceleration - axis * dot(acceleration, axis)
            drag_area = tube.drag * strip.radius * tube.strip_length * wet[0] / strip.volume
            load = (acceleration * wet[0] + flow * (drag_area * norm(flow))) * hull.density
            force, moment = force + load, moment + cross(point, load)
            added = added + vector(1.0, place, place**2) * wet[0]
    hull.force += force
    hull.moment += moment
    _add_tube_mass(body.added_mass, tube, added * (hull.density * tube.added_mass))


@kernel
def _wet(tube: Tube, strip: Strip, depth: float, rise: float, tilt: float) -> Vector:
    half = 0.5 * tube.strip_length
    reach = half * abs(rise) + tilt * (strip.radius + half * abs(tube.flare))
    if depth >= reach:
        return vector(strip.volume, strip.volume * strip.centroid, 0.0)
    if depth <= -reach:
        return vector(0.0, 0.0, 0.0)
    return wet_frustum(tube.strip_length, strip.radius, tube.flare, depth, rise, tilt)


@kernel
def _load_face(hull: Morison, face: Face, body: Body) -> None:
    probe, normal = hull.probes.points[face.probe], face.normal
    tilt, depth = norm(cross(normal, hull.upward)), probe.elevation - probe.position[2]
    # The whole pressure is zero at the surface. Buoyancy already holds the still-water part.
    wet_area, wet_head = _wet_ring(face, depth, tilt)
    still_head = _wet_ring(face, -probe.position[2], tilt)[1]
    weight_density = hull.density * hull.gravity
    push = weight_density * (wet_head - still_head - probe.elevation * wet_area)
    load = -push - probe.pressure * wet_area

    # Added mass and drag fade in over a tenth of the radius, so that a level face enters smoothly.
    radius = face.outer_radius
    wetness = min(max((depth + tilt * radius) / ((2.0 * tilt + 0.1) * radius), 0.0), 1.0)
    added_mass = hull.density * face.added_volume * wetness
    if wetness * (face.added_volume + face.drag_area) > 0.0:
        world_normal, swing = body.rotation @ normal, cross(hull.spin, face.centre)
        flow = dot(probe.velocity, world_normal) - dot(hull.velocity + swing, normal)
        acceleration = dot(probe.acceleration, world_normal) - dot(cross(hull.spin, swing), normal)
        load += added_mass * acceleration
        load += 0.5 * hull.density * face.drag_area * wetness * flow * abs(flow)
        lever = cross(face.centre, normal)
        _add_blocks(
            body.added_mass,
            outer(normal, normal) * added_mass,
            outer(lever, normal) * added_mass,
            outer(lever, lever) * added_mass,
        )
    hull.force += normal * load
    hull.moment += cross(face.centre, normal) * load


@kernel
def _wet_ring(face: Face, depth: float, tilt: float) -> tuple[float, float]:
    """The wet area, and the integral of the depth over it."""
    outer_area, outer_moment = wet_disc(face.outer_radius, depth, tilt)
    inner_area, inner_moment = wet_disc(face.inner_radius, depth, tilt)
    area = outer_area - inner_area
    return area, depth * area - tilt * (outer_moment - inner_moment)


@kernel
def _add_tube_mass(added_mass: Array2, tube: Tube, moments: Vector) -> None:
    """Add mass that acts across the axis, given its total and its moments about the start."""
    axis = tube.axis
    helper = vector(0.0, 1.0, 0.0) if abs(axis[0]) > math.sqrt(0.5) else vector(1.0, 0.0, 0.0)
    direction = cross(axis, helper) / norm(cross(axis, helper))
    for _ in range(2):
        fixed, growing = cross(tube.start, direction), cross(axis, direction)
        lever = fixed * moments[0] + growing * moments[1]
        _add_blocks(
            added_mass,
            outer(direction, direction) * moments[0],
            outer(lever, direction),
            outer(lever, fixed) + outer(fixed * moments[1] + growing * moments[2], growing),
        )
        direction = growing


@kernel
def _add_blocks(added_mass: Array2, linear: Matrix, coupling: Matrix, angular: Matrix) -> None:
    for row in range(3):
        for column in range(3):
            added_mass[row, column] += linear[row, column]
            added_mass[row + 3, column] += coupling[row, column]
            added_mass[column, row + 3] += coupling[row, column]
            added_mass[row + 3, column + 3] += angular[row, column]


@kernel
def _restore(stiffness: Array2, system: System) -> None:
    """The springs act on the coordinates themselves, so that they store energy exactly."""
    offset = vector(system.surge.value, system.sway.value, system.heave.value)
    angles = vector(system.roll.value, system.pitch.value, system.yaw.value)
    force, moment = times_pair(stiffness, offset, angles)
    system.surge.force -= force[0]
    system.sway.force -= force[1]
    system.heave.force -= force[2]
    system.roll.force -= moment[0]
    system.pitch.force -= moment[1]
    system.yaw.force -= moment[2]
