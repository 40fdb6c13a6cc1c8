"""Finds members that fill the same space, whose loads would count twice."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from ....solvers.arrays import Floats
from ..parameters import Hydro
from .solids import Solid

_SHARE_OF_HULL = 0.005  # of the displaced volume; less hardly moves the draft
_SHARE_OF_MEMBER = 0.5  # a member that is so far inside another is a slip, whatever its size
_MOST_NAMED = 4


def shared_cells(solids: Sequence[Solid]) -> tuple[Floats, Floats]:
    """Return the points and the volumes of what a sum over these solids counts too often."""
    points, volumes = [np.zeros((0, 3))], [np.zeros(0)]
    for index, solid in enumerate(solids[1:], 1):
        own, sizes = solid.cells_under(math.inf, 400, 16)
        is_shared = np.any([other.holds(own) for other in solids[:index]], axis=0)
        points.append(own[is_shared])
        volumes.append(sizes[is_shared])
    return np.vstack(points), np.concatenate(volumes)


def overlap_warnings(hydro: Hydro) -> list[str]:
    """Judge the parts under still water. Members that add only drag may join as they like."""
    if hydro.model == "none" or len(hydro.members) < 2:
        return []
    solids = {name: Solid.of(member) for name, member in hydro.members.items()}
    cells = {name: solid.cells_under(0.0, 60, 5) for name, solid in solids.items()}
    volumes = {name: float(each[1].sum()) for name, each in cells.items()}
    bounds = {name: (each.corners.min(0), each.corners.max(0)) for name, each in solids.items()}
    only_drag = {name for name, each in hydro.members.items() if hydro.adds_only_drag(each)}
    buoyant, buried = {}, {}
    for pair in itertools.combinations(solids, 2):
        small, large = sorted(pair, key=volumes.__getitem__)
        (low, high), (other_low, other_high) = bounds[small], bounds[large]
        if np.any(np.maximum(low, other_low) >= np.minimum(high, other_high)):
            continue
        shared = float(cells[small][1] @ solids[large].holds(cells[small][0]))
        if shared > _SHARE_OF_MEMBER * volumes[small]:
            buried[pair] = shared
        if shared and not set(pair) <= only_drag:
            buoyant[pair] = shared
    share = sum(buoyant.values()) / max(sum(volumes.values()), 1e-300)
    found = buoyant | buried if share > _SHARE_OF_HULL else buried
    if not found:
        return []
    worst = sorted(found, key=found.__getitem__, reverse=True)
    named = [f"{one} and {other} share {found[one, other]:.3g} m³" for one, other in worst]
    if len(named) > _MOST_NAMED:
        named[_MOST_NAMED:] = [f"{len(named) - _MOST_NAMED} more pairs share less"]
    counted = "drag counts twice"
    if share:
        counted = f"buoyancy and loads count twice, for {100 * share:.2g} % of the displaced volume"
    return [
        f"hydro.members overlap under water: {'; '.join(named)}. There the {counted}. End each "
        "member at the surface of the one that it joins."
    ]
