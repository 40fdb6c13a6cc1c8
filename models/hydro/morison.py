"""Strip theory on the displaced hull (Morison et al., 1950), with its buoyancy.

Loads are summed in platform axes, about the platform's origin.
"""

import math
from dataclasses import replace

from ...solvers.native import (
    Array2,
    Matrix,
    Struct,
    Table,
    Vector,
    call,
    compiled,
    cross,
    dot,
    kernel,
    matrix,
    norm,
    outer,
    vector,
)
from ..contract.errors import ParameterError
from ..contract.parameters import Environment
from ..contract.system import Body, System, WaterProbe, WaterProbes
from .diffraction import inertia_factor
from .hull import Face, Hull, Strip, Tube
from .immersion import wet_disc, wet_frustum
from .parameters import Hydro


class Morison(Struct):
    hull: Hull
    tubes: Table[Tube]
    faces: Table[Face]
    probes: WaterProbes
    density: float
    gravity: float
    water_depth: float
    tilting_loads: bool
    added_mass_to_surface: bool
    at_design: bool  # the sea is sampled where the hull would be without its motion
    given_flow: bool  # the probes keep the flow that they hold

    # The platform's motion and the vertical, in platform axes.
    velocity: Vector
    spin: Vector
    upward: Vector
    level_axes: Matrix  # they yaw with the platform; as columns in world axes
    to_load_axes: Matrix  # turns a member's axis into the one that splits its loads

    force: Vector
    moment: Vector
    displaced_volume: float  # under still water
    volume_moment: Vector  # its first moment
    aground: bool

    def __init__(self, hydro: Hydro, environment: Environment, system: System) -> None:
        self.water_depth = environment.depth("for hydrodynamics")
        for name, member in hydro.members.items():
            if min(member.start[2], member.end[2]) < -self.water_depth:
                raise ParameterError(
                    f"members.{name}",
                    f"reaches under the seabed, which is {self.water_depth:g} m deep. "
                    "Raise it, or correct environment.water_depth.",
                )
        hull = Hull(list(hydro.members.values()), hydro.model == "potential_flow")
        self.assign(
            hull=hull, tubes=hull.tubes, faces=hull.faces, tilting_loads=hydro.tilting_loads
        )
        self.assign(density=environment.water_density, gravity=environment.gravity)
        self.added_mass_to_surface = hydro.added_mass_to == "surface"
        self.at_design = hydro.waves_at == "design"
        self.probes = WaterProbes(points=Table(WaterProbe, hull.probe_count))
        sea, seas = system.sea_state, {}
        for tube in (tube for tube in self.tubes if tube.diffracts):
            if sea and tube.radius not in seas:
                amplitudes = sea.amplitudes * inertia_factor(sea.wavelets, tube.radius)
                seas[tube.radius] = system.sea_for(replace(sea, amplitudes=amplitudes))
            tube.diffracted_sea = seas.get(tube.radius, system.sea)
            tube.diffracted_probes = WaterProbes(points=Table(WaterProbe, len(tube.strips)))

    @compiled
    def find_loads(self, system: System) -> None:
        """Set `force` and `moment`, and add to the platform's added mass."""
        body, zero = system.platform, vector(0.0, 0.0, 0.0)
        _sample_sea(self, system)
        to_body = body.rotation.T
        self.velocity, self.spin = to_body @ body.velocity, to_body @ body.angular_velocity
        self.upward, self.to_load_axes = body.rotation[2], to_body @ body.rotation
        self.level_axes = yawed(system.yaw.value)
        if not self.tilting_loads:
            self.to_load_axes = to_body @ self.level_axes
        self.force, self.moment, self.displaced_volume, self.volume_moment = zero, zero, 0.0, zero
        for tube in self.tubes:
            _load_tube(self, tube, body)
        for face in self.faces:
            _load_face(self, face, body)
        lift = self.upward * (self.density * self.gravity)
        self.force += lift * self.displaced_volume
        self.moment += cross(self.volume_moment, lift)


@kernel
def yawed(angle: float) -> Matrix:
    """Return level axes that are turned about the vertical by this angle, as columns."""
    cosine, sine = math.cos(angle), math.sin(angle)
    return matrix(vector(cosine, -sine, 0.0), vector(sine, cosine, 0.0), vector(0.0, 0.0, 1.0))


@kernel
def _place_probes(hull: Morison, origin: Vector, rotation: Matrix) -> None:
    probes = hull.probes.points
    for tube in hull.tubes:
        start, axis = origin + rotation @ tube.start, rotation @ tube.axis
        for index in range(len(tube.strips)):
            probes[tube.first_probe + index].position = start + axis * tube.strips[index].place
    hull.aground = False
    for face in hull.faces:
        position = origin + rotation @ face.centre
        probes[face.probe].position = position
        hull.aground |= position[2] < -hull.water_depth * (1.0 + 1e-9)


@kernel
def _sample_sea(hull: Morison, system: System) -> None:
    body = system.platform
    if hull.at_design and not hull.given_flow:
        _place_probes(hull, vector(0.0, 0.0, 0.0), body.rotation.T @ body.rotation)
        _read_flow(hull, system)
    _place_probes(hull, body.position, body.rotation)
    if not (hull.at_design or hull.given_flow):
        _read_flow(hull, system)


@kernel
def _read_flow(hull: Morison, system: System) -> None:
    probes = hull.probes.points
    call(system.sea, hull.probes)
    for tube in hull.tubes:
        if tube.diffracts:
            diffracted = tube.diffracted_probes.points
            for index in range(len(diffracted)):
                diffracted[index].position = probes[tube.first_probe + index].position
            call(tube.diffracted_sea, tube.diffracted_probes)
            for index in range(len(diffracted)):
                probe, level = probes[tube.first_probe + index], diffracted[index].acceleration
                probe.acceleration = vector(level[0], level[1], probe.acceleration[2])


@kernel
def _load_tube(hull: Morison, tube: Tube, body: Body) -> None:
    axis, load_axis, to_body = tube.axis, hull.to_load_axes @ tube.axis, body.rotation.T
    rise = dot(axis, hull.upward)
    tilt = norm(hull.upward - axis * rise)
    across = (hull.upward - axis * rise) / max(tilt, 1e-300)  # the steepest way up a section
    # Water between the still level and the surface lifts a member that is not upright.
    # Along the axis, the pressure on the faces already holds that.
    lift = (hull.upward - load_axis * dot(load_axis, hull.upward)) * (hull.density * hull.gravity)
    counted = 0.0 if tube.drag_only else 1.0
    force, moment = vector(0.0, 0.0, 0.0), vector(0.0, 0.0, 0.0)
    added = vector(0.0, 0.0, 0.0)  # the added mass, and its first and second moments
    for index in range(len(tube.strips)):
        strip, probe = tube.strips[index], hull.probes.points[tube.first_probe + index]
        middle = tube.start + axis * strip.place
        still = _wet(tube, strip, -probe.position[2], rise, tilt)
        wet = still
        if probe.elevation != 0.0:
            wet = _wet(tube, strip, probe.elevation - probe.position[2], rise, tilt)
        still, swell = still * counted, (wet - still) * counted
        if hull.at_design:  # the strips that take Morison's loads are those that are wet there
            level = math.hypot(axis[0], axis[1])
            wet = _wet(tube, strip, probe.elevation - middle[2], axis[2], level)
        strip.wet_volume = wet[0]
        hull.displaced_volume += still[0]
        hull.volume_moment += middle * still[0] + axis * still[1] + across * still[2]
        force = force + lift * swell[0]
        moment = moment + cross(middle * swell[0] + axis * swell[1], lift)
        place = strip.place + (wet[1] / wet[0] if wet[0] > 0.0 else 0.0)
        if wet[0] > 0.0:
            point = tube.start + axis * place
            swing = cross(hull.spin, point)
            flow = to_body @ probe.velocity - hull.velocity - swing
            flow = flow - load_axis * dot(flow, load_axis)
            acceleration = to_body @ probe.acceleration
            acceleration = acceleration + (acceleration - cross(hull.spin, swing)) * tube.added_mass
            acceleration = acceleration - load_axis * dot(acceleration, load_axis)
            drag = flow * (half_drag_area(tube, strip) * norm(flow))
            load = (acceleration * (wet[0] * counted) + drag) * hull.density
            force, moment = force + load, moment + cross(point, load)
        if hull.added_mass_to_surface:
            added = added + vector(1.0, place, place**2) * wet[0]
        else:
            added = added + vector(1.0, strip.place, strip.place**2) * strip.design_volume
    hull.force += force
    hull.moment += moment
    moments = added * (hull.density * tube.added_mass * counted)
    _add_tube_mass(body.added_mass, tube, load_axis, moments)


@kernel
def half_drag_area(tube: Tube, strip: Strip) -> float:
    return tube.drag * strip.radius * tube.strip_length * strip.wet_volume / strip.volume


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
    probe, normal = hull.probes.points[face.probe], hull.to_load_axes @ face.normal
    tilt, depth = norm(cross(face.normal, hull.upward)), probe.elevation - probe.position[2]
    # The whole pressure is zero at the surface. Buoyancy already holds the still-water part.
    wet_area, wet_head = _wet_ring(face, depth, tilt)
    still_head = _wet_ring(face, -probe.position[2], tilt)[1]
    push = hull.density * hull.gravity * (wet_head - still_head - probe.elevation * wet_area)
    counted = 0.0 if face.drag_only else 1.0
    load = -counted * (push + probe.pressure * wet_area)

    # Added mass and drag fade in over a tenth of the radius, so that a level face enters smoothly.
    radius = face.outer_radius
    face.wetness = min(max((depth + tilt * radius) / ((2.0 * tilt + 0.1) * radius), 0.0), 1.0)
    added_mass = hull.density * face.added_volume * face.wetness * counted
    if face.wetness * (face.added_volume + face.drag_area) > 0.0:
        world_normal, swing = body.rotation @ normal, cross(hull.spin, face.centre)
        flow = dot(probe.velocity, world_normal) - dot(hull.velocity + swing, normal)
        acceleration = dot(probe.acceleration, world_normal) - dot(cross(hull.spin, swing), normal)
        load += added_mass * acceleration
        load += 0.5 * hull.density * face.drag_area * face.wetness * flow * abs(flow)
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
def _add_tube_mass(added_mass: Array2, tube: Tube, axis: Vector, moments: Vector) -> None:
    """Add mass that acts across `axis`, given its total and its moments about the tube's start."""
    helper = vector(0.0, 1.0, 0.0) if abs(axis[0]) > math.sqrt(0.5) else vector(1.0, 0.0, 0.0)
    direction = cross(axis, helper) / norm(cross(axis, helper))
    for _ in range(2):
        fixed, growing = cross(tube.start, direction), cross(tube.axis, direction)
        lever = fixed * moments[0] + growing * moments[1]
        _add_blocks(
            added_mass,
            outer(direction, direction) * moments[0],
            outer(lever, direction),
            outer(lever, fixed) + outer(fixed * moments[1] + growing * moments[2], growing),
        )
        direction = cross(axis, direction)


@kernel
def _add_blocks(added_mass: Array2, linear: Matrix, coupling: Matrix, angular: Matrix) -> None:
    for row in range(3):
        for column in range(3):
            added_mass[row, column] += linear[row, column]
            added_mass[row + 3, column] += coupling[row, column]
            added_mass[column, row + 3] += coupling[row, column]
            added_mass[row + 3, column + 3] += angular[row, column]
