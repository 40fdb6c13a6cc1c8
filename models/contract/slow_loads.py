"""How a module tells the engine that its loads need not be found at every evaluation."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...solvers.arrays import Floats
from .system import Body


@dataclass(frozen=True)
class SlowLoads:
    """The engine may sample the module's loads, and extrapolate them in between.

    It picks the interval from the limits here, and from the module's effect on each natural mode.
    `advance` is then called only at instants at which the loads are sampled.
    """

    interval: float  # the longest that resolves what drives the loads, such as the waves (s)
    loads: Sequence[Floats]  # views of every number that `loads` adds to
    outputs: Sequence[Floats]  # views of the numbers that it sets for channels or for `report`
    needs_advance: bool = False  # a sample is valid only just after `advance`, at a step's start
    needs_every_step: bool = False  # `advance` must be called at every step
    needs_rows: bool = False  # each output row must fall on a sample


def loads_on(body: Body, with_added_mass: bool = False) -> list[Floats]:
    """Return views of the numbers of a body that a module adds to."""
    added_mass = body.added_mass.reshape(-1, 1) if with_added_mass else ()
    return [*body.views("force", "moment"), *added_mass]
