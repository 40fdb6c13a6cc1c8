"""The built-in hulls' coefficients, packed as single-precision arrays in one NumPy archive."""

from pathlib import Path

import numpy as np

from ...models.contract.errors import InputError
from ...models.hydro.potential.tables import BodyTables, PairTable, WaveTable
from .wamit import Endings

FOLDER = Path(__file__).parents[1] / "cases"
_PLAIN = ("frequencies", "added_mass", "damping", "stiffness")
_OF_WAVES = ("frequencies", "headings", "values")


def packed_path(name: str) -> Path:
    return FOLDER / f"{name}.npz"


def pack(tables: BodyTables, name: str) -> None:
    arrays = {field: getattr(tables, field) for field in _PLAIN}
    for ending, table in ({".3": tables.excitation} | tables.second_order).items():
        arrays |= {field + ending: getattr(table, field) for field in _OF_WAVES}
        arrays["values" + ending] = table.values.astype(np.complex64)
    np.savez_compressed(packed_path(name), **arrays)


def read_packed(name: str, wanted: Endings) -> BodyTables:
    with np.load(packed_path(name)) as arrays:

        def table(ending: str) -> WaveTable:
            frequencies, headings, values = (arrays[field + ending] for field in _OF_WAVES)
            kind = PairTable if values.ndim > 3 else WaveTable
            return kind(
                f"the built-in {name}{ending}", frequencies, headings, values.astype(complex)
            )

        second_order = {}
        for group in wanted:
            if not (held := [ending for ending in group if "values" + ending in arrays]):
                raise InputError(
                    f"{name} has no table like WAMIT's {' or '.join(group)}. Change "
                    f"hydro.potential_flow.{'sum_loads' if group[0][-1] == 's' else 'drift'}, or "
                    "give your own files."
                )
            second_order[held[0]] = table(held[0])
        frequencies, added_mass, damping, stiffness = (arrays[field] for field in _PLAIN)
        return BodyTables(frequencies, added_mass, damping, table(".3"), stiffness, second_order)
