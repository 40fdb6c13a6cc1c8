import numpy as np
import pytest

import keelwind
from support import ON_LAND, STEADY


@pytest.fixture
def run(library, tmp_path):
    def run(task, overrides=None, **options):
        (tmp_path / "task").write_text(task)
        case = STEADY | {"duration": 4, "wind.speed": 9, "control.model": "discon"}
        case |= {"control.discon": {"file": library, "parameter_file": tmp_path / "task"}}
        case |= {"initial.rotor_speed": 10, "initial.blade_pitch": 0, "output.interval": 0.025}
        return keelwind.run("oc3", case | (overrides or {}), **options)

    return run


def test_the_demands_are_obeyed(run):
    result = run("plain", ON_LAND)
    torque = 2.332287e-3 * (result["GenSpeed"] * np.pi / 30) ** 2
    assert result["GenTq"].values == pytest.approx(torque, rel=1e-5)
    assert float(result["BldPitch3"][-1]) == pytest.approx(np.degrees(0.1))


@pytest.mark.parametrize(
    ("record", "channel", "to_si"),
    [
        (4, "BldPitch1", np.pi / 180),
        (21, "RotSpeed", np.pi / 30),
        (27, "Wind1VelX", 1),
        (31, "RootMyc2", 1e3),
        (53, "YawBrTAxp", 1),
        (60, "Azimuth", np.pi / 180),
        (83, "NcIMURAys", np.pi / 180),
        (1005, "PtfmPitch", np.pi / 180),
    ],
)
def test_records_hold_their_sensors_in_si_units(run, record, channel, to_si):
    rig = {"locked": ["generator"], "output.channels": [channel], "initial.pitch": 3}
    result = run(str(record), rig).isel(time=slice(20, None))
    expected = result[channel].values.astype(float) * to_si
    assert 1e3 * result["GenTq"].values == pytest.approx(expected, abs=0.02 * abs(expected).max())


@pytest.mark.parametrize("late_jolt", [False, True])
def test_a_library_that_integrates_an_acceleration_gets_the_velocity(run, late_jolt):
    """The tower is released, so it starts with a jolt. ROSCO gives the first call no weight."""
    rig = ON_LAND | {
        "locked": ["platform", "generator"],
        "initial.tower_fore_aft": 1,
        "duration": 20,
    }
    result = run("83", rig | {"control.discon.late_jolt": late_jolt})
    sensed, rate = 1e3 * result["GenTq"].values, np.radians(result["NcIMURVys"].values)
    assert (sensed[0] == 0) == late_jolt
    integral = 0.025 * (sensed.cumsum() - 0.5 * sensed - 0.5 * sensed[0])
    assert abs(np.mean(integral - rate)) < 0.1 * 0.5 * 0.025 * abs(sensed[1])  # a tenth of the jolt


def test_individual_pitch_and_yaw(run):
    steering = {"control.discon.individual_pitch": True, "control.discon.yaw_from": 1}
    result = run("steer", ON_LAND | steering | {"wind.heading": 10})
    pitches = [float(result[f"BldPitch{n}"][-1]) for n in (1, 2, 3)]
    assert pitches == pytest.approx(np.degrees([0, 0.05, 0.1]))
    yaw = result["NacYaw"].interp(time=[0.9, 3, 4]).values
    assert yaw == pytest.approx(10 * (1 - np.exp([0, -2, -3])), abs=0.1)


def test_runs_share_no_state(run):
    for _ in range(2):
        calls = 1e3 * run("count", ON_LAND | {"control.discon.interval": 0.1})["GenTq"]
        assert calls.values[::4] == pytest.approx(np.arange(1, 42))


@pytest.mark.parametrize(
    ("task", "error", "cause"),
    [
        ("", keelwind.InputError, "does not start: the library says 'no parameters'"),
        ("fail", keelwind.SimulationError, "At 1.0.*the library says 'overspeed'"),
        ("crash", keelwind.SimulationError, "crashed with signal 6"),
        ("nan", keelwind.SimulationError, "not finite"),
    ],
)
def test_a_failing_library_gives_its_cause(run, task, error, cause):
    with pytest.raises(error, match=cause):
        run(task)


def test_a_library_that_a_result_names_is_not_loaded(run, library, tmp_path):
    first = run("plain", output=tmp_path / "a.nc")
    (tmp_path / "b.yaml").write_text("format_version: 1\nextends: a.nc")
    for case in ("a.nc", "b.yaml"):
        with pytest.raises(keelwind.InputError, match=r"never loaded|a.nc is not text"):
            keelwind.run(tmp_path / case)
    assert keelwind.run(tmp_path / "a.nc", {"control.discon.file": library}).equals(first)


ROSCO_LINES = "plain\n0.0698 ! PC_MaxRat - Maximum pitch rate\n60.0 ! PC_RefSpd - Reference speed\n"


@pytest.mark.parametrize(
    ("task", "given", "rate"),
    [("plain", {"control.discon.max_pitch_rate": 7}, 7), (ROSCO_LINES, {}, 4)],
    ids=["given", "ROSCO's"],
)
def test_a_fault_feathers_at_the_turbines_rate_limit(run, task, given, rate):
    result = run(task, given | {"events.trip": {"kind": "grid_loss", "time": 1}})
    pitch = result["BldPitch1"].interp(time=[2, 3]).values
    assert pitch[1] - pitch[0] == pytest.approx(rate, rel=0.01)


def test_a_fault_asks_for_a_rate_limit_that_is_not_known(run):
    with pytest.raises(keelwind.InputError, match=r"control\.discon\.max_pitch_rate is needed"):
        run("plain", {"events.stop": {"kind": "emergency_stop", "time": 1}})


@pytest.mark.parametrize(
    ("task", "given", "warns"),
    [
        ("plain", {}, False),
        ("plain", {"control.discon.rated_speed": 600}, True),
        (ROSCO_LINES, {}, True),
    ],
    ids=["unknown", "given", "ROSCO's"],
)
def test_overspeed_refers_to_the_librarys_rated_speed(run, task, given, warns):
    assert ("overspeed" in run(task, given).warnings) == warns


def test_a_library_starts_with_its_shaft_wound_up(run):
    result = run("plain", ON_LAND | {"initial.blade_pitch": np.degrees(0.1)})
    assert float(result["RotTorq"][0]) == pytest.approx(
        result["RtAeroMxh"][0].item() / 1e3, rel=0.1
    )
