"""Reads the stiffness and damping in a row of MoorDyn's or MAP++'s line types."""

import math
import re
from typing import Any

from ...models.contract.errors import InputError
from ..text import read_text
from .deck_file import MOST_BYTES, DeckFile, Line, located, unquoted
from .translation import Translation, refusal


def linear_type(row: Line) -> dict[str, float]:
    names = {"diameter": "Diam", "mass": "MassDen", "axial_stiffness": "EA"}
    return {name: row.number(column, key) for column, (name, key) in enumerate(names.items(), 1)}


def plain_number(file: DeckFile, row: Line, column: int, name: str) -> float:
    """Return a number that MoorDyn could also take from a table in a file."""
    if "".join(row.cells[column : column + 1]).lower().endswith((".txt", ".dat")):
        raise refusal(file, f"table for a line's {name}", "Give it as a number.")
    return row.number(column, name)


def moordyn_type(
    deck: Translation, file: DeckFile, row: Line, segment_length: float
) -> tuple[dict[str, Any], bool]:
    """Return a line type's keys, and whether they hold only for segments of this length.

    EA may be a number, a table's file, or static and dynamic stiffnesses between bars.
    """
    stiffnesses, dampings = (
        Line(row.place, "".join(row.cells[column : column + 1]).split("|")) for column in (3, 4)
    )
    keys: dict[str, Any] = {"diameter": row.number(1, "Diam"), "mass": row.number(2, "MassDen")}
    if re.search(r"\.[a-z]{2,}$", name := unquoted(stiffnesses.cells[0]), re.IGNORECASE):
        keys["tension_strain"] = table = _table(deck, file, name)
        static = table["tension"][-1] / max(table["strain"][-1], 1e-30)
    else:
        keys["axial_stiffness"] = static = stiffnesses.number(0, "EA")
    # A positive BA is in N s, and a negative one is a ratio of the segments' critical damping.
    critical = segment_length * math.sqrt(abs(keys["mass"] * static))
    damping = plain_number(file, dampings, 0, "BA/-zeta")
    if len(stiffnesses.cells) > 1:
        slow_damping = damping if damping > 0 else -damping * critical
        return keys | _viscoelastic(deck, stiffnesses, dampings, static, slow_damping), damping <= 0
    if "tension_strain" in keys and damping > 0:
        return keys | {"damping": damping}, False
    ratio = damping / critical if damping > 0 and critical else -damping
    return keys | {"damping_ratio": ratio}, damping > 0


def _table(deck: Translation, file: DeckFile, name: str) -> dict[str, list[float]]:
    path = located(file.path.parent, name)
    try:
        lines = read_text(path, MOST_BYTES).split("\n")
    except InputError as error:
        raise InputError(f"{file.latest}: {error}") from None
    if str(path) not in (tables := deck.findings.read.setdefault("MoorDyn table", [])):
        tables.append(str(path))
    found = [Line(str(path), line.replace(",", " ").split()).numbers() for line in lines]
    rows = [each for each in found if len(each) >= 2 and each[0] >= 0]
    if not rows:
        raise InputError(f"{file.latest}: {path} has no rows of strain and tension. Add them.")
    return {"strain": [each[0] for each in rows], "tension": [each[1] for each in rows]}


def _viscoelastic(
    deck: Translation, stiffnesses: Line, dampings: Line, static: float, slow_damping: float
) -> dict[str, Any]:
    """MoorDyn has two springs in series, each with a damper. That is our rope with one damper."""
    fast, factor = stiffnesses.number(1, "The dynamic EA"), 0.0
    fast_damping = dampings.number(1, "The dynamic BA") if len(dampings.cells) > 1 else 0.0
    typical, both = fast, slow_damping + fast_damping
    if len(stiffnesses.cells) > 2:
        factor, typical = stiffnesses.number(2, "The dynamic EA's factor"), max(fast, 2 * static)
        deck.approximate("EA", "A rope's relaxation time does not change with its mean tension.")
    if typical <= static or both <= 0:
        raise stiffnesses.error(
            "a viscoelastic line needs a dynamic EA above the static one, and a BA. Correct them."
        )
    slow = typical * static / (typical - static)
    share = (slow_damping / both) ** 2
    dynamic = {
        "stiffness": fast * share + slow * (fast_damping / both) ** 2,
        "tension_factor": factor * share,
        "relaxation_time": both / (typical + slow),
    }
    return {"dynamic_stiffness": dynamic, "damping": slow_damping * fast_damping / both}
