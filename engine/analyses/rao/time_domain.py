"""RAOs measured in simulated waves, as the free DOFs' amplitudes in waves of unit amplitude."""

import numpy as np

from ....inputs.case.case_file import LoadedCase
from ....models.contract.announcements import announce
from ....models.contract.errors import ParameterError
from ....models.contract.module import Channel
from ....models.contract.sea_state import Phasors
from ....solvers.arrays import Floats
from ...stepping.run import prepare
from ...stepping.stepper import run_in_memory

_RAMP_PERIODS, _WINDOW_PERIODS, _MOST_SETTLING_PERIODS = 6, 16, 300


def in_regular_wave(
    parked: LoadedCase, frequency: float, height: float, eigenvalues: Phasors
) -> Phasors:
    """Return the response to one regular wave (rad/s, m), once it has settled.

    The ramp hardly excites modes far from the wave's frequency, so only the near ones are waited
    for.
    """
    period = 2 * np.pi / frequency
    near = eigenvalues[np.abs(eigenvalues.imag - frequency) < 0.4 * frequency]
    decay = max((-near.real).min(initial=np.inf), 5 / (_MOST_SETTLING_PERIODS * period))
    waves = {"model": "regular", "height": height, "period": period, "ramp": _RAMP_PERIODS * period}
    window = _WINDOW_PERIODS * period
    times, series = _simulate(
        parked.changed(
            {"waves": waves, "duration": (_RAMP_PERIODS + 2) * period + 5 / decay + window}
        )
    )

    def response(end: float) -> Phasors:
        part = (end - times) / window
        weights = np.where((part >= 0) & (part <= 1), np.sin(np.pi * part) ** 2, 0.0)
        centred = series - np.average(series, axis=1, weights=weights)[:, None]
        amplitudes = centred @ (weights * np.exp(-1j * frequency * times))
        return amplitudes[1:] / amplitudes[0]

    last, earlier = response(times[-1]), response(times[-1] - 2 * period)
    if np.linalg.norm(last - earlier) > 0.005 * np.linalg.norm(last):
        announce(
            f"The response at {period:.4g} s had not settled after {times[-1]:.4g} s. "
            "A mode near it has very little damping, or the motion is not periodic."
        )
    return last


def in_irregular_sea(
    parked: LoadedCase, frequencies: Floats | None
) -> tuple[Floats, Phasors, Floats]:
    """Return frequencies (rad/s), the RAOs from Welch's cross-spectra, and the DOFs' series."""
    from scipy import signal

    times, series = _simulate(parked)
    series = series[:, len(times) // 10 :]
    length, rate = series.shape[1] // 6, 1 / (times[1] - times[0])
    known, shared = signal.csd(series[0], series, rate, nperseg=length, noverlap=3 * length // 4)
    known, power = 2 * np.pi * known, shared[0].real
    with parked.blame():
        if power.argmax() < 10:
            needed = times[-1] * 10 / max(int(power.argmax()), 1)
            raise ParameterError(
                "duration", f"is too short to resolve the spectrum. Make it {needed:.0f} s or more."
            )
        excited = known[power > 0.005 * power.max()]
        if frequencies is None:
            frequencies = np.geomspace(excited[0], excited[-1], 40)
        if frequencies.min() < excited[0] or frequencies.max() > excited[-1]:
            raise ParameterError(
                "waves",
                f"have energy only from {2 * np.pi / excited[-1]:.3g} to "
                f"{2 * np.pi / excited[0]:.3g} s. "
                "Ask for periods between those, or use --method regular.",
            )
    responses = [np.interp(frequencies, known[1:], each[1:] / power[1:]) for each in shared[1:]]
    return frequencies, np.transpose(responses), series[1:]


def _simulate(loaded: LoadedCase) -> tuple[Floats, Floats]:
    """Return the times, and a row for the elevation at the origin and for each free DOF."""
    simulation, stepping = prepare(loaded.changed({"output.interval": None}))
    sea, named = simulation.system.sea_state, simulation.named
    assert sea is not None
    stepping = stepping.with_interval(sea.period / 40)
    elevation = next(each for each in simulation.channels if each.name == "Wave1Elev")
    coordinates = [
        Channel(name, "", "", named.coordinates[name].view("value")) for name in named.free
    ]
    simulation.channels = [elevation, *coordinates]
    series = run_in_memory(simulation, stepping)
    return stepping.interval * np.arange(series.shape[1], dtype=float), series.astype(float)
