"""Fills a wind field from a model, or from what a file held."""

import functools
import math

import numpy as np
from numpy.typing import NDArray

from ...solvers.native import Table
from ..contract.announcements import announce
from ..contract.errors import ParameterError
from ..contract.geometry import TurbineGeometry
from ..contract.system import System
from . import kaimal, mann, uniform
from .field import WindField
from .grid import WindGrid
from .iec import scale_length
from .parameters import Wind
from .transients import Change, changes_of
from .turbulence import Turbulence


def modelled_wind(
    wind: Wind,
    turbine: TurbineGeometry,
    system: System,
    duration: float,
    random: np.random.Generator,
) -> WindField:
    """Return still air, or a power-law profile with or without turbulence."""
    field, hub_speed = _mean_wind(wind, turbine, system)
    if wind.model in ("kaimal", "mann"):
        plan = Turbulence.plan(wind, hub_speed, turbine, duration)
        length = wind.length_scale or 0.8 * scale_length(turbine.hub_height)
        synthesis = functools.partial(kaimal.synthesise, plan, random)
        if wind.model == "mann":
            synthesis = functools.partial(mann.synthesise, plan, wind.anisotropy, length, random)
        field.assign(synthesis=synthesis, mirrored=True)
    return field


def recorded_wind(
    wind: Wind, turbine: TurbineGeometry, system: System, duration: float, grid: WindGrid
) -> WindField:
    """Return the wind of a file. This takes the mean profile out of `grid.velocities`, in place."""
    _check_covers("file", grid, turbine)
    usable = grid.interval * (len(grid.velocities) - 1) - grid.head_start
    if not grid.periodic and usable < duration:
        raise ParameterError(
            "file",
            f"covers {usable:.1f} s of a run of {duration:g} s, and is not periodic. "
            "Shorten duration, or use a longer file.",
        )
    _announce_repetition(f"The wind file {wind.file}", grid, duration)
    field = WindField(wind, turbine, system)
    profile = grid.velocities.mean(axis=(0, 2), dtype=np.float64)
    grid.velocities[...] -= profile.astype(np.float32)[:, None]
    field.use_profile(profile, grid.bottom, grid.spacing_z)
    field.use_grid(grid)
    heights = grid.bottom + grid.spacing_z * np.arange(len(profile))
    field.changes = changes_of(
        wind, float(np.interp(turbine.hub_height, heights, profile[:, 0])), turbine
    )
    return field


def announce_missing_tower_points(wind: Wind, grid: WindGrid, base: float, top: float) -> None:
    """Warn if a file has no wind for the foot of a tower that stands between these heights (m)."""
    if grid.tower is None and grid.bottom > max(base, 0.0) + 0.05 * (top - base):
        announce(
            f"The wind file {wind.file} has no tower points, and its grid ends {grid.bottom:g} m "
            "high. The tower's drag below that uses the mean wind of the grid's lowest row, so it "
            "is too high in a sheared wind. Have TurbSim add tower points, with WrADTWR."
        )


def boxed_wind(
    wind: Wind, turbine: TurbineGeometry, system: System, duration: float, grid: WindGrid
) -> WindField:
    """Return the mean profile, with a box's fluctuations."""
    _check_covers("box", grid, turbine)
    _announce_repetition("The turbulence of wind.box", grid, duration)
    field = _mean_wind(wind, turbine, system)[0]
    field.use_grid(grid)
    return field


def uniform_wind(
    wind: Wind, turbine: TurbineGeometry, system: System, duration: float, rows: NDArray[np.float64]
) -> WindField:
    rows[:, [uniform.TIME, uniform.SPEED, uniform.UPWARD, uniform.GUST]] *= wind.file_scale**0.5
    _announce_held_rows(wind, rows, duration)
    field = WindField(wind, turbine, system)
    length = wind.shear_length or 2 * turbine.tip_radius
    field.assign(is_uniform=True, uniform=uniform.UniformWind(rows, field.pivot_height, length))
    field.changes = changes_of(wind, float(rows[0, uniform.SPEED]), turbine)
    return field


def _mean_wind(wind: Wind, turbine: TurbineGeometry, system: System) -> tuple[WindField, float]:
    """Return the field of the mean profile, and its speed at the hub (m/s)."""
    field = WindField(wind, turbine, system)
    heights = np.linspace(0.0, 2 * (turbine.hub_height + turbine.tip_radius), 2048)
    speeds = wind.profile(np.append(heights, turbine.hub_height), turbine.hub_height)
    field.use_profile(np.outer(speeds[:-1], [1.0, 0.0, 0.0]), 0.0, heights[1])
    hub_speed = float(speeds[-1])
    field.changes = (
        changes_of(wind, hub_speed, turbine) if wind.model != "none" else Table(Change, 0)
    )
    return field, hub_speed


def _announce_repetition(subject: str, grid: WindGrid, duration: float) -> None:
    period = grid.interval * len(grid.velocities)
    # A record that is meant to last for the run may fall short by the rounding of its spacing.
    if grid.periodic and duration - period > min(0.5 * grid.interval, 1e-3 * period):
        announce(
            f"{subject} repeats from {period:g} s on, in a run of {duration:g} s. Extremes and "
            f"fatigue loads then rest on only {period:g} s of wind. Use a longer record, or "
            "shorten duration."
        )


def _announce_held_rows(wind: Wind, rows: NDArray[np.float64], duration: float) -> None:
    first, last = rows[[0, -1], uniform.TIME]
    held = [f"its first row is held until {first:g} s"] * bool(first > 1e-3 * duration)
    held += [f"its last row is held from {last:g} s on"] * bool(last < (1 - 1e-3) * duration)
    if held and np.ptp(rows[:, uniform.SPEED :], axis=0).any():
        announce(
            f"The wind file {wind.file} does not cover the run of {duration:g} s: "
            f"{', and '.join(held)}. If that is meant, add rows at the run's start and end."
        )


def _check_covers(key: str, grid: WindGrid, turbine: TurbineGeometry) -> None:
    reach = turbine.tip_radius * math.cos(turbine.cone)
    low, high = turbine.hub_height - reach, turbine.hub_height + reach
    if reach > grid.half_width or low < grid.bottom or high > grid.top:
        raise ParameterError(
            key,
            f"has a grid {2 * grid.half_width:g} m wide, from {grid.bottom:g} to {grid.top:g} m "
            f"high. The rotor, {2 * reach:.1f} m wide from {low:.1f} to {high:.1f} m, is outside "
            "it. Use a file with a larger grid.",
        )
