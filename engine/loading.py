"""Makes a case ready to run, from a file, a built-in name or an earlier result."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..inputs.case_file import Draft, LoadedCase, read_draft, stored_draft
from ..inputs.effects import idle_key_warnings
from ..models.contract.announcements import announce, collecting
from ..models.contract.errors import InputError
from ..outputs.result_file import SUFFIXES, open_result
from .provenance import digest_of
from .sizing import sized


def load_case(name: str | os.PathLike[str], overrides: Iterable[tuple[str, Any]]) -> LoadedCase:
    """From a case file, a built-in name, or the result of an earlier run."""
    draft = read_case(name)
    for key, value in overrides:
        draft.override(key, value)
    with collecting(draft.warnings) as warnings:
        for warning in idle_key_warnings(draft.validated()):
            announce(warning)
        loaded = resolved(draft)
    loaded.draft.warnings = tuple(warnings)
    return loaded


def read_case(name: str | os.PathLike[str], folder: Path = Path(), origin: str = "") -> Draft:
    with collecting() as warnings:
        if Path(name).suffix.lower() in SUFFIXES:
            draft = _draft_from_result(folder / name)
        else:
            draft = read_draft(name, folder, origin)
    draft.warnings = tuple(warnings)
    return draft


def resolved(draft: Draft) -> LoadedCase:
    """Validated, sized and scaled."""
    loaded = draft.validated()
    if loaded.case.sizing.model != "none":
        loaded = sized(loaded)
    return loaded if loaded.case.froude_scale == 1 else loaded.froude_scaled()


def default_output(name: str) -> Path:
    """In the current folder. A repeat does not replace the result that it repeats."""
    path = Path(name)
    return Path(f"{path.stem}{'-repeat' if path.suffix.lower() in SUFFIXES else ''}.nc")


def _draft_from_result(path: Path) -> Draft:
    with open_result(path) as result:
        attributes = {name: result.getncattr(name) for name in result.ncattrs()}
    try:
        values, files, modules = (
            json.loads(attributes[name]) for name in ("case", "input_files", "user_modules")
        )
        values, files, modules = dict(values), dict(files), ", ".join(modules)
    except (KeyError, ValueError, TypeError):
        raise InputError(
            f"{path} holds no keelwind case. Give a result of `keelwind run`, or for step two name "
            "the turbine with --case."
        ) from None
    if attributes.get("analysis") == "drivetrain":
        announce(f"{path} is from step two. Its case is used here for the whole turbine.")
    for file, digest in files.items():
        if os.path.isfile(file) and digest_of(Path(file)) != digest:
            announce(f"{file} has changed since {path} was made, so results will differ.")
    if modules:
        announce(f"{path} was made with the modules {modules}. To repeat it, pass them again.")
    draft = stored_draft(values, str(path))
    if isinstance(values.get("control"), dict):
        # Results are passed around, and loading a library runs its code.
        draft.set_at(("control", "discon"), {"file": None}, str(path))
    return draft
