import numpy as np
import pytest

import keelwind
from keelwind.models.generator.rings import GeneratorRings
from support import loaded

LOOSE = {"spoke_area": 1e-9, "spoke_second_moment": 1e-9, "carried_mass": 0}
FREE_RINGS = {"generator.structure": {"rotor": LOOSE, "stator": LOOSE}, "environment.gravity": 0}
RADIUS = 2.17 - 0.00217 - 0.0108 - 0.025  # of the rotor's yoke


def rings(overrides):
    generator = loaded(overrides, "generator-2mw").case.generator
    return GeneratorRings(generator.air_gap, generator.structure)


@pytest.mark.parametrize("waves", [0, 2, 3])
def test_a_free_ring_stretches_and_ovalises_as_the_closed_forms_say(waves):
    model = rings(FREE_RINGS)
    shape = np.cos(waves * model.angles)
    found = model.rotor.flexibility @ shape * 2 * np.pi * RADIUS * 0.869 / len(shape)
    bending = RADIUS**4 / (2.1e11 * 0.05**3 / 12 * (waves**2 - 1) ** 2) if waves else 0
    stretching = RADIUS**2 / (2.1e11 * 0.05 * (waves**2 - 1) ** 2)
    assert found == pytest.approx((bending + stretching) * shape, abs=2e-3 * (bending + stretching))


def test_stiff_rings_on_soft_spokes_sag_and_lose_stability_as_a_mass_on_a_spring():
    stiff = {"yoke": 0.8, "spoke_area": 1.0}
    soft = stiff | {"spoke_area": 1e-3, "spoke_second_moment": 1e-12}
    overrides = {"generator.structure": {"rotor": soft, "stator": stiff | {"spoke_area": 100.0}}}
    figures = keelwind.airgap("generator-2mw", overrides, acceleration=(0, 2))
    length = 2.17 - 0.00217 - 0.0108 - 0.4 - 0.4
    spring, mass = 3 * 2.1e11 * 1e-3 / length, figures["masses"]["rotor_structure_kg"] + 680
    magnetic = np.pi * 2.17 * 0.869 * 0.783**2 / (4e-7 * np.pi * (0.00434 + 0.0108 / 1.05))
    gaps = figures["circumference"]["gap_m"]
    assert 0.5 * (gaps[0] - gaps[90]) == pytest.approx(
        mass * 11.807 / (spring - magnetic), rel=0.15
    )
    centred = keelwind.airgap("generator-2mw", overrides | {"environment.gravity": 0})["gap"]
    assert centred["structural_over_magnetic_stiffness"] == pytest.approx(
        spring / magnetic, rel=0.01
    )
    assert figures["gap"]["narrowest_at_deg"] == 180


def test_thicker_yokes_follow_table_5_6():
    yokes = [
        (50, 40),
        (100, 90),
        (120, 110),
        (150, 150),
        (200, 200),
        (250, 250),
        (300, 250),
        (300, 300),
    ]
    cases = [
        keelwind.airgap(
            "generator-2mw",
            {"generator.structure": {"rotor": {"yoke": a / 1e3}, "stator": {"yoke": b / 1e3}}},
        )
        for a, b in yokes
    ]
    deflections = [each["gap"]["first_pass_deflection_percent"] for each in cases]
    masses = [each["masses"]["total_kg"] / 1e3 for each in cases]
    assert np.all(np.diff(deflections) < 0)
    assert np.corrcoef(deflections, [28, 11, 8.9, 6.5, 4.6, 3.65, 3.4, 3])[0, 1] > 0.99
    assert masses == pytest.approx(
        [49.12, 57.68, 61.02, 65.82, 75.07, 82.82, 86.27, 90.26], rel=0.1
    )
    assert [each["gap"]["meets_ten_percent_criterion"] for each in cases] == [False] + [True] * 7


def test_wider_gaps_follow_table_5_8():
    cases = [
        keelwind.airgap(
            "generator-2mw", {"generator.air_gap": {"gap": gap, "magnet_height": 2.5 * gap}}
        )["gap"]
        for gap in (0.00434, 0.006, 0.008, 0.010, 0.012, 0.014)
    ]
    deflections = [each["first_pass_deflection_percent"] for each in cases]
    assert np.all(np.diff(deflections) < 0) and deflections[-1] == pytest.approx(3.4, rel=0.1)


def test_thin_yokes_close_the_gap_and_waves_hardly_matter(tmp_path):
    thin = keelwind.airgap(
        "generator-2mw", {"generator.structure.rotor.yoke": 0.03}, plot=tmp_path / "a.svg"
    )["gap"]
    assert (
        thin["closes"]
        and thin["stress_factor_to_collapse"] < 1
        and not thin["meets_ten_percent_criterion"]
    )
    keelwind.run("generator-2mw", {"duration": 100, "waves.heading": 90}, output=tmp_path / "a.nc")
    calm, rough = (
        keelwind.airgap("generator-2mw", result=each) for each in (None, tmp_path / "a.nc")
    )
    assert abs(rough["loads"]["body_force_m_s2"][0]) > 1
    assert 0 < rough["gap"]["deflection_percent"] - calm["gap"]["deflection_percent"] < 1
