"""Rainflow counts, spectra, load durations, and their sums over a lifetime."""

import csv
import math

import fatpack
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import keelwind
from keelwind.outputs.files.series import Series
from keelwind.outputs.signals.durations import bin_starts, duration_distribution, weighted_sum
from keelwind.outputs.signals.fatigue import count_cycles, equivalent_load
from keelwind.outputs.signals.spectra import spectrum
from support import write_result

TIME = np.arange(0, 600.001, 0.05)
histories = st.lists(st.integers(-50, 50), min_size=1, max_size=80).map(
    lambda x: np.array(x, float)
)


def noise(seed, count=20000):
    return signal.lfilter([1], [1, -1.6, 0.8], np.random.default_rng(seed).normal(size=count))


def test_the_worked_example_of_astm_e1049():
    ranges, means, counts = count_cycles(np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2]))
    by_range = {size: counts[ranges == size].sum() for size in set(ranges)}
    assert by_range == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}
    assert (ranges[counts == 1], means[counts == 1]) == (4, 1)  # from -1 to 3


@pytest.mark.parametrize("seed", range(3))
def test_counts_agree_with_fatpack(seed):
    values = noise(seed)
    turning = values[np.r_[True, np.diff(np.sign(np.diff(values))) != 0, True]]
    closed, residue = fatpack.find_rainflow_cycles(turning)
    theirs = np.concatenate([np.ptp(closed, axis=1).repeat(2), np.abs(np.diff(residue))])
    ranges, _, counts = count_cycles(values)
    assert np.sort(ranges.repeat((2 * counts).astype(int))) == pytest.approx(np.sort(theirs))


@given(histories)
def test_cycles_cover_the_whole_path_and_the_whole_range(values):
    ranges, _, counts = count_cycles(values)
    assert 2 * ranges @ counts == np.abs(np.diff(values)).sum()
    assert ranges.max(initial=0) == np.ptp(values)


def test_a_high_exponent_does_not_overflow():
    assert equivalent_load([1e30], [2**50], 50, 1) == pytest.approx(2e30)


def test_equivalent_load_spectrum_and_durations_of_a_sinusoid(tmp_path):
    path = write_result(tmp_path / "a.nc", TIME, Load=7 + 3 * np.cos(2 * np.pi * 0.2 * TIME))
    found = keelwind.stats(path, wohler=[4, 10], spectra=True, durations=True, rainflow=True)
    load = found["files"][0]["channels"]["Load"]
    assert load["equivalent_loads"] == pytest.approx({"4": 6 * 0.2**0.25, "10": 6 * 0.2**0.1})
    assert sum(load["rainflow"]["count"]) == 120
    frequencies, density = map(np.array, load["spectrum"].values())
    assert frequencies[density.argmax()] == pytest.approx(0.2, abs=0.004)
    assert np.trapezoid(density, frequencies) == pytest.approx(4.5, rel=0.001)
    shares = np.array(load["durations"]["time_shares"])
    above = shares[bin_starts(load["durations"]) > 8.45].sum()
    assert above == pytest.approx(1 / 3, abs=0.01)  # the arcsine law


@given(st.integers(0, 1000), st.integers(8, 3000), st.none() | st.floats(0.01, 1000))
def test_spectra_keep_the_variance(seed, count, segment):
    values = noise(seed, count) + np.linspace(0, seed % 20, count)
    frequencies, density = spectrum(Series(0.1 * np.arange(count), values, "", ""), segment)
    assert density.sum() * frequencies[1] == pytest.approx(values.var())


def test_the_spectrum_of_filtered_noise_is_the_filters_gain():
    frequencies, density = spectrum(Series(0.1 * np.arange(400000), noise(1, 400000), "", ""), 20)
    gain = np.abs(signal.freqz([1], [1, -1.6, 0.8], frequencies, fs=10)[1]) ** 2
    assert density[1:-1] == pytest.approx(2 * 0.1 * gain[1:-1], rel=0.08)


@given(histories, histories, st.floats(0.001, 1000))
def test_durations_add_up_as_the_joined_record_does(first, second, scale):
    first, second = first + 0.25, (second + 0.3) * scale
    total = weighted_sum([(len(each), duration_distribution(each)) for each in (first, second)])
    joined, starts = np.concatenate([first, second]), bin_starts(total)
    above = np.cumsum(total["time_shares"][::-1])[::-1]
    margin = 1e-6 * total["bin_width"]
    assert all(above + 1e-6 >= (joined > starts[:, None] + margin).sum(axis=1))
    assert all(above - 1e-6 <= (joined > starts[:, None] - margin).sum(axis=1))


def winds(folder, scale=1.0):
    """Two seeds at 6 m/s, and one each at 10 and 14 m/s."""
    folder.mkdir(exist_ok=True)
    return [
        write_result(
            folder / f"{wind}-{size}.nc",
            TIME,
            wind,
            GenPwr=scale * 100 * wind,
            TwrBsMyt=scale * size * np.cos(np.pi * TIME),
            RotThrust=wind + np.cos(np.pi * TIME),
        )
        for wind, size in ((6, 1), (6, 2), (10, 3), (14, 5))
    ]


def test_a_lifetime_weighs_the_winds_and_shares_them_between_seeds(tmp_path):
    site = {"mean_wind": 9, "weibull_shape": 2.4, "years": 25, "cycles": 2e6}
    life = keelwind.stats(winds(tmp_path), wohler=4, **site)["lifetime"]
    law = stats.weibull_min(2.4, scale=9 / math.gamma(1 + 1 / 2.4))
    assert law.mean() == pytest.approx(9)
    shares = np.diff(law.cdf([4, 8, 12, 16]))
    assert life["time_covered"] == pytest.approx(shares.sum())
    assert life["annual_energy_mwh"] == pytest.approx(shares @ [0.6, 1.0, 1.4] * 8766)
    damage = 0.5 * 25 * 8766 * 3600 * shares @ [(2**4 + 4**4) / 2, 6**4, 10**4]
    found = life["channels"]["TwrBsMyt"]["equivalent_loads"]["4"]
    assert found == pytest.approx((damage / 2e6) ** 0.25)


def test_extremes_come_with_the_other_loads_at_that_time(tmp_path):
    rows = keelwind.stats(winds(tmp_path), extremes=True, start=10.5)["extremes"]
    found = {(each["channel"], each["extreme"]): each for each in rows}
    assert found["TwrBsMyt", "min"]["values"] == pytest.approx({"TwrBsMyt": -5, "RotThrust": 13})
    assert found["TwrBsMyt", "min"]["time_s"] == pytest.approx(11)
    assert found["RotThrust", "min"]["values"] == pytest.approx({"TwrBsMyt": -1, "RotThrust": 5})


def test_differences_are_percentages_of_the_reference_and_go_to_csv(tmp_path):
    ours, theirs = winds(tmp_path / "a", 1.25), winds(tmp_path / "b")
    found = keelwind.stats(ours, against=theirs, csv=tmp_path / "tables")["differences"]
    assert [each["wind_m_s"] for each in found] == [6, 10, 14]
    for each in found:
        assert each["channels"]["TwrBsMyt"]["std_percent"] == pytest.approx(25)
        assert each["channels"]["GenPwr"]["std_percent"] is None
    with (tmp_path / "tables/differences.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["Channel"] == "GenPwr"]
    assert [float(row["Mean (%)"]) for row in rows] == pytest.approx([25] * 3)


def test_gaps_and_incomplete_runs_never_pass_unannounced(tmp_path, caplog):
    gap = write_result(tmp_path / "gap.nc", TIME, Load=np.where(TIME[40] == TIME, np.nan, 1))
    with pytest.raises(keelwind.InputError, match="Load has no valid value at 2 s"):
        keelwind.stats(gap)
    assert keelwind.stats(gap, start=3)["files"][0]["channels"]["Load"]["mean"] == 1
    cut = write_result(tmp_path / "cut.nc", TIME, 18, completed=0, GenPwr=1)
    assert "did not complete" in keelwind.stats(cut)["notes"][0]
    assert "did not complete" in caplog.text
    with pytest.raises(keelwind.InputError, match=r"cut\.nc is incomplete"):
        keelwind.stats([*winds(tmp_path), cut], mean_wind=10)


def test_a_channel_that_is_not_there_gets_a_suggestion(tmp_path):
    with pytest.raises(keelwind.InputError, match="Did you mean TwrBsMyt"):
        keelwind.stats(winds(tmp_path), channels="twrbsmy")
