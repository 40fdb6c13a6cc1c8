"""Recognises decks from before OpenFAST 3.0, whose keywords and tables differ."""

import contextlib
import re

from ...models.contract.errors import InputError
from .translation import Translation

REMEDY = (
    "keelwind reads the decks of OpenFAST 3.0 to 5.0. Update the files, as the page "
    '"API changes between versions" of OpenFAST\'s manual describes.'
)

# These keywords were dropped. Each is listed with the versions that had it.
_IN_MAIN_FILE = {"ADAMSPrep": "FAST 7 or older", "CompUserPtfmLd": "FAST 8"}
_IN_MODULES = (
    ("CompInflow", "InflowFile", "InflowWind", "Filename", "OpenFAST 2.4 or older"),
    ("CompHydro", "HydroFile", "HydroDyn", "PtfmSgF", "OpenFAST 2.5 or older"),
    ("CompServo", "ServoFile", "ServoDyn", "CompNTMD", "OpenFAST 2.6 or older"),
)
_OLD_NAME = re.compile(r"\b(OpenFAST\W*v?[12]|FAST\W*v?[678])(\.\d+)*\b", re.IGNORECASE)


def sign_of_age(deck: Translation) -> str | None:
    """Return a sentence that names an older version, if the deck's keywords show one."""
    main = deck.main
    for keyword, version in _IN_MAIN_FILE.items():
        if main.has(keyword):
            return f"{main.path} is for {version}, since it has {keyword}."
    if main.has("LinOutMod") and not main.has("CalcSteady"):
        return f"{main.path} is for OpenFAST 2.3 or older, since it lacks CalcSteady."
    for switch, key, kind, keyword, version in _IN_MODULES:
        with contextlib.suppress(InputError):
            if main.number(switch) and (file := deck.named(main, key, kind)).has(keyword):
                return f"{file.path} is for {version}, since it has {keyword}."
    return None


def with_version(deck: Translation, error: InputError) -> InputError:
    """Return the error with the deck's age in it, if that is a likely cause."""
    if sign := sign_of_age(deck):
        return InputError(f"{sign} {REMEDY}\nReading stopped here: {error}")
    # A heading is only a hint, since it often survives the update of a deck.
    heading = " ".join(cell for line in deck.main.lines[:1] for cell in line.cells)
    if name := _OLD_NAME.search(heading):
        return InputError(
            f"{error}\nThe heading of {deck.main.path} names {name[0]}. If the deck is that old, "
            f"its version is the cause: {REMEDY}"
        )
    return error
