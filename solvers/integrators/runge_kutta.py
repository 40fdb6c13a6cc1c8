"""The classical fourth-order Runge-Kutta method (RK4), with four evaluations in each step."""

import numpy as np
from numpy import uint64

from ..native import Array1, compiled
from .integrator import Integrator, Problem, find_rates


class RungeKutta(Integrator):
    name = "runge_kutta"
    has_middle = True

    start: Array1
    weighted_rates: Array1

    def __init__(self, size: int) -> None:
        self.start, self.weighted_rates = np.zeros((2, size))

    @compiled
    def take_step(self, problem: Problem) -> None:
        values, rates, step = problem.values, problem.rates, problem.step
        start, weighted_rates, size = self.start, self.weighted_rates, uint64(len(values))
        for index in range(size):
            start[index], weighted_rates[index] = values[index], 0.0
        for stage in range(1, 4):
            weight, fraction = 1.0 if stage == 1 else 2.0, 1.0 if stage == 3 else 0.5
            for index in range(size):
                weighted_rates[index] += weight * rates[index]
                values[index] = start[index] + fraction * step * rates[index]
            find_rates(problem, fraction, stage == 2)
        for index in range(size):
            values[index] = start[index] + step / 6.0 * (weighted_rates[index] + rates[index])
