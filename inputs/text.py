"""Reads users' files, in whichever encoding they were saved."""

import codecs
import contextlib
import re
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path

from ..models.contract.announcements import announce
from ..models.contract.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FILTER_LOCK = threading.RLock()


@contextlib.contextmanager
def library_warnings_ignored() -> Iterator[None]:
    """Silence a parser. Threads take turns, or one could leave Python's warnings off for good."""
    with _FILTER_LOCK, warnings.catch_warnings(action="ignore"):
        yield


def file_size(path: Path) -> int:
    """Return a file's size in bytes, and refuse a path that is no readable, ordinary file."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file. Give the path of a file.")
        with path.open("rb") as file:
            return file.seek(0, 2)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the path.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{path} cannot be read ({reason}). Check the path and its permissions."
        ) from None


def read_text(path: Path, most_bytes: int) -> str:
    """Read UTF-8, UTF-16, UTF-32 or Windows Latin-1 text, with every line ending a newline."""
    size = file_size(path)
    if size > most_bytes:
        raise InputError(
            f"{path} has {size / 1e6:.0f} MB, and the limit for its kind is "
            f"{most_bytes / 1e6:.0f} MB. Check that it is the right file."
        )
    text = _decode(path)
    if text is None or "\0" in text:
        raise InputError(f"{path} is not text, or is damaged. Check that it is the right file.")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def _decode(path: Path) -> str | None:
    content = path.read_bytes()
    encodings = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:2]:  # UTF-16 without its mark
        encodings = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252", "latin-1"]:
        with contextlib.suppress(UnicodeDecodeError):
            text = content.decode(encoding)
            if not encoding.startswith("utf") and "\0" not in text:
                announce(
                    f"{path} is not UTF-8, and is read as Windows Latin-1. "
                    "If its text looks wrong, save it as UTF-8."
                )
            return text
    return None


def has_decimal_commas(row: str) -> bool:
    """Whether a row has decimal commas: commas between digits, with spaces as its separators."""
    return bool(re.search(r"\d,\d", row) and re.search(r"[\d.][\s;]+[-+.\d]", row.strip()))


def fortran_number(cell: str) -> float | None:
    """Return a cell's number, which may be written as 1.0D+3, or None if it has none."""
    try:
        return float(cell.lower().replace("d", "e"))
    except ValueError:
        return None
