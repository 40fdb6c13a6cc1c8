"""Keeps compiled entry points on disk as object code, which loads without numba.

Entries are named by a digest of their sources and of the processor, are written atomically and
carry a checksum. So a stale, damaged or half-written one is never run, and any number of
processes may share the folder.
"""

import contextlib
import functools
import hashlib
import inspect
import logging
import os
import secrets
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import platformdirs

from .structs import PACKAGE

_SOLVERS = Path(__file__).resolve().parents[1]
_LONGEST_WAIT = 600  # for another process to compile an entry (s)
_NUMBA_SETTINGS = ("NUMBA_OPT", "NUMBA_BOUNDSCHECK", "NUMBA_CPU_NAME", "NUMBA_LOOP_VECTORIZE")
_log = logging.getLogger("keelwind")
_engines: list[Any] = []  # machine code lives as long as the engine that loaded it

# numba's wrapper would report an exception through its own library. Kernels never raise.
_EXCEPTION_STUBS = """
define void @numba_gil_ensure(ptr %state) { unreachable }
define void @numba_gil_release(ptr %state) { unreachable }
define void @numba_do_raise(ptr %exception) { unreachable }
define ptr @numba_unpickle(ptr %data, i32 %size, ptr %hash) { unreachable }
define ptr @numba_runtime_build_excinfo_struct(ptr %a, ptr %b) { unreachable }
define void @NRT_Free(ptr %memory) { unreachable }
"""


def folder() -> Path:
    return Path(os.environ.get("KEELWIND_CACHE_DIR") or platformdirs.user_cache_dir("keelwind"))


def is_own(function: Callable[..., None], *arguments: type) -> bool:
    """Return whether an entry point involves none of a user's code."""
    return all(part.__module__.startswith(PACKAGE) for part in _parts(function, *arguments))


def _parts(function: Callable[..., None], *arguments: type) -> list[Any]:
    return [function, *(base for cls in arguments for base in cls.__mro__[:-1])]


def entry_for(function: Callable[..., None], *arguments: type) -> str | None:
    """Return the entry's name, or None for users' code, whose dependencies are not known.

    The import rules let a kernel use only its own family, the solvers, and the families that
    define its arguments, so those are the sources that the name depends on.
    """
    if not is_own(function, *arguments):
        return None
    parts = _parts(function, *arguments)
    folders = {_SOLVERS} | {_family_folder(inspect.getfile(part)) for part in parts}
    ingredients = [
        *sorted(_digest_of(source) for source in folders),
        *(f"{part.__module__}.{part.__qualname__}" for part in parts),
        llvmlite.__version__,
        llvm.get_process_triple(),
        *_processor(),
        *(f"{name}={os.environ.get(name)}" for name in _NUMBA_SETTINGS),
    ]
    digest = hashlib.sha256("\n".join(ingredients).encode()).hexdigest()
    return f"{function.__qualname__}-{digest[:24]}.bin"


@functools.cache
def _family_folder(source: str) -> Path:
    """Return the folder two levels down that holds a source file, such as models/aero."""
    root = _SOLVERS.parent
    return root.joinpath(*Path(source).resolve().parent.relative_to(root).parts[:2])


def load(entry: str) -> int | None:
    """Return the address of a stored entry point, or None if there is no sound entry."""
    try:
        checksum, content = (folder() / entry).read_bytes().split(b"\n", 1)
    except (OSError, ValueError):
        return None
    return _link(content) if checksum == _checksum(content) else None


@contextlib.contextmanager
def turn_to_compile(entry: str) -> Iterator[None]:
    """Waits while another process compiles this entry. Without a lock, work is only repeated."""
    from filelock import FileLock

    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError, NotImplementedError):
            (folder() / "locks").mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(folder() / "locks" / entry, timeout=_LONGEST_WAIT))
        yield


def store(entry: str, assembly: str, symbol: str) -> int | None:
    """Store LLVM assembly as object code, and give the address of `symbol` in it."""
    machine = _target_machine()
    module = llvm.parse_assembly(assembly)
    module.link_in(llvm.parse_assembly(_EXCEPTION_STUBS))
    imports = [
        item.name
        for item in (*module.functions, *module.global_variables)
        if item.is_declaration and not item.name.startswith("llvm.")
    ]
    content = " ".join([symbol, *imports]).encode() + b"\n" + machine.emit_object(module)
    partial = folder() / f"{entry}.{secrets.token_hex(4)}.partial"
    try:
        folder().mkdir(parents=True, exist_ok=True)
        partial.write_bytes(_checksum(content) + b"\n" + content)
        os.replace(partial, folder() / entry)
    except OSError as error:
        _warn_unwritable(str(folder()), error.strerror)
        with contextlib.suppress(OSError):
            partial.unlink()
    return _link(content)


def _link(content: bytes) -> int | None:
    header, code = content.split(b"\n", 1)
    symbol, *imports = header.decode().split()
    machine = _target_machine()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    # LLVM aborts the process on a missing symbol, such as one that only numba supplies.
    if not all(llvm.address_of_symbol(name) for name in imports):
        return None
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return int(engine.get_function_address(symbol))


def _target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu=name, features=features, opt=3, jit=True)


@functools.cache
def _processor() -> tuple[str, str]:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every platform
        features = ""
    return llvm.get_host_cpu_name(), features


@functools.cache
def _digest_of(source_folder: Path) -> str:
    sources = b"".join(path.read_bytes() for path in sorted(source_folder.rglob("*.py")))
    return hashlib.sha256(sources).hexdigest()


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


@functools.cache
def _warn_unwritable(path: str, reason: str | None) -> None:
    _log.warning(
        f"Cannot keep compiled code in {path} ({reason}), so every run will compile. "
        "Set KEELWIND_CACHE_DIR to a folder that you can write to."
    )
