"""Mann's uniformly sheared turbulence (IEC 61400-1, annex on turbulence models).

The field is periodic across a box twice as wide as the grid. Each lateral wavenumber gets the
spectral tensor integrated over its cell and over the cells that alias onto it. So the spectra
at the grid's points are right at both ends, where sampling the tensor would lose variance.
"""

import itertools

import numpy as np
from numpy.typing import NDArray

from ...solvers.arrays import Floats
from ...solvers.fourier import fast_length, random_phasors
from .grid import WindGrid
from .turbulence import Turbulence

_BAND_RATIO = 1.15  # between the wavenumbers at which the tensor is integrated
_MOST_AT_ONCE = 256  # frequencies, to bound the memory


class SpectralTensor:
    """Wavenumbers are in units of 1 / length scale, and the isotropic variance is 1."""

    def __init__(self, anisotropy: float) -> None:
        from scipy.special import hyp2f1

        sizes = np.geomspace(1e-5, 1e6, 600)
        lifetimes = sizes ** (-2 / 3) / np.sqrt(hyp2f1(1 / 3, 17 / 6, 4 / 3, -(sizes**-2)))
        self.anisotropy, self._log_sizes, self._log_lifetimes = (
            anisotropy,
            np.log(sizes),
            np.log(lifetimes),
        )

    def integrated(self, along: float, step: float, cells: int) -> Floats:
        """Return the spectra along x within cells `step` wide, as [z cell, y cell, 3, 3]."""
        aligned = step * (np.arange(3 * cells // 2) + 0.5)
        size = abs(along)
        spread = np.geomspace(0.05 * size, 100 * max(size, aligned[-1], 1.0), 60)
        edges = np.unique(np.concatenate([-aligned, -spread, [0.0], spread, aligned]))
        middles = 0.5 * (edges[1:] + edges[:-1])
        # What is far too short for the grid is noise on it, and is shared by all cells.
        own = np.rint(middles / step) % cells == np.arange(cells)[:, None]
        weights = np.where(np.abs(middles) < aligned[-1], own, 1 / cells) * np.diff(edges)
        values = self._values(along, middles[None, :], middles[:, None])
        return np.moveaxis(weights @ values @ weights.T, (0, 1), (2, 3))

    def _values(self, k1: float, k2: Floats, k3: Floats) -> Floats:
        """Shear isotropic turbulence for an eddy's lifetime. The result is indexed [3, 3, z, y]."""
        level = k1**2 + k2**2
        squared = level + k3**2
        strain = self.anisotropy * np.exp(
            np.interp(0.5 * np.log(squared), self._log_sizes, self._log_lifetimes)
        )
        k30 = k3 + strain * k1
        initial = level + k30**2
        first = strain * k1**2 * (level - k30 * k3) / (squared * level)
        second = (
            k2 * initial / level**1.5 * np.arctan2(strain * k1 * np.sqrt(level), level + k30 * k3)
        )
        distortion = np.array(
            [first - k2 / k1 * second, k2 / k1 * first + second, initial / squared - 1]
        )
        zero = np.zeros_like(k30)
        curl = np.array(
            [[zero, k30, zero - k2], [-k30, zero, zero + k1], [zero + k2, zero - k1, zero]]
        )
        root = curl + distortion[:, None] * curl[2]
        energy = 1.453 / (4 * np.pi) * (1 + initial) ** (-17 / 6)
        return np.einsum("ikzy,jkzy->ijzy", root * energy, root)


def synthesise(
    plan: Turbulence, anisotropy: float, length: float, random: np.random.Generator
) -> WindGrid:
    """Return the fluctuations. One factor gives the grid its target variance along the wind."""
    cells, tensor = fast_length(2 * plan.points - 2), SpectralTensor(anisotropy)
    step, count = 2 * np.pi * length / (cells * plan.spacing), plan.samples // 2
    # A later time at the rotor is a place further upwind, so the wavenumbers are negative.
    unit = -2 * np.pi * length / (plan.samples * plan.interval * plan.hub_speed)
    bands = np.geomspace(1, count, int(np.log(count) / np.log(_BAND_RATIO)) + 2).round()
    harmonics = np.union1d(bands, np.arange(1, count, _MOST_AT_ONCE)).astype(int)

    def factor(harmonic: int) -> NDArray[np.float32]:
        """Return the symmetric root, which varies smoothly from band to band."""
        values, vectors = np.linalg.eigh(tensor.integrated(unit * harmonic, step, cells))
        return (vectors * np.sqrt(values.clip(0))[..., None, :] @ vectors.swapaxes(2, 3)).astype(
            np.float32
        )

    spectrum = np.zeros((3, count + 1, plan.points, plan.points), np.complex64)
    for (low, at_low), (high, at_high) in itertools.pairwise(
        (each, factor(each)) for each in harmonics
    ):
        parts = np.linspace(0, 1, high - low, endpoint=False, dtype=np.float32)[:, None, None]
        phasors = random_phasors(random, 3, high - low, cells, cells)
        for axis in range(3):
            start, change = at_low[..., axis, :], (at_high - at_low)[..., axis, :]
            mixed = sum((start[..., k] + parts * change[..., k]) * phasors[k] for k in range(3))
            rows = np.fft.ifft(mixed, axis=1)[:, : plan.points]
            spectrum[axis, low:high] = np.fft.ifft(rows, axis=2)[:, :, : plan.points]
    velocities = np.empty((plan.samples, plan.points, plan.points, 3), np.float32)
    for axis in range(3):
        velocities[..., axis] = np.fft.irfft(spectrum[axis], plan.samples, axis=0)
    velocities *= np.float32(plan.deviation / velocities[..., 0].std(dtype=np.float64))
    return plan.grid(velocities)
