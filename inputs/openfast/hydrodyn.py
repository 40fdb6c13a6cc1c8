"""HydroDyn: its potential-flow body, and the matrices that go with that."""

from pathlib import Path

import numpy as np

from ...models.contract.errors import InputError
from ...solvers.arrays import Floats
from ..text import read_text
from ..wamit import wamit_files
from .deck_file import MOST_BYTES, DeckFile, as_number, located
from .members import read_members
from .translation import Translation, refusal

_MATRICES = {"extra_stiffness": "AddCLin", "extra_damping": "AddBLin", "extra_drag": "AddBQuad"}


def read_hydrodyn(deck: Translation, file: DeckFile) -> None:
    potential = file.choice("PotMod", range(3))
    if potential == 2:
        raise refusal(file, "fluid-impulse theory", "Set it to 1, with WAMIT's files.")
    if potential and file.choice("NBody", range(1, 100), 1) > 1:
        raise refusal(file, "hull of several WAMIT bodies", "Compute them as one body.")
    deck.put(file, "hydro.tilting_loads", False)
    deck.put(
        file,
        "hydro.added_mass_to",
        ("design_waterline", "surface")[file.choice("AMMod", range(2), 0)],
    )
    deck.put(file, "hydro.waves_at", ("design", "displaced")[file.choice("WaveDisp", range(2), 0)])
    members = read_members(deck, file, bool(potential))
    if potential:
        _read_matrices(deck, file)
        root = located(file.path.parent, file.text("PotFile") + ".hst").with_suffix("")
        if (
            not members
            or any(each["meshed"] for each in members.values())
            or not _is_dummy(file, root)
        ):
            _read_body(deck, file, root)
    elif any(file.has(key) and _matrix(file, key, 6).any() for key in _MATRICES.values()):
        deck.approximate(
            "AddCLin", "As in OpenFAST, the added matrices have no effect with PotMod 0."
        )
    if members and deck.values["hydro"]["model"] == "none":
        deck.put(file, "hydro.model", "morison")
    deck.list_outputs(file)


def _matrix(file: DeckFile, key: str, width: int) -> Floats:
    """Its keyword is on the first of six rows."""
    start = file.index(key)
    rows = file.lines[start : start + 6]
    if len(rows) < 6:
        raise InputError(f"{file.latest} lacks some of its six rows. Is the file whole?")
    return np.array([[row.number(column, key) for column in range(width)] for row in rows])


def _read_matrices(deck: Translation, file: DeckFile) -> None:
    in_a_row = len(file.lines[file.index("AddF0")].values) == 6
    load = np.array(file.numbers("AddF0", 6)) if in_a_row else _matrix(file, "AddF0", 1)[:, 0]
    if load.any():
        deck.put(file, "hydro.extra_load", load)
    for name, key in _MATRICES.items():
        if (matrix := _matrix(file, key, 6)).any():
            deck.put(file, f"hydro.{name}", matrix)


def _is_dummy(file: DeckFile, root: Path) -> bool:
    """A body with no loads of its own is how a strip model gets the added matrices."""
    if file.number("PtfmVol0") or file.number("ExctnMod", 1.0) or file.number("RdtnMod"):
        return False
    radiation, _, stiffness = wamit_files(str(root))
    return not any(
        as_number(cell) != 0
        for path, first in ((radiation, 3), (stiffness, 2))
        for line in read_text(path, 10 * MOST_BYTES).split("\n")
        for cell in line.split()[first:]
    )


def _read_body(deck: Translation, file: DeckFile, root: Path) -> None:
    file.index("PotFile")  # to be named if its files cannot be used
    deck.put(file, "hydro.model", "potential_flow")
    deck.put(file, "hydro.potential_flow.file", root)
    deck.put(file, "hydro.potential_flow.centre_of_gravity_height", 0.0)
    deck.copy(file, "hydro.potential_flow", length_scale="WAMITULEN", displaced_volume="PtfmVol0")
    centre = [file.number(f"PtfmCOB{axis}t") for axis in "xy"]
    deck.put(file, "hydro.potential_flow.centre_of_buoyancy", centre)
    for key in ("PtfmRefxt", "PtfmRefyt", "PtfmRefzt", "PtfmRefztRot", "NAddDOF"):
        if file.number(key, 0.0):
            raise refusal(
                file, "offset or flexible WAMIT body", "Compute it rigid, about the origin."
            )
    follows = [key for key in ("PtfmYMod", "PtfmRefY") if file.number(key, 0.0)]
    displaced = file.choice("ExctnDisp", range(3), 0)
    place = "displaced" if displaced else "start" if follows else "design"
    deck.put(file, "hydro.potential_flow.waves_at", place)
    if displaced == 2:
        deck.copy(file, "hydro.potential_flow", position_filter="ExctnCutOff")
    for key in follows:
        deck.approximate(key, "The coefficients keep the heading at which the platform starts.")
    for key, effect, section in (
        ("ExctnMod", "excitation", "waves"),
        ("RdtnMod", "radiation memory", "hydro"),
    ):
        method = file.choice(key, range(3), 1)
        if method == 0:
            deck.lack(file, key, f"body without {effect}", "one with it", section)
        elif method == 2:
            deck.approximate(
                key, f"The {effect} comes from WAMIT's files, not the state-space fit."
            )
    keys = ("MnDrift", "NewmanApp", "DiffQTF", "SumQTF")
    deck.lack_if_on(file, "waves", dict.fromkeys(keys, ("second-order wave loads", "linear ones")))
