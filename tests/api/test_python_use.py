"""keelwind in a user's own program: in threads, and with Datasets and dicts."""

import json
import subprocess
import sys

import numpy as np
import pytest
import xarray

import keelwind

IN_THREADS = """
import warnings
from concurrent.futures import ThreadPoolExecutor
import keelwind, threadpoolctl

def job(speed):
    result = keelwind.run("oc3", {"duration": 3, "wind.speed": speed}, output=f"{speed}.nc")
    for _ in range(3):
        keelwind.convert(f"{speed}.nc", f"{speed}.outb")
        keelwind.stats([f"{speed}.nc", f"{speed}.outb"])
    keelwind.stability("oc3", max_heel=5, plot=f"{speed}.png")
    return result, open(f"{speed}.png", "rb").read()

def settings():
    return [each["num_threads"] for each in threadpoolctl.threadpool_info()], [*warnings.filters]

alone, picture = job(8)
before = settings()
with ThreadPoolExecutor(4) as pool:
    together = list(pool.map(job, (8, 12, 16, 20)))
assert together[0][0].equals(alone) and {each[1] for each in together} == {picture}
assert settings() == before
"""


def test_runs_in_threads_equal_a_run_alone(tmp_path):
    """It has a process of its own, since a fault here kills Python."""
    done = subprocess.run([sys.executable, "-c", IN_THREADS], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


@pytest.fixture(scope="module")
def result():
    return keelwind.run("fwtdd", {"duration": 4})


def test_a_dataset_is_taken_wherever_a_result_is(result, tmp_path):
    doubled = result.assign(TwrBsMyt=2 * result["TwrBsMyt"])
    found = keelwind.stats(doubled, against=[result], channels="TwrBsMyt")
    assert found["differences"][0]["channels"]["TwrBsMyt"]["max_percent"] == pytest.approx(100)
    assert [each["path"] for each in found["files"]] == ["Dataset 1", "Dataset 2"]
    (alone,) = keelwind.stats(result["GenPwr"])["files"]
    assert alone["channels"]["GenPwr"]["max"] == result["GenPwr"].max()
    assert keelwind.run(result).equals(result)
    keelwind.convert(result, tmp_path / "a.csv")
    assert np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1)[-1, 0] == 4
    assert "time_s" in keelwind.airgap("generator-2mw", result=result)["loads"]
    page = keelwind.report([keelwind.drivetrain(result), result], output=tmp_path / "a.html")
    assert all(each in page.read_text("utf-8") for each in ("BR2Axial", "What was simulated"))
    with pytest.raises(keelwind.InputError, match=r"^Dataset 1 lacks the channels GenTq"):
        keelwind.drivetrain(result.drop_vars("GenTq"))


def test_a_time_axis_of_time_spans_is_in_seconds():
    spans = np.arange(0, 2001, 250).astype("timedelta64[ms]")
    dataset = xarray.Dataset({"Load": ("time", np.arange(9.0))}, {"time": spans})
    assert keelwind.stats(dataset, start=1)["files"][0]["channels"]["Load"]["min"] == 4


def test_a_dict_is_taken_wherever_a_case_is(result, tmp_path):
    assert keelwind.run({"extends": "fwtdd", "duration": 4}).equals(result)
    assert keelwind.run(json.loads(result.attrs["case"])).equals(result)
    heavier = {"extends": "oc3", "platform": {"mass": 7.4e6}, "nacelle.mass": 2.5e5}
    keelwind.convert(heavier, tmp_path / "a.yaml")
    for case in (heavier, tmp_path / "a.yaml"):
        masses = keelwind.check(case)["masses"]
        assert (masses["platform_kg"], masses["nacelle_kg"]) == (7.4e6, 2.5e5)


@pytest.mark.parametrize(
    ("function", "given", "cause"),
    [
        (keelwind.run, {"wind.speed": 12}, "needs `extends`"),
        (keelwind.run, {"extends": "oc3", "wind": {"sped": 12}}, r"dict: wind.sped.*wind.speed"),
        (keelwind.check, 12, "is no case"),
        (keelwind.stats, {"GenPwr": [1, 2]}, "is no result"),
        (keelwind.campaign, {"case": "oc3", "sweeps": {}}, "Did you mean sweep"),
    ],
)
def test_what_is_no_case_or_result_is_refused(function, given, cause):
    with pytest.raises(keelwind.InputError, match=cause):
        function(given)
