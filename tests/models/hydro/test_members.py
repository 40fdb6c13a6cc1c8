"""Rectangular and flooded members, marine growth and plates, against closed forms."""

import numpy as np
import pytest
from hull_files import held_hull
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull, HalfspaceIntersection

import keelwind
from keelwind.models.hydro.members.immersion import wet_box
from support import GRAVITY, WATER, harmonic, warnings_of

BOX = {"start": [-10, 0, -30], "end": [10, 0, -30], "sides": [6, 2], "drag": 0, "added_mass": 0}
BOX |= {"axial_added_mass": 0}
COLUMN = {"start": [0, 0, -20], "end": [0, 0, 5], "diameter": 8, "drag": 0, "added_mass": 0}
COLUMN |= {"axial_added_mass": 0}


def hull_of(growth=None, **members):
    return held_hull({"model": "morison", "members": members, "marine_growth": growth})


def shaken(case, dof, amplitude=0.5, period=8):
    motion = {"model": "sinusoid", dof: {"amplitude": amplitude, "period": period}}
    return keelwind.run(case | {"motion": motion, "duration": 10 * period}).sel(
        time=slice(8 * period, None)
    )


@given(seed=st.integers(0, 9999), taper=st.sampled_from([0.0, 0.15]))
def test_a_cut_box_has_the_volume_and_centre_of_its_polyhedron(seed, taper):
    random = np.random.default_rng(seed)
    upward = random.normal(size=3) * (random.random(3) > 0.25) + [0, 0, 1e-9]
    upward /= np.linalg.norm(upward)
    halves, flares = (
        np.append(random.uniform(0.5, 2, 2), 0),
        taper * np.append(random.uniform(-1, 1, 2), 0),
    )
    depth = random.uniform(-0.3, 0.9)
    planes = [
        [*sign * np.eye(3)[k] - [0, 0, flares[k]], -halves[k]] for k in (0, 1) for sign in (1, -1)
    ]
    planes += [[0, 0, 1, -1.5], [0, 0, -1, -1.5], [*upward, -depth]]
    inside = min(depth - 0.01, 0) * upward
    corners = HalfspaceIntersection(np.array(planes), inside).intersections
    sides = corners[ConvexHull(corners).simplices] - inside
    volumes = np.abs(np.linalg.det(sides)) / 6
    volume, moment = wet_box(3.0, halves, flares, depth, upward)
    assert volume == pytest.approx(volumes.sum(), rel=1e-6)
    assert moment == pytest.approx(volumes @ (inside + sides.sum(axis=1) / 4), abs=1e-4)


@pytest.mark.parametrize("lying", [False, True])
def test_a_box_barge_has_the_wall_sided_righting_arm(lying):
    ends = {"start": [0, 0, -5], "end": [0, 0, 7], "sides": [30, 20]}
    if lying:
        ends = {"start": [0, -10, 1], "end": [0, 10, 1], "sides": [12, 30], "spin": 90}
    case = hull_of(barge=BOX | ends) | {"locked": []}
    case["platform"] = {"mass": 3000 * WATER, "centre_of_mass": [0, 0, 2], "inertia": [1e8] * 3}
    for heading, beam in ((0, 30), (90, 20)):
        for point in keelwind.stability(case, heading=heading, max_heel=15)["curve"]:
            heel, radius = np.radians(point["heel_deg"]), beam**2 / 60
            arm = np.sin(heel) * (radius - 4.5 + 0.5 * radius * np.tan(heel) ** 2)
            assert point["righting_arm_m"] == pytest.approx(arm, abs=1e-6)


@pytest.mark.parametrize(
    ("dof", "axis", "side", "spin"),
    [("heave", "z", 0, 0), ("sway", "y", 1, 0), ("heave", "z", 1, 90)],
)
@pytest.mark.parametrize("plates", [None, {}, {"one_sided": True}])
def test_a_box_has_the_added_mass_and_drag_of_the_side_that_meets_the_flow(
    dof, axis, side, spin, plates
):
    box = BOX | {"side_drag": [2, 1.2], "side_added_mass": [1.3, 0.7], "spin": spin}
    result = shaken(hull_of(box=box | {"width_plates": plates, "height_plates": plates}), dof)
    rate, size = np.pi / 4, BOX["sides"][side]
    added_mass = WATER * box["side_added_mass"][side] * np.pi / 4 * size**2 * 20
    drag = 0.5 * WATER * box["side_drag"][side] * size * 20 * (0.5 * rate) ** 2 * 8 / (3 * np.pi)
    expected = -drag - 1j * added_mass * 0.5 * rate**2
    assert harmonic(result[f"HydroF{axis}i"], 8) == pytest.approx(expected, rel=2e-3)


def test_waves_push_a_deep_box_with_the_mass_that_it_displaces():
    case = hull_of(box=BOX | {"strip_length": 0.5}) | {"duration": 20}
    result = keelwind.run(
        case | {"waves": {"model": "regular", "height": 0.1, "period": 10, "ramp": 0}}
    )
    number = (np.pi / 5) ** 2 / GRAVITY
    force = (
        WATER * 240 * 0.05 * (np.pi / 5) ** 2 * np.exp(-30 * number) * np.sinc(10 * number / np.pi)
    )
    assert harmonic(result["HydroFxi"], 10) == pytest.approx(1j * force, rel=2e-3)
    assert harmonic(result["HydroFzi"], 10) == pytest.approx(-force, rel=2e-3)


def test_a_one_sided_plate_drags_only_while_the_flow_leaves_it():
    plate = COLUMN | {"end_drag": [3, 0], "end": [0, 0, -10], "start_plate": {"one_sided": True}}
    result = shaken(hull_of(plate=plate), "heave")
    speed = 0.5 * np.pi / 4 * np.cos(np.pi / 4 * result.time.values)
    expected = WATER * 16 * np.pi * (10 * GRAVITY - 3 * speed.clip(0) ** 2)
    assert result["HydroFzi"].values == pytest.approx(expected, abs=200)


@pytest.mark.parametrize("period", [6, 40])
def test_a_filtered_plate_drags_less_in_slow_motions(period):
    options = {"filter_frequency": 0.07, "unfiltered_share": 0.25}
    plate = COLUMN | {"end_drag": [3, 0], "end": [0, 0, -10], "start_plate": options}
    gain = 1j / period / (1j / period + 0.07)
    drag = 1.5 * WATER * 16 * np.pi * (np.pi / period) ** 2 * 8 / (3 * np.pi)
    found = harmonic(shaken(hull_of(plate=plate), "heave", period=period)["HydroFzi"], period)
    assert found == pytest.approx(-drag * (0.25 + 0.75 * gain * abs(gain)), rel=5e-3)


@pytest.mark.parametrize("counted", [False, True])
def test_ballast_weighs_and_swings_as_a_solid_cylinder(counted):
    flooded = {"wall_thickness": 0.5, "level": -8.1, "density": 2000, "in_platform_mass": counted}
    case = hull_of(column=COLUMN | {"flooded": flooded}) | {"platform": {"mass": 1e5}}
    mass = 2000 * np.pi * 3.5**2 * 11.9
    assert keelwind.check(case)["masses"]["total_kg"] == pytest.approx(
        1e5 + mass * (not counted), rel=1e-6
    )
    result = shaken(case, "yaw", 2)
    assert result["HydroFzi"].mean() == pytest.approx(
        GRAVITY * (WATER * 320 * np.pi - mass), rel=1e-5
    )
    inertia = abs(harmonic(result["HydroMzi"], 8)) / (np.radians(2) * (np.pi / 4) ** 2)
    assert inertia == pytest.approx(0.5 * mass * 3.5**2, rel=1e-3)


def test_a_lying_box_is_half_full_at_its_axis():
    case = hull_of(box=BOX | {"flooded": {"wall_thickness": 0, "level": -30}})
    masses = keelwind.check(case)["masses"]
    assert masses["total_kg"] == pytest.approx(120 * WATER, rel=1e-6)
    assert masses["centre_of_mass_m"][2] == pytest.approx(-30.5, abs=0.01)


def test_marine_growth_adds_its_mass_its_volume_and_its_drag():
    growth = {"height": [-50, -10, -2], "thickness": [0.2, 0.2, 0], "density": [1400] * 3}
    case = hull_of(growth, column=COLUMN | {"drag": 1, "strip_length": 0.5}) | {
        "current": {"speed": 2}
    }
    volume = np.pi * (10 * 4.2**2 + 8 * (4.2**2 + 4.2 * 4 + 16) / 3 - 18 * 16 + 0.2 * 4.2**2)
    figures = keelwind.check(case)
    assert figures["masses"]["total_kg"] == pytest.approx(1400 * volume, rel=1e-4)
    assert figures["hydrostatics"]["displaced_volume_m3"] == pytest.approx(
        320 * np.pi + volume, rel=1e-6
    )
    area = 10 * 8.4 + 8 * 8.2 + 2 * 8
    assert keelwind.run(case)["HydroFxi"][-1] == pytest.approx(0.5 * WATER * area * 4, rel=1e-4)


def test_overlapping_members_are_named_and_those_that_only_touch_are_not():
    def overlaps(**pontoon):
        case = hull_of(
            column=COLUMN, pontoon=BOX | {"start": [0, 0, -10], "end": [30, 0, -10]} | pontoon
        )
        return [each for each in warnings_of(keelwind.run(case)) if "overlap" in each]

    (warning,) = overlaps()
    shared = 2 * (3 * np.sqrt(7) + 16 * np.arcsin(0.75))
    assert float(warning.split("column and pontoon share ")[1].split()[0]) == pytest.approx(
        shared, rel=0.05
    )
    assert not overlaps(start=[4, 0, -10])


@pytest.mark.parametrize(
    ("member", "words"),
    [
        (BOX | {"diameter": 3}, "sides and diameter are both given"),
        (BOX | {"sides": None}, "diameter is needed"),
        (BOX | {"sides": [3, 0]}, "side of zero"),
        (BOX | {"flooded": {"wall_thickness": 20}}, "leaves no room"),
    ],
)
def test_an_impossible_member_is_refused(member, words):
    with pytest.raises(keelwind.InputError, match=words):
        keelwind.check(hull_of(box=member))
