"""A controller library, which runs in a process of its own."""

import contextlib
import ctypes
import mmap
import os
import platform
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from ...solvers.native import PipeEnd
from ..contract.errors import ParameterError
from . import discon_host as host
from .parameters import Discon

_REMEDY = (
    "Name one for this system with --set control.discon.file=PATH, or use "
    "--set control.model=baseline, which in an OpenFAST deck has the gains of oc3."
)
_SYSTEMS = {b"\x7fELF": "Linux", b"MZ": "Windows", b"\xcf\xfa\xed\xfe": "macOS"}
_SYSTEMS |= {b"\xca\xfe\xba\xbe": "macOS"}
_PROCESSORS = {3: "32-bit x86", 62: "x86_64", 183: "aarch64"}  # by ELF's numbers


def check_library(section: Discon) -> None:
    """Refuse a library whose header shows that it cannot be loaded. This does not load it."""
    if section.file is None:
        cause = "is not set. A library that a result file names is never loaded"
        raise ParameterError("discon.file", f"{cause}. {_REMEDY}")
    try:
        if os.path.exists(section.file) and not os.path.isfile(section.file):
            raise OSError(0, "it is not a file")
        with open(section.file, "rb") as file:
            header = file.read(20).ljust(20)
    except (OSError, ValueError) as error:
        cause = f"cannot be read ({getattr(error, 'strerror', error)})"
        cause = "is missing" if isinstance(error, FileNotFoundError) else cause
        raise _refusal(section, cause) from None
    ours = {"win32": "Windows", "darwin": "macOS"}.get(sys.platform, "Linux")
    system = next((name for mark, name in _SYSTEMS.items() if header.startswith(mark)), None)
    if system is None:
        raise _refusal(section, "is no shared library")
    if system != ours:
        raise _refusal(section, f"is built for another system: {system}, and this is {ours}")
    processor = _PROCESSORS.get(struct.unpack_from("<H", header, 18)[0])
    if (
        system == "Linux"
        and processor
        and platform.machine() in {*_PROCESSORS.values()} - {processor}
    ):
        raise _refusal(section, f"is built for another system: {processor} Linux")


def _refusal(section: Discon, cause: str) -> ParameterError:
    return ParameterError("discon.file", f"names {section.file}, which {cause}. {_REMEDY}")


class Library:
    def __init__(self, section: Discon) -> None:
        """Loads it. Whatever it writes under the root name that it is given is discarded."""
        check_library(section)
        self._folder = Path(tempfile.mkdtemp(prefix="keelwind-"))
        shared, self._log = self._folder / "shared", self._folder / "log"
        shared.write_bytes(bytes(host.SHARED_BYTES))
        with shared.open("r+b") as file:
            self._memory = mmap.mmap(file.fileno(), host.SHARED_BYTES)
        self.records = np.frombuffer(self._memory, np.float32, host.RECORDS)
        self._status = np.frombuffer(self._memory, np.int32, 1, host.STATUS_AT)
        self.names = [section.parameter_file or "", str(self._folder / "controller.SrvD")]
        # Libraries look for further files beside their parameters.
        beside = Path(section.parameter_file or str(section.file)).parent
        command = [sys.executable, "-I", "-S", host.__file__, str(shared), str(section.file)]
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [*command, section.procedure, *self.names],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=beside if beside.is_dir() else self._folder,
                start_new_session=True,  # Ctrl-C is for the run, which then ends this
            )
        assert self._process.stdin and self._process.stdout
        self._requests, self._answers = self._process.stdin.fileno(), self._process.stdout.fileno()
        if not os.read(self._answers, 1):
            cause = self.last_words()
            self.close()
            raise _refusal(section, f"cannot be loaded ({cause})")

    def call(self, is_sent: bool = False, is_answered: bool = False) -> int | None:
        """Make a call, or finish one. Return its status, or None if its process has ended."""
        try:
            if not is_sent:
                os.write(self._requests, b".")
        except OSError:
            return None
        return int(self._status[0]) if is_answered or os.read(self._answers, 1) else None

    def pipe_ends(self) -> tuple[PipeEnd, PipeEnd]:
        """Return the ends for requests and for answers. On Windows they have no function."""
        if os.name != "posix":
            return PipeEnd(), PipeEnd()
        system = ctypes.CDLL(None)
        write, read = (
            ctypes.cast(each, ctypes.c_void_p).value for each in (system.write, system.read)
        )
        return (
            PipeEnd(descriptor=self._requests, function=write),
            PipeEnd(descriptor=self._answers, function=read),
        )

    def message(self) -> str:
        text = self._memory[host.MESSAGE_AT : host.MESSAGE_AT + host.MESSAGE_BYTES]
        return " ".join(text.partition(b"\0")[0].decode(errors="replace").split())

    def last_words(self) -> str:
        """Return why the process of the library has ended."""
        code = self._process.wait()
        words = " ".join(self._log.read_bytes()[-400:].decode(errors="replace").split())
        return f"it crashed with signal {-code}" if code < 0 else words or f"exit code {code}"

    def close(self) -> None:
        with contextlib.suppress(subprocess.TimeoutExpired, OSError):
            self._process.communicate(timeout=5)
        self._process.kill()
        self._process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)
