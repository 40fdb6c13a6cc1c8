import json

import numpy as np
import pytest
import xarray

import keelwind
from support import CALM, ON_LAND, STEADY, harmonic, period_of, without

SHORT = {"duration": 20}


def test_the_same_seed_gives_the_same_result_and_another_does_not():
    first, again, other = (keelwind.run("oc3", SHORT | {"seed": seed}) for seed in (4, 4, 5))
    assert first.equals(again)
    for name in ("Wind1VelX", "Wave1Elev"):
        assert np.abs(first[name] - other[name]).max() > 0.5


def test_a_result_describes_itself_and_can_be_repeated(tmp_path):
    first = keelwind.run("oc3", SHORT | {"wind.speed": 9, "seed": 7}, output=tmp_path / "a.nc")
    stored = xarray.load_dataset(tmp_path / "a.nc")
    assert stored.time.dtype == float and stored.time[[0, 3, -1]].values.tolist() == [0, 0.15, 20]
    assert all(stored[name].units and stored[name].long_name for name in stored.variables)
    assert (stored.completed, stored.format_version, stored.seed) == (1, 1, 7)
    assert json.loads(stored.case)["wind"]["speed"] == 9
    assert keelwind.run(tmp_path / "a.nc").equals(first)
    assert [path.name for path in tmp_path.iterdir()] == ["a.nc"]


@pytest.mark.parametrize(
    "overrides",
    [{"wind.speed": speed} for speed in (2, 7, 11.3, 24)]
    + [{"wind.speed": 14, "rotor.blades": 2, "current": {"speed": 1, "heading": 60}}],
)
def test_a_run_starts_in_equilibrium(overrides):
    result = keelwind.run("oc3", STEADY | without("waves") | {"duration": 150} | overrides)
    for name, limit in (
        ("PtfmSurge", 0.1),
        ("PtfmPitch", 0.05),
        ("RotSpeed", 0.15),
        ("BldPitch1", 0.3),
    ):
        assert np.ptp(result[name].values) < limit


@pytest.mark.parametrize(
    ("name", "offset", "duration", "period"),
    [
        ("surge", 20, 600, 125.289),
        ("heave", 5, 200, 30.80),
        ("pitch", 5, 200, 30.211),
        ("yaw", 5, 60, 8.256),
    ],
)
def test_decay_periods_equal_openfasts_and_those_of_the_modes(name, offset, duration, period):
    result = keelwind.run("oc3", CALM | {f"initial.{name}": offset, "duration": duration})
    found = period_of(result[f"Ptfm{name.title()}"])
    (mode,) = (mode for mode in keelwind.modes("oc3")["modes"] if mode["name"] == name)
    assert found == pytest.approx(period, rel=0.02)
    assert mode["period_s"] == pytest.approx(found, rel=0.02)


def test_regular_wave_amplitudes_equal_openfasts():
    result = keelwind.run("oc3", CALM | {"waves.model": "regular", "duration": 500})
    result = result.sel(time=slice(300, 500))
    found = [abs(harmonic(result[f"Ptfm{name}"], 10)) for name in ("Surge", "Heave", "Pitch")]
    assert found == pytest.approx([1.5186, 0.25487, 0.80016], rel=0.05)


def test_the_power_curve_equals_openfasts():
    points = keelwind.rotor("oc3", wind=[6, 11.4, 18])["points"]
    assert [each["electrical_power_w"] for each in points] == pytest.approx(
        [726.3e3, 4890e3, 5e6], rel=0.02
    )
    assert [each["thrust_n"] for each in points] == pytest.approx(
        [232.1e3, 714.3e3, 339.6e3], rel=0.02
    )
    assert [each["speed_rpm"] for each in points] == pytest.approx([7.928, 11.967, 12.1], rel=0.02)
    assert [each["pitch_deg"] for each in points] == pytest.approx([0, 0, 14.779], abs=0.3)


def test_halving_the_step_moves_no_deviation_by_one_percent():
    usual = keelwind.run("oc3", {"duration": 500})
    halved = keelwind.run("oc3", {"duration": 500, "time_step": usual.time_step / 2})
    names = "PtfmSurge PtfmHeave PtfmPitch PtfmYaw RotSpeed BldPitch1 GenPwr RotThrust RotTorq"
    for name in f"{names} LSSTipMys OoPDefl1 RootMyc1 TTDspFA TwrBsMyt NcIMUTAxs FairTen2".split():
        assert float(usual[name].std()) == pytest.approx(float(halved[name].std()), rel=0.01), name


def test_turning_the_whole_scene_by_a_third_turns_the_result():
    """The three lines make the spar symmetric under that turn."""
    common = {"duration": 40, "current.speed": 0.5}
    turn = dict.fromkeys(
        ("wind.heading", "waves.heading", "current.heading", "nacelle.yaw_angle"), 120
    )
    rigid_tower = {"locked": ["tower"]}
    plain, turned = (keelwind.run("oc3", common | rigid_tower | more) for more in ({}, turn))
    for one, other in (
        ("RotThrust",) * 2,
        ("RootMyc1",) * 2,
        ("PtfmHeave",) * 2,
        ("FairTen1", "FairTen2"),
    ):
        assert np.abs(plain[one] - turned[other]).max() < 0.02 * plain[one].std()


def test_a_stiff_structure_gets_a_shorter_step_and_a_long_one_is_refused():
    stiff = {"nacelle.yaw_stiffness": 1e12, "duration": 5, "output.interval": 0.1}
    time = keelwind.check("oc3", stiff)["time"]
    assert time["time_step_s"] < 0.01 and "nacelle_yaw" in time["reason"]
    assert keelwind.run("oc3", stiff).sizes["time"] == 51
    with pytest.raises(keelwind.InputError, match=r"time_step .*nacelle_yaw would diverge"):
        keelwind.run("oc3", stiff | {"time_step": 0.05})


def test_a_parked_rotor_in_a_storm_stays_finite():
    parked = {"locked": ["platform", "generator"], "initial.blade_pitch": 90, "duration": 60}
    result = keelwind.run(
        "oc3", ON_LAND | without("control") | parked | {"wind": {"speed": 50, "heading": 8}}
    )
    assert float(np.abs(result["OoPDefl1"]).max()) < 5 and not result["GenSpeed"].any()


def test_a_platform_without_lines_has_modes_that_do_not_oscillate():
    modes = keelwind.modes("oc3", without("mooring"))["modes"]
    assert {mode["name"] for mode in modes if not mode["frequency_hz"]} == {"surge", "sway"}


def test_an_idling_rotor_that_the_wind_turns_backward_starts_without_ringing():
    """With no torque on the generator, the shaft carries only what accelerates that."""
    changes = {"control.state": "idling", "wind": {"model": "steady", "speed": 45, "heading": 90}}
    result = keelwind.run("fwtdd-land", changes | {"duration": 1, "time_step": 0.01})
    inertia = keelwind.check("fwtdd-land")["drivetrain"]["inertia_kg_m2"]
    aerodynamic = abs(float(result["RtAeroMxh"][0])) / 1e3
    assert aerodynamic > 1000
    assert np.abs(result["RotTorq"]).max() < 3 * aerodynamic * 3.7961e5 / inertia


def test_a_release_in_yaw_starts_from_the_same_equilibrium():
    changes = {"wind.model": "steady", "waves.model": "none", "duration": 0.1}
    ahead, released = (keelwind.run("fwtdd", changes | {"initial.yaw": yaw}) for yaw in (0, 45))
    for name in ("PtfmSurge", "RotSpeed", "BldPitch1"):
        assert float(released[name][0]) == pytest.approx(float(ahead[name][0]), rel=1e-4)


def test_a_hull_that_is_placed_at_its_anchors_heading_is_trimmed_there():
    changes = {"wind.model": "steady", "waves.model": "none", "duration": 0.1, "wind.speed": 10}
    ahead, turn = keelwind.run("fwtdd", changes), np.exp(1j * np.radians(100))
    for name, point in json.loads(ahead.case)["mooring"]["points"].items():
        place = complex(*point["position"][:2]) * (1 if point["attached"] == "platform" else turn)
        changes[f"mooring.points.{name}.position"] = [place.real, place.imag, point["position"][2]]
    turned = keelwind.run("fwtdd", changes | {"initial.yaw": 100, "wind.heading": 100})
    for name in ("PtfmPitch", "RotSpeed", "PtfmHeave"):
        assert float(turned[name][0]) == pytest.approx(float(ahead[name][0]), rel=1e-3)
