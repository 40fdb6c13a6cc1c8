"""Brings lumped lines to rest, with their held ends where they are."""

import numpy as np

from ...solvers.native import Hook, Struct, call, compiled, dot, kernel, norm, vector
from .lumped_lines import Rigging, find_forces
from .network import FREE

_MOST_STEPS, _POLISHING_STEPS = 2_000_000, 2000
_SOFT_STRAIN = 2e-3  # of a softened line at its greatest tension


def come_to_rest(rigging: Rigging, tensions: list[float]) -> bool:
    """`tensions` holds a guess of each cable's greatest. False if the nodes do not settle.

    Relaxation is slow for lines that hardly stretch. So it runs on softer ones, whose lengths
    are corrected until they stretch as the real ones do: the augmented Lagrangian method.
    """
    relaxation, real = Relaxation(steps=_MOST_STEPS), rigging.cables.column("stiffness").copy()
    relax, lengths = Hook().bind(relaxation.relax, rigging), rigging.nodes.column("rest_length")
    for cable, tension in zip(rigging.cables, tensions, strict=True):
        tension = max(
            tension,
            abs(cable.weight) * cable.segments,
            1e-9 * cable.stiffness * cable.segment_length,
        )
        cable.stiffness = min(cable.stiffness, tension / (_SOFT_STRAIN * cable.segment_length))
    _choose_masses(rigging)
    unstretched, settled = lengths.copy(), False
    for _ in range(30):
        call(relax, rigging)
        chords = np.linalg.norm(np.diff(rigging.nodes.column("position"), axis=0), axis=1)
        change = 0.0
        for cable, stiffness in zip(rigging.cables, real, strict=True):
            own = slice(cable.first_node, cable.first_node + cable.segments)
            stretch = np.maximum(chords[own] - lengths[own], 0.0)
            corrected = unstretched[own] - stretch * (1 - cable.stiffness / stiffness)
            change = max(change, np.abs(corrected - lengths[own]).max() / cable.segment_length)
            lengths[own] = corrected
        settled = relaxation.at_rest and change < 1e-5 * _SOFT_STRAIN
        if settled or not relaxation.at_rest:
            break
    rigging.cables.column("stiffness")[:], lengths[:] = real, unstretched
    _choose_masses(rigging)
    # What is left is in the fast axial modes, unless lines are so taut that they lock each other.
    relaxation.steps = _POLISHING_STEPS if settled else _MOST_STEPS
    call(relax, rigging)
    return settled or relaxation.at_rest


def _choose_masses(rigging: Rigging) -> None:
    """Fictitious masses, with which every node is stable in steps of one second."""
    for knot in rigging.knots:
        knot.relaxation_mass = 0.3 * knot.junction.waterplane_stiffness
    for cable in rigging.cables:
        cable.relaxation_mass = 1.2 * cable.stiffness + 0.3 * cable.contact_stiffness
        for knot in (cable.first, cable.second):
            knot.relaxation_mass += 0.6 * cable.relaxation_mass


class Relaxation(Struct):
    steps: int  # at most
    at_rest: bool  # whether it converged

    @compiled
    def relax(self, rigging: Rigging) -> None:
        """Dynamic relaxation with kinetic damping: stop all nodes whenever their energy peaks."""
        zero, energy = vector(0.0, 0.0, 0.0), 0.0
        self.at_rest = False
        for _ in range(self.steps):
            find_forces(rigging)
            before = energy
            energy, imbalance, allowed = _drift(rigging, 1.0 if energy else 0.5)
            if not imbalance > allowed:
                self.at_rest = imbalance <= allowed
                break
            if energy < before:
                energy = 0.0
                for node in rigging.nodes:
                    node.position -= node.shift
                    node.shift = zero
        find_forces(rigging)
        for node in rigging.nodes:
            node.shift = zero
        for knot in rigging.knots:
            knot.mean_force = knot.earlier_mean_force = knot.last_force = knot.node.force
            knot.mean_position = knot.earlier_mean_position = knot.node.position


@kernel
def _drift(rigging: Rigging, kick: float) -> tuple[float, float, float]:
    """One leapfrog step, whose kick is a half from rest.

    Gives the kinetic energy, the summed imbalance, and how much of that may remain.
    """
    energy, imbalance, allowed = 0.0, 0.0, 0.0
    for cable in rigging.cables:
        allowed += 1e-5 * max(cable.second_tension, abs(cable.weight) * cable.segments)
        allowed += 1e-14 * cable.stiffness * cable.segment_length * cable.segments**2
        for index in range(1, cable.segments):
            node = rigging.nodes[cable.first_node + index]
            node.shift += node.force * (kick / cable.relaxation_mass)
            node.position += node.shift
            energy += cable.relaxation_mass * dot(node.shift, node.shift)
            imbalance += norm(node.force)
    for knot in rigging.knots:
        if knot.junction.attached == FREE:
            node, before = knot.node, knot.node.shift
            move = before + node.force * (kick / knot.relaxation_mass)
            node.shift = vector(move[0], move[1], max(move[2], rigging.seabed - node.position[2]))
            node.position += node.shift
            energy += knot.relaxation_mass * dot(node.shift, node.shift)
            imbalance += norm(node.shift - before) * knot.relaxation_mass / kick
    return energy, imbalance, allowed
