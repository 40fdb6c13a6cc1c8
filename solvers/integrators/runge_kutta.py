"""The classical fourth-order Runge-Kutta method, one stage at a time.

The states live wherever their owners keep them. For each of the four stages the caller
evaluates the rates at `stage_time`, and then calls `finish_stage`.
"""

import numpy as np
from numpy.typing import NDArray

from ..native import Array1, Struct, Table, kernel

STAGES = 4


class Variable(Struct):
    value: Array1  # of one element: a view of the owner's number
    rate: Array1
    at_start: float
    weighted_rates: float
    next_value: float


@kernel
def stage_time(stage: int) -> float:
    """As a fraction of the step."""
    return 0.5 * ((stage + 1) // 2)


@kernel
def finish_stage(states: Table[Variable], stage: int, step: float) -> None:
    """Take in the rates, and move the states to the next stage or to the end of the step."""
    weight = 1.0 / 3.0 if stage == 1 or stage == 2 else 1.0 / 6.0
    reach = step * stage_time(stage + 1)
    for state in states:
        rate = state.rate[0]
        if stage == 0:
            state.at_start, state.weighted_rates = state.value[0], 0.0
        state.weighted_rates += weight * rate
        change = step * state.weighted_rates if stage == STAGES - 1 else reach * rate
        state.next_value = state.at_start + change
    # A second pass, since one state (a speed) can be the rate of another.
    for state in states:
        state.value[0] = state.next_value


def stable_step(eigenvalues: NDArray[np.complex128]) -> float:
    """The longest step at which no decaying or neutral mode grows."""
    # The stability region holds the left half of the disc of this radius.
    radius = 2.6
    fastest = np.abs(eigenvalues).max(initial=0.0)
    return float(radius / fastest) if fastest else np.inf
