"""Run OpenFAST's decks of a barge and a tension-leg platform, and compare with its results.

    python benchmarks/compare_floaters.py TURBINES [--write]

TURBINES holds nrel5/barge and nrel5/tlp, with the controller libraries that their decks name.
The exit code is 1 if any figure is outside its tolerance.
"""

import argparse
import logging
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray
from compare_openfast import amplitude, window
from invariants import equivalent_load
from pages import publish, table

import keelwind

Figures = Iterator[tuple[str, float, float, float]]  # a name, ours, theirs, and what is allowed


def both(deck: Path, start: float, end: float, changes: dict | None = None) -> list[xarray.Dataset]:
    with tempfile.TemporaryDirectory() as folder:
        keelwind.convert(deck.with_suffix(".outb"), converted := Path(folder, "theirs.nc"))
        theirs = xarray.load_dataset(converted, decode_timedelta=False)
    return [window(each, start, end) for each in (keelwind.run(deck, changes), theirs)]


def figures(folder: Path) -> Figures:
    ours, theirs = both(folder / "barge/regular.fst", 300, 600)
    means = (float(each["PtfmSurge"].mean()) for each in (ours, theirs))
    yield "Barge, regular wave: mean `PtfmSurge` (m)", next(means), next(means), 0.5
    for name in ("PtfmSurge", "PtfmHeave", "PtfmPitch"):
        mine, expected = (amplitude(each[name], 10.0) for each in (ours, theirs))
        title = f"Barge, regular wave: amplitude of `{name}` ({ours[name].units})"
        yield title, mine, expected, 0.05 * expected
    ours, theirs = both(folder / "barge/turbulent.fst", 0, 300)
    correlation = np.corrcoef(ours["PtfmHeave"], theirs["PtfmHeave"])[0, 1]
    yield "Barge, in operation: correlation of `PtfmHeave`", correlation, 1.0, 0.05
    ours, theirs = both(folder / "tlp/turbulent.fst", 60, 300)
    for name in ("FairTen1", "TwrBsMyt"):
        mine, expected = (equivalent_load(each[name]) for each in (ours, theirs))
        title = f"TLP, in operation: DEL of `{name}` ({ours[name].units})"
        yield title, mine, expected, 0.05 * expected


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("turbines", type=Path)
    parser.add_argument("--write", action="store_true", help="put the table in docs/validation.md")
    arguments = parser.parse_args()
    logging.getLogger("keelwind").setLevel(logging.ERROR)
    found = list(figures(arguments.turbines / "nrel5"))
    rows = [
        (name, f"{ours:.4g}", f"{theirs:.4g}", f"{allowed:.2g}")
        for name, ours, theirs, allowed in found
    ]
    headings = ("Figure", "keelwind", "OpenFAST", "Allowed difference")
    publish("validation.md", "floaters", table(headings, rows), arguments.write)
    return int(any(not abs(ours - theirs) <= allowed for _, ours, theirs, allowed in found))


if __name__ == "__main__":
    sys.exit(main())
