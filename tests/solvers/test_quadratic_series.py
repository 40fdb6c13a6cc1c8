"""The fast sums over pairs of harmonics, against the plain double sum."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelwind.solvers.quadratic_series import pair_spectrum, signed_square_spectrum

ANGLES = np.linspace(0, 2 * np.pi, 37)


def series(spectrum):
    return (np.exp(1j * np.outer(ANGLES, np.arange(len(spectrum)))) @ spectrum).real


def double_sum(harmonics, amplitudes, matrix, is_difference):
    waves = amplitudes * np.exp(1j * np.outer(ANGLES, harmonics))
    return np.einsum("tm,mn,tn->t", waves, matrix, waves.conj() if is_difference else waves).real


def components(seed, count):
    random = np.random.default_rng(seed)
    harmonics = np.sort(random.choice(np.arange(1, 200), count, replace=False))
    return random, harmonics, random.lognormal(0, 1.5, count) * np.exp(7j * random.random(count))


@given(
    seed=st.integers(0, 999), count=st.integers(1, 60), size=st.integers(2, 30), minus=st.booleans()
)
def test_the_fast_sum_is_the_double_sum(seed, count, size, minus):
    random, harmonics, amplitudes = components(seed, count)
    table = random.normal(size=(size, size, 2)) @ [1, 1j]
    nodes, weights = random.integers(size, size=(count, 2)), random.random((count, 2))
    spread = np.zeros((count, size))
    np.add.at(spread, (np.arange(count)[:, None], nodes), weights)
    expected = double_sum(harmonics, amplitudes, spread @ table @ spread.T, minus)
    found = series(pair_spectrum(harmonics, amplitudes, nodes, weights, table, minus))
    assert found == pytest.approx(expected, abs=0.005 * np.abs(expected).mean())


@given(seed=st.integers(0, 999), count=st.integers(1, 60))
def test_the_signed_squares_are_newmans_double_sum(seed, count):
    random, harmonics, amplitudes = components(seed, count)
    factors = random.normal(size=count)
    matrix = np.sign(factors) * np.sqrt(np.outer(factors, factors).clip(0))
    expected = double_sum(harmonics, amplitudes, matrix, True)
    found = series(signed_square_spectrum(harmonics, amplitudes, factors))
    assert found == pytest.approx(expected, abs=1e-9 * np.abs(expected).max())
