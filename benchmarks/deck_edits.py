"""Changes the text of OpenFAST's input files, and runs its programs on them."""

import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray

import keelwind


def set_keywords(path: Path, values: Mapping[str, Any]) -> None:
    text = path.read_text()
    for key, value in values.items():
        pattern = rf"^\s*\S+(?=\s+{re.escape(key)}\s)"
        text, count = re.subn(pattern, str(value), text, flags=re.MULTILINE)
        assert count == 1, key
    path.write_text(text)


def set_table(path: Path, key: str, rows: Sequence[str]) -> None:
    """Replace the rows that a keyword counts. Two rows of headings follow that keyword."""
    lines = path.read_text().split("\n")
    at = next(index for index, line in enumerate(lines) if line.split()[1:2] == [key])
    lines[at + 3 : at + 3 + int(lines[at].split()[0])] = rows
    lines[at] = f"{len(rows)} {key} - a count"
    path.write_text("\n".join(lines))


def result_of(program: Path, file: Path, result: Path) -> xarray.Dataset:
    """Run one of OpenFAST's programs on a file, and read the result that it writes."""
    done = subprocess.run([program, file], capture_output=True, text=True, cwd=file.parent)
    if done.returncode:
        sys.exit(done.stdout[-2000:])
    keelwind.convert(result, converted := result.with_suffix(".nc"))
    return xarray.load_dataset(converted, decode_timedelta=False)
