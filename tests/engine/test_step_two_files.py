"""Step two takes a file's own facts, checks it against the case, and reads loggers' tables."""

import json

import numpy as np
import pandas
import pytest

import keelwind


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A global run's folder, its rows as a table, and its step two."""
    folder = tmp_path_factory.mktemp("global")
    overrides = {"duration": 6, "wind.speed": 19, "output.channels": ["Unheard"]}
    one = keelwind.run("fwtdd", overrides, output=folder / "a.nc")
    wanted = ("NcIMU", "LSS", "Gen", "Azimuth", "RotSpeed", "Wind1Vel")
    table = one[[name for name in one if name.startswith(wanted)]].to_dataframe().astype(float)
    return folder, table.reset_index(), keelwind.drivetrain(folder / "a.nc")


def step_two(table, folder, overrides=None, name="a.csv"):
    (table.to_excel if name.endswith("xlsx") else table.to_csv)(folder / name, index=False)
    return keelwind.drivetrain(folder / name, overrides, case="fwtdd", output=folder / "two.nc")


def warnings_of(result):
    return " ".join(json.loads(result.attrs["warnings"]))


def wind_of(folder):
    return keelwind.stats(folder / "two.nc")["files"][0]["wind_m_s"]


def test_step_two_carries_on_the_global_runs_warnings_and_wind(run):
    keelwind.convert(run[0] / "a.nc", run[0] / "a.outb")
    exported = keelwind.drivetrain(run[0] / "a.outb", case="fwtdd", output=run[0] / "two.nc")
    assert "Unheard" in warnings_of(run[2]) and warnings_of(exported) == warnings_of(run[2])
    assert wind_of(run[0]) == 19


def test_the_wind_is_the_files_and_not_the_cases(run, tmp_path):
    table = run[1].assign(Wind1VelX=3.0, Wind1VelY=4.0)
    result = step_two(table, tmp_path)
    assert wind_of(tmp_path) == json.loads(result.attrs["case"])["wind"]["speed"] == 5
    assert not warnings_of(result)
    windless = table.drop(columns="Wind1VelX")
    assert "no wind speed" in warnings_of(step_two(windless, tmp_path))
    assert wind_of(tmp_path) is None
    step_two(windless, tmp_path, {"wind.speed": 7})
    assert wind_of(tmp_path) == 7


@pytest.mark.parametrize("without", [[], ["RotSpeed"]])
def test_a_run_with_another_gear_ratio_is_refused(run, tmp_path, without):
    table = run[1].assign(GenSpeed=run[1]["GenSpeed"] * 1.5).drop(columns=without)
    with pytest.raises(keelwind.InputError, match=r"gear_ratio is 1, but .*a ratio of 1\.5"):
        step_two(table, tmp_path)


@pytest.mark.parametrize(
    ("name", "factor", "doubt"),
    [("LSShftFzs", 2.5, "weighs"), ("GenTq", 0.001, "GenTq takes"), ("Azimuth", 1 / 57.3, "turns")],
)
def test_loads_that_do_not_fit_the_turbine_are_announced(run, tmp_path, name, factor, doubt):
    assert doubt in warnings_of(step_two(run[1].assign(**{name: run[1][name] * factor}), tmp_path))


def stamped(table, form=None):
    stamps = pandas.Timestamp("2023-12-31 23:59:57") + pandas.to_timedelta(table["time"], unit="s")
    return table.assign(time=stamps.dt.strftime(form) if form else stamps)


def jittered(table):
    return table.assign(
        time=table["time"] + np.random.default_rng(1).uniform(-2, 2, len(table)) / 1e3
    )


def without_the_row_after_a_whole_turn(table):
    return table.drop(index=int(np.argmin(np.diff(table["Azimuth"]))) + 1)


@pytest.mark.parametrize(
    ("change", "name", "warning"),
    [
        (lambda table: stamped(table, "%Y-%m-%dT%H:%M:%S.%fZ"), "a.csv", ""),
        (lambda table: stamped(table, "%d/%m/%Y %I:%M:%S.%f %p"), "a.csv", ""),
        (lambda table: stamped(table).rename(columns={"time": "Timestamp"}), "a.xlsx", ""),
        (
            lambda table: table.assign(time=table.time * 1e3).rename(columns={"time": "Time (ms)"}),
            "a.csv",
            "",
        ),
        (jittered, "a.csv", ""),
        (without_the_row_after_a_whole_turn, "a.csv", "a row is missing"),
        (lambda table: table.assign(LSSTipMya=np.nan, RotSpeed=-9999), "a.csv", "without RotSpeed"),
    ],
)
def test_a_loggers_table_gives_the_same_loads(run, tmp_path, change, name, warning):
    found = step_two(change(run[1]), tmp_path, name=name)
    assert warning in warnings_of(found) and bool(warning) == bool(warnings_of(found))
    assert len(found.time) == len(run[2].time)
    for load in ("BR1Radial", "BR2Axial"):
        assert abs(found[load].values - run[2][load].values).max() < 0.01 * run[2][load].max()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (
            lambda table: table.assign(LSSTipMys=table.LSSTipMys.mask(table.index == 30, -9999)),
            "line 32: LSSTipMys is -9999",
        ),
        (
            lambda table: table.assign(NcIMUTAxs=table.NcIMUTAxs.mask(table.index < 4, 99.99)),
            "line 2: NcIMUTAxs is 99.99",
        ),
        (lambda table: table.drop(index=range(50, 60)), "line 52: .* 0.55 s after"),
    ],
)
def test_a_marker_or_a_gap_is_refused_with_its_line(run, tmp_path, change, cause):
    with pytest.raises(keelwind.InputError, match=cause):
        step_two(change(run[1]), tmp_path)
