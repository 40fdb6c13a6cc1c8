import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from tumbling import UNDAMPED, advance, invariants, tumbling

import keelwind
from keelwind.engine.analyses.linearization import state_matrix
from support import CALM, GRAVITY, IN_SPACE, ON_LAND, RIGID, assembled

UNIFORM = {"fraction": [0, 1], "mass": [100, 100]}
UNIFORM_BLADE = UNIFORM | {
    "twist": [0, 0],
    "flap_stiffness": [1e9] * 2,
    "edge_stiffness": [9e9] * 2,
}


@pytest.mark.parametrize("blades", [2, 3])
def test_a_tumbling_turbine_keeps_its_energy_and_momentum(blades):
    simulation = tumbling({"rotor.blades": blades})
    start, before = simulation.state, invariants(simulation)
    advance(simulation, 0.002, 4000)
    assert np.abs(simulation.state - start).max() > 1
    for now, then in zip(invariants(simulation), before, strict=True):
        assert np.linalg.norm(now - then) < 1e-6 * np.linalg.norm(then)


def test_energy_is_kept_under_gravity():
    simulation = tumbling({"locked": ["platform"], "environment.gravity": GRAVITY})
    before = invariants(simulation)[0]
    advance(simulation, 0.002, 4000)
    assert invariants(simulation)[0] == pytest.approx(before, abs=10)  # the rotor alone has 3e7 J


def test_the_whole_loop_is_of_fourth_order():
    ends = []
    for steps in (100, 200, 400):
        simulation = tumbling({})
        advance(simulation, 0.5 / steps, steps)
        ends.append(simulation.state)
    errors = np.linalg.norm(np.diff(ends, axis=0), axis=1)
    assert np.log2(errors[0] / errors[1]) == pytest.approx(4, abs=0.15)


def frequencies(simulation, names):
    matrix = state_matrix(simulation, [*names, *(f"{name} speed" for name in names)])
    return np.sort(np.abs(np.linalg.eigvals(matrix)))[::2]


@pytest.mark.parametrize(("spin", "expected"), [(0, [3.5160, 22.034]), (3, [4.7973, 23.320])])
def test_a_spinning_blade_stiffens(spin, expected):
    """The exact flap frequencies of a uniform rotating cantilever, in units of sqrt(EI/mL⁴)."""
    rotor = {"hub_radius": 1e-6, "tip_radius": 50, "cone": 0, "blade_mass_factor": 1}
    simulation = assembled(
        IN_SPACE
        | UNDAMPED
        | {"rotor": rotor | {"blade_sections": UNIFORM_BLADE}}
        | {"locked": ["platform", "tower", "nacelle_yaw", "generator", "drivetrain_twist"]}
    )
    unit = np.sqrt(1e9 / (100 * 50**4))
    simulation.system.shaft.speed = spin * unit
    found = frequencies(simulation, ["blade1_flap_1", "blade1_flap_2"]) / unit
    assert found == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("load", [0.98, 1.02])
def test_a_tower_buckles_at_eulers_load(load):
    """The top mass sits on the axis, and the tower's own mass is negligible."""
    top_mass, length = 1e6, 77.6
    stiffness = [top_mass * GRAVITY * 4 * length**2 / np.pi**2 / load] * 2
    sections = UNIFORM | {"mass": [0.1] * 2, "diameter": [4, 4]}
    sections |= {"fore_aft_stiffness": stiffness, "side_side_stiffness": stiffness}
    overrides = CALM | ON_LAND | {
        "locked": ["platform", "nacelle_yaw", "generator", "drivetrain_twist", "blades"],
        "tower.sections": sections,
        "nacelle": {"mass": top_mass, "centre_of_mass": [0, 0, 0], "inertia": [1e6] * 3},
        "rotor": {"hub_mass": 0, "blade_mass_factor": 1e-9},
    }  # fmt: skip
    if load < 1:
        assert 0 < keelwind.modes("oc3", overrides)["modes"][0]["frequency_hz"] < 0.02
    else:
        with pytest.raises(keelwind.InputError, match="buckles"):
            keelwind.modes("oc3", overrides)


def test_a_parked_turbines_loads_are_its_weights():
    overrides = CALM | ON_LAND | {"locked": ["platform", "generator", *RIGID], "duration": 0.1}
    overrides |= {"initial.azimuth": 90, "rotor.cone": 0, "rotor.blade_sections": UNIFORM_BLADE}
    result = keelwind.run("oc3", overrides | {"rotor.blade_mass_factor": 1}).isel(time=-1)
    blade, tilt = 100 * 61.5 * GRAVITY / 1e3, np.radians(5)
    rotor, nacelle = 3 * blade + 56.78 * GRAVITY, 240 * GRAVITY
    expected = {
        "RotThrust": rotor * np.sin(tilt),
        "LSShftFzs": -rotor * np.cos(tilt),
        "RootMxc1": blade * np.cos(tilt) * 61.5 / 2,  # it is going down, so its weight drives it
        "RootMyc1": blade * np.sin(tilt) * 61.5 / 2,
        "YawBrFzp": -rotor - nacelle,
        "TwrBsMyt": nacelle * 1.9 - rotor * 5.0191 * np.cos(tilt),
    }
    assert {name: float(result[name]) for name in expected} == pytest.approx(expected, rel=1e-4)


def test_the_nacelle_sensors_position_velocity_and_acceleration_agree():
    overrides = CALM | {"initial.pitch": 4, "initial.roll": 3, "duration": 20, "rotor.tilt": 0}
    result = keelwind.run("oc3", overrides | {"output.interval": 0.01}).astype(float)
    angles = np.column_stack([result[f"NcIMURP{axis}i"] for axis in "zyx"])
    to_world = Rotation.from_euler("ZYX", angles, degrees=True)
    position, velocity, acceleration = (
        np.column_stack([result[name.format(axis)] for axis in "xyz"])
        for name in ("NcIMUTP{}i", "NcIMUTV{}s", "NcIMUTA{}s")
    )
    velocity, acceleration = to_world.apply(velocity), to_world.apply(acceleration)
    assert np.gradient(position, 0.01, axis=0)[1:-1] == pytest.approx(velocity[1:-1], abs=2e-3)
    assert np.gradient(velocity, 0.01, axis=0)[1:-1] == pytest.approx(acceleration[1:-1], abs=5e-3)
