"""Loads are not extrapolated where their damping would make the samples alternate."""

import pytest

import keelwind
from support import FLAT_ROTOR


def test_light_blades_have_the_mean_deflection_that_a_short_step_gives():
    """In air this dense, the 5 MW blades are damped about as fast as those of a 15 MW turbine."""
    case = FLAT_ROTOR | {
        "locked": ["platform", "generator", "tower", "nacelle_yaw", "drivetrain_twist"],
        "environment.air_density": 2.6,
        "wind.speed": 14,
        "initial": {"rotor_speed": 12.1, "blade_pitch": 10},
        "duration": 30,
    }
    chosen, short = (
        float(keelwind.run("oc3", case | {"time_step": step})["OoPDefl1"][-100:].mean())
        for step in (None, 0.005)
    )
    assert chosen == pytest.approx(short, rel=0.01)


def test_a_rotor_that_speeds_up_into_strong_damping_stops_extrapolating():
    """The damping at the start allows extrapolation, and that at twice the speed does not."""
    case = FLAT_ROTOR | {
        "locked": ["platform", "tower", "nacelle_yaw", "drivetrain_twist"],
        "environment.air_density": 2.0,
        "wind.speed": 14,
        "initial": {"rotor_speed": 7, "blade_pitch": 10},
        "duration": 40,
    }
    chosen, short = (keelwind.run("oc3", case | {"time_step": step}) for step in (None, 0.005))
    assert chosen["RotSpeed"][-1] > 14
    for name in ("OoPDefl1", "RotSpeed"):
        assert float(chosen[name][-100:].mean()) == pytest.approx(
            float(short[name][-100:].mean()), abs=0.02
        )
