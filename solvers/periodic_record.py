"""Periodic signals, synthesised from their harmonics and read back with cubic B-splines."""

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from .fourier import fast_length
from .interpolation import spline_gain, spline_slopes, spline_weights, wrapped
from .native import Array1, Singles2, Struct, kernel


class PeriodicRecord(Struct):
    coefficients: Singles2  # indexed [time, signal]
    interval: float
    values: Array1  # of each signal, after `read_record`
    rates: Array1

    def __init__(
        self, period: float, harmonics: NDArray[np.int64], amplitudes: NDArray[np.complex128]
    ) -> None:
        """A signal is the real part of a sum. `amplitudes` is indexed [harmonic, signal]."""
        # With 8 samples a cycle, the highest harmonic and its rate are within 0.3 %.
        samples = fast_length(max(8 * harmonics.max(), 64))
        spectrum = np.zeros((samples // 2 + 1, amplitudes.shape[1]), np.complex64)
        gain = spline_gain(harmonics.astype(float) * (2 * np.pi / samples))
        spectrum[harmonics] = amplitudes * (0.5 * samples / gain)[:, None]
        spectrum[0] *= 2  # the mean has no mirror image
        self.assign(coefficients=np.fft.irfft(spectrum, samples, axis=0), interval=period / samples)
        self.assign(values=np.zeros(amplitudes.shape[1]), rates=np.zeros(amplitudes.shape[1]))


@kernel
def read_record(record: PeriodicRecord, time: float) -> None:
    read_splines(record.coefficients, record.interval, time, record.values, record.rates)


@kernel
def read_splines(
    table: Singles2, interval: float, time: float, values: Array1, rates: Array1
) -> None:
    """Set the values and the rates of all columns of a periodic table of coefficients."""
    samples = len(table)
    place = wrapped(time / interval, samples * 1.0)
    sample = int(place)
    first, second = table[uint64((sample - 1) % samples)], table[uint64(sample)]
    third, fourth = table[uint64((sample + 1) % samples)], table[uint64((sample + 2) % samples)]
    weights, slopes = spline_weights(place - sample), spline_slopes(place - sample)
    for entry in range(uint64(len(values))):
        a, b, c, d = first[entry], second[entry], third[entry], fourth[entry]
        values[entry] = weights[0] * a + weights[1] * b + weights[2] * c + weights[3] * d
        rates[entry] = (slopes[0] * a + slopes[1] * b + slopes[2] * c + slopes[3] * d) / interval


def spline_table(samples: NDArray[np.float64]) -> NDArray[np.float32]:
    """Return coefficients for `read_splines` through samples that need not be periodic."""
    reach, pole = 12, 3**0.5 - 2  # the inverse of the spline's filter falls as the pole's powers
    padded = np.pad(samples, ((reach + 1, reach + 2), (0, 0)), "reflect", reflect_type="odd")
    taps = 3**0.5 * pole ** np.abs(np.arange(-reach, reach + 1))
    columns = [np.convolve(column, taps / taps.sum(), "valid") for column in padded.T.copy()]
    # The row before the first goes last, where a periodic table has it.
    return np.roll(np.array(columns, np.float32).T, -1, axis=0)
