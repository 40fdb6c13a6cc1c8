"""The motions that modules read and the loads that they return.

Units are SI with radians. World axes: x along the nominal wind, z up, origin at still water
level on the undisplaced tower axis.
"""

import math
from collections.abc import Callable

from ...solvers.native import (
    Array2,
    Hook,
    Matrix,
    State,
    Struct,
    Table,
    Vector,
    cross,
    dot,
    kernel,
    vector,
)
from .sea_state import SeaState


class Coordinate(Struct):
    """One generalised coordinate of the structure, in m or rad.

    Modules add to `force`. The acceleration of a locked coordinate is not solved for: it stays
    zero unless a module drives it.
    """

    value: State[float]
    speed: State[float]
    acceleration: State[float]
    force: float
    inertia: float  # modules may add to it, as to the force


class CoordinateReference(Struct):
    coordinate: Coordinate


class AirGap(Struct):
    """The generator's rotor against its stator, in the shaft's non-turning axes."""

    offset: Vector
    tilt: Vector
    velocity: Vector
    # The generator sets these. The reaction is on the nacelle.
    force: Vector
    moment: Vector
    vibratory_torque: State[float]  # which the generator's torque loses


class Body(Struct):
    """The frame of a body. Vectors are in world axes, and refer to the frame's origin."""

    position: Vector
    rotation: Matrix  # columns are the body's axes
    velocity: Vector
    angular_velocity: Vector
    acceleration: Vector  # valid in `report`
    angular_acceleration: Vector  # valid in `report`

    # Modules add to these in `loads`.
    force: Vector
    moment: Vector
    added_mass: Array2  # 6 x 6 in body axes, translations first; symmetric


class Blade(Struct):
    """A blade. Its frame pitches with it: z runs to the tip, y to the trailing edge."""

    body: Body
    pitch: Coordinate  # positive toward feather
    deflection: Vector  # of the modes: first flap, second flap, edge
    deflection_rate: Vector
    modal_force: Vector  # modules add to it
    demanded_pitch: State[float]  # by the controller
    overridden: State[bool]  # its pitch drive does not follow that demand
    stuck: State[bool]  # its pitch drive has failed


class Station(Struct):
    """A point of the blade's axis, with the blade's mode shapes there."""

    span: float  # from the root
    shape_x: Vector
    shape_y: Vector
    slope_x: Vector
    slope_y: Vector
    shortening: Matrix  # the point draws in by half of deflection · shortening · deflection


@kernel
def station_position(blade: Blade, station: Station) -> Vector:
    """In blade axes, from the root."""
    modes = blade.deflection
    drawn_in = 0.5 * dot(modes, station.shortening @ modes)
    return vector(dot(station.shape_x, modes), dot(station.shape_y, modes), station.span - drawn_in)


@kernel
def station_velocity(blade: Blade, station: Station) -> Vector:
    """In blade axes, relative to the blade's frame."""
    rates = blade.deflection_rate
    drawing_in = dot(rates, station.shortening @ blade.deflection)
    return vector(dot(station.shape_x, rates), dot(station.shape_y, rates), -drawing_in)


@kernel
def station_modal_force(blade: Blade, station: Station, force: Vector) -> Vector:
    """What a force at the station, in blade axes, contributes to `Blade.modal_force`."""
    along_span = (station.shortening @ blade.deflection) * force[2]
    return station.shape_x * force[0] + station.shape_y * force[1] - along_span


@kernel
def apply_force(body: Body, position: Vector, force: Vector) -> None:
    """Add a force that acts at a world position."""
    body.force += force
    body.moment += cross(position - body.position, force)


class AirProbe(Struct):
    position: Vector
    velocity: Vector


class AirProbes(Struct):
    """Points at which `System.wind` is asked for the undisturbed wind."""

    points: Table[AirProbe]
    roaming: bool  # they may leave a wind file's grid, and then get its mirror image


class WaterProbe(Struct):
    """Above the surface, the flow is that at the surface."""

    position: Vector
    elevation: float  # of the surface above or below the point
    velocity: Vector
    acceleration: Vector
    pressure: float  # in excess of the still-water pressure


class WaterProbes(Struct):
    """Points at which `System.sea` is asked for the undisturbed flow."""

    points: Table[WaterProbe]


class System(Struct):
    """The turbine at one instant, as every module sees it."""

    time: State[float]
    time_step: float
    elapsed: float  # in `advance`: since the module last advanced; zero at the start
    steady: bool  # in trim and linearisation: mean wind and current only, no turbulence or waves
    evaluation: State[int]  # changes whenever the motions do
    implicitness: float  # stiff springs act on value + this · acceleration (s²)
    pause: State[bool]  # set it to have `on_pause` called after this step

    platform: Body  # origin at still water level
    tower_base: Body
    tower_top: Body  # does not yaw
    nacelle: Body  # origin at the tower top
    hub: Body  # origin at the rotor apex; x downwind along the shaft, z along blade 1
    blades: Table[Blade]

    surge: Coordinate  # of the platform's origin
    sway: Coordinate
    heave: Coordinate
    roll: Coordinate  # applied in the order yaw, pitch, roll
    pitch: Coordinate
    yaw: Coordinate
    shaft: Coordinate  # the generator's angle divided by the gear ratio
    shaft_twist: Coordinate  # the hub's lead over `shaft`
    gear_ratio: float
    demanded_torque: State[float]  # by the controller, on the generator's shaft
    generator_torque: State[float]  # in the air gap; positive when it generates

    support: Table[CoordinateReference]  # of a shaft on bearings; otherwise empty
    air_gap: AirGap

    demanded_yaw_rate: State[float]  # by the controller
    demanded_braking: State[
        float
    ]  # a torque on the generator's shaft; zero for the brake's whole one
    # What events command.
    lowest_pitch: State[float] = -math.inf
    starting_rate: State[
        float
    ]  # at which a start-up lowers the pitch, until the controller takes over
    off_grid: State[bool]
    braking: State[bool]

    wind: Hook  # call(system.wind, AirProbes)
    sea: Hook  # call(system.sea, WaterProbes)
    sea_state: SeaState | None = None  # the same waves as components, for Python
    sea_for: Callable[[SeaState], Hook]  # makes a hook like `sea` for other components
