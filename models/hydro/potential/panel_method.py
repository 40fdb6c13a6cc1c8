"""First-order coefficients from Capytaine, and the mean drift from their far field."""

import contextlib
import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....solvers.arrays import Floats
from ...contract.sea_state import Phasors, Wavelets
from .tables import BodyTables, WaveTable

HEADINGS = np.radians(np.arange(0.0, 360.0, 10.0))
_DEEP = 6.0  # the wavenumber times the water under the keel, beyond which the seabed is not felt


@dataclass(frozen=True)
class PanelSolution:
    """All is per unit density, about the origin, for the time factor exp(-i ω t) of Capytaine."""

    frequencies: Floats
    added_mass: Floats  # indexed [frequency, 6, 6]
    damping: Floats
    excitation: Phasors  # indexed [frequency, heading, 6]
    # Kochin's functions around a whole circle, as [frequency, six motions and each heading, angle].
    far_field: Phasors


def solve_panels(
    hull: Floats, lid: Floats, frequencies: Floats, depth: float, gravity: float
) -> PanelSolution:
    """Solve radiation and diffraction. The panels are indexed [panel, corner, axis]."""
    with _quiet("capytaine"):
        import capytaine
        from capytaine.bem.airy_waves import froude_krylov_force
        from capytaine.post_pro.kochin import compute_kochin

        meshes = [
            capytaine.Mesh(each.reshape(-1, 3), np.arange(4 * len(each)).reshape(-1, 4).tolist())
            if len(each)
            else None
            for each in (hull, lid)
        ]
        dofs = capytaine.rigid_body_dofs(rotation_center=(0, 0, 0))
        body = capytaine.FloatingBody(mesh=meshes[0], lid_mesh=meshes[1], dofs=dofs)
        solver, names = capytaine.BEMSolver(), list(body.dofs)
        numbers = Wavelets(frequencies, 0 * frequencies, depth, gravity).wavenumbers
        # The far field has no harmonic in the angle much above the wavenumber times the radius.
        radius = np.hypot(hull[..., 0], hull[..., 1]).max()
        count = len(HEADINGS) * math.ceil((2 * numbers[-1] * radius + 30) / len(HEADINGS))
        angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
        radiation, excitation, far_field = [], [], []
        for done, (frequency, number) in enumerate(zip(frequencies, numbers, strict=True)):
            if done % 8 == 0:
                logging.getLogger("keelwind").info(f"Frequency {done + 1} of {len(frequencies)}")
            is_deep = number * (depth + hull[..., 2].min()) > _DEEP
            water = {"body": body, "omega": frequency, "rho": 1.0, "g": gravity}
            water["water_depth"] = np.inf if is_deep else depth
            moved = [
                solver.solve(capytaine.RadiationProblem(radiating_dof=name, **water))
                for name in names
            ]
            waves = [
                capytaine.DiffractionProblem(wave_direction=each, **water) for each in HEADINGS
            ]
            scattered = [solver.solve(each) for each in waves]
            radiation.append([[each.forces[name] for each in moved] for name in names])
            undisturbed = [froude_krylov_force(each) for each in waves]
            excitation.append(
                [
                    [one.forces[name] + other[name] for name in names]
                    for one, other in zip(scattered, undisturbed, strict=True)
                ]
            )
            far_field.append([compute_kochin(each, angles) for each in (*moved, *scattered)])
    forces, rates = np.array(radiation), frequencies[:, None, None]
    forces = 0.5 * (forces + forces.swapaxes(1, 2))
    return PanelSolution(
        frequencies,
        forces.real / rates**2,
        forces.imag / rates,
        np.array(excitation),
        np.array(far_field),
    )


@contextlib.contextmanager
def _quiet(name: str) -> Iterator[None]:
    """Keep a library from logging, and from giving the root logger a handler when imported."""
    logger, stand_in = logging.getLogger(name), logging.NullHandler()
    level = logger.level
    logging.root.addHandler(stand_in)
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logging.root.removeHandler(stand_in)
        logger.setLevel(level)


def as_tables(
    solution: PanelSolution, stiffness: Floats, gravity: float, drift: Floats | None
) -> BodyTables:
    """Return the solution in WAMIT's form, for a reference length of 1 m."""
    frequencies, source = solution.frequencies, "Capytaine's solution"
    excitation = WaveTable(source, frequencies, HEADINGS, solution.excitation.conj() / gravity)
    second_order = {}
    if drift is not None:
        second_order[".8"] = WaveTable(
            source, frequencies, HEADINGS, (drift / gravity).astype(complex)
        )
    damping = solution.damping / frequencies[:, None, None]
    return BodyTables(
        frequencies, solution.added_mass, damping, excitation, stiffness, second_order
    )


def mean_drift(
    solution: PanelSolution, mass: Floats, stiffness: Floats, depth: float, gravity: float
) -> Floats:
    """Return unit waves' mean load per unit density, as [frequency, heading, 6].

    It is the momentum that the waves lose (Maruo, 1960; Newman, 1967), so it has only surge, sway
    and yaw. The body moves under its mass and its whole stiffness, both per unit density.
    """
    rates = solution.frequencies[:, None, None]
    impedance = stiffness - rates**2 * (mass + solution.added_mass) - 1j * rates * solution.damping
    motions = np.linalg.solve(impedance, solution.excitation.swapaxes(1, 2)).swapaxes(1, 2)
    waves = 1j * (solution.far_field[:, 6:] + motions @ solution.far_field[:, :6])
    count = waves.shape[-1]
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    slopes = np.fft.ifft(1j * np.fft.fftfreq(count, 1 / count) * np.fft.fft(waves))
    numbers = Wavelets(solution.frequencies, 0 * solution.frequencies, depth, gravity).wavenumbers
    tanh, depths = np.tanh(numbers * depth), numbers * depth
    flux = (2 * np.pi * numbers**2 * tanh**2 / (tanh + depths * (1 - tanh**2)))[:, None] * 2 * np.pi
    # A body that takes no energy from the waves turns all that it takes from their own direction.
    # This form of the force keeps its sign, where the usual one is a small difference.
    lost = np.exp(1j * HEADINGS)[:, None] - np.exp(1j * angles)
    force = flux * (np.abs(waves) ** 2 * lost).mean(axis=-1)
    ahead = slopes[:, np.arange(len(HEADINGS)), np.arange(len(HEADINGS)) * count // len(HEADINGS)]
    moment = 2 * np.pi * rates[:, 0] * ahead.real - flux * (waves.conj() * slopes).imag.mean(
        axis=-1
    )
    loads = np.zeros((*force.shape, 6))
    loads[..., 0], loads[..., 1], loads[..., 5] = force.real, force.imag, moment / numbers[:, None]
    return loads
