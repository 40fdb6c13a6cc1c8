"""A campaign as one xarray dataset over its swept keys."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray

from ...models.contract.errors import InputError
from ..files.series import matching
from ..signals.statistics import STATISTICS, unknown_channel
from .campaign_folder import FORMAT_VERSION, CampaignFolder, Entry, Index
from .study import Study, label_text

_MOST_VALUES = 1e9


class _Grid:
    """The dataset's dimensions: one for each swept key, and `row` for all other differences."""

    def __init__(self, index: Index) -> None:
        entries, self.coordinates = index.entries, dict[str, Any]()
        notes = {
            key: {"units": units or "-", "long_name": key} for key, units in index.key_units.items()
        }
        self._places: dict[str, dict[str, int]] = {}
        for key in index.swept_keys:
            values = {label_text(each.labels[key]): each.labels[key] for each in entries}
            self._places[key] = {text: place for place, text in enumerate(values)}
            self.coordinates[key] = (key, _column(list(values.values())), notes[key])
        self.dimensions, self.shape = list(self._places), [*map(len, self._places.values())]
        rows = {each.row: each.labels for each in entries}
        keys = dict.fromkeys(key for each in rows.values() for key in each)
        if others := [key for key in keys if key not in self._places]:
            self.dimensions, self.shape = [*self.dimensions, "row"], [*self.shape, len(rows)]
            for key in others:
                cells = [rows[row].get(key, math.nan) for row in range(len(rows))]
                self.coordinates[key] = ("row", _column(cells), notes[key])

    def place(self, entry: Any) -> tuple[int, ...]:
        swept = [places[label_text(entry.labels[key])] for key, places in self._places.items()]
        return (*swept, entry.row)[: len(self.shape)]

    def empty(self, count: int, length: int, kind: type) -> Any:
        """Return one variable full of NaN, unless `count` such variables would be too large."""
        if count * length * math.prod(self.shape) > _MOST_VALUES:
            raise InputError(
                f"The dataset would hold over {_MOST_VALUES:g} values. Ask for fewer channels, "
                "or open the cases' files one by one."
            )
        return np.full((*self.shape, length), np.nan, kind)


def _column(values: Sequence[Any]) -> Any:
    if all(type(each) in (int, float) for each in values):
        return np.array(values)
    return np.array(["" if each != each else label_text(each) for each in values], object)


def campaign_dataset(
    folder: CampaignFolder, index: Index, study: Study, series: Sequence[str] = ()
) -> xarray.Dataset:
    """Return each channel's statistics, or some time series. A case without a result is NaN."""
    grid = _Grid(index)
    done, names = np.zeros(grid.shape, np.int8), np.full(grid.shape, "", object)
    for entry in index.entries:
        done[grid.place(entry)], names[grid.place(entry)] = entry.cause is None, entry.name
    variables = {
        "completed": (grid.dimensions, done, {"units": "-", "long_name": "1 if it has a result"}),
        "file": (grid.dimensions, names, {"units": "-", "long_name": "Of its result, without .nc"}),
    }
    finished = [each for each in index.entries if each.cause is None]
    last, channels = _series(folder, grid, finished, series) if series else _statistics(grid, study)
    variables |= {
        name: ([*grid.dimensions, *last], values, notes)
        for name, (values, notes) in channels.items()
    }
    attributes = {"format_version": FORMAT_VERSION, "title": index.title}
    attributes |= {"start_s": index.request.start or 0.0, "missing_cases": len(study.failures)}
    return xarray.Dataset(variables, grid.coordinates | last, attributes)


def _statistics(grid: _Grid, study: Study) -> tuple[dict[str, Any], dict[str, Any]]:
    exponents = sorted({m for each in study.request.fatigue.values() for m in each})
    keys, channels = [f"{each:g}" for each in exponents], {}
    for member, summary in study.summaries():
        place = grid.place(member)
        for name, channel in summary["channels"].items():
            if name not in channels:
                values = grid.empty(len(summary["channels"]), len(STATISTICS) + len(keys), float)
                notes = {"units": channel["units"], "long_name": f"Statistics of {name}"}
                channels[name] = (values, notes)
            loads = channel.get("equivalent_loads", {})
            channels[name][0][place] = [
                *(channel[key] for key in STATISTICS),
                *(loads.get(key, np.nan) for key in keys),
            ]
    return {"statistic": [*STATISTICS, *(f"del_{key}" for key in keys)]}, channels


def _series(
    folder: CampaignFolder, grid: _Grid, entries: Sequence[Entry], patterns: Sequence[str]
) -> tuple[dict[str, Any], dict[str, Any]]:
    kept, times = [], np.zeros(0)
    for entry in entries:
        every = folder.read_case(entry, None, None).channels
        for name in matching(list(every), patterns):
            kept.append((grid.place(entry), name, every[name]))
            times = np.union1d(times, every[name].times)
        grid.empty(len({name for _, name, _ in kept}) * len(times), 1, np.float32)
    if complaint := unknown_channel([name for _, name, _ in kept], patterns):
        raise InputError(f"{folder.path}: {complaint}")
    channels: dict[str, Any] = {}
    for place, name, series in kept:
        if name not in channels:
            notes = {"units": series.units, "long_name": series.long_name}
            channels[name] = (grid.empty(1, len(times), np.float32), notes)
        channels[name][0][place][np.searchsorted(times, series.times)] = series.stored
    return {"time": ("time", times, {"units": "s"})}, channels
