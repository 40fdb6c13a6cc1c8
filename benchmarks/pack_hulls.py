"""Make the built-in hulls' coefficients again. It takes some minutes.

    python benchmarks/pack_hulls.py HYDRO_DATA

HYDRO_DATA is the folder of that name in ROSCO 2.10.6's test case IEA-15-240-RWT-UMaineSemi.
"""

import argparse
import dataclasses
from pathlib import Path

import numpy as np

from keelwind.engine.assembly.panel_coefficients import panelled_body
from keelwind.engine.assembly.whole_turbine import rigid_body_of
from keelwind.engine.case.loading import load_case
from keelwind.inputs.formats.packed_hull import pack
from keelwind.inputs.formats.wamit import read_wamit
from keelwind.models.hydro.potential.parameters import Panels
from keelwind.models.hydro.potential.placing import motion_transfer
from keelwind.models.hydro.potential.tables import BodyTables, WaveTable


def from_members(case: str, panels: Panels) -> BodyTables:
    loaded = load_case(case, ())
    return panelled_body(loaded.case, panels, lambda: rigid_body_of(loaded)).tables


def threefold(table: WaveTable) -> WaveTable:
    """Return a QTF for head seas with the two further headings at which three arms are alike."""
    turns = (0.0, 120.0, 240.0)
    values = [table.values @ motion_transfer([0, 0, 0], turn) for turn in turns]
    return dataclasses.replace(table, headings=np.radians(turns), values=np.concatenate(values, 2))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    root = parser.parse_args().folder / "IEA-15-240-RWT-UMaineSemi"
    published = read_wamit(str(root), wanted=[[".12d"], [".12s"]])
    second_order = {ending: threefold(table) for ending, table in published.second_order.items()}
    # WAMIT's second-order results are for head seas alone. Others get Capytaine's mean drift.
    second_order |= from_members("iea15", Panels(size=2.0, frequencies=60)).second_order
    pack(dataclasses.replace(published, second_order=second_order), "volturnus")
    pack(from_members("tlp", Panels(size=1.5, shortest_period=2.0, frequencies=63)), "mit-tlp")


if __name__ == "__main__":
    main()
