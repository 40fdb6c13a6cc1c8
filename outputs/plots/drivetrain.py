"""Draws the figures of `airgap` and the drivetrain's frequency response."""

from pathlib import Path
from typing import Any

import numpy as np

from ..files.locks import drawing
from ..files.saving import save_figure


@drawing
def plot_air_gap(figures: dict[str, Any], path: Path) -> None:
    from matplotlib.figure import Figure

    figure, gap = Figure(figsize=(6, 6), layout="constrained"), figures["gap"]
    axes: Any = figure.add_subplot(projection="polar")
    angles = np.radians([*figures["circumference"]["angle_deg"], 360])
    percent = 100 * np.resize(figures["circumference"]["gap_m"], len(angles)) / gap["nominal_m"]
    axes.plot(angles, percent, label="Closing" if gap["closes"] else "In equilibrium")
    axes.plot(angles, np.full(len(angles), 100), color="0.3", linewidth=1, label="Nominal")
    axes.plot(
        angles, np.full(len(angles), 90), "--", color="#b03030", linewidth=1, label="10 % limit"
    )
    axes.set(
        theta_zero_location="N",
        theta_direction=-1,
        ylim=(max(0, min(percent.min(), 90) - 15), max(percent.max(), 100) + 3),
    )
    axes.set_title(f"Air gap (% of {1e3 * gap['nominal_m']:.3g} mm), seen from upwind")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    save_figure(figure, path)


@drawing
def plot_response(response: dict[str, Any], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5), layout="constrained")
    gain, phase = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    gain.loglog(response["frequency_hz"], response["gain_rpm_per_nm"])
    gain.set_ylabel("Gain (rpm for each N m)")
    gain.set_title(f"Response of the {response['output']} to a torque on the hub", loc="left")
    phase.plot(response["frequency_hz"], np.unwrap(response["phase_deg"], period=360))
    phase.set(xlabel="Frequency (Hz)", ylabel="Phase (deg)")
    for axes in (gain, phase):
        axes.grid(alpha=0.3)
    save_figure(figure, path)
