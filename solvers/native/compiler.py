"""Compiles entry points, and binds hooks to them.

A *kernel* is a helper that compiled code calls. An *entry point* takes two structs, returns
nothing, and is compiled to a C function. numba is imported only when one must be compiled:
importing it would take longer than a short simulation.
"""

import ctypes
import functools
import logging
import threading
from collections.abc import Callable
from typing import Any

from . import object_cache
from .calls import Target
from .marks import pending_kernels
from .structs import Struct

EntryPoint = Callable[[Any, Any], None]

_C_ENTRY_POINT = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)
_log = logging.getLogger("keelwind")
_addresses: dict[tuple[EntryPoint, type, type], int] = {}
_live_functions: list[Any] = []
_notices: list[str] = []
_compiling = threading.RLock()  # neither LLVM nor the tables above are safe in threads


class Hook(Target):
    """A method of a struct that compiled code can call, as `call(hook, argument)`."""

    def bind(
        self,
        method: Any,
        argument: Struct,
        on_error: Callable[[BaseException], None] | None = None,
    ) -> "Hook":
        """Point at a struct's bound method, which will be called with structs like `argument`.

        A method that is not `compiled` is called back in Python, always with `argument`
        itself. Exceptions cannot cross compiled code, so they go to `on_error`.
        """
        self.owner = method.__self__
        kinds: tuple[Any, Any] = type(self.owner), type(argument)
        if not getattr(method, "is_compiled", False):
            if on_error is None:
                raise TypeError(f"{method.__qualname__} must be compiled")
            return self._call_back(method, argument, on_error)
        with _compiling:
            if on_error and not object_cache.is_own(method.__func__, *kinds):
                guard, self.function = _guarded(method.__func__, *kinds)
                failed = Hook(owner=self.owner)._call_back(_repeating(method), argument, on_error)
                self.owner = guard(owner=self.owner, failed=failed)
            else:
                self.function = _address(method.__func__, *kinds)
        self._call = _C_ENTRY_POINT(self.function)
        return self

    def _call_back(
        self, method: Any, argument: Struct, on_error: Callable[[BaseException], None]
    ) -> "Hook":
        def call_back(_owner: int, _argument: int) -> None:
            try:
                method(argument)
            except BaseException as error:
                on_error(error)

        self._call = _C_ENTRY_POINT(call_back)
        self.function = ctypes.cast(self._call, ctypes.c_void_p).value or 0
        return self


def _repeating(method: Any) -> Callable[[Struct], None]:
    """Compiled code keeps no traceback, so a method that has raised is called again in Python."""

    def repeat(argument: Struct) -> None:
        method(argument)
        raise RuntimeError(
            f"the compiled {method.__qualname__} raised an exception. To see it, remove "
            "@keelwind.compiled."
        )

    return repeat


def _address(function: EntryPoint, first: type[Struct], second: type[Struct]) -> int:
    key = (function, first, second)
    if key not in _addresses:
        entry = object_cache.entry_for(function, first, second)
        address = object_cache.load(entry) if entry else None
        if entry and not address:
            with object_cache.turn_to_compile(entry):
                address = object_cache.load(entry) or _compile(function, first, second, entry)
        _addresses[key] = address or _compile(function, first, second, None)
    return _addresses[key]


@functools.cache
def _guarded(
    function: EntryPoint, first: type[Struct], second: type[Struct]
) -> tuple[type[Struct], int]:
    """Compile a user's method. Return the struct that its entry point takes, and its address."""
    backend = _backend(f"Compiling {function.__qualname__}.")
    guard = type("Guard", (Struct,), {"__annotations__": {"owner": first, "failed": Hook}})
    entry_point = backend.guarded_entry_point(function, first, second)
    return guard, _compile(entry_point, guard, second, None)


def _backend(notice: str) -> Any:
    """Return the backend with every kernel known to it. The first use logs `notice`."""
    if not _notices:
        _notices.append(notice)
        _log.info(notice)
    from . import numba_backend

    while pending_kernels:
        numba_backend.register_kernel(pending_kernels.pop())
    return numba_backend


def _compile(
    function: EntryPoint, first: type[Struct], second: type[Struct], entry: str | None
) -> int:
    backend = _backend(
        "Compiling these models. This happens once, and takes up to a minute."
        if entry
        else f"Compiling {function.__qualname__}."
    )
    result = backend.compile_entry_point(function, first, second, may_allocate=not entry)
    _live_functions.append(result)
    if entry:
        # Running the stored code even now makes the first run equal all later ones to the bit.
        stored = object_cache.store(entry, result.inspect_llvm(), result.native_name)
        if stored:
            return stored
    return int(result.address)
