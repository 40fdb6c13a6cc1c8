"""The geometrically exact rod against closed forms, published figures and Cosserat's equations."""

import numpy as np
import pytest
from rod_cases import Cantilever, lone_rod, strip_frequencies
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve
from scipy.spatial.transform import Rotation
from tumbling import advance, invariants, tumbling

import keelwind
from support import GRAVITY, ROD

# A square of side 1, with E = 1e7 and no Poisson contraction.
SQUARE = {"mass": 1, "twist": 0, "axial_stiffness": 1e7, "torsion_stiffness": 5e6 / 6}
for way in ("flap", "edge"):
    SQUARE |= {
        f"{way}_stiffness": 1e7 / 12,
        f"{way}_shear_stiffness": 5e6,
        f"{way}_inertia": 1 / 12,
    }
SLENDER = {"mass": 100, "twist": 0, "flap_stiffness": 1e9, "edge_stiffness": 9e9}
SLENDER |= {"torsion_stiffness": 2e5, "edge_inertia": 0.5}


def test_a_tip_moment_rolls_a_cantilever_into_a_half_circle():
    rod = Cantilever(lone_rod(10, SQUARE, blade_mode_count=32))
    rod.load(moment=(0, np.pi * 1e7 / 12 / 10, 0))
    assert rod.tip_position == pytest.approx([20 / np.pi, 0, 0], abs=0.01)


def test_the_45_degree_bend_has_its_published_tip():
    """Bathe and Bolourchi's arc. Simo and Vu-Quoc (1986) found its tip with eight elements."""
    angles = np.linspace(0, np.pi / 4, 61)
    axis = {"span": list(100 * np.sin(angles)), "sweep": list(100 - 100 * np.cos(angles))}
    rod = Cantilever(lone_rod(float(axis["span"][-1]), SQUARE, blade_axis=axis))
    rod.load(force=(600, 0, 0))
    assert rod.tip_position == pytest.approx([53.37, 15.79, 47.23], abs=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_a_coupled_and_twisted_rod_follows_cosserats_equations(seed):
    random, length, twist = np.random.default_rng(seed), 20.0, np.radians(40)
    mixing = np.eye(6) + 0.2 * random.normal(size=(6, 6))
    sizes = np.sqrt([3e6, 4e6, 4e7, 9e6, 3e6, 2e6])
    stiffness = np.outer(sizes, sizes) * (mixing @ mixing.T)
    force, moment = random.normal(size=(2, 3)) * [[4e3], [2e4]]
    sections = {"stiffness": stiffness.tolist(), "mass": np.diag([9, 9, 9, 2, 1, 3]).tolist()}
    axis = {"span": [0, length], "twist": [0, np.degrees(twist)]}
    rod = Cantilever(lone_rod(length, sections, blade_axis=axis, blade_mode_count=44))
    rod.load(force, moment)

    def slopes(_, state, tip):
        axes = state[3:].reshape(3, 3)
        loads = np.append(force @ axes, (moment + np.cross(tip - state[:3], force)) @ axes)
        strains = np.linalg.solve(stiffness, loads) + np.array([0, 0, 1, 0, 0, -twist / length])
        return np.append(axes @ strains[:3], axes @ np.cross(np.eye(3), strains[3:]))

    def end(tip):
        start = np.append(np.zeros(3), np.eye(3))
        return solve_ivp(slopes, (0, length), start, args=(tip,), rtol=1e-9).y[:, -1]

    tip = fsolve(lambda tip: end(tip)[:3] - tip, rod.tip_position)
    deflection = np.linalg.norm(tip - [0, 0, length])
    assert deflection > 0.1 * length
    # What is left is the trapeze effect, which these equations lack.
    assert rod.tip_position == pytest.approx(tip, abs=3e-3 * deflection)
    turn = Rotation.from_quat([*rod.tip.turn[:, 0] / 2, 1]) * Rotation.from_euler("z", -twist)
    assert turn.as_matrix().ravel() == pytest.approx(end(tip)[3:], abs=3e-3)


def test_flap_and_edge_loads_together_twist_a_rod_that_is_soft_in_shear():
    """To second order, the torque is the force times the deflection beyond a section."""
    sections = SLENDER | {"torsion_stiffness": 1e8, "flap_shear_stiffness": 5e6}
    rod = Cantilever(lone_rod(50, sections))
    rod.load(force=(1e3, 3e3, 0))
    bending = (1 / 1e9 - 1 / 9e9) * 50**4 / 12
    shear = 50**2 / 2 / 5e6
    assert rod.tip.turn[2, 0] == pytest.approx(1e3 * 3e3 * (bending + shear) / 1e8, rel=0.01)


def test_a_uniform_rod_has_the_frequencies_of_bending_and_torsion():
    rod = Cantilever(lone_rod(50, SLENDER))
    rod.load()
    found = dict(zip(rod.names, 2 * np.pi * rod.modes()[0], strict=True))
    flap = np.array([3.5160, 22.034, 61.697]) * np.sqrt(1e9 / 100) / 50**2
    assert [found[f"blade1_flap_{n}"] for n in (1, 2, 3)] == pytest.approx(flap, rel=1e-3)
    assert found["blade1_edge_1"] == pytest.approx(3 * flap[0], rel=1e-3)
    assert found["blade1_torsion_1"] == pytest.approx(np.pi / 100 * np.sqrt(2e5 / 0.5), rel=1e-3)


def test_spin_stiffens_flap_as_published_and_torsion_by_the_propeller_and_trapeze_effects():
    """The flap frequencies are Wright's (1982), in units of sqrt(EI/mL⁴)."""
    unit = np.sqrt(1e9 / (100 * 50**4))
    stiff = SLENDER | {"torsion_stiffness": 2e6, "axial_stiffness": 1e14}
    rod = Cantilever(lone_rod(50, stiff))
    rod.load(spin=3 * unit)
    found = 2 * np.pi * rod.modes()[0]
    assert found[[0, 2]] / unit == pytest.approx([4.7973, 23.320], rel=1e-3)
    # With the tension's mean over the shape's squared slope, by Rayleigh's quotient.
    tension = 100 * (3 * unit * 50) ** 2 * (1 / 3 + 1 / np.pi**2)
    squared = (np.pi / 100) ** 2 * (2e6 + tension * 1e10 / 1e14) / 0.5 + (3 * unit) ** 2
    assert np.abs(found - np.sqrt(squared)).min() < 3e-4 * np.sqrt(squared)


def test_a_force_through_the_shear_centre_does_not_twist():
    """The offsets are in the section's axes, which the twist turns toward feather."""
    centres = {"shear_y": -0.3, "elastic_y": 0.2, "axial_stiffness": 1e9, "twist": 30}
    rod = Cantilever(lone_rod(50, SLENDER | centres, blade_mode_count=48))
    axes = Rotation.from_euler("z", -30, degrees=True).as_matrix()
    rod.load(force=axes[:, 0], moment=np.cross(-0.3 * axes[:, 1], axes[:, 0]))
    assert abs(rod.tip.turn[2, 0]) < 1e-3 * 0.3 * 50 / 2e5
    assert rod.tip_position @ axes[:, 0] == pytest.approx(50**3 / 3e9, rel=1e-3)
    rod.load(force=(0, 0, 1e3), moment=np.cross(0.2 * axes[:, 1], (0, 0, 1e3)))
    assert rod.tip_position - [0, 0, 50] == pytest.approx([0, 0, 1e3 * 50 / 1e9], abs=1e-7)


def test_the_swept_strips_higher_frequencies_are_as_measured():
    """Epps and Chandra measured them at 750 rpm, with the tip swept by 45°."""
    found = strip_frequencies(45, 750)
    assert found[1:6] == pytest.approx([26.1, 44.8, 78.8, 117.7, 162.0], rel=0.05)


@pytest.mark.parametrize(
    "changes", [{}, {"locked": ["platform"], "environment.gravity": GRAVITY, "rotor.blades": 2}]
)
def test_spinning_rods_keep_their_energy_and_momentum(changes):
    simulation = tumbling(ROD | {"rotor.blade_mode_count": 10, "rotor.tip_mass": 50} | changes)
    for name, coordinate in simulation.named.coordinates.items():
        if name.startswith("blade") and name.endswith(("flap_1", "edge_1")):
            coordinate.value = 8 if "flap" in name else 2
        elif "correction" in name:
            coordinate.value = 0
    before = invariants(simulation)
    bent = sum(0.5 * rod.stiffness @ rod.chain.values**2 for rod in simulation.named.rods.values())
    advance(simulation, 2.5e-4, 8000)
    after = invariants(simulation)
    assert after[0] == pytest.approx(before[0], abs=1e-4 * bent)
    for now, then in zip(after[1:], before[1:], strict=True) if not changes else ():
        assert np.linalg.norm(now - then) < 1e-6 * np.linalg.norm(then)


def test_the_three_kinds_of_damping_add_up():
    damping = {"blade_damping_ratio": 0.01, "blade_damping_ratios": [0.02, 0.03]}
    damping["blade_strain_damping"] = [0, 0, 0, 0.001, 0.002, 0.0005]
    changes = lone_rod(50, SLENDER, **damping)
    modes = {mode["name"]: mode for mode in keelwind.modes("oc3", changes)["modes"]}
    assert not any("correction" in name for name in modes)
    flap, edge, torsion = (modes[f"blade_{name}_1_sine"] for name in ("flap", "edge", "torsion"))
    third = 0.03 * torsion["frequency_hz"] / edge["frequency_hz"]
    for mode, given, factor in ((flap, 0.02, 0.002), (edge, 0.03, 0.001), (torsion, third, 0.0005)):
        expected = 0.01 + given + factor * np.pi * mode["frequency_hz"]
        assert mode["damping_ratio"] == pytest.approx(expected, rel=2e-3)
