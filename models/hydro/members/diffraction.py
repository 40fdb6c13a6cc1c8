"""MacCamy and Fuchs's diffraction (1954) around a vertical circular cylinder."""

import math

from ...contract.sea_state import Phasors, Wavelets


def inertia_factor(wavelets: Wavelets, radius: float) -> Phasors:
    """Return the force over Morison's inertia force for a coefficient of 2; 1 in long waves."""
    from scipy.special import jvp, yvp

    size = wavelets.wavenumbers * radius
    return 2 / (math.pi * size**2 * (yvp(1, size) + 1j * jvp(1, size)))
