"""RAOs, stability, sizing, Froude scaling and the two small spars."""

import numpy as np
import pytest
import xarray

import keelwind
from support import CALM, GRAVITY, RIGID, STEADY, WATER, hull, loaded, period_of, without

MOTIONS = ("surge_m", "heave_m", "pitch_deg")


def operators(figures, point=0):
    point = figures["points"][point]
    return np.array(
        [
            point[f"{key}_per_m"] * np.exp(1j * np.radians(point[f"{key.split('_')[0]}_phase_deg"]))
            for key in MOTIONS
        ]
    )


@pytest.mark.parametrize(
    "more", [{}, {"current": {"speed": 0.6, "heading": 50}, "waves.heading": 20}]
)
def test_frequency_and_time_domain_raos_agree_in_small_waves(more):
    overrides = {"waves": {"model": "regular", "height": 0.1}} | more
    both = [
        keelwind.rao(
            "oc3",
            overrides,
            method=method,
            periods=[4, 6, 10, 16, 24, 30.5, 45],
            points=[(2, 1, 50)],
        )
        for method in ("frequency", "regular")
    ]
    for point in range(4):
        assert operators(both[0], point) == pytest.approx(operators(both[1], point), rel=0.03)


def test_linearised_drag_limits_a_resonance_as_the_real_drag_does():
    overrides = {"waves": {"model": "regular", "height": 0.3}, "hydro.extra_damping.0.0": 5e3}
    both = [
        keelwind.rao("oc3", overrides, method=each, periods=[30.2])
        for each in ("frequency", "regular")
    ]
    assert np.abs(operators(both[0]))[[0, 2]] == pytest.approx(
        np.abs(operators(both[1]))[[0, 2]], rel=0.05
    )


def test_raos_and_significant_amplitudes_agree_in_an_irregular_sea():
    both = [
        keelwind.rao("oc3", {"waves.height": 0.5}, method=method, periods=[5, 7, 10, 13])
        for method in ("frequency", "irregular")
    ]
    assert operators(both[0]) == pytest.approx(operators(both[1]), rel=0.03)
    for ours, simulated in zip(both[0]["points"], both[1]["points"], strict=True):
        for key in MOTIONS:
            assert ours["significant_amplitudes"][key] == pytest.approx(
                simulated["significant_amplitudes"][key], rel=0.03
            )


def test_a_point_moves_as_a_rigid_body_does_and_the_figures_are_saved(tmp_path):
    figures = keelwind.rao(
        "oc3",
        {"locked": RIGID},
        points=[(3, 0, 40)],
        output=tmp_path / "a.nc",
        plot=tmp_path / "a.png",
    )
    surge, _, pitch = operators(figures)
    nacelle, centre, point = (surge + height * pitch * np.pi / 180 for height in (90, -78.01, 40))
    assert operators(figures, 3)[0] == pytest.approx(point, rel=5e-3)
    assert figures["nacelle_magnification"][-30:] == pytest.approx(
        np.abs(nacelle / centre)[-30:], rel=5e-3
    )
    saved = xarray.load_dataset(tmp_path / "a.nc")
    assert saved["surge"].sel(point="point1").values == pytest.approx(np.abs(point), rel=5e-3)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def floating(start, end, diameter, immersed):
    member = {"start": start, "end": end, "diameter": diameter, "drag": 0, "added_mass": 1}
    platform = {"mass": immersed * WATER - 599324.3, "centre_of_mass": [0, 0, -15]}
    overrides = without("mooring") | hull(body=member) | {"platform": platform}
    return overrides, keelwind.check("oc3", CALM | overrides | {"locked": ["platform"]})["masses"][
        "centre_of_mass_m"
    ]


def test_an_upright_cylinders_curve_is_the_wall_sided_formula_and_gives_the_heel():
    volume = np.pi * 15**2 * 20
    overrides, (offset, _, height) = floating([0, 0, -20], [0, 0, 20], 30, volume)
    figures = keelwind.stability("oc3", overrides, max_heel=50, thrust=4e5)
    radius = 15**2 / (4 * 20)

    def arm(heel):
        return np.sin(heel) * (
            -10 + radius - height + 0.5 * radius * np.tan(heel) ** 2
        ) - offset * np.cos(heel)

    heels = np.radians([row["heel_deg"] for row in figures["curve"]])
    assert figures["metacentric_height_m"] == pytest.approx(-10 + radius - height, rel=1e-4)
    assert [row["righting_arm_m"] for row in figures["curve"]] == pytest.approx(
        arm(heels), abs=5e-4
    )
    heel = np.radians(figures["heel_under_thrust_deg"])
    buoyancy = np.array([radius * np.tan(heel), -10 + 0.5 * radius * np.tan(heel) ** 2])
    lever = (np.array([-5, 90]) - buoyancy) @ [-np.sin(heel), np.cos(heel)]
    assert volume * WATER * GRAVITY * arm(heel) == pytest.approx(4e5 * lever, rel=1e-3)


def test_a_level_cylinder_rights_itself_about_its_axis_at_any_heel():
    overrides, (_, _, height) = floating([-60, 0, 0], [60, 0, 0], 20, 0.3 * np.pi * 100 * 120)
    figures = keelwind.stability("oc3", overrides, heading=90, max_heel=180)
    heels = np.radians([row["heel_deg"] for row in figures["curve"]])
    assert [row["righting_arm_m"] for row in figures["curve"]] == pytest.approx(
        -height * np.sin(heels), abs=1e-6
    )
    assert figures["vanishing_heel_deg"] == pytest.approx(180)


@pytest.mark.parametrize("sizing", [{}, {"draft": 11, "diameter": 0.6, "neck_diameter": None}])
def test_a_sized_spar_follows_the_rules_and_floats_at_its_draft(sizing):
    figures = keelwind.check("spar-3kw", CALM | {"sizing": sizing})
    assert figures["sizing"]["tower_height_m"] == pytest.approx(1.5 * 3.6)
    assert figures["sizing"]["draft_m"] == pytest.approx(sizing.get("draft", 1.5 * 5.4))
    assert figures["equilibrium"]["heave_m"] == pytest.approx(0, abs=1e-4)
    top_mass = figures["masses"]["nacelle_kg"] + figures["masses"]["rotor_kg"]
    assert sizing or figures["sizing"]["ballast_kg"] == pytest.approx(20 * top_mass)


@pytest.mark.parametrize(
    ("case", "ratio", "overrides"),
    [
        ("tank-spar", 100, {"duration": 30}),
        (
            "oc3",
            1 / 64,
            STEADY
            | {
                "duration": 100,
                "current.speed": 0.5,
                "mooring.model": "lumped",
                "output.interval": 0.1,
            },
        ),
        ("spar-3kw", 9, STEADY | {"duration": 20, "generator.circuit.load_capacitance": 1e-3}),
    ],
)
def test_a_froude_scaled_case_makes_the_same_motions(case, ratio, overrides):
    model, full = (keelwind.run(case, overrides | {"froude_scale": scale}) for scale in (1, ratio))
    assert full.time.values == pytest.approx(model.time.values * ratio**0.5)
    for name, power in (
        ("PtfmSurge", 1),
        ("PtfmHeave", 1),
        ("PtfmPitch", 0),
        ("FairTen1", 3),
        ("GenPwr", 3.5),
    ):
        error = np.abs(full[name].values / ratio**power - model[name].values).max()
        assert error <= 0.01 * np.abs(model[name] - model[name].mean()).max(), name


def test_the_tank_spar_heaves_at_the_measured_frequency():
    result = keelwind.run("tank-spar", without("waves") | {"initial.heave": 0.02, "duration": 30})
    assert 1 / period_of(result["PtfmHeave"]) == pytest.approx(0.344, rel=0.05)


@pytest.mark.parametrize("load", [{}, {"load_inductance": 0.02, "load_capacitance": 4e-4}])
def test_the_small_spars_generator_is_its_circuit_and_loses_no_power(load):
    overrides = {"generator.circuit": load, "duration": 60}
    result, circuit = (
        keelwind.run("spar-3kw", overrides).astype(float),
        loaded(overrides, "spar-3kw").case.generator.circuit,
    )
    speed = result["GenSpeed"].values * np.pi / 30
    turning = 8j * speed
    impedance = 30 + turning * circuit.load_inductance + (1 / (turning * 4e-4) if load else 0)
    current = 8 * speed * 0.55 / (impedance + 1.8 + turning * 0.015)
    assert result["GenCurrent"].values == pytest.approx(np.abs(current), rel=1e-5)
    assert result["GenVoltage"].values == pytest.approx(np.abs(current * impedance), rel=1e-5)
    assert 1e3 * result["GenPwr"].values == pytest.approx(
        3 * (np.abs(current) ** 2 * impedance).real, rel=1e-5
    )
    # The shaft's power comes from the structure's joint loads, which know nothing of the circuit.
    stored = 0.5e-3 * 0.4 * (speed[-1] ** 2 - speed[0] ** 2)
    delivered = (result["GenPwr"] + result["GenLoss"]).integrate("time") + stored
    assert float(result["RotPwr"].integrate("time")) == pytest.approx(float(delivered), rel=1e-3)
    assert 2 < result["GenPwr"].mean() < 4.5 and result["PtfmPitch"].std() > 0.5
