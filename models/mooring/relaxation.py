"""Brings lumped lines to rest, with their held ends where they are."""

import numpy as np

from ...solvers.native import (
    Hook,
    Struct,
    call,
    column_at,
    compiled,
    dot,
    kernel,
    norm,
    set_column,
    vector,
)
from .elasticity import static_strain
from .lumped_lines import Rigging, creep, find_forces
from .network import FREE

_MOST_STEPS, _POLISHING_STEPS = 2_000_000, 2000
_SOFT_STRAIN = 2e-3  # of a softened line at its greatest tension


def come_to_rest(rigging: Rigging, tensions: list[float]) -> bool:
    """Return whether the nodes settle. `tensions` holds a guess of each cable's greatest one.

    Relaxation is slow for lines that hardly stretch. So it runs on softer ones, whose lengths
    are corrected until they stretch as the real ones do: the augmented Lagrangian method.
    """
    relaxation, real = Relaxation(steps=_MOST_STEPS), rigging.cables.column("stiffness").copy()
    relax, settled = Hook().bind(relaxation.relax, rigging), False
    for cable, tension in zip(rigging.cables, tensions, strict=True):
        tension = max(
            tension,
            abs(cable.weight) * cable.segments,
            1e-9 * cable.stiffness * cable.segment_length,
        )
        softest = (np.diff(cable.elasticity.tensions) / np.diff(cable.elasticity.strains)).min()
        cable.stiffness = min(softest, tension / _SOFT_STRAIN) / cable.segment_length
        cable.follows_law, cable.elasticity.is_settling = False, True
    _choose_masses(rigging)
    for _ in range(30):
        call(relax, rigging)
        change = 0.0
        for cable in rigging.cables:
            lengths = cable.nodes.rest_length[: cable.segments]
            chords = np.linalg.norm(np.diff(cable.nodes.position), axis=0)[: cable.segments]
            stretch = np.maximum(chords - lengths, -cable.buckling_load / cable.stiffness)
            strains = [static_strain(cable.elasticity, each) for each in cable.stiffness * stretch]
            corrected = cable.segment_length * (1 + np.array(strains)) - stretch
            change = max(change, np.abs(corrected - lengths).max() / cable.segment_length)
            lengths[:] = corrected
        settled = relaxation.at_rest and change < 1e-5 * _SOFT_STRAIN
        if settled or not relaxation.at_rest:
            break
    for cable, stiffness in zip(rigging.cables, real, strict=True):
        cable.stiffness, cable.nodes.rest_length[:] = stiffness, cable.segment_length
        cable.follows_law = not cable.elasticity.is_linear
    _choose_masses(rigging)
    # What is left is in the fast axial modes, unless lines are so taut that they lock each other.
    relaxation.steps = _POLISHING_STEPS if settled else _MOST_STEPS
    call(relax, rigging)
    for cable in rigging.cables:
        creep(cable, 0.0)
        cable.elasticity.is_settling = False
    return settled or relaxation.at_rest


def _choose_masses(rigging: Rigging) -> None:
    """Set fictitious masses, with which every node is stable in steps of one second.

    Half as much would do for linear springs. Segments that go slack then rattle for ever.
    """
    for knot in rigging.knots:
        knot.relaxation_mass = 0.3 * knot.junction.waterplane_stiffness
    for cable in rigging.cables:
        cable.relaxation_mass = 2.0 * cable.stiffness + 0.3 * (
            cable.contact_stiffness + cable.hinge_stiffness
        )
        for knot in (cable.first, cable.second):
            knot.relaxation_mass += 0.6 * cable.relaxation_mass


class Relaxation(Struct):
    steps: int  # at most
    at_rest: bool  # whether it converged

    @compiled
    def relax(self, rigging: Rigging) -> None:
        """Relax dynamically with kinetic damping: stop all nodes whenever their energy peaks."""
        energy = 0.0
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
                _stop(rigging, 1.0)
        find_forces(rigging)
        _stop(rigging, 0.0)
        for knot in rigging.knots:
            knot.mean_force = knot.earlier_mean_force = knot.last_force = knot.node.force
            knot.mean_position = knot.earlier_mean_position = knot.node.position


@kernel
def _stop(rigging: Rigging, undone: float) -> None:
    """Stop every node, and take back this share of its last move."""
    for node in rigging.nodes:
        node.position -= node.shift * undone
        node.shift = vector(0.0, 0.0, 0.0)
    for cable in rigging.cables:
        for axis in range(3):
            for index in range(cable.segments):
                cable.nodes.position[axis, index] -= cable.nodes.shift[axis, index] * undone
                cable.nodes.shift[axis, index] = 0.0


@kernel
def _drift(rigging: Rigging, kick: float) -> tuple[float, float, float]:
    """Take one leapfrog step, whose kick is a half from rest.

    Return the kinetic energy, the summed imbalance, and how much of that may remain.
    """
    energy, imbalance, allowed = 0.0, 0.0, 0.0
    for cable in rigging.cables:
        allowed += 1e-5 * max(cable.second_tension, abs(cable.weight) * cable.segments)
        allowed += 1e-14 * cable.stiffness * cable.segment_length * cable.segments**2
        for index in range(1, cable.segments):
            nodes, force = cable.nodes, column_at(cable.nodes.force, index)
            shift = column_at(nodes.shift, index) + force * (kick / cable.relaxation_mass)
            set_column(nodes.shift, index, shift)
            set_column(nodes.position, index, column_at(nodes.position, index) + shift)
            energy += cable.relaxation_mass * dot(shift, shift)
            imbalance += norm(force)
    for knot in rigging.knots:
        if knot.junction.attached == FREE:
            node, before = knot.node, knot.node.shift
            move = before + node.force * (kick / knot.relaxation_mass)
            node.shift = vector(move[0], move[1], max(move[2], rigging.seabed - node.position[2]))
            node.position += node.shift
            energy += knot.relaxation_mass * dot(node.shift, node.shift)
            imbalance += norm(node.shift - before) * knot.relaxation_mass / kick
    return energy, imbalance, allowed
