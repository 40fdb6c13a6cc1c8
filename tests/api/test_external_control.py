"""Commands from a user's loop or from a controller class."""

import numpy as np
import pytest
from users_classes import SpeedControl

import keelwind
from support import ON_LAND, RIGID, STEADY, warnings_of, without

EXTERNAL = {"control.model": "external"}
BRIEF = EXTERNAL | ON_LAND | {"duration": 6, "wind.grid_points": 5}
COASTING = BRIEF | without("wind", "aero") | {"locked": ["platform", *RIGID]}
COASTING |= {"initial.rotor_speed": 10, "initial.blade_pitch": 0}
RATIO, RPM = 97, 30 / np.pi


@pytest.mark.parametrize("wind", [8, 18])
def test_it_starts_where_the_baseline_controller_does(wind):
    changes = ON_LAND | STEADY | {"duration": 1, "wind.speed": wind}
    baseline = keelwind.run("oc3", changes).isel(time=0)
    with keelwind.Simulation("oc3", changes | EXTERNAL) as sim:
        for name in ("RotSpeed", "BldPitch1", "GenTq", "TTDspFA"):
            assert sim[name] == pytest.approx(float(baseline[name]), rel=1e-6)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"initial.rotor_speed": 10},
        {"initial": {"rotor_speed": 11, "blade_pitch": 16}, "control.torque": None},
        {"initial.blade_pitch": 25, "drivetrain.efficiency": 0.8},  # so the generator must motor
    ],
)
def test_before_any_command_the_rotor_keeps_its_speed_in_a_steady_wind(changes):
    with keelwind.Simulation("oc3", BRIEF | STEADY | changes) as sim:
        speed, pitch, torque = sim["RotSpeed"], sim["BldPitch1"], sim["GenTq"]
        sim.step(6)
        assert sim["RotSpeed"] == pytest.approx(speed, rel=3e-3)
        assert (sim["BldPitch1"], sim["GenTq"]) == (pitch, torque)
    power = keelwind.check("oc3", BRIEF | STEADY | changes)["equilibrium"]["electrical_power_w"]
    assert power == pytest.approx(1e3 * float(sim.result()["GenPwr"][0]), rel=1e-6)


def test_a_torque_acts_at_once_and_in_full():
    inertia = keelwind.check("oc3", COASTING)["drivetrain"]["inertia_kg_m2"]
    with keelwind.Simulation("oc3", COASTING) as sim:
        sim.step(1)
        sim.command(generator_torque=30e3)
        sim.step(0.1)
        assert (10 - sim["RotSpeed"]) / RPM == pytest.approx(0.1 * RATIO * 30e3 / inertia, rel=1e-3)
        assert sim["GenTq"] == pytest.approx(30)


def test_the_brake_closes_over_its_ramp_holds_the_rotor_and_opens():
    inertia = keelwind.check("oc3", COASTING)["drivetrain"]["inertia_kg_m2"]
    with keelwind.Simulation("oc3", COASTING | {"initial.rotor_speed": 2}) as sim:
        sim.command(brake=True)
        sim.step(2)
        impulse = RATIO * 28116.2 * (2 - 0.6 / 2)
        assert (2 - sim["RotSpeed"]) / RPM == pytest.approx(impulse / inertia, rel=0.02)
        sim.step(2.5)
        assert sim["RotSpeed"] == pytest.approx(0, abs=1e-6)
        sim.command(brake=False, generator_torque=-1e4)
        sim.step(1.5)
        assert sim["RotSpeed"] > 0.1 and sim["HSSBrTq"] == 0


def test_each_blade_and_the_nacelle_follow_their_commands():
    with keelwind.Simulation("oc3", BRIEF | STEADY) as sim:
        sim.command(blade_pitch=np.array([13, 14, 15]), yaw_rate=np.float32(-0.5))
        sim.step(0.1)
        assert [sim[f"BldPitch{n}"] for n in (1, 2, 3)] == pytest.approx([13, 14, 15])
        sim.step(3.9)
        sim.command(yaw_rate=0)
        sim.step(2)
        assert sim["NacYaw"] == pytest.approx(-2, abs=0.03)
    assert not any("pitch" in each for each in warnings_of(sim.result()))


def test_an_actuator_gives_its_step_response():
    actuator = {"control.actuator": {"frequency": 0.5, "damping_ratio": 1}}
    with keelwind.Simulation("oc3", COASTING | actuator) as sim:
        sim.command(blade_pitch=10)
        sim.step(1)
        assert sim["BldPitch2"] == pytest.approx(10 - 10 * (1 + np.pi) * np.exp(-np.pi), rel=1e-4)


def test_an_event_overrules_the_commands():
    stop = {"events.stop": {"kind": "emergency_stop", "time": 1}}
    with keelwind.Simulation("oc3", BRIEF | STEADY | stop) as sim:
        for _ in range(30):
            sim.command(generator_torque=43e3, blade_pitch=15, brake=False)
            sim.step(0.1)
        assert sim["BldPitch1"] == pytest.approx(15 + 2 * 8, abs=0.2)
        assert (sim["GenTq"], sim["HSSBrTq"]) == pytest.approx((0, 28.1162))


def test_a_bad_command_changes_nothing_and_the_simulation_goes_on():
    bad = [
        *({"generator_torque": each} for each in (np.nan, np.inf, 4.2e6, -1e9, "4e4", [1], True)),
        *({"blade_pitch": each} for each in (np.nan, 121, -31, [1, 2], [1, np.nan, 3], "5", {})),
        *({"blade_pitch": each} for each in ([[1, 2], [3], 4], np.ones((3, 1)), 1j, 10**400)),
        *({"yaw_rate": each} for each in (np.nan, 90, [1, [2]])),
        *({"brake": each} for each in (np.nan, 2, 0.5, -1, "on", [True])),
    ]
    good = {"generator_torque": 1e4, "blade_pitch": 17, "yaw_rate": 1, "brake": True}
    with keelwind.Simulation("oc3", BRIEF) as sim:
        start = sim.save()
        sim.step(1)
        untouched = sim.result()
        sim.restore(start)
        for command in bad:
            with pytest.raises(keelwind.InputError, match=f"^{next(iter(command))} (is|has) "):
                sim.command(**good | command)
        sim.step(1)
    assert sim.result().identical(untouched)


@pytest.mark.parametrize(
    ("changes", "command", "cause"),
    [
        ({"locked": ["platform", "nacelle_yaw"]}, {"yaw_rate": 1}, "nacelle_yaw is in `locked`"),
        ({"drivetrain.brake": None}, {"brake": True}, "no drivetrain.brake"),
        ({"control.pitch_from": None}, {"blade_pitch": 0}, "pitch_from is null"),
        ({"control.state": "idling"}, {"blade_pitch": 10}, "Add a start_up event"),
        ({"control.connected": False}, {"generator_torque": 1}, "Add a connect event"),
        (
            {"generator": {"model": "curve", "curve": {"speed": [0, 2e3], "torque": [0, 6e4]}}},
            {"generator_torque": 1},
            "sets its own torque",
        ),
    ],
)
def test_a_command_that_cannot_act_is_refused(changes, command, cause):
    with keelwind.Simulation("oc3", BRIEF | changes) as sim:
        with pytest.raises(keelwind.InputError, match=f"would have no effect, since .*{cause}"):
            sim.command(**command)
        sim.command(generator_torque=0, yaw_rate=0, brake=False)


def test_a_case_without_a_known_start_is_refused():
    with pytest.raises(keelwind.InputError, match=r"initial\.rotor_speed is needed"):
        keelwind.Simulation("oc3", BRIEF | {"control.pitch": None})


def test_a_run_or_a_campaign_that_nothing_would_control_is_refused(tmp_path):
    with pytest.raises(keelwind.InputError, match="waits for commands"):
        keelwind.run("oc3", BRIEF)
    with pytest.raises(keelwind.InputError, match="waits for commands"):
        keelwind.campaign({"case": "oc3", "set": EXTERNAL}, output=tmp_path / "study")
    assert keelwind.modes("oc3", ON_LAND | EXTERNAL) == keelwind.modes("oc3", ON_LAND)


def test_a_controller_class_gives_what_the_same_law_gives_through_commands():
    run = keelwind.run("oc3", BRIEF, modules=[SpeedControl()])
    with keelwind.Simulation("oc3", BRIEF) as sim:
        law = SpeedControl()
        while sim.time < 6:
            law.control(sim)
            sim.step(0.1)
    assert sim.result().equals(run) and run["BldPitch1"].std() > 0.1


def test_a_controller_class_forgets_what_it_first_set_after_the_save():
    with keelwind.Simulation("oc3", BRIEF, [law := SpeedControl()]) as sim:
        start = sim.save()
        sim.step(3)
        sim.restore(start)
        assert law.integral is None


class Clock(keelwind.Module):
    def __init__(self, interval):
        self.interval, self.times = interval, []

    def control(self, sim):
        self.times.append(sim.time)


def test_each_controller_has_its_own_interval_and_is_told_if_it_cannot():
    clocks = [Clock(interval) for interval in (0.1, 0.25, 0.0, 0.06)]
    result = keelwind.run("oc3", BRIEF | {"duration": 1, "time_step": 0.025}, modules=clocks)
    for clock, interval in zip(clocks, (0.1, 0.25, 0.025, 0.05), strict=True):
        assert clock.interval == interval
        assert clock.times == pytest.approx(interval * np.arange(round(1 / interval)))
    assert sum("It is called every 0.05 s" in each for each in warnings_of(result)) == 1


@pytest.mark.parametrize("pitch", [lambda: 1 / 0, lambda: np.nan])
def test_an_exception_in_a_controller_shows_its_line_and_keeps_the_result(pitch):
    class Failing(keelwind.Module):
        def control(self, sim):
            sim.command(blade_pitch=15 if sim.time < 2 else pitch())

    with pytest.raises(keelwind.SimulationError, match="At 2 s, Failing raised") as caught:
        keelwind.run("oc3", BRIEF, modules=[Failing()])
    assert f"{__file__}, line " in str(caught.value)
    assert "1 / 0" in str(caught.value) or "sim.command(blade_pitch=15" in str(caught.value)
    assert caught.value.result.time[-1] == 2 and caught.value.result.completed == 0


def test_a_controller_that_returns_its_commands_or_has_no_interval_is_refused():
    class Returning(keelwind.Module):
        def control(self, sim):
            return {"blade_pitch": 3}

    with pytest.raises(keelwind.SimulationError, match=r"Give commands with sim\.command"):
        keelwind.run("oc3", BRIEF, modules=[Returning()])
    with pytest.raises(keelwind.InputError, match="interval of nan s"):
        keelwind.run("oc3", BRIEF, modules=[Clock(np.nan)])


def test_a_controller_class_is_refused_beside_another_controller():
    baseline = BRIEF | {"control.model": "baseline", "duration": 1}
    with pytest.raises(keelwind.InputError, match="Set it to external"):
        keelwind.run("oc3", baseline, modules=[SpeedControl()])

    class Released(keelwind.Module):
        def control(self, speed):
            return -speed

        def loads(self, system):
            system.shaft.force += self.control(system.shaft.speed)

    assert "never called" in warnings_of(keelwind.run("oc3", baseline, modules=[Released()]))[-1]
