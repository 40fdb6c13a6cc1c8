"""Compare the UNAFLOW rotor, held and in prescribed surge, with AeroDyn's driver.

    python benchmarks/unaflow.py ROTOR_FOLDER AERODYN_FILE AERODYN_DRIVER [--write]

ROTOR_FOLDER has blade.csv and polars.csv. AERODYN_FILE is any of version 5.0, for its layout.
The exit code is 1 if any figure is outside its tolerance.
"""

import argparse
import logging
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import xarray
from compare_openfast import amplitude
from deck_edits import result_of, set_keywords, set_table
from pages import publish, table

import keelwind

HUB, TIP, HEIGHT, WIND, RPM, AIR, VISCOSITY = 0.089, 1.19066, 2.086, 4.19, 240, 1.177, 1.57e-5
REYNOLDS = (50, 60, 75, 100, 150, 170, 200)  # in thousands
SURGES = ((0.125, 0.125), (0.035, 1.0), (0.008, 2.0))  # amplitudes (m) and frequencies (Hz)
DURATION, START = 24.0, 8.0
OPTIONS = {"TwrPotent": 0, "TwrAero": False, "DBEMT_Mod": 2, "UA_Mod": 0, "AoA34": False}
OPTIONS |= {"AFTabMod": 2, "InCol_Cm": 0, "UseBlCm": False, "NumAFfiles": 20}
OPTIONS |= {"AirDens": AIR, "KinVisc": VISCOSITY, "BEM_Mod": 1, "AIDrag": False, "TIDrag": False}
DRIVER = f"""--- AeroDyn driver ---
UNAFLOW
--- configuration
False Echo
0 MHK
3 AnalysisType
{DURATION} TMax
0.005 DT
"AeroDyn.dat" AeroFile
--- environment
{AIR} FldDens
{VISCOSITY} KinVisc
335 SpdSound
103500 Patm
1700 Pvap
0 WtrDpth
--- inflow
0 CompInflow
"unused" InflowFile
{WIND} HWindSpeed
{HEIGHT} RefHt
0 PLExp
--- sea state
0 CompSeaSt
"unused" SeaStFile
--- turbines
1 NumTurbines
--- turbine
True BasicHAWTFormat(1)
0,0,0 BaseOriginInit(1)
3 NumBlades(1)
{HUB} HubRad(1)
{HEIGHT} HubHt(1)
-0.14 Overhang(1)
0 ShftTilt(1)
0 Precone(1)
0.05 Twr2Shft(1)
--- motion
0 BaseMotionType(1)
1 DegreeOfFreedom(1)
0 Amplitude(1)
0 Frequency(1)
"unused" BaseMotionFileName(1)
0 NacYaw(1)
{RPM} RotSpeed(1)
0 BldPitch(1)
--- time-dependent analysis
"unused" TimeAnalysisFileName
--- cases
1 NumCases
HWndSpeed PLExp RotSpd Pitch Yaw dT Tmax DOF Amplitude Frequency
(m/s) (-) (rpm) (deg) (deg) (s) (s) (-) (m) (rad/s)
{WIND} 0 {RPM} 0 0 0.005 {DURATION} 1 {{}} {{}}
--- output
"ES15.8E2" OutFmt
1 OutFileFmt
0 WrVTK
1 WrVTK_Type
2 VTKHubRad
-1,-1,-1,2,2,2 VTKNacDim
"""


def read_rotor(folder: Path) -> tuple[np.ndarray, list[np.ndarray]]:
    """Return the blade's rows, and each station's rows of angle, seven lifts and seven drags."""
    blade, polars = (
        np.loadtxt(folder / name, delimiter=",", skiprows=1) for name in ("blade.csv", "polars.csv")
    )
    return blade[:, 1:], [polars[polars[:, 0] == station, 1:] for station in blade[:, 0]]


def ours(blade: np.ndarray, polars: list[np.ndarray], surge: tuple[float, float]) -> xarray.Dataset:
    airfoils = {
        f"station{index}": {
            "angle": np.tile(rows[:, 0], 7),
            "lift": rows[:, 1:8].T.ravel(),
            "drag": rows[:, 8:].T.ravel(),
            "reynolds": np.repeat(REYNOLDS, len(rows)) * 1e3,
        }
        for index, rows in enumerate(polars)
    }
    sections = dict(zip(("span", "chord", "twist"), blade.T, strict=True)) | {
        "airfoil": [*airfoils]
    }
    aero = {"model": "bem", "blade": sections, "airfoils": airfoils, "air_viscosity": VISCOSITY}
    aero |= {"tower_influence": False, "dynamic_inflow": True, "end_nodes": "blocked"}
    case: dict[str, Any] = {"parts": {"turbine": "tank-spar", "floater": "none", "mooring": "none"}}
    case |= {"duration": DURATION, "aero": aero, "environment": {"air_density": AIR}}
    case |= {"wind": {"model": "steady", "speed": WIND, "shear": 0}, "waves": {"model": "none"}}
    case |= {"rotor": {"hub_radius": HUB, "tip_radius": TIP}, "tower": {"top_height": HEIGHT}}
    case |= {"initial": {"rotor_speed": RPM, "blade_pitch": 0}, "output": {"interval": 0.005}}
    if surge[0]:
        case["motion"] = {
            "model": "sinusoid",
            "surge": {"amplitude": surge[0], "period": 1 / surge[1]},
        }
    return keelwind.run(case)


def write_aerodyn(
    folder: Path, template: Path, blade: np.ndarray, polars: list[np.ndarray]
) -> None:
    for index, rows in enumerate(polars):
        lines = ["1 InterpOrd", "1 NonDimArea", "0 NumCoords", '"unused" BL_file', "7 NumTabs"]
        for column, reynolds in enumerate(REYNOLDS, 1):
            lines += [
                f"{reynolds / 1e3} Re",
                "0 UserProp",
                "False InclUAdata",
                f"{len(rows)} NumAlf",
            ]
            lines += [f"{row[0]} {row[column]} {row[column + 7]}" for row in rows]
        (folder / f"station{index}.dat").write_text("\n".join(lines) + "\n")
    lines = [
        "--- blade",
        "UNAFLOW",
        "--- nodes",
        f"{len(blade)} NumBlNds",
        "BlSpn BlCrvAC BlSwpAC BlCrvAng BlTwist BlChord BlAFID",
        "units",
    ]
    lines += [
        f"{span} 0 0 0 {twist} {chord} {n}" for n, (span, chord, twist) in enumerate(blade, 1)
    ]
    (folder / "blade.dat").write_text("\n".join(lines) + "\n")
    names = [f'"station{index}.dat"' for index in range(len(polars))]
    listed = "\n".join([f"{names[0]} AFNames", *names[1:]])
    text = re.sub(r'^".*AFNames.*(\n".*)*', listed, template.read_text(), flags=re.MULTILINE)
    text = re.sub(
        r"^(.*OutList.*\n)(.*\n)*?END",
        r'\1"RtAeroFxh"\n"RtAeroMxh"\nEND',
        text,
        count=1,
        flags=re.MULTILINE,
    )
    (path := folder / "AeroDyn.dat").write_text(text)
    set_table(path, "NumTwrNds", [f"{z} 0.1 1 0.1 0 0 0" for z in (0, HEIGHT - 0.05)])
    set_keywords(path, OPTIONS | {f"ADBlFile({n})": '"blade.dat"' for n in (1, 2, 3)})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name in ("rotor", "aerodyn_file", "driver"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--write", action="store_true", help="put the table in docs/validation.md")
    arguments = parser.parse_args()
    logging.getLogger("keelwind").setLevel(logging.ERROR)
    rotor, figures = read_rotor(arguments.rotor), []
    with tempfile.TemporaryDirectory() as scratch:
        write_aerodyn(folder := Path(scratch), arguments.aerodyn_file, *rotor)
        for surge in ((0.0, 0.0), *SURGES):
            # The driver's table of cases takes rad/s, though its own examples say Hz.
            (folder / "rotor.dvr").write_text(DRIVER.format(surge[0], 2 * np.pi * surge[1]))
            theirs = result_of(
                arguments.driver.absolute(), folder / "rotor.dvr", folder / "rotor.1.out"
            )
            both = [
                each.sel(time=slice(START, START + 8 + 1e-6))
                for each in (ours(*rotor, surge), theirs)
            ]
            if surge[0]:
                title = f"Thrust amplitude in a surge of {surge[0]:g} m at {surge[1]:g} Hz (N)"
                figures.append(
                    (title, *(amplitude(each["RtAeroFxh"], 1 / surge[1]) for each in both), 5)
                )
                continue
            for title, name in (
                ("Steady thrust (N)", "RtAeroFxh"),
                ("Steady torque (N m)", "RtAeroMxh"),
            ):
                figures.append((title, *(float(each[name].mean()) for each in both), 3))
    rows = [
        (title, f"{a:.4g}", f"{b:.4g}", f"{100 * (a / b - 1):+.1f} %") for title, a, b, _ in figures
    ]
    headings = ("Figure", "keelwind", "AeroDyn", "Difference")
    publish("validation.md", "unaflow", table(headings, rows), arguments.write)
    return int(any(not abs(100 * (a / b - 1)) <= allowed for _, a, b, allowed in figures))


if __name__ == "__main__":
    sys.exit(main())
