"""Reads BeamDyn's blade as a beam that only bends, for a deck that has no ElastoDyn blade."""

import numpy as np

from ...models.contract.errors import InputError
from ...solvers.arrays import Floats
from .deck_file import DeckFile, Line, table_of
from .translation import Translation

_STATION_ROWS = 13  # the place along the blade, and then two 6 x 6 matrices
_EDGE, _FLAP = 3, 4  # the rows of bending about x and about y


def read_beamdyn_blade(deck: Translation, file: DeckFile) -> None:
    """Read the blade from BeamDyn's primary `file`. Its modes are found from the sections."""
    start, count = file.index("kp_total") + file.count("member_total"), file.count("kp_total")
    points = table_of(
        file.rows(start, count, "kp_total"), {"kp_zr": 2, "kp_xr": 0, "kp_yr": 1, "twist": 3}
    )
    if count < 2:
        raise InputError(f"{file.latest}: a blade needs two key points or more. Add them.")
    twists, steps = points.pop("twist"), np.linalg.norm(np.diff([*points.values()]), axis=0)
    lengths = np.append(0.0, steps.cumsum())

    blade = deck.named(file, "BldFile", "BeamDyn")
    table = _sections(blade)
    table["twist"] = np.interp(table["fraction"], lengths / lengths[-1], twists)
    deck.put(blade, "rotor.blade_sections", table)
    deck.put(blade, "rotor.blade_damping_ratio", _flap_damping_ratio(blade, table, lengths[-1]))


def _sections(file: DeckFile) -> dict[str, Floats]:
    count, lines = file.count("station_total"), file.lines
    rules = (k for k, line in enumerate(lines) if "DISTRIBUTED" in " ".join(line.cells).upper())
    rows = lines[max(rules, default=len(lines)) + 1 :][: count * _STATION_ROWS]
    if count < 2 or len(rows) < count * _STATION_ROWS:
        raise InputError(
            f"{file.latest}: give two stations or more under DISTRIBUTED PROPERTIES, each with "
            "its place and two 6 x 6 matrices. Correct the number, or the table."
        )
    stations = [rows[first : first + _STATION_ROWS] for first in range(0, len(rows), _STATION_ROWS)]
    compliances = np.array([_compliances(station[1:7]) for station in stations])
    return table_of([station[0] for station in stations], {"fraction": 0}) | {
        "mass": np.array([station[7].number(0, "The mass") for station in stations]),
        "flap_stiffness": 1 / compliances[:, _FLAP],
        "edge_stiffness": 1 / compliances[:, _EDGE],
    }


def _compliances(rows: list[Line]) -> Floats:
    """Return the diagonal of a section's compliance matrix.

    Compliances refer bending to the elastic centre, wherever the reference axis lies.
    """
    stiffness = np.array([[row.number(k, "A stiffness") for k in range(6)] for row in rows])
    if np.linalg.eigvalsh(stiffness + stiffness.T).min() <= 0:
        raise rows[0].error("this stiffness matrix is not positive definite. Correct it.")
    return np.diag(np.linalg.inv(stiffness))


def _flap_damping_ratio(file: DeckFile, table: dict[str, Floats], length: float) -> float:
    kind = file.choice("damp_type", range(3))
    if kind != 1:
        return file.numbers("zeta", 1)[0] if kind else 0.0
    factor = file.rows(file.index("damp_type"), 1, "damp_type", True)[0].number(_FLAP, "mu5")
    # Stodola's iteration gives the first flap frequency, at which this factor is a ratio.
    fractions, step = (np.arange(200) + 0.5) / 200, length / 200
    mass, stiffness = (
        np.interp(fractions, table["fraction"], table[name]) for name in ("mass", "flap_stiffness")
    )

    def twice_integrated(values: Floats) -> Floats:
        return (values.cumsum().cumsum() - values.cumsum()) * step**2

    shape = np.ones_like(fractions)
    for _ in range(6):
        moment = twice_integrated((mass * shape / shape[-1])[::-1])[::-1]
        shape = twice_integrated(moment / stiffness)
    return float(0.5 * factor / np.sqrt(shape[-1]))
