"""Prescribed motion, and floaters without a rotor."""

import numpy as np
import pytest

import keelwind
from support import CALM, FLAT_ROTOR, GRAVITY, RIGID, WATER, harmonic, warnings_of

COLUMN = {"start": [0, 0, -20], "end": [0, 0, 8], "diameter": 10, "drag": 0.5, "added_mass": 1}
BUOY = {"format_version": 1, "duration": 5, "topside": "none", "environment": {"water_depth": 100}}
BUOY |= {"waves": {"model": "none"}, "mooring": {"model": "none"}}
BUOY |= {"hydro": {"model": "morison", "members": {"column": COLUMN}}}
BUOY |= {
    "platform": {"mass": WATER * 500 * np.pi, "centre_of_mass": [0, 0, -14], "inertia": [8e7] * 3}
}
SHAKEN = CALM | {"locked": ["generator", *RIGID], "duration": 20, "mooring.model": "none"}
TIMES = np.arange(0, 20.01, 0.25)


def test_a_bare_buoy_has_its_closed_form_heave_period_and_only_its_own_channels(tmp_path):
    modes = {mode["name"]: mode["period_s"] for mode in keelwind.modes(BUOY)["modes"]}
    assert modes["heave"] == pytest.approx(2 * np.pi * np.sqrt((20 + 10 / 3) / GRAVITY), rel=1e-4)
    waves = {"waves": {"model": "jonswap", "height": 1, "period": 7}}
    result = keelwind.run(BUOY, waves, output=tmp_path / "buoy.nc")
    assert all(name.startswith(("Ptfm", "Hydro", "Wave")) for name in result) and not warnings_of(
        result
    )
    assert keelwind.run(tmp_path / "buoy.nc").equals(result)
    assert set(keelwind.check(BUOY)["masses"]) == {"platform_kg", "total_kg", "centre_of_mass_m"}
    assert [each["name"] for each in keelwind.rao(BUOY, waves, periods=[7])["points"]] == [
        "platform",
        "centre_of_mass",
    ]
    keelwind.report(tmp_path / "buoy.nc", output=tmp_path / "buoy.html")
    assert "None, and no tower" in (tmp_path / "buoy.html").read_text(encoding="utf-8")


def test_a_tower_without_a_rotor_weighs_only_itself_and_its_nacelle():
    masses = keelwind.check("oc3")["masses"]
    result = keelwind.run("oc3", {"topside": "tower", "waves.model": "none", "duration": 1})
    expected = -1e-3 * GRAVITY * (masses["tower_kg"] + masses["nacelle_kg"])
    assert result["TwrBsFzt"][-1] == pytest.approx(expected, rel=1e-3) and "RotSpeed" not in result


def test_what_needs_a_rotor_says_so():
    with pytest.raises(
        keelwind.InputError, match="topside is none, but `keelwind rotor` needs a rotor"
    ):
        keelwind.rotor("oc3", overrides={"topside": "none"}, wind=[8])
    result = keelwind.run("oc3", {"topside": "tower", "rotor.cone": 1, "duration": 1})
    assert "rotor.cone has no effect. It acts only with topside: turbine" in " ".join(
        warnings_of(result)
    )


def test_a_surging_tower_carries_its_mass_times_the_acceleration():
    motion = {"model": "sinusoid", "surge": {"amplitude": 0.5, "period": 4, "phase": 30}}
    result = keelwind.run("oc3", SHAKEN | {"motion": motion, "initial.surge": 3})
    masses, sine = (
        keelwind.check("oc3")["masses"],
        np.sin(np.pi / 2 * result.time.values + np.pi / 6),
    )
    assert result["PtfmSurge"].values == pytest.approx(3 + 0.5 * sine, abs=1e-6)
    inertia = 1e-3 * (masses["total_kg"] - masses["platform_kg"]) * 0.5 * (np.pi / 2) ** 2
    assert result["TwrBsFxt"].values == pytest.approx(inertia * sine, abs=1e-4 * inertia)


def test_a_ramp_has_the_acceleration_of_its_own_motion():
    motion = {"model": "sinusoid", "heave": {"amplitude": 1, "period": 5}, "ramp": 7}
    result = keelwind.run("oc3", SHAKEN | {"motion": motion, "output.channels": ["PtfmTAzi"]})
    second_difference = np.diff(result["PtfmHeave"].values.astype(float), 2) / 0.05**2
    assert result["PtfmTAzi"].values[1:-1] == pytest.approx(second_difference, abs=2e-3)


@pytest.mark.parametrize("source", ["table", "file"])
def test_a_table_gives_the_loads_of_the_sinusoid_that_it_samples(tmp_path, source):
    sine = np.sin(np.pi / 5 * TIMES)
    rows = "".join(
        f"{time + 7};{1e3 * each:.6f};{np.radians(3) * each:.9f}\n"
        for time, each in zip(TIMES, sine, strict=True)
    )
    (tmp_path / "rig.csv").write_text(
        "Time [s];PtfmHeave [mm];pitch [rad]\n" + rows.replace(".", ",")
    )
    given = {
        "table": {"time": TIMES, "heave": sine, "pitch": 3 * sine},
        "file": tmp_path / "rig.csv",
    }
    exact = {"heave": {"amplitude": 1, "period": 10}, "pitch": {"amplitude": 3, "period": 10}}
    ours, expected = (
        keelwind.run("oc3", SHAKEN | {"motion": motion}).sel(time=slice(1, 19))
        for motion in ({"model": source, source: given[source]}, exact | {"model": "sinusoid"})
    )
    assert not warnings_of(ours)
    for name in ("HydroMyi", "TwrBsMyt", "HydroFzi"):
        assert abs(ours[name] - expected[name]).max() < 0.01 * expected[name].std()


def test_a_rotor_in_surge_feels_the_wind_less_its_own_speed():
    fixed = FLAT_ROTOR | {"wind.speed": 9, "initial.rotor_speed": 10, "aero.dynamic_inflow": False}
    slower, faster = (
        keelwind.run("oc3", fixed | {"wind.speed": each, "duration": 1})["RtAeroFxh"][-1]
        for each in (8.9, 9.1)
    )
    motion = {"model": "sinusoid", "surge": {"amplitude": 0.1 / np.pi, "period": 2}}
    thrust = keelwind.run("oc3", fixed | {"motion": motion, "duration": 8})["RtAeroFxh"].sel(
        time=slice(4, None)
    )
    assert harmonic(thrust, 2) == pytest.approx(0.5 * float(slower - faster), rel=0.02)


def test_a_noisy_record_is_announced():
    surge = np.sin(0.3 * TIMES) + np.random.default_rng(1).normal(0, 0.02, len(TIMES))
    result = keelwind.run(
        "oc3", SHAKEN | {"motion": {"model": "table", "table": {"time": TIMES, "surge": surge}}}
    )
    assert "scatter between neighbouring rows" in " ".join(warnings_of(result))


def test_a_misspelt_column_is_announced(tmp_path):
    (path := tmp_path / "rig.csv").write_text("time,surge,pich\n0,0,0\n30,1,2\n")
    result = keelwind.run("oc3", SHAKEN | {"motion": {"model": "file", "file": path}})
    assert "name no motion: pich" in " ".join(warnings_of(result))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,surge\n0,0\n9,1\n", "covers 0 to 9 s of a run from 0 to 20 s"),
        ("time,surge [ft]\n0,0\n30,1\n", "one column for surge, in one of: m, cm, mm"),
        ("time,x\n0,0\n30,1\n", "needs a column headed time, and one or more"),
        ("time,surge\n0,0\n30,1\n25,2\n", "line 4.*does not increase"),
    ],
)
def test_an_unusable_record_is_refused(tmp_path, text, words):
    (tmp_path / "rig.csv").write_text(text)
    with pytest.raises(keelwind.InputError, match=words):
        keelwind.check("oc3", SHAKEN | {"motion": {"model": "file", "file": tmp_path / "rig.csv"}})
