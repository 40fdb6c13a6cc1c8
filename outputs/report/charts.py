"""A chart's content, which the page draws with plotly.js and `save_charts` with matplotlib."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..files.locks import drawing
from ..files.saving import file_stem, make_folder, save_figure

# Okabe and Ito's colours, which stay apart under colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444", "#8c6d31")
MARK_COLOURS = {"rotor": "#d55e00", "wave": "#009e73", "natural": "#777777"}
_UNITS = {"kN-m": "kN m", "N-m": "N m", "m/s^2": "m/s²", "deg/s^2": "deg/s²", "m^2/s": "m²/s"}


@dataclass(frozen=True)
class Line:
    label: str  # lines without one are left out of the legend
    x: Any
    y: Any
    colour: str = COLOURS[0]
    dash: str = "solid"  # solid, dash or dot
    has_points: bool = True


@dataclass(frozen=True)
class Mark:
    frequency: float
    label: str
    colour: str


@dataclass(frozen=True)
class Chart:
    name: str  # the name of the chart's file
    title: str
    x_label: str
    y_label: str
    lines: Sequence[Line]
    log_x: bool = False
    log_y: bool = False
    marks: Sequence[Mark] = field(default_factory=list)


def unit_text(units: str) -> str:
    return _UNITS.get(units, units) or "-"


def density_label(units: str) -> str:
    text = unit_text(units)
    return f"Density ({text if text.isalpha() else f'({text})'}²/Hz)"


@drawing
def save_charts(charts: Iterable[Chart], folder: Path, ending: str) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    make_folder(folder)
    with matplotlib.rc_context({"text.parse_math": False, "axes.formatter.limits": (-4, 7)}):
        for chart in charts:
            figure = Figure(figsize=(7.5, 4.2), layout="constrained")
            draw_chart(chart, figure.subplots())
            save_figure(figure, folder / f"{file_stem(chart.name)[:150]}.{ending}")


def draw_chart(chart: Chart, axes: Any) -> None:
    for line in chart.lines:
        style = {"solid": "-", "dash": "--", "dot": ":"}[line.dash] + "." * line.has_points
        y = [float("nan") if each is None else each for each in line.y]
        width = 1.4 if line.has_points else 0.8
        axes.plot(line.x, y, style, color=line.colour, label=line.label, linewidth=width)
    for mark in chart.marks:
        axes.axvline(mark.frequency, color=mark.colour, linewidth=0.7, linestyle=":")
        place = {"transform": axes.get_xaxis_transform(), "ha": "right", "va": "bottom"}
        axes.text(mark.frequency, 0.02, mark.label, color=mark.colour, rotation=90, size=7, **place)
    axes.set(title=chart.title, xlabel=chart.x_label, ylabel=chart.y_label)
    for name, is_log in (("x", chart.log_x), ("y", chart.log_y)):
        # A constant's spectrum is empty, and matplotlib refuses to scale that.
        if is_log and any(any(line.y) for line in chart.lines):
            getattr(axes, f"set_{name}scale")("log")
            # The usual labels of a logarithmic axis are mathematics, which is switched off.
            getattr(axes, f"{name}axis").set_major_formatter("{x:g}")
            getattr(axes, f"{name}axis").set_minor_formatter("")
    axes.grid(alpha=0.3)
    if any(line.label for line in chart.lines):
        axes.legend(fontsize="small")
