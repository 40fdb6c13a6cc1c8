"""A given torque on the rotor in place of aerodynamics, as on a test bench."""

from collections.abc import Sequence

import numpy as np

from ...solvers.fourier import random_phasors
from ...solvers.native import Array1, State, compiled
from ...solvers.periodic_record import PeriodicRecord, read_record
from ..contract.limits import check_record_size
from ..contract.module import Channel, Module
from ..contract.system import System
from .parameters import Prescribed

_BANDWIDTH = 200  # of the fluctuation, in cycles for each time scale


class PrescribedTorque(Module):
    times: Array1
    torques: Array1
    row: State[int]
    fluctuation: PeriodicRecord
    torque: float

    def __init__(
        self, prescribed: Prescribed, duration: float, random: np.random.Generator
    ) -> None:
        self.assign(times=prescribed.history.time, torques=prescribed.history.torque)
        period = duration + 10 * prescribed.time_scale
        count = _BANDWIDTH * period / prescribed.time_scale
        check_record_size(200 * count, "prescribed.time_scale", "torque record", "Raise it.")
        harmonics = np.arange(1, int(count + 1e-6) + 1)
        sizes = (1 + 6 * harmonics / period * prescribed.time_scale) ** (-5 / 6)  # Kaimal's shape
        sizes *= prescribed.turbulence * np.sqrt(2 / np.sum(sizes**2))
        amplitudes = sizes[:, None] * random_phasors(random, len(harmonics), 1)
        self.fluctuation = PeriodicRecord(period, harmonics, amplitudes.astype(complex))

    @compiled
    def loads(self, system: System) -> None:
        times, torques = self.times, self.torques
        while self.row < len(times) - 2 and system.time > times[self.row + 1]:
            self.row += 1
        row = self.row
        part = min(max((system.time - times[row]) / (times[row + 1] - times[row]), 0.0), 1.0)
        self.torque = torques[row] + part * (torques[row + 1] - torques[row])
        if not system.steady:
            read_record(self.fluctuation, system.time)
            self.torque *= 1.0 + self.fluctuation.values[0]
        system.hub.moment += system.hub.rotation.T[0] * self.torque

    def channels(self) -> Sequence[Channel]:
        return [self.channel("torque", "RtAeroMxh", "N-m", "Aerodynamic torque about the shaft")]
