"""The structural model of a blade that a case chooses: a modal beam or a rod."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from ...solvers.arrays import Floats
from .beam_modes import Bending, modal_beam
from .modal_integrals import ModalBeam
from .parameters import Rotor
from .rod.reduction import ReducedRod, listed_ratios, reduced_rod
from .rod.sections import BladeShape, carried, interpolated, rigid_parts, section_axes

_BENDING_MODES = ["flap_1", "flap_2", "edge_1"]
_EDGE, _FLAP = 3, 4  # the rows of a section's matrices for bending about x and about y


@dataclass(frozen=True)
class BladeModel:
    """Vectors are in blade axes, from the blade's root."""

    beam: ModalBeam | ReducedRod
    modes: list[str]
    tip_shapes: Floats  # the tip's small displacement in each mode, indexed [axis, mode]
    # These describe the blade at rest, at many points of its reference axis from root to tip.
    points: Floats  # (m)
    axes: Floats  # rotations whose columns are the sections' axes
    inertias: Floats  # 6 x 6 mass matrices of what each point stands for, translations first

    @property
    def tip(self) -> Floats:
        return self.points[-1]

    @property
    def mass(self) -> float:
        return float(self.inertias[:, 0, 0].sum())

    @property
    def root_inertia(self) -> Floats:
        """Return the 6 x 6 mass matrix of the rigid blade, about its root."""
        return self._about_root().sum(axis=0)

    def sections_at(self, spans: Floats) -> tuple[Floats, Floats]:
        """Return `points` and `axes` at these distances along the pitch axis (m)."""
        known = self.points[:, 2]
        left, _, right = np.linalg.svd(interpolated(spans, known, self.axes))
        return interpolated(spans, known, self.points), left @ right

    def pieces(self, edges: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the masses, centres of mass and central inertia tensors between these spans."""
        shares = -np.diff(shares_beyond(self.points[:, 2], edges), axis=0)
        inertias = np.tensordot(shares, self._about_root(), 1)
        masses, first_moments, _ = rigid_parts(inertias)
        to_root = carried(-first_moments / masses[:, None])
        return masses, first_moments / masses[:, None], (to_root.mT @ inertias @ to_root)[:, 3:, 3:]

    def _about_root(self) -> Floats:
        to_points = carried(self.points)
        return to_points.mT @ self.inertias @ to_points


def strip_edges(places: Floats) -> Floats:
    """Return the ends of the strips that points stand for, which meet half-way between them."""
    return np.concatenate([places[:1], 0.5 * (places[1:] + places[:-1]), places[-1:]])


def shares_beyond(places: Floats, spans: Floats) -> Floats:
    """Return the share of each point's strip that lies beyond each span, as [span, point]."""
    edges = strip_edges(places)
    return np.clip((edges[1:] - spans[:, None]) / np.maximum(np.diff(edges), 1e-12), 0.0, 1.0)


def blade_model(rotor: Rotor) -> BladeModel:
    if rotor.blade_model == "rod":
        rod = _stored_rod(rotor.model_dump_json())
        return BladeModel(
            rod, rod.names, rod.tip_shapes, rod.fine.points, rod.fine.axes, rod.fine.mass
        )
    beam, twist = _bending_beam(rotor)
    along = np.tile([0.0, 0.0, 1.0], (len(beam.span), 1))
    return BladeModel(
        beam,
        _BENDING_MODES,
        tip_shapes=beam.shapes[:, :, -1],
        points=beam.span[:, None] * along,
        axes=section_axes(along, twist),
        inertias=beam.masses[:, None, None] * np.diag([1.0, 1.0, 1.0, 0.0, 0.0, 0.0]),
    )


@functools.lru_cache(maxsize=4)
def _stored_rod(rotor_text: str) -> ReducedRod:
    """A campaign or a power curve builds the same rod many times."""
    return reduced_rod(Rotor.model_validate_json(rotor_text))


def _bending_beam(rotor: Rotor) -> tuple[ModalBeam, Floats]:
    """Return the modal beam, and its twist at each of its points (rad)."""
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
    stations = fractions * rotor.blade_length
    beam = modal_beam(stations, mass, bendings, rotor.tip_mass)
    if given := rotor.blade_damping_ratios:
        beam = _with_ratios(beam, given)
    return beam, np.interp(beam.span, stations, twist)


def _with_ratios(beam: ModalBeam, given: list[float]) -> ModalBeam:
    stiffness = np.diag(beam.stiffness)
    frequencies = np.sqrt(stiffness / np.sum(beam.shapes**2 * beam.masses, axis=(0, 2)))
    order, ratios = np.argsort(frequencies), np.zeros(len(frequencies))
    ratios[order] = listed_ratios(given, frequencies[order])
    return replace(beam, damping=beam.damping + np.diag(2 * ratios * stiffness / frequencies))
