"""Corrects the accelerations that a controller library senses at the end of a step.

They are those of the integrator's last stage, whose state is only approximate. A library that
integrates them would turn their small bias into a false velocity. The trapezoidal rule for the
step's change of speed has no bias, but is poor for fast modes. So only its slow part is used.
"""

import numpy as np

from ...models.contract.system import Coordinate
from ...solvers.integrators.integrator import Problem
from ...solvers.native import Array1, State, Struct, Table, kernel

_SMOOTHING_STEPS = 10.0


class Sensing(Struct):
    coordinates: Table[Coordinate]  # the problem's values start with each one's value and speed
    halfway_speeds: Array1  # as predicted at the step's start
    biases: State[Array1]

    def __init__(self, coordinates: Table[Coordinate]) -> None:
        self.coordinates = coordinates
        self.halfway_speeds, self.biases = np.zeros((2, len(coordinates)))


@kernel
def predict_speeds(sensing: Sensing, problem: Problem) -> None:
    for index in range(len(sensing.coordinates)):
        gain = 0.5 * problem.step * problem.rates[2 * index + 1]
        sensing.halfway_speeds[index] = problem.values[2 * index + 1] + gain


@kernel
def remove_bias(sensing: Sensing, problem: Problem) -> None:
    """Correct the coordinates' accelerations, once the problem has been stepped."""
    for index in range(len(sensing.coordinates)):
        coordinate = sensing.coordinates[index]
        gain = problem.values[2 * index + 1] - sensing.halfway_speeds[index]
        bias = coordinate.acceleration - gain * 2.0 / problem.step
        sensing.biases[index] += (bias - sensing.biases[index]) / _SMOOTHING_STEPS
        coordinate.acceleration -= sensing.biases[index]
