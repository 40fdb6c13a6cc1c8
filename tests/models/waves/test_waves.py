import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from scipy.optimize import brentq

import keelwind
from keelwind.models.contract.sea_state import Wavelets
from support import CALM, GRAVITY, ON_LAND, RIGID, WATER, assembled, water_at

AT_ONCE = CALM | ON_LAND | {"waves.ramp": 0, "locked": ["platform", "generator", *RIGID]}


@given(st.floats(0.01, 60), st.floats(0.5, 8000))
def test_wavenumbers_obey_the_dispersion_relation(frequency, depth):
    number = Wavelets(np.array([frequency]), np.zeros(1), depth, GRAVITY).wavenumbers[0]
    assert GRAVITY * number * np.tanh(number * depth) == pytest.approx(frequency**2, rel=1e-10)


@pytest.mark.parametrize("depth", [12, 60, 3000])
def test_a_regular_wave_is_airys_with_wheelers_stretching(depth):
    waves = {"model": "regular", "height": 4, "period": 9, "heading": 40}
    current = {"speed": 0.7, "heading": -90, "shear": 1 / 7}
    simulation = assembled(
        AT_ONCE | {"waves": waves, "current": current, "environment.water_depth": depth}
    )
    frequency, direction = 2 * np.pi / 9, np.array([np.cos(0.6981317), np.sin(0.6981317), 0])
    number = brentq(lambda k: GRAVITY * k * np.tanh(k * depth) - frequency**2, 1e-3, 1)
    points = np.array(
        [
            [3, -8, -2.5],
            [-20, 5, -0.6 * min(depth, 100)],
            [0, 0, 5],
            [9, 9, -min(0.999 * depth, 150)],
        ]
    )
    phase = frequency * 31.7 - number * points @ direction
    elevation = 2 * np.cos(phase)
    height = np.minimum((points[:, 2] + depth) * depth / (depth + elevation), depth)
    along, up = (
        2 * frequency * each(number * height) / np.sinh(number * depth)
        for each in (np.cosh, np.sinh)
    )
    flow = np.outer(along * np.cos(phase), direction) - np.outer(up * np.sin(phase), [0, 0, 1])
    flow[:, 1] -= 0.7 * (height / depth) ** (1 / 7)
    rate = -np.outer(along * np.sin(phase), direction) - np.outer(up * np.cos(phase), [0, 0, 1])
    head = elevation * np.cosh(number * height) / np.cosh(number * depth)
    for _ in ("summed", "tabulated"):
        probes = water_at(simulation, 31.7, points)
        assert probes.elevation == pytest.approx(elevation, abs=5e-4)
        assert probes.velocity == pytest.approx(flow, abs=5e-4)
        assert probes.acceleration == pytest.approx(frequency * rate, abs=1e-3)
        assert probes.pressure / (WATER * GRAVITY) == pytest.approx(head, abs=5e-4)
        simulation.modules["waves"].on_pause(simulation.system)


@pytest.mark.parametrize(("depth", "period"), [(320, 10), (25, 12), (320, 5)])
def test_an_irregular_seas_table_equals_the_sum_of_its_components(depth, period):
    waves = {"model": "jonswap", "period": period, "height": 3}
    simulation = assembled(
        AT_ONCE | {"waves": waves, "environment.water_depth": depth, "duration": 300}
    )
    points = np.random.default_rng(0).uniform([-20, -5, -1], [20, 5, 0], (200, 3))
    points[:, 2] = -min(depth, 120) * points[:, 2] ** 4
    summed = water_at(simulation, 123.4, points)
    assert simulation.system.pause
    simulation.modules["waves"].on_pause(simulation.system)
    simulation.system.pause = False
    tabulated = water_at(simulation, 123.4, points)
    assert not simulation.system.pause
    for name in ("elevation", "velocity", "acceleration", "pressure"):
        error = getattr(tabulated, name) - getattr(summed, name)
        assert 0 < np.abs(error).max() < 0.01 * np.abs(getattr(summed, name)).max()


def test_the_sea_has_the_jonswap_spectrum_and_does_not_repeat():
    result = keelwind.run(
        "oc3", AT_ONCE | {"waves.model": "jonswap", "duration": 7200, "time_step": 0.25}
    )
    elevation = result["Wave1Elev"].values
    assert 4 * elevation.std() == pytest.approx(6, rel=0.01)
    frequencies, density = (each[1:] for each in signal.welch(elevation, 4, nperseg=2048))
    ratio = 10 * frequencies
    peak = 3.3 ** np.exp(-0.5 * ((ratio - 1) / np.where(ratio < 1, 0.07, 0.09)) ** 2)
    # With the normalising factor of IEC 61400-3.
    target = (
        0.3125 * 36 * 10 * ratio**-5 * np.exp(-1.25 / ratio**4) * (1 - 0.287 * np.log(3.3)) * peak
    )
    for low, high in ((0.7, 0.9), (0.9, 1.1), (1.1, 1.6), (1.6, 3)):
        band = (ratio > low) & (ratio < high)
        assert density[band].sum() == pytest.approx(target[band].sum(), rel=0.05)
    likeness = signal.correlate(elevation, elevation, method="fft")[len(elevation) - 1 :]
    assert np.abs(likeness[400:]).max() < 0.2 * likeness[0]


@pytest.mark.parametrize("periods", [(10, 6.25), (9.7, 6.1)], ids=["periodic", "open-ended"])
def test_a_record_is_reproduced_at_the_origin(tmp_path, periods):
    def record(time):
        return np.cos(2 * np.pi * time / periods[0] + 1) + 0.5 * np.sin(
            2 * np.pi * time / periods[1]
        )

    times = np.arange(0, 200.1, 0.25)
    np.savetxt(tmp_path / "sea.txt", np.column_stack([times, record(times)]), header="t eta")
    waves = {"model": "file", "file": tmp_path / "sea.txt"}
    result = keelwind.run("oc3", AT_ONCE | {"waves": waves, "duration": 200})
    assert result["Wave1Elev"].values == pytest.approx(record(result.time.values), abs=0.03)


def test_waves_grow_from_calm_unless_the_platform_is_placed():
    overrides = CALM | {"waves.model": "regular", "duration": 40}
    ramped, placed = (
        keelwind.run("oc3", overrides | more)["Wave1Elev"] for more in ({}, {"initial.surge": 0})
    )
    assert ramped.sel(time=[0, 30, 40]).values == pytest.approx([0, 3, 3], abs=1e-3)
    assert float(placed[0]) == pytest.approx(3, abs=1e-3)


def test_a_spread_sea_keeps_its_height_and_shares_its_flow_as_its_law_says():
    waves = {"model": "jonswap", "spreading": 6, "heading": 90}
    simulation = assembled(AT_ONCE | {"waves": waves, "duration": 8900})
    water_at(simulation, 0.0, [[0, 0, -5]])
    simulation.modules["waves"].on_pause(simulation.system)
    samples = [water_at(simulation, time, [[0, 0, -5]]) for time in np.arange(0, 9000, 1.5)]
    across, along, _ = np.var([each.velocity[0] for each in samples], axis=0)
    assert 4 * np.std([each.elevation for each in samples]) == pytest.approx(6, rel=1e-3)
    assert across / (across + along) == pytest.approx(0.5 - 0.5 * 6 * 5 / (7 * 8), rel=0.03)
