"""A body's potential-flow coefficients, in SI units, about the platform's origin."""

from dataclasses import dataclass

import numpy as np

from ...solvers.arrays import Floats
from ..contract.errors import ParameterError
from ..contract.sea_state import Phasors, Wavelets

_WIDEST_HEADING_GAP = np.radians(45.1)  # across which the excitation is still interpolated
_UNCOVERED_VARIANCE = 0.01  # of a sea; it is given the nearest frequency's coefficients


@dataclass(frozen=True)
class Coefficients:
    frequencies: Floats  # rising (rad/s)
    added_mass: Floats  # indexed [frequency, 6, 6]
    damping: Floats
    wave_frequencies: Floats
    headings: Floats  # rising, within one turn (rad)
    excitation: Phasors  # for the elevation exp(i ω t) at the origin; [frequency, heading, 6]
    stiffness: Floats  # of the water alone

    @property
    def frequency_range(self) -> tuple[float, float]:
        """Return the range in which both the radiation and the excitation are known (rad/s)."""
        low = max(self.frequencies[0], self.wave_frequencies[0])
        return low, min(self.frequencies[-1], self.wave_frequencies[-1])

    def radiation_at(self, frequencies: Floats) -> tuple[Floats, Floats]:
        """Added mass and damping. Outside the known frequencies, the damping fades to zero."""
        lowest, highest = self.frequencies[[0, -1]]
        fade = np.minimum(frequencies / lowest, 1) ** 2
        beyond = np.clip(frequencies / highest, 1, 2)
        fade *= beyond**-3 * np.cos(0.5 * np.pi * (beyond - 1)) ** 2
        added_mass, damping = (
            _interpolated(frequencies, self.frequencies, each)
            for each in (self.added_mass, self.damping)
        )
        return added_mass, damping * fade[:, None, None]

    def excitation_by(self, wavelets: Wavelets, yaw: float) -> Phasors:
        """Return unit waves' loads as [wave, 6], in the axes of a platform with this yaw."""
        by_heading = _interpolated(wavelets.frequencies, self.wave_frequencies, self.excitation)
        known = np.append(self.headings, self.headings[0] + 2 * np.pi)
        wanted = (wavelets.headings - yaw - known[0]) % (2 * np.pi) + known[0]
        before = np.clip(np.searchsorted(known, wanted, side="right") - 1, 0, len(known) - 2)
        gaps = np.diff(known)[before]
        part = (wanted - known[before]) / gaps
        part = np.where(gaps > _WIDEST_HEADING_GAP, part.round(), part)
        waves, after = np.arange(len(part)), (before + 1) % len(self.headings)
        return (
            by_heading[waves, before] * (1 - part[:, None])
            + by_heading[waves, after] * part[:, None]
        )

    def check_covers(self, wavelets: Wavelets, variances: Floats) -> None:
        low, high = self.frequency_range
        outside = (wavelets.frequencies < low * (1 - 1e-4)) | (
            wavelets.frequencies > high * (1 + 1e-4)
        )
        if variances[outside].sum() > _UNCOVERED_VARIANCE * variances.sum():
            raise ParameterError(
                "/hydro.potential_flow.file",
                f"covers periods from {2 * np.pi / high:.4g} to {2 * np.pi / low:.4g} s, but "
                f"{100 * variances[outside].sum() / variances.sum():.1f} % of the waves' "
                "variance is outside them. Compute more frequencies, or change the waves.",
            )
        for heading in np.unique(wavelets.headings):
            ahead = np.min((self.headings - heading + 1e-4) % (2 * np.pi))
            behind = np.min((heading - self.headings + 1e-4) % (2 * np.pi))
            if min(ahead, behind) > 2e-4 and ahead + behind > _WIDEST_HEADING_GAP:
                listed = ", ".join(f"{each:g}" for each in np.degrees(self.headings).round(3))
                raise ParameterError(
                    "/hydro.potential_flow.file",
                    f"has the headings {listed}°, which do not cover waves toward "
                    f"{np.degrees(heading):.4g}°. Compute that heading, or two around it at most "
                    "45° apart.",
                )


def _interpolated(wanted: Floats, known: Floats, values: np.ndarray) -> np.ndarray:
    """Interpolate linearly along the first axis, and hold the values beyond the ends."""
    columns = [np.interp(wanted, known, column) for column in values.reshape(len(known), -1).T]
    return np.array(columns).T.reshape(len(wanted), *values.shape[1:])
