"""OpenFAST's result files: text `.out`, and binary `.outb` in its four variants."""

import contextlib
import json
import os
import re
import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...models.contract.announcements import announce
from ...models.contract.errors import InputError
from ...models.contract.limits import RECORD_BYTES
from .saving import replacing

SUFFIXES = (".out", ".outb")
_WITH_TIME, _WITHOUT_TIME, _UNPACKED, _WITH_NAME_LENGTH = 1, 2, 3, 4
_USUAL_NAME_LENGTH = 10
_TITLE_LINES = 100
_BARE_EXPONENT = re.compile(r"(?<=\d)([+-]\d{3})$")  # Fortran drops the E of 1.0E-100
# Fortran prints stars for a number that does not fit, and compilers spell NaN in several ways.
_NO_NUMBER = re.compile(r"\*+|[+-]?(nan[qs]?(\(\w*\))?|1\.#\w+([+-]\d+)?)", re.IGNORECASE)
_OUR_NOTES = " keelwind's notes: "  # this precedes a JSON object in an .outb file's description


@dataclass(frozen=True)
class Recording:
    description: str
    times: NDArray[np.float64]
    names: list[str]
    units: list[str]
    values: NDArray[np.floating]  # indexed [sample, channel]
    attributes: dict[str, Any] = field(default_factory=dict)  # only a converted result has these


def read_recording(path: Path) -> Recording:
    """Read an OpenFAST result, with its channel names changed to ones that netCDF allows.

    Repeated channels, and those marked invalid, are left out.
    """
    if 8 * (size := os.path.getsize(path)) > RECORD_BYTES * 2:
        raise InputError(f"{path} has {size / 1e9:.3g} GB, and the limit is 1 GB. Split it.")
    content = path.read_bytes()
    found = _binary(path, content) if path.suffix.lower() == ".outb" else _text(path, content)
    columns, invalid = dict[str, int](), []
    for column, (name, units) in enumerate(zip(found.names, found.units, strict=True)):
        name = re.sub(r"^T\[(\d+)\]$", r"FairTen\1", re.sub(r"^[-_]", "M", name))
        name = re.sub(r"\W", "_", name, flags=re.ASCII)[:100] or "_"
        if units.upper() == "INVALID":
            invalid.append(name)
            continue
        twin = columns.get(name)
        own = found.values[:, column]
        if twin is None or not np.array_equal(found.values[:, twin], own, equal_nan=True):
            columns[name if twin is None and name != "time" else f"{name}_{column + 2}"] = column
    if invalid:
        announce(
            f"{path}: these channels are marked invalid, and are left out: {' '.join(invalid)}."
        )
    kept_units = [re.sub("[·*]", "-", found.units[column]) for column in columns.values()]
    values = found.values[:, list(columns.values())]
    description, _, notes = f" {found.description}".partition(_OUR_NOTES)
    return Recording(
        description.strip(), found.times, list(columns), kept_units, values, _attributes(notes)
    )


def _attributes(notes: str) -> dict[str, Any]:
    with contextlib.suppress(ValueError, TypeError, RecursionError):
        stored = dict(json.loads(notes))
        kinds = {"warnings": str, "nominal_wind": float, "measured_wind": float}
        return {key: stored[key] for key in kinds if isinstance(stored.get(key), kinds[key])}
    return {}


def write_outb(recording: Recording, target: Path) -> None:
    """Write the variant that OpenFAST writes by default, with 16 bits for each channel's range."""
    values, times = recording.values, recording.times
    low, high = values.min(axis=0).astype(float), values.max(axis=0).astype(float)
    # The offset is in single precision, so a small range about a large mean gets fewer steps.
    size = np.maximum(np.maximum(np.abs(low), np.abs(high)), 1e-20)
    scales = (1 / np.maximum((high - low) / 65000, size / 2**22)).astype("<f4")
    offsets = (-0.5 * (low + high) * scales).round().astype("<f4")
    names, units = ["Time", *recording.names], [f"({each})" for each in ("s", *recording.units)]
    labels = [each.encode("ascii", "replace") for each in (*names, *units)]
    width = max(_USUAL_NAME_LENGTH, *map(len, labels))
    notes = _OUR_NOTES + json.dumps(recording.attributes) if recording.attributes else ""
    text = (recording.description + notes).encode("ascii", "replace")
    interval = (times[-1] - times[0]) / max(len(times) - 1, 1)
    with replacing(target) as partial, partial.open("wb") as file:
        file.write(struct.pack("<2h2i", _WITH_NAME_LENGTH, width, len(scales), len(times)))
        file.write(struct.pack("<2d", times[0], interval) + scales.tobytes() + offsets.tobytes())
        file.write(
            struct.pack("<i", len(text)) + text + b"".join(each.ljust(width) for each in labels)
        )
        for rows in np.array_split(values, len(values) // 10_000 + 1):
            file.write((rows * scales.astype(float) + offsets).round().astype("<i2").tobytes())


def _binary(path: Path, content: bytes) -> Recording:
    at = 0

    def take(kind: str, count: int = 1) -> NDArray:
        nonlocal at
        size = np.dtype(kind).itemsize * count
        if count < 0 or at + size > len(content):
            raise InputError(
                f"{path} is truncated or damaged: it has {len(content)} bytes, and its header "
                f"promises {at + size} or more. Copy it again, or repeat the run."
            )
        at += size
        return np.frombuffer(content, kind, count, at - size)

    variant = take("<i2")[0]
    if variant not in (_WITH_TIME, _WITHOUT_TIME, _UNPACKED, _WITH_NAME_LENGTH):
        raise InputError(f"{path} is no OpenFAST binary result. Check that it is the right file.")
    width = int(take("<i2")[0]) if variant == _WITH_NAME_LENGTH else _USUAL_NAME_LENGTH
    (channels, rows), (first, second) = take("<i4", 2).tolist(), take("<f8", 2).tolist()
    scales, offsets = take("<f4", 2 * channels * (variant != _UNPACKED)).reshape(2, -1)
    description = take("u1", int(take("<i4")[0])).tobytes().decode("latin-1").strip()
    is_sound = min(channels, rows, width) > 0 and abs(first) + abs(second) < 1e30
    if not (is_sound and (first or variant != _WITH_TIME)):
        raise InputError(f"{path} is empty, or has a damaged header. Copy it again.")
    labels = take(f"S{width}", 2 * (channels + 1)).reshape(2, -1)[:, 1:]
    names, units = ([each.decode("latin-1").strip() for each in row] for row in labels)
    packed_times = take("<i4", rows * (variant == _WITH_TIME))
    values = take("<f8" if variant == _UNPACKED else "<i2", rows * channels).reshape(rows, -1)
    if at < len(content):
        announce(
            f"{path} has {len(content) - at} bytes after its last row, which are left out. "
            "OpenFAST leaves those when it writes over a longer result."
        )
    with np.errstate(all="ignore"):
        if variant != _UNPACKED:
            # OpenFAST gives a channel that holds a NaN no usable scale.
            usable = np.where(np.isfinite(scales) & (scales != 0), scales, np.nan)
            values = (values - offsets.astype(float)) / usable
        times = (
            _evened((packed_times - second) / first)
            if variant == _WITH_TIME
            else first + second * np.arange(rows)
        )
    return Recording(
        description, times.round(10), names, [each.strip("()") for each in units], values
    )


def _text(path: Path, content: bytes) -> Recording:
    is_wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
    text = content.decode("utf-16" if is_wide else "utf-8-sig", "replace").replace("\ufffd", "·")
    lines = text.splitlines()
    starts = (
        k for k, line in enumerate(lines[:_TITLE_LINES]) if line.lower().split()[:1] == ["time"]
    )
    start = next((k for k in starts if "".join(lines[k + 1 : k + 2]).strip().startswith("(")), None)
    if start is None:
        raise InputError(
            f"{path} has no line of names that starts with Time, over a line of units. "
            "Check that it is an OpenFAST result."
        )
    names, units = (
        lines[start].split(),
        re.findall(r"\((?:[^()]|\([^()]*\))*\)|\S+", lines[start + 1]),
    )
    if len(units) != len(names) or len(names) < 2:
        raise InputError(
            f"{path}, line {start + 2}: there is not one unit for each name. Correct it."
        )
    numbered = [(k, line) for k, line in enumerate(lines, 1) if k > start + 2 and line.strip()]
    if not numbered:
        raise InputError(f"{path} has no rows. Repeat its run.")
    if not text.rstrip(" \t").endswith(("\n", "\r")) and len(numbered) > 1:
        last, before = (len(line.split()[-1].lstrip("-")) for _, line in numbered[:-3:-1])
        is_missing = _NO_NUMBER.fullmatch(numbered[-1][1].split()[-1])
        if last < before and "E" in numbered[-2][1].upper() and not is_missing:
            raise InputError(f"{path}, line {numbered[-1][0]} is cut short. Remove that line.")
    table = np.array([_row(f"{path}, line {k}", line, len(names)) for k, line in numbered])
    description = " ".join(" ".join(lines[:start]).split())
    units = [each.removeprefix("(").removesuffix(")") for each in units[1:]]
    return Recording(description, _evened(table[:, 0]), names[1:], units, table[:, 1:])


def _row(place: str, line: str, count: int) -> NDArray[np.float64]:
    cells = line.split()
    if len(cells) != count:
        raise InputError(
            f"{place} has {len(cells)} values for {count} channels. If the run was cut short, "
            "remove that line."
        )
    try:
        return np.array(cells, float)
    except ValueError:
        cells = ["nan" if _NO_NUMBER.fullmatch(each) else each for each in cells]
        mended = [_BARE_EXPONENT.sub(r"e\1", each.lower().replace("d", "e")) for each in cells]
    try:
        return np.array(mended, float)
    except ValueError as error:
        raise InputError(f"{place} has a value that is no number ({error}). Correct it.") from None


def _evened(times: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return evenly spaced times, if these differ from them only by rounding.

    OpenFAST prints times with four decimals, which a step such as 0.00625 s does not fit.
    """
    if len(times) < 3 or not (np.abs(times) < 1e30).all():
        return times
    even = np.linspace(times[0], times[-1], len(times))
    return even if np.abs(times - even).max() <= min(1.01e-4, 0.1 * (even[1] - even[0])) else times
