"""The `plug_ins` section of a case, and the files that it stands for. Nothing here runs them."""

import ast
import functools
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, JsonValue, model_validator

from ...models.contract.errors import ParameterError
from ...models.contract.parameters import NullRemoves, Section

_LARGEST_SOURCE = 10_000_000  # that is searched for imports (bytes)


class PlugIn(Section):
    file: str | None = Field(
        description="Python file that defines the class. It is run only with `--allow-code`."
    )
    class_name: str | None = Field(
        None,
        description="Name of the subclass of `keelwind.Module`. It is needed if the file has "
        "several.",
    )
    parameters: Annotated[dict[str, JsonValue], NullRemoves] = Field(
        {},
        description="Keyword arguments of the class. A name that is `file` or ends in `_file` "
        "gives a path.",
    )

    @model_validator(mode="after")
    def _check_numbers(self) -> Self:
        for key, value in _leaves(self.parameters, "parameters"):
            if isinstance(value, float) and not math.isfinite(value):
                raise ParameterError(key, f"is {value}. Give a finite number.")
        return self

    def input_files(self) -> list[Path]:
        """Return the plug-in's Python files, and the files that its parameters name."""
        data = [
            Path(value)
            for key, value in _leaves(self.parameters, "parameters")
            if key.endswith((".file", "_file")) and isinstance(value, str)
        ]
        return [*(python_files(Path(self.file)) if self.file else ()), *data]


def python_files(path: Path) -> list[Path]:
    """Return a Python file, and the modules and packages beside it that it imports in turn."""
    files, folder = [path], path.parent
    for file in files:  # the list grows as it is read
        for name in _imports_of(file):
            found = [folder / f"{name}.py"]
            if os.path.isfile(folder / name / "__init__.py"):
                found = sorted((folder / name).rglob("*.py"))
            files += [each for each in found if each not in files and os.path.isfile(each)]
    return files


def _imports_of(path: Path) -> tuple[str, ...]:
    try:
        is_source = path.is_file() and path.stat().st_size <= _LARGEST_SOURCE
        return _imported_names(path.read_bytes()) if is_source else ()
    except (OSError, ValueError, SyntaxError, RecursionError):
        return ()  # loading the file reports that


@functools.lru_cache(64)
def _imported_names(source: bytes) -> tuple[str, ...]:
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [each.name for each in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.append(node.module)
    return tuple(dict.fromkeys(name.partition(".")[0] for name in names))


def _leaves(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    """Yield each single value in nested mappings and lists, with its dotted key."""
    if not isinstance(value, dict | list):
        yield key, value
        return
    for name, entry in value.items() if isinstance(value, dict) else enumerate(value):
        yield from _leaves(entry, f"{key}.{name}")
