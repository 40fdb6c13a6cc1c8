"""Compare the decks of three semi-submersibles with OpenFAST's results.

    python benchmarks/semi_submersibles.py TURBINES [--write]

TURBINES holds iea15, iea22 and nrel5, with the controller libraries that their decks name.
The exit code is 1 if any figure is outside its tolerance.
"""

import argparse
import logging
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from compare_floaters import both
from pages import publish, table

MOTIONS = ("PtfmSurge", "PtfmSway", "PtfmHeave", "PtfmRoll", "PtfmPitch", "PtfmYaw")
LOADS = ("TwrBsMxt", "TwrBsMyt", "RotSpeed", "FairTen1", "FairTen2", "FairTen3")
LOOSER = ("PtfmSway", "PtfmHeave", "PtfmRoll", "PtfmYaw", "TwrBsMxt")  # heave, and sideways
OPERATING = {"iea15/semi": 600, "iea22/semi": 300, "nrel5/oc4": 300}

Figure = tuple[str, float, float]  # a name, the difference from OpenFAST, and what is allowed


def pair(deck: Path, start: float, end: float) -> list[dict[str, np.ndarray]]:
    """Return our channels and OpenFAST's, by their names in lower case."""
    results = both(deck, start, end)
    return [{str(name).lower(): each.values for name, each in one.items()} for one in results]


def drift(turbines: Path) -> Iterator[Figure]:
    ours, theirs = pair(turbines / "iea15/semi/drift.fst", 300, 1200)
    surges = ours["ptfmsurge"], theirs["ptfmsurge"]
    yield "Mean of `PtfmSurge` (%)", 100 * (surges[0].mean() / surges[1].mean() - 1), 5
    yield "Correlation of `PtfmSurge`, less 1 (%)", 100 * (np.corrcoef(*surges)[0, 1] - 1), 2
    for name in ("PtfmSurge", "PtfmHeave", "PtfmPitch", "FairTen1", "FairTen2"):
        ratio = ours[name.lower()].std() / theirs[name.lower()].std()
        yield f"Standard deviation of `{name}` (%)", 100 * (ratio - 1), 5


def operating(deck: Path, end: float) -> Iterator[tuple[str, float, float]]:
    """Yield each channel's difference in the mean and in the standard deviation (%)."""
    ours, theirs = pair(deck, 60, end)
    for name in (*MOTIONS, *LOADS):
        mine, expected = ours[name.lower()], theirs[name.lower()]
        mean = (mine.mean() - expected.mean()) / (abs(expected.mean()) + expected.std())
        yield name, 100 * mean, 100 * (mine.std() / expected.std() - 1)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("turbines", type=Path)
    parser.add_argument("--write", action="store_true", help="put the tables in docs/validation.md")
    arguments = parser.parse_args()
    logging.getLogger("keelwind").setLevel(logging.ERROR)
    figures = list(drift(arguments.turbines))
    rows = [(name, f"{value:+.2g}", f"{allowed:g}") for name, value, allowed in figures]
    headings = ("Figure", "Difference from OpenFAST", "Allowed")
    publish("validation.md", "slow drift", table(headings, rows), arguments.write)
    passes = all(abs(value) <= allowed for _, value, allowed in figures)
    columns = [
        list(operating(arguments.turbines / name / "turbulent.fst", end))
        for name, end in OPERATING.items()
    ]
    cells = []
    for row in zip(*columns, strict=True):
        name, allowed = row[0][0], 10 if row[0][0] in LOOSER else 5
        passes &= all(abs(mean) <= 3 and abs(spread) <= allowed for _, mean, spread in row)
        cells.append((f"`{name}`", *(f"{m:+.1f}, {s:+.1f}" for _, m, s in row), f"3, {allowed}"))
    headings = ("Channel", "IEA 15 MW", "IEA 22 MW", "NREL 5 MW on OC4", "Allowed")
    publish("validation.md", "semi-submersibles", table(headings, cells), arguments.write)
    return int(not passes)


if __name__ == "__main__":
    sys.exit(main())
