"""The blades' sections, and the flow that each meets.

A section has three axes, which bend with the blade but do not pitch or twist: *normal* points
downwind, *trailing* points against the rotation, and *spanwise* points to the tip.
"""

import math
from collections.abc import Sequence

import numpy as np

from ....solvers.native import Struct, Table, Vector, call, compiled, cross, dot, kernel, vector
from ...contract.errors import ParameterError
from ...contract.geometry import TurbineGeometry
from ...contract.module import Channel, vector_channels
from ...contract.system import (
    AirProbe,
    AirProbes,
    Blade,
    Station,
    System,
    station_position,
    station_velocity,
)
from ..parameters import Aero
from .polars import Airfoil, blended
from .span import Span
from .stall import Lags, Separation
from .tower import TowerFlow, disturbance, follow_tower


class Node(Struct):
    """What the blades have in common at one span."""

    station: Station
    centre: Vector  # aerodynamic centre, from the pitch axis, in blade axes
    curve: float  # the slope of the unloaded blade, along its x
    radius: float  # from the shaft, undeflected
    chord: float
    twist: float
    width: float  # of the span whose load it carries
    airfoil: Airfoil
    separation: Separation  # set with dynamic stall
    lift_factor: float = 1.0  # zero at a free end, where the bound circulation ends


class Element(Struct):
    """One node of one blade. Vectors are in blade axes."""

    position: Vector
    velocity: Vector
    normal: Vector
    trailing: Vector
    normal_flow: float  # relative to the section, without induction
    trailing_flow: float
    normal_induced: float  # set by the wake model; positive where it slows the wind
    trailing_induced: float  # positive where it adds to the flow from the rotation
    nose_up_rate: float  # from the blade's pitching

    attack: float
    speed: float
    circulation: float
    load: Vector  # for unit span: the normal and the trailing force, and the nose-up moment
    correction: Vector  # added to `load` in the trim
    axial_factor: float  # of induction; this and the next are set by `describe_span`
    swirl_factor: float


class Blades(Struct):
    nodes: Table[Node]
    elements: Table[Element]  # blade by blade
    probes: AirProbes  # one for each element
    tower: TowerFlow
    tower_influence: bool
    bending_sweep: bool
    air_density: float
    evaluation: int = -1  # of the system, when the flow was last found

    lags: Table[Lags]  # one for each element with dynamic stall, and otherwise none
    attached_lag: bool  # dynamic stall includes Theodorsen's attached flow
    has_history: bool
    remembered_at: float

    mean_flow: Vector  # over the swept area, relative to the hub, in world axes
    mean_normal_flow: float  # its part along the shaft
    force: Vector  # on the rotor's apex, in the hub's turning axes
    moment: Vector
    power: float

    def __init__(
        self, aero: Aero, span: Span, turbine: TurbineGeometry, air_density: float
    ) -> None:
        spans, length = span.places, turbine.tip_radius - turbine.hub_radius
        if abs(span.table.span[-1] - length) > 1e-3 * length:
            raise ParameterError(
                "blade.span",
                f"ends at {span.table.span[-1]:g} m, but rotor.tip_radius less rotor.hub_radius is "
                f"{length:g} m. Put the last node at the tip, or correct the radii.",
            )
        self.span, self.nodes = span, Table(Node, len(spans))
        for node, station, shares in zip(
            self.nodes, turbine.blade_stations(spans), span.airfoil_shares(), strict=True
        ):
            node.assign(station=station, airfoil=blended(aero.airfoils, shares))
            if aero.dynamic_stall:
                node.separation = Separation(node.airfoil)
        self.nodes.column("radius")[:] = (turbine.hub_radius + spans) * math.cos(turbine.cone)
        self.nodes.column("chord")[:] = span.column("chord")
        self.nodes.column("twist")[:] = np.radians(span.column("twist"))
        curve = np.radians(span.column("curve"))
        self.nodes.column("width")[:] = span.widths / np.cos(curve)
        self.nodes.column("curve")[:] = 2 * np.tan(0.5 * curve)  # as Cayley's rotation takes it
        self.nodes.column("centre")[:, 0] = span.column("centre_x")
        self.nodes.column("centre")[:, 1] = span.column("centre_y")
        count = turbine.blade_count * len(spans)
        self.assign(elements=Table(Element, count), probes=AirProbes(points=Table(AirProbe, count)))
        self.tower = TowerFlow(aero, turbine)
        self.tower_influence = aero.tower_influence or aero.tower_shadow
        self.assign(air_density=air_density, bending_sweep=aero.bending_sweep)
        self.assign(
            lags=Table(Lags, count if aero.dynamic_stall else 0), attached_lag=aero.dynamic_stall
        )

    @compiled
    def follow(self, system: System) -> None:
        find_flow(self, system)

    def channels(self) -> Sequence[Channel]:
        text, flow = "Aerodynamic {} the hub's turning {{}}", self.view("mean_normal_flow")
        return [
            *vector_channels("RtAeroF{}h", "N", text.format("force along"), self, "force"),
            *vector_channels("RtAeroM{}h", "N-m", text.format("moment about"), self, "moment"),
            Channel("RtAeroPwr", "W", "Aerodynamic power", self.view("power")),
            Channel("RtVAvgxh", "m/s", "Mean relative wind along the shaft", flow),
        ]


@kernel
def find_flow(blades: Blades, system: System) -> None:
    """Set each element's axes, and the flow that it meets before induction."""
    if blades.evaluation == system.evaluation:
        return
    blades.evaluation = system.evaluation
    count, probes = len(blades.nodes), blades.probes.points
    for number in range(len(system.blades)):
        _place(blades, system.blades[number], number * count)
    call(system.wind, blades.probes)
    follow_tower(blades.tower, system)
    total, area = vector(0.0, 0.0, 0.0), 0.0
    for number in range(len(system.blades)):
        to_blade = system.blades[number].body.rotation.T
        for index in range(count):
            element, probe = blades.elements[number * count + index], probes[number * count + index]
            wind, share = probe.velocity, blades.nodes[index].radius * blades.nodes[index].width
            total, area = total + wind * share, area + share
            if blades.tower_influence:
                wind = wind + disturbance(blades.tower, probe.position, wind)
            flow = to_blade @ wind - element.velocity
            element.normal_flow = dot(flow, element.normal)
            element.trailing_flow = dot(flow, element.trailing)
    blades.mean_flow = total / area - system.hub.velocity
    blades.mean_normal_flow = dot(blades.mean_flow, system.hub.rotation.T[0])


@kernel
def _place(blades: Blades, blade: Blade, first: int) -> None:
    body = blade.body
    origin, rotation = body.position, body.rotation
    velocity, spin = rotation.T @ body.velocity, rotation.T @ body.angular_velocity
    cosine, sine = math.cos(blade.pitch.value), math.sin(blade.pitch.value)
    normal, trailing = vector(cosine, sine, 0.0), vector(-sine, cosine, 0.0)
    for index in range(len(blades.nodes)):
        node, element = blades.nodes[index], blades.elements[first + index]
        station = node.station
        position = station_position(blade, station) + node.centre
        element.position, element.nose_up_rate = position, -blade.pitch.speed
        element.velocity = velocity + cross(spin, position) + station_velocity(blade, station)
        blades.probes.points[first + index].position = origin + rotation @ position
        bent = dot(station.slope_x, blade.deflection) + node.curve
        slope = vector(bent, dot(station.slope_y, blade.deflection), 0.0)
        flap, sweep, turn = dot(slope, normal), dot(slope, trailing), 0.0
        if not blades.bending_sweep:  # the sweep's Euler angle is dropped, but not the twist's
            sweep, turn = 0.0, 0.5 * flap * sweep
        # Cayley's rotation tilts the axes by the blade's slopes without twisting them.
        lean = normal * (0.5 * flap) + trailing * (0.5 * sweep) + vector(0.0, 0.0, 1.0)
        lean = lean / (1.0 + 0.25 * (flap**2 + sweep**2))
        element.normal = normal - lean * flap + trailing * turn
        element.trailing = trailing - lean * sweep - normal * turn
