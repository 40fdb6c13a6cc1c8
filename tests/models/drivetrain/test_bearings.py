import numpy as np
import pytest

import keelwind
from support import CALM, GRAVITY, RIGID, assembled, period_of

SHAFT, ROTOR, MAGNETIC = 64680, 109997.9, 2.2918e6 / 0.00636
STILL = CALM | {
    "drivetrain.model": "bearings",
    "locked": ["platform", "generator", *RIGID],
    "duration": 0.1,
}
NO_PULL = {"generator.air_gap.pull": "none"}


def pinned(stiffness, **places):
    """Bearings that take forces but no moments. The first alone takes the axial force."""
    bearings = {
        name: {
            "place": place,
            "stiffness": np.diag([1e9 * (not index), stiffness, stiffness, 0, 0]),
        }
        for index, (name, place) in enumerate(places.items())
    }
    return {"drivetrain.bearings": {"cylindrical": None, "tapered": None} | bearings}


def bare(stiffness):
    """The shaft alone, centred between two bearings."""
    light = {"rotor": {"hub_mass": 0, "hub_inertia": 1, "blade_mass_factor": 1e-12, "tilt": 0}}
    return STILL | light | pinned(stiffness, a=0.65, b=2.65) | {"drivetrain.shaft.centre": 1.65}


@pytest.mark.parametrize("flexible", [False, True])
def test_static_reactions_equal_the_hand_calculation(flexible):
    overrides = (
        STILL
        | NO_PULL
        | pinned(3e10, a=0.65, b=2.65)
        | {"rotor.cone": 0, "drivetrain.shaft.flexible": flexible}
    )
    result = keelwind.run("fwtdd-land", overrides).isel(time=-1)
    down, along = GRAVITY * np.cos(np.radians(5)) / 1e3, GRAVITY * np.sin(np.radians(5)) / 1e3
    rear = (SHAFT * (1.62 - 0.65) - ROTOR * 0.65) / 2
    expected = {
        "BR2Fz": -down * rear,
        "BR1Fz": -down * (SHAFT + ROTOR - rear),
        "BR1Axial": along * (SHAFT + ROTOR),
    }
    assert {name: float(result[name]) for name in expected} == pytest.approx(expected, abs=0.3)


def test_a_flexible_shaft_sags_as_a_timoshenko_beam():
    overrides = (
        bare(1e16) | NO_PULL | {"drivetrain.shaft": {"flexible": True, "tube": {"density": 1e-3}}}
    )
    sag = float(keelwind.run("fwtdd-land", overrides)["ShftDispz"][-1]) / 1e3
    bending, shear = 2.1e11 * np.pi / 64 * (1 - 0.5**4), 0.53 * 2.1e11 / 2.6 * np.pi / 4 * 0.75
    assert sag == pytest.approx(-SHAFT * GRAVITY * (8 / (48 * bending) + 2 / (4 * shear)), rel=1e-3)


def test_the_bearings_model_keeps_the_turbines_masses():
    plain, carried = (
        keelwind.check("fwtdd", {"drivetrain.model": each}) for each in ("torsional", "bearings")
    )
    assert carried["masses"]["centre_of_mass_m"] == pytest.approx(
        plain["masses"]["centre_of_mass_m"]
    )
    assert carried["masses"]["total_kg"] == pytest.approx(plain["masses"]["total_kg"])


@pytest.mark.parametrize("stiffness", [2e9, 3e8])
def test_the_pull_lowers_the_whirl_frequency(stiffness):
    overrides = bare(stiffness) | {"environment.gravity": 0}
    (mode,) = (
        each
        for each in keelwind.modes("fwtdd-land", overrides)["modes"]
        if each["name"] == "shaft_y"
    )
    assert 2 * np.pi * mode["frequency_hz"] == pytest.approx(
        np.sqrt((2 * stiffness - MAGNETIC) / SHAFT), rel=1e-6
    )


def test_a_short_step_resolves_the_whirl_in_time():
    class Kick(keelwind.Module):
        def start(self, system):
            system.support[1].coordinate.value = 1e-4

    undamped = {f"drivetrain.bearings.{name}.damping_ratio": 0 for name in "ab"}
    overrides = bare(1e9) | undamped | {"duration": 1, "output.interval": 0.001}
    period = period_of(keelwind.run("fwtdd-land", overrides, modules=[Kick()])["ShftDispy"])
    assert 2 * np.pi / period == pytest.approx(np.sqrt((2e9 - MAGNETIC) / SHAFT), rel=1e-4)


def test_the_shaft_goes_unstable_where_the_bearings_equal_the_pull():
    weightless = {"environment.gravity": 0}
    figures = keelwind.check("fwtdd-land", bare(0.501 * MAGNETIC) | weightless)
    assert figures["drivetrain"]["bearing_over_magnetic_stiffness"] == pytest.approx(1.002)
    with pytest.raises(
        keelwind.InputError, match=r"drivetrain.bearings make the shaft unstable: the magnetic"
    ):
        keelwind.check("fwtdd-land", bare(0.499 * MAGNETIC) | weightless)


def test_a_closing_gap_stops_the_run_with_the_time_and_the_angle():
    class Push(keelwind.Module):
        def loads(self, system):
            system.hub.force[1] += 1e6 * system.time

    overrides = bare(1e9) | {"environment.gravity": 0, "duration": 20}
    with pytest.raises(
        keelwind.SimulationError, match=r"At \d+.* s.*air gap closed at an angle of 270°"
    ) as caught:
        keelwind.run("fwtdd-land", overrides, modules=[Push()])
    # The upwind end of the stack touches first.
    compliance = 1 / (2e9 - MAGNETIC) + 0.86 * 1.65 / 2e9
    assert float(caught.value.result.time[-1]) == pytest.approx(
        0.00636 / compliance / 1e6, abs=0.06
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (pinned(1e10, a=0.65), "leave the shaft free to move .tilt about"),
        ({"drivetrain.bearings.tapered.stiffness.0.0": 0}, r"leave the shaft free to move \(axial"),
        (
            {
                "drivetrain.bearings.tapered.stiffness.1.2": 3e10,
                "drivetrain.bearings.tapered.stiffness.2.1": -3e10,
            },
            "unstable: their stiffness",
        ),
    ],
)
def test_bad_bearing_sets_are_refused(change, cause):
    with pytest.raises(keelwind.InputError, match=cause):
        keelwind.check("fwtdd-land", STILL | change)


def displaced(overrides, **values):
    simulation = assembled(STILL | overrides, case="fwtdd-land")
    for name, (value, speed) in values.items():
        simulation.named.coordinates[name].assign(value=value, speed=speed)
    simulation.evaluate()
    return simulation.read_channels()


def test_the_maxwell_pull_and_its_moment_equal_a_sum_over_the_gap():
    air_gap = {"pull": "maxwell", "static_offset": [1e-3, 0]}
    found = displaced({"generator.air_gap": air_gap}, shaft_z=(2e-3, 0), shaft_tilt_z=(2e-3, 0))
    place, angle = np.meshgrid(1.72 * (np.arange(200) - 99.5) / 200, np.arange(360) * np.pi / 180)
    gap = 0.00636 - (1e-3 + 2e-3 * place) * np.cos(angle) - 2e-3 * np.sin(angle)
    force = (
        (1.112 * 0.0159 / (0.0159 + 1.05 * gap)) ** 2
        / (8e-7 * np.pi)
        * 2
        * np.pi
        * 3.18
        * 1.72
        / gap.size
        / 1e3
    )
    expected = [
        (force * np.cos(angle)).sum(),
        (force * np.sin(angle)).sum(),
        (force * np.cos(angle) * place).sum(),
    ]
    assert [found["UMPFy"], found["UMPFz"], found["UMPMz"]] == pytest.approx(expected, rel=1e-3)
    assert found["Eccentricity"] == pytest.approx(100 * np.hypot(1, 2) / 6.36)


def test_the_printed_fit_is_available():
    printed = {"generator.air_gap": {"intercept": -32898, "direction": "whirl"}}
    found = displaced(printed, shaft_z=(1.272e-3, 0))
    assert (found["UMPFy"], found["UMPFz"]) == pytest.approx((2291.8 * 0.2 - 32.898, 0))


def test_the_vibratory_torque_is_the_whirl_energys_rate_over_the_speed():
    found = displaced({}, shaft_y=(1e-3, 4e-3), generator=(0, 1.267))

    def energy(offset):
        return 0.5 * 174700 * (2 * np.pi * 15.9 * offset) ** 2 * offset / (offset + 2e-5)

    rate = (energy(1e-3 + 4e-9) - energy(1e-3 - 4e-9)) / 2e-6
    assert 1e3 * found["VibTorq"] == pytest.approx(rate / 1.267, rel=0.01)
    assert found["GenTq"] == pytest.approx(-found["VibTorq"])


def test_the_pulls_reaction_is_on_the_nacelle():
    off_centre = {"generator.air_gap.static_offset": [2e-3, 0]}
    pulled, plain = (
        keelwind.run("fwtdd-land", STILL | more).isel(time=-1) for more in (off_centre, NO_PULL)
    )
    assert float(pulled["BR1Fy"] + pulled["BR2Fy"]) == pytest.approx(
        float(pulled["UMPFy"]), rel=1e-3
    )
    assert pulled["UMPFy"] > 700 and float(pulled["YawBrFyp"] - plain["YawBrFyp"]) == pytest.approx(
        0, abs=0.01
    )
