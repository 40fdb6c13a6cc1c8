"""Tendons, springs and lines that float, against closed forms."""

import floaters
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from invariants import equivalent_load
from scipy.optimize import brentq

import keelwind
from support import CALM, GRAVITY, RIGID, WATER, period_of, solved_catenary, warnings_of

HEAVING = {"locked": ["surge", "sway", "roll", "pitch", "yaw", "generator", *RIGID]}
WATERPLANE = WATER * GRAVITY * np.pi * 19**2 / 4  # of the tension-leg platform (N/m)


@pytest.mark.parametrize(("stiffness", "segments"), [(7e9, 12), (4e9, 30)])
def test_a_tendons_damping_is_its_own_at_the_default_step(stiffness, segments):
    """Each segment's dashpot is 0.8 √(k m), and n segments in series have 1/n of one's."""
    changes = floaters.tension_leg(stiffness, segments) | CALM | HEAVING
    changes |= {"mooring.model": "lumped", "duration": 120, "initial.heave": 0.01}
    heave = keelwind.run("oc3", changes)["PtfmHeave"].astype(float)
    frequency, length = 2 * np.pi / period_of(heave), 140 / (1 + 9e6 / stiffness)
    damping = 4 * 0.8 * np.sqrt(stiffness * 220) / segments
    expected = 0.5 * frequency * damping / (4 * stiffness / length + WATERPLANE)
    early, late = (float(heave.sel(time=slice(at, at + 30)).std()) for at in (0, 90))
    assert np.log(early / late) / (90 * frequency) == pytest.approx(expected, rel=0.1)


def test_a_tendons_fatigue_load_does_not_depend_on_the_step():
    changes = floaters.tension_leg(7e9) | {"mooring.model": "lumped", "duration": 150}
    changes |= {"wind.speed": 13, "waves.height": 3}
    usual = keelwind.run("oc3", changes)
    fine = keelwind.run("oc3", changes | {"time_step": usual.time_step / 5})
    assert equivalent_load(usual["FairTen1"], 3) == pytest.approx(
        equivalent_load(fine["FairTen1"], 3), rel=0.02
    )


@pytest.mark.parametrize("model", ["quasi_static", "lumped"])
def test_plumb_tendons_have_an_equilibrium(model):
    changes = floaters.tension_leg() | CALM | {"mooring.model": model, "locked": ["generator"]}
    changes |= {"mooring.points.fairlead2.position": [0, 30, -45]}
    figures, length = keelwind.check("oc3", changes), 140 / (1 + 9e6 / 5e9)
    weight = (220 - WATER * np.pi * 0.01) * GRAVITY * length
    excess = figures["hydrostatics"]["net_buoyancy_n"] - 4 * (9e6 + weight / 2)
    heave = excess / (4 * 5e9 / length + WATERPLANE)
    assert figures["equilibrium"]["heave_m"] == pytest.approx(heave, rel=1e-3)


@pytest.mark.parametrize("model", ["quasi_static", "lumped"])
def test_a_slack_tendon_is_announced(model):
    changes = floaters.tension_leg() | CALM | HEAVING | {"mooring.model": model, "duration": 3}
    gentle, hard = (keelwind.run("oc3", changes | {"initial.heave": up}) for up in (0.1, 0.4))
    assert not [each for each in warnings_of(gentle) if "slack" in each]
    (warning,) = [each for each in warnings_of(hard) if "slack" in each]
    first = float(hard.time[(hard["AnchTen1"] < 0.05 * hard["AnchTen1"][0]).values.argmax()])
    assert float(warning.split()[1]) == pytest.approx(first, abs=0.11)


def springs(lengths):
    """Two level springs, with the spar's fairleads 200 m from their anchors."""
    spring = {"diameter": 0.01, "mass": 0.0805, "axial_stiffness": 2e6}
    mooring = floaters.radial_lines(2, (205, -70), (5, -70), 100, spring)
    for line, length in zip(("line1", "line2"), lengths, strict=True):
        mooring["lines"][line]["length"] = length
    held = ["sway", "heave", "roll", "pitch", "yaw", "generator", *RIGID]
    return CALM | {"mooring": mooring, "locked": held}


def rest_between(first, second):
    return 200 * (1 / first - 1 / second) / (1 / first + 1 / second)


def test_the_trim_reaches_a_far_offset_under_a_tiny_rotor():
    dummy = {"rotor": {"hub_radius": 0.01, "tip_radius": 0.3}}
    surge = keelwind.check("oc3", springs((183, 199)) | dummy)["equilibrium"]["surge_m"]
    assert surge == pytest.approx(rest_between(183, 199), rel=1e-3)


def test_springs_may_stretch_far(caplog):
    surge = keelwind.check("oc3", springs((90, 120)))["equilibrium"]["surge_m"]
    assert surge == pytest.approx(rest_between(90, 120), rel=1e-3)
    assert "must stretch by up to 122 %" in caplog.text


@pytest.mark.parametrize(("model", "tolerance"), [("quasi_static", 1e-3), ("lumped", 0.02)])
def test_a_buoyant_line_lies_on_the_surface(model, tolerance):
    hose = {"diameter": 0.5, "mass": 90, "axial_stiffness": 1e9, "drag": 1, "added_mass": 1}
    mooring = floaters.radial_lines(1, (305, -40), (5, -40), 335, hose, 40) | {"model": model}
    changes = CALM | {"mooring": mooring, "locked": ["platform", "generator"], "duration": 1}
    lift = (WATER * np.pi * 0.25**2 - 90) * GRAVITY

    def excess_span(scale):  # two catenaries of this scale that touch the surface, and a flat
        rising = np.sqrt(40 * (40 + 2 * scale))
        return 335 - 2 * rising + 2 * scale * np.arcsinh(rising / scale) - 300

    tension = lift * (brentq(excess_span, 1, 300) + 40)
    result = keelwind.run("oc3", changes)
    assert float(result["FairTen1"][-1]) == pytest.approx(tension, rel=2 * tolerance)


@given(st.floats(10, 480), st.floats(0, 100), st.floats(0, 100))
def test_a_buoyant_line_is_the_mirror_image_of_a_heavy_one(span, first, second):
    shared = {"length": 500, "axial_stiffness": 1e8, "span": span}
    heavy = solved_catenary(weight=300, first_height=first, second_height=second, **shared)
    heights = {"first_height": 100 - first, "second_height": 100 - second}
    light = solved_catenary(weight=-300, surface=100, **heights, **shared)
    assert [light.horizontal, -light.first_vertical, -light.second_vertical] == pytest.approx(
        [heavy.horizontal, heavy.first_vertical, heavy.second_vertical], rel=1e-5, abs=1e-2
    )


def test_a_chain_that_is_released_from_a_far_offset_is_not_taken_for_a_tendon():
    assert warnings_of(keelwind.run("oc3", CALM | {"initial.surge": -45, "duration": 100})) == []
