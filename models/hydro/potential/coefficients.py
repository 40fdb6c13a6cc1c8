"""A hull's potential-flow coefficients, in SI units, about the platform's origin."""

from dataclasses import dataclass

import numpy as np

from ....solvers.arrays import Floats
from ...contract.errors import ParameterError
from ...contract.sea_state import Phasors, Wavelets
from .wave_loads import WaveLoads, share_outside

_UNCOVERED_VARIANCE = 0.01  # of a sea; it is given the nearest frequency's coefficients


@dataclass(frozen=True)
class Coefficients:
    source_key: str  # of `hydro.potential_flow`, which gave them
    frequencies: Floats  # rising (rad/s)
    added_mass: Floats  # indexed [frequency, 6, 6]
    damping: Floats
    stiffness: Floats  # of the water alone
    buoyancy_load: Floats  # on the six coordinates, at the design position
    excitations: list[WaveLoads]  # one for each body
    second_order: list[dict[str, WaveLoads]]  # each body's, by WAMIT's file ending

    @property
    def frequency_range(self) -> tuple[float, float]:
        """Return the range in which both the radiation and the excitation are known (rad/s)."""
        known = [self.frequencies, *(each.table.frequencies for each in self.excitations)]
        return max(each[0] for each in known), min(each[-1] for each in known)

    def radiation_at(self, frequencies: Floats) -> tuple[Floats, Floats]:
        """Added mass and damping. Outside the known frequencies, the damping fades to zero."""
        lowest, highest = self.frequencies[[0, -1]]
        fade = np.minimum(frequencies / lowest, 1) ** 2
        beyond = np.clip(frequencies / highest, 1, 2)
        fade *= beyond**-3 * np.cos(0.5 * np.pi * (beyond - 1)) ** 2
        added_mass, damping = (
            interpolated(frequencies, self.frequencies, each)
            for each in (self.added_mass, self.damping)
        )
        return added_mass, damping * fade[:, None, None]

    def excitation_by(self, wavelets: Wavelets, yaw: float) -> Phasors:
        """Return unit waves' loads as [wave, 6], in the axes of a platform with this yaw."""
        loads = [
            each.interpolated(each.table.values, wavelets, yaw)
            * each.phases(wavelets, yaw)[:, None]
            for each in self.excitations
        ]
        return np.sum(loads, axis=0)

    def check_covers(self, wavelets: Wavelets, variances: Floats) -> None:
        low, high = self.frequency_range
        share = share_outside(np.array([low, high]), wavelets, variances)
        if share > _UNCOVERED_VARIANCE:
            remedy = "Compute more frequencies"
            if self.source_key == "panels":
                remedy = "Lower its shortest_period and its size"
            raise ParameterError(
                f"/hydro.potential_flow.{self.source_key}",
                f"covers periods from {2 * np.pi / high:.4g} to {2 * np.pi / low:.4g} s, but "
                f"{100 * share:.1f} % of the waves' variance is outside them. {remedy}, or change "
                "the waves.",
            )
        for each in self.excitations:
            each.check_headings(wavelets, self.source_key)


def interpolated(wanted: Floats, known: Floats, values: Floats) -> Floats:
    """Interpolate linearly along the first axis, and hold the values beyond the ends."""
    columns = [np.interp(wanted, known, column) for column in values.reshape(len(known), -1).T]
    return np.array(columns).T.reshape(len(wanted), *values.shape[1:])
