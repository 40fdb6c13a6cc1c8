"""Reduces a blade to a few strain modes on a short chain of stations.

The modes are the lowest natural ones, followed by *corrections*: static shapes under the loads
that the natural modes carry worst. The stiffness, the damping and the small-motion inertia are
those of the fine rod. Only the large-motion kinematics are left to the chain.
"""

from dataclasses import dataclass

import numpy as np

from ....solvers.arrays import Floats
from ....solvers.native.lanes import padded_count
from ..parameters import Rotor
from .fine_rod import FineRod, work
from .sections import BladeShape, carried

CORRECTION = "correction"
_LEAST_STATIONS = 24
_CELLS = 8  # of the fine grid, in each half of a segment
_CROWDING = 0.35  # segments are this much longer than the mean at the root, and shorter at the tip
_KINDS = ("flap", "edge", "axial", "edge", "flap", "torsion")  # of the six strains
_FLAPWISE, _EDGEWISE, _PULL, _EDGE_MOMENT, _FLAP_MOMENT, _TORQUE = range(6)  # in a section's axes
# Each correction's load, and its power of the fraction of the length. None puts it all on the tip.
# Torques come first, since a blade's last metres twist easily and have too little inertia for the
# natural modes to follow them.
_CORRECTING_LOADS = (
    *((_TORQUE, 0), (_FLAPWISE, 1), (_TORQUE, 30), (_TORQUE, 3), (_EDGEWISE, 1), (_PULL, 0)),
    *((load, None) for load in (_FLAP_MOMENT, _EDGE_MOMENT, _TORQUE, _FLAPWISE, _EDGEWISE, _PULL)),
)


@dataclass(frozen=True)
class ReducedRod:
    """Vectors are in blade axes. Segment k ends at station k, and the first has no length.

    A mode's unit is the metre of its largest displacement, or for torsion the radian.
    """

    names: list[str]  # of the modes, as in flap_1, torsion_1 or correction_1
    stations: Floats  # indexed [station, axis] (m)
    inertias: Floats  # 6 x 6, about each station, of the piece of blade that it stands for
    gyration: Floats  # the squared radius at which each segment's fibres carry tension (m²)
    turns: Floats  # across each segment, indexed [segment, axis, mode] (rad)
    shifts: Floats  # of its outer end, in the axes of its middle (m)
    tip_shapes: Floats  # the tip's small displacement, indexed [axis, mode]
    stiffness: Floats  # of each mode; the modes are uncoupled
    damping: Floats  # a matrix
    residual_mass: Floats  # of each mode, in the bending within the rigid pieces
    frequencies: Floats  # of the clamped blade at standstill (rad/s)
    fine: FineRod

    @property
    def mass(self) -> float:
        return float(self.inertias[:, 0, 0].sum())


def reduced_rod(rotor: Rotor) -> ReducedRod:
    shape, count = BladeShape(rotor), rotor.blade_mode_count
    even = np.linspace(0, 1, padded_count(max(_LEAST_STATIONS, 3 * count // 2)))
    places = even + _CROWDING / np.pi * np.sin(np.pi * even)
    edges = np.interp(np.arange(0, len(places) - 1, 0.5 / _CELLS), range(len(places)), places)
    apart = np.abs(shape.corners[:, None] - [*edges, 1.0]).min(axis=1) > 1e-9
    fine = FineRod(shape, np.union1d([*edges, 1.0], shape.corners[apart]), rotor.tip_mass)

    natural_count = count - min(count // 4, len(_CORRECTING_LOADS))
    natural = fine.natural_modes(natural_count)
    shapes = np.concatenate([natural, _corrections(fine, natural, count - natural_count)], axis=-1)
    names = _names(fine, natural) + [f"{CORRECTION}_{k + 1}" for k in range(count - natural_count)]
    frequencies = np.diag(fine.modal_mass(shapes)) ** -0.5
    units = _peaks(fine.motions(shapes), names, shape.length)
    shapes, stiffness = shapes / units, units**-2.0

    stations = shape.points(places)
    inertias, motions = _fit_stations(fine, fine.motions(shapes), stations, places)
    chords = np.diff(stations, axis=0, prepend=stations[:1])[:, :, None]
    steps = np.diff(motions, axis=0, prepend=0.0)
    middle_turns = motions[:, 3:] - 0.5 * steps[:, 3:]
    carried_mass = np.diag(work(motions, inertias @ motions))
    return ReducedRod(
        names=names,
        stations=stations,
        inertias=inertias,
        gyration=np.interp(np.convolve(places, [0.5, 0.5])[:-1], fine.places, _gyration(fine)),
        turns=steps[:, 3:],
        shifts=steps[:, :3] - np.cross(middle_turns, chords, axis=1),
        tip_shapes=motions[-1, :3],
        stiffness=stiffness,
        residual_mass=np.maximum(stiffness / frequencies**2 - carried_mass, 0.0),
        damping=_damping(rotor, fine, shapes, stiffness, frequencies),
        frequencies=frequencies,
        fine=fine,
    )


def _corrections(fine: FineRod, natural: Floats, count: int) -> Floats:
    """Return static shapes, without their parts in the natural modes."""
    known = natural.reshape(-1, natural.shape[-1])
    for component, power in _CORRECTING_LOADS:
        sizes = fine.places == 1 if power is None else fine.lengths * fine.places**power
        loads, first = np.zeros((len(sizes), 6, 1)), component // 3 * 3
        loads[:, first : first + 3, 0] = fine.axes[:, :, component % 3] * sizes[:, None]
        whole = rest = fine.deflected(loads).ravel()
        for _ in range(2):  # the second pass removes the rounding of the first
            rest = rest - known @ (rest @ known)
        # A load may add nothing, as when it pulls on a rod that does not stretch.
        if np.linalg.norm(rest) > 1e-6 * np.linalg.norm(whole):
            known = np.column_stack([known, rest / np.linalg.norm(rest)])
    found = known[:, natural.shape[-1] :].reshape(len(natural), 6, -1)
    if found.shape[-1] < count:
        higher = fine.natural_modes(natural.shape[-1] + count - found.shape[-1])
        found = np.concatenate([found, higher[..., natural.shape[-1] :]], axis=-1)
    return fine.uncoupled(found[..., :count])


def _names(fine: FineRod, modes: Floats) -> list[str]:
    """Name each mode after the kind of strain that holds most of its energy."""
    loads = fine.section_loads(fine.mass @ fine.motions(modes))
    energies = np.sum(loads * fine.strains(modes), axis=0)
    kinds = list(dict.fromkeys(_KINDS))
    shares = np.array([energies[np.equal(_KINDS, kind)].sum(axis=0) for kind in kinds])
    owners = [kinds[index] for index in shares.argmax(axis=0)]
    return [f"{kind}_{owners[: index + 1].count(kind)}" for index, kind in enumerate(owners)]


def _peaks(motions: Floats, names: list[str], length: float) -> Floats:
    """Return each mode's largest motion, with its sign."""
    peaks = []
    for index, name in enumerate(names):
        motion = motions[:, :, index]
        if name.startswith("torsion"):
            values = motion[:, 5]
        elif name.startswith(CORRECTION):  # it may be a pure twist
            values = np.append(motion[:, :3], 0.1 * length * motion[:, 5])
        else:
            values = motion[:, :3].ravel()
        peaks.append(values[np.abs(values).argmax()])
    return np.array(peaks)


def _fit_stations(
    fine: FineRod, motions: Floats, stations: Floats, places: Floats
) -> tuple[Floats, Floats]:
    """Return each station's rigid inertia, and its motion in each mode.

    A station turns as its piece's sections do in the mean. A rotation fitted to their displacement
    would hold the shear too, and spoil the coupling of flap and edge to torsion. It moves so that
    the piece has the fine rod's momentum, which keeps a short chain's frequencies accurate. The
    root and the tip keep their true motion.
    """
    owners = np.searchsorted(0.5 * (places[1:] + places[:-1]), fine.places)
    to_cells = carried(fine.points - stations[owners])
    starts = np.searchsorted(owners, range(len(stations)))
    inertias = np.add.reduceat(to_cells.mT @ fine.mass @ to_cells, starts)
    momenta = np.add.reduceat(fine.mass[:, :3] @ motions, starts)
    fitted = np.add.reduceat(fine.mass[:, :1, :1] * motions, starts) / inertias[:, :1, :1]
    fitted[:, :3] = (momenta - inertias[:, :3, 3:] @ fitted[:, 3:]) / inertias[:, :1, :1]
    fitted[0], fitted[-1] = 0.0, motions[-1]
    return inertias, fitted


def _gyration(fine: FineRod) -> Floats:
    """Return the sum of the bending stiffnesses over the axial one, in each cell.

    A rod that does not stretch has no such ratio, so its distribution of mass stands in.
    """
    bending = np.linalg.inv(fine.compliance[:, 3:5, 3:5])
    coupling = fine.compliance[:, 2, 3:5]
    centre = np.einsum("cij,cj->ci", bending, coupling)  # the elastic one, but for a quarter turn
    stretching = fine.compliance[:, 2, 2] - np.sum(centre * coupling, axis=1)
    radii = np.trace(bending, axis1=1, axis2=2) * stretching + np.sum(centre**2, axis=1)
    polar = np.einsum("ci,cij,cj->c", fine.axes[:, :, 2], fine.mass[:, 3:, 3:], fine.axes[:, :, 2])
    of_mass = polar / np.where(fine.lengths > 0, fine.mass[:, 0, 0], np.inf)
    return np.where(stretching > 1e-9 * fine.compliance[:, 2, 2], radii, of_mass)


def listed_ratios(given: list[float], frequencies: Floats) -> Floats:
    """Return the damping ratios of modes in rising order, from `rotor.blade_damping_ratios`."""
    if not (given := given[: len(frequencies)]):
        return np.zeros(len(frequencies))
    return np.append(given, given[-1] * frequencies[len(given) :] / frequencies[len(given) - 1])


def _damping(
    rotor: Rotor, fine: FineRod, shapes: Floats, stiffness: Floats, frequencies: Floats
) -> Floats:
    ratios = rotor.blade_damping_ratio + listed_ratios(rotor.blade_damping_ratios, frequencies)
    stresses = np.array(rotor.blade_strain_damping)[:, None] * fine.stresses(shapes)
    return np.diag(2 * ratios * stiffness / frequencies) + work(fine.strains(shapes), stresses)
