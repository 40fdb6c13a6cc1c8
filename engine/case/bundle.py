"""Copies a case with all the files that it reads, so that it can be run on another machine."""

import os
import shutil
from pathlib import Path
from typing import Any

from ...inputs.case.case_file import LoadedCase, names_a_file
from ...inputs.case.case_writer import case_text
from ...models.contract.errors import InputError
from .provenance import files_read_by


def bundled(loaded: LoadedCase, target: Path) -> None:
    """Write the case as `target`, and copy its input files into the folder `files` beside it.

    The files keep their places relative to one another, since some of them name others.
    """
    files = [Path(os.path.abspath(each)) for each in files_read_by(loaded.case)]
    home = Path(os.path.realpath(target.parent), "files")
    drives = dict.fromkeys(each.drive for each in files)
    roots = [
        Path(os.path.commonpath([each.parent for each in files if each.drive == drive]))
        for drive in drives
    ]

    def moved(path: Path) -> Path:
        for number, root in enumerate(roots):
            if path.is_relative_to(root):
                return home / (str(number) if number else "") / path.relative_to(root)
        return home / path.name  # a model that is switched off names it, and it is not copied

    def with_moved_files(value: Any, key: str = "") -> Any:
        if isinstance(value, dict):
            return {name: with_moved_files(entry, name) for name, entry in value.items()}
        return str(moved(Path(value))) if names_a_file(key) and isinstance(value, str) else value

    target.parent.mkdir(parents=True, exist_ok=True)
    for file in filter(os.path.isfile, files):
        try:
            moved(file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, moved(file))
        except OSError as error:
            raise InputError(
                f"{file} cannot be copied ({error.strerror}). Check the disk's free space."
            ) from None
    draft = loaded.draft.copy()
    draft.values = with_moved_files(draft.values)
    target.write_text(case_text(draft.validated(), home.parent), encoding="utf-8", errors="replace")
