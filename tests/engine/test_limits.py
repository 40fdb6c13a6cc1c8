"""A run that passes a limit of its models says so once, with the first time and the worst value."""

import re

import numpy as np
import pytest

import keelwind
from support import CALM, FLAT_ROTOR, ON_LAND, RIGID, STEADY, hull, warnings_of, without

PILE = hull(
    pile={"start": [0, 0, -14], "end": [0, 0, 12], "diameter": 7, "drag": 1, "added_mass": 1}
)
PILE |= CALM | without("mooring") | {"environment.water_depth": 14, "locked": ["platform"]}


def the_warning(result, words):
    """Return the numbers in the one warning that has these words."""
    (warning,) = [each for each in warnings_of(result) if words in each]
    return [float(each) for each in re.findall(r"(?<![\w.])\d+\.?\d*", warning)]


@pytest.mark.parametrize("case", keelwind.examples())
def test_a_sound_run_of_a_built_in_case_gives_no_warning(case, tmp_path, caplog):
    (tmp_path / "copy.yaml").write_text(keelwind.examples(case), encoding="utf-8")
    assert warnings_of(keelwind.run(tmp_path / "copy.yaml", {"duration": 30})) == []
    assert not [each for each in caplog.records if each.levelname == "WARNING"]


@pytest.mark.parametrize("overhang", [2.5, 3.5])
def test_a_blade_in_the_tower(overhang):
    """At 30 rpm a tip goes 5 m in a step, so it is never seen in front of the tower's axis."""
    changes = FLAT_ROTOR | CALM | {"rotor.overhang": overhang, "duration": 3, "time_step": 0.025}
    changes |= {"initial.rotor_speed": 30, "initial.azimuth": 2, "aero.blade": None}
    result = keelwind.run("oc3", changes)
    radius = 0.5 * np.interp(87.6 + 1.96 - 63, [10, 87.6], [6.5, 3.87])
    if overhang > radius:
        assert not [each for each in warnings_of(result) if "struck" in each]
        return
    first, depth = the_warning(result, "struck the tower")
    assert first == pytest.approx(58 / 180, abs=0.03)
    assert depth == pytest.approx(radius - overhang, abs=0.03)


def test_prebend_keeps_a_blade_clear_of_the_tower():
    blade = {"span": [0, 61.5], "chord": [3, 1], "twist": [0, 0], "centre_x": [0, -3]}
    blade["airfoil"] = ["Cylinder1"] * 2
    changes = FLAT_ROTOR | CALM | {"rotor.overhang": 2.5, "duration": 3, "aero.blade": blade}
    result = keelwind.run("oc3", changes | {"initial.rotor_speed": 10})
    assert not [each for each in warnings_of(result) if "struck" in each]


def test_a_blade_in_the_ground():
    changes = FLAT_ROTOR | CALM | {"tower.top_height": 60, "duration": 3, "initial.rotor_speed": 10}
    _, depth = the_warning(keelwind.run("oc3", changes), "struck the ground")
    assert depth == pytest.approx(63 - 61.96, abs=0.02)


def test_a_blade_in_a_crest():
    """Blade 1 hangs 2 m above still water, and the wave's trough is there at the start."""
    changes = PILE | {"locked": ["platform", "generator", *RIGID], "initial.azimuth": 180}
    changes |= {"rotor": {"cone": 0, "tilt": 0, "overhang": 0, "shaft_height": 0}}
    changes |= {"waves": {"model": "regular", "height": 8, "period": 12, "ramp": 0, "phase": 180}}
    result = keelwind.run("oc3", changes | {"tower.top_height": 65, "duration": 12})
    assert the_warning(result, "struck the sea") == pytest.approx([4, 2], abs=0.06)


@pytest.mark.parametrize(
    ("depth", "period", "limit"),
    [(14, 30, 0.78 * 14), (200, 5, 0.142 * 9.80665 * 25 / (2 * np.pi))],
    ids=["shallow", "steep"],
)
def test_a_breaking_wave(depth, period, limit):
    changes = PILE | {"environment.water_depth": depth, "duration": 5 * period}
    low, high = (
        keelwind.run(
            "oc3", changes | {"waves": {"model": "regular", "period": period, "height": at}}
        )
        for at in (0.95 * limit, 1.05 * limit)
    )
    assert not [each for each in warnings_of(low) if "break" in each]
    first, height, *_, breaks = the_warning(high, "break")
    assert 2 * period < first < 3 * period  # the waves grow over three periods
    assert [height, breaks] == pytest.approx([1.05 * limit, limit], rel=0.01)


def test_overspeed():
    runaway = {"events.trip": {"kind": "disconnect", "time": 1}, "control.pitch_from": None}
    result = keelwind.run("oc3", ON_LAND | STEADY | runaway | {"duration": 12, "wind.speed": 12})
    first, _, peak, percentage = the_warning(result, "overspeed")
    speed = result["RotSpeed"]
    assert first == pytest.approx(
        float(speed.time[(speed > 12.1 * 4 / 3).values.argmax()]), abs=0.1
    )
    assert [peak, percentage] == pytest.approx(float(speed.max()) / np.array([1, 0.121]), rel=0.005)


def test_the_least_air_gap_is_at_an_end_of_the_stack():
    changes = {"duration": 5, "drivetrain.model": "bearings", "wind.speed": 20}
    result = keelwind.run("fwtdd-land", changes | {"generator.air_gap.static_offset": [0.002, 0]})
    lean = 0.5e3 * 1.72 * np.radians([result["ShftTiltz"], -result["ShftTilty"]])
    middle = np.array([result["ShftDispy"] + 2, result["ShftDispz"]])
    offset = np.maximum(np.hypot(*(middle + lean)), np.hypot(*(middle - lean)))
    assert result["AirGapMin"].values == pytest.approx(6.36 - offset, abs=1e-4)
    assert the_warning(result, "air gap")[2] == pytest.approx(6.36 - offset.max(), rel=0.05)


def test_waves_on_a_locked_pile_are_said_not_to_load_the_tower():
    result = keelwind.run(
        "oc3", PILE | {"waves.model": "jonswap", "waves.height": 2, "duration": 1}
    )
    assert [each for each in warnings_of(result) if "tower's loads are those without" in each]


@pytest.mark.parametrize(
    ("case", "period", "height", "freedom"),
    [("oc3", 30.5, 5, "heave"), ("generator-2mw", 51, 4, "pitch"), ("oc3", 12, 5, None)],
)
def test_the_frequency_domain_says_where_it_departs_from_the_time_domain(
    case, period, height, freedom, caplog
):
    waves = {"waves": {"model": "regular", "height": height, "period": period}}
    linear = keelwind.rao(case, waves, periods=[period])["points"][0]
    assert (
        (f"The worst is {freedom}" in caplog.text) == bool(freedom) == ("too large" in caplog.text)
    )
    simulated = keelwind.rao(case, waves, periods=[period], method="regular")["points"][0]
    key = "pitch_deg_per_m" if freedom == "pitch" else "heave_m_per_m"
    assert (abs(linear[key][0] / simulated[key][0] - 1) > 0.1) == bool(freedom)
