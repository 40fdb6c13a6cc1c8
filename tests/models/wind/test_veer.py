import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import keelwind
from support import FLAT_ROTOR, STEADY, assembled, warnings_of, wind_at, write_bts

HUB = 90.0


def test_a_steady_wind_turns_clockwise_with_height_about_its_heading_at_the_hub():
    wind = {"shear": 0.2, "heading": 30, "reference_height": 10, "veer": 0.1}
    heights = np.array([20.0, HUB, 160.0])
    found = wind_at(assembled(STEADY | {"wind": wind}), 3.0, [[5, -7, z] for z in heights])
    expected = 18 * (heights / 10) ** 0.2 * np.exp(1j * np.radians([37, 30, 23]))
    assert found[:, 0] + 1j * found[:, 1] == pytest.approx(expected, rel=1e-5)
    assert not found[:, 2].any()


@pytest.mark.parametrize("model", ["kaimal", "mann", "full field", "uniform", "box"])
def test_every_model_is_turned_with_its_fluctuations_and_transients(tmp_path, model):
    random = np.random.default_rng(1)
    field, tower = random.normal([12, 0, 0], 1, (20, 5, 5, 3)), random.normal(9, 1, (20, 2, 3))
    write_bts(tmp_path / "a.bts", field, 42.0, 20.0, 0.5, 12, tower=tower)
    (tmp_path / "a.wnd").write_text("0 12 0 0 0.1 0.1 0.1 0\n9 14 5 1 0.1 0.1 0 0\n")
    random.normal(size=(16, 3, 5)).astype("<f4").tofile(tmp_path / "a.bin")
    box = dict.fromkeys(("u_file", "v_file", "w_file"), tmp_path / "a.bin")
    wind = {
        "full field": {"model": "file", "file": tmp_path / "a.bts"},
        "uniform": {"model": "file", "file": tmp_path / "a.wnd"},
        "box": {"model": "box", "box": box | {"points": [16, 3, 5], "spacing": [5, 80, 42]}},
    }.get(model, {"model": model, "grid_points": 3})
    wind |= {"upflow": 4, "transients": {"turn": {"kind": "ramp", "time": 0, "heading": 8}}}
    points, winds = random.uniform([-9, -60, 5], [9, 60, 155], (19, 3)), []
    for veer in (0, -0.3):
        simulation = assembled({"duration": 5, "wind": wind | {"veer": veer}})
        simulation.modules["wind"].start(simulation.system)
        winds.append(wind_at(simulation, 3.0, points))
    turns = Rotation.from_euler("z", 0.3 * (points[:, 2:] - HUB), degrees=True)
    assert winds[1] == pytest.approx(turns.apply(winds[0].copy()), abs=1e-4)


def test_the_steady_rotor_meets_the_veer():
    """A standing blade without induction has an inflow angle that follows from geometry."""
    case = FLAT_ROTOR | {"aero.induction": False}
    span, plain = (
        keelwind.rotor("oc3", case | {"wind.veer": veer}, wind=10, rpm=0, pitch=0)["points"][0]
        for veer in (0.2, 0)
    )
    radii, azimuths = np.array(span["span"]["radius_m"])[:, None], np.radians([0, 120, 240])
    turns = np.radians(0.2) * radii * np.cos(azimuths)
    # A clockwise turn blows toward -y, which is the way that an upright blade moves.
    inflow = np.arctan2(np.cos(turns), -np.sin(turns) * np.cos(azimuths))
    change = np.subtract(span["span"]["attack_deg"], plain["span"]["attack_deg"])
    assert change == pytest.approx(np.degrees(inflow).mean(axis=1) - 90, abs=1e-3)
    assert change[-1] > 6


def test_a_veer_that_cannot_act_is_announced_and_one_in_the_wrong_unit_is_refused():
    still = keelwind.run(
        "oc3", FLAT_ROTOR | {"wind.model": "none", "wind.veer": 5, "duration": 0.1}
    )
    assert [each for each in warnings_of(still) if "wind.veer" in each and "no effect" in each]
    with pytest.raises(keelwind.InputError, match=r"wind.veer .*630°.*degrees per metre"):
        keelwind.run("oc3", {"wind.veer": 5})
