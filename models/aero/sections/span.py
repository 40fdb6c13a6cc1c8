"""Where along the blade its loads are found."""

from dataclasses import dataclass

import numpy as np

from ....solvers.arrays import Floats
from ...contract.errors import ParameterError
from ..parameters import Aero, BladeNodes, WakeSettings


@dataclass(frozen=True)
class Span:
    """Sections of the blade. Between the table's rows all is linear, polars included."""

    table: BladeNodes
    places: Floats  # from the root (m)
    widths: Floats

    def column(self, name: str) -> Floats:
        return np.interp(self.places, self.table.span, self.table.array(name))

    def arc_places(self) -> Floats:
        """Return the distances from the root along the line of aerodynamic centres (m)."""
        points = np.column_stack([self.column("centre_x"), self.column("centre_y"), self.places])
        return np.linalg.norm(np.diff(points, axis=0, prepend=0.0), axis=1).cumsum()

    def airfoil_shares(self) -> list[dict[str, float]]:
        names = np.array(self.table.airfoil)
        columns = {
            name: np.interp(self.places, self.table.span, 1.0 * (names == name))
            for name in dict.fromkeys(self.table.airfoil)
        }
        return [
            {name: float(shares[index]) for name, shares in columns.items() if shares[index]}
            for index in range(len(self.places))
        ]


def table_span(table: BladeNodes) -> Span:
    """Return the table's own rows, weighted for the trapezoidal rule."""
    places = table.array("span")
    return Span(table, places, np.convolve(np.diff(places), [0.5, 0.5]))


def panelled_span(aero: Aero, table: BladeNodes, settings: WakeSettings) -> tuple[Span, Span]:
    """Return the sections of all panels, and the edges of those that carry vortices.

    A root without lift carries none, and keeps the table's spacing. A section lies half-way
    through its panel by index, which on a cosine spacing is Multhopp's point.
    """
    rows = table.array("span")
    lifting = [any(aero.airfoils[name].lift) for name in table.airfoil]
    if not any(lifting):
        raise ParameterError("airfoils", "have no lift, so there is no wake. Choose bem.")
    root = max(lifting.index(True) - 1, 0)
    if settings.spacing == "cosine":
        angles = np.linspace(0, np.pi, 2 * settings.span_panels + 1)
        places = rows[root] + (rows[-1] - rows[root]) * 0.5 * (1 - np.cos(angles))
    else:
        from scipy.interpolate import PchipInterpolator

        indices = np.arange(len(rows) - root)
        places = PchipInterpolator(indices, rows[root:])(np.arange(2 * indices[-1] + 1) / 2)
    edges, inner = places[::2], rows[: root + 1]
    middles = np.concatenate([0.5 * (inner[1:] + inner[:-1]), places[1::2]])
    widths = np.concatenate([np.diff(inner), np.diff(edges)])
    return Span(table, middles, widths), Span(table, edges, np.gradient(edges))
