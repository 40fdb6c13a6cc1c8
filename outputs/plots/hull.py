"""Draws a floater's hull and lines, as `keelwind check --plot` shows them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ...models.hydro.members.solids import Solid
from ...solvers.arrays import Floats
from ..files.locks import drawing
from ..files.saving import save_figure

_HULL, _LINE, _WATER, _SEABED = "#e0a100", "#444444", "#2b7bba", "#8c6d46"
_VIEWS = (("From the side", 0, 2), ("From downwind", 1, 2), ("From above", 0, 1))


@dataclass
class Sketch:
    """The floater at its design position, in world axes (m)."""

    title: str
    water_depth: float | None
    members: dict[str, Solid] = field(default_factory=dict)
    lines: dict[str, Floats] = field(default_factory=dict)  # each indexed [point, axis]
    marks: dict[str, Floats] = field(default_factory=dict)  # such as the centre of mass
    tower: Floats | None = None  # its two ends
    headings: dict[str, float] = field(default_factory=dict)  # of wind and waves (deg)


@drawing
def plot_sketch(sketch: Sketch, path: Path) -> None:
    """The upper row shows the hull closely, and the lower one the whole mooring."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(13, 8.5 if sketch.lines else 4.6), layout="constrained")
    rows = figure.subplots(2 if sketch.lines else 1, 3, squeeze=False)
    near = np.vstack([np.zeros(3), *(each.corners for each in sketch.members.values())])
    near = np.vstack([near, *(line[-1] for line in sketch.lines.values()), *sketch.marks.values()])
    for is_wide, panels in enumerate(rows):
        shown = np.vstack([near, *sketch.lines.values()]) if is_wide else near
        reach = 0.6 * max(np.ptp(shown, axis=0).max(), 1e-3)
        for axes, (title, across, up) in zip(panels, _VIEWS, strict=True):
            _draw_view(axes, sketch, [across, up], bool(is_wide))
            x, y = 0.5 * (shown.min(axis=0) + shown.max(axis=0))[[across, up]]
            axes.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach), aspect="equal")
            axes.set(xlabel=f"{'xyz'[across]} (m)", ylabel=f"{'xyz'[up]} (m)")
            axes.set_title(title, loc="left")
    if sketch.marks:
        rows[0, 0].legend(frameon=False, fontsize="small", loc="upper left")
    figure.suptitle(sketch.title, parse_math=False)
    save_figure(figure, path)


def _draw_view(axes: Any, sketch: Sketch, plane: list[int], is_wide: bool) -> None:
    is_plan = plane == [0, 1]
    text = {"fontsize": "x-small", "ha": "center", "clip_on": True, "parse_math": False}
    for name, solid in sketch.members.items():
        outline = _outline(solid, plane)
        axes.fill(*outline.T, facecolor=_HULL, edgecolor="black", linewidth=0.5, alpha=0.55)
        if is_plan and not is_wide:
            axes.text(*outline.mean(axis=0), name, va="center", **text)
    for name, points in sketch.lines.items():
        axes.plot(
            *points[:, plane].T,
            color=_LINE,
            linewidth=1,
            marker="o",
            markersize=3,
            markevery=[0, -1],
        )
        if is_plan and is_wide:
            axes.text(*points[len(points) // 3, plane], name, va="bottom", **text)
    if sketch.tower is not None:
        axes.plot(*sketch.tower[:, plane].T, color="0.5", linewidth=3)
    for (name, point), marker in zip(sketch.marks.items(), "Xo", strict=False):
        axes.plot(*point[plane], marker, label=name, markersize=4 if is_wide else 8)
    if not is_plan:
        axes.axhline(0, color=_WATER, linewidth=1)
    if not is_plan and sketch.water_depth:
        axes.axhline(-sketch.water_depth, color=_SEABED, linewidth=2)
    for row, (name, heading) in enumerate(sketch.headings.items() if is_plan else ()):
        middle, turn = np.array([0.1 + 0.16 * row, 0.1]), np.radians(heading)
        half = 0.06 * np.array([np.cos(turn), np.sin(turn)])
        arrow = {"arrowstyle": "->", "color": _WATER}
        axes.annotate("", middle + half, middle - half, "axes fraction", arrowprops=arrow)
        axes.text(middle[0], 0.01, name, transform=axes.transAxes, color=_WATER, **text)


def _outline(solid: Solid, plane: list[int]) -> Floats:
    from scipy.spatial import ConvexHull

    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    rim = np.column_stack([np.cos(angles), np.sin(angles)])
    rims = solid.points(np.array([[0.0], [1.0]]), rim).reshape(-1, 3)
    points = (solid.corners if solid.is_box else rims)[:, plane]
    return points[ConvexHull(points, qhull_options="QJ").vertices]
