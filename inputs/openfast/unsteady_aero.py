"""Reads AeroDyn's options for unsteady aerodynamics, and the constants in its polar files."""

from ...models.aero.stall_parameters import ReynoldsConstants
from .deck_file import DeckFile
from .translation import Translation, refusal

_MODELS = {2: "gonzalez", 3: "minnema_pierce", 4: "hgm", 6: "oye"}
# The models that keelwind lacks, each with the number of the one that stands in for it.
_OTHERS = {
    1: ("the baseline Beddoes-Leishman model", 3),
    5: ("the HGM model with a vortex", 4),
    7: ("the Boeing-Vertol model", 4),
    8: ("the HGM model for all angles of attack", 4),
}

# The keys of `aero.stall_constants` by their keywords, in the groups that the models use.
_SEPARATION = {
    "alpha0": "zero_lift_angle",
    "Cd0": "zero_lift_drag",
    "alphaLower": "attached_from",
    "alphaUpper": "attached_to",
    "T_f0": "separation_time",
    "UACutout": "cutout",
    "UACutout_delta": "cutout_width",
}
_ATTACHED = {
    "A1": "slow_share",
    "b1": "slow_rate",
    "A2": "fast_share",
    "b2": "fast_rate",
    "T_p": "pressure_time",
}
_VORTEX = {
    "C_nalpha": "normal_slope",
    "Cn1": "critical_normal",
    "Cn2": "negative_critical_normal",
    "alpha1": "stall_angle",
    "alpha2": "negative_stall_angle",
    "A5": "moment_share",
    "b5": "moment_rate",
    "T_V0": "vortex_time",
    "T_VL": "vortex_passage",
    "x_cp_bar": "vortex_arm",
    "St_sh": "strouhal_number",
    "filtCutOff": "filter_cutoff",
}
_CONSTANTS = {
    "gonzalez": _SEPARATION | _ATTACHED | _VORTEX | {"Cm0": "zero_lift_moment"},
    "minnema_pierce": _SEPARATION | _ATTACHED | _VORTEX,
    "hgm": _SEPARATION | _ATTACHED | {"C_lalpha": "lift_slope"},
    "oye": _SEPARATION | {"C_lalpha": "lift_slope"},
}


def read_stall(deck: Translation, file: DeckFile) -> None:
    key = file.spelling("UA_Mod", "UAMod")
    is_unsteady = file.choice("AFAeroMod", range(1, 3), 2) == 2
    number = file.choice(key, range(9)) if is_unsteady else 0
    deck.put(file, "aero.dynamic_stall", number > 0)
    if not number:
        # Each unsteady model has its own point on the chord, whatever AoA34 says.
        deck.put(file, "aero.three_quarter_chord", file.flag("AoA34", False))
        return
    if number in _OTHERS:
        name, nearest = _OTHERS[number]
        deck.approximate(key, f"keelwind lacks {number}, {name}, and uses {nearest} in its place.")
        number = nearest
    deck.put(file, "aero.stall.model", _MODELS[number])
    start, end = file.number("UAStartRad", 0.0), file.number("UAEndRad", 1.0)
    if not 0 <= start < end <= 1:
        raise refusal(
            file,
            f"dynamic stall from {start:g} to {end:g} of the radius",
            "Give UAStartRad and UAEndRad in rising order, from 0 to 1.",
        )
    deck.values["aero"]["stall"] |= {"start_radius": start, "end_radius": end}
    if number in (2, 3):
        if not file.flag("FLookup", True):
            how = "The separation point comes from the polars, and not from the fits S1 to S4."
            deck.approximate("FLookup", how)
        for source in (deck.main, file):  # AeroDyn's own value goes before OpenFAST's
            if (speed := source.optional("SpdSound")) is not None:
                deck.put(source, "aero.stall.speed_of_sound", speed)


def read_airfoil_constants(deck: Translation, tables: list[DeckFile], name: str) -> None:
    """Read the constants of the airfoil `name` from the parts of its file that hold its tables.

    Those that are absent or say DEFAULT stay unset, for which keelwind has AeroDyn's rules.
    """
    aero, section = deck.values["aero"], f"aero.stall_constants.{name}"
    if not aero["dynamic_stall"]:
        return
    keys, middle = _CONSTANTS[aero["stall"]["model"]], len(tables) // 2
    found = {keyword: [_constant(table, keyword) for table in tables] for keyword in keys}
    for side in "12":  # a stall angle serves only to find a critical force that is missing
        if None not in found.get(f"Cn{side}", [None]):
            del found[f"alpha{side}"]
    for keyword, values in found.items():
        key, differs = keys[keyword], len(set(values)) > 1
        if not differs:
            if values[0] is not None:
                deck.put(tables[0], f"{section}.{key}", tables[0].number(keyword))
        elif key not in ReynoldsConstants.model_fields:
            how = "Where the tables of a polar file differ in it, the middle one's holds for all."
            deck.approximate(keyword, how)
            if values[middle] is not None:
                deck.put(tables[middle], f"{section}.{key}", tables[middle].number(keyword))
        elif None in values:
            how = "Where only some tables of a polar file give it, it is found from their rows."
            deck.approximate(keyword, how)
        else:
            deck.put(tables[0], f"{section}.by_reynolds.{key}", values)
            reynolds = sorted(set(aero["airfoils"][name]["reynolds"]))
            deck.put(tables[0], f"{section}.by_reynolds.reynolds", reynolds)


def _constant(table: DeckFile, keyword: str) -> float | None:
    return table.optional(keyword) if table.flag("InclUAdata", True) else None
