"""A deck's rectangular members, marine growth, ropes, cables and failures, against closed forms."""

import numpy as np
import pytest

import keelwind
from decks import CALM, RULE, table, write_deck
from keelwind.engine.case.loading import load_case
from support import GRAVITY, WATER, warnings_of

CHAIN = "384.243E6 -0.8 0"  # the line type's EA, BA and EI


def edited(folder, part, old, new, changes=None):
    deck = write_deck(folder, CALM | (changes or {}), complete=True)
    path = folder / f"parts/{part}.dat"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))
    return deck


def lines_of(key, rows):
    return "\n".join([f"{len(rows)}  {key}", *table(key, rows)[1:]])


def line_type(deck):
    return next(iter(load_case(deck, ()).case.mooring.line_types.values()))


def with_failure(folder, row):
    start = f"{RULE} OPTIONS"
    return edited(
        folder, "Mooring", start, f"{RULE} FAILURE {RULE}\nID Point\n(-) (-)\n{row}\n{start}"
    )


def buoyancy(deck):
    return float(
        keelwind.run(deck, {"duration": 0.05, "locked": ["platform", "generator"]})["HydroFzi"][0]
    )


def test_a_straight_table_of_tensions_gives_the_run_of_its_stiffness(tmp_path):
    plain = keelwind.run(write_deck(tmp_path / "plain", CALM | {"PtfmSurge": 10}))
    deck = edited(tmp_path, "Mooring", CHAIN, "rope.txt -0.8 0", {"PtfmSurge": 10})
    rows = "--- a rope ---\nStrain Tension\n(-) (N)\n0 0\n0.001 384243\n0.1 38424300\n"
    (tmp_path / "parts/rope.txt").write_text(rows)
    assert keelwind.run(deck)["FairTen1"].values == pytest.approx(
        plain["FairTen1"].values, rel=1e-3
    )
    (tmp_path / "parts/rope.txt").write_text(rows + "0.2 3e7\n")
    with pytest.raises(keelwind.InputError, match=r"(?s)Mooring\.dat.*falls"):
        keelwind.check(deck)
    (tmp_path / "parts/rope.txt").unlink()
    with pytest.raises(keelwind.InputError, match=r"rope\.txt"):
        keelwind.check(deck)


@pytest.mark.parametrize("frequency", [1e-4, 0.02, 0.1, 1.0, 30.0])
def test_a_viscoelastic_line_has_the_impedance_of_moordyns_two_springs(tmp_path, frequency):
    static, fast, slow_damping, fast_damping = 1.4e8, 3.8e8, 4e9, 1.1e7
    text = f"{static}|{fast} {slow_damping}|{fast_damping} 0"
    kind, rate = line_type(edited(tmp_path, "Mooring", CHAIN, text)), 1j * frequency
    slow = 1 / (1 / static - 1 / fast)
    expected = 1 / (1 / (slow + rate * slow_damping) + 1 / (fast + rate * fast_damping))
    lag = rate * kind.dynamic_stiffness.relaxation_time
    found = (kind.axial_stiffness + lag * kind.dynamic_stiffness.stiffness) / (1 + lag)
    assert found + rate * kind.damping == pytest.approx(expected, rel=1e-9)


def test_a_cable_keeps_its_bending_stiffness(tmp_path):
    deck = edited(tmp_path, "Mooring", CHAIN, "384.243E6 -0.8 2e4")
    assert line_type(deck).bending_stiffness == 2e4
    assert "MaxCurv1" in keelwind.run(deck, {"duration": 0.1})


def test_a_line_fails_at_its_time(tmp_path):
    tension = keelwind.run(with_failure(tmp_path, "1 P4 1 5 0"))["FairTen1"]
    assert tension.sel(time=slice(0, 4.9)).min() > 8e5
    assert not tension.sel(time=slice(5.1, None)).any()


@pytest.mark.parametrize(
    ("row", "words"),
    [("1 P4 1 0 2e6", "at a tension"), ("1 P1 1 5 0", "end A"), ("1 P5 1 5 0", "does not end at")],
)
def test_other_failures_are_refused(tmp_path, row, words):
    with pytest.raises(keelwind.InputError, match=words):
        keelwind.check(with_failure(tmp_path, row))


def test_white_noise_has_its_height_between_its_cut_offs(tmp_path):
    changes = {"WaveMod": 3, "WaveHs": 2, "WvLowCOff": 0.4, "WvHiCOff": 1.2, "TMax": 600}
    result = keelwind.run(write_deck(tmp_path, CALM | changes), {"mooring.model": "quasi_static"})
    elevation = result["Wave1Elev"].values
    power = np.abs(np.fft.rfft(elevation * np.hanning(len(elevation)))) ** 2
    frequencies = 2 * np.pi * np.fft.rfftfreq(len(elevation), 0.05)
    assert 4 * elevation.std() == pytest.approx(2, rel=0.05)
    assert power[(frequencies < 0.37) | (frequencies > 1.23)].sum() < 1e-3 * power.sum()


def test_marine_growth_adds_its_buoyancy_less_its_weight(tmp_path):
    growth = lines_of("NMGDepths", ["-100 0.1 1300", "-20 0.1 1300"])
    deck = edited(tmp_path, "Hydro", "0  NMGDepths  - what it means", growth)
    volume = np.pi * (4.8**2 - 4.7**2) * 80
    added = buoyancy(deck) - buoyancy(write_deck(tmp_path / "clean", CALM))
    assert added == pytest.approx((WATER - 1300) * GRAVITY * volume, rel=0.01)


def test_a_rectangular_member_displaces_its_own_volume(tmp_path):
    sets = lines_of("NPropSetsRec", ["1 9 7 0.01"])
    sets += "\nSimplRecCdA and the others\n(-)\n" + " 1" * 18
    deck = edited(tmp_path, "Hydro", "0  NPropSetsRec  - what it means", sets)
    path = tmp_path / "parts/Hydro.dat"
    path.write_text(path.read_text().replace("1 1 2 1 1 1 0 4", "1 1 2 1 1 2 30 4"))
    added = buoyancy(deck) - buoyancy(write_deck(tmp_path / "round", CALM))
    assert added == pytest.approx(WATER * GRAVITY * 108 * (9 * 7 - np.pi * 4.7**2), rel=1e-3)


def test_second_order_waves_of_a_spread_sea_are_refused_unless_accepted(tmp_path):
    changes = CALM | {"WaveMod": 2, "WaveDirMod": 1, "WvDiffQTF": True, "WvHiCOffD": 3, "TMax": 1}
    deck = write_deck(tmp_path, changes, complete=True)
    with pytest.raises(keelwind.InputError, match="accept=WvDiffQTF"):
        keelwind.run(deck)
    assert any(
        "spread" in each for each in warnings_of(keelwind.run(deck, {"accept": "WvDiffQTF"}))
    )
