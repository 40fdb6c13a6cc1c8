"""Several potential-flow bodies, the radiation's two forms, and the load by its parts."""

import floaters
import numpy as np
import pytest
from hull_files import held_hull, in_potential_flow

import keelwind
from keelwind.models.contract.sea_state import Wavelets
from support import GRAVITY, WATER, harmonic

WAVE = {"model": "regular", "height": 2, "period": 10, "ramp": 0}
PARTS = ("Waves", "Rdtn", "HdrStc", "Add")
CHANNELS = {
    "channels": [f"{part}{kind}{axis}i" for part in PARTS for kind in "FM" for axis in "xyz"]
}


def shaken(hydro, dof, period=10.0, **more):
    motion = {"model": "sinusoid", dof: {"amplitude": 0.1, "period": period}}
    case = held_hull(hydro, duration=12 * period, motion=motion, output=CHANNELS, **more)
    return keelwind.run(case).sel(time=slice(10 * period, None))


def impedance(period):
    """The barge's load for a unit motion, from the oscillators that it is made of."""
    rate = 2 * np.pi / period
    added_mass, damping = floaters.barge_radiation(np.array([rate]))
    return rate**2 * added_mass[0] - 1j * rate * damping[0]


@pytest.mark.parametrize("radiation", ["convolution", "state_space"])
@pytest.mark.parametrize("period", [5.0, 12.5])
def test_a_forced_oscillation_meets_the_added_mass_and_damping(barge_files, radiation, period):
    result = shaken(in_potential_flow(barge_files, radiation=radiation), "surge", period)
    for name, row in (("RdtnFxi", 0), ("RdtnMyi", 4)):
        assert harmonic(result[name], period) == pytest.approx(
            -0.1j * impedance(period)[row, 0], rel=0.01
        )


def test_the_parts_add_up_to_the_whole_load(barge_files):
    extras = {
        "extra_load": [1e5] * 6,
        "extra_stiffness": 1e7 * np.eye(6),
        "extra_drag": 1e9 * np.eye(6),
    }
    result = shaken(in_potential_flow(barge_files) | extras, "pitch", waves=WAVE | {"heading": 30})
    for name in (f"{kind}{axis}i" for kind in "FM" for axis in "xyz"):
        whole, parts = (
            result[f"Hydro{name}"].values,
            sum(result[part + name] for part in PARTS).values,
        )
        assert parts == pytest.approx(
            whole, abs=float(1e-3 * whole.std() + 1e-6 * abs(whole).max() + 1)
        )


def twins(root, **first):
    body = {"file": root, "displaced_volume": 8000, "computed_in_place": False}
    bodies = {
        "fore": body | {"position": [60, 0, 0]} | first,
        "aft": body | {"position": [-60, 0, 0]},
    }
    return in_potential_flow(None, bodies=bodies, displaced_volume=None)


def test_two_barges_pitch_as_their_heaves_on_a_lever(barge_files):
    result, own = shaken(twins(barge_files, heading=90), "pitch"), impedance(10.0)
    angle = -1j * np.radians(0.1)
    assert harmonic(result["RdtnMyi"], 10) == pytest.approx(
        2 * (own[4, 4] + 3600 * own[2, 2]) * angle, rel=0.01
    )
    area = floaters.BARGE_AREA
    stiffness = (
        2
        * WATER
        * GRAVITY
        * area
        * (3600 + floaters.BARGE_RADIUS**2 / 4 - floaters.BARGE_DRAFT**2 / 2)
    )
    assert harmonic(result["HdrStcMyi"], 10) == pytest.approx(-stiffness * angle, rel=1e-4)


def test_each_body_meets_the_waves_where_it_is(barge_files):
    def loads(hydro):
        result = keelwind.run(held_hull(hydro, duration=10, waves=WAVE, output=CHANNELS))
        return [harmonic(result[f"Waves{name}i"], 10) for name in ("Fx", "Fy", "Fz", "My")]

    (surge, _, heave, pitch), both = (
        loads(in_potential_flow(barge_files)),
        loads(twins(barge_files, heading=60)),
    )
    phase = 60 * Wavelets(np.array([np.pi / 5]), np.zeros(1), 150, GRAVITY).wavenumbers[0]
    level = 2 * np.cos(phase)
    expected = [level * surge, 0, level * heave, level * pitch + 120j * np.sin(phase) * heave]
    assert both == pytest.approx(expected, rel=1e-3, abs=100)


def test_the_modes_of_one_file_couple_its_bodies(barge_files, tmp_path):
    """Four equal blocks of a quarter each are the same as one body, if both bodies move alike."""
    for ending, modes in ((".1", [1, 2]), (".3", [2]), (".hst", [0, 1])):
        rows, blocks = np.loadtxt(barge_files.with_suffix(ending)), []
        shifts = [(0, 0), (6, 6), (0, 6), (6, 0)][: 4 if ending == ".1" else 2]
        for shift in shifts:
            blocks.append(rows.copy())
            blocks[-1][:, modes] += shift[: len(modes)]
            blocks[-1][:, modes[-1] + 1 :] /= len(shifts)
        np.savetxt(tmp_path / f"pair{ending}", np.stack(blocks, axis=1).reshape(-1, rows.shape[1]))
    body = {"position": [0, 0, 0], "displaced_volume": 8495 / 2}
    pair = in_potential_flow(
        tmp_path / "pair", bodies={"one": body, "other": body}, displaced_volume=None
    )
    whole, halves = (
        shaken(each, "heave", waves=WAVE)["HydroFzi"].values
        for each in (in_potential_flow(barge_files), pair)
    )
    assert halves == pytest.approx(whole, abs=1e-4 * float(whole.std()))
    with pytest.raises(
        keelwind.InputError, match=r"pair\.1, line \d+ has a mode that is not 1 to 6"
    ):
        keelwind.check(held_hull(in_potential_flow(tmp_path / "pair")))
    pair["potential_flow"]["file"] = barge_files
    with pytest.raises(keelwind.InputError, match="should describe 2 bodies"):
        keelwind.check(held_hull(pair))


def test_the_frequency_domain_has_the_extra_drag_of_a_simulation(barge_files):
    changes = floaters.barge(barge_files) | {"topside": "none", "platform.mass": 8.45e6}
    changes |= {"hydro.extra_drag": np.diag([0, 0, 3e7, 0, 0, 0]), "waves": WAVE | {"ramp": None}}
    changes |= {"hydro.members.skirt": None}
    linear, simulated, undamped = (
        keelwind.rao("oc3", changes | more, periods=[8], method=method)["points"][0][
            "heave_m_per_m"
        ][0]
        for method, more in (
            ("frequency", {}),
            ("regular", {}),
            ("frequency", {"hydro.extra_drag": None}),
        )
    )
    assert linear == pytest.approx(simulated, rel=0.02) and linear < 0.8 * undamped
