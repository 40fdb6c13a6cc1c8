"""A free wake as a VTK file for ParaView, or as a picture."""

import json
import math
import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...models.contract.errors import InputError
from ...models.contract.wake_shape import WakeShape
from .locks import drawing
from .saving import PICTURES, check_target, replacing, save_figure

_VTK_QUAD = 9


class WakeFiles:
    """Writes the wake to one file, or to a numbered series if it has an `interval` (s)."""

    def __init__(self, target: Path, interval: float | None = None) -> None:
        check_target(target, (".vtk", *PICTURES))
        if interval is not None and not 0 < interval < math.inf:
            raise InputError(f"The wake's interval is {interval:g} s. Give a positive time.")
        self.target, self.interval = target, interval
        self._series: list[dict[str, str | float]] = []
        self._next_time = 0.0

    def is_due(self, time: float) -> bool:
        return self.interval is not None and time >= self._next_time - 1e-9

    def write(self, shape: WakeShape) -> None:
        is_vtk, path = self.target.suffix.lower() == ".vtk", self.target
        if self.interval is not None:
            path = path.with_suffix(f".{len(self._series):05d}{path.suffix}")
            self._series.append({"name": path.name, "time": round(shape.time, 9)})
            self._next_time = (math.floor(shape.time / self.interval + 1e-9) + 1) * self.interval
        (_write_vtk if is_vtk else _draw)(shape, path)
        if is_vtk and self._series:
            with replacing(Path(f"{self.target}.series")) as partial:
                partial.write_text(
                    json.dumps({"file-series-version": "1.0", "files": self._series})
                )


def wake_files(
    target: str | os.PathLike[str] | None, interval: float | None = None
) -> WakeFiles | None:
    if target is None and interval is not None:
        raise InputError("The wake's interval needs a file. Name one, as in --wake wake.vtk.")
    return None if target is None else WakeFiles(Path(target), interval)


def _write_vtk(shape: WakeShape, path: Path) -> None:
    """Write VTK's legacy big-endian binary format, with a quadrilateral for each vortex ring."""
    points, quads, ages, blades, first = [], [], [], [], 0
    for sheet in shape.sheets:
        grid = sheet.points.shape[:-1]
        numbers = first + np.arange(math.prod(grid)).reshape(grid)
        front, back, first = numbers[:, :-1], numbers[:, 1:], first + numbers.size
        corners = (front[..., :-1], front[..., 1:], back[..., 1:], back[..., :-1])
        quads.append(np.stack([np.full_like(corners[0], 4), *corners], axis=-1))
        points.append(sheet.points)
        ages.append(np.broadcast_to(sheet.ages[:, None], grid))
        blades.append(1 + np.indices(sheet.circulation.shape)[0])
    rings = [sheet.circulation for sheet in shape.sheets]
    count = sum(each.size for each in rings)

    def block(header: str, parts: list[NDArray], kind: str) -> bytes:
        values = np.concatenate([each.ravel() for each in parts]).astype(f">{kind}4")
        return f"{header}\n".encode() + values.tobytes() + b"\n"

    blocks = [
        f"# vtk DataFile Version 3.0\nkeelwind wake at {shape.time:g} s\nBINARY\n".encode(),
        block(f"DATASET UNSTRUCTURED_GRID\nPOINTS {first} float", points, "f"),
        block(f"CELLS {count} {5 * count}", quads, "i"),
        block(f"CELL_TYPES {count}", [np.full(count, _VTK_QUAD)], "i"),
        block(f"CELL_DATA {count}\nFIELD rings 2\ncirculation_m2_s 1 {count} float", rings, "f"),
        block(f"blade 1 {count} int", blades, "i"),
        block(f"POINT_DATA {first}\nFIELD markers 1\nage_s 1 {first} float", ages, "f"),
    ]
    with replacing(path) as partial:
        partial.write_bytes(b"".join(blocks))


@drawing
def _draw(shape: WakeShape, path: Path) -> None:
    """Draw the trailed vortices from the side and from above, darker where they are stronger."""
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 6.5), layout="constrained")
    views = figure.subplots(2, sharex=True)
    for axes, across, name in zip(views, (2, 1), ("Height z (m)", "Sideways y (m)"), strict=True):
        for sheet in shape.sheets[1:]:
            sizes = np.abs(np.diff(sheet.circulation, prepend=0, append=0))
            flat = sheet.points[..., [0, across]]
            lines = np.stack([flat[:, :-1], flat[:, 1:]], axis=-2).reshape(-1, 2, 2)
            colours = colormaps["tab10"](np.indices(sizes.shape)[0].ravel())
            colours[:, 3] = 0.03 + 0.7 * sizes.ravel() / (sizes.max() + 1e-30)
            axes.add_collection(LineCollection(list(lines), colors=colours, linewidths=0.6))
        for blade in shape.sheets[0].points[:, 0]:
            axes.plot(blade[:, 0], blade[:, across], color="black", linewidth=2.5)
        axes.set(ylabel=name, aspect="equal", adjustable="datalim")
    views[0].set_title(
        f"Trailed vortices at {shape.time:.5g} s, a colour for each blade", loc="left"
    )
    views[1].set_xlabel("Downwind x (m)")
    save_figure(figure, path)
