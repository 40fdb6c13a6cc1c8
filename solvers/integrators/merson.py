"""The fourth-order Kutta-Merson method, with five evaluations in each step.

It damps a resolved mode far less than RK4 does, and is stable at steps that are a third longer.
"""

import numpy as np
from numpy import uint64

from ..native import Array1, Array2, compiled
from .integrator import Integrator, Problem, find_rates

# Row n has the weights of the earlier rates for evaluation n + 1. The last row ends the step.
_WEIGHTS = (
    (1 / 3, 0.0, 0.0, 0.0, 0.0),
    (1 / 6, 1 / 6, 0.0, 0.0, 0.0),
    (1 / 8, 0.0, 3 / 8, 0.0, 0.0),
    (1 / 2, 0.0, -3 / 2, 2.0, 0.0),
    (1 / 6, 0.0, 0.0, 2 / 3, 1 / 6),
)
_FRACTIONS = (1 / 3, 1 / 3, 1 / 2, 1.0)


class Merson(Integrator):
    name = "merson"
    has_middle = True

    start: Array1
    stage_rates: Array2

    def __init__(self, size: int) -> None:
        self.start, self.stage_rates = np.zeros(size), np.zeros((len(_WEIGHTS), size))

    @compiled
    def take_step(self, problem: Problem) -> None:
        values, start, size = problem.values, self.start, uint64(len(problem.values))
        for index in range(size):
            start[index] = values[index]
        for stage in range(len(_WEIGHTS)):
            for index in range(size):
                self.stage_rates[stage, index], values[index] = problem.rates[index], start[index]
            for earlier in range(stage + 1):
                reach = problem.step * _WEIGHTS[stage][earlier]
                for index in range(size):
                    values[index] += reach * self.stage_rates[earlier, index]
            if stage < len(_FRACTIONS):
                find_rates(problem, _FRACTIONS[stage], stage == 2)
