"""Reads which channels AeroDyn is to give, and where its gauges are."""

from .deck_file import DeckFile
from .translation import Translation


def read_aerodyn_outputs(deck: Translation, file: DeckFile) -> None:
    deck.list_outputs(file)
    if count := min(file.choice("BldNd_BladesOut", range(100), 0), deck.values["rotor"]["blades"]):
        deck.put(file, "aero.spanwise_blades", [*range(1, count + 1)])
        deck.approximate(
            "BldNd_BladesOut", "The channels at each node are keelwind's spanwise ones."
        )
