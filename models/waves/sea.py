"""The undisturbed sea at any point: waves with Wheeler's stretching, and a current."""

import math
from collections.abc import Sequence

import numpy as np

from ...solvers.fourier import fast_length
from ...solvers.interpolation import spline_gain, spline_weights, wrapped
from ...solvers.native import Array1, Table, Vector, compiled, dot, kernel, vector
from ..contract.errors import ParameterError
from ..contract.module import Channel, Module
from ..contract.parameters import Environment
from ..contract.system import System, WaterProbe, WaterProbes
from .parameters import Current, Waves
from .spectra import Components
from .train import WaveTrain, elevation_at, flow_at, set_time


class Sea(Module):
    system: System
    depth: float
    weight_density: float
    current: Vector  # at the surface
    current_shear: float

    has_waves: bool
    train: WaveTrain
    direction: Vector
    ramp: float
    may_follow: bool = True  # false once the points have proved too far apart for a table

    origin_record: Array1  # spline coefficients of the elevation at the origin
    origin_interval: float
    origin_elevation: float

    def __init__(self, current: Current, environment: Environment, system: System) -> None:
        self.assign(system=system, weight_density=environment.water_density * environment.gravity)
        self.assign(current=current.speed * _toward(current.heading), current_shear=current.shear)
        if current.speed:
            self.depth = environment.depth("for a current")

    def add_waves(
        self, waves: Waves, components: Components, environment: Environment, ramp: float
    ) -> None:
        self.depth = environment.depth("for waves")
        if not environment.gravity:
            raise ParameterError("/environment.gravity", "is zero, but waves need it. Raise it.")
        samples = fast_length(16 * components.harmonics[-1])
        interval = components.repeat_time / samples
        spectrum = np.zeros(samples // 2 + 1, complex)
        gain = spline_gain(components.frequencies * interval)
        spectrum[components.harmonics] = 0.5 * samples * components.amplitudes / gain
        record = np.fft.irfft(spectrum, samples)
        if -record.min() > 0.8 * self.depth:
            raise ParameterError(
                "file" if waves.model == "file" else "height",
                f"gives troughs of {-record.min():.3g} m in {self.depth:g} m of water. "
                "Lower the waves, or correct environment.water_depth.",
            )
        self.assign(has_waves=True, direction=_toward(waves.heading), ramp=ramp)
        self.assign(origin_record=record, origin_interval=interval)
        self.train = WaveTrain(components, self.depth, environment.gravity)

    @compiled
    def sample(self, probes: WaterProbes) -> None:
        if self.has_waves and not self.system.steady:
            _sample_waves(self, probes.points)
        else:
            for probe in probes.points:
                probe.velocity = _current(self, -probe.position[2])
                probe.elevation, probe.pressure = 0.0, 0.0
                probe.acceleration = vector(0.0, 0.0, 0.0)

    @compiled
    def report(self, system: System) -> None:
        self.origin_elevation = 0.0
        if self.has_waves and not system.steady:
            record, growth = self.origin_record, _growth(self)
            place = wrapped(system.time / self.origin_interval, len(record) * 1.0)
            weights = spline_weights(place - int(place))
            for index in range(4):
                coefficient = record[(int(place) - 1 + index) % len(record)]
                self.origin_elevation += growth * weights[index] * coefficient

    def on_pause(self, system: System) -> None:
        if self.has_waves:
            self.may_follow = self.train.follow_points()

    def channels(self) -> Sequence[Channel]:
        return [self.channel("origin_elevation", "Wave1Elev", "m", "Wave elevation at the origin")]


def _toward(heading: float) -> Vector:
    return vector(math.cos(math.radians(heading)), math.sin(math.radians(heading)), 0.0)


@kernel
def _sample_waves(sea: Sea, probes: Table[WaterProbe]) -> None:
    train, growth, upward = sea.train, _growth(sea), vector(0.0, 0.0, 1.0)
    set_time(train, sea.system.time)
    for probe in probes:
        distance = dot(probe.position, sea.direction)
        elevation = growth * elevation_at(train, distance)
        # Wheeler: the column from the seabed to the surface maps onto the still-water column.
        depth = (elevation - probe.position[2]) * sea.depth / (sea.depth + elevation)
        depth = min(depth, sea.depth) if depth > 0.0 else 0.0
        value, rate = flow_at(train, distance, depth)
        orbital = (sea.direction * value[0] + upward * value[1]) * growth
        probe.elevation, probe.velocity = elevation, orbital + _current(sea, depth)
        probe.acceleration = (sea.direction * rate[0] + upward * rate[1]) * growth
        probe.pressure = sea.weight_density * growth * value[2]
    if train.outgrown and sea.may_follow:
        sea.system.pause = True


@kernel
def _growth(sea: Sea) -> float:
    if sea.system.time >= sea.ramp:
        return 1.0
    return math.sin(0.5 * math.pi * sea.system.time / sea.ramp) ** 2


@kernel
def _current(sea: Sea, depth: float) -> Vector:
    if sea.current_shear == 0.0 or sea.depth == 0.0:
        return sea.current
    return sea.current * min(max(1.0 - depth / sea.depth, 0.0), 1.0) ** sea.current_shear
