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


class Number(Struct):
    value: Array1  # a view of one element, which another struct owns


class LoadHistory(Struct):
    numbers: Table[Number]  # the loads that the module adds to, and then the outputs that it sets
    load_count: int
    samples: State[Array2]  # of its share of the numbers, indexed [age, number]
    taken: State[int]  # how many samples there have been
    newest: State[int]  # the time of the last one, in half steps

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
def extrapolate(history: LoadHistory, ahead: float) -> None:
    """Add the module's loads for a time that is `ahead` intervals after the last sample."""
    samples, numbers = history.samples, history.numbers
    oldest = 0.5 * ahead * (ahead + 1.0)
    for index in range(uint64(len(numbers))):
        change = samples[0, index] - samples[1, index]
        bend = change - (samples[1, index] - samples[2, index])
        others = numbers[index].value[0] if index < history.load_count else 0.0
        numbers[index].value[0] = others + samples[0, index] + ahead * change + oldest * bend
