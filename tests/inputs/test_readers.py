import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelwind import InputError
from keelwind.inputs.formats.elevation import read_elevation
from keelwind.inputs.formats.turbsim import read_bts
from support import write_bts

FIELD = np.random.default_rng(0).uniform(-5, 25, (6, 3, 4, 3))


def test_a_bts_file_is_read_in_its_order_and_scale(tmp_path):
    grid = read_bts(write_bts(tmp_path / "a.bts", FIELD, 10, 80, 0.05, 12, tower=FIELD[:, 0, :2]))
    assert grid.tower == pytest.approx(FIELD[:, 0, :2], abs=1.1e-3)
    assert grid.velocities == pytest.approx(FIELD, abs=1.1e-3)
    assert (grid.interval, grid.half_width, grid.top, grid.periodic) == (0.05, 15, 100, True)


@given(st.integers(0, 510))
def test_a_truncated_bts_file_is_refused(tmp_path_factory, length):
    path = write_bts(tmp_path_factory.mktemp("cut") / "a.bts", FIELD, 10, 80, 0.05, 12)
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(InputError, match="truncated"):
        read_bts(path)


@given(st.integers(0, 66), st.binary(min_size=4, max_size=4))
def test_a_damaged_bts_header_is_refused_or_gives_finite_wind(tmp_path_factory, place, damage):
    path = write_bts(tmp_path_factory.mktemp("hit") / "a.bts", FIELD, 10, 80, 0.05, 12)
    content = path.read_bytes()
    path.write_bytes(content[:place] + damage + content[place + 4 :])
    try:
        assert np.isfinite(read_bts(path).velocities).all()
    except InputError as error:
        assert str(path) in str(error)


@pytest.mark.parametrize(
    "row",
    ["{} {}\n", "{},{}\r\n", "{}, {}  # note\n\n", '"{}","{}"\n', "{};{}\n", "\t{}D+0\t{}d0\n"],
)
def test_an_elevation_record_reads_the_same_in_any_layout(tmp_path, row):
    rows = "".join(row.format(5 + 0.25 * k, -0.5 * k) for k in range(10))
    rows = rows.replace(".", ",") if ";" in row else rows
    (tmp_path / "a.txt").write_text(f"2024 storm at the buoy\ntime, elevation\n{rows}", "utf-16")
    record = read_elevation(tmp_path / "a.txt")
    assert (record.interval, record.elevations.tolist()) == (0.25, [-0.5 * k for k in range(10)])


@pytest.mark.parametrize("bad", ["n/a,0.1", "#N/A,0.1", "0,0.1,7"])
def test_a_damaged_first_row_is_not_taken_for_a_header(tmp_path, bad):
    (tmp_path / "a.txt").write_text("\n".join([bad, *(f"{k},0.1" for k in range(1, 12))]))
    with pytest.raises(InputError, match="line 1:"):
        read_elevation(tmp_path / "a.txt")


@pytest.mark.parametrize("bad", ["6", "6 nan", "6 1 2", "six 1", "5 1", "6.5 1"])
def test_a_bad_row_is_named(tmp_path, bad):
    rows = [f"{k} 0.1" for k in range(12)]
    (tmp_path / "a.txt").write_text("\n".join([*rows[:6], bad, *rows[7:]]))
    with pytest.raises(InputError, match="line 7"):
        read_elevation(tmp_path / "a.txt")
