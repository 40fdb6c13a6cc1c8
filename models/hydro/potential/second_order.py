"""Second-order wave loads on the hull, as a time series that is made before the run.

With a_m as the waves' complex amplitudes, the load is the real part of the sums over all pairs of
a_m conj(a_n) Q⁻(m, n) exp(i (ω_m - ω_n) t) and a_m a_n Q⁺(m, n) exp(i (ω_m + ω_n) t).
"""

import numpy as np

from ....solvers.arrays import Floats
from ....solvers.quadratic_series import pair_spectrum, signed_square_spectrum
from ...contract.announcements import announce
from ...contract.errors import ParameterError
from ...contract.sea_state import Phasors, SeaState, Wavelets, band_of
from .parameters import PotentialFlow
from .tables import PairTable
from .wave_loads import WaveLoads

MEAN_ENDINGS, DIFFERENCE_ENDINGS = (".9", ".7", ".8"), (".12d", ".11d", ".10d")
SUM_ENDINGS = (".12s", ".11s", ".10s")
# The shares of a sea's variance that may lie outside a table's frequencies in silence, and at all.
_QUIET_SHARE, _MOST_SHARE = 0.01, 0.5


def wanted_endings(section: PotentialFlow) -> list[tuple[str, ...]]:
    """Return groups of WAMIT's file endings. The first of each group that exists is used."""
    given = (section.drift_ending,) if section.drift_ending else ()
    of_mean = given or (*MEAN_ENDINGS, *DIFFERENCE_ENDINGS)
    groups: dict[str, list[tuple[str, ...]]] = {
        "none": [],
        "mean": [of_mean],
        "newman": [of_mean],
        "full": [given or DIFFERENCE_ENDINGS],
        "full_or_newman": [given or (*DIFFERENCE_ENDINGS, *MEAN_ENDINGS), of_mean],
    }
    sums = (section.sum_ending,) if section.sum_ending else SUM_ENDINGS
    return groups[section.drift] + [sums] * section.sum_loads


class SecondOrder:
    def __init__(
        self, section: PotentialFlow, bodies: list[dict[str, WaveLoads]], sea: SeaState
    ) -> None:
        """Choose each body's tables, and refuse those that do not cover the sea."""
        self._sea, self._terms = sea, list[tuple[str, WaveLoads]]()
        self._bands = {"drift": band_of(section.drift_band), "sum": band_of(section.sum_band)}
        for body in bodies:
            chosen = [
                next(body[ending] for ending in group if ending in body)
                for group in wanted_endings(section)
            ]
            if section.drift == "full_or_newman":
                self._terms.append(_full_or_newman(chosen[0], chosen[1], sea.wavelets))
            elif section.drift != "none":
                self._terms.append((section.drift, chosen[0]))
            self._terms += [("sum", loads) for loads in chosen[-1:] if section.sum_loads]
        self.share_outside = max(self._check(method, loads) for method, loads in self._terms)

    def spectrum(self, position: Floats, yaw: float) -> Phasors:
        """Return the load as [harmonic from zero, 6], in the axes of a platform at that place."""
        sea = self._sea
        at_platform = sea.amplitudes * sea.wavelets.flow(position[None])[0][:, 0]
        total = np.zeros((2 * sea.harmonics.max() + 1, 6), complex)
        frequencies = np.arange(len(total)) * (2 * np.pi / sea.repeat_time)
        for method, loads in self._terms:
            amplitudes = at_platform * loads.phases(sea.wavelets, yaw)
            part = _spectrum(method, loads, sea, amplitudes, yaw)
            low, high = self._bands["sum" if method == "sum" else "drift"]
            kept = (frequencies >= low * (1 - 1e-9)) & (frequencies <= high * (1 + 1e-9))
            total[: len(part)] += part * kept[: len(part), None]
        return total[: np.flatnonzero(total.any(axis=1)).max(initial=1) + 1]

    def _check(self, method: str, loads: WaveLoads) -> float:
        wavelets, table = self._sea.wavelets, loads.table
        key = "sum_loads" if method == "sum" else "drift"
        loads.check_headings(wavelets, key, f", or switch {key} off")
        if method in ("full", "sum") and not _holds_pairs(loads, wavelets):
            raise ParameterError(
                f"/hydro.potential_flow.{key}",
                f"needs pairs of waves with different headings, but {table.source} lacks them. "
                f"Compute them, make the sea long-crested, or "
                f"{'use drift: newman' if key == 'drift' else 'switch sum_loads off'}.",
            )
        share = loads.share_outside(wavelets, np.abs(self._sea.amplitudes) ** 2)
        low, high = 2 * np.pi / table.frequencies[[-1, 0]]
        text = (
            f"{table.source} covers periods from {low:.4g} to {high:.4g} s, and {100 * share:.1f} "
            "% of the sea's energy lies outside them."
        )
        if share > _MOST_SHARE:
            raise ParameterError(
                f"/hydro.potential_flow.{key}",
                f"cannot be used: {text} Compute more periods, or change the waves.",
            )
        if share > _QUIET_SHARE:
            announce(f"{text} Those waves get the second-order load of the nearest period.")
        return share


def _full_or_newman(full: WaveLoads, mean: WaveLoads, wavelets: Wavelets) -> tuple[str, WaveLoads]:
    if _holds_pairs(full, wavelets) and full.lacking_heading(wavelets) is None:
        return "full", full
    announce(
        f"No full QTF covers the headings of these waves, so the slow drift is Newman's "
        f"approximation from {mean.table.source}. It misses most of the slow heave and pitch, and "
        "can be far too low in surge. Give a QTF for these headings, or set "
        "hydro.potential_flow.drift to newman."
    )
    return "newman", mean


def _holds_pairs(loads: WaveLoads, wavelets: Wavelets) -> bool:
    table = loads.table
    if not isinstance(table, PairTable):
        return False
    return table.has_crossing_waves or not np.ptp(wavelets.headings)


def _of_one_heading(table: PairTable) -> Phasors:
    """Return the pairs whose waves share a heading, as [frequency, frequency, heading, 6]."""
    if table.has_crossing_waves:
        return np.einsum("ijhhk->ijhk", table.values)
    return table.values[:, :, :, 0]


def _mean_drift(loads: WaveLoads, wavelets: Wavelets, yaw: float, method: str) -> Floats:
    """Return unit waves' mean loads, as [wave, 6]."""
    table = loads.table
    if not isinstance(table, PairTable):
        return loads.interpolated(table.values, wavelets, yaw).real
    if method == "newman":
        diagonal = np.einsum("iihk->ihk", _of_one_heading(table))
        return loads.interpolated(diagonal, wavelets, yaw).real
    # As in HydroDyn, the whole table is interpolated, so the mean is that of the full QTF.
    rows, by_row = loads.frequency_nodes(wavelets)
    columns, by_column = loads.heading_nodes(wavelets, yaw)
    corners = _of_one_heading(table)[
        rows[:, :, None, None], rows[:, None, :, None], columns[:, None, None, :]
    ]
    return np.einsum("wi,wj,wh,wijhk->wk", by_row, by_row, by_column, corners.real)


def _spectrum(
    method: str, loads: WaveLoads, sea: SeaState, amplitudes: Phasors, yaw: float
) -> Phasors:
    table, wavelets, harmonics = loads.table, sea.wavelets, sea.harmonics
    if method in ("mean", "newman"):
        means = _mean_drift(loads, wavelets, yaw, method)
        if method == "mean":
            return (np.abs(amplitudes) ** 2 @ means)[None] + 0j
        return np.transpose(
            [signed_square_spectrum(harmonics, amplitudes, each) for each in means.T]
        )
    assert isinstance(table, PairTable)
    nodes, weights = loads.frequency_nodes(wavelets)
    columns, by_column = loads.heading_nodes(wavelets, yaw)
    if np.ptp(wavelets.headings):
        count = len(table.headings)
        nodes = (nodes[:, :, None] * count + columns[:, None, :]).reshape(-1, 4)
        weights = (weights[:, :, None] * by_column[:, None, :]).reshape(-1, 4)
        size = len(table.frequencies) * count
        values = table.values.transpose(0, 2, 1, 3, 4).reshape(size, size, 6)
    else:
        values = np.einsum("ijhk,h->ijk", _of_one_heading(table)[:, :, columns[0]], by_column[0])
    return np.transpose(
        [
            pair_spectrum(
                harmonics, amplitudes, nodes, weights, values[..., mode], method == "full"
            )
            for mode in range(6)
        ]
    )
