"""Checks that radiation coefficients could be those of a real body."""

import numpy as np

from ....solvers.arrays import Floats
from .coefficients import Coefficients

_DOFS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
_NEGATIVE_DAMPING = 0.05  # of the peak damping; a panel method's own errors stay under it


def energy_warning(coefficients: Coefficients) -> str | None:
    """Say where some motion would draw energy from calm water, if anywhere."""
    peaks = _peaks(coefficients.damping)
    values, vectors = np.linalg.eigh(coefficients.damping / np.sqrt(np.outer(peaks, peaks)))
    least, periods = values[:, 0], 2 * np.pi / coefficients.frequencies
    negative = least < -_NEGATIVE_DAMPING
    # A spike at one irregular frequency, among short waves, holds too little to matter.
    if negative.sum() < max(2, 0.02 * len(least)):
        return None
    worst = least.argmin()
    return (
        f"has negative radiation damping at periods from {periods[negative].min():.3g} to "
        f"{periods[negative].max():.3g} s, so the water would feed the hull's motion with energy. "
        f"It is worst at {periods[worst]:.3g} s, mainly in "
        f"{_DOFS[np.abs(vectors[worst, :, 0]).argmax()]}, with {100 * least[worst]:.0f} % of "
        "the peak damping. Check its signs and the panel mesh, and remove irregular frequencies."
    )


def causality(coefficients: Coefficients) -> float:
    """Return how the added mass correlates with the one that follows from the damping.

    The Kramers-Kronig relations tie the two, so sound coefficients give nearly 1. Periods that are
    really frequencies reverse the relation, and give nearly -1. It is 0 if nothing varies.
    """
    known, count = coefficients.frequencies, 4000
    spacing = 2 * known[-1] / count
    grid = spacing * (np.arange(count) + 0.5)
    # On points midway between the grid's, the sum is the integral's principal value.
    points = spacing * np.unique(np.maximum(np.rint(known / spacing), 1))
    damping = np.diagonal(coefficients.radiation_at(grid)[1], axis1=1, axis2=2)
    implied = 2 / np.pi * spacing * (1 / (grid**2 - points[:, None] ** 2)) @ damping
    given = np.diagonal(coefficients.radiation_at(points)[0], axis1=1, axis2=2)
    implied, given = implied - implied.mean(axis=0), given - given.mean(axis=0)
    sizes = np.linalg.norm(implied, axis=0) * np.linalg.norm(given, axis=0)
    varying = (sizes > 0) & np.isfinite(_peaks(coefficients.damping))
    varying &= np.ptp(given, axis=0) > 1e-6 * np.abs(coefficients.added_mass[0]).diagonal()
    correlations = (implied * given).sum(axis=0)[varying] / sizes[varying]
    return float(np.median(correlations)) if len(correlations) else 0.0


def _peaks(damping: Floats) -> Floats:
    """Return each DOF's peak damping, or infinity for one that radiates only noise."""
    peaks = np.abs(np.diagonal(damping, axis1=1, axis2=2)).max(axis=0)
    largest = np.repeat(peaks.reshape(2, 3).max(axis=1), 3)
    return np.where(peaks > 1e-4 * largest, peaks, np.inf)
