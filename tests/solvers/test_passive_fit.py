"""The passive fit, on systems of known oscillators."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from keelwind.solvers.passive_fit import passive_fit

FREQUENCIES, EVERYWHERE = np.linspace(0.02, 6, 300), np.geomspace(1e-3, 1e3, 6000)


def impedance(seed, size):
    random, turning = np.random.default_rng(seed), 1j * FREQUENCIES[:, None, None]
    total = 0
    for natural, ratio in zip(random.uniform(0.4, 3, 5), random.uniform(0.05, 0.5, 5), strict=True):
        shape, width = random.normal(size=size), 2 * ratio * natural
        total += (
            np.outer(shape, shape) * width * turning / (turning**2 + width * turning + natural**2)
        )
    return total / np.abs(total).max()


def fitted(values):
    return passive_fit(FREQUENCIES, values.imag / FREQUENCIES[:, None, None], values.real, 10)


@settings(max_examples=12)
@given(seed=st.integers(0, 999), size=st.integers(1, 4))
def test_a_passive_system_is_recovered(seed, size):
    values = impedance(seed, size)
    model = fitted(values)
    mass, damping = model.at(FREQUENCIES)
    assert np.abs(damping + 1j * FREQUENCIES[:, None, None] * mass - values).max() < 0.005
    assert (model.poles.real < 0).all()


@settings(max_examples=12)
@given(seed=st.integers(0, 999), size=st.integers(1, 4))
def test_the_fit_is_passive_even_if_the_data_are_not(seed, size):
    values = impedance(seed, size) - 0.3 * impedance(seed + 1, size)
    values -= 0.3 * np.exp(-(((FREQUENCIES - 4.5) / 0.3) ** 2))[:, None, None] * np.eye(size)
    assert np.linalg.eigvalsh(values.real).min() < -0.1
    assert np.linalg.eigvalsh(fitted(values).at(EVERYWHERE)[1]).min() > -1e-9
