"""Variants of the built-in case, and helpers that several tests share."""

import json
import math
import struct
import textwrap
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import rod_cases
import xarray

import keelwind
from keelwind.engine.assembly.whole_turbine import WholeTurbine
from keelwind.engine.case.loading import load_case
from keelwind.models.contract.probes import AirProbes, WaterProbes
from keelwind.models.mooring.catenary import Catenary, solve
from keelwind.models.mooring.elasticity import Elasticity
from keelwind.models.mooring.parameters import LineType
from keelwind.solvers.native import call
from keelwind.solvers.native.lanes import lane_array

ROOT = Path(__file__).parents[1]
GRAVITY, WATER, AIR = 9.80665, 1025.0, 1.225


def without(*sections):
    return {f"{section}.model": "none" for section in sections}


CALM = without("wind", "waves", "aero", "control")
ON_LAND = without("waves", "hydro", "mooring") | {"locked": ["platform"]}
STEADY = {"wind.model": "steady", "wind.shear": 0}
RIGID = ["tower", "nacelle_yaw", "drivetrain_twist", "blades"]
FLAT_ROTOR = ON_LAND | STEADY | without("control") | {
    "locked": ["platform", "generator", *RIGID],
    "rotor": {"cone": 0, "tilt": 0},
    "aero.tower_influence": False,
}  # fmt: skip
IN_SPACE = CALM | without("hydro", "mooring") | {"environment.gravity": 0}
ROD = rod_cases.twisting_blade()


def loaded(overrides, case="oc3"):
    return load_case(case, overrides.items())


def assembled(overrides, modules=(), case="oc3"):
    return WholeTurbine(loaded(overrides, case), modules)


def plug_in(class_name, **parameters):
    """The keys of a plug-in from users_classes.py."""
    file = str(ROOT / "tests/users_classes.py")
    return {"file": file, "class_name": class_name, "parameters": parameters}


def hull(**members):
    """Overrides that put these members in place of the spar's."""
    cleared = dict.fromkeys(("hull", "taper", "neck")) | members
    exact = {"tilting_loads": True, "added_mass_to": "surface"}
    return {"hydro": {"members": cleared, "extra_damping": None, "extra_stiffness": None} | exact}


def wind_at(simulation, time, positions):
    probes = AirProbes(lane_array(np.transpose(positions)))
    simulation.system.assign(time=time, steady=False)
    call(simulation.system.wind, probes)
    return probes.velocity.T[: len(positions)]


def water_at(simulation, time, positions):
    probes = WaterProbes(lane_array(np.transpose(positions)))
    simulation.system.assign(time=time, steady=False)
    call(simulation.system.sea, probes)
    names = ("elevation", "velocity", "acceleration", "pressure")
    return SimpleNamespace(**{name: getattr(probes, name).T[: len(positions)] for name in names})


def write_bts(path, velocities, spacing, bottom, interval, speed, periodic=True, tower=None):
    """`velocities` is indexed [time, z, y, component], and `tower` [time, point, component]."""
    samples, points_z, points_y, _ = velocities.shape
    tower = np.zeros((samples, 0, 3)) if tower is None else tower
    slope, offset, text = 500.0, -4000.0, b"made for a test"
    header = struct.pack(
        "<h4i12fi",
        *(8 if periodic else 7, points_z, points_y, tower.shape[1], samples),
        *(spacing, spacing, interval, speed, 90.0, bottom, *[slope, offset] * 3, len(text)),
    )
    stored = np.round(np.hstack([velocities.reshape(samples, -1, 3), tower]) * slope + offset)
    path.write_bytes(header + text + stored.astype("<i2").tobytes())
    return path


def harmonic(series, period):
    """The complex amplitude at this period, from whole periods of a channel."""
    series = series[:-1]
    return 2 * np.mean(series.values * np.exp(-2j * np.pi * series.time.values / period))


def period_of(series):
    """From the upward crossings of the mean."""
    times, values = series.time.values, series.values - series.values.mean()
    at = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
    crossings = times[at] - values[at] * (times[1] - times[0]) / (values[at + 1] - values[at])
    return np.diff(crossings).mean()


class Surging(keelwind.Module):
    """Drives a locked platform through amplitude (1 - cos)."""

    amplitude: float
    frequency: float

    @keelwind.compiled
    def loads(self, system):
        if not system.steady:
            phase = self.frequency * system.time
            system.surge.acceleration = self.amplitude * self.frequency**2 * math.cos(phase)


def write_result(path, time, wind=None, completed=1, **channels):
    """A result file with these channels. GenPwr is in kW, and the others in kN."""
    variables = {
        name: ("time", values + 0 * time, {"units": "kW" if name == "GenPwr" else "kN"})
        for name, values in channels.items()
    }
    case = {"case": json.dumps({"wind": {"model": "steady", "speed": wind}})} if wind else {}
    xarray.Dataset(variables, {"time": time}, {"completed": completed} | case).to_netcdf(path)
    return path


def write_campaign(folder, text, name="study.yaml"):
    (folder / name).write_text(f"format_version: 1\n{textwrap.dedent(text)}", encoding="utf-8")
    return folder / name


def warnings_of(result):
    return json.loads(result.attrs["warnings"])


def solved_catenary(**values):
    kind = LineType(diameter=0.1, mass=1, axial_stiffness=values["axial_stiffness"])
    solve(line := Catenary(elasticity=Elasticity(kind), **values))
    return line
