import numpy as np
import pytest
from scipy import signal

import keelwind
from support import CALM, ON_LAND, RIGID, STEADY, assembled

RPM = np.pi / 30
NO_AIR = CALM | ON_LAND | {"control.model": "baseline", "locked": ["platform", "generator", *RIGID]}


@pytest.mark.parametrize(
    ("speed", "pitch", "above_rated", "torque"),
    [
        (60, 0, "constant_torque", 0),
        (80.686575, 0, "constant_torque", 0.5 * 2.332287 * 91.21091**2),
        (100, 0, "constant_torque", 23322.87),
        (121, 0, "constant_torque", 43093.55 * (121 - 110.61864) / 11.06186),
        (130, 0, "constant_torque", 43093.55),
        (100, 2, "constant_torque", 43093.55),
        (130, 0, "constant_power", 5296610 / 130),
        (100, 2, "constant_power", 47402.91),
    ],
)
def test_torque_in_each_region(speed, pitch, above_rated, torque):
    simulation = assembled(NO_AIR | {"control.torque.above_rated": above_rated})
    simulation.system.shaft.speed = speed / 97
    simulation.system.blades[0].pitch.value = np.radians(pitch)
    simulation.evaluate(settle=True)
    assert simulation.system.generator_torque == pytest.approx(torque, rel=2e-5)


class Speed(keelwind.Module):
    """Imposes a history of rotor speed (rpm)."""

    def __init__(self, history):
        self.history = history

    def advance(self, system):
        system.shaft.speed = self.history(system.time) * RPM


def driven(history, pitch, **more):
    overrides = NO_AIR | {"initial": {"rotor_speed": history(0), "blade_pitch": pitch}} | more
    return keelwind.run("oc3", overrides, modules=[Speed(history)]).astype(float)


@pytest.mark.parametrize("actuator", [None, {"frequency": 0.3, "damping_ratio": 0.6}])
def test_small_pitch_response_is_that_of_the_filter_the_pi_law_and_the_actuator(actuator):
    control = {"pitch": {"gain_halving_pitch": 1e9}, "actuator": actuator}
    result = driven(
        lambda t: 12.1 + 0.1 * (t > 0), 10, duration=10, time_step=0.005, control=control
    )
    lags = np.poly1d([1 / (0.5 * np.pi), 1, 0])
    if actuator:
        lags *= np.poly1d([1 / (0.6 * np.pi) ** 2, 1.2 / (0.6 * np.pi), 1])
    _, response = signal.step(([0.006275604, 0.0008965149], lags.coeffs), T=result.time.values)
    assert result["BldPitch1"].values - 10 == pytest.approx(
        np.degrees(9.7 * RPM * response), abs=8e-3
    )


def test_gains_halve_at_the_stated_pitch():
    def first_move(pitch):
        result = driven(lambda t: 12.1 + 0.01 * (t > 0), pitch, duration=0.1)
        return float(result["BlPitchC1"][2] - result["BlPitchC1"][0])

    assert first_move(6.302336) / first_move(0.0) == pytest.approx(0.5, rel=0.02)


def test_limits_hold_and_the_integrator_does_not_wind_up():
    result = driven(lambda t: 6 if t < 100 else 60, 0, duration=200)
    pitch, torque = result["BldPitch1"].values, result["GenTq"].values
    assert (pitch.min(), pitch.max()) == pytest.approx((0, 90), abs=1e-4)
    assert np.diff(pitch).max() / 0.05 == pytest.approx(8, rel=1e-3)
    assert np.diff(torque).max() / 0.05 == pytest.approx(15, rel=1e-3)
    assert float(result["BldPitch1"].sel(time=101)) > 5


def test_gearbox_and_generator_losses_add_up():
    overrides = ON_LAND | STEADY | {"wind.speed": 9, "drivetrain.efficiency": 0.9, "duration": 60}
    mean = keelwind.run("oc3", overrides).mean()
    assert float(mean["GenPwr"]) == pytest.approx(
        0.9 * 0.944 * float(mean["RtAeroPwr"]) / 1e3, rel=3e-3
    )
