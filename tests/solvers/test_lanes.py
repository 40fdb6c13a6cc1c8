"""Vector instructions, against numpy's functions and against the same kernels in Python."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from keelwind.solvers.lane_math import angle_of, decay_over, running_total, sine_of
from keelwind.solvers.native import (
    Array1,
    Hook,
    Matrix,
    Singles1,
    Struct,
    Vector,
    call,
    compiled,
    cross,
    straight_kernel,
    vector,
)
from keelwind.solvers.native.lanes import (
    WIDTH,
    Packet,
    Vectors,
    any_lane,
    column,
    entries_from,
    greatest,
    lane_array,
    lane_zeros,
    last_lane,
    repeat,
    spread,
    total,
    where,
)


class Points(Struct):
    x: Array1
    y: Array1
    functions: Vectors
    mean_decay: Array1
    turned: Vectors
    looked_up: Vectors
    found: Array1
    running: Array1
    carried: float
    doubles: Array1
    singles: Singles1
    turn: Matrix
    summed: Vector
    largest: float
    has_negative: bool

    @compiled
    def work(self, other):
        for first in range(0, len(self.x), WIDTH):
            work_on(self, first)


@straight_kernel
def work_on(points, first):
    at = Packet(points, first)
    x, y = at.x, at.y
    left, at.mean_decay = decay_over(abs(x))
    at.functions = vector(angle_of(y, x), sine_of(x), left)
    at.turned = cross(points.turn @ vector(x, y, 1.0), spread(points.turn[0]))
    points.summed += total(at.turned)
    points.largest = greatest(x)
    points.has_negative |= any_lane(x < 0.0)
    seven, two = entries_from(points.doubles, x, 7), entries_from(points.singles, y, 6)[4:]
    at.looked_up = vector(sum(seven * spread(np.arange(1.0, 8.0))), two[0], two[1])

    at.running = running_total(x * column(points.doubles, 3)) + points.carried
    points.carried = last_lane(at.running)

    def step(place):
        return where(place < x, place + 1.0, place), 2.0 * place

    at.found = repeat(step, 0.0 * x)


def points_at(x, y):
    random = np.random.default_rng(1)
    return Points(
        x=lane_array(x),
        y=lane_array(y),
        doubles=random.normal(size=40),
        singles=random.normal(size=40),
        turn=random.normal(size=(3, 3)),
        **{name: lane_zeros(3, len(x)) for name in ("functions", "turned", "looked_up")},
        **{name: lane_zeros(len(x)) for name in ("mean_decay", "found", "running")},
    )


EXAMPLE = points_at([0.0], [0.0])
WORK = Hook().bind(EXAMPLE.work, EXAMPLE)


def worked(x, y):
    WORK.owner = points = points_at(x, y)
    call(WORK, points)
    return points


NUMBERS = arrays(float, 16, elements=st.floats(-60, 60).map(lambda each: round(each, 12)))


@given(NUMBERS, NUMBERS)
def test_elementary_functions_equal_numpys(x, y):
    x, y = x + 0.0, y + 0.0  # the sign of a zero is not kept
    points = worked(x, y)
    expected = [np.arctan2(y, x), np.sin(x), np.exp(-np.abs(x))]
    assert points.functions == pytest.approx(np.array(expected), abs=2e-13)
    size = np.maximum(np.abs(x), 1e-300)
    assert points.mean_decay == pytest.approx(-np.expm1(-size) / size, rel=1e-12)


@given(NUMBERS, NUMBERS)
def test_vector_instructions_equal_the_same_kernel_in_python(x, y):
    points, expected = worked(x, y), points_at(x, y)
    expected.work(expected)
    for name in ("functions", "turned", "looked_up", "found", "summed", "largest", "has_negative"):
        assert getattr(points, name) == pytest.approx(getattr(expected, name), abs=1e-9), name
    for each in (points, expected):
        assert each.running == pytest.approx(x.cumsum() * points.doubles[3], abs=1e-9)
    assert points.found == pytest.approx(2 * np.ceil(np.maximum(x, 0)))


def test_nan_stays_nan_and_reads_nothing_outside_an_array():
    points = worked([np.nan, 1.0, -1e300], [1.0, np.nan, 1e300])
    assert np.isnan(points.functions[0, :2]).all()
    assert np.isnan(points.functions[:, 0]).all()
    assert points.looked_up[1:, 1] == pytest.approx(points.singles[4:6])
    assert points.looked_up[1:, 2] == pytest.approx(points.singles[-2:])
