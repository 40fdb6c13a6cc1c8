import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import BSpline

from keelwind.solvers.fourier import fast_length
from keelwind.solvers.interpolation import cell_of, spline_slopes, spline_weights, wrapped
from keelwind.solvers.lane_math import angle_of
from keelwind.solvers.native.lanes import lane_array
from keelwind.solvers.roots import ConvergenceError, bracketed_solver, rising_solver, solve_system
from keelwind.solvers.symmetric import solve_again, solve_in_place


@given(st.floats(-5, 5), st.integers(0, 3))
def test_bracketed_solver_finds_the_root_even_where_the_slope_vanishes(root, order):
    solve = bracketed_solver(lambda x, _: (x - root) ** (2 * order + 1))
    assert solve(None, -6.0, 7.0, 1e-12) == pytest.approx(root, abs=1e-10)


def test_bracketed_solver_gives_nan_without_a_bracket():
    assert math.isnan(bracketed_solver(lambda x, _: x * x + 1)(None, -1.0, 1.0, 1e-9))


@given(st.floats(-8, 12), st.floats(-8, 12))
def test_rising_solver_converges_from_any_guess(log_root, log_guess):
    root = 10.0**log_root
    solve = rising_solver(
        lambda x, _: (math.atan(x / root - 1), root / (root**2 + (x - root) ** 2))
    )
    assert solve(None, 10.0**log_guess, 0.0, math.inf) == pytest.approx(root, rel=1e-9)


def test_newton_solves_a_system_and_leaves_a_free_unknown_alone():
    def residual(point):
        return np.array([point[0] ** 2 + point[1] ** 2 - 25, point[0] - point[1] - 1, 0.0])

    assert solve_system(residual, np.array([1.0, 1.0, 7.0]), np.ones(3)) == pytest.approx([4, 3, 7])


def test_newton_names_the_unknown_that_has_no_solution():
    with pytest.raises(ConvergenceError) as caught:
        solve_system(lambda point: np.array([point[0] - 1, 1.0]), np.zeros(2), np.ones(2))
    assert caught.value.index == 1


@given(st.integers(1, 12), st.integers(0, 1000))
def test_symmetric_solver_equals_lapack(size, seed):
    random = np.random.default_rng(seed)
    factor = random.normal(size=(size, size)) * (random.random((size, size)) < 0.5)
    matrix, values = factor @ factor.T + np.eye(size), random.normal(size=size)
    expected = np.linalg.solve(matrix, values)
    solve_in_place(factors := lane_array(np.tril(matrix), 0.0), values, size)
    assert values == pytest.approx(expected)
    solve_again(factors, values, size)
    assert values == pytest.approx(np.linalg.solve(matrix, expected))


@given(st.floats(0, 0.999))
def test_spline_weights_are_the_b_splines(fraction):
    basis, places = BSpline.basis_element([-2, -1, 0, 1, 2]), fraction - np.arange(-1, 3)
    assert spline_weights(fraction) == pytest.approx(basis(places))
    assert spline_slopes(fraction) == pytest.approx(basis(places, 1))


@given(st.floats())
def test_places_never_leave_their_table(place):
    cell, fraction = cell_of(place, 5)
    assert cell <= 3 and 0 <= fraction <= 1
    with np.errstate(invalid="ignore"):
        assert 0 <= wrapped(place, 5.0) < 5


@given(st.floats(1, 1e7))
def test_fast_lengths_are_even_and_close(least):
    length = fast_length(least)
    assert length % 2 == 0 and least <= length <= 1.2 * least + 2
    assert 30**40 % length == 0


@given(st.floats(-math.pi, math.pi), st.floats(-30, 30))
def test_the_inlined_arc_tangent_is_the_librarys(angle, exponent):
    for turn in np.linspace(0, 2 * math.pi, 97):
        y, x = 10**exponent * math.sin(angle + turn), 10**exponent * math.cos(angle + turn)
        assert angle_of(y, x) == pytest.approx(math.atan2(y, x), abs=1e-15)
    assert angle_of(0.0, 0.0) == 0
    assert all(math.isnan(angle_of(*pair)) for pair in ((math.nan, 1.0), (1.0, math.nan)))
