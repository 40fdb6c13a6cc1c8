"""Where the edges of the blades' panels will be, if the rotor moves on as a rigid body."""

import math
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ....solvers.arrays import Floats
from ....solvers.native import (
    Array1,
    Hook,
    Struct,
    Vector,
    call,
    column_at,
    compiled,
    cross,
    kernel,
    norm,
)
from ....solvers.native.structs import ArrayKind
from ....solvers.vortex.filaments import put_vector
from ...contract.system import System
from ..sections.blades import Blades

EdgeVectors = Annotated[NDArray[np.float64], ArrayKind("float64", 3)]


class Pose(Struct):
    """The vectors are indexed [blade, edge, axis], in world axes."""

    edges: Blades  # with a section at each edge
    find_flow: Hook  # at those sections
    blades: Blades  # whose last sections are the strips between the edges
    area_shares: Array1  # of each strip of a blade, in the swept area
    ahead: float  # the time by which the pose is ahead of the rotor (s)

    mean_induced: float  # against the wind, over the swept area (m/s)
    centres: EdgeVectors  # at a quarter of the chord (m)
    normals: EdgeVectors  # the sections' axes
    trailings: EdgeVectors
    along: EdgeVectors  # the chord, from its leading edge (m)
    flows: EdgeVectors  # relative to the section, with the mean induction (m/s)

    def __init__(self, edges: Blades, blades: Blades, radii: Floats, system: System) -> None:
        """`radii` are those of the edges (m)."""
        areas, count = np.diff(radii**2), len(blades.sections)
        self.assign(edges=edges, blades=blades, area_shares=areas / (count * areas.sum()))
        self.find_flow = Hook().bind(edges.follow, system)
        vectors = np.zeros((5, count, edges.count, 3))
        self.centres, self.normals, self.trailings, self.along, self.flows = vectors

    @compiled
    def follow(self, system: System) -> None:
        """Find the pose from the rotor's present motion."""
        call(self.find_flow, system)
        hub, planform, first = (
            system.hub,
            self.edges.planform,
            self.blades.count - len(self.area_shares),
        )
        self.mean_induced = 0.0
        for sections in self.blades.sections:
            for strip in range(len(self.area_shares)):
                self.mean_induced += (
                    self.area_shares[strip] * sections.normal_induced[first + strip]
                )
        turn, apex = hub.angular_velocity * self.ahead, hub.position + hub.velocity * self.ahead
        for number in range(len(self.edges.sections)):
            sections, body = self.edges.sections[number], system.blades[number].body
            for edge in range(self.edges.count):
                arm = column_at(sections.nodes.position, edge) - hub.position
                normal = _turned(body.rotation @ column_at(sections.normal, edge), turn)
                trailing = _turned(body.rotation @ column_at(sections.trailing, edge), turn)
                setting = sections.setting[edge]
                along = trailing * math.cos(setting) + normal * math.sin(setting)
                flow = normal * (sections.normal_flow[edge] - self.mean_induced)
                flow += trailing * sections.trailing_flow[edge]
                put_vector(self.centres[number], edge, 0, apex + _turned(arm, turn))
                put_vector(self.normals[number], edge, 0, normal)
                put_vector(self.trailings[number], edge, 0, trailing)
                put_vector(self.along[number], edge, 0, along * planform.chord[edge])
                put_vector(self.flows[number], edge, 0, flow)


@kernel
def _turned(value: Vector, turn: Vector) -> Vector:
    """Return a vector after a turn that is given as a rotation vector, by Rodrigues's formula."""
    angle = norm(turn)
    axis = turn / (angle + 1e-300)
    across = cross(axis, value)
    return value + across * math.sin(angle) + cross(axis, across) * (1.0 - math.cos(angle))
