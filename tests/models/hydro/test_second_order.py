"""Second-order wave loads, against closed forms and the plain double sum."""

import numpy as np
import pytest
from hull_files import LEVERS, held_hull, in_potential_flow, qtf, with_second_order
from hypothesis import given, settings
from hypothesis import strategies as st

import keelwind
from keelwind.engine.assembly.water_modules import sea_state_of
from keelwind.engine.case.loading import load_case
from keelwind.inputs.formats.wamit_second_order import read_second_order
from support import warnings_of

NAMES = [f"B1Wvs{kind}2{axis}i" for kind in "FM" for axis in "xyz"]
SEA = {"model": "jonswap", "height": 5, "period": 9, "ramp": 0, "shortest_period": 2.9}


@pytest.fixture(scope="module")
def root(barge_files, tmp_path_factory):
    return with_second_order(barge_files, tmp_path_factory.mktemp("qtf"))


def case_with(root, waves, duration=60, **options):
    hydro = in_potential_flow(root, **options)
    return held_hull(hydro, duration=duration, waves=waves, output={"channels": NAMES})


def bichromatic(folder):
    times = np.linspace(0, 100, 401)
    elevations = 1.5 * np.cos(0.2 * np.pi * times + 0.4) + 0.8 * np.cos(0.26 * np.pi * times - 1)
    np.savetxt(folder / "sea.txt", np.column_stack([times, elevations]))
    return {"model": "file", "file": folder / "sea.txt", "ramp": 0}


@pytest.mark.parametrize("kind", ["full", "newman", "mean", "sum"])
def test_a_bichromatic_wave_has_its_closed_form(root, tmp_path, kind):
    options = {"sum_loads": True} if kind == "sum" else {"drift": kind}
    result = keelwind.run(case_with(root, bichromatic(tmp_path), **options))
    (a, one), (b, other), time = (1.5, 0.2 * np.pi), (0.8, 0.26 * np.pi), result.time.values
    first, second = np.exp(1j * (one * time + 0.4)), np.exp(1j * (other * time - 1))
    expected = {
        "full": a**2 * qtf("d", one, one)
        + b**2 * qtf("d", other, other)
        + 2 * a * b * qtf("d", one, other) * first / second,
        "newman": 2e4
        * (a**2 * one + b**2 * other + 2 * a * b * np.sqrt(one * other) * first / second),
        "mean": 2e4 * (a**2 * one + b**2 * other) + 0 * time,
        "sum": (a * first) ** 2 * qtf("s", one, one)
        + (b * second) ** 2 * qtf("s", other, other)
        + 2 * a * b * qtf("s", one, other) * first * second,
    }[kind].real
    for name, lever in (("B1WvsF2xi", LEVERS[0]), ("B1WvsM2zi", LEVERS[5])):
        assert result[name].values / lever == pytest.approx(
            expected, abs=2e-3 * abs(expected).max()
        )


@pytest.mark.parametrize(
    "waves",
    [
        {"heading": 12},
        {"heading": 15, "spreading": 200},
        {"swell": {"height": 2, "period": 14, "heading": 30}},
    ],
    ids=["between two headings", "spread", "with a crossing swell"],
)
def test_an_irregular_sea_gives_the_double_sum_where_the_hull_is(root, waves):
    case = case_with(root, SEA | waves, drift="full", sum_loads=True)
    case["initial"] = {"surge": 25, "sway": -8}
    result, sea = (
        keelwind.run(case).isel(time=slice(0, None, 20)),
        sea_state_of(load_case(case, ()).case),
    )
    rates, toward = sea.wavelets.frequencies, sea.wavelets.headings
    places = sea.wavelets.wavenumbers * (25 * np.cos(toward) - 8 * np.sin(toward))
    waves = sea.amplitudes * np.exp(1j * (np.outer(result.time, rates) - places))
    known, toward = rates.clip(0.2, 2.2), np.degrees(toward)
    expected = sum(
        ((waves @ qtf(kind, known[:, None], known, toward[:, None], toward)) * other)
        .sum(axis=1)
        .real
        for kind, other in (("d", waves.conj()), ("s", waves))
    )
    for name, lever in zip(NAMES, LEVERS, strict=True):
        assert result[name].values / lever == pytest.approx(expected, abs=0.005 * expected.std())


def test_the_drift_moves_a_moored_hull_by_the_force_over_the_stiffness(root):
    waves = {"model": "regular", "height": 3, "period": 2 * np.pi}
    case = case_with(root, waves, 400, drift="mean") | {
        "locked": ["sway", "heave", "roll", "pitch", "yaw"]
    }
    case["hydro"] |= {"extra_stiffness": 1e5 * np.eye(6), "extra_damping": 1e6 * np.eye(6)}
    case["platform"] = {"mass": 8.7e6, "inertia": [1e9] * 3}
    surge = keelwind.run(case)["PtfmSurge"].sel(time=slice(200, None))
    assert np.average(surge, weights=np.hanning(surge.size)) == pytest.approx(0.45, rel=0.005)
    assert keelwind.check(case)["second_order"]["mean_drift_force_n"][0] == pytest.approx(45e3)


def test_a_band_keeps_only_its_frequencies(root, tmp_path):
    def surge_load(band):
        return keelwind.run(
            case_with(root, bichromatic(tmp_path), 100, drift="full", drift_band=band)
        )["B1WvsF2xi"]

    whole, steady, slow = surge_load(None), surge_load([0, 0.02]), surge_load([0.02, 0.04])
    assert np.ptp(steady.values) < 1 and abs(slow[:-1].mean()) < 1
    assert (steady + slow).values == pytest.approx(whole.values, abs=1e-3 * float(whole.std()))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (
            lambda rows: rows[:-40],
            r"hull\.12d lacks .* % of its entries, such as mode \d for waves of",
        ),
        (lambda rows: rows[:300] + rows[324:], "truncated or has gaps"),
        (lambda rows: [*rows[:-1], rows[-1][:30]], r"line \d+ is not 9 numbers.*truncated"),
        (lambda rows: [*rows[:-2], "3 3 0 0 1 5 53 3 4"[:-1] + "0.4"], "do not fit its modulus"),
        (lambda rows: [*rows, rows[7]], "repeats an earlier entry"),
        (lambda rows: [], "has no rows"),
    ],
)
def test_a_damaged_qtf_is_refused(barge_files, tmp_path, edit, words):
    path = with_second_order(barge_files, tmp_path).with_suffix(".12d")
    path.write_text("".join(edit(path.read_text().splitlines(keepends=True))))
    with pytest.raises(keelwind.InputError, match=words):
        keelwind.check(case_with(path.with_suffix(""), SEA, drift="full"))


@settings(max_examples=25)
@given(cut=st.integers(200, 60_000))
def test_a_file_cut_anywhere_is_refused_or_is_a_true_part(root, tmp_path_factory, cut):
    path = tmp_path_factory.mktemp("cut") / "hull.12d"
    path.write_text(root.with_suffix(".12d").read_text()[:cut])
    try:
        table = read_second_order(path, 6)
    except keelwind.InputError as error:
        assert "hull.12d" in str(error)
    else:
        assert table.values == pytest.approx(read_second_order(root.with_suffix(".12d"), 6).values)


def test_what_the_files_do_not_cover_is_refused(root, barge_files, tmp_path):
    with pytest.raises(
        keelwind.InputError, match=r"toward 60°, but .*hull\.12d has the headings 0, 30"
    ):
        keelwind.check(case_with(root, SEA | {"heading": 60}, drift="full"))
    with pytest.raises(keelwind.InputError, match=r"hull\.11d does not exist"):
        keelwind.check(case_with(root, SEA, drift="full", drift_ending=".11d"))
    plain = with_second_order(barge_files, tmp_path, crossing=False)
    with pytest.raises(keelwind.InputError, match="pairs of waves with different headings"):
        keelwind.check(case_with(plain, SEA | {"heading": 15, "spreading": 200}, drift="full"))


def test_a_case_that_accepts_to_go_without_a_qtf_runs_where_there_is_none(root):
    case = case_with(root, SEA | {"heading": 60}, 2, drift="full") | {"accept": "DiffQTF"}
    result = keelwind.run(case)
    assert not result["B1WvsF2xi"].any() and "as accepted" in " ".join(warnings_of(result))


def test_newman_stands_in_for_a_qtf_that_lacks_the_heading_and_says_so():
    changes = {"topside": "none", "locked": ["platform"], "duration": 2, "mooring.model": "none"}
    for heading, count in ((120, 0), (30, 1)):
        result = keelwind.run("iea15", changes | {"waves.heading": heading})
        assert sum("Newman's approximation" in each for each in warnings_of(result)) == count


def test_the_energy_outside_a_qtf_is_stated(barge_files, tmp_path):
    narrow = with_second_order(barge_files, tmp_path, frequencies=np.linspace(0.2, 0.7, 4))
    case = case_with(narrow, bichromatic(tmp_path), 2, drift="full")
    share = 100 * 0.8**2 / (0.8**2 + 1.5**2)
    assert f"{share:.1f} % of the sea's energy lies outside" in " ".join(
        warnings_of(keelwind.run(case))
    )
    assert keelwind.check(case)["second_order"]["energy_outside_tables_percent"] == pytest.approx(
        share
    )
    with pytest.raises(keelwind.InputError, match=r"100\.0 % of the sea's energy"):
        keelwind.check(case | {"waves": {"model": "regular", "height": 1, "period": 5}})
