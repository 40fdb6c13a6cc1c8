"""Nonlinear ropes and stiff cables, against MoorDyn and closed forms."""

import numpy as np
import pytest
from hull_files import held_hull
from hypothesis import given, settings
from hypothesis import strategies as st

import keelwind
from support import GRAVITY, WATER, harmonic, warnings_of

TABLE = {"strain": [0, 0.01, 0.02, 0.04, 0.08], "tension": [0, 0.6e6, 1.6e6, 5e6, 1.5e7]}
ROPE = {"diameter": 0.15, "mass": 24, "drag": 1.2, "added_mass": 1, "damping": 3e6}
CABLE = {
    "diameter": 0.2,
    "mass": 70,
    "axial_stiffness": 2e7,
    "drag": 1.2,
    "added_mass": 1,
    "damping": 3e4,
}
WEIGHTLESS = ROPE | {"mass": WATER * np.pi * 0.15**2 / 4, "drag": 0, "damping": 0}
POLYESTER = {
    "axial_stiffness": 1e8,
    "dynamic_stiffness": {"stiffness": 2.5e8, "relaxation_time": 20},
}


def one_line(kind, anchor, fairlead, length, segments, model="lumped", surge=None, **more):
    points = {"anchor": {"attached": "world", "position": anchor}}
    points["fairlead"] = {"attached": "platform", "position": fairlead}
    line = {"type": "own", "length": length, "segments": segments, "ends": [*points]}
    mooring = {
        "model": model,
        "line_types": {"own": kind},
        "points": points,
        "lines": {"line": line},
    }
    case = held_hull({"model": "none"}, 200, mooring=mooring, platform={"mass": 1e7}, **more)
    if surge:
        case["motion"] = {"model": "sinusoid", "surge": surge, "ramp": surge["period"]}
    return case


def moordyn_run(folder, stiffness, case, result):
    """Return MoorDyn's fairlead tension and its greatest curvature, at the result's times."""
    import moordyn

    (kind,), (line,) = (case["mooring"][key].values() for key in ("line_types", "lines"))
    anchor, fairlead = (each["position"] for each in case["mooring"]["points"].values())
    bending = kind.get("bending_stiffness", 0)
    rows = [
        *("--- MoorDyn input file ---", "a test", "--- LINE TYPES ---", "names", "units"),
        f"own {kind['diameter']} {kind['mass']} {stiffness} {kind['damping']} {bending} 1.2 1 0 0",
        *("--- POINTS ---", "names", "units"),
        "1 Fixed {} {} {} 0 0 0 0".format(*anchor),
        "2 Coupled {} {} {} 0 0 0 0".format(*fairlead),
        *("--- LINES ---", "names", "units", f"1 own 1 2 {line['length']} {line['segments']} -"),
        *("--- OPTIONS ---", "0.0005 dtM", "200 WtrDpth", "1025 rho", "9.80665 g", "0 TmaxIC"),
        *("1 disableOutput", "1 disableOutTime", "--- end ---"),
    ]
    (folder / "lines.txt").write_text("\n".join(rows) + "\n")
    system = moordyn.Create(str(folder / "lines.txt"))
    moordyn.Init(system, fairlead, [0.0] * 3)
    own, step, found = moordyn.GetLine(system, 1), float(result.time[1]), []
    # MoorDyn first comes to rest, since its own start knows neither tables nor bending.
    surges = np.pad(result["PtfmSurge"].values.astype(float), (round(40 / step), 0))
    for index, speed in enumerate(np.diff(surges) / step):
        place = [fairlead[0] + surges[index], *fairlead[1:]]
        moordyn.Step(system, place, [speed, 0.0, 0.0], index * step, step)
        nodes = range(1, line["segments"] if bending else 1)
        sharpest = max((moordyn.GetLineNodeCurv(own, node) for node in nodes), default=0.0)
        found.append((np.linalg.norm(moordyn.GetPointForce(moordyn.GetPoint(system, 2))), sharpest))
    moordyn.Close(system)
    return np.transpose(found[-len(result.time) :])


def test_a_nonlinear_rope_has_moordyns_tension(tmp_path):
    surge = {"amplitude": 8, "period": 15}
    case = one_line(
        ROPE | {"tension_strain": TABLE},
        [-480, 0, -200],
        [0, 0, -10],
        505,
        12,
        surge=surge,
        duration=45,
    )
    result = keelwind.run(case, {"output.interval": 0.02})
    rows = "".join(f"{strain} {tension}\n" for strain, tension in zip(*TABLE.values(), strict=True))
    (tmp_path / "rope.txt").write_text("--- a rope ---\nStrain Tension\n(-) (N)\n" + rows.strip())
    expected, ours = moordyn_run(tmp_path, "rope.txt", case, result)[0], result["FairTen1"].values
    assert ours.min() < 0.6e6 and ours.max() > 4e6  # three slopes of the table are used
    assert np.abs(ours - expected).max() < 0.02 * expected.mean()


def test_a_hanging_cable_has_moordyns_curvature_and_tension(tmp_path):
    surge = {"amplitude": 1.5, "period": 10}
    case = one_line(
        CABLE | {"bending_stiffness": 1e5},
        [-22, 0, -20],
        [0, 0, -10],
        60,
        20,
        surge=surge,
        duration=30,
    )
    result = keelwind.run(case, {"output": {"interval": 0.02, "channels": ["L1N8Kurv"]}})
    tension, curvature = moordyn_run(tmp_path, CABLE["axial_stiffness"], case, result)
    assert result["FairTen1"].values == pytest.approx(tension, rel=0.02)
    assert result["MaxCurv1"].values == pytest.approx(curvature, rel=0.02)
    limp = keelwind.run(case, {"duration": 1, "mooring.line_types.own.bending_stiffness": 1})
    assert limp["MaxCurv1"][0] > 1.3 * curvature[0]
    assert result["MaxCurvAt1"][0] == 24 and result["L1N8Kurv"][0] == result["MaxCurv1"][0]


def test_a_limp_cable_has_the_catenarys_curvature():
    kind = CABLE | {"bending_stiffness": 1, "axial_stiffness": 1e9}
    case = one_line(kind, [-100, 0, -10], [0, 0, -10], 2 * 40 * np.sinh(50 / 40), 40)
    assert keelwind.run(case)["MaxCurv1"].values == pytest.approx(1 / 40, rel=0.005)


@settings(max_examples=15)
@given(seed=st.integers(0, 999), model=st.sampled_from(["quasi_static", "lumped"]))
def test_a_straight_rope_has_the_tension_of_its_table(seed, model):
    random = np.random.default_rng(seed)
    strains, tensions = np.cumsum(random.uniform(0.2, 1, (2, 5)) ** [[1], [2]], axis=1) * [
        [0.02],
        [2e6],
    ]
    strain = random.uniform(0.002, strains[-1])
    kind = WEIGHTLESS | {"tension_strain": {"strain": strains, "tension": tensions}}
    result = keelwind.run(one_line(kind, [-100 * (1 + strain), 0, -50], [0, 0, -50], 100, 4, model))
    expected = np.interp(strain, [0, *strains], [0, *tensions])
    assert result["FairTen1"].values == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("model", ["quasi_static", "lumped"])
@pytest.mark.parametrize(("period", "factor"), [(12, 0), (125, 0), (12, 30)])
def test_polyester_is_a_standard_linear_solid(model, period, factor):
    surge, duration = {"amplitude": 0.2, "period": period}, period * np.ceil(2 + 120 / period)
    case = one_line(
        WEIGHTLESS | POLYESTER, [-204, 0, -50], [0, 0, -50], 200, 3, model, surge, duration=duration
    )
    result = keelwind.run(case, {"mooring.line_types.own.dynamic_stiffness.tension_factor": factor})
    tension, turning = (
        result["AnchTen1"].sel(time=slice(duration - period, None)),
        40j * np.pi / period,
    )
    stiffness = 1e8 + (1.5e8 + factor * 2e6) * turning / (1 + turning)
    assert tension[:-1].mean() == pytest.approx(2e6, rel=2e-3)
    assert harmonic(tension, period) == pytest.approx(-1e-3j * stiffness, rel=0.01)


@pytest.mark.parametrize("model", ["quasi_static", "lumped"])
def test_the_mean_offset_is_static_and_the_natural_period_dynamic(model):
    case = one_line(WEIGHTLESS | POLYESTER, [-200, 0, 0], [0, 0, 0], 200, 3, model)
    case |= {
        "locked": ["sway", "heave", "roll", "pitch", "yaw"],
        "environment": {"water_depth": 200},
    }
    member = {"start": [0, 0, -60], "end": [0, 0, -50], "diameter": 1, "drag": 0, "added_mass": 0}
    case["hydro"] = {
        "model": "morison",
        "members": {"float": member},
        "extra_load": [2e6, 0, 0, 0, 0, 0],
    }
    case["mooring"]["points"] = {
        name: each | {"position": [each["position"][0], 0, -50]}
        for name, each in case["mooring"]["points"].items()
    }
    assert keelwind.check(case)["equilibrium"]["surge_m"] == pytest.approx(4, rel=1e-3)
    (mode,) = keelwind.modes(case)["modes"]
    assert mode["period_s"] == pytest.approx(2 * np.pi * np.sqrt(1e7 * 200 / 2.5e8), rel=2e-3)


def test_both_models_hang_a_heavy_nonlinear_line_alike():
    kind = ROPE | {"mass": 120, "tension_strain": TABLE}
    tensions = [
        keelwind.run(one_line(kind, [-600, 0, -200], [0, 0, -10], 630, 40, model))[
            "FairTen1"
        ].values[-1]
        for model in ("quasi_static", "lumped")
    ]
    assert tensions[0] == pytest.approx(tensions[1], rel=0.01)
    assert tensions[0] > (120 - WATER * np.pi * 0.15**2 / 4) * GRAVITY * 190


@pytest.mark.parametrize("model", ["quasi_static", "lumped"])
def test_a_strain_beyond_the_table_is_announced(model):
    case = one_line(
        WEIGHTLESS | {"tension_strain": TABLE}, [-109, 0, -50], [0, 0, -50], 100, 3, model
    )
    assert "passed the end of its tension_strain table" in " ".join(warnings_of(keelwind.run(case)))


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        (
            {"tension_strain": TABLE | {"tension": [0, 2e6, 1e6, 5e6, 9e6]}},
            r"own\.tension_strain\.tension falls .* at row 3",
        ),
        (
            {"tension_strain": TABLE | {"strain": [0, 0.02, 0.01, 0.04, 0.08]}},
            "does not increase at row 3",
        ),
        ({"tension_strain": TABLE | {"tension": [1e5, 2e6, 3e6, 5e6, 9e6]}}, "zero at zero strain"),
        ({"tension_strain": TABLE, "axial_stiffness": 1e8}, "both given"),
        ({}, "axial_stiffness is needed"),
        (POLYESTER | {"axial_stiffness": 3e8}, "must exceed the static stiffness"),
    ],
)
def test_an_impossible_rope_is_refused(kind, words):
    with pytest.raises(keelwind.InputError, match=words):
        keelwind.check(one_line(ROPE | kind, [-100, 0, -50], [0, 0, -50], 100, 3))
