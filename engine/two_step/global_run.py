"""Reads the channels that step two needs, from a run of keelwind or of another program."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...inputs.tables.measurements import ChannelMap, Column, Measurements, Source, read_channel_map
from ...inputs.tables.missing_values import refuse_markers
from ...inputs.tables.sampling import SECONDS, Place, even_times
from ...models.contract.announcements import announce
from ...models.contract.errors import InputError
from ...models.drivetrain import replay
from ...outputs.files import openfast_results
from ...outputs.files.result_file import SUFFIXES
from ...outputs.files.series import Result, read_result
from ...outputs.files.synonyms import by_meaning, meaning
from ...solvers.arrays import Floats

COARSEST_INTERVAL, _COARSEST_DEGREES = 0.2, 10.0  # the limits between two samples (s, deg)
_TABLES = (".csv", ".txt", ".tsv", ".xlsx")
_ANGLES = ("NcIMURPxi", "NcIMURPyi", "NcIMURPzi")
# OpenFAST lacks those angles. They follow from these rotations about their axes, in this order.
_TURNS = {
    "PtfmYaw": "Z",
    "PtfmPitch": "Y",
    "PtfmRoll": "X",
    "YawBrRDyt": "Y",
    "YawBrRDxt": "X",
    "NacYaw": "Z",
}
_TURNING = [f"{load}{axis}a" for load in ("LSShftF", "LSSTipM") for axis in "yz"]
_UNITS: dict[str, tuple[str, ...]] = {  # each unit, with its channels' prefixes
    "s": ("time",),
    "m/s": ("Wind",),
    "m/s^2": ("NcIMUTA",),
    "deg": ("NcIMURP", "Azimuth", *_TURNS),
    "deg/s": ("NcIMURV",),
    "deg/s^2": ("NcIMURA",),
    "rpm": ("GenSpeed", "RotSpeed"),
    "kN": ("LSShftF",),
    "kN-m": ("LSSTipM", "GenTq", "HSSBrTq"),
}
_RADIAN = 180 / math.pi
_FACTORS = {"n>kn": 1e-3, "mn>kn": 1e3, "nm>knm": 1e-3, "mnm>knm": 1e3, "rad/s>rpm": 30 / math.pi}
_FACTORS |= {f"rad{per}>deg{per}": _RADIAN for per in ("", "/s", "/s2")} | {"deg/s>rpm": 1 / 6}
_FACTORS |= {f"{unit}>s": size for unit, size in SECONDS.items()}
_FACTORS |= {"g>m/s2": 9.80665, "ft/s2>m/s2": 0.3048, "ft/s>m/s": 0.3048, "km/h>m/s": 1 / 3.6}
_OPTIONAL = ("Wind1VelX", "Wind1VelY", "RotSpeed")  # no load depends on these
_USABLE = ("time", *replay.CHANNELS, *replay.EXTRAS, "Wind1VelY", "RotSpeed", *_TURNS, *_TURNING)
_CLOCKS = (  # these are other headings of the time, in lower case
    *("timestamp", "time stamp", "time_stamp", "datetime", "date time", "date/time", "date_time"),
    *("time_s", "time_ms"),
)


@dataclass(frozen=True)
class GlobalRun:
    path: Path
    channels: dict[str, Floats]  # by OpenFAST's names and in its units, at even times
    result: Result | None  # None for a table

    @property
    def nominal_wind(self) -> float | None:
        """Return the mean wind at the hub that the run was asked for, if its file says (m/s)."""
        return self.result.nominal_wind if self.result else None

    @property
    def wind(self) -> float | None:
        """Return the nominal mean wind at the hub, or else the measured one (m/s)."""
        if self.nominal_wind is not None or "Wind1VelX" not in self.channels:
            return self.nominal_wind
        means = (np.mean(self.channels.get(f"Wind1Vel{axis}", 0.0)) for axis in "XY")
        return round(math.hypot(*means), 1)


class _Columns(NamedTuple):
    names: list[str]
    read: Callable[[str], Column]
    place: Place
    result: Result | None


def read_global_run(source: Path, map_path: Path | None = None) -> GlobalRun:
    mapping = read_channel_map(map_path) if map_path else ChannelMap()
    columns = _opened(source, mapping)
    sources = _sources(source, columns.names, mapping, map_path)
    time_column = sources["time"].column
    if time_column is None:
        raise InputError(f"{map_path}: time is a constant. Map it to a column.")
    times = _converted(source, "time", sources.pop("time"), columns.read(time_column))
    even, channels = even_times(times, columns.place), {}
    for name, entry in sources.items():
        try:
            column = columns.read(entry.column) if entry.column else (np.zeros_like(times), "")
            values = _converted(source, name, entry, column)
        except InputError as error:
            if name not in _OPTIONAL:
                raise
            announce(f"Step two goes on without {name}. {error}")
            continue
        channels[name] = even.resampled(values, 360 if name.startswith(_UNITS["deg"]) else None)
    channels["time"] = times[0] + even.interval * np.arange(even.count)
    for warning in even.warnings:
        announce(warning)
    _check_interval(source, channels)
    return GlobalRun(source, _completed(channels), columns.result)


def _sources(
    source: Path, names: list[str], mapping: ChannelMap, map_path: Path | None
) -> dict[str, Source]:
    """Return where each channel comes from. One that others make needless is left out."""
    theirs = by_meaning(names)
    sources = {
        name: Source(column=found) for name in _USABLE if (found := theirs.get(meaning(name)))
    }
    if clocks := [theirs[each] for each in _CLOCKS if each in theirs]:
        sources.setdefault("time", Source(column=clocks[0]))
    for name, entry in mapping.channels.items():
        if not (ours := by_meaning(_USABLE).get(meaning(name))):
            raise InputError(
                f"{map_path}: step two has no use for {name}. Map only: {' '.join(_USABLE)}."
            )
        if entry.column is not None and entry.column not in names:
            raise InputError(
                f"{map_path}: {source} has no column '{entry.column}', for {name}. Correct that."
            )
        sources[ours] = entry
    _require_all(source, set(sources))
    needless = [*_TURNS] if set(_ANGLES) <= set(sources) else [*_ANGLES]
    for load in ("LSShftF", "LSSTipM"):
        if {f"{load}ys", f"{load}zs"} <= set(sources):
            needless += [f"{load}ya", f"{load}za"]
    return {name: entry for name, entry in sources.items() if name not in needless}


def _opened(source: Path, mapping: ChannelMap) -> _Columns:
    if source.suffix.lower() in _TABLES:
        known = [*_USABLE, *(each.column for each in mapping.channels.values() if each.column)]
        table = Measurements(source, {name.lower() for name in known}, mapping.decimal)
        return _Columns(table.names, table.column, table.place, None)
    if source.suffix.lower() not in (*SUFFIXES, *openfast_results.SUFFIXES):
        raise InputError(
            f"{source} is no result file. Run the case first, and give its .nc file, or give an "
            ".outb, .out or .csv file."
        )
    result = read_result(source)
    if not result.completed:
        raise InputError(f"{source} is incomplete: its run failed or was stopped. Repeat that run.")

    def place(row: int) -> str:
        return f"{source}, at {result.times[row]:g} s"

    def column(name: str) -> Column:
        result.require(name)
        if (series := result.channels.get(name)) is None:
            return result.times, "s"
        if not result.case:  # measurements are also passed around in these formats
            refuse_markers(series.values, name, place)
        return series.values, series.units

    # Sound channels come first, so that one of them stands in for a damaged synonym.
    return _Columns(["time", *result.channels, *result.damaged], column, place, result)


def _require_all(source: Path, given: set[str]) -> None:
    def is_derivable(name: str) -> bool:
        return name[:-1] + "a" in _TURNING and {name[:-2] + "ya", name[:-2] + "za"} <= given

    wanted = ["time", *(name for name in replay.CHANNELS if name not in _ANGLES)]
    wanted += [] if set(_ANGLES) <= given else list(_TURNS)
    if missing := [name for name in wanted if name not in given and not is_derivable(name)]:
        lists = {"ElastoDyn": [name for name in missing if name not in ("GenTq", "time")]}
        lists["ServoDyn"] = [name for name in missing if name == "GenTq"]
        lines = [
            f"In {module}'s OutList:\n" + "\n".join(f'"{name}"' for name in names)
            for module, names in lists.items()
            if names
        ]
        raise InputError(
            f"{source} lacks the channels {', '.join(missing)}, which step two needs. Name their "
            "columns in a --map, or add them in OpenFAST and run it again.\n" + "\n".join(lines)
        )


def _converted(source: Path, name: str, entry: Source, column: Column) -> Floats:
    wanted = next(units for units, starts in _UNITS.items() if name.startswith(starts))
    values, scale = column[0], entry.scale
    ours, theirs = _plain_unit(wanted), _plain_unit(column[1])
    ending = _plain_unit(re.split(r"[_\s]", entry.column or "")[-1])  # as in Thrust_N or time_ms
    if not theirs and ending != _plain_unit(entry.column or "") and f"{ending}>{ours}" in _FACTORS:
        theirs = ending
    if scale is None and theirs not in (ours, ""):
        if f"{theirs}>{ours}" not in _FACTORS:
            raise InputError(
                f"{source}: {entry.column} is in '{column[1]}', and {name} must be in {wanted}. "
                "Give its scale in a --map."
            )
        scale = _FACTORS[f"{theirs}>{ours}"]
    values = values * (1.0 if scale is None else scale) + entry.offset
    if len(values) < 2 or not (np.abs(values) < 1e15).all():
        raise InputError(
            f"{source} has no whole series of {name}, or absurd values in it. Check it."
        )
    return values


def _plain_unit(text: str) -> str:
    spelled = re.sub(r"degrees?|°", "deg", re.sub(r"(?<![a-z])sec(ond)?s?", "s", text.lower()))
    return re.sub(r"[ \-·*^.]", "", spelled.replace("²", "2"))


def _check_interval(source: Path, channels: dict[str, Floats]) -> None:
    step = channels["time"][1] - channels["time"][0]
    # The azimuth may be aliased, so the speed says how far the rotor turns.
    speed = float(np.abs(channels.get("RotSpeed", 0.0)).mean())
    needed = min(COARSEST_INTERVAL, _COARSEST_DEGREES / max(6 * speed, 1e-9))
    if step > needed * (1 + 1e-3):  # jitter blurs the interval
        raise InputError(
            f"{source} is sampled too coarsely: every {step:g} s, where step two needs "
            f"{needed:.3g} s or less. Run it again with a shorter output.interval or DT_Out."
        )


def _completed(channels: dict[str, Floats]) -> dict[str, Floats]:
    """Return the channels with any missing non-rotating hub loads and nacelle angles derived."""
    for load in ("LSShftF", "LSSTipM"):
        if not {f"{load}ys", f"{load}zs"} <= set(channels):
            turning = channels[f"{load}ya"] + 1j * channels[f"{load}za"]
            fixed = turning * np.exp(1j * np.radians(channels["Azimuth"]))
            channels |= {f"{load}ys": fixed.real, f"{load}zs": fixed.imag}
    if not set(_ANGLES) <= set(channels):
        from scipy.spatial.transform import Rotation

        nacelle = Rotation.identity(len(channels["time"]))
        for name, axis in _TURNS.items():
            nacelle = nacelle * Rotation.from_euler(axis, channels[name][:, None], degrees=True)
        channels |= dict(zip(_ANGLES, nacelle.as_euler("ZYX", degrees=True).T[::-1], strict=True))
    return channels
