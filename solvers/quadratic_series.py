"""Double sums over the harmonics of a periodic signal, at the cost of a few FFTs.

The sum over all pairs (m, n) of a_m a_n Q(m, n) exp(i (ω_m + ω_n) t), or the same with the second
factor conjugated, takes N² terms. Where Q is interpolated from a table, it is W q Wᵀ with sparse
weights W. Each singular vector of the small table q then makes the sum a product of two series.
"""

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats
from .fourier import fast_length

Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]

_NEGLECTED = 1e-4  # the root-mean-square share of the sum that the dropped singular values hold


def pair_spectrum(
    harmonics: Integers,
    amplitudes: Complexes,
    nodes: Integers,
    weights: Floats,
    table: Complexes,
    is_difference: bool,
) -> Complexes:
    """Return the one-sided spectrum of the double sum's real part, from harmonic zero on.

    Component m takes the table's rows `nodes[m]` with `weights[m]`, and its columns likewise.
    """
    length = fast_length(2 * harmonics.max() + 2)
    used, places = np.unique(nodes, return_inverse=True)
    places = places.reshape(nodes.shape)
    # With each node scaled by the signal that it carries, what is dropped is small in the result.
    sizes = np.sqrt(
        np.bincount(places.ravel(), (np.abs(amplitudes[:, None] * weights) ** 2).ravel())
    )
    left, values, right = np.linalg.svd(table[np.ix_(used, used)] * np.outer(sizes, sizes))
    remainders = np.cumsum(values[::-1] ** 2)[::-1]
    shares = amplitudes[:, None] * weights / np.where(sizes > 0, sizes, 1.0)[places]

    def series(vector: Complexes) -> Complexes:
        spectrum = np.zeros(length, complex)
        spectrum[harmonics] = (shares * vector[places]).sum(axis=1)
        return np.fft.ifft(spectrum, norm="forward")

    total = np.zeros(length, complex)
    for rank in np.flatnonzero(remainders > _NEGLECTED**2 * remainders[0]):
        second = series(right[rank].conj()).conj() if is_difference else series(right[rank])
        total += values[rank] * series(left[:, rank]) * second
    return _one_sided(total, harmonics.max(), is_difference)


def signed_square_spectrum(
    harmonics: Integers, amplitudes: Complexes, factors: Floats
) -> Complexes:
    """Return the difference spectrum for Q(m, n) = ±√(factor_m factor_n), or 0 for unlike signs."""
    length = fast_length(2 * harmonics.max() + 2)
    total = np.zeros(length, complex)
    for sign in (1.0, -1.0):
        spectrum = np.zeros(length, complex)
        spectrum[harmonics] = amplitudes * np.sqrt(np.maximum(sign * factors, 0.0))
        total += sign * np.abs(np.fft.ifft(spectrum, norm="forward")) ** 2
    return _one_sided(total, harmonics.max(), True)


def _one_sided(series: Complexes, highest: int, is_difference: bool) -> Complexes:
    if not is_difference:
        return np.fft.fft(series, norm="forward")[: 2 * highest + 1]
    spectrum = 2 * np.fft.rfft(series.real, norm="forward")[: highest + 1]
    spectrum[0] /= 2
    return spectrum
