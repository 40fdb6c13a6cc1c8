"""The structural model of a blade that a case chooses: a modal beam or a rod."""

import functools
from dataclasses import dataclass

import numpy as np

from ...solvers.arrays import Floats
from .beam_modes import Bending, modal_beam
from .modal_integrals import ModalBeam
from .parameters import Rotor
from .rod.reduction import ReducedRod, reduced_rod
from .rod.sections import BladeShape

_BENDING_MODES = ["flap_1", "flap_2", "edge_1"]
_EDGE, _FLAP = 3, 4  # the rows of a section's matrices for bending about x and about y


@dataclass(frozen=True)
class BladeModel:
    """Vectors are in blade axes, from the blade's root."""

    beam: ModalBeam | ReducedRod
    modes: list[str]
    tip: Floats  # where it rests (m)
    tip_shapes: Floats  # its small displacement in each mode, indexed [axis, mode]
    root_inertia: Floats  # the 6 x 6 mass matrix of the rigid blade, with translations first

    @property
    def mass(self) -> float:
        return float(self.root_inertia[0, 0])


def blade_model(rotor: Rotor) -> BladeModel:
    if rotor.blade_model == "rod":
        rod = _stored_rod(rotor.model_dump_json())
        return BladeModel(rod, rod.names, rod.stations[-1], rod.tip_shapes, rod.root_inertia)
    beam = _bending_beam(rotor)
    mass, first, second = (beam.masses @ beam.span**power for power in range(3))
    inertia = np.diag([mass, mass, mass, second, second, 0.0])
    inertia[[0, 4, 1, 3], [4, 0, 3, 1]] = first, first, -first, -first
    tip = np.array([0.0, 0.0, rotor.blade_length])
    return BladeModel(beam, _BENDING_MODES, tip, beam.shapes[:, :, -1], inertia)


@functools.lru_cache(maxsize=4)
def _stored_rod(rotor_text: str) -> ReducedRod:
    """A campaign or a power curve builds the same rod many times."""
    return reduced_rod(Rotor.model_validate_json(rotor_text))


def _bending_beam(rotor: Rotor) -> ModalBeam:
    if rotor.blade_matrices or not (table := rotor.blade_sections):
        shape = BladeShape(rotor)
        fractions, sections = shape.corners, shape.sections(shape.corners)
        # Compliances refer bending to the elastic centre, wherever the reference axis lies.
        flap, edge = (1 / sections.compliance[:, row, row] for row in (_FLAP, _EDGE))
        mass, twist = sections.mass[:, 0, 0], sections.twist
    else:
        fractions, twist = table.array("fraction"), np.radians(table.twist)
        flap, edge = table.array("flap_stiffness"), table.array("edge_stiffness")
        mass = table.array("mass") * rotor.blade_mass_factor
    modes = [getattr(rotor.blade_modes, name, None) for name in _BENDING_MODES]
    ratio, factors = rotor.blade_damping_ratio, rotor.blade_strain_damping
    tip = np.diag([rotor.tip_mass, 0.0])
    bendings = [
        Bending(flap, -twist, modes[:2], ratio, tip, factors[_FLAP]),
        Bending(edge, np.pi / 2 - twist, modes[2:], ratio, tip, factors[_EDGE]),
    ]
    return modal_beam(fractions * rotor.blade_length, mass, bendings, rotor.tip_mass)
