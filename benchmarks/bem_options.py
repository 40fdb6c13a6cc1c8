"""Compare each of BEM's options with AeroDyn's driver, on rigid rotors in a uniform wind.

    python benchmarks/bem_options.py TURBINES MEASURED --driver AERODYN_DRIVER

TURBINES holds the decks of the NREL 5 MW and the IEA 15 and 22 MW, and MEASURED the UNAFLOW
rotor. Both programs read the same AeroDyn files. Each row gives keelwind's largest difference over
the rotor's operating points, in percent of the driver's largest value in that yaw. The last column
says how far the option moves the driver's torque from the rotor's first row, likewise. The exit
code is 1 if a load differs by more than 1 %.
"""

import argparse
import csv
import itertools
import logging
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from keelwind.engine.assembly.whole_turbine import WholeTurbine
from keelwind.engine.case.loading import load_case
from keelwind.inputs.openfast.aerodyn import read_aerodyn
from keelwind.inputs.openfast.deck_file import DeckFile
from keelwind.inputs.openfast.translation import Translation

YAWS = (0, 20, 40)
STEPS = 24  # in a turn of the rotor
CHANNELS = ("RtAeroFxh", "RtAeroMxh", "RtAeroMyh", "RtAeroMzh")
PLAIN = {"BEM_Mod": 1, "AIDrag": False, "TIDrag": False, "DBEMT_Mod": 0, "UA_Mod": 0}
PLAIN |= {"AoA34": False, "TwrPotent": 0, "TwrShadow": 0, "TwrAero": False}
DRAG = {"AIDrag": True, "TIDrag": True}
OPTIONS = {
    "BEM_Mod 1": {},
    "AIDrag": {"AIDrag": True},
    "TIDrag": {"TIDrag": True},
    "Both drags": DRAG,
    "No TanInd": DRAG | {"TanInd": False},
    "SkewRedistrFactor 0.7": {"SkewRedistrFactor": 0.7},
    "BEM_Mod 2": DRAG | {"BEM_Mod": 2},
    "BEM_Mod 2, AIDrag": {"BEM_Mod": 2, "AIDrag": True},
    "SkewMomCorr": DRAG | {"BEM_Mod": 2, "SkewMomCorr": True},
}
GEOMETRIES = {name: OPTIONS[name] for name in ("Both drags", "BEM_Mod 2", "SkewMomCorr")}


@dataclass
class Rotor:
    name: str
    file: Path  # AeroDyn's primary input
    hub_radius: float
    cone: float  # downwind, as in OpenFAST (deg)
    points: list[tuple[float, float, float]]  # wind (m/s), rotor speed (rpm) and pitch (deg)
    options: dict[str, dict[str, Any]]
    density: float = 1.225


def changed(file: Path, settings: dict[str, Any]) -> Path:
    """Write a copy of AeroDyn's input with these settings, and with our list of channels."""
    text = file.read_text()
    for key, value in settings.items():
        text, count = re.subn(rf"(?m)^\s*\S+(\s+{key}\s)", rf"{value}\1", text, count=1)
        assert count, key
    text = re.split(r"(?m)^\s*OutList\b", text)[0] + "\n".join(["OutList", *CHANNELS, "END\n"])
    (copy := file.with_name("changed.dat")).write_text(text)
    return copy


def mean_loads(azimuths: Any, loads: Any) -> Any:
    """Return thrust, torque, and the two moments in fixed axes, over one turn."""
    moment = np.mean((loads[2] + 1j * loads[3]) * np.exp(1j * np.radians(azimuths)))
    return np.array([loads[0].mean(), loads[1].mean(), moment.real, moment.imag])


def from_driver(driver: str, rotor: Rotor, file: Path) -> Any:
    cases = [
        f"{wind} 0 {rpm} {pitch} {yaw} {60 / rpm / STEPS} {66 / rpm} 0 0 0"
        for yaw, (wind, rpm, pitch) in itertools.product(YAWS, rotor.points)
    ]
    settings = f"""-
        -
        -
        False Echo|0 MHK|3 AnalysisType|1 TMax|1 DT|"{file.name}" AeroFile|-
        {rotor.density} FldDens|1.464e-5 KinVisc|340 SpdSound|103500 Patm|1700 Pvap|0 WtrDpth|-
        0 CompInflow|"none" InflowFile|9 HWindSpeed|200 RefHt|0 PLExp|-
        0 CompSeaSt|"none" SeaStFile|-|1 NumTurbines|-
        True BasicHAWTFormat(1)|0,0,0 BaseOriginInit(1)|3 NumBlades(1)
        {rotor.hub_radius} HubRad(1)|200 HubHt(1)|-10 Overhang(1)|0 ShftTilt(1)
        {rotor.cone} Precone(1)|3 Twr2Shft(1)|-
        0 BaseMotionType(1)|1 DegreeOfFreedom(1)|0 Amplitude(1)|0 Frequency(1)
        "none" BaseMotionFileName(1)|0 NacYaw(1)|7 RotSpeed(1)|0 BldPitch(1)|-
        "none" TimeAnalysisFileName|-|{len(cases)} NumCases|-|-|{"|".join(cases)}|-
        "ES15.7E2" OutFmt|1 OutFileFmt|0 WrVTK|1 WrVTK_Type|2 VTKHubRad|0,0,0,1,1,1 VTKNacDim"""
    lines = (line.strip() for line in re.split(r"[|\n]", settings))
    file.with_name("rotor.dvr").write_text("\n".join(lines) + "\n")
    done = subprocess.run([driver, "rotor.dvr"], cwd=file.parent, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout[-2000:] + done.stderr)
    means = []
    for number in range(1, len(cases) + 1):
        lines = file.with_name(f"rotor.{number}.out").read_text().splitlines()
        names = next(line for line in lines if line.split()[:1] == ["Time"]).split()
        columns = dict(zip(names, np.loadtxt(lines[-STEPS:]).T, strict=True))
        means.append(mean_loads(columns["Azimuth"], [columns[name] for name in CHANNELS]))
    return np.reshape(means, (len(YAWS), -1, 4))


def case_of(rotor: Rotor, file: Path) -> dict[str, Any]:
    """Return the overrides that put this rotor, rigid and alone, on a built-in turbine."""
    deck = Translation(file)
    deck.values["rotor"] = {"hub_radius": rotor.hub_radius, "blades": 3}
    read_aerodyn(deck, deck.main)
    aero = deck.values["aero"]
    tip = rotor.hub_radius + aero["blade"]["span"][-1]
    old_airfoils = load_case("oc3", ()).case.aero.airfoils
    return {f"{name}.model": "none" for name in ("waves", "hydro", "mooring", "control")} | {
        "aero": aero | {"airfoils": dict.fromkeys(old_airfoils) | aero["airfoils"]},
        "rotor": {"hub_radius": rotor.hub_radius, "tip_radius": tip, "cone": -rotor.cone},
        "rotor.tilt": 0,
        "wind": {"model": "steady", "speed": 0},
        "tower.top_height": 200,
        "environment.air_density": rotor.density,
        "locked": ["platform", "generator", "tower", "nacelle_yaw", "drivetrain_twist", "blades"],
    }


def from_keelwind(rotor: Rotor, file: Path) -> Any:
    """Carry the rotor through still air, so that one turbine serves every point."""
    simulation = WholeTurbine(load_case("oc3", case_of(rotor, file).items()))
    system, blades, means = simulation.system, simulation.modules["aero"].blades, []
    azimuths = np.arange(STEPS) * 360 / STEPS
    for yaw, (wind, rpm, pitch) in itertools.product(np.radians(YAWS), rotor.points):
        system.surge.speed, system.sway.speed = -wind * np.cos(yaw), wind * np.sin(yaw)
        for blade in system.blades:
            blade.pitch.value = np.radians(pitch)
        system.shaft.speed, loads = rpm * np.pi / 30, []
        for system.shaft.value in np.radians(azimuths):
            simulation.evaluate()
            loads.append([blades.force[0], *blades.moment])
        means.append(mean_loads(azimuths, np.transpose(loads)))
    return np.reshape(means, (len(YAWS), -1, 4))


def bend(file: Path, flap: float, sweep: float) -> None:
    """Give the blade of this AeroDyn input a parabolic prebend and sweep, in metres at the tip."""
    path = DeckFile(file).file("ADBlFile(1)")
    lines = path.read_text().splitlines()
    rows = np.loadtxt(lines[6 : 6 + DeckFile(path).count("NumBlNds")])
    along = rows[:, 0] / rows[-1, 0]
    rows[:, 1], rows[:, 2] = flap * along**2, sweep * along**2
    rows[:, 3] = np.degrees(np.arctan(2 * flap * along / rows[-1, 0]))
    path.write_text("\n".join(lines[:6] + [" ".join(f"{x:.8g}" for x in row) for row in rows]))


def unaflow(measured: Path, template: Path) -> Path:
    """Write the UNAFLOW rotor beside the AeroDyn input `template`, and return its own."""
    blade = np.loadtxt(measured / "blade.csv", delimiter=",", skiprows=1)
    with open(measured / "polars.csv") as file:
        rows = list(csv.DictReader(file))
    numbers = [name[5:-1] for name in rows[0] if name.startswith("cl_re")]
    lines = ["-", "-", "-", f"{len(blade)} NumBlNds", "BlSpn BlCrvAC BlSwpAC BlCrvAng BlTwist"]
    lines[-1] += " BlChord BlAFID\n(m) (m) (m) (deg) (deg) (m) (-)"
    for station, span, chord, twist in blade:
        lines.append(f"{span} 0 0 0 {twist} {chord} {station:.0f}")
        own = [row for row in rows if float(row["station"]) == station]
        polar = ["1 InterpOrd", "1 NonDimArea", "0 NumCoords", '"none" BL_file']
        polar.append(f"{len(numbers)} NumTabs")
        for number in numbers:
            polar += [f"{int(number) / 1e3} Re", "0 UserProp", "False InclUAdata"]
            polar.append(f"{len(own)} NumAlf")
            names = ("alpha_deg", f"cl_re{number}k", f"cd_re{number}k")
            polar += [" ".join([*(row[name] for name in names), "0"]) for row in own]
        template.with_name(f"station{station:.0f}.dat").write_text("\n".join(polar) + "\n")
    template.with_name("unaflow_blade.dat").write_text("\n".join(lines) + "\n")
    names = [f'"station{station:.0f}.dat"' for station in blade[:, 0]]
    listed = "\n".join([f"{len(names)} NumAFfiles", f"{names[0]} AFNames", *names[1:], "=="])
    text = re.sub(r"(?s)\d+\s+NumAFfiles.*?\n==", listed, template.read_text(), count=1)
    text = re.sub(r"\S+(\s+ADBlFile)", r'"unaflow_blade.dat"\1', text)
    (path := template.with_name("unaflow.dat")).write_text(text)
    return path


def rotors(turbines: Path, measured: Path, folder: Path) -> Iterator[Rotor]:
    for name in ("nrel5", "iea15", "iea22"):
        bulky = shutil.ignore_patterns("*.outb", "*.bts", "*.so", "HydroData")
        shutil.copytree(turbines / name, folder / name, ignore=bulky)
    # The tip-speed ratios are near 11, 8 or 9, 6 and 4.5.
    points = [(5, 8.3, 0.0), (9, 10.3, 0.0), (13, 12.1, 6.6), (18, 12.1, 15.0)]
    yield Rotor("NREL 5 MW", folder / "nrel5/tlp/AeroDyn.dat", 1.5, -2.5, points, OPTIONS)
    points = [(6, 5.2, 0.0), (10, 7.0, 0.0), (15, 7.56, 11.0), (20, 7.56, 17.0)]
    yield Rotor("IEA 15 MW", file := folder / "iea15/semi/AeroDyn.dat", 3.97, -4, points, OPTIONS)
    bend(file, 20, 6)
    yield Rotor("IEA 15 MW, bent 20 m and swept 6 m", file, 3.97, -4, points, GEOMETRIES)
    points = [(6, 4.4, 1.0), (10, 6.2, 3.0), (16, 7.06, 14.0), (22, 7.06, 21.0)]
    yield Rotor("IEA 22 MW", folder / "iea22/semi/AeroDyn.dat", 4.2, -4, points, GEOMETRIES)
    file = unaflow(measured / "unaflow-rotor", folder / "nrel5/tlp/AeroDyn.dat")
    points = [(2, 150, 0.0), (4.19, 240, 0.0), (6, 265, 8.0), (8, 300, 12.0)]
    tables = {"AFTabMod 1": {}, "AFTabMod 2": DRAG | {"AFTabMod": 2, "KinVisc": 1.464e-5}}
    tables["AFTabMod 2, BEM_Mod 2"] = tables["AFTabMod 2"] | {"BEM_Mod": 2}
    yield Rotor("UNAFLOW", file, 0.089, 0, points, tables, density=1.177)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("turbines", type=Path)
    parser.add_argument("measured", type=Path)
    parser.add_argument("--driver", required=True)
    parser.add_argument("--only", default="", help="a pattern for the rows, as in '22 MW.*Skew'")
    parser.add_argument("--values", action="store_true", help="also print both programs' loads")
    arguments, passed = parser.parse_args(), True
    logging.disable(logging.WARNING)
    yaws = " / ".join(f"{yaw}°" for yaw in YAWS)
    print(f"| Rotor | Option | Thrust, {yaws} | Torque | Hub moment, in yaw | Effect on torque |")
    print("|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for rotor in rotors(arguments.turbines, arguments.measured, Path(folder)):
            plain = None
            for name, settings in rotor.options.items():
                if not re.search(arguments.only, f"{rotor.name} {name}"):
                    continue
                file = changed(rotor.file, PLAIN | {"AirDens": rotor.density} | settings)
                theirs, ours = (
                    from_driver(arguments.driver, rotor, file),
                    from_keelwind(rotor, file),
                )
                errors = np.abs(ours - theirs).max(axis=1) / np.abs(theirs).max(axis=1)
                misses, moments = (
                    np.linalg.norm(each[1:, :, 2:], axis=2).max(axis=1)
                    for each in (ours - theirs, theirs)
                )
                plain = theirs if plain is None else plain
                effects = np.abs(theirs - plain).max(axis=1) / np.abs(theirs).max(axis=1)
                cells = (errors[:, 0], errors[:, 1], misses / moments, effects[:, 1])
                texts = (" / ".join(f"{100 * each:.2f}" for each in cell) for cell in cells)
                print(f"| {rotor.name} | {name} | {' | '.join(texts)} |", flush=True)
                passed &= bool(max(errors[:, :2].max(), (misses / moments).max()) <= 0.01)
                if arguments.values:
                    np.savetxt(sys.stdout, np.dstack([theirs, ours]).reshape(-1, 8), "%12.6g")
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
