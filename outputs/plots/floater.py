"""Draws the figures of `rao` and `stability`."""

from pathlib import Path
from typing import Any

import numpy as np

from ...models.multibody.turbine import PLATFORM_UNITS
from ..files.locks import drawing
from ..files.saving import save_figure


@drawing
def plot_rao(figures: dict[str, Any], path: Path) -> None:
    from matplotlib.figure import Figure

    points, order = figures["points"], np.argsort(figures["frequency_hz"])
    frequencies = np.array(figures["frequency_hz"])[order]
    peaks = {
        name: max(max(point[f"{name}_{unit}_per_m"]) for point in points)
        for name, unit in PLATFORM_UNITS.items()
    }
    largest = {
        unit: max(peaks[name] for name in peaks if PLATFORM_UNITS[name] == unit)
        for unit in ("m", "deg")
    }
    shown = {
        name: unit for name, unit in PLATFORM_UNITS.items() if peaks[name] > 0.01 * largest[unit]
    }
    figure = Figure(figsize=(8, 1.9 * len(shown) + 2.2), layout="constrained")
    panels = np.atleast_1d(figure.subplots(len(shown) + 1, sharex=True))
    style = ".-" if len(frequencies) < 30 else "-"
    for axes, (name, unit) in zip(panels, shown.items(), strict=False):
        for point in points:
            label = point["name"].replace("_", " ")
            axes.plot(
                frequencies, np.array(point[f"{name}_{unit}_per_m"])[order], style, label=label
            )
        axes.set(ylabel=f"{name.capitalize()} ({unit}/m)", ylim=(0, None))
    panels[-1].plot(
        frequencies, np.array(figures["nacelle_magnification"], float)[order], style, color="0.3"
    )
    panels[-1].set(xlabel="Wave frequency (Hz)", ylabel="Nacelle magnification", ylim=(0, None))
    for axes in panels:
        axes.grid(alpha=0.3)
    panels[0].legend(frameon=False)
    waves = f"{figures['wave_height_m']:.3g} m waves toward {figures['heading_deg']:g}°"
    panels[0].set_title(
        f"Response amplitude operators in {waves} ({figures['method']} method)", loc="left"
    )
    save_figure(figure, path)


@drawing
def plot_stability(figures: dict[str, Any], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes, curve = figure.subplots(), figures["curve"]
    axes.plot([row["heel_deg"] for row in curve], [row["righting_moment_nm"] for row in curve])
    if figures.get("heel_under_thrust_deg") is not None:
        axes.axvline(
            figures["heel_under_thrust_deg"],
            color="0.3",
            linestyle="--",
            label="Heel under the thrust",
        )
        axes.legend(frameon=False)
    axes.set(xlabel="Heel (deg)", ylabel="Righting moment (N m)", xlim=(0, curve[-1]["heel_deg"]))
    axes.set_title(f"Metacentric height {figures['metacentric_height_m']:.4g} m", loc="left")
    axes.grid(alpha=0.3)
    save_figure(figure, path)
