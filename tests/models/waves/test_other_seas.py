"""Second-order waves against Stokes and the free-surface conditions; white noise and swell."""

import numpy as np
import pytest
from hull_files import held_hull

import keelwind
from keelwind.engine.assembly.water_modules import sea_state_of
from keelwind.engine.assembly.whole_turbine import WholeTurbine
from keelwind.engine.case.loading import load_case
from support import GRAVITY, WATER, warnings_of, water_at

BOTH = {"difference_waves": True, "sum_waves": True, "ramp": 0, "stretching": "vertical"}


def case_of(waves, depth=150, **more):
    return held_hull({"model": "none"}, depth, waves=waves, **more)


def sampler(waves, depth, points):
    """Return a function of time, once the waves' table holds these points."""
    simulation = WholeTurbine(load_case(case_of(waves, depth), ()))
    water_at(simulation, 0.0, points)
    simulation.modules["waves"].on_pause(simulation.system)
    return simulation.system.sea_state, lambda time: water_at(simulation, time, points)


@pytest.mark.parametrize("depth", [15, 40, 500])
def test_a_regular_wave_is_stokes_second_order_wave(depth):
    points, wave = (
        np.array([[7, 3, 0.0], [-20, 0, -4], [31, 5, -12]]),
        {"model": "regular", "height": 3, "period": 9},
    )
    (sea, second), (_, first) = (
        sampler(wave | BOTH | {"sum_waves": on}, depth, points) for on in (True, False)
    )
    k, rate, a = sea.wavelets.wavenumbers[0], 2 * np.pi / 9, 1.5
    for time in (0.7, 3.1):
        twice, up = 2 * (rate * time - k * points[:, 0]), 2 * k * (points[:, 2] + depth)
        crest = (
            k
            * a**2
            / 4
            * (2 + np.cosh(2 * k * depth))
            / np.tanh(k * depth)
            / np.sinh(k * depth) ** 2
        )
        speed = 0.75 * a**2 * rate * k / np.sinh(k * depth) ** 4
        forward, upward = speed * np.cosh(up) * np.cos(twice), -speed * np.sinh(up) * np.sin(twice)
        ours, linear = second(time), first(time)
        assert ours.elevation - linear.elevation == pytest.approx(
            crest * np.cos(twice), abs=0.01 * crest
        )
        expected = np.column_stack([forward, 0 * forward, upward])
        assert ours.velocity - linear.velocity == pytest.approx(
            expected, abs=5e-4 + 0.01 * abs(expected).max()
        )
        assert ours.pressure - linear.pressure == pytest.approx(
            WATER * rate / k * forward, abs=5, rel=0.01
        )


@pytest.mark.parametrize("depth", [25, 200])
def test_an_irregular_sea_meets_the_kinematic_condition_to_second_order(depth):
    """The surface moves with the water. The bound waves make up what linear theory misses."""
    sea = {"model": "jonswap", "height": 2, "period": 9, "shortest_period": 4.5} | BOTH
    points = np.array([[x, 0, 0.0] for x in (29.7, 30, 30.3)])
    linear = sampler(sea | {"difference_waves": False, "sum_waves": False}, depth, points)[1]
    second, rows = sampler(sea, depth, points)[1], []
    for time in np.linspace(1, 400, 150):
        rises = [
            (each(time + 0.02).elevation[1] - each(time - 0.02).elevation[1]) / 0.04
            for each in (linear, second)
        ]
        first, whole = linear(time), second(time)
        flux = first.elevation * first.velocity[:, 0]
        gained = (whole.velocity[1, 2] - rises[1]) - (first.velocity[1, 2] - rises[0])
        rows.append((gained, (flux[2] - flux[0]) / 0.6))
    found, expected = np.transpose(rows)
    assert found == pytest.approx(expected, abs=0.1 * expected.std())
    assert np.std(found - expected) < 0.03 * expected.std()


def test_the_elevation_channel_is_the_sum_of_its_orders_and_crests_are_sharper():
    waves = {"model": "jonswap", "height": 8, "period": 11} | BOTH
    output = {"channels": ["Wave1Elv1", "Wave1Elv2"]}
    result = keelwind.run(case_of(waves, duration=1200, output=output))
    assert result["Wave1Elev"].values == pytest.approx(
        (result["Wave1Elv1"] + result["Wave1Elv2"]).values, abs=1e-5
    )
    skews = [
        float((result[name] ** 3).mean() / result[name].std() ** 3)
        for name in ("Wave1Elv1", "Wave1Elev")
    ]
    # Jha and Winterstein's fit for deep water is 5.45 / gamma^0.084 times Hs over the wavelength.
    assert skews[1] - skews[0] == pytest.approx(
        4.93 * 8 / (GRAVITY * 11**2 / (2 * np.pi)), rel=0.25
    )


def test_the_limits_of_second_order_waves_are_told():
    shallow = case_of({"model": "regular", "height": 3, "period": 14} | BOTH, 10)
    assert "Their theory holds up to" in " ".join(warnings_of(keelwind.run(shallow)))
    with pytest.raises(
        keelwind.InputError, match="difference_waves needs waves that all travel in one"
    ):
        keelwind.check(
            case_of({"model": "jonswap", "height": 3, "period": 9, "spreading": 4} | BOTH)
        )


def test_white_noise_is_level_between_its_periods():
    waves = {
        "model": "white_noise",
        "height": 2,
        "shortest_period": 4,
        "longest_period": 20,
        "ramp": 0,
    }
    elevation = keelwind.run(case_of(waves, duration=3000))["Wave1Elev"].values
    power = np.abs(np.fft.rfft(elevation)) ** 2
    shares = np.histogram(
        np.arange(len(power)) / 3000, [0, 0.048, 0.1, 0.15, 0.2, 0.252, 9], weights=power
    )[0]
    assert 4 * elevation.std() == pytest.approx(2, rel=0.02)
    assert shares / power.sum() == pytest.approx([0, 0.25, 0.25, 0.25, 0.25, 0], abs=0.015)


@pytest.mark.parametrize("model", ["jonswap", "regular"])
def test_a_swell_keeps_its_own_height_period_and_heading(model):
    waves = {"model": model, "height": 2, "period": 6}
    swell = {"height": 3, "period": 15, "heading": 70}
    alone, both = (
        sea_state_of(load_case(case_of(each, duration=600), ()).case)
        for each in (waves, waves | {"swell": swell})
    )
    own = np.isclose(both.wavelets.headings, np.radians(70))
    sizes = np.abs(both.amplitudes[own])
    assert np.sqrt(8 * sizes @ sizes) == pytest.approx(3, rel=1e-6)
    assert 2 * np.pi / both.wavelets.frequencies[own][sizes.argmax()] == pytest.approx(15, rel=0.02)
    assert both.amplitudes[~own] == pytest.approx(alone.amplitudes)
    assert both.wavelets.frequencies[~own] == pytest.approx(alone.wavelets.frequencies)
    assert (np.diff(both.harmonics) > 0).all()
