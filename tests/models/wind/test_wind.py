import numpy as np
import pytest
from scipy import signal

import keelwind
from support import ON_LAND, STEADY, assembled, wind_at, write_bts


@pytest.fixture(scope="module")
def grid():
    simulation = assembled({"duration": 7200, "wind.grid_points": 7, "wind.grid_width": 126})
    return simulation.modules["wind"].synthesis()


@pytest.mark.parametrize(
    ("axis", "ratio", "length"), [(0, 1, 340.2), (1, 0.8, 113.4), (2, 0.5, 27.72)]
)
def test_turbulence_has_the_kaimal_spectrum(grid, axis, ratio, length):
    deviation = ratio * 0.14 * (0.75 * 18 + 5.6)
    assert grid.velocities[:, 3, 3, axis].std() == pytest.approx(deviation, rel=1e-3)
    series = grid.velocities[..., axis].reshape(len(grid.velocities), -1)
    frequencies, density = signal.welch(series, 1 / grid.interval, nperseg=4096, axis=0)
    target = 4 * deviation**2 * length / 18 / (1 + 6 * frequencies * length / 18) ** (5 / 3)
    target /= 1 - (1 + 6 * frequencies[-1] * length / 18) ** (
        -2 / 3
    )  # the record's band holds it all
    for low, high in ((0.005, 0.02), (0.02, 0.1), (0.1, 0.5), (0.5, 2.4)):
        band = (frequencies > low) & (frequencies < high)
        assert density[band].mean() == pytest.approx(target[band].mean(), rel=0.06)


@pytest.mark.parametrize(("up", "across"), [(0, 1), (1, 0), (2, 2)])
def test_turbulence_has_the_iec_coherence(grid, up, across):
    along = grid.velocities[..., 0]
    pair = along[:, : 7 - up, : 7 - across], along[:, up:, across:]
    frequencies, shared = signal.csd(*pair, 1 / grid.interval, nperseg=1024, axis=0)
    power = signal.welch(along, 1 / grid.interval, nperseg=1024, axis=0)[1]
    coherence = shared.real.mean(axis=(1, 2)) / power.mean(axis=(1, 2))
    target = np.exp(-12 * 21 * np.hypot(up, across) * np.hypot(frequencies / 18, 0.12 / 340.2))
    assert coherence[3:60] == pytest.approx(target[3:60], abs=0.08)
    assert coherence[3:60].mean() == pytest.approx(target[3:60].mean(), abs=0.01)


def test_the_record_outlasts_the_run(grid):
    assert len(grid.velocities) * grid.interval > 7200


def test_steady_wind_follows_its_power_law_and_heading():
    wind = {"shear": 0.2, "heading": 30, "reference_height": 10}
    heights = np.array([20.0, 90.0, 160.0])
    found = wind_at(assembled(STEADY | {"wind": wind}), 3.0, [[5, -7, z] for z in heights])
    assert found == pytest.approx(
        np.outer(18 * (heights / 10) ** 0.2, [0.75**0.5, 0.5, 0]), rel=1e-5
    )


def linear_field(samples=200, points=9):
    time, z, y = np.meshgrid(
        0.5 * np.arange(samples),
        10 + 20 * np.arange(points),
        20 * (np.arange(points) - points // 2),
        indexing="ij",
    )
    return np.stack([10 + 0.1 * time + 0.02 * z, 0.03 * y, 0.01 * time - 0.01 * y], axis=-1)


@pytest.mark.parametrize(("periodic", "head_start"), [(True, 0), (False, 8)])
def test_a_file_is_carried_downstream_and_interpolated(tmp_path, periodic, head_start):
    path = write_bts(tmp_path / "w.bts", linear_field(), 20, 10, 0.5, 10, periodic)
    simulation = assembled({"wind": {"model": "file", "file": path}, "duration": 60})
    time = 20.3 + head_start - 13 / 10
    expected = [10 + 0.1 * time + 0.02 * 77, 0.03 * -31, 0.01 * time + 0.31]
    assert wind_at(simulation, 20.3, [[13, -31, 77]])[0] == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize(
    ("points", "periodic", "cause"), [(5, True, "is outside"), (9, False, "not periodic")]
)
def test_a_file_that_does_not_cover_the_run_is_refused(tmp_path, points, periodic, cause):
    path = write_bts(tmp_path / "w.bts", linear_field(points=points), 20, 10, 0.5, 10, periodic)
    with pytest.raises(keelwind.InputError, match=f"wind.file .*{cause}"):
        keelwind.run("oc3", ON_LAND | {"wind": {"model": "file", "file": path}})


def test_a_rotor_that_drifts_out_of_the_grid_stops_the_run(tmp_path):
    path = write_bts(tmp_path / "w.bts", linear_field(), 20, 10, 0.5, 10)
    with pytest.raises(keelwind.SimulationError, match="outside the wind file's grid"):
        keelwind.run("oc3", {"wind": {"model": "file", "file": path}, "initial.sway": 25})
