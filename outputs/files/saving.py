"""Writes files so that a failure leaves an earlier file whole."""

import contextlib
import os
import re
import secrets
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ...models.contract.errors import InputError

NETCDF, PICTURES = (".nc", ".nc4"), (".png", ".svg", ".pdf")


def check_target(target: Path, endings: Sequence[str] = NETCDF) -> None:
    if target.suffix.lower() not in endings:
        raise InputError(f"The output {target} does not end in {' or '.join(endings)}. Rename it.")
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"The output {target} exists and is not a file. Choose another name.")
    folder = Path(os.path.realpath(target)).parent
    if not os.path.isdir(folder):
        raise InputError(f"The output's folder {folder} does not exist. Create it first.")
    if not all(os.access(each, os.W_OK) for each in (folder, target) if os.path.exists(each)):
        raise InputError(
            f"The output {target} cannot be written. Change its permissions or its name."
        )


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be made ({error.strerror}). Choose another.") from None


def file_stem(text: str) -> str:
    """Return a file name from a user's text that is safe on every system and has no folder."""
    stem = re.sub(r"[^A-Za-z0-9.-]+|\.{2,}", "_", text).strip("._-")
    is_device = re.match(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", stem, re.IGNORECASE)
    return f"case_{stem}".rstrip("_") if is_device or not stem else stem


def partial_path(target: Path) -> Path:
    """Return a free name beside the file that `target` is or links to."""
    real = Path(os.path.realpath(target))
    return real.with_name(f"{real.name[:200]}.{secrets.token_hex(3)}.partial")


def put_in_place(partial: Path, target: Path) -> None:
    """Rename a file once it is on the disk, so that a power cut cannot leave half of it."""
    with partial.open("rb+") as file:
        os.fsync(file.fileno())
    os.replace(partial, os.path.realpath(target))


@contextlib.contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path to write to, which replaces `target` if the writing succeeds."""
    partial = partial_path(target)
    try:
        yield partial
        put_in_place(partial, target)
    except (OSError, RuntimeError) as error:
        raise InputError(
            f"{target} cannot be written ({error}). Check the disk's free space."
        ) from None
    finally:
        discard(partial)


def discard(partial: Path) -> None:
    with contextlib.suppress(OSError):
        partial.unlink()


def save_figure(figure: Any, target: Path) -> None:
    with replacing(target) as partial:
        figure.savefig(partial, format=target.suffix[1:].lower(), dpi=110)
