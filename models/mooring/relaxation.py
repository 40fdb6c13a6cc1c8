"""Brings lumped lines to rest, with their held ends where they are."""

from ...solvers.native import Struct, compiled, dot, kernel, norm, vector
from .lumped_lines import Rigging, find_forces
from .network import FREE

_MOST_STEPS = 5_000_000


class Relaxation(Struct):
    at_rest: bool  # whether it converged

    @compiled
    def relax(self, rigging: Rigging) -> None:
        """Dynamic relaxation with kinetic damping: stop all nodes whenever their energy peaks."""
        zero, energy = vector(0.0, 0.0, 0.0), 0.0
        self.at_rest = False
        for _ in range(_MOST_STEPS):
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
        for node in rigging.nodes:
            node.shift = zero
        for knot in rigging.knots:
            knot.mean_force = knot.earlier_mean_force = knot.last_force = knot.node.force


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
