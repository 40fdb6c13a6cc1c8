"""Against InflowWind's definitions, from its manual."""

import json

import numpy as np
import pytest

import keelwind
from support import AIR, FLAT_ROTOR, assembled, loaded, wind_at, write_bts

UNIFORM = "! a comment\n0 10 0 0 0 0 0 0\n\n10\t1.2D1 30 1 0.2 0.1 0.3 2\n"


def uniform(tmp_path, text):
    (tmp_path / "a.wnd").write_text(text)
    wind = {"model": "file", "file": tmp_path / "a.wnd", "reference_height": 90}
    return assembled({"wind": wind | {"shear_length": 100}, "duration": 10})


def test_a_uniform_file_has_its_shears_direction_and_gust(tmp_path):
    simulation, (x, y, z) = uniform(tmp_path, UNIFORM), (5.0, 20.0, 130.0)
    for time, share in ((0, 0), (5, 0.5), (50, 1)):
        speed, direction = 10 + 2 * share, np.radians(30 * share)
        across = x * np.sin(direction) + y * np.cos(direction)
        factor = (z / 90) ** (0.1 * share) + share * (0.2 * across + 0.3 * (z - 90)) / 100
        along = speed * factor + 2 * share
        expected = [along * np.cos(direction), -along * np.sin(direction), share]
        assert wind_at(simulation, time, [[x, y, z]])[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("20 8 5 0 0 0 0 0 0", "line 5 has 9 numbers, not 8"),
        ("20 8,5 0 0 0 0 0", "line 5.*decimal points"),
        ("5 8 0 0 0 0 0 0", "line 5: the time"),
    ],
)
def test_a_bad_row_of_a_uniform_file_is_named(tmp_path, row, cause):
    with pytest.raises(keelwind.InputError, match=cause):
        uniform(tmp_path, UNIFORM + row)


def test_a_box_is_read_in_hawc2s_order(tmp_path):
    plane, column, row = np.meshgrid(*map(np.arange, (16, 3, 5)), indexing="ij")
    for name, part in zip("uvw", (plane, column, row), strict=True):
        (0.1 * part).astype("<f4").tofile(tmp_path / name)
    box = {f"{name}_file": tmp_path / name for name in "uvw"}
    box |= {"points": [16, 3, 5], "spacing": [5, 80, 40]}
    wind = {"model": "box", "speed": 10, "shear": 0, "reference_height": 90, "box": box}
    simulation = assembled({"wind": wind, "duration": 5})
    assert wind_at(simulation, 2, [[0, 80, 50]])[0] == pytest.approx([10.4, 0, 0.1], abs=1e-6)
    assert wind_at(simulation, 2, [[10, -40, 170]])[0] == pytest.approx([10.2, 0.15, 0.4])
    with pytest.raises(keelwind.InputError, match="has 960 bytes, but 1000000000 x 3 x 5"):
        assembled({"wind": wind, "wind.box.points": [10**9, 3, 5]})


def warnings_of(overrides):
    result = keelwind.run("oc3", overrides)
    return json.loads(result.attrs["warnings"])


def sheared_file(path, tower_points, gusts=(0, 0, 0, 0)):
    """Its speed is a fifth of the height, plus gusts. The grid starts at 25 m, in steps of 10 m."""
    heights = 25.0 + 10 * np.arange(1 - max(tower_points, 1), 15)
    column = np.multiply.outer(np.add.outer(gusts, heights / 5), [1, 0.1, 0])
    grid = column[:, -15:, None].repeat(15, axis=2)
    tower = column[:, :tower_points][:, ::-1] if tower_points else None
    return {"model": "file", "file": write_bts(path, grid, 10, 25, 0.5, 18, tower=tower)}


@pytest.mark.parametrize("scale", [1, 1.1])
@pytest.mark.parametrize("tower_points", [1, 2, 3])
def test_tower_points_give_the_wind_under_the_grid(tmp_path, tower_points, scale):
    """Below the lowest of them, the wind falls linearly to zero at the ground."""
    wind = sheared_file(tmp_path / "a.bts", tower_points, (0, 2, 0, -1)) | {"file_scale": scale}
    simulation = assembled({"wind": wind, "tower.top_height": 95, "duration": 2})
    heights, lowest = np.array([-1, 0, 2, 5, 12, 15, 24, 26]), 35 - 10 * tower_points
    found = wind_at(simulation, 0.25 * scale**0.5, np.outer(heights * scale, [0, 0, 1]))
    speeds = (np.maximum(heights, lowest) / 5 + 1) * np.clip(heights / lowest, 0, 1)
    assert found == pytest.approx(np.outer(speeds * scale**0.5, [1, 0.1, 0]), abs=2e-3)
    assert not simulation.modules["wind"].fault


def test_the_towers_drag_follows_the_tower_points_or_their_lack_is_announced(tmp_path):
    sections = loaded({}).case.tower.sections.model_dump()
    sections |= {"diameter": [5] * 11, "drag": [1] * 11}

    def run(tower_points, drag):
        overrides = {"wind": sheared_file(tmp_path / "a.bts", tower_points), "duration": 0.1}
        overrides |= {"aero.tower_drag": drag, "tower": {"base_height": 0, "sections": sections}}
        result = keelwind.run("oc3", FLAT_ROTOR | overrides)
        return float(result["TwrBsFxt"][0] - result["YawBrFxp"][0]), result.attrs["warnings"]

    shear, warnings = run(3, True)
    assert 1e3 * shear == pytest.approx(0.5 * AIR * 5 * 1.01**0.5 * 87.6**3 / 75, rel=4e-3)
    assert "tower points" not in warnings + run(0, False)[1]
    assert "no tower points, and its grid ends 25 m high" in run(0, True)[1]


def test_a_wind_that_repeats_within_the_run_is_announced_once(tmp_path):
    for name in "uvw":
        np.zeros(36, "<f4").tofile(tmp_path / name)
    box = {f"{name}_file": tmp_path / name for name in "uvw"}
    box |= {"points": [4, 3, 3], "spacing": [5, 80, 80]}
    for wind in (sheared_file(tmp_path / "a.bts", 0), {"model": "box", "speed": 10, "box": box}):
        assert warnings_of({"wind": wind, "duration": 2}) == []
        (warning,) = warnings_of({"wind": wind, "duration": 5})
        assert "repeats from 2 s on, in a run of 5 s" in warning


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([(0, 8), (1.5, 9)], "its last row is held from 1.5 s on"),
        ([(1, 8), (2, 9)], "its first row is held until 1 s"),
        ([(0, 8), (2, 9)], None),
        ([(0, 8), (0.1, 8)], None),
    ],
)
def test_a_uniform_file_that_does_not_cover_the_run_is_announced(tmp_path, rows, expected):
    (tmp_path / "a.wnd").write_text(
        "".join(f"{time} {speed} 0 0 0 0 0 0\n" for time, speed in rows)
    )
    warnings = warnings_of({"wind": {"model": "file", "file": tmp_path / "a.wnd"}, "duration": 2})
    assert [expected in each for each in warnings] == [True] * bool(expected)
