"""The rotor's averages and dimensionless figures, as AeroDyn defines them."""

import math
from collections.abc import Sequence

import numpy as np

from ...solvers.native import (
    Array1,
    Struct,
    Table,
    Vector,
    call,
    column_at,
    compiled,
    cross,
    dot,
    norm,
    straight_kernel,
    vector,
)
from ...solvers.native.lanes import WIDTH, Packet, lane_array, total
from ..contract.module import DEGREES, RPM, Channel, Module, NodeModule, vector_channels
from ..contract.nodes import Nodes
from ..contract.system import Body, System
from .sections.blades import Blades, Sections, find_flow
from .sections.spanwise import centres_at

_CALM = 0.04  # the wind under which AeroDyn's coefficients are zero (m/s)


class MeanWind(Module):
    """The plain mean over the blade table's nodes of the disturbed wind, less their velocity.

    Nodes count alike however they are spaced, so this is not the mean over the swept area.
    """

    blades: Blades
    weight: Array1  # of each section
    velocity: Vector  # in the hub's turning axes

    def __init__(self, blades: Blades) -> None:
        rows, places = blades.span.table.span, blades.span.places
        shares = [np.interp(rows, places, unit).mean() for unit in np.eye(len(places))]
        self.assign(blades=blades, weight=lane_array(np.divide(shares, len(blades.sections)), 0.0))

    @compiled
    def report(self, system: System) -> None:
        find_flow(self.blades, system)  # it has work only between two samples of the loads
        self.velocity = vector(0.0, 0.0, 0.0)
        for number in range(len(system.blades)):
            for first in range(0, self.blades.count, WIDTH):
                _add_flow(self, self.blades.sections[number], system.blades[number].body, first)
        self.velocity = system.hub.rotation.T @ self.velocity

    def channels(self) -> Sequence[Channel]:
        text = "Mean relative wind along the shaft"
        return [Channel("RtVAvgxh", "m/s", text, self.view("velocity"))]

    def further_channels(self) -> Sequence[Channel]:
        text = "Mean relative wind along the hub's turning {}"
        return vector_channels("RtVAvg{}h", "m/s", text, self, "velocity")[1:]


@straight_kernel
def _add_flow(mean: MeanWind, sections: Sections, body: Body, first: int) -> None:
    weight = Packet(mean, first).weight
    wind = total(Packet(sections.probes, first).velocity * weight)
    mean.velocity += wind - body.rotation @ total(Packet(sections.nodes, first).velocity * weight)


class Tip(Struct):
    nodes: Nodes


class RotorCoefficients(NodeModule):
    """Its `report` must follow that of the mean wind."""

    wind: MeanWind
    signs_skew: bool  # as AeroDyn's polar BEM does
    tips: Table[Tip]
    area: float
    power: float
    thrust: float
    torque: float
    speed: float
    speed_ratio: float
    skew: float
    force: Vector  # in world axes
    moment: Vector

    def request_nodes(self, system: System) -> None:
        table = self.wind.blades.span.table
        tip = centres_at(table, table.span[-1:])
        rows = [{"nodes": system.nodes_on(blade.body, tip)} for blade in system.blades]
        self.tips = Table.of(Tip, rows)

    @compiled
    def report(self, system: System) -> None:
        blades, flow, hub, radius = self.wind.blades, self.wind.velocity, system.hub, 0.0
        axis, wind = hub.rotation.T[0], flow[0]
        for tip in self.tips:
            call(tip.nodes.locate, system)
            radius = max(radius, norm(cross(axis, column_at(tip.nodes.position, 0) - hub.position)))
        self.area, self.speed = math.pi * radius**2, dot(hub.angular_velocity, axis)
        self.speed_ratio = self.speed * radius / wind if abs(wind) > 1e-6 else 0.0
        self.skew = math.atan2(math.hypot(flow[1], flow[2]), wind)
        if self.signs_skew:
            turn = cross(hub.rotation @ flow, axis)
            self.skew = math.copysign(
                self.skew, turn[1] if abs(turn[1]) > abs(turn[2]) else turn[2]
            )
        slowness = 1.0 / wind if abs(wind) >= _CALM else 0.0
        per_force = slowness**2 / (0.5 * blades.air_density * self.area)
        self.thrust, self.power = blades.force[0] * per_force, blades.power * per_force * slowness
        self.torque = blades.moment[0] * per_force / radius
        self.force, self.moment = hub.rotation @ blades.force, hub.rotation @ blades.moment

    def further_channels(self) -> Sequence[Channel]:
        load = "Aerodynamic {} world {{}}"
        return [
            self.channel("skew", "RtSkew", "deg", "Angle of the mean wind to the shaft", DEGREES),
            self.channel("speed", "RtSpeed", "rpm", "Rotor speed over the ground", RPM),
            self.channel("area", "RtArea", "m^2", "Area swept by the farthest deflected tip"),
            self.channel("power", "RtAeroCp", "-", "Power coefficient"),
            self.channel("thrust", "RtAeroCt", "-", "Thrust coefficient"),
            self.channel("torque", "RtAeroCq", "-", "Torque coefficient"),
            self.channel("speed_ratio", "RtTSR", "-", "Tip-speed ratio"),
            *vector_channels("RtAeroF{}i", "N", load.format("force along"), self, "force"),
            *vector_channels("RtAeroM{}i", "N-m", load.format("moment about"), self, "moment"),
        ]
