"""Gives AeroDyn's sectional channels at any span, linear between the model's own sections."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....solvers.arrays import Floats
from ....solvers.interpolation import wrapped
from ....solvers.native import Array1, Struct, Table, call, compiled, kernel
from ...contract.module import Channel, Module
from ...contract.probes import AirProbes
from ...contract.system import System
from ..parameters import Aero
from .blades import Blades
from .quantities import AT_NODES, Quantity
from .readings import ALL_AXES, Components, Reading, take_reading


class BladeGauge(NamedTuple):
    """One listed channel."""

    prefix: str  # such as B1N2 or AB1N002
    quantity: str
    blade: int  # from zero
    span: float  # from the root (m)

    def channel(self, units: str, meaning: str, source: Floats, scale: float = 1.0) -> Channel:
        text = f"{meaning} on blade {self.blade + 1}, {self.span:.4g} m from its root"
        return Channel(self.prefix + self.quantity, units, text, source, scale)


class Blend(Struct):
    inner: Array1  # a view of one number of a reading
    outer: Array1
    part: float  # of the way to the outer one
    wraps: bool  # it is an angle from -π to π
    value: float


class BladeWind(Struct):
    probes: AirProbes


class SectionGauges(Module):
    """It reads the last sample of the loads, so they must be sampled at every step.

    Its `report` must follow that of the aerodynamic model.
    """

    blades: Blades
    winds: Table[BladeWind]  # without the tower's influence, which the sections' own probes have
    readings: Table[Reading]  # only of the sections that a gauge needs
    blends: Table[Blend]

    def __init__(self, aero: Aero, blades: Blades, gauges: Sequence[BladeGauge]) -> None:
        self.blades, self._gauges, places = blades, gauges, blades.span.places
        rows = [{"probes": AirProbes(each.nodes.position)} for each in blades.sections]
        self.winds = Table.of(BladeWind, rows)
        indices = np.interp([each.span for each in gauges], places, np.arange(len(places)))
        pairs = [
            [(gauge.blade, int(rounded(index))) for rounded in (np.floor, np.ceil)]
            for gauge, index in zip(gauges, indices, strict=True)
        ]
        needed = sorted({end for pair in pairs for end in pair})
        self.readings = Table(Reading, len(needed))
        readings = dict(zip(needed, self.readings, strict=True))
        for (blade, section), reading in readings.items():
            reading.assign(
                blade=blade, section=section, components=Table(Components, len(ALL_AXES))
            )
            reading.assign(is_polar=aero.is_polar, speed_of_sound=aero.stall.speed_of_sound)
        self.blends = Table(Blend, len(gauges))
        for blend, gauge, pair, index in zip(self.blends, gauges, pairs, indices, strict=True):
            quantity = AT_NODES[gauge.quantity]
            blend.inner, blend.outer = (_source(readings[end], quantity) for end in pair)
            blend.part, blend.wraps = index % 1, quantity.field in ("attack", "inflow")

    @compiled
    def report(self, system: System) -> None:
        for wind in self.winds:
            call(system.wind, wind.probes)
        for reading in self.readings:
            take_reading(reading, self.blades, self.winds[reading.blade].probes, system)
        for blend in self.blends:
            inner, change = blend.inner[0], blend.outer[0] - blend.inner[0]
            if blend.wraps:
                blend.value = _about_zero(inner + blend.part * _about_zero(change))
            else:
                blend.value = inner + blend.part * change

    def further_channels(self) -> Sequence[Channel]:
        channels = []
        for gauge, blend in zip(self._gauges, self.blends, strict=True):
            quantity = AT_NODES[gauge.quantity]
            source = blend.view("value")
            channels.append(gauge.channel(quantity.units, quantity.meaning, source, quantity.scale))
        return channels


@kernel
def _about_zero(angle: float) -> float:
    return wrapped(angle + math.pi, 2.0 * math.pi) - math.pi


def _source(reading: Reading, quantity: Quantity) -> Floats:
    axes = quantity.axes
    owner = reading if axes is None else reading.components[ALL_AXES.index(axes)]
    return owner.view(quantity.field, quantity.entry)
