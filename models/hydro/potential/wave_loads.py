"""A table of wave loads about the platform's origin, and its values for the waves of a sea."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....solvers.arrays import Floats
from ...contract.errors import ParameterError
from ...contract.sea_state import Phasors, Wavelets
from .tables import WaveTable

Integers = NDArray[np.int64]

_WIDEST_HEADING_GAP = np.radians(45.1)  # across which a load is still interpolated


@dataclass(frozen=True)
class WaveLoads:
    """One body's loads in SI units. Beyond its frequencies, the nearest one's values hold."""

    table: WaveTable  # with six modes, in platform axes
    turn: float  # that is added to the table's headings (rad)
    position: Floats  # in x and y, at which the table's phases take the waves (m)

    def phases(self, wavelets: Wavelets, yaw: float) -> Phasors:
        """Return the waves' elevation at `position`, on a platform at the origin with this yaw."""
        toward = np.column_stack([np.cos(wavelets.headings - yaw), np.sin(wavelets.headings - yaw)])
        return np.exp(-1j * wavelets.wavenumbers * (toward @ self.position))

    def frequency_nodes(self, wavelets: Wavelets) -> tuple[Integers, Floats]:
        """Return the two table entries around each wave and their weights, each as [wave, 2]."""
        known = self.table.frequencies
        places = np.interp(wavelets.frequencies, known, np.arange(len(known)))
        before = np.minimum(places.astype(np.int64), max(len(known) - 2, 0))
        nodes = np.column_stack([before, np.minimum(before + 1, len(known) - 1)])
        return nodes, np.column_stack([1 - (places - before), places - before])

    def heading_nodes(self, wavelets: Wavelets, yaw: float) -> tuple[Integers, Floats]:
        """Do likewise for the headings. Across a wide gap, the nearest one holds."""
        known = np.append(self.table.headings, self.table.headings[0] + 2 * np.pi)
        wanted = (wavelets.headings - yaw - self.turn - known[0]) % (2 * np.pi) + known[0]
        before = np.clip(np.searchsorted(known, wanted, side="right") - 1, 0, len(known) - 2)
        gaps = np.diff(known)[before]
        part = (wanted - known[before]) / gaps
        part = np.where(gaps > _WIDEST_HEADING_GAP, part.round(), part)
        nodes = np.column_stack([before, (before + 1) % (len(known) - 1)])
        return nodes, np.column_stack([1 - part, part])

    def interpolated(self, values: Phasors, wavelets: Wavelets, yaw: float) -> Phasors:
        """Return [wave, 6] from values that are indexed [frequency, heading, 6]."""
        rows, by_row = self.frequency_nodes(wavelets)
        columns, by_column = self.heading_nodes(wavelets, yaw)
        corners = values[rows[:, :, None], columns[:, None, :]]
        return np.einsum("wi,wj,wijk->wk", by_row, by_column, corners)

    def share_outside(self, wavelets: Wavelets, variances: Floats) -> float:
        """Return the share of the waves' variance that lies outside the table's frequencies."""
        return share_outside(self.table.frequencies[[0, -1]], wavelets, variances)

    def lacking_heading(self, wavelets: Wavelets) -> float | None:
        """Return a heading of the waves that the table does not cover, if there is one (rad)."""
        known = self.table.headings + self.turn
        for heading in np.unique(wavelets.headings):
            ahead = np.min((known - heading + 1e-4) % (2 * np.pi))
            behind = np.min((heading - known + 1e-4) % (2 * np.pi))
            if min(ahead, behind) > 2e-4 and ahead + behind > _WIDEST_HEADING_GAP:
                return float(heading)
        return None

    def check_headings(self, wavelets: Wavelets, key: str, alternative: str = "") -> None:
        if (heading := self.lacking_heading(wavelets)) is not None:
            known = np.degrees(self.table.headings + self.turn).round(3) % 360
            raise ParameterError(
                f"/hydro.potential_flow.{key}",
                f"needs waves toward {np.degrees(heading):.4g}°, but {self.table.source} has the "
                f"headings {', '.join(f'{each:g}' for each in known)}°, which do not cover them. "
                f"Compute that heading, or two around it at most 45° apart{alternative}.",
            )


def share_outside(limits: Floats, wavelets: Wavelets, variances: Floats) -> float:
    frequencies = wavelets.frequencies
    outside = (frequencies < limits[0] * (1 - 1e-4)) | (frequencies > limits[1] * (1 + 1e-4))
    return float(variances[outside].sum() / max(variances.sum(), 1e-300))
