"""Stops a run in which a blade flutters or diverges, and names the blade and its mode.

Stall bounds most flutter, so such a run would not overflow. It would give plausible loads for a
blade that has long since broken.
"""

import math

import numpy as np
from numpy import uint64

from ....solvers.native import Array1, State, Struct, Table, compiled, kernel
from ...contract.module import DEGREES, Module
from ...contract.system import System
from .chain import Chain
from .inertia import Rod
from .reduction import CORRECTION

LARGEST_TWIST = math.radians(30)
# The amplitudes at the tip that count as flutter when they last: of the twist, and of the
# edgewise deflection as a share of the blade's length.
_TWIST_AMPLITUDE, _EDGE_AMPLITUDE = math.radians(6), 0.06
_LASTING_PERIODS = 5  # of the blade's lowest mode, over which vibration is averaged
REMEDY = (
    "Check the blade's torsional stiffness, its damping and the offsets of its centres, and the "
    "rotor's speed and the wind."
)
_TWISTED, _TWISTING, _EDGEWISE = 1, 2, 3


class Vibration(Struct):
    """The swings of one quantity about its slow part."""

    slow: State[float]
    upward: State[float]  # the mean square of the swings above it
    downward: State[float]


class WatchedRod(Struct):
    chain: Chain
    twist: Vibration
    edge: Vibration
    squared_speeds: State[Array1]  # the mean ones of the modes


class Instability(Module):
    blades: Table[WatchedRod]
    lowest_frequency: float  # (rad/s)
    edge_amplitude: float
    culprit: State[int]

    def __init__(self, rods: list[Rod]) -> None:
        self._reduced = reduced = rods[0].reduced
        rows = [
            {"chain": rod.chain, "squared_speeds": np.zeros(len(reduced.names))}
            | {"twist": Vibration(), "edge": Vibration()}
            for rod in rods
        ]
        self.assign(blades=Table.of(WatchedRod, rows), lowest_frequency=reduced.frequencies[0])
        self.edge_amplitude = _EDGE_AMPLITUDE * reduced.stations[-1, 2]

    @compiled
    def advance(self, system: System) -> None:
        radians = self.lowest_frequency * system.elapsed
        following = min(0.5 * radians, 1.0) if radians > 0.0 else 1.0
        averaging = min(radians / (2.0 * math.pi * _LASTING_PERIODS), 1.0)
        for number in range(len(self.blades)):
            blade = self.blades[number]
            chain, means, tip = blade.chain, blade.squared_speeds, blade.chain.shape.count - 1
            twist = 2.0 * chain.turn[2, tip] / chain.turn_real[tip]
            for mode in range(uint64(len(means))):
                means[mode] += (chain.speeds[mode] ** 2 - means[mode]) * averaging
            twisting = _amplitude(blade.twist, twist, following, averaging)
            edgewise = _amplitude(blade.edge, chain.position[1, tip], following, averaging)
            if abs(twist) > LARGEST_TWIST:
                self.fault, self.culprit = _TWISTED, number
            elif twisting > _TWIST_AMPLITUDE:
                self.fault, self.culprit = _TWISTING, number
            elif edgewise > self.edge_amplitude:
                self.fault, self.culprit = _EDGEWISE, number

    def describe_fault(self) -> str:
        sign = {
            _TWISTED: f"twists by over {LARGEST_TWIST * DEGREES:.0f}°",
            _TWISTING: f"keeps swinging in twist by over ±{_TWIST_AMPLITUDE * DEGREES:.0f}°",
            _EDGEWISE: f"keeps swinging edgewise by over ±{self.edge_amplitude:.3g} m",
        }[self.fault]
        return f"{self.verdict(self.culprit)}: its tip {sign}. {REMEDY}"

    def verdict(self, index: int) -> str:
        """Return a clause that says whether this blade flutters or diverges, and in which mode."""
        blade, reduced = self.blades[index], self._reduced
        swings = sorted([blade.twist.upward, blade.twist.downward])
        # A diverging blade runs away to one side, without swinging back.
        flutters = self.fault in (_TWISTING, _EDGEWISE) or swings[0] > 0.02 * swings[1]
        moving = blade.squared_speeds / reduced.frequencies**2
        squares = moving if flutters else blade.chain.values[: len(moving)] ** 2
        ranked = [reduced.names[k] for k in np.argsort(-squares * reduced.stiffness)]
        ranked = [name for name in ranked if CORRECTION not in name]
        torsion = next((name for name in ranked if "torsion" in name), ranked[0])
        if not flutters:
            return f"blade {index + 1} diverges in its mode {torsion}"
        partner = f", with {torsion}" if torsion != ranked[0] and self.fault != _EDGEWISE else ""
        return f"blade {index + 1} flutters in its mode {ranked[0]}{partner}"


@kernel
def _amplitude(vibration: Vibration, value: float, following: float, averaging: float) -> float:
    """Step the filters, and return the amplitude of a sine with the weaker side's mean square."""
    vibration.slow += (value - vibration.slow) * following
    swing = value - vibration.slow
    vibration.upward += (max(swing, 0.0) ** 2 - vibration.upward) * averaging
    vibration.downward += (min(swing, 0.0) ** 2 - vibration.downward) * averaging
    return 2.0 * math.sqrt(min(vibration.upward, vibration.downward))
