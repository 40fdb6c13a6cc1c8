"""Compare the hull's options with HydroDyn's driver, on a hull that is moved in an irregular sea.

    python benchmarks/hull_options.py TURBINES HYDRODYN_DRIVER [--only TITLE] [--write]

Each is a change to the deck nrel5/oc4 in TURBINES, which both programs read.
The exit code is 1 if any load differs by over 5 %.
"""

import argparse
import logging
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from deck_edits import result_of, set_keywords, set_table
from pages import publish, table

import keelwind

STEP, DURATION = 0.025, 100.0
MOTIONS = {"surge": (1.0, 31), "sway": (0.5, 13), "heave": (0.8, 17), "roll": (0.5, 19)}
MOTIONS |= {"pitch": (0.8, 23), "yaw": (0.5, 11)}  # each has an amplitude and a period
SEA = {"X_HalfWidth": 45, "Y_HalfWidth": 45, "Z_Depth": 30, "NX": 31, "NY": 4, "NZ": 25}
SEA |= {"WvHiCOff": 1.6, "WvHiCOffD": 1.5, "WvHiCOffS": 2.5, "NWaveKin": 0}
DRIVER = f"""--- HydroDyn driver ---
A moved hull
False Echo
--- environment
9.80665 Gravity
1025 WtrDens
200 WtrDpth
0 MSL2SWL
--- files
"HydroDyn.dat" HDInputFile
"turbulent_SeaSt.dat" SeaStateInputFile
"driver" OutRootName
False Linearize
{round(DURATION / STEP) + 1} NSteps
{STEP} TimeInterval
--- motion
2 PRPInputsMod
0 NAddDOF
0 PtfmRefzt
"motion.dat" PRPInputsFile
--- steady motion
0,0,0,0,0,0 uPRPInSteady
0,0,0,0,0,0 uDotPRPInSteady
0,0,0,0,0,0 uDotDotPRPInSteady
"""


def loads(pattern: str) -> list[str]:
    return [pattern.format(kind) + f"{axis}i" for kind in "FM" for axis in "xyz"]


def second_order(hull: Path, sea: Path, **switches: int) -> list[str]:
    set_keywords(hull, {"DiffQTF": 0, "SumQTF": 0} | switches)
    return ["B1WvsF2xi", "B1WvsF2zi", "B1WvsM2yi"]


def parts(hull: Path, sea: Path) -> list[str]:
    return ["B1WvsFxi", "B1WvsM1yi", *loads("B1Rdt{}"), *loads("B1HdS{}")[2:5], *loads("Hydro{}")]


def bodies(hull: Path, sea: Path, coupling: int) -> list[str]:
    """Two copies of the hull, apart and turned. Its files hold only head seas."""
    root = '"../5MW_Baseline/HydroData/tlpmit"'
    set_keywords(hull, {"NBody": 2, "NBodyMod": coupling, "DiffQTF": 0, "SumQTF": 0})
    values = {"PotFile": f"{root} {root}", "WAMITULEN": "1 0.8", "PtfmVol0": "12180 6000"}
    values |= {"PtfmRefxt": "30 -20", "PtfmRefyt": "10 -25", "PtfmRefztRot": "20 -70"}
    values |= {"PtfmRefzt": "0 0" if coupling == 2 else "-5 3", "NAddDOF": "0 0"}
    set_keywords(hull, values | {"PtfmCOBxt": "30 -20", "PtfmCOByt": "10 -25"})
    lines = hull.read_text().split("\n")
    first = next(index for index, line in enumerate(lines) if "AddF0" in line.split()[:2])
    lines[first : first + 24] = [
        " ".join(["0"] * width) + f" {key} - unused" * (row == 0)
        for key, width in (("AddF0", 2), ("AddCLin", 12), ("AddBLin", 12), ("AddBQuad", 12))
        for row in range(6)
    ]
    hull.write_text("\n".join(lines))
    return loads("Hydro{}")


def strips(
    hull: Path, sea: Path, plates: str = "", faces: str = "", growth: bool = False
) -> list[str]:
    """A column on a plate, a turned and tapered box in the surface, and a flooded pontoon."""
    set_keywords(hull, {"PotMod": 0, "DiffQTF": 0, "SumQTF": 0, "NJOutputs": 0})
    joints = [
        "10 4 -16 2",
        "10 4 -14 2",
        "10 4 8 1",
        "-12 -6 -15 1",
        "-9 -3 9 1",
        "-8 8 -18 1",
        "9 -9 -18 1",
    ]
    set_table(hull, "NJoints", [f"{number} {row} 0" for number, row in enumerate(joints, 1)])
    set_table(hull, "NAxCoef", ["1 1 0.5 1 0 0 1", f"2 6 0.6 1 {plates or '0 0 1'}"])
    set_table(hull, "NPropSetsCyl", ["1 14 0.1", "2 5 0.1"])
    set_table(hull, "NPropSetsRec", ["1 6 3 0.1", "2 4 2.5 0.1", "3 5 2 0.1"])
    drags = "1 1 1.3 1.3 0.8 0.8 1 1" + " 1" * 4 + " 0" * 8 + " 1" * 8
    set_table(hull, "NCoefMembersCyl", [f"{number} {drags}" for number in (1, 2)])
    drags = (
        "2 2 2.3 2.3 1.2 1.2 1.5 1.5 1.3 1.3 1.4 1.4 0.7 0.7 0.9 0.9"
        + " 1" * 4
        + " 0" * 8
        + " 1" * 8
    )
    set_table(hull, "NCoefMembersRec", [f"{number} {drags}" for number in (3, 4)])
    members = ["1 1 2 1 1 1 0", "2 2 3 2 2 1 0", "3 4 5 1 2 2 25", "4 6 7 3 3 2 10"]
    options = ["", "", faces, faces]
    set_table(
        hull, "NMembers", [f"{a} 0.5 3 2 FALSE {b}" for a, b in zip(members, options, strict=True)]
    )
    set_table(hull, "NFillGroups", ["1 4 0 1025", "1 2 -6 1800"])
    # HydroDyn 5.0 gives growth that tapers gently on a cylinder far too much rotary inertia.
    set_table(
        hull,
        "NMGDepths",
        [f"{row} 1300" for row in ("0 0", "-2 0", "-2.5 0.25", "-11 0.25", "-11.5 0", "-13 0")]
        * growth,
    )
    return loads("Hydro{}")


def bound_waves(hull: Path, sea: Path) -> list[str]:
    set_keywords(sea, {"WvDiffQTF": True, "WvSumQTF": True})
    return strips(hull, sea)


OPTIONS: dict[str, Callable[[Path, Path], list[str]]] = {
    "Mean drift": partial(second_order, MnDrift=12),
    "Newman's approximation": partial(second_order, NewmanApp=12),
    "Difference-frequency QTF": partial(second_order, DiffQTF=12),
    "Sum-frequency QTF": partial(second_order, SumQTF=12),
    "The load by its parts": parts,
    "Two bodies, computed at the origin": partial(bodies, coupling=2),
    "Two bodies, computed in place": partial(bodies, coupling=3),
    "Rectangular and flooded members": strips,
    "One-sided, filtered plates": partial(strips, plates="1 0.07 0.4", faces="2 0.05 0.1 0.3 0.6"),
    "Marine growth": partial(strips, growth=True),
    "Second-order kinematics": bound_waves,
}


def write_motion(path: Path) -> None:
    times = np.arange(0, DURATION + 2 * STEP, STEP)[:, None]
    sizes, periods = np.transpose([*MOTIONS.values()])
    sizes, rates = sizes * np.repeat([1, np.pi / 180], 3), 2 * np.pi / periods
    columns = [sizes * rates**k * np.sin(rates * times + k * np.pi / 2) for k in range(3)]
    np.savetxt(path, np.hstack([times, *columns]), "%.8g")


def differences(turbines: Path, driver: Path, title: str) -> dict[str, float]:
    """Return each load's root-mean-square difference, over HydroDyn's standard deviation (%)."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(
            turbines / "nrel5", f"{scratch}/nrel5", copy_function=shutil.copyfile
        )
        (folder := Path(copy, "oc4")).chmod(0o755)
        hull, sea = folder / "HydroDyn.dat", folder / "turbulent_SeaSt.dat"
        set_keywords(sea, SEA)
        set_keywords(hull, {"RdtnDT": STEP})
        names = OPTIONS[title](hull, sea)
        hull.write_text(hull.read_text().replace('"HydroFxi"', "\n".join(f'"{n}"' for n in names)))
        write_motion(folder / "motion.dat")
        (folder / "driver.inp").write_text(DRIVER)
        theirs = result_of(driver, folder / "driver.inp", folder / "driver.out")
        motion = {
            name: {"amplitude": size, "period": period} for name, (size, period) in MOTIONS.items()
        }
        changes = {"topside": "none", "wind.model": "none", "mooring.model": "none"}
        changes |= {f"initial.{name}": 0 for name in MOTIONS} | {"duration": DURATION}
        ours = keelwind.run(
            folder / "turbulent.fst", changes | {"motion": motion | {"model": "sinusoid"}}
        )
    ours, found = ours.sel(time=slice(20, DURATION - 1)), {}
    for name in names:
        expected = np.interp(ours.time, theirs.time, theirs[name])
        size = (
            expected.std() if expected.std() > 1e-3 * abs(expected.mean()) else abs(expected.mean())
        )
        found[name] = float(100 * np.sqrt(np.mean((ours[name] - expected) ** 2)) / size)
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("turbines", type=Path)
    parser.add_argument("driver", type=Path)
    parser.add_argument("--only", action="append", choices=OPTIONS)
    parser.add_argument("--write", action="store_true", help="put the table in docs/validation.md")
    arguments = parser.parse_args()
    logging.getLogger("keelwind").setLevel(logging.ERROR)
    rows, largest = [], 0.0
    for title in arguments.only or OPTIONS:
        found = differences(arguments.turbines, arguments.driver.absolute(), title)
        print(title, {name: round(each, 2) for name, each in found.items()}, flush=True)
        worst = max(found, key=found.__getitem__)
        rows.append((title, f"{found[worst]:.2f} %, in `{worst}`"))
        largest = max(largest, found[worst])
    headings = ("Option", "Largest difference from HydroDyn")
    publish("validation.md", "hull options", table(headings, rows), arguments.write)
    return int(not largest <= 5)


if __name__ == "__main__":
    sys.exit(main())
