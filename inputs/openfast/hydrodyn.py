"""Reads HydroDyn's potential-flow body, and the additional matrices that go with it."""

import itertools
from pathlib import Path

import numpy as np

from ...models.contract.errors import InputError
from ...solvers.arrays import Floats
from ..formats.wamit import wamit_files
from ..text import read_text
from .deck_file import MOST_BYTES, DeckFile, as_number, located
from .members import read_members
from .translation import Translation, refusal

_MATRICES = ("AddCLin", "AddBLin", "AddBQuad")
_REFERENCE_POINT = ("PtfmRefxt", "PtfmRefyt", "PtfmRefzt")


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
        if file.number("NAddDOF", 0.0):
            raise refusal(file, "flexible WAMIT body", "Compute it as a rigid one.")
        keys = ("MnDrift", "NewmanApp", "DiffQTF", "SumQTF")
        second_order = dict.fromkeys(keys, ("second-order wave loads", "linear ones"))
        deck.lack_if_on(file, "waves", second_order)
        root = located(file.path.parent, file.text("PotFile") + ".hst").with_suffix("")
        if (
            not members
            or any(each["meshed"] for each in members.values())
            or not _is_dummy(file, root)
        ):
            _read_body(deck, file, root)
    elif any(file.has(key) and _matrix(file, key, 6).any() for key in _MATRICES):
        deck.approximate(
            "AddCLin", "As in OpenFAST, the added matrices have no effect with PotMod 0."
        )
    if not potential and file.has("AddF0") and _steady_load(file).any():
        deck.approximate("AddF0", "As in OpenFAST, the added load has no effect with PotMod 0.")
    if members and deck.values["hydro"]["model"] == "none":
        deck.put(file, "hydro.model", "morison")
    deck.list_outputs(file)


def _matrix(file: DeckFile, key: str, width: int) -> Floats:
    """Return a matrix of six rows, whose keyword is on the first row."""
    start = file.index(key)
    rows = file.lines[start : start + 6]
    if len(rows) < 6:
        raise InputError(f"{file.latest} lacks some of its six rows. Is the file whole?")
    return np.array([[row.number(column, key) for column in range(width)] for row in rows])


def _steady_load(file: DeckFile) -> Floats:
    in_a_row = len(file.lines[file.index("AddF0")].values) == 6
    return np.array(file.numbers("AddF0", 6)) if in_a_row else _matrix(file, "AddF0", 1)[:, 0]


def _read_matrices(deck: Translation, file: DeckFile) -> None:
    """Move the additional load and matrices from the body's reference point to the origin."""
    point = np.array([file.number(key, 0.0) for key in _REFERENCE_POINT])
    transfer = np.eye(6)  # gives the point's motion from the origin's; its transpose moves loads
    transfer[:3, 3:] = np.cross(np.eye(3), point).T
    if (load := _steady_load(file)).any():
        deck.put(file, "hydro.extra_load", transfer.T @ load)
    springs = _matrix(file, "AddCLin", 6)
    stiffness = transfer.T @ springs @ transfer + _pendulum_stiffness(load[:3], point)
    if stiffness.any():
        deck.put(file, "hydro.extra_stiffness", stiffness)
    if (damping := _matrix(file, "AddBLin", 6)).any():
        deck.put(file, "hydro.extra_damping", transfer.T @ damping @ transfer)
    if (drag := _matrix(file, "AddBQuad", 6)).any():
        deck.put(file, "hydro.extra_drag", transfer.T @ drag)

    turns = [name not in deck.values["locked"] for name in ("roll", "pitch", "yaw")]
    if drag[:, :3][:, transfer[:3, 3:][:, turns].any(axis=1)].any():
        effect = "quadratic drag on the velocity of the point at PtfmRefxt, PtfmRefyt and PtfmRefzt"
        deck.lack(file, "AddBQuad", effect, "drag on the velocity of the origin", "hydro")
    if point.any() and (load[:3].any() or springs[:3].any() or springs[:, :3].any()):
        deck.approximate(
            "AddCLin",
            "With AddF0, it acts at the body's reference point to first order in the platform's "
            "angles.",
        )


def _pendulum_stiffness(force: Floats, point: Floats) -> Floats:
    """Return the stiffness that a steady force adds as its point swings about the origin.

    It is the second derivative of the force's potential, where the platform turns by yaw, then
    pitch, then roll.
    """
    stiffness, axes = np.zeros((6, 6)), np.eye(3)
    for inner, outer in itertools.combinations_with_replacement(range(3), 2):
        swing = np.cross(axes[outer], np.cross(axes[inner], point))
        stiffness[3 + inner, 3 + outer] = stiffness[3 + outer, 3 + inner] = -force @ swing
    return stiffness


def _is_dummy(file: DeckFile, root: Path) -> bool:
    """Whether the WAMIT body has no loads. Strip models use one to get the additional matrices."""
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
    for key in (*_REFERENCE_POINT, "PtfmRefztRot"):
        if file.number(key, 0.0):
            raise refusal(
                file, "offset or turned WAMIT body", "Compute it about the platform's origin."
            )
    follows = [key for key in ("PtfmYMod", "PtfmRefY") if file.number(key, 0.0)]
    displaced = file.choice("ExctnDisp", range(3), 0)
    place = "displaced" if displaced else "start" if follows else "design"
    deck.put(file, "hydro.potential_flow.waves_at", place)
    if displaced == 2:
        deck.copy(file, "hydro.potential_flow", position_filter="ExctnCutOff")
    if displaced and not follows and deck.values["initial"].get("yaw"):
        follows = ["PtfmRefY"]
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
    if file.number("RdtnMod", 1.0) and file.optional("RdtnTMax") == 0:
        deck.lack(file, "RdtnTMax", "body without radiation memory", "one with it", "hydro")
