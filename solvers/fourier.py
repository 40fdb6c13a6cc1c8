"""Helpers for synthesis by FFT."""

import math

import numpy as np
from numpy.typing import NDArray


def fast_length(least: float) -> int:
    """Return the smallest even length of at least `least` that has no prime factor above 5."""
    odd_parts = (3**threes * 5**fives for threes in range(8) for fives in range(6))
    return min(odd * 2 ** max(1, math.ceil(math.log2(max(least, 1) / odd))) for odd in odd_parts)


def random_phasors(random: np.random.Generator, *shape: int) -> NDArray[np.complex64]:
    """Return complex numbers of modulus 1 with uniformly random phase."""
    phases = random.random(shape, dtype=np.float32) * np.float32(2 * np.pi)
    phasors = np.empty(shape, np.complex64)
    phasors.real, phasors.imag = np.cos(phases), np.sin(phases)
    return phasors
