"""The generator's rotor and stator as rings on spokes, and the air gap between them.

They are made of plane frame elements in the shaft's y-z plane. Angles run from the top, in the
direction of rotation.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...solvers.arrays import Floats
from ..contract.errors import ParameterError
from .parameters import AirGap, Structure, Wheel

_FEWEST_NODES = 180


class Ring:
    """A ring on its spokes. The displacement and force at each node are radial, outward."""

    def __init__(
        self, wheel: Wheel, structure: Structure, radius: float, width: float, angles: Floats
    ) -> None:
        count, modulus = len(angles), structure.youngs_modulus
        if radius <= wheel.hub_radius:
            raise ParameterError(
                "structure", "has a hub that reaches its ring. Lower hub_radius, or the yoke."
            )
        self.outward = np.column_stack([-np.sin(angles), np.cos(angles)])
        stiffness = np.zeros((3 * count, 3 * count))
        area, length = width * wheel.yoke, radius - wheel.hub_radius
        for node in range(count):
            chord = radius * (self.outward[(node + 1) % count] - self.outward[node])
            rows = (3 * node + np.arange(6)) % (3 * count)
            stiffness[np.ix_(rows, rows)] += modulus * _frame(
                chord, area, area * wheel.yoke**2 / 12
            )
        ring_mass, spoke_mass = (
            structure.density * area * 2 * np.pi * radius,
            structure.density * wheel.spoke_area * length,
        )
        masses = np.full(count, (ring_mass + wheel.carried_mass) / count)
        for node in range(0, count, count // wheel.spokes):
            spoke = _frame(length * self.outward[node], wheel.spoke_area, wheel.spoke_second_moment)
            stiffness[3 * node : 3 * node + 3, 3 * node : 3 * node + 3] += modulus * spoke[3:, 3:]
            masses[node] += 0.5 * spoke_mass
        radial = np.zeros((count, 3, count))
        radial[np.arange(count), :2, np.arange(count)] = self.outward
        response = np.linalg.solve(stiffness, radial.reshape(3 * count, count))
        self.flexibility = radial.reshape(3 * count, count).T @ response
        # By reciprocity, the same solution gives the sag under a unit body force along y and z.
        self.sag = np.einsum("nac,n->ca", response.reshape(count, 3, count)[:, :2], masses)
        self.structure_mass = ring_mass + wheel.spokes * spoke_mass


@dataclass(frozen=True)
class GapState:
    gaps: Floats  # the gap at each node (m); after a closure, the last gaps that were found
    closed: bool


class GeneratorRings:
    def __init__(self, air_gap: AirGap, structure: Structure) -> None:
        multiple = math.lcm(structure.rotor.spokes, structure.stator.spokes)
        count = multiple * math.ceil(_FEWEST_NODES / multiple)
        self.air_gap, self.angles = air_gap, 2 * np.pi * np.arange(count, dtype=float) / count
        self.rotor, self.stator = (
            Ring(
                wheel,
                structure,
                air_gap.radius + side * (0.5 * air_gap.gap + wheel.clearance + 0.5 * wheel.yoke),
                air_gap.length,
                self.angles,
            )
            for wheel, side in ((structure.rotor, -1), (structure.stator, 1))
        )
        patch = 2 * np.pi * air_gap.radius * air_gap.length / count
        # This gives the gap's closure from the Maxwell stress (m/Pa).
        self._closing = (self.rotor.flexibility + self.stator.flexibility) * patch

    def stress(self, gaps: Floats) -> Floats:
        air_gap = self.air_gap
        return (
            air_gap.stress
            * (air_gap.magnetic_gap / (air_gap.magnetic_gap - air_gap.gap + gaps)) ** 2
        )

    def first_pass(self, body_force: Floats) -> Floats:
        """Return the gaps under the nominal gap's Maxwell stress (m).

        `body_force` is gravity less the acceleration (m/s²).
        """
        return self._unmagnetised(body_force) - self._closing.sum(axis=1) * self.air_gap.stress

    def settle(self, body_force: Floats, factor: float = 1.0) -> GapState:
        """Iterate gap and flux, with the stress times `factor`, to equilibrium or to closure."""
        start = gaps = self._unmagnetised(body_force)
        for _ in range(5000):
            before, gaps = gaps, start - factor * self._closing @ self.stress(gaps)
            if gaps.min() <= 0:
                return GapState(gaps.clip(0), True)
            if np.abs(gaps - before).max() < 1e-9 * self.air_gap.gap:
                break
        return GapState(gaps, factor * self.stiffness_ratio(gaps) >= 1)

    def stiffness_ratio(self, gaps: Floats) -> float:
        """Return the magnetic over the structural stiffness, in the shape where it is greatest."""
        root = np.sqrt(
            2 * self.stress(gaps) / (self.air_gap.magnetic_gap - self.air_gap.gap + gaps)
        )
        return float(np.linalg.eigvalsh(self._closing * np.outer(root, root))[-1])

    def collapse_factor(self, body_force: Floats) -> float:
        """Return the factor on the Maxwell stress at which the gap closes or goes unstable."""
        low, high = 0.0, 1.0
        while not self.settle(body_force, high).closed:
            low, high = high, 2 * high
        for _ in range(12):
            middle = 0.5 * (low + high)
            low, high = (low, middle) if self.settle(body_force, middle).closed else (middle, high)
        return 0.5 * (low + high)

    def _unmagnetised(self, body_force: Floats) -> Floats:
        offset = self.rotor.outward @ self.air_gap.static_offset
        return self.air_gap.gap - offset + (self.stator.sag - self.rotor.sag) @ body_force


def _frame(chord: Floats, area: float, second_moment: float) -> Floats:
    """Return the stiffness of a straight Euler-Bernoulli element with a unit Young's modulus.

    Its DOFs are y, z and the rotation at each end.
    """
    length = float(np.linalg.norm(chord))
    along, across = chord / length, np.array([-chord[1], chord[0]]) / length
    stretch = np.concatenate([-along, [0], along, [0]])
    sway = np.concatenate([-across, [0], across, [0]]) / length
    bends = np.eye(6)[[2, 5]] - sway
    return (
        area / length * np.outer(stretch, stretch)
        + second_moment / length * bends.T @ [[4, 2], [2, 4]] @ bends
    )
