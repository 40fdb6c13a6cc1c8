"""Reads AeroDyn 15's input: its options, the blade, the polars and the tower."""

import re

import numpy as np

from ...models.contract.announcements import announce
from ...models.contract.errors import InputError
from ...solvers.arrays import Floats
from .aerodyn_outputs import read_aerodyn_outputs
from .airfoil_file import read_airfoil
from .deck_file import DeckFile, located, table_of, unquoted
from .elastodyn import TRACE, blade_file
from .translation import Translation
from .unsteady_aero import read_stall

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
    is_polar = wake != 3 and file.choice("BEM_Mod", range(-1, 3), 1) == 2
    deck.put(file, "aero.bending_sweep", wake == 3 or is_polar)
    if wake == 3:
        deck.approximate(key, "OLAF becomes `free_wake`, with its own span, step and wake length.")
        return
    deck.put(file, "aero.bem_geometry", "polar" if is_polar else "deflected")
    deck.put(file, "aero.induction", wake > 0)
    if not wake:
        return
    deck.put(file, "aero.tip_loss", file.flag("TipLoss"))
    deck.put(file, "aero.hub_loss", file.flag("HubLoss"))
    if file.flag("HubLoss") and deck.values["rotor"]["hub_radius"] == TRACE:
        how = "There is no hub loss without a hub. With HubRad 0, AeroDyn blocks the whole rotor."
        deck.approximate("HubLoss", how)
    deck.put(file, "aero.axial_induction_drag", file.flag("AIDrag"))
    deck.put(file, "aero.tangential_induction", has_swirl := file.flag("TanInd"))
    deck.put(file, "aero.tangential_induction_drag", has_swirl and file.flag("TIDrag"))

    inflow = file.choice("DBEMT_Mod", range(-1, 4)) if wake == 2 or key == "Wake_Mod" else 0
    deck.put(file, "aero.dynamic_inflow", inflow > 0)
    is_version_5 = deck.main.has("ModCoupling")
    deck.put(file, "aero.inflow_delays_gusts", is_version_5 and inflow in (1, 2))
    if inflow in (1, 3):
        deck.put(file, "aero.inflow_time", file.number("tau1_const"))
    _read_skew(deck, file, is_polar)
    deck.lack_if_on(
        file, "aero", {"SectAvg": ("averaging over sectors", "the wind at each section")}
    )


def _read_skew(deck: Translation, file: DeckFile, is_polar: bool) -> None:
    if file.has("Skew_Mod"):
        skew = file.choice("Skew_Mod", range(-1, 2))
        if skew < 0:
            deck.lack(file, "Skew_Mod", "BEM on the axial wind alone", "BEM on all of it", "aero")
        skewed = skew == 1 and file.choice("SkewRedistr_Mod", range(2), 1) == 1
        if skew == 1 and file.flag("SkewMomCorr", False):
            deck.put(file, "aero.skew_momentum", is_polar)
            if not is_polar:
                announce(f"{file.latest} has no effect without BEM_Mod 2, here as in AeroDyn.")
    else:
        skewed = (skew := file.choice("SkewMod", range(4))) >= 2
        if not skew:
            deck.approximate("SkewMod", "BEM uses all of the wind, not only its axial part.")
    deck.put(file, "aero.skewed_wake", skewed)
    factor = file.spelling("SkewRedistrFactor", "SkewModFactor")
    if skewed and (value := file.optional(factor)) is not None:
        deck.put(file, "aero.skew_factor", value)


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
    table = table_of(rows, _BLADE_COLUMNS)
    deck.put(blade, "aero.blade", table | {"curve": _curve(deck, blade, table)})
    deck.origins["aero", "blade", "span"] = rows[-1].place  # a wrong length is the last row's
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
            read_airfoil(deck, file, polar, names[number])
    deck.put(blade, "aero.blade.airfoil", [names[number] for number in numbers])


def _curve(deck: Translation, blade: DeckFile, table: dict[str, Floats]) -> Floats:
    """Return the angles of the prebend that AeroDyn uses, which are not always BlCrvAng (deg)."""
    if deck.values["aero"].get("bem_geometry") == "polar" and len(table["span"]) > 2:
        middles = table["centre_x"] + 0.25 * table["chord"] * np.sin(np.radians(table["twist"]))
        return np.degrees(np.arctan(np.gradient(middles, table["span"], edge_order=2)))
    if table["curve"].any() and not table["centre_x"].any():
        announce(f"{blade.path}: BlCrvAng has no effect while BlCrvAC is zero, here as in AeroDyn.")
        return np.zeros_like(table["curve"])
    return table["curve"]
