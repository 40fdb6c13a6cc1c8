"""Collects what a result records, so that its run can be repeated."""

import functools
import hashlib
import json
import os
import platform
import re
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from ...inputs.case.case_file import LoadedCase, path_from
from ...inputs.case.schema import Case
from ...inputs.text import fortran_number
from ...models.contract.errors import ParameterError
from ..assembly.modules import input_files

_LIBRARIES = ("keelwind", "numpy", "numba", "llvmlite", "netCDF4")
_LARGEST_PARAMETER_FILE = 2_000_000  # that is searched for the names of further files (bytes)
_MOST_NAMED_FILES = 200
_WORD = re.compile(r"\"([^\"\n]+)\"|'([^'\n]+)'|[!#].*|([^\s,;=\"'!#]+)")  # or a comment


def deck_attributes(loaded: LoadedCase) -> dict[str, Any]:
    """Return the attribute that tells how an OpenFAST deck was approximated, if there is one."""
    deck = loaded.draft.deck
    return {"differences_from_openfast": json.dumps(deck.differences())} if deck else {}


@functools.cache
def _versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in _LIBRARIES}


@functools.cache
def program_digest() -> str:
    """Identify the code that results depend on, which may change under one version number."""
    digest, root = hashlib.sha256(), Path(__file__).parents[2]
    for folder in ("engine", "inputs", "models", "solvers"):
        for name in sorted(
            each.relative_to(root).as_posix() for each in root.glob(f"{folder}/**/*.py")
        ):
            digest.update((root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def files_read_by(case: Case) -> list[Path]:
    """Return a case's input files, with those that its controller's parameter file names."""
    files, parameters = input_files(case), case.control.discon.parameter_file
    if case.control.model != "discon" or not parameters:
        return files
    named, folder = [Path(parameters)], Path(parameters).parent
    for path in named:  # it grows, since a named file may name others
        for name in _names_in(path):
            # The library runs in the parameter file's folder.
            for each in dict.fromkeys(path_from(start, name) for start in (folder, path.parent)):
                each = Path(os.path.abspath(each))
                if each not in named and len(named) < _MOST_NAMED_FILES and os.path.isfile(each):
                    named.append(each)
    return files + [each for each in named if each not in files]


def _names_in(path: Path) -> tuple[str, ...]:
    try:
        status = path.stat()
        is_small = path.is_file() and status.st_size <= _LARGEST_PARAMETER_FILE
        return _words_of(path.read_bytes()) if is_small else ()
    except (OSError, ValueError):
        return ()


@functools.lru_cache(16)
def _words_of(content: bytes) -> tuple[str, ...]:
    """Each library has its own format, so any word or quoted text but a number may be a path."""
    words = (
        "".join(each).strip() for each in _WORD.findall(content.decode("utf-8", "surrogateescape"))
    )
    is_text = b"\0" not in content
    return tuple(dict.fromkeys(w for w in words if is_text and w and fortran_number(w) is None))


def case_attributes(case: Case, user_modules: Sequence[str] = ()) -> dict[str, Any]:
    """Return the attributes that hold the case, its files' digests and the program's version."""
    versions = _versions()
    # Results at one wind speed share a bin, which their measured means would not show.
    wind = _hub_wind(case) if case.wind.reference_height else None
    return ({} if wind is None else {"nominal_wind": round(wind, 2)}) | {
        "title": case.description,
        "source": f"keelwind {versions['keelwind']}",
        "case": json.dumps(case.model_dump()),
        "seed": case.seed,
        "versions": json.dumps(versions | {"python": platform.python_version()}),
        "program_digest": program_digest(),
        "input_files": json.dumps({str(path): digest_of(path) for path in files_read_by(case)}),
        "user_modules": json.dumps(list(user_modules)),
    }


def _hub_wind(case: Case) -> float | None:
    try:
        return case.hub_wind
    except ParameterError:  # an analysis in calm air never checks the wind
        return None


def digest_of(path: Path) -> str:
    """Return the SHA-256 of a file, or a word that says that it cannot be read."""
    try:
        if not path.is_file():  # a device may never end
            return "unreadable"
        with path.open("rb") as file:
            return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return "unreadable"
