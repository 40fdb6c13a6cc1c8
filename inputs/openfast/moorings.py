"""Reads MoorDyn's two layouts and MAP++'s input, which are tables under ruled headings."""

import math
from dataclasses import replace
from typing import Any

from ...models.contract.errors import InputError
from .deck_file import DeckFile, Line, as_number
from .line_types import linear_type, moordyn_type, plain_number
from .translation import Translation, refusal

_HEADINGS = {
    "types": ("LINE DICTIONARY", "LINE TYPES"),
    "rod types": ("ROD DICTIONARY", "ROD TYPES"),
    "Bodies": ("BODIES", "BODY LIST", "BODY PROPERTIES"),
    "Rods": ("RODS", "ROD LIST", "ROD PROPERTIES"),
    "points": ("POINT", "CONNECTION PROPERTIES", "NODE PROPERTIES"),
    "Control": ("CONTROL",),
    "Failure": ("FAILURE",),
    "ExternalLoads": ("EXTERNAL LOADS",),
    "lines": ("LINES", "LINE PROPERTIES", "LINE LIST"),
    "options": ("OPTIONS",),
    "outputs": ("OUTPUT",),
}
_ATTACHMENTS = {
    **dict.fromkeys(("anchor", "fixed", "fix"), "world"),
    **dict.fromkeys(("vessel", "ves", "coupled", "cpld", "fairlead", "turbine1", "t1"), "platform"),
    **dict.fromkeys(("free", "point", "p", "connect", "con"), "free"),
}
_MOST_LINES = 500


def read_moordyn(deck: Translation, file: DeckFile) -> None:
    parts, is_old = _parts(file), file.has("NTypes")
    deck.put(file, "mooring.model", "lumped")
    deck.put(file, "mooring.moving_water", False)
    for name in ("Bodies", "Rods", "Control", "ExternalLoads"):
        for row in _rows(parts.get(name, [])):
            file.latest = row.place
            deck.lack(file, name, f"counterpart of MoorDyn's {name}", "the lines alone", "mooring")
    for row in _rows(parts["points"]):
        _add_point(deck, file, row, 10 if is_old else 7)
    types = {row.cells[0].lower(): row for row in _rows(parts["types"])}
    coefficients = ("added_mass", "axial_added_mass", "drag", "axial_drag")
    if not is_old:
        coefficients = ("drag", "added_mass", "axial_drag", "axial_added_mass")
    for row in _rows(parts["lines"]):
        length, segments, first = (2, 3, 4) if is_old else (4, 5, 2)
        line, kind = _line(row, types, length, first), types[row.cells[1].lower()]
        line["segments"] = row.whole(segments, "NumSegs")
        file.latest = kind.place
        properties = {
            name: kind.number(column, name) for column, name in enumerate(coefficients, 6 - is_old)
        }
        own, depends_on_segments = moordyn_type(
            deck, file, kind, line["length"] / max(line["segments"], 1)
        )
        properties |= own
        line["type"] += f"_{row.cells[0]}" * depends_on_segments
        if not is_old and (bending := plain_number(file, kind, 5, "EI")):
            properties["bending_stiffness"] = bending
        if not is_old and any(map(as_number, kind.cells[10:11])):
            deck.lack(file, "Cl", "vortex-induced vibration", "a line without lift", "mooring")
        deck.put(file, f"mooring.line_types.{line['type']}", properties)
        _add_line(deck, file, row, line)
    for row in _rows(parts.get("Failure", [])):
        _read_failure(deck, file, row)
    _read_options(deck, file, parts.get("options", []))
    deck.list_channels(parts.get("outputs", []))


def _read_failure(deck: Translation, file: DeckFile, row: Line) -> None:
    """The row has an ID, a point, the lines that leave it, a time and a tension."""
    cells, file.latest = " ".join(row.cells).replace(",", " ").split(), row.place
    row = Line(row.place, cells)
    if len(cells) < 5:
        raise row.error("a failure needs an ID, a point, lines, a time and a tension. Add them.")
    time, tension = row.number(len(cells) - 2, "FailTime"), row.number(len(cells) - 1, "FailTen")
    point = "point" + cells[1].lower().removeprefix("point").removeprefix("p")
    for column in range(2, len(cells) - 2):
        name = f"line{row.whole(column, 'The line')}"
        if point not in deck.values["mooring"]["lines"].get(name, {}).get("ends", ()):
            raise row.error(f"{name} does not end at {cells[1]}. Correct the point or the line.")
        if time > 0:
            deck.put(file, f"mooring.lines.{name}.breaks_at", time)
        if tension > 0:
            deck.lack(
                file,
                "Failure",
                "line that breaks at a tension",
                "one that breaks only at its time",
                "mooring",
            )
        elif point != deck.values["mooring"]["lines"][name]["ends"][1]:
            deck.lack(
                file,
                "Failure",
                "line that parts at its end A",
                "one that parts at end B",
                "mooring",
            )


def _read_options(deck: Translation, file: DeckFile, lines: list[Line]) -> None:
    environment, unused = deck.values["environment"], []
    shared = dict.fromkeys(("wtrdpth", "depth", "waterdepth"), "water_depth")
    shared |= {"g": "gravity", "rho": "water_density", "rhow": "water_density"}
    seabed = {"kbot": "stiffness", "kb": "stiffness", "cbot": "damping", "cb": "damping"}
    for line in (line for line in lines if len(line.cells) > 1):
        name, file.latest = line.cells[1], line.place
        if name.lower() in seabed:
            deck.put(file, f"mooring.seabed.{seabed[name.lower()]}", line.number(0, name))
        elif name.lower() in ("mu_kt", "mu_ka", "waterkin") and as_number(line.cells[0]) == 0:
            continue
        elif name.lower() in ("mu_kt", "mu_ka"):
            deck.put(file, "mooring.seabed.friction", line.number(0, name))
            deck.approximate(name, "The seabed's friction is the same along and across a line.")
        elif name.lower() in shared:
            ours = environment.setdefault(shared[name.lower()], as_number(line.cells[0]))
            if not math.isclose(as_number(line.cells[0]) or math.nan, ours or 0.0, rel_tol=1e-3):
                deck.lack(
                    file, name, "separate water or seabed for the lines", "the hull's", "mooring"
                )
        elif name.lower() == "waterkin":
            deck.put(file, "mooring.moving_water", True)
            deck.approximate(name, "The lines feel the same waves and current as the hull.")
        else:
            unused.append(name)
    deck.findings.ignored["MoorDyn"] = unused


def read_map(deck: Translation, file: DeckFile) -> None:
    parts, angles = _parts(file), [0.0]
    deck.put(file, "mooring.model", "quasi_static")
    for row in parts.get("options", []):
        if row.cells[0].lower() == "repeat":
            angles += [row.number(column, "An angle") for column in range(1, len(row.cells))]
    types = {row.cells[0].lower(): row for row in _rows(parts["types"])}
    if len(angles) > _MOST_LINES:
        raise InputError(f"{file.path} repeats its lines over {_MOST_LINES} times. Correct that.")
    for copy, angle in enumerate(angles):
        suffix = f"_{copy}" * bool(copy)
        for row in _rows(parts["points"]):
            # A # marks what MAP++ solves for, and any number after it is a guess.
            cells = [each.lstrip("#") or "0" for each in row.cells]
            _add_point(deck, file, replace(row, cells=cells), None, angle, suffix)
        for row in _rows(parts["lines"]):
            line, kind = _line(row, types, 2, 3), types[row.cells[1].lower()]
            file.latest = kind.place
            deck.put(file, f"mooring.line_types.{line['type']}", linear_type(kind))
            if kind.number(4, "CB") > 0.01:
                deck.approximate("CB", "The seabed has no friction, so anchors feel more tension.")
            _add_line(deck, file, row, line | {"ends": [end + suffix for end in line["ends"]]})
            for flag in {"omit_contact", "linear_spring"} & {each.lower() for each in row.cells}:
                deck.lack(
                    file, flag, f"counterpart of {flag}", "a catenary on the seabed", "mooring"
                )


def _parts(file: DeckFile) -> dict[str, list[Line]]:
    parts: dict[str, list[Line]] = {}
    lines: list[Line] = []
    for line in file.lines:
        if not line.is_rule:
            lines.append(line)
            continue
        title, lines = " ".join(line.cells).upper(), []
        for name, headings in _HEADINGS.items():
            if any(each in title for each in headings) and "INPUT FILE" not in title:
                parts[name] = lines
                break
    for name in ("types", "points", "lines"):
        if name not in parts:
            raise InputError(
                f"{file.path} has no {_HEADINGS[name][0]} section. Check that it is the right "
                "kind of file for CompMooring, and that it is whole."
            )
    return parts


def _rows(lines: list[Line]) -> list[Line]:
    """Return a table's rows of data, without its count and its rows of names and units."""
    counted = (
        bool(lines)
        and len(lines[0].values) == 1
        and lines[0].keyword.lower() in ("ntypes", "nconnects", "nlines")
    )
    return [
        line
        for place, line in enumerate(lines[counted:])
        if place > 1 or any(as_number(each) is not None for each in line.cells[:6])
    ]


def _add_point(
    deck: Translation,
    file: DeckFile,
    row: Line,
    drag_column: int | None,
    angle: float = 0.0,
    suffix: str = "",
) -> None:
    file.latest, word = row.place, "".join(row.cells[1:2])
    if word.lower() not in _ATTACHMENTS:
        raise refusal(file, f"point attached to '{word}'", "Attach it as Fixed, Vessel or Free.")
    on_seabed = "".join(row.cells[4:5]).lower() in ("depth", "seabed", "ground")
    depth = deck.values["environment"].get("water_depth", 0.0)
    x, y, z = row.number(2, "X"), row.number(3, "Y"), -depth if on_seabed else row.number(4, "Z")
    cosine, sine = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    point: dict[str, Any] = {
        "attached": _ATTACHMENTS[word.lower()],
        "position": [x * cosine - y * sine, x * sine + y * cosine, z],
    }
    body = {"mass": row.number(5, "M"), "volume": row.number(6, "V")}
    if point["attached"] == "free":
        point |= body
        if drag_column:
            point |= {
                "drag_area": row.number(drag_column, "CdA"),
                "added_mass": row.number(drag_column + 1, "Ca"),
            }
        if drag_column != 7 and any(row.number(column, "A force") for column in (7, 8, 9)):
            deck.lack(file, "FX", "steady force on a point", "a point without it", "mooring")
    elif point["attached"] == "platform" and any(body.values()):
        deck.lack(file, "M", "mass or volume on a fairlead", "a bare fairlead", "mooring")
    elif point["attached"] == "platform" and any(
        map(as_number, row.cells[7:] if drag_column else ())
    ):
        deck.approximate("CdA", "A fairlead has no drag, added mass or steady force of its own.")
    name = f"point{row.whole(0, 'The ID')}{suffix}"
    if name in deck.values["mooring"].get("points", {}):
        raise row.error(f"the ID {row.cells[0]} is used twice. Give each point its own.")
    deck.put(file, f"mooring.points.{name}", point)


def _line(row: Line, types: dict[str, Line], length: int, first_end: int) -> dict[str, Any]:
    if "".join(row.cells[1:2]).lower() not in types:
        raise row.error(f"this line's type is none of {', '.join(types)}. Correct it.")
    bare = Line(
        row.place, [each.lower().removeprefix("point").removeprefix("p") for each in row.cells]
    )
    return {
        "type": row.cells[1].lower().replace(".", "_"),
        "length": row.number(length, "UnstrLen"),
        "ends": [f"point{bare.whole(first_end + k, 'The point at an end')}" for k in range(2)],
    }


def _add_line(deck: Translation, file: DeckFile, row: Line, line: dict[str, Any]) -> None:
    file.latest, number = row.place, len(deck.values["mooring"].get("lines", {})) + 1
    if number > _MOST_LINES:
        raise row.error(f"there are over {_MOST_LINES} lines. Use fewer.")
    deck.put(file, f"mooring.lines.line{number}", line)
