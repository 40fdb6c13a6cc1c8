"""Stands in for a module between the instants at which its loads are found.

The loads are extrapolated along the parabola through the last three samples. Over a whole
interval, that is the third-order Adams-Bashforth rule.
"""

import numpy as np
from numpy import uint64

from ...models.contract.sampled_module import SlowLoads
from ...models.contract.system import System
from ...solvers.native import Array1, Array2, Hook, State, Struct, Table, call, kernel

SAMPLES = 3
# The samples alternate once their second difference is this share of the force, in the mean square
# over so many of them.
_ROUGHNESS, _ROUGH_SAMPLES = 0.1, 40.0


class Number(Struct):
    value: Array1  # a view of one element, which another struct owns


class LoadHistory(Struct):
    numbers: Table[Number]  # the loads that the module adds to, and then the outputs that it sets
    load_count: int
    samples: State[Array2]  # of its share of the numbers, indexed [age, number]
    taken: State[int]  # how many samples there have been
    newest: State[int]  # the time of the last one, in half steps
    # Running mean squares of the first three loads, which are a body's force.
    squared_force: State[float]
    squared_bend: State[float]
    # Extrapolation has gone unstable, as it may where the damping has grown since the start. It
    # would settle on a wrong mean, so the loads are found at every evaluation from now on.
    alternates: State[bool]

    def __init__(self, slow: SlowLoads) -> None:
        # Two sets of nodes on one body name the same numbers, which must count only once.
        loads = {each.ctypes.data: each for each in slow.loads}
        views = [*loads.values(), *slow.outputs]
        self.numbers = Table.of(Number, [{"value": each} for each in views])
        self.assign(load_count=len(loads), samples=np.zeros((SAMPLES, len(views))), newest=-1)


@kernel
def take_sample(history: LoadHistory, loads: Hook, system: System) -> None:
    """Call the module, and remember what it has added."""
    samples, numbers = history.samples, history.numbers
    for index in range(uint64(len(numbers))):
        samples[2, index], samples[1, index] = samples[1, index], samples[0, index]
        samples[0, index] = numbers[index].value[0] if index < history.load_count else 0.0
    call(loads, system)
    for index in range(uint64(len(numbers))):
        samples[0, index] = numbers[index].value[0] - samples[0, index]
    history.taken += 1


@kernel
def watch_for_alternation(history: LoadHistory) -> None:
    samples, force, bend = history.samples, 0.0, 0.0
    for index in range(3 if history.taken >= SAMPLES else 0):
        force += samples[0, index] ** 2
        bend += (samples[0, index] - 2.0 * samples[1, index] + samples[2, index]) ** 2
    # A single jump counts for no more than a slight alternation does.
    bend = min(bend, 4.0 * _ROUGHNESS**2 * force)
    history.squared_force += (force - history.squared_force) / _ROUGH_SAMPLES
    history.squared_bend += (bend - history.squared_bend) / _ROUGH_SAMPLES
    is_rough = history.squared_bend > _ROUGHNESS**2 * history.squared_force
    history.alternates = is_rough and history.taken > _ROUGH_SAMPLES


@kernel
def extrapolate(history: LoadHistory, ahead: float) -> None:
    """Add the module's loads for a time that is `ahead` intervals after the last sample."""
    samples, numbers = history.samples, history.numbers
    oldest = 0.5 * ahead * (ahead + 1.0)
    for index in range(uint64(len(numbers))):
        change = samples[0, index] - samples[1, index]
        bend = change - (samples[1, index] - samples[2, index])
        others = numbers[index].value[0] if index < history.load_count else 0.0
        numbers[index].value[0] = others + samples[0, index] + ahead * change + oldest * bend
