import numpy as np
import pytest
import xarray

import keelwind


@pytest.fixture
def path(tmp_path):
    time = np.arange(0, 20, 0.01)
    wave = xarray.DataArray(3 + 2 * np.sin(np.pi * time) + 50 * (time < 10), {"time": time})
    xarray.Dataset({"Wave": wave.assign_attrs(units="m")}).to_netcdf(tmp_path / "a.nc")
    return tmp_path / "a.nc"


def test_statistics_of_a_sinusoid(path):
    found = keelwind.stats(path, start=10)["files"][0]["channels"]["Wave"]
    assert found == pytest.approx({"units": "m", "mean": 3, "std": 2**0.5, "min": 1, "max": 5})


def test_an_empty_window_and_a_truncated_file_are_refused(path):
    with pytest.raises(keelwind.InputError, match="no rows from 30"):
        keelwind.stats(path, start=30)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(keelwind.InputError, match="truncated"):
        keelwind.stats(path)
