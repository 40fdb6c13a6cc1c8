"""Rods with known answers, as changes to the built-in `oc3`. Tests and benchmarks share them."""

from typing import Any

import numpy as np

from keelwind.engine.analyses.linearization import coordinate_matrix
from keelwind.engine.assembly.whole_turbine import WholeTurbine
from keelwind.engine.case.loading import load_case
from keelwind.solvers.native import call
from keelwind.solvers.roots import solve_system

INCH, POUND_FORCE = 0.0254, 4.4482216152605
_ALONE = {
    f"{name}.model": "none" for name in ("wind", "waves", "aero", "control", "hydro", "mooring")
}
_ALONE |= {"locked": ["platform", "tower", "nacelle_yaw", "generator", "drivetrain_twist"]}


def lone_rod(length: float, sections: dict[str, Any], **rotor: Any) -> dict[str, Any]:
    """Return undamped rods on a rigid hub, without air or gravity. Each column is uniform."""
    table = {"fraction": [0, 1]} | {name: [value] * 2 for name, value in sections.items()}
    hub = rotor.setdefault("hub_radius", 1e-6 * length)
    rotor |= {"tip_radius": hub + length, "cone": 0, "tilt": 0, "blade_mass_factor": 1}
    rotor = {"blade_model": "rod", "blade_damping_ratio": 0} | rotor
    is_classical = "stiffness" not in sections
    rotor["blade_sections" if is_classical else "blade_matrices"] = table
    return _ALONE | {"environment.gravity": 0, "rotor": rotor}


def twisting_blade(torsion_factor: float = 1.0, mass_offset: float = 0.03) -> dict[str, Any]:
    """Return the 5 MW blade as a prebent and swept rod. What its table lacks is invented.

    `mass_offset` is that of the centre of mass toward the trailing edge, in chords.
    """
    table = load_case("oc3", ()).case.rotor.blade_sections
    fractions, flap, edge = map(table.array, ("fraction", "flap_stiffness", "edge_stiffness"))
    chords, masses = np.interp(fractions, [0, 0.22, 1], [3.5, 4.6, 1.4]), table.array("mass")
    columns = {
        "torsion_stiffness": torsion_factor * (0.25 * flap + 0.01 * edge),
        "axial_stiffness": 1.4e7 * masses,
        "flap_shear_stiffness": 1e6 * masses,
        "edge_shear_stiffness": 2e6 * masses,
        "flap_inertia": masses * (0.06 * chords) ** 2,
        "edge_inertia": masses * (0.22 * chords) ** 2,
        "mass_y": mass_offset * chords,
        "elastic_y": 0.02 * chords,
        "shear_y": -0.02 * chords,
    }
    columns |= {f"{name}_x": 0.005 * chords for name in ("mass", "elastic", "shear")}
    axis = {"span": [0, 30, 61.5], "prebend": [0, -0.02, -0.1], "sweep": [0, 0.02, 0.1]}
    sections = table.model_dump() | {name: each.tolist() for name, each in columns.items()}
    return {"rotor.blade_model": "rod", "rotor.blade_sections": sections, "rotor.blade_axis": axis}


class Cantilever:
    """Blade 1 of a case, on a hub that turns steadily. Vectors are in its axes."""

    def __init__(self, changes: dict[str, Any]) -> None:
        self.simulation = simulation = WholeTurbine(load_case("oc3", changes.items()))
        self.names, system = simulation.turbine.blade_modes(1), simulation.system
        self.tip = system.nodes_on(system.blades[0].body, [simulation.turbine.blade.tip])
        self._coordinates = [simulation.named.coordinates[name] for name in self.names]

    def load(self, force=(0, 0, 0), moment=(0, 0, 0), spin: float = 0.0, steps: int = 4) -> None:
        """Find the static shape under a dead load on the tip, at this rotor speed (rad/s)."""
        simulation, tip = self.simulation, self.tip

        def residual(values: np.ndarray) -> np.ndarray:
            for coordinate, value in zip(self._coordinates, values, strict=True):
                coordinate.value = value
            simulation.evaluate(forces_only=True)
            call(tip.locate, simulation.system)
            call(tip.apply, simulation.system)
            return np.array([coordinate.force for coordinate in self._coordinates])

        values, length = np.zeros(len(self.names)), simulation.case.rotor.blade_length
        scales = np.array([1.0 if "torsion" in name else length for name in self.names])
        for share in np.arange(1, steps + 1) / steps:
            tip.force[:, 0], tip.moment[:, 0] = share * np.array([force, moment])
            simulation.system.shaft.speed = share * spin
            residual(values := solve_system(residual, values, 0.3 * scales))

    @property
    def tip_position(self) -> np.ndarray:
        return self.tip.offset[:, 0].copy()

    def modes(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the frequencies about the present shape (Hz), and each mode's edgewise share."""
        values, vectors = np.linalg.eig(coordinate_matrix(self.simulation, self.names))
        order = [k for k in np.argsort(values.imag) if values.imag[k] > 0]
        rod = self.simulation.turbine.blade.beam
        energies = (
            np.abs(vectors[: len(self.names), order].T) ** 2 * rod.stiffness / rod.frequencies**2
        )
        edgewise = energies @ ["edge" in name for name in self.names] / energies.sum(axis=1)
        return values.imag[order] / (2 * np.pi), edgewise


def swept_strip(sweep: float, mode_count: int = 16) -> dict[str, Any]:
    """Return the aluminium strip of Epps and Chandra, with its tip swept by this angle (deg)."""
    width, thickness, tip = INCH, 0.063 * INCH, 6 * INCH
    modulus, density = 1.06e7 * POUND_FORCE / INCH**2, 2.51e-4 * POUND_FORCE / INCH**4
    shear_modulus, area = modulus / (2 * 1.325), width * thickness
    flap, edge = area * thickness**2 / 12, area * width**2 / 12
    sections = {"mass": density * area, "twist": 0, "axial_stiffness": modulus * area}
    sections |= {"flap_stiffness": modulus * flap, "edge_stiffness": modulus * edge}
    sections |= {"flap_inertia": density * flap, "edge_inertia": density * edge}
    sections["torsion_stiffness"] = shear_modulus * 4 * flap * (1 - 0.63 * thickness / width)
    sections |= {f"{way}_shear_stiffness": 5 / 6 * shear_modulus * area for way in ("flap", "edge")}
    spans = [0, 31.5 * INCH, 31.5 * INCH + tip * float(np.cos(np.radians(sweep)))]
    axis = {"span": spans, "sweep": [0, 0, tip * float(np.sin(np.radians(sweep)))]}
    return lone_rod(
        spans[-1], sections, hub_radius=2.5 * INCH, blade_axis=axis, blade_mode_count=mode_count
    )


def strip_frequencies(sweep: float, rpm: float, mode_count: int = 16) -> np.ndarray:
    """Return the strip's frequencies out of its plane of rotation (Hz)."""
    strip = Cantilever(swept_strip(sweep, mode_count))
    strip.load(spin=rpm * np.pi / 30, steps=1)
    frequencies, edgewise = strip.modes()
    return frequencies[edgewise < 0.5]
