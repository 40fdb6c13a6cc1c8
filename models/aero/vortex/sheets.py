"""Numbers the markers and rings of a rotor's vortex sheets, and lists the segments between them.

Each blade has three sheets: the bound one, the near wake, and a far wake of fewer, wider rings. In
a sheet, rows run downstream and columns from root to tip. A ring's front runs toward the tip.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....solvers.arrays import Floats
from ....solvers.vortex.filaments import Edges, Indices
from .wake_plan import WakePlan


@dataclass(frozen=True)
class Sheet:
    """One kind of sheet, for all blades."""

    markers: Indices  # their numbers in the net, indexed [blade, row, column]
    rings: Indices  # indexed alike, with a row and a column less
    ages: Floats  # of the rows of markers, in wake steps
    radii: Floats  # of the columns (m)

    def edges(self, plan: WakePlan, spanwise: bool) -> tuple[Edges, Indices, Indices]:
        """Return the spanwise or the streamwise segments, with the blade and the row of each."""
        rings = np.pad(self.rings, ((0, 0), (1, 1), (1, 1)))
        if spanwise:
            plus, minus, spacings = rings[:, 1:, 1:-1], rings[:, :-1, 1:-1], np.diff(self.radii)
        else:
            plus, minus, spacings = rings[:, 1:-1, :-1], rings[:, 1:-1, 1:], np.gradient(self.radii)
        kept = plus != minus
        blade, row, column = start = np.nonzero(kept)
        end = (blade, row, column + 1) if spanwise else (blade, row + 1, column)
        cores = plan.cores(0.5 * (self.ages[row] + self.ages[end[1]]), spacings[column])
        ends = self.markers[start], self.markers[end]
        return Edges(*ends, plus[kept], minus[kept], cores), blade, row


@dataclass(frozen=True)
class Sheets:
    """The net numbers its markers and rings in this order."""

    bound: Sheet
    near: Sheet
    far: Sheet  # it may have no rings
    far_panels: Indices  # the near panels whose rings go on. The vortices between them merge.

    @functools.cached_property
    def marker_ages(self) -> Floats:
        """The age of each marker of the net, in wake steps."""
        return self._for_markers(lambda sheet: sheet.ages[:, None])

    @functools.cached_property
    def marker_radii(self) -> Floats:
        """The radius of each marker's column (m)."""
        return self._for_markers(lambda sheet: sheet.radii)

    @property
    def marker_count(self) -> int:
        return sum(sheet.markers.size for sheet in (self.bound, self.near, self.far))

    @property
    def ring_count(self) -> int:
        return int(max(sheet.rings.max(initial=0) for sheet in (self.near, self.far))) + 1

    def middle_radii(self, edges: Edges) -> Floats:
        """Return the radius of the middle of each segment, as it left the blade (m)."""
        return 0.5 * (self.marker_radii[edges.start] + self.marker_radii[edges.end])

    def _for_markers(self, values: Callable[[Sheet], Floats]) -> Floats:
        sheets = (self.bound, self.near, self.far)
        return np.concatenate(
            [np.broadcast_to(values(each), each.markers.shape).ravel() for each in sheets]
        )


def lay_out(plan: WakePlan, blade_count: int, radii: Floats, bound_rows: list[int]) -> Sheets:
    """Return the sheets. `bound_rows` gives each bound row's ring, which rows may share."""
    wanted = np.linspace(radii[0], radii[-1], 2 * plan.settings.far_panels + 1)
    far_panels = np.unique(np.searchsorted(radii, wanted[1::2]) - 1)
    far_radii = np.linspace(radii[0], radii[-1], len(far_panels) + 1)
    sheets, markers, rings = [], 0, 1
    for rows, ages, columns in (
        (bound_rows, np.zeros(len(bound_rows) + 1), radii),
        (range(plan.near_rows), np.arange(plan.near_rows + 1.0), radii),
        (range(plan.far_rows), plan.near_rows + np.arange(plan.far_rows + 1.0), far_radii),
    ):
        shape = (blade_count, len(set(rows)), len(columns) - 1)
        grid = (blade_count, len(ages), len(columns))
        ring_numbers = rings + np.arange(np.prod(shape)).reshape(shape)
        marker_numbers = markers + np.arange(np.prod(grid)).reshape(grid)
        sheets.append(Sheet(marker_numbers, ring_numbers[:, list(rows)], ages, columns))
        markers, rings = markers + marker_numbers.size, rings + ring_numbers.size
    bound, near, far = sheets
    return Sheets(bound, near, far, far_panels)
