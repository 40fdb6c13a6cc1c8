"""Panels on the wet surface of a hull whose members may overlap.

Each member's own surface is divided into quadrilaterals. Those are then cut where they leave the
water or enter another member, so no model of the joined solid is needed.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ....solvers.arrays import Floats
from ..members.solids import Solid

_FEWEST_AROUND = 8
_SLIVER = 1e-3  # of a whole panel's area; a cut piece that is smaller is dropped


def wet_panels(solids: Sequence[Solid], size: float, depth: float) -> Floats:
    """Return panels as [panel, four corners, axis]. A triangle repeats its last corner.

    The corners run anticlockwise when seen from the water. Nothing is put on the seabed.
    """
    panels = [
        piece
        for index, solid in enumerate(solids)
        for patch in _patches(solid, size)
        for quad in patch
        for piece in _wet_pieces(quad, solids[:index], solids[index + 1 :], 1e-5 * size, depth)
    ]
    return np.reshape(panels, (-1, 4, 3))


def _wet_pieces(
    quad: Floats, earlier: Sequence[Solid], later: Sequence[Solid], gap: float, depth: float
) -> list[Floats]:
    """Return what the water touches of one member's quadrilateral, among the other members."""
    normal = _area_vector(quad)
    area = np.linalg.norm(normal)
    if area < gap**2 or quad[:, 2].min() > -gap or quad[:, 2].max() < gap - depth:
        return []
    earlier, later = (
        [each for each in others if _is_near(each, quad)] for others in (earlier, later)
    )
    offset = gap * normal / area

    def is_wet(points: Floats) -> NDArray[np.bool_]:
        covered = [each.holds(points + offset) for each in (*earlier, *later)]
        # Where two surfaces coincide, the earlier member has the panel.
        covered += [each.holds(points - offset) for each in earlier]
        return ~np.any([points[:, 2] >= 0, *covered], axis=0)

    pieces = [np.minimum(each, [np.inf, np.inf, 0.0]) for each in _trimmed(quad, is_wet)]
    return [each for each in pieces if np.linalg.norm(_area_vector(each)) > _SLIVER * area]


def lid_panels(solids: Sequence[Solid], hull: Floats, size: float) -> Floats:
    """Return squares just under the waterplane, inside the hull, against irregular frequencies."""
    piercing = [each for each in solids if np.ptp(np.sign(each.corners[:, 2]))]
    size = max(
        min([size, *(0.4 * each.halves.mean(axis=0).min() for each in piercing)]), 0.6 * size
    )
    low, high = hull.min(axis=(0, 1)), hull.max(axis=(0, 1))
    counts = np.ceil((high - low)[:2] / size).astype(int) | 1
    axes = [
        0.5 * (low + high)[k] + size * (np.arange(n + 1) - 0.5 * n) for k, n in enumerate(counts)
    ]
    grid = np.stack([*np.meshgrid(*axes), np.full(counts[::-1] + 1, -1e-3 * size)], axis=-1)
    squares = _quads(grid)
    centres = squares.mean(axis=1, keepdims=True)
    widened = centres + 1.1 * (squares - centres)
    inside = np.any([solid.holds(widened) for solid in solids], axis=0)
    return squares[inside.all(axis=1)]


def displacement(solids: Sequence[Solid]) -> tuple[float, Floats]:
    """Return the displaced volume and its first moment, from the solids and not from panels."""
    volume, moment = 0.0, np.zeros(3)
    for index, solid in enumerate(solids):
        points, volumes = solid.cells_under(0.0, 500, 24)
        for other in solids[:index]:
            volumes[other.holds(points)] = 0.0
        volume, moment = volume + volumes.sum(), moment + volumes @ points
    return float(volume), moment


def waterplane_stiffness(panels: Floats) -> Floats:
    """Return the waterplane's part of the 6 x 6 hydrostatic stiffness, over the weight density."""
    triangles = np.concatenate([panels[:, [0, 1, 2]], panels[:, [0, 2, 3]]])
    sides = triangles[:, 1:] - triangles[:, :1]
    # The wet surface and the waterplane close the hull, so their projections cancel.
    weights = -np.cross(sides[:, 0], sides[:, 1])[:, 2] / 6
    # The middles of a triangle's sides integrate any quadratic exactly.
    x, y, _ = np.moveaxis(0.5 * (triangles + np.roll(triangles, 1, axis=1)), -1, 0)
    rises = np.array([np.ones_like(x), y, -x])  # of the waterplane, in heave, roll and pitch
    stiffness = np.zeros((6, 6))
    stiffness[2:5, 2:5] = np.einsum("ipk,jpk,p->ij", rises, rises, weights)
    return stiffness


def _area_vector(quad: Floats) -> Floats:
    return 0.5 * np.cross(quad[2] - quad[0], quad[3] - quad[1])


def _is_near(solid: Solid, quad: Floats) -> bool:
    local, margin = (quad - solid.start) @ solid.axes, 1e-3 * solid.length
    low, high = [*-solid.halves.max(axis=0), 0.0], [*solid.halves.max(axis=0), solid.length]
    return bool(np.all((local.max(axis=0) + margin > low) & (local.min(axis=0) - margin < high)))


def _quads(grid: Floats) -> Floats:
    """Return the cells of [row, column, axis], whose normal is the columns' way cross the rows'."""
    corners = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.stack(corners, axis=2).reshape(-1, 4, 3)


def _divisions(length: float, size: float) -> Floats:
    """Return fractions that crowd a little toward the ends, where the flow turns an edge."""
    even = np.linspace(0, 1, max(math.ceil(1.2 * length / size), 2) + 1)
    return even - 0.07 * np.sin(2 * np.pi * even)


def _patches(solid: Solid, size: float) -> Iterator[Floats]:
    """Yield the quadrilaterals of the walls and of the two ends."""
    heights = solid.start[2] + np.array([0.0, solid.length * solid.axis[2]])
    span = [0.0, 1.0]
    if abs(solid.axis[2]) > 0.9999 and heights.min() < 0 < heights.max():
        span[int(heights.argmax())] = heights[0] / (heights[0] - heights[1])  # only the wet part
    along = span[0] + np.ptp(span) * _divisions(np.ptp(span) * solid.length, size)
    if solid.is_box:
        x, y = (2 * _divisions(2 * half, size) - 1 for half in solid.halves.max(axis=0))
        rim = [(each, -1) for each in x[:-1]] + [(1, each) for each in y[:-1]]
        rim += [(-each, 1) for each in x[:-1]] + [(-1, -each) for each in y]
        outline, cap = (
            np.array(rim, float),
            _quads(np.dstack([*np.meshgrid(x, y), 0 * np.outer(y, x)])),
        )
    else:
        radius = solid.halves.max()
        count = max(_FEWEST_AROUND, 4 * math.ceil(math.pi * radius / size / 2))
        angles = np.linspace(0, 2 * np.pi, count + 1)
        # The polygon has the circle's area.
        outline = np.column_stack([np.cos(angles), np.sin(angles)])
        outline *= math.sqrt(angles[1] / math.sin(angles[1]))
        rings = np.sin(np.linspace(0, 1.2, math.ceil(radius / size) + 2)) / math.sin(1.2)
        flat = outline[:, None] * rings[:, None]
        cap = _quads(np.dstack([flat, np.zeros(flat.shape[:2])]))
    yield _quads(solid.points(along[:, None], outline))
    yield solid.points(np.zeros(cap.shape[:2]), cap[:, ::-1, :2])
    yield solid.points(np.ones(cap.shape[:2]), cap[..., :2])


def _trimmed(quad: Floats, is_wet: Callable[[Floats], NDArray[np.bool_]]) -> list[Floats]:
    """Return the wet part of a quadrilateral, cut along straight lines between its sides."""
    # Points just inside the corners are judged, since a corner may lie on another member's edge.
    judged = quad + 1e-3 * (quad.mean(axis=0) - quad)
    wet = is_wet(judged)
    if wet.all() or not wet.any():
        return [quad] if wet.all() else []
    outline = []
    for one, other in itertools.pairwise([0, 1, 2, 3, 0]):
        outline += [quad[one]] * bool(wet[one])
        if wet[one] != wet[other]:
            trials = np.linspace(0, 1, 513)[:, None]
            changed = is_wet(judged[one] + trials * (judged[other] - judged[one])) != wet[one]
            outline.append(quad[one] + trials[changed.argmax()] * (quad[other] - quad[one]))
    fans = [outline[:1] + outline[first : first + 3] for first in range(1, len(outline) - 1, 2)]
    return [np.array((fan + fan[-1:])[:4]) for fan in fans]
