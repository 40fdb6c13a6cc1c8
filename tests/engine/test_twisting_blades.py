"""Rods in whole runs: their gauges, their air loads, the other models, and their instabilities."""

import numpy as np
import pytest
from key_hosts import WAKE
from rod_cases import lone_rod, twisting_blade

import keelwind
from support import AIR, CALM, FLAT_ROTOR, GRAVITY, ON_LAND, RIGID, ROD, STEADY, warnings_of

UNIFORM = {"mass": 100, "twist": 0, "flap_stiffness": 1e10, "edge_stiffness": 9e10}
UNIFORM |= {"torsion_stiffness": 1e8, "edge_inertia": 20}


@pytest.mark.parametrize("model", ["modal", "rod"])
def test_sections_carry_the_weight_and_the_pull_beyond_them(model):
    names = ["Spn1MLxb1", "Spn1FLyb1", "Spn1TDyb1", "B1N1Fzl", "Spn1ALzb1", "TipRDxb1", "B1N1Myl"]
    changes = lone_rod(50, UNIFORM | {"twist": 0}, blade_model=model, hub_radius=2)
    changes |= {"environment.gravity": GRAVITY, "initial.azimuth": 90, "duration": 0.05}
    changes |= {"output": {"blade_gauges": [21.3], "channels": names}}
    start = keelwind.run("oc3", changes).isel(time=0)
    weight, beyond = 100 * GRAVITY, 50 - 21.3
    sag = weight * 21.3**2 * (6 * 50**2 - 4 * 50 * 21.3 + 21.3**2) / (24 * 9e10)
    assert float(start["Spn1MLxb1"]) == pytest.approx(weight * beyond**2 / 2e3, rel=1e-3)
    assert float(start["Spn1FLyb1"]) == pytest.approx(-weight * beyond / 1e3, rel=2e-3)
    shape_error = 0.05 if model == "modal" else 0.005  # the modal blade has one edgewise mode
    assert float(start["Spn1TDyb1"]) == pytest.approx(-sag, rel=shape_error)
    assert np.radians(start["TipRDxb1"]) == pytest.approx(weight * 50**3 / 54e10, rel=shape_error)
    spinning = changes | {"environment.gravity": 0, "initial.rotor_speed": 30 / np.pi}
    start = keelwind.run("oc3", spinning).isel(time=0)
    assert float(start["B1N1Fzl"]) == pytest.approx(100 * (52**2 - 23.3**2) / 2, rel=1e-3)
    assert float(start["Spn1ALzb1"]) == pytest.approx(-23.3, rel=1e-3)


@pytest.mark.parametrize("model", ["modal", "rod"])
def test_a_gauge_near_the_tip_carries_the_tip_mass(model):
    changes = lone_rod(50, UNIFORM, blade_model=model, tip_mass=500)
    changes |= {"environment.gravity": 10, "initial.azimuth": 90, "duration": 0.05}
    changes["output"] = {
        "blade_gauges": [49.5, 50 - 1e-14, 1e-14],
        "channels": ["B1N1Fyl", "B1N1Mxl"],
    }
    start = keelwind.run("oc3", changes).isel(time=0)
    assert float(start["B1N1Fyl"]) == pytest.approx(-5500, rel=0.005)
    assert float(start["B1N1Mxl"]) == pytest.approx(2625, rel=0.005)


@pytest.mark.parametrize("blade", [{}, ROD])
def test_a_gauge_at_the_root_reads_the_roots_loads_in_turbulence(blade):
    """The gauge sums loads along the span, and the root's channels come from the joint."""
    names = [
        f"B1{at}{kind}{axis}{frame}"
        for at, frame in (("N1", "l"), ("Root", "r"))
        for kind in "FM"
        for axis in "xyz"
    ]
    changes = {"duration": 12, "initial.equilibrium": False, "initial.rotor_speed": 12}
    changes |= {"output": {"blade_gauges": [0], "channels": names}}
    result = keelwind.run("oc3", blade | changes).isel(time=slice(20, None))
    for kind in "FM":
        gauge, root = (
            np.linalg.norm([result[f"B1{at}{kind}{axis}{frame}"] for axis in "xyz"], axis=0)
            for at, frame in (("N1", "l"), ("Root", "r"))
        )
        assert np.abs(gauge - root).max() < 0.01 * np.ptp(root)


def wing(wind, offset=0.5, **sections):
    """A parked, feathered wing with a lift slope of 2π, `offset` ahead of its elastic axis (m)."""
    angles = [-180, -40, 40, 180]
    lift = [0, *(2 * np.pi * np.radians(angles[1:3])), 0]
    spans = np.linspace(0, 20, 21).tolist()
    table = {"span": spans, "chord": [2] * 21, "twist": [0] * 21, "airfoil": ["plate"] * 21}
    aero = {"model": "bem", "induction": False, "tower_influence": False}
    aero |= {"blade": table | {"centre_y": [-offset] * 21}}
    aero["airfoils"] = {"plate": {"angle": angles, "lift": lift, "drag": [0] * 4}}
    stiff = UNIFORM | {"torsion_stiffness": 1e6, "flap_stiffness": 1e11} | sections
    return lone_rod(20, stiff, blade_damping_ratio=0.002, hub_radius=1) | {
        "aero": aero,
        "aero.model": "bem",
        "wind": {"model": "steady", "speed": wind, "shear": 0},
        "wind.model": "steady",
        "initial": {"rotor_speed": 0, "blade_pitch": 89.5},
        "output.channels": ["TwstDefl1"],
        "duration": 0.1,
    }


DIVERGENCE = np.sqrt(2 / AIR * (np.pi / 40) ** 2 * 1e6 / (2 * 0.5 * 2 * np.pi))  # (m/s)


def test_a_wing_twists_by_the_secant_law_until_it_diverges():
    twist = float(keelwind.run("oc3", wing(0.8 * DIVERGENCE))["TwstDefl1"][0])
    assert twist == pytest.approx(0.5 * (1 / np.cos(0.8 * np.pi / 2) - 1), rel=0.01)
    for start in (True, False):
        changes = wing(1.1 * DIVERGENCE) | {"initial.equilibrium": start, "duration": 20}
        with pytest.raises(
            keelwind.SimulationError, match=r"blade \d diverges in its mode torsion_1"
        ) as error:
            keelwind.run("oc3", changes)
        assert "time_step" not in str(error.value)


def test_a_soft_blade_with_its_mass_aft_flutters():
    changes = FLAT_ROTOR | {"locked": ["platform", "generator", *RIGID[:-1]], "duration": 60}
    changes |= {
        "wind.speed": 8,
        "wind.shear": 0.2,
        "initial": {"rotor_speed": 20, "blade_pitch": 0},
    }
    changes["aero.dynamic_stall"] = True
    assert keelwind.run("oc3", changes | ROD | {"duration": 20}).attrs["completed"]
    with pytest.raises(
        keelwind.SimulationError, match=r"blade \d flutters in its mode \w+_\d"
    ) as error:
        keelwind.run("oc3", changes | twisting_blade(0.5, 0.1))
    assert "time_step" not in str(error.value)


def test_a_rod_that_cannot_twist_gives_the_modal_blades_steady_loads():
    table = ROD["rotor.blade_sections"]
    plain = {
        name: table[name]
        for name in (
            "fraction",
            "mass",
            "twist",
            "flap_stiffness",
            "edge_stiffness",
            "edge_inertia",
        )
    }
    plain["torsion_stiffness"] = [1e12] * len(table["mass"])
    rod = {"rotor.blade_model": "rod", "rotor.blade_sections": plain}
    ours, modal = (keelwind.rotor("oc3", each, wind=9)["points"][0] for each in (rod, {}))
    for name in ("power_w", "thrust_n", "tip_deflection_m"):
        assert ours[name] == pytest.approx(modal[name], rel=0.015), name


def test_twist_unloads_the_free_wake_as_it_does_bem():
    ratios = []
    for aero in ({"model": "bem"}, {"model": "free_wake", "free_wake": WAKE | {"span_panels": 10}}):
        points = [
            keelwind.rotor("oc3", blade | {"aero": aero}, wind=14, rpm=12.1, pitch=8)
            for blade in (twisting_blade(0.4), twisting_blade(100))
        ]
        ratios.append(points[0]["points"][0]["thrust_n"] / points[1]["points"][0]["thrust_n"] - 1)
    assert ratios[0] < -0.05
    assert ratios[1] == pytest.approx(ratios[0], rel=0.25)


def test_the_pitch_bearing_supplies_the_impulse_of_a_sudden_pitching():
    """Without an actuator the rate jumps, and the blade then rings with all of that momentum."""
    event = {"kind": "pitch_override", "time": 0.1, "angle": 60, "pitch_rate": 10}
    changes = lone_rod(50, UNIFORM | {"torsion_stiffness": 2e6}, blade_damping_ratio=0.2)
    result = keelwind.run(
        "oc3", changes | {"events.go": event, "duration": 4, "output.interval": 0.01}
    )
    impulse = 1e3 * float(result["RootMzc1"].sum()) * 0.01
    assert impulse == pytest.approx(20 * 50 * np.radians(10), rel=0.02)


def test_an_emergency_stop_with_rods_converges_and_feeds_step_two(tmp_path):
    changes = ROD | ON_LAND | STEADY | {"wind.speed": 14, "duration": 8}
    changes["events.stop"] = {"kind": "emergency_stop", "time": 1}
    usual = keelwind.run("oc3", changes, output=tmp_path / "global.nc")
    finer = {"time_step": usual.time_step / 2, "output.interval": float(usual.time[1])}
    fine = keelwind.run("oc3", changes | finer)
    for name in ("RootMyb1", "RotTorq", "OoPDefl1"):
        assert np.abs(usual[name].values - fine[name].values).max() < 0.02 * np.ptp(
            fine[name].values
        )
    second = keelwind.drivetrain(tmp_path / "global.nc")
    assert float(second["GenSpeed"].mean()) == pytest.approx(float(usual["GenSpeed"].mean()), 0.01)


def test_prebend_in_only_one_table_is_announced():
    axis = {"span": [0, 61.5], "prebend": [0, -4]}
    result = keelwind.run("oc3", ROD | ON_LAND | {"rotor.blade_axis": axis, "duration": 0.1})
    assert any("Give rotor.blade_axis the prebend" in each for each in warnings_of(result))
    assert not warnings_of(keelwind.run("oc3", ROD | CALM | {"duration": 0.1}))
