"""Results with missing values, scattered mean winds, warnings and a narrow air gap."""

import json
import math
import struct

import numpy as np
import pytest
import xarray
from hypothesis import given
from hypothesis import strategies as st

import keelwind
from keelwind.display import statistics as show_statistics
from support import write_result

TIME = np.arange(0, 20.01, 0.25)
WAVE = np.sin(np.pi * TIME)


def write_out(path, **channels):
    units = ["(kW)" if name == "GenPwr" else "(kN-m)" for name in channels]
    rows = np.column_stack([TIME, *(each + 0 * TIME for each in channels.values())])
    lines = [["Time", *channels], ["(s)", *units], *rows.astype(str)]
    path.write_text("".join("\t".join(line) + "\n" for line in lines))
    return path


def rayleigh(low, high):
    return math.exp(-math.pi / 4 * (low / 9) ** 2) - math.exp(-math.pi / 4 * (high / 9) ** 2)


@pytest.mark.parametrize(
    "offsets",
    [(-0.1, 0.0, 0.2), (-0.35, 0.3), (-0.4, -0.2, -0.1, 0.15, 0.2, 0.4), (-0.6, -0.1, 0.7)],
)
def test_seeds_share_their_wind_bin(tmp_path, offsets):
    winds, sizes = (6, 8, 10, 12), 1 + np.arange(len(offsets)) % 2
    for wind in winds:
        for offset, size in zip(offsets, sizes, strict=True):
            loads = {"Wind1VelX": wind + offset, "GenPwr": wind**3, "TwrBsMyt": size * wind * WAVE}
            write_out(tmp_path / f"{wind}{offset}.out", **loads)
    found = keelwind.stats(tmp_path / "*.out", wohler=4, mean_wind=9, years=1, cycles=8766 * 3600)
    shares = np.array([rayleigh(wind - 1, wind + 1) for wind in winds])
    energy = 8.766 * shares @ np.power(winds, 3)
    assert found["lifetime"]["annual_energy_mwh"] == pytest.approx(energy, rel=2e-3)
    # Each record has 19 half cycles of the whole range, and two of half of it, in 20 s.
    damage = shares @ (2.0 * np.array(winds)) ** 4 * np.mean(sizes**4.0) * (9.5 + 1 / 16) / 20
    load = found["lifetime"]["channels"]["TwrBsMyt"]["equivalent_loads"]["4"]
    assert load == pytest.approx(damage**0.25, rel=2e-3)
    assert "seeds of one bin" in found["notes"][0]


def binned(winds):
    from keelwind.outputs.study.study import StudyCase
    from keelwind.outputs.study.wind_bins import share_bins

    members = [StudyCase("", "", wind=round(each, 1)) for each in winds]
    share_bins(members, members)
    return [each.wind for each in members]


@pytest.mark.parametrize(
    "winds",
    [
        np.arange(4, 14, 0.5),
        (4, 6, 8, 10, 11, 11.4, 12, 14, 16),
        (10, 11, 20, 21),
        (8, 11.4, 12),
        (8, 8, 8.5, 8.5),
    ],
)
def test_the_winds_of_a_power_curve_stay_apart(winds):
    assert binned(winds) == list(winds)


@given(st.lists(st.lists(st.floats(-0.3, 0.3), min_size=2, max_size=6), min_size=2, max_size=11))
def test_seeds_are_binned_however_many_each_wind_has(offsets):
    found = iter(binned([4 + 2 * k + each for k, seeds in enumerate(offsets) for each in seeds]))
    assert all(len({next(found) for _ in seeds}) == 1 for seeds in offsets)


def test_sets_are_compared_bin_by_bin(tmp_path):
    for wind in (8, 14):
        write_result(tmp_path / f"{wind}.nc", TIME, wind, Load=100)
        for offset in (-0.2, 0.1):
            write_out(tmp_path / f"{wind}{offset}.out", Wind1VelX=wind + offset, Load=110)
    found = keelwind.stats(tmp_path / "*.out", against=tmp_path / "*.nc")["differences"]
    percents = {each["wind_m_s"]: each["channels"]["Load"]["mean_percent"] for each in found}
    assert percents == pytest.approx({8: 10, 14: 10})


@pytest.mark.parametrize("text", ["NaN", "-Infinity", "**********", "-1.#IND0E+00"])
def test_a_missing_value_costs_only_its_channel(tmp_path, text):
    path = write_out(tmp_path / "a.out", GenPwr=7 + WAVE, RtTSR=np.where(TIME == 1, 123, 5))
    path.write_text(path.read_text().replace("123.0", text))
    (found,) = keelwind.stats(path, wohler=4)["files"]
    assert list(found["channels"]) == ["GenPwr"] and "RtTSR (first at 1 s)" in found["warnings"][0]
    assert found["channels"]["GenPwr"]["mean"] == pytest.approx(7)
    assert keelwind.stats(path, start=2)["files"][0]["channels"]["RtTSR"]["mean"] == 5
    with pytest.raises(keelwind.InputError, match="RtTSR has no valid value at 1 s"):
        keelwind.stats(path, channels=["GenPwr", "RtTSR"])
    assert "RtTSR (first" in keelwind.report(path, output=tmp_path / "a.html").read_text("utf-8")
    keelwind.convert(path, tmp_path / "a.nc")
    assert np.isfinite(xarray.load_dataset(tmp_path / "a.nc")["RtTSR"]).sum() == len(TIME) - 1


@pytest.mark.parametrize("scale", [math.nan, math.inf, 0.0])
def test_a_binary_channel_without_a_scale_is_left_out(tmp_path, scale):
    keelwind.convert(write_out(tmp_path / "a.out", Bad=WAVE, Good=3 + WAVE), tmp_path / "a.outb")
    content = (tmp_path / "a.outb").read_bytes()
    (tmp_path / "a.outb").write_bytes(content[:28] + struct.pack("<f", scale) + content[32:])
    channels = keelwind.stats(tmp_path / "a.outb")["files"][0]["channels"]
    assert {name: each["max"] for name, each in channels.items()} == pytest.approx({"Good": 4})


def test_no_total_is_made_from_the_other_results_alone(tmp_path):
    write_result(tmp_path / "a.nc", TIME, 8, GenPwr=1, TwrBsMyt=WAVE, TwrBsMxt=WAVE, RotTorq=WAVE)
    gaps = np.where(TIME > 3, np.nan, 1)
    write_result(tmp_path / "b.nc", TIME, 14, GenPwr=gaps, TwrBsMyt=gaps, TwrBsMxt=0, RotTorq=WAVE)
    found = keelwind.stats(tmp_path / "*.nc", wohler=4, mean_wind=9, extremes=True)
    assert found["lifetime"]["annual_energy_mwh"] is None
    sound = {"TwrBsMxt", "RotTorq"}
    assert {*found["lifetime"]["channels"]} == {k["channel"] for k in found["extremes"]} == sound


def test_a_runs_warnings_reach_statistics_reports_and_conversions(tmp_path, capsys, caplog):
    text, path = "Blade 2 <b>strikes</b> the \x1b[2J tower, 3° off.", tmp_path / "a.nc"
    attributes = {"warnings": json.dumps([text])}
    xarray.Dataset({"Load": ("time", WAVE)}, {"time": TIME}, attributes).to_netcdf(path)
    keelwind.convert(path, tmp_path / "b.outb")
    keelwind.convert(tmp_path / "b.outb", tmp_path / "c.nc")
    found = keelwind.stats([path, tmp_path / "c.nc", write_out(tmp_path / "d.out", Load=WAVE)])
    assert [each["warnings"] for each in found["files"]] == [[text], [text], []]
    show_statistics(found)
    assert capsys.readouterr().out.count("strikes</b> the ?[2J") == 2
    for files in (path, [path, tmp_path / "d.out"]):
        page = keelwind.report(files, output=tmp_path / "a.html").read_text("utf-8")
        assert "&lt;b&gt;strikes" in page.partition("</header>")[0]
    keelwind.convert(path, tmp_path / "e.csv")
    assert "e.csv has no place for this warning" in caplog.text


def test_a_runs_report_heads_with_the_least_gap(tmp_path):
    result = keelwind.run("fwtdd", {"duration": 2})
    nominal = 1e3 * json.loads(result.attrs["case"])["generator"]["air_gap"]["gap"]
    closing = result.assign(Eccentricity=result.time, AirGapMin=nominal * (1 - 0.3 * result.time))
    top = keelwind.report(closing, output=tmp_path / "a.html").read_text("utf-8").split("</header>")
    assert "60 % closed" in top[0] and "Largest eccentricity" not in top[0]


def test_the_air_gap_is_judged_where_it_is_least(tmp_path):
    channels = {"AirGapMin": ("time", 4 + WAVE, {"units": "mm"}), "Eccentricity": ("time", WAVE)}
    case = json.dumps({"generator": {"air_gap": {"gap": 0.005}}})
    xarray.Dataset(channels, {"time": TIME}, {"case": case}).to_netcdf(tmp_path / "a.nc")
    gap = keelwind.stats(tmp_path / "a.nc")["files"][0]["air_gap"]
    assert (gap["narrowest_m"], gap["time_s"]) == pytest.approx((0.003, 1.5))
    assert (gap["mean_closure_percent"], gap["largest_closure_percent"]) == pytest.approx((20, 40))
    files = [tmp_path / "a.nc", write_result(tmp_path / "b.nc", TIME, Load=WAVE)]
    page = keelwind.report(files, output=tmp_path / "a.html").read_text("utf-8")
    assert "3 mm, 40 % closed" in page.partition("</header>")[0]
