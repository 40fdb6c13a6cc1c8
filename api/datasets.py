"""Passes results between Python's xarray Datasets and the files that the engine works on."""

from __future__ import annotations

import contextlib
import os
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .models.contract.errors import InputError
from .outputs.files.locks import NETCDF_LOCK

if TYPE_CHECKING:
    import xarray

    from .inputs.case.case_file import LoadedCase

    _ConcretePath = Path
else:
    _ConcretePath = type(Path())  # before Python 3.12, Path itself cannot be subclassed


class _DatasetFile(_ConcretePath):
    """A temporary file, which messages and tables call by the name of the Dataset in it."""

    label = ""
    location = ""

    def __str__(self) -> str:
        return self.label or super().__str__()

    def __fspath__(self) -> str:
        return self.location or super().__str__()


def load_dataset(path: Path) -> xarray.Dataset:
    import xarray

    with NETCDF_LOCK:
        return xarray.load_dataset(path, engine="netcdf4")


def loaded_case(
    case: Any, overrides: Mapping[str, Any] | None, command: str, allow_code: bool = False
) -> LoadedCase:
    """Load a case in any form that the Python functions take."""
    from .engine.case.loading import load_case

    with Inputs() as inputs:
        return load_case(inputs.case(case), (overrides or {}).items(), command, allow_code)


def is_dataset(given: Any) -> bool:
    xarray = sys.modules.get("xarray")  # whoever holds a Dataset has imported it
    return isinstance(given, tuple(getattr(xarray, name, ()) for name in ("Dataset", "DataArray")))


class Inputs(contextlib.ExitStack):
    """Turns the arguments of one call into paths. Temporary files last until its block ends."""

    _count = 0

    def result(self, given: Any) -> Path:
        if is_dataset(given):
            return self._stored(given)
        if not isinstance(given, str | os.PathLike):
            raise InputError(
                f"A {type(given).__name__} is no result. Give the path of a result file, or the "
                "xarray Dataset of a run."
            )
        return Path(given)

    def results(self, given: Any) -> list[Path]:
        is_one = isinstance(given, str | Mapping) or is_dataset(given)
        listed = [given] if is_one or not isinstance(given, Iterable) else given
        return [self.result(each) for each in listed if each is not None]

    def case(self, given: Any) -> str | os.PathLike[str] | Mapping[str, Any]:
        if is_dataset(given):
            return self._stored(given)
        if isinstance(given, Mapping) and is_dataset(given.get("extends")):
            return {**given, "extends": self._stored(given["extends"])}
        if not isinstance(given, str | os.PathLike | Mapping):
            raise InputError(
                f"A {type(given).__name__} is no case. Give a built-in name, the path of a file, "
                "a dict of case keys, or the xarray Dataset of a run."
            )
        return given

    def _stored(self, given: Any) -> Path:
        """Write it even if it came from a file, since it may have been changed since."""
        import numpy as np

        self._count += 1
        label = f"Dataset {self._count}"
        folder = self.enter_context(tempfile.TemporaryDirectory(prefix="keelwind-"))
        location = os.path.join(os.path.abspath(folder), "result.nc")
        try:
            dataset = (given if hasattr(given, "data_vars") else given.to_dataset()).compute()
            if (
                "time" in dataset.dims
                and (kind := (times := dataset["time"].values).dtype.kind) in "mM"
            ):
                seconds = (times - times[0] if kind == "M" else times) / np.timedelta64(1, "s")
                dataset = dataset.assign_coords(time=("time", seconds, {"units": "s"}))
            with NETCDF_LOCK:
                dataset.drop_encoding().to_netcdf(location, engine="netcdf4")
        except (TypeError, ValueError, OSError, RuntimeError) as error:
            raise InputError(
                f"{label} cannot be stored as netCDF ({error}). Correct that, and give it again."
            ) from None
        path = _DatasetFile(location)
        path.label, path.location = label, location
        return path
