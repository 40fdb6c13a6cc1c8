"""Check `iea15`'s periods against OpenFAST, and Capytaine's coefficients against WAMIT's.

    python benchmarks/built_in_floaters.py TURBINES OPENFAST [--write]

TURBINES holds the decks iea15/semi and nrel5/tlp. It takes about ten minutes.
The exit code is 1 if a period differs by over 3 %, or an RAO by over 10 % of its peak.
"""

import argparse
import logging
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from compare_openfast import decay
from deck_edits import result_of, set_keywords
from pages import publish, table

import keelwind

# Each free decay has an offset from about the equilibrium, and a length (s).
RELEASES = {"surge": (2, 460), "heave": (0.5, 90), "pitch": (1, 120), "yaw": (2, 300)}
AT_REST = {"PtfmSurge": 0.4, "PtfmHeave": -0.35, "PtfmPitch": -1.45, "PtfmYaw": 0.0}
PERIODS = np.arange(6, 18.01, 0.25)


def periods(turbines: Path, openfast: Path) -> Iterator[tuple[str, float, float]]:
    ours = {mode["name"]: mode["period_s"] for mode in keelwind.modes("iea15")["modes"]}
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(
            turbines / "iea15", f"{scratch}/iea15", copy_function=shutil.copyfile
        )
        (folder := Path(copy, "semi")).chmod(0o755)
        set_keywords(folder / "drift_SeaSt.dat", {"WaveMod": 0})
        set_keywords(folder / "HydroDyn.dat", {"DiffQTF": 0})
        for name, (offset, duration) in RELEASES.items():
            channel, start = f"Ptfm{name.title()}", AT_REST
            set_keywords(folder / "drift_ED.dat", start | {channel: start[channel] + offset})
            set_keywords(folder / "drift.fst", {"TMax": duration})
            theirs = result_of(openfast, folder / "drift.fst", folder / "drift.outb")
            yield name, ours[name], decay(theirs[channel], 2)[0]


def rao_differences(case: str, files: Path) -> dict[str, float]:
    """Return the largest difference between the two sets of coefficients, over the peak (%)."""
    sources = {"file": files, "built_in": None}, {"panels": {}, "built_in": None}
    wamit, ours = (
        keelwind.rao(case, {"hydro.potential_flow": each | {"drift": "none"}}, periods=PERIODS)[
            "points"
        ][0]
        for each in sources
    )
    return {
        key.partition("_")[0]: 100
        * np.abs(np.subtract(ours[key], wamit[key])).max()
        / max(wamit[key])
        for key in ("surge_m_per_m", "heave_m_per_m", "pitch_deg_per_m")
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("turbines", type=Path)
    parser.add_argument("openfast", type=Path)
    parser.add_argument("--write", action="store_true", help="put the tables in docs/validation.md")
    arguments = parser.parse_args()
    logging.getLogger("keelwind").setLevel(logging.ERROR)
    hulls = {
        "iea15": "iea15/semi/HydroData/IEA-15-240-RWT-UMaineSemi",
        "tlp": "nrel5/5MW_Baseline/HydroData/tlpmit",
    }
    raos = {
        case: rao_differences(case, arguments.turbines / files) for case, files in hulls.items()
    }
    rows = [
        (f"`{case}`", *(f"{each:.1f} %" for each in found.values())) for case, found in raos.items()
    ]
    publish(
        "validation.md", "panels", table(("Hull", "Surge", "Heave", "Pitch"), rows), arguments.write
    )
    found = list(periods(arguments.turbines, arguments.openfast.absolute()))
    rows = [
        (name.title(), f"{a:.1f}", f"{b:.1f}", f"{100 * (a / b - 1):+.1f} %")
        for name, a, b in found
    ]
    headings = ("Natural period (s)", "`iea15`", "OpenFAST", "Difference")
    publish("validation.md", "iea15 periods", table(headings, rows), arguments.write)
    errors = [each / 10 for one in raos.values() for each in one.values()]
    return int(not max(*errors, *(abs(a / b - 1) / 0.03 for _, a, b in found)) <= 1)


if __name__ == "__main__":
    sys.exit(main())
