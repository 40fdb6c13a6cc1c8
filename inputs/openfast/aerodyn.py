"""Reads AeroDyn 15's input: its options, the blade, the polars and the tower."""

import math
import re

import numpy as np

from ...models.contract.announcements import announce
from ...models.contract.errors import InputError
from ...solvers.arrays import Floats
from .aerodyn_outputs import read_aerodyn_outputs
from .deck_file import DeckFile, located, table_of, unquoted
from .elastodyn import TRACE, blade_file
from .translation import Translation
from .unsteady_aero import read_stall, read_stall_constants

_SEAM = 0.1  # within this of ±180°, a polar's two ends are joined (deg)
_BLADE_COLUMNS = {"span": 0, "centre_x": 1, "centre_y": 2, "curve": 3, "twist": 4, "chord": 5}


def read_aerodyn(deck: Translation, file: DeckFile) -> None:
    if density := file.optional("AirDens"):
        deck.put(file, "environment.air_density", density)
    _read_wake(deck, file)
    read_stall(deck, file)
    _read_tower(deck, file)
    _read_blade(deck, file)
    options = {
        "TFinAero": ("tail fin", "a nacelle without one"),
        "Buoyancy": ("buoyancy of the rotor", "a rotor without any"),
    }
    deck.lack_if_on(file, "aero", options)
    if file.flag("NacelleDrag", False):
        deck.put(file, "aero.nacelle_drag.centre", file.numbers("NacDragAC", 3))
        areas = np.multiply(file.numbers("NacArea", 3), file.numbers("NacCd", 3))
        deck.put(file, "aero.nacelle_drag.areas", areas)
    read_aerodyn_outputs(deck, file)


def _read_wake(deck: Translation, file: DeckFile) -> None:
    key = file.spelling("Wake_Mod", "WakeMod")
    wake = file.choice(key, range(4))
    deck.put(file, "aero.model", "free_wake" if wake == 3 else "bem")
    deck.put(file, "aero.end_nodes", "blocked")
    deck.put(file, "aero.bending_sweep", wake == 3 or file.choice("BEM_Mod", range(-1, 3), 1) == 2)
    if wake == 3:
        deck.approximate(key, "OLAF becomes `free_wake`, with its own span, step and wake length.")
        return
    deck.put(file, "aero.induction", wake > 0)
    if not wake:
        return
    if deck.values["aero"]["bending_sweep"]:
        deck.approximate("BEM_Mod", "Bending sweeps the sections, but the momentum is BEM_Mod 1's.")
    deck.put(file, "aero.tip_loss", file.flag("TipLoss"))
    deck.put(file, "aero.hub_loss", file.flag("HubLoss"))
    if file.flag("HubLoss") and deck.values["rotor"]["hub_radius"] == TRACE:
        how = "There is no hub loss without a hub. With HubRad 0, AeroDyn blocks the whole rotor."
        deck.approximate("HubLoss", how)
    for each in ("AIDrag", "TIDrag"):
        if file.flag(each):
            deck.approximate(each, "Drag loads the blade, but causes no induction.")
    if not file.flag("TanInd"):
        deck.lack(file, "TanInd", "BEM without swirl", "BEM with it", "aero")

    inflow = file.choice("DBEMT_Mod", range(-1, 4)) if wake == 2 or key == "Wake_Mod" else 0
    deck.put(file, "aero.dynamic_inflow", inflow > 0)
    if inflow in (1, 3):
        deck.put(file, "aero.inflow_time", file.number("tau1_const"))

    if file.has("Skew_Mod"):
        skew = file.choice("Skew_Mod", range(-1, 2))
        if skew < 0:
            deck.lack(file, "Skew_Mod", "BEM on the axial wind alone", "BEM on all of it", "aero")
        skewed = skew == 1 and file.choice("SkewRedistr_Mod", range(2), 1) == 1
    else:
        skewed = (skew := file.choice("SkewMod", range(4))) >= 2
        if not skew:
            deck.approximate("SkewMod", "BEM uses all of the wind, not only its axial part.")
    deck.put(file, "aero.skewed_wake", skewed)
    factor = file.spelling("SkewRedistrFactor", "SkewModFactor")
    if skewed and abs(file.number(factor, 15 * math.pi / 32) - 15 * math.pi / 32) > 0.01:
        deck.lack(file, factor, "other factor for a skewed wake", "15π/32", "aero")
    options = {
        "SkewMomCorr": ("correction of the momentum for skew", "axial momentum"),
        "SectAvg": ("averaging over sectors", "the wind at each section"),
    }
    deck.lack_if_on(file, "aero", options)


def _read_tower(deck: Translation, file: DeckFile) -> None:
    potential, shadow = (file.choice(key, range(3)) for key in ("TwrPotent", "TwrShadow"))
    if potential == 2:
        deck.approximate("TwrPotent", "The potential flow lacks Bak's correction.")
    if shadow == 2:
        deck.approximate("TwrShadow", "The tower's shadow is Powles's, not Eames's.")
    options = {
        "tower_influence": potential > 0,
        "tower_shadow": shadow > 0,
        "tower_drag": file.flag("TwrAero"),
    }
    deck.values["aero"] |= options
    if not any(options.values()):
        return
    outer = table_of(file.counted_rows("NumTwrNds"), {"TwrElev": 0, "diameter": 1, "drag": 2})
    tower, heights = deck.values["tower"], outer.pop("TwrElev")
    if len(heights) < 2:
        raise InputError(f"{file.latest}: the tower needs two nodes or more. Add them.")
    length, sections = tower["top_height"] - tower["base_height"], tower["sections"]
    if length <= 0:
        return  # the case's validation says so
    places, known = (heights - tower["base_height"]) / length, np.array(sections["fraction"])
    if places[0] > 0.05 or places[-1] < 0.95:
        deck.approximate("TwrElev", "The air meets the whole tower, also beyond these nodes.")
    added = [each for each in places if 0 < each < 1 and np.abs(known - each).min() > 1e-4]
    fractions = np.union1d(known, added)
    sections |= {
        name: np.interp(fractions, known, each).tolist() for name, each in sections.items()
    }
    for name, column in outer.items():
        deck.put(file, f"tower.sections.{name}", np.interp(fractions, places, column))


def _read_blade(deck: Translation, file: DeckFile) -> None:
    blade = blade_file(deck, file, "ADBlFile", "AeroDyn blade")
    rows, count = blade.counted_rows("NumBlNds", more_may_follow=True), file.count("NumAFfiles")
    deck.put(blade, "aero.blade", table_of(rows, _BLADE_COLUMNS))
    start, names = file.index("AFNames"), dict[int, str]()
    listed, numbers = file.lines[start : start + count], [row.whole(6, "BlAFID") for row in rows]
    for row, number in zip(rows, numbers, strict=True):
        if not 1 <= number <= len(listed):
            raise row.error(
                f"BlAFID is {number}, and there are {len(listed)} airfoils. Correct it."
            )
        if number not in names:
            file.latest, path = (
                listed[number - 1].place,
                located(file.path.parent, unquoted(listed[number - 1].cells[0])),
            )
            polar = deck.named(file, "AFNames", "Polar", path)
            name = re.sub(r"\W", "_", path.stem, flags=re.ASCII)
            names[number] = (
                name if name[:1].isalpha() and name not in names.values() else f"n{number}_{name}"
            )
            deck.put(polar, f"aero.airfoils.{names[number]}", _polar(deck, file, polar))
            read_stall_constants(deck, file, polar, names[number])
    deck.put(blade, "aero.blade.airfoil", [names[number] for number in numbers])


def _polar(deck: Translation, file: DeckFile, polar: DeckFile) -> dict[str, Floats]:
    if polar.count("NumTabs", 1) > 1 and file.choice("AFTabMod", range(1, 4), 1) > 1:
        deck.lack(file, "AFTabMod", "interpolation between polars", "each file's first", "aero")
    if polar.choice("InterpOrd", range(1, 4), 1) == 3:
        deck.approximate("InterpOrd", "Polars are interpolated linearly, not by splines.")
    keys = {"angle": "InCol_Alfa", "lift": "InCol_Cl", "drag": "InCol_Cd"}
    columns = {name: file.choice(key, range(1, 100)) - 1 for name, key in keys.items()}
    if file.flag("UseBlCm") and (column := file.choice("InCol_Cm", range(100))):
        columns["moment"] = column - 1
    table = table_of(polar.counted_rows("NumAlf"), columns)
    if not len(table["angle"]):
        raise InputError(f"{polar.latest} is zero. Give one row or more.")
    if len(table["angle"]) == 1:
        table = {name: each.repeat(2) for name, each in table.items()} | {
            "angle": np.array([-180.0, 180.0])
        }
    ends = np.abs(np.abs(table["angle"]) - 180) < 1e-3
    table["angle"][ends] = table["angle"][ends].round()
    return _closed(deck, polar, table)


def _closed(deck: Translation, polar: DeckFile, table: dict[str, Floats]) -> dict[str, Floats]:
    """Return a polar that covers the circle, and meets itself at ±180°. AeroDyn's need not."""
    angles, coefficients = table["angle"], {k: v for k, v in table.items() if k != "angle"}
    is_whole = angles[0] == -180 and angles[-1] == 180
    if is_whole and all(abs(each[0] - each[-1]) <= 1e-3 for each in coefficients.values()):
        return table
    if angles[0] > -180 or angles[-1] < 180:
        announce(
            f"{polar.path} covers only {angles[0]:g}° to {angles[-1]:g}°. As in OpenFAST, its end "
            "rows hold beyond those angles of attack, where the loads are then wrong. Extend the "
            "polar, for instance by Viterna's method."
        )
    else:
        how = f"Where a polar differs between -180° and 180°, its ends are joined over {_SEAM}°."
        deck.approximate("NumAlf", how)
    edge = 180 - _SEAM
    closed = {"angle": np.array([-180, -edge, *angles[np.abs(angles) < edge], edge, 180])}
    for name, column in coefficients.items():
        closed[name] = np.interp(closed["angle"], angles, column)
        closed[name][[0, -1]] = closed[name][[0, -1]].mean()
    return closed
