"""The ways in which keelwind refuses or fails. Every message gives the cause and a remedy."""

from pathlib import Path
from typing import Any


class InputError(ValueError):
    """The case, or a file that it names, cannot be used. Nothing was simulated."""


class SimulationError(RuntimeError):
    """The run diverged, capsized or was stopped by a module.

    From `keelwind.run`, `result` is the dataset of what had been computed until then.
    """

    result: Any = None
    kept: Path | None = None  # the file that holds it


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run."""

    kept: Path | None = None


class ParameterError(ValueError):
    """A case value that cannot work. It becomes an `InputError` that names the file too.

    `key` is a dotted path from the section in hand, or from the case's top if it starts with
    a slash. `text` continues the sentence that the key starts.
    """

    def __init__(self, key: str, text: str) -> None:
        super().__init__(text)
        self.key, self.text = key, text
