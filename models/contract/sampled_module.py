"""How a module tells the engine that its loads need not be found at every evaluation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...solvers.arrays import Floats
from .module import Module
from .system import Body, System


@dataclass(frozen=True)
class SlowLoads:
    """The engine may sample the module's loads, and extrapolate them in between.

    It picks the interval from the limits here, and from the module's effect on each natural mode.
    `advance` is then called only at instants at which the loads are sampled.
    """

    interval: float  # the longest that resolves what drives the loads, such as the waves (s)
    loads: Sequence[Floats]  # views of every number that `loads` adds to; a force comes first
    outputs: Sequence[Floats]  # views of the numbers that it sets for channels or for `report`
    needs_advance: bool = False  # a sample is valid only just after `advance`, at a step's start
    needs_every_step: bool = False  # for `advance`, or for channels that are not in `outputs`
    sudden_damping: float = 1.0  # its damping of a fast vibration, over that in a steady evaluation


class SampledModule(Module):
    load_stride: int  # half steps between the samples of its loads, or zero; the engine sets it

    def slow_loads(self, system: System, rotor_speed: float) -> SlowLoads | None:
        """Return how rarely `loads` may be called, at up to this rotor speed (rad/s).

        With None, it is called at every evaluation.
        """
        raise NotImplementedError

    def steps_between_advances(self, time_step: float) -> int:
        """Return the most steps that fit in `interval`, as a multiple of those between samples."""
        between_samples = max(1, self.load_stride // 2)
        samples = math.floor(self.interval / (between_samples * time_step) + 1e-9)
        return between_samples * max(1, samples)


def loads_on(body: Body, with_added_mass: bool = False) -> list[Floats]:
    """Return views of the numbers of a body that a module adds to."""
    added_mass = body.added_mass.reshape(-1, 1) if with_added_mass else ()
    return [*body.views("force", "moment"), *added_mass]
