"""Reads HydroDyn's strip members. Columns count by position, since decks often mislabel them."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...models.contract.errors import InputError
from ...solvers.arrays import Floats
from .deck_file import DeckFile, Line, as_flag, unquoted
from .translation import Translation, refusal

# In a table, each of these coefficients has a twin for marine growth.
_COEFFICIENTS = ("Cd", "Ca", "Cp", "AxCd", "AxCa", "AxCp", "Cb")
_PIECES = 8  # a member whose coefficients vary is cut into this many pieces
_SLICES = 400  # a member's ballast is summed over this many slices


@dataclass(frozen=True)
class Tube:
    row: Line
    ends: Floats  # indexed [end, axis]
    diameters: Floats
    walls: Floats  # the wall thickness at each end (m)

    def at(self, fractions: Any, values: Floats) -> Floats:
        return values[0] + np.multiply.outer(fractions, values[1] - values[0])


def read_members(deck: Translation, file: DeckFile, potential: bool) -> dict[str, dict[str, Any]]:
    rows, tubes, members = _numbered(file, "NMembers"), {}, dict[str, dict[str, Any]]()
    if not rows:
        return members
    joints, axial = _numbered(file, "NJoints"), _numbered(file, "NAxCoef")
    sections = _numbered(file, file.spelling("NPropSetsCyl", "NPropSets"))
    for number, row in rows.items():
        file.latest = row.place
        # Version 4.0 added MHstLMod, and 4.1 the section's shape and spin.
        last = next((k for k, cell in enumerate(row.cells) if as_flag(cell) is not None), 0)
        if last not in (7, 8, 10):
            raise row.error("this member has no PropPot flag after 7, 8 or 10 numbers. Correct it.")
        if last == 10 and row.whole(5, "MSecGeom") != 1:
            raise refusal(
                file, "rectangular members (MSecGeom)", "Use circular ones of the same area."
            )
        ends = [_referred(row, column, "joint", joints) for column in (1, 2)]
        walls = [_referred(row, column, "property set", sections) for column in (3, 4)]
        tubes[number] = tube = Tube(
            row,
            np.array([[each.number(k, "A joint's position") for k in (1, 2, 3)] for each in ends]),
            *(
                np.array([each.number(k, name) for each in walls])
                for k, name in ((1, "PropD"), (2, "PropThck"))
            ),
        )
        first = 7 if last == 10 else 5
        common = {
            "strip_length": row.number(first, "MDivSize"),
            "meshed": potential and bool(as_flag(row.cells[last])),
        }
        if last > 7 and not common["meshed"] and not row.whole(first + 2, "MHstLMod"):
            deck.lack(file, "MHstLMod", "member without buoyancy", "one with it", "hydro")
        at_ends = [_referred(each, 4, "axial coefficient set", axial) for each in ends]
        common |= _end_coefficients(deck, file, at_ends, common["meshed"])
        for name, piece in _pieces(
            deck, file, number, tube, row.whole(first + 1, "MCoefMod"), common
        ).items():
            file.latest, members[name] = row.place, piece
            deck.put(file, f"hydro.members.{name}", piece)
    if file.count("NMGDepths", 0):
        deck.lack(file, "NMGDepths", "marine growth", "clean members", "hydro")
    if file.choice("HstMod", range(2), 0) and not all(each["meshed"] for each in members.values()):
        deck.approximate(
            "HstMod", "The pressure between still water and the surface is keelwind's."
        )
    _add_ballast(deck, file, tubes)
    return members


def _numbered(file: DeckFile, key: str) -> dict[int, Line]:
    found: dict[int, Line] = {}
    for row in file.counted_rows(key):
        if found.setdefault(row.whole(0, "The ID"), row) is not row:
            raise row.error(f"the ID {row.cells[0]} is used twice. Give each row its own.")
    return found


def _referred(row: Line, column: int, kind: str, known: dict[int, Any]) -> Any:
    if (number := row.whole(column, f"The {kind}")) not in known:
        raise row.error(f"there is no {kind} {number}. Add it, or correct column {column + 1}.")
    return known[number]


def _end_coefficients(
    deck: Translation, file: DeckFile, rows: list[Line], meshed: Any
) -> dict[str, Any]:
    if any(any(row.numbers()[4:6]) for row in rows):
        deck.approximate("AxFDMod", "Axial drag acts both ways, on the unfiltered flow.")
    if not meshed and any(row.number(3, "AxCp") != 1 for row in rows):
        deck.lack(file, "AxCp", "factor on the waves' pressure", "a factor of 1", "waves")
    return {
        # HydroDyn gives each face of a plate half of its drag.
        "end_drag": [0.5 * row.number(1, "AxCd") for row in rows],
        "end_added_mass": [row.number(2, "AxCa") for row in rows],
    }


def _pieces(
    deck: Translation, file: DeckFile, number: int, tube: Tube, source: int, common: dict[str, Any]
) -> dict[str, dict[str, Any]]:
    """Return a member's pieces of constant coefficients, without any part under the seabed."""
    seabed, (first, last) = (
        -deck.values["environment"].get("water_depth", math.inf),
        tube.ends[:, 2],
    )
    if max(first, last) < seabed or (max(first, last) == seabed and first != last):
        return {}
    cut = (seabed - first) / (last - first) if min(first, last) < seabed else 0.0
    start, end = (0.0, cut) if last < seabed else (cut, 1.0)
    edges = np.linspace(start, end, _PIECES + 1)
    table = _coefficients(file, tube, source, 0.5 * (edges[1:] + edges[:-1]))
    if np.ptp(np.nan_to_num(table), axis=0).any():
        deck.approximate(
            "MCoefMod", f"Coefficients that vary along a member do so in {_PIECES} steps."
        )
    else:
        edges, table = edges[[0, -1]], table[:1]
    pieces = {}
    for index, (ends, row) in enumerate(zip(itertools.pairwise(edges), table, strict=True), 1):
        drag, added_mass, pressure, axial_drag, axial_added_mass, axial_pressure, buoyancy = row
        tapers, file.latest = np.ptp(tube.diameters) > 0, tube.row.place
        if not common["meshed"] and (abs(pressure - 1) > 0 or (tapers and axial_pressure != 1)):
            deck.lack(file, "Cp", "factor on the waves' pressure", "a factor of 1", "waves")
        if not common["meshed"] and buoyancy != 1:
            deck.lack(file, "Cb", "factor on the buoyancy", "a factor of 1", "hydro")
        points, diameters = tube.at(ends, tube.ends), tube.at(ends, tube.diameters)
        points[:, 2] = np.maximum(points[:, 2], seabed)
        pieces[f"member{number}" + f"_{index}" * (len(table) > 1)] = common | {
            "start": points[0],
            "end": points[1],
            "diameter": diameters[0],
            "end_diameter": diameters[1],
            "drag": drag,
            "added_mass": added_mass,
            "axial_drag": 0.5 * axial_drag,
            "axial_added_mass": axial_added_mass,
            "diffraction": math.isnan(pressure),
        }
    return pieces


def _coefficients(file: DeckFile, tube: Tube, source: int, fractions: Floats) -> Floats:
    """Return a member's coefficients, indexed [place along the member, coefficient]."""
    if source == 1:
        starts = (k for k, line in enumerate(file.lines) if line.cells[0].lower() == "simplcd")
        if (start := next(starts, None)) is None:
            raise InputError(f"{file.path} has no table that starts with SimplCd. Restore it.")
        return np.tile(_in_row(file.rows(start, 1, "SimplCd")[0], 0, 2), (len(fractions), 1))
    if source == 2:
        rows = file.counted_rows(file.spelling("NCoefDpthCyl", "NCoefDpth"))
        if not rows:
            raise tube.row.error("MCoefMod is 2, but there are no coefficients by depth. Add them.")
        rows.sort(key=lambda row: row.number(0, "Dpth"))
        heights, table = (
            [row.number(0, "Dpth") for row in rows],
            [_in_row(row, 1, 2) for row in rows],
        )
        wanted = tube.at(fractions, tube.ends)[:, 2]
        return np.transpose([np.interp(wanted, heights, column) for column in np.transpose(table)])
    if source != 3:
        raise tube.row.error(f"MCoefMod is {source}. Give 1, 2 or 3.")
    known = _numbered(file, file.spelling("NCoefMembersCyl", "NCoefMembers"))
    row = _referred(tube.row, 0, "row of coefficients for member", known)
    return tube.at(fractions, np.array([_in_row(row, 1, 4), _in_row(row, 2, 4)]))


def _in_row(row: Line, first: int, stride: int) -> list[float]:
    """Return a row's coefficients.

    NaN stands for MacCamy and Fuchs's correction. Older files have no Cb.
    """
    count = len(Line("", [each.upper().replace("MCF", "1") for each in row.cells]).numbers())
    values = []
    for column, name in zip(itertools.count(first, stride), _COEFFICIENTS):
        is_corrected = (
            name == "Cp" and unquoted("".join(row.cells[column : column + 1])).upper() == "MCF"
        )
        is_absent = name == "Cb" and column >= count
        values.append(math.nan if is_corrected else 1.0 if is_absent else row.number(column, name))
    return values


def _add_ballast(deck: Translation, file: DeckFile, tubes: dict[int, Tube]) -> None:
    """Add the water in filled members to the platform's mass, as if it were frozen."""
    count = file.count("NFillGroups", 0)
    if not count:
        return
    platform, (xy, yz, xz) = deck.values["platform"], deck.values["platform"]["inertia_products"]
    inertia = np.diag(platform["inertia"]) + np.array([[0, xy, xz], [xy, 0, yz], [xz, yz, 0]])
    masses, centres = [np.array([platform["mass"]])], [np.array([platform["centre_of_mass"]])]
    fractions = (np.arange(_SLICES) + 0.5) / _SLICES
    for row in file.rows(file.index("NFillGroups"), count, "NFillGroups"):
        filled = row.whole(0, "FillNumM")
        if not 0 < filled < len(row.cells):
            raise row.error(f"FillNumM is {filled}. Give the number of members that follow it.")
        level = row.number(filled + 1, "FillFSLoc")
        is_sea = unquoted("".join(row.cells[filled + 2 : filled + 3])).lower() == "default"
        density = (
            deck.values["environment"].get("water_density", 1025.0)
            if is_sea
            else row.number(filled + 2, "FillDens")
        )
        for tube in (_referred(row, column, "member", tubes) for column in range(1, filled + 1)):
            step = (tube.ends[1] - tube.ends[0]) / _SLICES
            length, points = np.linalg.norm(step), tube.at(fractions, tube.ends)
            radii = tube.at(fractions, 0.5 * tube.diameters - tube.walls).clip(0)
            share = (0.5 + (level - points[:, 2]) / max(abs(step[2]), 1e-9)).clip(0, 1)
            masses.append(density * np.pi * radii**2 * length * share)
            centres.append(points)
            along = np.outer(step, step) / max(length**2, 1e-60)
            inertia = inertia + masses[-1] @ radii**2 / 4 * (np.eye(3) + along)
    mass, places = np.concatenate(masses), np.vstack(centres)
    if mass.sum() <= 0:
        return
    arms = places - (centre := mass @ places / mass.sum())
    inertia = inertia + mass @ (arms**2).sum(axis=1) * np.eye(3) - (arms.T * mass) @ arms
    deck.put(file, "platform.mass", mass.sum())
    deck.put(file, "platform.centre_of_mass", centre)
    deck.put(file, "platform.inertia", np.diag(inertia))
    deck.put(file, "platform.inertia_products", inertia[[0, 1, 0], [1, 2, 2]])
    deck.approximate(
        "NFillGroups", "The water in the members is part of the platform's rigid mass."
    )
