"""Reads AeroDyn's options for unsteady aerodynamics, and the constants in its polar files."""

from .deck_file import DeckFile
from .translation import Translation


def read_stall(deck: Translation, file: DeckFile) -> None:
    key = file.spelling("UA_Mod", "AFAeroMod")
    unsteady = file.choice(key, range(10)) > (key == "AFAeroMod")
    deck.put(file, "aero.dynamic_stall", unsteady)
    if unsteady:
        deck.approximate(
            key,
            "Dynamic stall is keelwind's, with constants from the polars. It is nearest to "
            "UA_Mod 4. In steady flow it gives the polars' loads, which 2 and 3 may not.",
        )
        if file.number("UAStartRad", 0.0) > 0:
            deck.approximate("UAStartRad", "Dynamic stall acts from the blade's root on.")
        if file.number("UAEndRad", 1.0) < 1:
            deck.approximate("UAEndRad", "Dynamic stall acts out to the blade's tip.")
    elif file.flag("AoA34", False):
        deck.approximate("AoA34", "The angle of attack is taken at the aerodynamic centre.")


def read_stall_constants(deck: Translation, file: DeckFile, polar: DeckFile, name: str) -> None:
    """Read the constants of the airfoil `name` from its `polar` file. `file` is AeroDyn's."""
