"""Lets threads take turns at the libraries that keep global state."""

import functools
import threading
from collections.abc import Callable
from typing import ParamSpec

Arguments = ParamSpec("Arguments")

# netCDF and HDF5 crash if two threads are inside them at once, even for different files.
# xarray's own lock covers only part of its calls, so those need this one too.
NETCDF_LOCK = threading.RLock()
_DRAWING_LOCK = threading.RLock()


def drawing(function: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """Mark a function that uses matplotlib, whose settings and text parser are shared."""

    @functools.wraps(function)
    def in_turn(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> None:
        with _DRAWING_LOCK:
            function(*arguments, **keywords)

    return in_turn
