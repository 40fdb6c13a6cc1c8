"""Writes a deck as a case file, or a result in another format."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...inputs.case.case_writer import case_text
from ...models.contract.errors import InputError
from ...outputs.files.conversion import convert_result
from ...outputs.files.saving import NETCDF, check_target, replacing
from .loading import CaseSource, as_path, load_case

_CASES = (".yaml", ".yml")


def convert(source: CaseSource, target: Path, overrides: Mapping[str, Any]) -> None:
    """Choose the conversion by the files' endings. `api/fmu_export.py` writes an FMU."""
    is_case = isinstance(source, Mapping) or Path(source).suffix.lower() in (".fst", *_CASES)
    check_target(target, (*(() if is_case else (*NETCDF, ".outb", ".csv")), *_CASES, ".fmu"))
    if target.suffix.lower() in _CASES:
        if os.path.lexists(target):
            raise InputError(f"{target} exists, and may have been edited. Choose another name.")
        text = case_text(load_case(source, overrides.items()), target.parent)
        with replacing(target) as partial:
            partial.write_text(text, encoding="utf-8", errors="replace")
        return
    assert not isinstance(source, Mapping)
    if overrides:
        raise InputError(f"--set changes a case, and {target} is a result. Leave it out.")
    if os.path.exists(target) and os.path.exists(source) and os.path.samefile(source, target):
        raise InputError(f"The output {target} is the input itself. Choose another name.")
    convert_result(as_path(source), target)
