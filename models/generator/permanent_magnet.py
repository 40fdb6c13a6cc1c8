"""A three-phase permanent-magnet generator on a passive load, as one phase's equivalent circuit.

The circuit is in its sinusoidal steady state at every instant, since it is far faster than the
rotor (Romanò et al., Wind Engineering 37, 2013, section 4.1). Values are root mean square.
"""

import math
from collections.abc import Sequence

from ...solvers.native import compiled
from ..contract.module import KILO, Channel
from ..contract.system import System
from .ideal import IdealGenerator
from .parameters import Circuit

_SLIDING_SPEED = 0.1  # the friction torque changes its sign over this speed (rad/s)


class PermanentMagnetGenerator(IdealGenerator):
    pole_pairs: float
    flux_linkage: float
    resistance: float
    inductance: float
    load_resistance: float
    load_inductance: float
    load_elastance: float  # the inverse of the series capacitance
    friction_torque: float
    core_loss: float

    voltage: float
    current: float
    loss: float

    def __init__(self, circuit: Circuit) -> None:
        self.assign(**circuit.model_dump(exclude={"load_capacitance"}))
        self.load_elastance = 1 / circuit.load_capacitance if circuit.load_capacitance else 0.0

    @compiled
    def loads(self, system: System) -> None:
        speed = self.speed = system.gear_ratio * system.shaft.speed
        frequency = max(abs(self.pole_pairs * speed), 1e-100)
        load_reactance = frequency * self.load_inductance - self.load_elastance / frequency
        resistance = self.resistance + self.load_resistance
        impedance = math.hypot(resistance, frequency * self.inductance + load_reactance)
        if system.off_grid:
            impedance = 1e100
        self.current = frequency * self.flux_linkage / impedance
        self.voltage = self.current * math.hypot(self.load_resistance, load_reactance)
        self.power = 3.0 * self.current**2 * self.load_resistance
        magnetic = 3.0 * resistance * speed * (self.pole_pairs * self.flux_linkage / impedance) ** 2
        drag = self.friction_torque * math.tanh(speed / _SLIDING_SPEED) + self.core_loss * speed
        self.power -= system.air_gap.vibratory_torque * speed
        self.loss = 3.0 * self.current**2 * self.resistance + drag * speed
        self.torque = system.generator_torque = magnetic + drag - system.air_gap.vibratory_torque
        system.shaft.force -= system.gear_ratio * self.torque

    def channels(self) -> Sequence[Channel]:
        return [
            *super().channels(),
            self.channel("voltage", "GenVoltage", "V", "RMS voltage on one phase of the load"),
            self.channel("current", "GenCurrent", "A", "RMS current in one phase"),
            self.channel("loss", "GenLoss", "kW", "Copper, core and friction losses", KILO),
        ]
