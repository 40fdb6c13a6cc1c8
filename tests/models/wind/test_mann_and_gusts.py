import numpy as np
import pytest
from scipy import signal

from keelwind.models.wind.mann import SpectralTensor
from support import STEADY, assembled, wind_at

DEVIATION = 0.14 * (0.75 * 18 + 5.6)


def mann_grid(**wind):
    wind |= {"model": "mann", "grid_points": 9, "grid_width": 128}
    return assembled({"duration": 7200, "wind": wind}).modules["wind"].synthesis()


def test_without_shear_the_spectra_are_von_karmans():
    grid = mann_grid(anisotropy=0, length_scale=30)
    hertz, density = signal.welch(grid.velocities, 1 / grid.interval, nperseg=4096, axis=0)
    density, squared = density.mean(axis=(1, 2)), (2 * np.pi * hertz * 30 / 18) ** 2
    along = (1 + squared) ** (-5 / 6)
    along *= DEVIATION**2 / np.trapezoid(along, hertz)
    across = along * (3 + 8 * squared) / (6 * (1 + squared))
    for low, high in ((0.003, 0.03), (0.03, 0.1), (0.1, 0.5), (0.5, 2.4)):
        band = (hertz > low) & (hertz < high)
        expected = [along[band].mean(), across[band].mean(), across[band].mean()]
        assert density[band].mean(axis=0) == pytest.approx(expected, rel=0.05)


def test_the_sheared_tensor_has_the_standards_variances():
    tensor, numbers = SpectralTensor(3.9), np.geomspace(1e-4, 1e4, 60)
    spectra = np.array(
        [tensor.integrated(each, 1.0, 4).sum(axis=(0, 1)) * each for each in numbers]
    )
    variances = 2 * np.trapezoid(spectra, np.log(numbers), axis=0)
    assert np.diag(variances) == pytest.approx([3.25, 1.65, 0.85], rel=0.04)


def test_a_sheared_field_has_the_tensors_spectra_and_leans_downwind():
    grid, tensor = mann_grid(), SpectralTensor(3.9)
    along, upward = grid.velocities[..., 0], grid.velocities[..., 2]
    assert along.std() == pytest.approx(DEVIATION, rel=1e-3)
    hertz, power = signal.welch(grid.velocities, 5, nperseg=2048, axis=0)
    stress = signal.csd(along, upward, 5, nperseg=2048, axis=0)[1].real.mean(axis=(1, 2))
    found = np.column_stack([power.mean(axis=(1, 2)), stress])
    parts = [
        tensor.integrated(2 * np.pi * each * 33.6 / 18, 1.0, 4).sum(axis=(0, 1))
        for each in hertz[4:44]
    ]
    expected = np.array(parts)[:, [0, 1, 2, 0], [0, 1, 2, 2]].reshape(4, 10, 4).mean(axis=1)
    ratios = found[4:44].reshape(4, 10, 4).mean(axis=1) / expected
    assert expected[:, 3].max() < 0 and ratios == pytest.approx(ratios.mean(), rel=0.1)
    # Eddies lean with the shear, so a gust reaches the upper point first.
    assert np.mean(along[:-5, 1:] * along[5:, :-1]) > 1.05 * np.mean(
        along[5:, 1:] * along[:-5, :-1]
    )


def test_extreme_turbulence_has_the_standards_deviation():
    overrides = {"duration": 60, "wind": {"extreme_turbulence": True, "grid_points": 3}}
    grid = assembled(overrides).modules["wind"].synthesis()
    assert grid.velocities[:, 1, 1, 0].std() == pytest.approx(
        2 * 0.14 * (0.072 * 8 * 5 + 10), rel=1e-3
    )


GUST = 3.3 * DEVIATION / 1.3  # the rotor is three times Λ₁
SHEAR = 2 * (2.5 + 1.28 * DEVIATION * 3**0.25) / 126


@pytest.mark.parametrize(
    ("transient", "time", "speed", "degrees"),
    [
        ({"kind": "operating_gust"}, 5.25, 18 + 0.74 * GUST, 0),
        ({"kind": "operating_gust"}, 1.75, 18 - 0.185 * GUST, 0),
        ({"kind": "operating_gust"}, 11, 18, 0),
        (
            {"kind": "direction_change", "sign": -1},
            3,
            18,
            -2 * np.degrees(np.arctan(DEVIATION / 23.4)),
        ),
        ({"kind": "coherent_gust"}, 30, 33, 40),
        ({"kind": "vertical_shear"}, 6, 18 + 40 * SHEAR, 0),
        ({"kind": "horizontal_shear", "sign": -1}, 6, 18 - 20 * SHEAR, 0),
        ({"kind": "ramp", "duration": 20, "speed": -6, "heading": 10}, 5, 16.5, 2.5),
        ({"kind": "ramp", "speed": 2}, 0, 20, 0),
        ({"kind": "ramp", "speed": 2}, -0.01, 18, 0),
    ],
)
def test_transients_have_the_standards_shapes(transient, time, speed, degrees):
    simulation = assembled(STEADY | {"wind.transients.one": transient | {"time": 100}})
    expected = speed * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0])
    assert wind_at(simulation, 100 + time, [[0, 20, 130]])[0] == pytest.approx(expected, abs=1e-3)
