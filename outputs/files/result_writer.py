"""Writes a result as netCDF-4 while the run goes.

The file grows under a name that ends in `.partial`. It takes its real name only once it is
closed, so nothing that fails can harm an earlier result.
"""

import contextlib
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from ...models.contract.errors import InputError, SimulationError
from ...models.contract.module import Channel
from .locks import NETCDF_LOCK
from .result_file import FORMAT_VERSION
from .saving import discard, partial_path, put_in_place

_CHUNK_ROWS = 8208  # as many as the time loop hands over at once


@dataclass
class ResultCopy:
    """An in-memory copy of a result, which the writer fills.

    Reading a short result back from its file would take a quarter as long as its run.
    """

    path: Path = Path()
    channels: Sequence[Channel] = ()
    attributes: Mapping[str, Any] = field(default_factory=dict)
    times: list[NDArray[np.float64]] = field(default_factory=list)
    blocks: list[NDArray[np.float32]] = field(default_factory=list)


class ResultWriter:
    def __init__(
        self,
        target: Path,
        channels: Sequence[Channel],
        interval: float,
        planned_rows: int,
        attributes: Mapping[str, Any],
        copy: ResultCopy | None = None,
    ) -> None:
        self._copy = copy
        if copy:
            copy.path, copy.channels, copy.attributes = target, channels, attributes
        self.target, self.interval, self.rows = target, interval, 0
        # A chunk takes its whole room on the disk, however few rows it holds.
        self._chunk_rows = min(planned_rows, _CHUNK_ROWS)
        self._partial = partial_path(target)
        try:
            with NETCDF_LOCK:
                self._file = netCDF4.Dataset(self._partial, "x")
                self._describe(channels, attributes)
        except (OSError, UnicodeError, RuntimeError, AttributeError) as error:
            discard(self._partial)
            raise InputError(
                f"The output {target} cannot be created ({error}). Check the disk's free space, "
                "or choose another name."
            ) from None

    def _describe(self, channels: Sequence[Channel], attributes: Mapping[str, Any]) -> None:
        self._file.setncatts({"format_version": FORMAT_VERSION, **attributes})
        self._file.setncatts({"completed": 0, "status": "The run is going, or was killed."})
        self._file.createDimension("time", None)
        # With the unit "seconds", xarray would turn the numbers into time spans.
        self._time = self._variable("time", "f8", "s", "Simulated time")
        self._variables = [
            self._variable(each.name, "f4", each.units, each.long_name) for each in channels
        ]

    def append(self, block: NDArray[np.float32]) -> None:
        """Append samples to the file. `block` is indexed [channel, sample]."""
        rows = slice(self.rows, self.rows + block.shape[1])
        times = np.round(np.arange(rows.start, rows.stop) * self.interval, 10)
        if self._copy:
            self._copy.times.append(times)
            self._copy.blocks.append(block.copy())
        with self._writing():
            for variable, values in zip(self._variables, block, strict=True):
                variable[rows] = values
            self._time[rows] = times
            self._file.sync()
        self.rows = rows.stop

    def complete(self, warnings: Sequence[str] = ()) -> None:
        try:
            with self._writing():
                self._store(warnings)
                self._file.setncatts({"completed": 1, "status": "The run completed."})
                self._file.close()
        except SimulationError:
            discard(self._partial)
            raise
        try:
            put_in_place(self._partial, self.target)
        except OSError as error:
            raise SimulationError(
                f"The run is complete, but {self.target} cannot be written ({error.strerror}). "
                f"Rename {self._partial} to that, if it is still there."
            ) from None

    def abandon(self, cause: str, warnings: Sequence[str] = ()) -> Path | None:
        """Keep the samples so far under a free name, marked incomplete.

        Return that name, or None if the file cannot be kept.
        """
        try:
            with NETCDF_LOCK:
                self._store(warnings)
                self._file.setncattr("status", f"Incomplete. {cause}")
                self._file.close()
        except (OSError, RuntimeError, AttributeError):
            discard(self._partial)  # it cannot be read, and may be what fills the disk
            return None
        try:
            kept, number = self.target, 0
            while os.path.lexists(kept):
                number += 1
                kept = self.target.with_suffix(
                    f".incomplete{'' if number == 1 else f'-{number}'}.nc"
                )
            self._partial.rename(kept)
        except OSError:
            return None
        return kept

    def _store(self, warnings: Sequence[str]) -> None:
        stored = {"warnings": json.dumps(list(warnings))}
        self._file.setncatts(stored)
        if self._copy:
            self._copy.attributes = {**self._copy.attributes, **stored}

    def _variable(self, name: str, kind: Any, units: str, long_name: str) -> Any:
        variable = self._file.createVariable(name, kind, ("time",), chunksizes=(self._chunk_rows,))
        variable.setncatts({"units": units, "long_name": long_name})
        variable.set_auto_maskandscale(False)
        variable.set_var_chunk_cache(size=4 * _CHUNK_ROWS)  # otherwise all samples stay in memory
        return variable

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            with NETCDF_LOCK:
                yield
        except (OSError, RuntimeError, AttributeError) as error:
            raise SimulationError(
                f"Writing {self._partial} failed ({error}). Check the disk's free space."
            ) from None
