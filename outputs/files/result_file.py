"""The format of result files, and opening them."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

import netCDF4
import numpy as np

from ...models.contract.errors import InputError
from . import openfast_results
from .locks import NETCDF_LOCK
from .saving import NETCDF

FORMAT_VERSION = 1
SUFFIXES = (*NETCDF, ".partial")


def store_recording(file: netCDF4.Dataset, recording: openfast_results.Recording) -> None:
    title = recording.description.replace("\0", " ")
    file.setncatts({"format_version": FORMAT_VERSION, "title": title, "completed": 1})
    file.setncatts(recording.attributes)
    file.createDimension("time", len(recording.times))
    columns = zip(recording.names, recording.units, recording.values.T, strict=True)
    for name, units, values in (("time", "s", recording.times), *columns):
        variable = file.createVariable(name, "f8", ("time",))
        variable.setncatts({"units": units.replace("\0", ""), "long_name": name})
        variable[:] = values


@contextlib.contextmanager
def open_result(path: Path) -> Iterator[netCDF4.Dataset]:
    """Open a result, converting one of OpenFAST's in memory. Other threads wait meanwhile."""
    if not os.path.isfile(path):
        raise InputError(f"{path} is not a file. Check the path.")
    if path.suffix.lower() in openfast_results.SUFFIXES:
        try:
            recording = openfast_results.read_recording(path)
        except OSError as error:
            raise InputError(
                f"{path} cannot be read ({error.strerror}). Check its permissions."
            ) from None
        with NETCDF_LOCK, netCDF4.Dataset(secrets.token_hex(8), "w", diskless=True) as result:
            store_recording(result, recording)
            yield result
        return
    try:
        # An absolute path is never taken for a URL.
        with NETCDF_LOCK, netCDF4.Dataset(os.fspath(path.absolute())) as result:
            version = result.__dict__.get("format_version", FORMAT_VERSION)
            if isinstance(version, np.integer) and version > FORMAT_VERSION:
                raise InputError(
                    f"{path} has format version {version}, and this keelwind reads up to "
                    f"{FORMAT_VERSION}. Upgrade keelwind."
                )
            yield result
    except (OSError, RuntimeError, AttributeError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{path} cannot be read as netCDF ({reason}). It may be truncated, or still being "
            "written. Copy it again, or repeat the run."
        ) from None
