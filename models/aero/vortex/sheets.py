"""Numbers the markers and rings of a rotor's vortex sheets, and lists the segments between them.

Each blade has three sheets: the bound one, the near wake, and a far wake of fewer, wider rings. In
a sheet, rows run downstream and columns from root to tip. A ring's front runs toward the tip.
"""

from dataclasses import dataclass

import numpy as np

from ....solvers.arrays import Floats
from ....solvers.vortex.filaments import Edges, Indices
from .wake_plan import WakePlan


@dataclass(frozen=True)
class Sheet:
    markers: Indices  # [blade, row, column]
    rings: Indices  # the same, with a row and a column less
    ages: Floats  # of the rows of markers, in wake steps
    radii: Floats  # of the columns (m)

    def layout(self, plan: WakePlan) -> Floats:
        """The sheets unrolled, [blade, row, column, axis]. Blades mix only at a rotor's size."""
        blades = 1.5 * plan.radius * np.arange(len(self.markers))
        axes = np.meshgrid(blades, 0.7 * plan.row_length * self.ages, self.radii, indexing="ij")
        return np.stack(axes, axis=-1)

    def edges(self, plan: WakePlan, spanwise: bool) -> tuple[Edges, Indices, Indices]:
        """The spanwise or the streamwise segments, with the blade and the row of each."""
        rings, layout = np.pad(self.rings, ((0, 0), (1, 1), (1, 1))), self.layout(plan)
        if spanwise:
            plus, minus, spacings = rings[:, 1:, 1:-1], rings[:, :-1, 1:-1], np.diff(self.radii)
        else:
            plus, minus, spacings = rings[:, 1:-1, :-1], rings[:, 1:-1, 1:], np.gradient(self.radii)
        kept = plus != minus
        blade, row, column = start = np.nonzero(kept)
        end = (blade, row, column + 1) if spanwise else (blade, row + 1, column)
        cores = plan.cores(0.5 * (self.ages[row] + self.ages[end[1]]), spacings[column])
        middles = 0.5 * (layout[start] + layout[end])
        ends = self.markers[start], self.markers[end]
        return Edges(*ends, plus[kept], minus[kept], cores, middles), blade, row


@dataclass(frozen=True)
class Sheets:
    bound: Sheet
    near: Sheet
    far: Sheet  # it may have no rings
    far_panels: Indices  # the near panels whose rings go on. The vortices between them merge.

    def merged(self, values: Floats, circulation: Floats) -> Floats:
        """From a near row's [blade, column, axis] to a far row's, at the centres of vorticity.

        That keeps the wake's impulse, and so its far field. `circulation` is [blade, panel].
        """
        weights = trailed_sizes(circulation)[..., None]
        firsts = [0, *(self.far_panels + 1)]
        return np.add.reduceat(values * weights, firsts, 1) / np.add.reduceat(weights, firsts, 1)

    @property
    def marker_count(self) -> int:
        return sum(sheet.markers.size for sheet in (self.bound, self.near, self.far))

    @property
    def ring_count(self) -> int:
        return int(max(sheet.rings.max(initial=0) for sheet in (self.near, self.far))) + 1


def trailed_sizes(circulation: Floats) -> Floats:
    """Of the vortices beside a row's rings, which are the last axis. They are never quite zero."""
    padded = np.zeros((*circulation.shape[:-1], circulation.shape[-1] + 2))
    padded[..., 1:-1] = circulation
    return np.abs(padded[..., 1:] - padded[..., :-1]) + 1e-30


def lay_out(plan: WakePlan, blade_count: int, radii: Floats, bound_rows: list[int]) -> Sheets:
    """`bound_rows` gives the ring of each row of a bound sheet. Rows may share one."""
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
