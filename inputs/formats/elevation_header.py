"""Finds the columns and their units in the lines above a record of the sea's elevation."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...models.contract.announcements import announce
from ...models.contract.errors import InputError

METRES = {  # the metres in each unit of length
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("cm", "centimetre", "centimetres", "centimeter", "centimeters"), 0.01),
    **dict.fromkeys(("mm", "millimetre", "millimetres", "millimeter", "millimeters"), 0.001),
    **dict.fromkeys(("ft", "foot", "feet"), 0.3048),
    **dict.fromkeys(("in", "inch", "inches"), 0.0254),
    "dm": 0.1,
}
TIME_NAME = re.compile(r"(t|time|zeit|temps|tiempo|tid|date.?time|time.?stamp)(?![a-z]).*", re.I)
PROBE_NAME = re.compile(r"(?<![a-z])(elev|eta|zeta|η|wave|probe|gauge|wg|wp|surface|z\b)", re.I)
_BRACKETED = re.compile(r"[(\[{]\s*([^()\[\]{}]*?)\s*[)\]}]")
# These separate headings. A unit in brackets or after "in" stays with its name.
_SEPARATORS = (
    *(r"\t", ";", r"\|", r",(?![^(\[]*[)\]])", r"\s{2,}(?![(\[\s])"),
    *(r"(?<!\bin)\s+(?![(\[\s]|in\s)", r"(?<=[)\]])\s+"),
)
_MOST_WORDS = 6  # a heading with more words than this is taken for a sentence
_UNCONVERTIBLE = re.compile(
    r"m?v|volts?|m?a|[hkm]?pa|[dm]?bar|psi|counts?|bits?|raw|yd|yards?|fathoms?|km|[uμ]m|hz|deg|%"
    r"|samples?|steps?|frames?|.*/s.*"
)
_WORD = re.compile(r"[^\W\d_]+")
# A unit follows a bracket, "in", "units:", an underscore or a slash. After a number it is a size.
_STATED = re.compile(
    r"(?:[(\[{]\s*|(?<![^\W_])(?:in|units?\s*(?:[:=]|are|is)?)[\s_]+|units?[:=]"
    r"|(?:time|elevation|eta)\s*[:=_/]\s*)(?=([^\W\d_]+)(?![\w/^]))",
    re.IGNORECASE,
)
_QUANTITY = re.compile(r"\b(elev\w*|eta|surface|units?|columns?|values?|data|time)\b", re.I)
_OTHER_QUANTITY = re.compile(r"\b(depth|hs|hm0|tp|height|period|duration|length|position)\b", re.I)


class Line(NamedTuple):
    place: str
    text: str  # the line without its comment mark


class Heading(NamedTuple):
    place: str
    text: str  # the heading with its unit, even if that is in a row of its own

    @property
    def name(self) -> str:
        return _BRACKETED.sub("", self.text).strip(" _")


def read_headings(lines: Sequence[Line], count: int) -> list[Heading]:
    """Return a heading for each of `count` columns, or none if no line has that many."""
    names: list[Heading] = []
    units: list[Heading] = []
    for line in reversed(lines):
        cells = _heading_cells(line.text, count)
        found = [Heading(line.place, cell) for cell in cells]
        bare = [cell.strip("()[]{} ").lower() for cell in cells]
        is_bracketed = cells and all(_BRACKETED.fullmatch(cell) or not cell for cell in cells)
        if not units and (is_bracketed or any(each in METRES for each in bare[1:])):
            units = [Heading(line.place, each and f"[{each}]") for each in bare]
        elif any(TIME_NAME.fullmatch(cell) or PROBE_NAME.search(cell) for cell in cells):
            names = found
            break
        elif not names and all(_WORD.search(cell) for cell in cells):
            names = found
    if names and units:
        return [
            Heading(unit.place, f"{name.text} {unit.text}".strip())
            for name, unit in zip(names, units, strict=True)
        ]
    return names or units


def _heading_cells(text: str, count: int) -> list[str]:
    for separator in _SEPARATORS:
        cells = [cell.strip().strip("\"'") for cell in re.split(separator, text.strip(" ,;"))]
        cells = cells if len(cells) == count else [each for each in cells if each]
        if len(cells) == count and all(len(each.split()) <= _MOST_WORDS for each in cells):
            return cells
    return []


def unit_factor(
    heading: Heading | None, lines: Sequence[Line], units: Mapping[str, float], wanted: str
) -> float | None:
    """Return what turns a column into the `wanted` unit, if its heading or the title gives one."""
    if heading:
        bracketed = [each.lower() for each in _BRACKETED.findall(heading.text)]
        words = [word for each in bracketed for word in _WORD.findall(each)]
        trailing = _WORD.findall(heading.name.lower())[1:] if "/s" not in heading.name else []
        for candidates in (words if "/" not in "".join(bracketed) else [], trailing):
            known = [each for each in candidates if each in units]
            if known := [each for each in known if each != "in" or candidates[-1] == each]:
                return units[known[0]]
        for unknown in (each for each in bracketed if _WORD.search(each)):
            if _UNCONVERTIBLE.fullmatch(unknown):
                raise InputError(
                    f"{heading.place}: the column '{heading.text}' is in '{unknown}', which cannot "
                    f"be converted. Convert it to {wanted}, and write [{wanted}]."
                )
            announce(
                f"{heading.place}: '{unknown}' in the heading '{heading.text}' is no known unit of "
                f"that column, and is ignored. If it is one, convert the column to {wanted}."
            )
    stated = {
        units[found[1].lower()]: line
        for line in lines
        for found in _STATED.finditer(line.text)
        if found[1].lower() in units and _is_about_the_columns(line.text[: found.start(1)])
    }
    if len(stated) > 1:
        raise InputError(
            f"{[*stated.values()][-1].place}: the header names several units, and it is unclear "
            f"which is the column's. Put a line such as 'time [s], elevation [m]' above the rows."
        )
    return next(iter(stated), None)


def _is_about_the_columns(before: str) -> bool:
    """Whether the last quantity that is named before a unit may be a column's."""
    ours, others = (
        [each.start() for each in kind.finditer(before)] for kind in (_QUANTITY, _OTHER_QUANTITY)
    )
    return max(ours, default=-1) >= max(others, default=-1)
