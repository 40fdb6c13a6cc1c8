"""The wind's drag on the tower and the nacelle. The rotor does not shelter them."""

import numpy as np

from ...solvers.native import (
    Array1,
    Vector,
    call,
    column_at,
    compiled,
    dot,
    set_column,
    straight_kernel,
    vector,
)
from ...solvers.native.lanes import WIDTH, Packet, lane_array, root
from ..contract.geometry import TurbineGeometry
from ..contract.nodes import Nodes
from ..contract.probes import AirProbes
from ..contract.sampled_module import SampledModule, SlowLoads
from ..contract.system import Body, System
from .parameters import Aero
from .sections.section_loads import air_interval

_SLICES = 10


class Drag(SampledModule):
    tower: Nodes  # at the middle of each slice
    tower_wind: AirProbes
    slice_drag: Array1  # force over speed squared
    has_nacelle_drag: bool
    nacelle: Nodes
    nacelle_wind: AirProbes
    nacelle_drag: Vector  # force over speed squared, for a flow along each of its axes

    def __init__(
        self, aero: Aero, turbine: TurbineGeometry, system: System, air_density: float
    ) -> None:
        fractions = (np.arange(_SLICES) + 0.5) / _SLICES
        diameters, drags = (
            np.interp(fractions, turbine.tower_fractions, column)
            for column in (turbine.tower_diameters, turbine.tower_drags)
        )
        areas = aero.tower_drag * drags * diameters * turbine.tower_length / _SLICES
        self.slice_drag = lane_array(0.5 * air_density * areas)
        middles = np.outer(fractions, [0.0, 0.0, turbine.tower_length])
        centre = aero.nacelle_drag.centre if aero.nacelle_drag else [0.0, 0.0, 0.0]
        self.tower = system.nodes_on(system.tower_base, middles)
        self.nacelle = system.nodes_on(system.nacelle, [centre])
        # The tower's foot is under most wind files' grids.
        self.tower_wind = AirProbes(self.tower.position, roaming=True)
        self.nacelle_wind = AirProbes(self.nacelle.position, roaming=True)
        if aero.nacelle_drag:
            self.has_nacelle_drag = True
            self.nacelle_drag = 0.5 * air_density * np.array(aero.nacelle_drag.areas)

    def slow_loads(self, system: System, rotor_speed: float) -> SlowLoads:
        return SlowLoads(air_interval(rotor_speed), [*self.tower.loaded, *self.nacelle.loaded], ())

    @compiled
    def loads(self, system: System) -> None:
        call(self.tower.locate, system)
        call(system.wind, self.tower_wind)
        for first in range(0, self.tower.count, WIDTH):
            _load_slices(self, system.tower_base, first)
        call(self.tower.apply, system)
        if self.has_nacelle_drag:
            call(self.nacelle.locate, system)
            call(system.wind, self.nacelle_wind)
            wind = system.nacelle.rotation.T @ column_at(self.nacelle_wind.velocity, 0)
            flow = wind - column_at(self.nacelle.velocity, 0)
            # This is the area that the flow sees, times its speed.
            seen = dot(self.nacelle_drag, vector(abs(flow[0]), abs(flow[1]), abs(flow[2])))
            set_column(self.nacelle.force, 0, flow * seen)
            call(self.nacelle.apply, system)


@straight_kernel
def _load_slices(drag: Drag, base: Body, first: int) -> None:
    node = Packet(drag.tower, first)
    flow = base.rotation.T @ Packet(drag.tower_wind, first).velocity - node.velocity
    speed = root(flow[0] ** 2 + flow[1] ** 2)
    node.force = vector(flow[0], flow[1], 0.0) * (Packet(drag, first).slice_drag * speed)
