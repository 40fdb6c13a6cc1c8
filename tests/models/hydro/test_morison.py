import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import keelwind
from keelwind.models.hydro.members.immersion import wet_frustum
from support import CALM, GRAVITY, RIGID, WATER, assembled, harmonic, hull, period_of, without

HELD = CALM | without("mooring") | {"locked": ["platform", "generator", *RIGID], "waves.ramp": 0}


def member(start, end, diameter, **more):
    return {"start": start, "end": end, "diameter": diameter, "drag": 0, "added_mass": 1} | more


def hydro_at(members, **pose):
    simulation = assembled(HELD | hull(**members))
    for name, value in pose.items():
        simulation.named.coordinates[name].value = value
    simulation.evaluate()
    return simulation


@given(st.floats(0, np.pi), st.floats(-0.6, 0.6), st.floats(-2, 2))
def test_a_cut_frustums_volume_and_centroid_equal_a_count_of_points(angle, flare, depth):
    along, across, side = np.meshgrid(*[np.linspace(-2, 2, 161)[1::2]] * 3)
    inside = (np.abs(along) < 1.5) & (np.hypot(across, side) < 1 + flare * along)
    height = along * np.cos(angle) + across * np.sin(angle)
    wet = inside * np.clip(0.5 + (depth - height) / 0.05, 0, 1) * 0.05**3
    expected = [wet.sum(), (wet * along).sum(), (wet * across).sum()]
    assert wet_frustum(3, 1, flare, depth, np.cos(angle), np.sin(angle)) == pytest.approx(
        expected, abs=0.08
    )


@pytest.mark.parametrize("heel", [0.001, 0.2, 0.7])
def test_buoyancy_follows_the_wall_sided_formula(heel):
    body = hydro_at({"can": member([0, 0, -10], [0, 0, 10], 12)}, pitch=heel).system.platform
    lift, radius_of_metacentre = WATER * GRAVITY * np.pi * 36 * 10, 36 / 40
    arm = np.sin(heel) * (-5 + radius_of_metacentre * (1 + 0.5 * np.tan(heel) ** 2))
    assert body.force == pytest.approx([0, 0, lift], rel=1e-5, abs=1e-3)
    assert body.moment[1] == pytest.approx(-lift * arm, rel=1e-4)


def test_added_mass_of_a_slanted_member_and_a_step():
    axis, start = np.array([2, -1, 2]) / 3, np.array([1.0, 2.0, -40.0])
    members = {
        "thick": member(start, start + 9 * axis, 4, strip_length=0.05),
        "thin": member(start + 9 * axis, start + 18 * axis, 2, added_mass=0, axial_added_mass=0),
    }
    speed, spin = np.random.default_rng(0).normal(size=(2, 3))
    motion = speed + np.cross(spin, start + np.outer(np.arange(0.005, 9, 0.01), axis))
    across = np.sum(motion**2) - np.sum((motion @ axis) ** 2)
    expected = WATER * np.pi * (4 * 0.01 * across + 2 / 3 * (8 + 8 - 1) * (motion[0] @ axis) ** 2)
    both = np.concatenate([speed, spin])
    assert both @ hydro_at(members).system.platform.added_mass @ both == pytest.approx(
        expected, rel=1e-5
    )


def test_a_pile_in_small_waves_takes_morisons_inertia_force():
    pile = member([0, 0, -30], [0, 0, 5], 4, added_mass=0.8, strip_length=0.5)
    waves = {"model": "regular", "height": 0.02, "period": 8}
    overrides = HELD | hull(pile=pile) | {"waves": waves, "environment.water_depth": 30}
    result = keelwind.run("oc3", overrides | {"duration": 8})
    number = brentq(lambda k: GRAVITY * k * np.tanh(30 * k) - (2 * np.pi / 8) ** 2, 1e-3, 1)
    force = 1.8 * WATER * np.pi * 4 * GRAVITY * 0.01 * np.tanh(30 * number)
    assert harmonic(result["HydroFxi"], 8) == pytest.approx(1j * force, rel=1e-3)


@pytest.mark.parametrize(
    "members",
    [
        {"cone": member([0, 0, -3], [0, 0, 3], 8, end_diameter=2, strip_length=0.05)},
        {"log": member([0, -5, 0.3], [0, 5, 0.3], 4)},
        {"brace": member([-6, 0, -5], [6, 3, 5], 2)},
    ],
    ids=lambda members: next(iter(members)),
)
def test_a_very_long_wave_lifts_any_hull_as_a_higher_water_level_would(members):
    waves = {"model": "regular", "height": 2, "period": 1000}
    crest = keelwind.run("oc3", HELD | hull(**members) | {"waves": waves, "duration": 0.05}).isel(
        time=0
    )
    expected = hydro_at(members, heave=-1).system.platform.force
    found = [float(crest[f"HydroF{axis}i"]) for axis in "xyz"]
    assert found == pytest.approx(expected, abs=2e-3 * expected[2])


def test_a_current_drags_the_wet_length_and_the_ends():
    members = {
        "post": member([0, 0, -20], [0, 0, 7], 3, drag=0.7, strip_length=4),
        "pontoon": member([10, 0, -30], [20, 0, -30], 2, drag=5, axial_drag=0.4),
    }
    result = keelwind.run("oc3", HELD | hull(**members) | {"current.speed": 2, "duration": 0.05})
    expected = 0.5 * WATER * 4 * (0.7 * 3 * 20 + 2 * 0.4 * np.pi)
    assert float(result["HydroFxi"][0]) == pytest.approx(expected, rel=1e-6)


def test_a_free_spar_heaves_at_its_closed_form_period_without_losing_energy():
    spar = member([0, 0, -130], [0, 0, 20], 9)
    overrides = HELD | hull(spar=spar) | {"locked": ["generator", *RIGID], "duration": 240}
    mass = keelwind.check("oc3", overrides)["masses"]["total_kg"]
    heave = keelwind.run("oc3", overrides | {"initial.heave": 3})["PtfmHeave"]
    stiffness = WATER * GRAVITY * np.pi * 4.5**2
    expected = 2 * np.pi * np.sqrt((mass + 2 / 3 * np.pi * WATER * 4.5**3) / stiffness)
    assert period_of(heave) == pytest.approx(expected, rel=1e-4)
    assert float(heave[-600:].min()) == pytest.approx(3, abs=1e-3)


def test_hydrostatics_are_those_of_the_oc3_definition():
    figures = keelwind.check("oc3")["hydrostatics"]
    assert figures["displaced_volume_m3"] * WATER * GRAVITY == pytest.approx(80_708_100, rel=1e-5)
    assert figures["waterplane_area_m2"] * WATER * GRAVITY == pytest.approx(333_550, rel=1e-4)
