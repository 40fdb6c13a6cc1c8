"""Second-order files for the round barge, and the keys of a bare hull that is held still."""

import itertools
import shutil

import numpy as np

from support import GRAVITY, WATER

FREQUENCIES = np.linspace(0.2, 2.2, 11)
LEVERS = np.array([1, 0.5, 2, 7, 11, 5])


def qtf(kind, one, other, toward=0.0, also_toward=0.0):
    """An invented QTF (N/m²), which is linear in each frequency and heading (deg).

    So interpolation is exact for it. It has the symmetry of a real one.
    """
    level = 1 + (toward + also_toward) / 90
    if kind == "s":
        return 1e4 * level * (one * other + 1j * (one + other))
    return 1e4 * (
        level * (one * other - 0.3) + 2j * (one - other) + 1j * (toward - also_toward) / 60
    )


def load_row(keys, mode, load):
    load = load * LEVERS[mode] / (WATER * GRAVITY)
    cells = [*keys, mode + 1, abs(load), np.angle(load, deg=True), load.real, load.imag]
    return " ".join(f"{each:.10g}" for each in cells) + "\n"


def with_second_order(barge, folder, headings=(0, 30), crossing=True, frequencies=FREQUENCIES):
    """Copy the barge's files, add `.8`, `.12d` and `.12s`, and return their root name."""
    root = folder / "hull"
    for ending in (".1", ".3", ".hst"):
        shutil.copy(barge.with_suffix(ending), root.with_suffix(ending))
    pairs = [
        each for each in itertools.product(headings, repeat=2) if crossing or each[0] == each[1]
    ]
    for kind in "ds":
        rows = [
            load_row(
                [2 * np.pi / one, 2 * np.pi / other, *pair], mode, qtf(kind, one, other, *pair)
            )
            for other, one in itertools.combinations_with_replacement(frequencies, 2)
            for pair in pairs
            for mode in range(6)
        ]
        root.with_suffix(f".12{kind}").write_text("".join(rows))
    rows = [
        load_row([2 * np.pi / each, heading, heading], mode, 2e4 * each + 0j)
        for each in frequencies
        for heading in headings
        for mode in (0, 1, 5)
    ]
    root.with_suffix(".8").write_text("".join(rows))
    return root


def held_hull(hydro, depth=150, **more):
    """A case that is only a hull, which does not move."""
    case = {"parts": dict.fromkeys(("turbine", "floater", "mooring", "site"), "none")}
    return case | {"duration": 1, "environment": {"water_depth": depth}, "hydro": hydro} | more


def in_potential_flow(root, **options):
    flow = {"file": root, "displaced_volume": 8495, "centre_of_gravity_height": 0} | options
    return {"model": "potential_flow", "potential_flow": flow}
