"""Records of the sea's elevation, as loggers save them."""

import contextlib
import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import keelwind
from keelwind.inputs.formats.elevation import read_elevation

TIMES = 0.25 * np.arange(121)
SEA = 1.5 * np.sin(0.2 * np.pi * TIMES + 1)


def written(folder, header="", times=TIMES, *columns, separator=","):
    rows = zip(times, *(np.round(each, 6) for each in columns or [SEA]), strict=True)
    lines = [header, *(separator.join(map(str, row)) for row in rows)]
    (folder / "sea.csv").write_text("\n".join(lines[not header :]), encoding="utf-8")
    return folder / "sea.csv"


def assert_is_the_sea(record):
    assert record.interval == pytest.approx(0.25, rel=1e-3)
    assert record.elevations == pytest.approx(SEA, abs=1e-3)


@pytest.mark.parametrize(
    ("header", "second", "metre"),
    [
        ("t (s),eta (feet)", 1, 1 / 0.3048),
        ("Time [ms],Wave probe 2 [cm]", 1000, 100),
        ("time_min,elevation_mm", 1 / 60, 1000),
        ("Time,WG1\nms,in", 1000, 1 / 0.0254),
        ("Time Elev\n(s) (cm)", 1, 100),
        ("# time in ms, elevation in cm", 1000, 100),
        ("# Units: ft\ntime,eta", 1, 1 / 0.3048),
        ("Surface elevation in millimetres, at a depth of 30 m", 1, 1000),
        ("Water depth (ft): 100\nProbe 3 in basin B, 20 cm from the wall\ntime,eta\n-----", 1, 1),
        ("Time (s),Elevation (m MSL)", 1, 1),
        ("# elevation (cm) against time (s)", 1, 100),
        ("Storm A (2024)", 1, 1),
    ],
)
def test_units_are_converted(tmp_path, header, second, metre):
    assert_is_the_sea(read_elevation(written(tmp_path, header, TIMES * second, SEA * metre)))


@pytest.mark.parametrize(
    ("header", "times", "cause"),
    [
        ("time (s),probe (V)", TIMES, r"line 1: the column 'probe \(V\)' is in 'v'"),
        ("", TIMES * 1000, "line 2: the rows are 250 s apart"),
        ("time,eta\n0.00-1.26", TIMES + 0.25, "line 2: '0.00-1.26' is not"),
        ("time,eta\nn/a,n/a", TIMES + 0.25, "line 2: 'n/a,n/a' is not"),
        ("time,eta\n0.0,sensor fault", TIMES + 0.25, "line 2: '0.0,sensor fault' is not"),
        ("time,eta\nO.OO,l.26", TIMES + 0.25, "line 2: 'O.OO,l.26' is not"),
        ("time,eta", TIMES + 2 * (TIMES > 10), "line 43: .* 2.25 s after"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_line(tmp_path, header, times, cause):
    with pytest.raises(keelwind.InputError, match=cause):
        read_elevation(written(tmp_path, header, times))


@given(
    st.sampled_from([-9.99, 99, -99.9, 999, -9999, 32767, 1e30, -500]),
    st.integers(0, 120),
    st.integers(1, 9),
)
def test_a_marker_of_a_missing_value_is_refused(tmp_path, marker, first, count):
    spoiled = SEA.copy()
    spoiled[first : first + count] = marker
    with pytest.raises(keelwind.InputError, match=f"line {first + 1}: the elevation is"):
        read_elevation(written(tmp_path, "", TIMES, spoiled))


def test_a_wave_may_pass_through_a_markers_value(tmp_path):
    storm = np.round(-9.99 * np.cos(0.2 * np.pi * TIMES), 2)
    assert read_elevation(written(tmp_path, "", TIMES, storm)).elevations.min() == -9.99


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Timestamp,eta", "%Y-%m-%dT%H:%M:%S.%f+01:00"),
        ("Time (UTC),eta (m)", "%d.%m.%Y %H:%M:%S.%f"),
        ("Date,Time,eta", "%m/%d/%y,%I:%M:%S.%f %p"),
        ("", "%H:%M:%S.%f"),
    ],
)
def test_time_stamps_are_read_across_midnight(tmp_path, header, form):
    start = datetime.datetime(2024, 2, 29, 23, 59, 50)
    stamps = [(start + datetime.timedelta(seconds=each)).strftime(form) for each in TIMES]
    assert_is_the_sea(read_elevation(written(tmp_path, header, stamps)))


@given(st.integers(1, 119), st.integers(0, 999), st.sampled_from([",", "\t", ";", " "]))
def test_jitter_and_a_lost_row_do_no_harm(tmp_path, lost, seed, separator):
    times = 1.7e9 + TIMES + np.random.default_rng(seed).uniform(-0.03, 0.03, len(TIMES))
    path = written(tmp_path, "", np.delete(times, lost), np.delete(SEA, lost), separator=separator)
    record = read_elevation(path)
    assert record.interval == pytest.approx(0.25, rel=3e-3)
    assert record.elevations == pytest.approx(SEA, abs=1e-3)


def test_one_of_several_probes_is_used(tmp_path):
    header = "Time [s];Probe A [m];Probe B [cm];Probe C [m]"
    path = written(tmp_path, header, TIMES, SEA, 200 * SEA, np.nan * SEA, separator=";")
    for column, size in ((None, 1), ("probe b", 2), (3, 2)):
        waves = {"model": "file", "file": path, "ramp": 0} | ({"column": column} if column else {})
        result = keelwind.run("oc3", {"duration": 5, "waves": waves})
        assert result["Wave1Elev"][::5].values == pytest.approx(size * SEA[:21], abs=0.01)
        assert ("Set waves.column" in result.attrs["warnings"]) == (column is None)
    with pytest.raises(keelwind.InputError, match=r"Choose from: 2 \(Probe A\), 3"):
        read_elevation(path, "D")


def test_decimal_commas_are_not_taken_for_a_further_probe(tmp_path):
    (tmp_path / "sea.csv").write_text("".join(f"{k},1,25\n" for k in range(12)))
    with pytest.raises(keelwind.InputError, match="may mark decimals"):
        read_elevation(tmp_path / "sea.csv")


@given(st.integers(0, 70), st.integers(0, 9), st.text(',;.:\t\n"-e19[]()# xms', max_size=6))
def test_a_damaged_record_is_read_or_refused(tmp_path, place, length, junk):
    path = written(tmp_path, "Time [s],A [cm],B [m]", TIMES[:12], SEA[:12], SEA[:12])
    text = path.read_text()
    path.write_text(text[:place] + junk + text[place + length :])
    with contextlib.suppress(keelwind.InputError):
        assert np.isfinite(read_elevation(path).elevations).all()
