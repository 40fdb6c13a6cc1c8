"""Every integrator, against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelwind.solvers.integrators.integrator import (
    Problem,
    amplification,
    integrators,
    stable_radians,
)
from keelwind.solvers.native import Hook, Struct, call

BUILT_IN = {name: integrators()[name] for name in ("runge_kutta", "merson")}
RADII = {name: stable_radians(kind) for name, kind in BUILT_IN.items()}


class Swelling(Struct):
    """y' = y cos t, whose solution is exp(sin t)."""

    start: float
    middles: int

    def find_rates(self, problem):
        time = self.start + problem.fraction * problem.step
        problem.rates[:] = problem.values * math.cos(time)
        self.middles += problem.is_middle and problem.fraction == 0.5


def error_at_two(kind, steps):
    swelling, problem = Swelling(), Problem(values=[1.0], rates=[0.0], step=2 / steps)
    problem.evaluation = Hook().bind(swelling.find_rates, problem, pytest.fail)
    take_step = Hook().bind(kind(1).take_step, problem)
    for swelling.start in problem.step * np.arange(steps):
        problem.assign(fraction=0.0, is_middle=False)
        swelling.find_rates(problem)
        call(take_step, problem)
    assert swelling.middles == steps * kind.has_middle
    return abs(problem.values[0] - math.exp(math.sin(2)))


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_order_is_four(name):
    coarse, fine = (error_at_two(BUILT_IN[name], steps) for steps in (40, 80))
    assert math.log2(coarse / fine) == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize(("name", "fifth"), [("runge_kutta", 0), ("merson", 1 / 144)])
def test_the_amplification_is_the_published_polynomial(name, fifth):
    radians = np.array([0.3j, -1 + 2j, -2.5])
    expected = np.polyval([fifth, 1 / 24, 1 / 6, 1 / 2, 1, 1], radians)
    assert amplification(BUILT_IN[name], radians) == pytest.approx(expected)


@given(st.sampled_from(list(BUILT_IN)), st.floats(math.pi / 2, math.pi), st.floats(0, 1))
def test_no_decaying_mode_grows_within_the_stable_radius(name, angle, share):
    radians = np.array([share * RADII[name] * np.exp(1j * angle)])
    assert abs(amplification(BUILT_IN[name], radians)[0]) <= 1 + 1e-12


def test_the_stable_radius_of_rk4_is_the_known_one():
    assert RADII["runge_kutta"] == 2.6  # the largest half disc in its region has a radius of 2.616
