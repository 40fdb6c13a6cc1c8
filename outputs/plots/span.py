"""Draws a rotor's steady loads along the blade."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..files.locks import drawing
from ..files.saving import save_figure

_PANELS = {
    "normal_force_n_per_m": ("Force out of plane (kN/m)", 1e-3),
    "tangential_force_n_per_m": ("Force along the rotation (kN/m)", 1e-3),
    "circulation_m2_s": ("Circulation (m²/s)", 1.0),
    "attack_deg": ("Angle of attack (deg)", 1.0),
    "axial_induction": ("Axial induction (-)", 1.0),
    "tangential_induction": ("Tangential induction (-)", 1.0),
}


@drawing
def plot_spans(spans: Mapping[str, Mapping[str, Sequence[float]]], path: Path) -> None:
    """Draw one line for each label. A span may lack some of the quantities."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 6), layout="constrained")
    grid = figure.subplots(2, 3, sharex=True)
    for axes, (key, (name, scale)) in zip(grid.flat, _PANELS.items(), strict=True):
        for number, (label, span) in enumerate(spans.items()):
            if key in span:
                values = [scale * each for each in span[key]]
                axes.plot(span["radius_m"], values, ".-", color=f"C{number}", label=label)
        axes.set_ylabel(name)
        axes.grid(alpha=0.3)
    for axes in grid[-1]:
        axes.set_xlabel("Radius (m)")
    entries = grid.flat[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside upper center", ncols=min(len(spans), 6), frameon=False)
    save_figure(figure, path)
