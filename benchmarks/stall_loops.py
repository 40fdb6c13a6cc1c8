"""Compare dynamic stall with six measured loops, and a deck that has it with OpenFAST's result.

    python benchmarks/stall_loops.py LOOPS [TURBINES]

LOOPS holds cases.csv, static_polars.csv and each case's measurements, by Ohio State University and
Glasgow University. TURBINES holds nrel5/tlp, with the controller library that its deck names.
The exit code is 1 if any figure is outside its limit.
"""

import argparse
import csv
import logging
import math
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from compare_floaters import both
from invariants import equivalent_load
from pages import table

import keelwind

MODEL = "beddoes_leishman"  # for all loops; it takes nothing of an airfoil but its static polar
# The lesser rms error in lift of the four-state model, and of OpenFAST's UA_Mod 2 with constants
# that NREL tuned to each airfoil.
EARLIER_ERRORS = {
    "C10l100AM20_s809": 0.10,
    "C10m100AM20_s809": 0.17,
    "C10m100AM14_l417": 0.12,
    "C10m150AM14_l417": 0.13,
    "05014051": 0.24,
    "05014061": 0.22,
}
MARGIN = 0.02
# The list of cases has 0.5 m for this run, but its reduced frequency and its sister run have 0.55.
CHORDS = {"05014061": 0.55}
_NOT_AERODYNAMIC = {"DLL_DT", "CB"}  # the controller's interval, and the seabed's friction
_SPAN = 61.5
_CHANNELS = [f"AB1N002{name}" for name in ("Alpha", "Cl", "Cd", "Cm")]


class Figure(NamedTuple):
    name: str
    value: float
    lowest: float
    highest: float

    @property
    def passes(self) -> bool:
        return self.lowest <= self.value <= self.highest


class Motion(NamedTuple):
    """A section that pitches about its quarter chord, starting from its least angle of attack."""

    chord: float  # (m)
    speed: float  # (m/s)
    frequency: float  # (Hz)
    mean: float  # (deg)
    amplitude: float  # (deg)


class Pitching(keelwind.Module):
    amplitude: float  # (rad)
    frequency: float  # (rad/s)

    @keelwind.compiled
    def loads(self, system):
        if not system.steady:
            phase = self.frequency * system.time
            acceleration = -self.amplitude * self.frequency**2 * math.cos(phase)
            system.blades[0].pitch.acceleration = acceleration


def last_cycle(
    polar: dict[str, Any], motion: Motion, aero: dict[str, Any], steps: int = 360, cycles: int = 6
) -> np.ndarray:
    """Return the angle of attack (deg), and Cl, Cd and Cm, as rows over both ends of a cycle.

    The section is the middle of a parked, rigid blade without induction.
    """
    blade = {"span": [0, _SPAN / 2, _SPAN], "chord": [motion.chord] * 3, "twist": [0] * 3}
    blade |= {"airfoil": ["tested"] * 3, "centre_x": None, "centre_y": None}
    step = 1 / (motion.frequency * steps)
    case = {
        **{f"{name}.model": "none" for name in ("hydro", "mooring", "waves", "control")},
        "locked": ["platform", "generator", "tower", "nacelle_yaw", "drivetrain_twist", "blades"],
        "rotor": {"cone": 0, "tilt": 0},
        "wind": {"model": "steady", "speed": motion.speed, "shear": 0},
        "initial": {"rotor_speed": 0, "blade_pitch": 90 - motion.mean + motion.amplitude},
        "aero": {"blade": blade, "airfoils": {"tested": polar}},
        "aero.induction": False,
        "aero.tower_influence": False,
        "aero.dynamic_stall": True,
        **{f"aero.{key}": value for key, value in aero.items()},
        "duration": cycles * steps * step,
        "time_step": step,
        "output": {"interval": step, "channels": _CHANNELS},
    }
    mover = Pitching(
        amplitude=math.radians(motion.amplitude), frequency=2 * math.pi * motion.frequency
    )
    result = keelwind.run("oc3", case, modules=[mover]).isel(time=slice(-steps - 1, None))
    return np.array([result[name] for name in _CHANNELS], float)


def lift_error(cycle: np.ndarray, measured: np.ndarray) -> float:
    """Return the rms error at the measured angles, each on the stroke on which it was measured."""
    angles, lift, half = measured[:, 0], measured[:, 1], cycle.shape[1] // 2
    up, down = cycle[:2, : half + 1], cycle[:2, half:][:, ::-1]
    found = np.where(np.gradient(angles) >= 0, np.interp(angles, *up), np.interp(angles, *down))
    return float(np.sqrt(np.mean((found - lift) ** 2)))


def read_loops(folder: Path) -> dict[str, tuple[dict[str, Any], Motion, np.ndarray]]:
    """Return each case's static polar, its motion and its measured rows."""
    cases, rows = (
        list(csv.DictReader((folder / name).read_text().splitlines()))
        for name in ("cases.csv", "static_polars.csv")
    )
    columns, loops = {"angle": "alpha_deg", "lift": "cl", "drag": "cd", "moment": "cm"}, {}
    for case in cases:
        name, own = case["case"], [row for row in rows if row["airfoil"] == case["airfoil"]]
        polar = {key: [float(row[column]) for row in own] for key, column in columns.items()}
        keys = ("speed_m_s", "frequency_hz", "mean_deg", "amplitude_deg")
        motion = Motion(CHORDS.get(name, float(case["chord_m"])), *(float(case[k]) for k in keys))
        loops[name] = polar, motion, np.loadtxt(folder / f"{name}.txt", skiprows=1)
    return loops


def loop_figures(folder: Path, model: str = MODEL) -> list[Figure]:
    """Return the rms error in lift on each measured loop in this folder."""
    return [
        Figure(
            f"Stall loop {name}: rms error in lift",
            lift_error(last_cycle(polar, motion, {"stall.model": model}), measured),
            0.0,
            EARLIER_ERRORS[name] + MARGIN,
        )
        for name, (polar, motion, measured) in read_loops(folder).items()
    ]


def deck_figures(turbines: Path) -> list[Figure]:
    """Return how the tension-leg platform's deck, with UA_Mod 3, follows OpenFAST after 60 s."""
    deck = turbines / "nrel5/tlp/turbulent.fst"
    ours, theirs = both(deck, 60, 300)
    approximated = keelwind.check(deck)["deck"]["approximated"].keys() - _NOT_AERODYNAMIC
    figures = [Figure("TLP: aerodynamic approximations", len(approximated), 0, 0)]
    for name in ("RootMyc1", "RotThrust"):
        correlation = float(np.corrcoef(ours[name], theirs[name])[0, 1])
        ratio = equivalent_load(ours[name]) / equivalent_load(theirs[name])
        figures.append(Figure(f"TLP: correlation of `{name}`", correlation, 0.99, 1.0))
        figures.append(Figure(f"TLP: DEL of `{name}` over OpenFAST's", ratio, 0.97, 1.03))
    return figures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("loops", type=Path)
    parser.add_argument("turbines", type=Path, nargs="?")
    parser.add_argument("--model", default=MODEL, help="the aero.stall.model for the loops")
    arguments = parser.parse_args()
    logging.getLogger("keelwind").setLevel(logging.ERROR)
    figures = loop_figures(arguments.loops, arguments.model)
    figures += deck_figures(arguments.turbines) if arguments.turbines else []
    rows = [(name, f"{value:.4f}", f"{low:g} to {high:g}") for name, value, low, high in figures]
    print(table(("Figure", "keelwind", "Allowed"), rows))
    return int(not all(each.passes for each in figures))


if __name__ == "__main__":
    sys.exit(main())
