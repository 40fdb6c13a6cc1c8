import json

import numpy as np
import pytest
import xarray
from scipy import stats

import keelwind

RATING = {"dynamic_load": 1e7, "radial_factor": 0.67, "axial_factor": 2.0, "ratio_limit": 0.3}
RATING |= {"light_axial_factor": 1.0, "rolling_element": "roller"}


def result(folder, wind, radial, axial, speed):
    case = {
        "wind": {"model": "kaimal", "speed": wind},
        "drivetrain": {"bearings": {"a": {"rating": RATING}}},
    }
    channels = {"BR1Radial": radial, "BR1Axial": axial, "RotSpeed": speed}
    path = folder / f"{len(list(folder.iterdir()))}.nc"
    variables = {
        name: ("time", np.resize(values, 2).astype(float)) for name, values in channels.items()
    }
    xarray.Dataset(variables, {"time": [0.0, 1.0]}, {"case": json.dumps(case)}).to_netcdf(path)
    return path


def test_loads_count_by_the_revolutions_made_under_them(tmp_path):
    (file,) = keelwind.stats(result(tmp_path, 8, [1000, 2010], [100, -1000], [5, 15]))["files"]
    bearing, loads = file["bearings"]["BR1"], np.array([1.1e6, 0.67 * 2.01e6 + 2e6])
    equivalent = (loads ** (10 / 3) @ [0.25, 0.75]) ** 0.3
    assert bearing["equivalent_load_n"] == pytest.approx(equivalent)
    assert bearing["l10_h"] == pytest.approx((1e7 / equivalent) ** (10 / 3) * 1e6 / 600)
    assert np.array(bearing["revolution_shares"])[(loads // 5e4).astype(int)] == pytest.approx(
        [0.25, 0.75]
    )


@pytest.mark.parametrize("shape", [2.0, 1.7])
def test_life_in_a_climate_is_miners_sum(tmp_path, shape):
    runs = [(6, 800, 8), (10, 1500, 11), (14, 2500, 12), (14, 2300, 12)]
    files = [result(tmp_path, wind, load, 0, speed) for wind, load, speed in runs]
    climate = stats.weibull_min(shape, scale=10 / stats.weibull_min(shape).mean())
    damage = sum(
        (climate.cdf(wind + 2) - climate.cdf(wind - 2))
        / (1 + (wind == 14))
        * 60
        * speed
        / (1e6 * (1e4 / load) ** (10 / 3))
        for wind, load, speed in runs
    )
    life = keelwind.stats(files, mean_wind=10, weibull_shape=shape)["bearing_life"]
    assert life["bearings"]["BR1"]["l10_h"] == pytest.approx(1 / damage)
    with pytest.raises(keelwind.InputError, match="only one wind speed"):
        keelwind.stats(files[2:], mean_wind=10)
