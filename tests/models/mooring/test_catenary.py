import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from support import solved_catenary as solved


@pytest.mark.parametrize("seed", range(60))
def test_tensions_equal_moorpys_from_slack_to_taut(seed):
    from moorpy.Catenary import catenary

    random = np.random.default_rng(seed)
    length, weight, stiffness = 10 ** random.uniform([1.5, 1, 7], [3.2, 3.5, 9.5])
    rise = length * random.uniform(0.05, 0.9)
    slack, taut = length - rise, np.sqrt(length**2 - rise**2)
    span = slack + (taut - slack) * random.uniform(0.05, 1.1)
    line = solved(
        length=length, weight=weight, axial_stiffness=stiffness, span=span, second_height=rise
    )
    _, lift, horizontal, vertical, _ = catenary(
        span, rise, length, stiffness, weight, Tol=1e-9, MaxIter=500
    )
    found = [line.horizontal, line.second_vertical, line.first_vertical]
    assert found == pytest.approx(
        [-horizontal, -vertical, -lift], rel=1e-4, abs=1e-4 * abs(vertical)
    )


@given(
    span=st.floats(0, 110),
    first=st.floats(0, 90),
    second=st.floats(0, 90),
    weight=st.sampled_from([-50.0, 0.01, 700.0]),
    was_suspended=st.booleans(),
)
def test_integrating_along_the_line_leads_from_one_end_to_the_other(
    span, first, second, weight, was_suspended
):
    line = solved(
        length=100, weight=weight, axial_stiffness=1e7, span=span,
        first_height=first, second_height=second, suspended=was_suspended,
    )  # fmt: skip
    touchdown, horizontal = line.first_vertical / weight, line.horizontal
    lift_off = touchdown + line.grounded_length

    def slope(place, axis):
        vertical = weight * (min(place - touchdown, 0) + max(place - lift_off, 0))
        return (horizontal, vertical)[axis] * (
            1 / max(np.hypot(horizontal, vertical), 1e-30) + 1e-7
        )

    def reach(axis, end=100):
        kinks = [each for each in (touchdown, lift_off) if 0 < each < end]
        return quad(slope, 0, end, (axis,), points=kinks or None, limit=200)[0]

    assert reach(1) == pytest.approx(second - first, abs=1e-3)
    assert reach(0) == pytest.approx(span, abs=1e-2) or (
        horizontal == 0 and span <= line.grounded_length
    )
    assert first + reach(1, np.clip(touchdown, 0, 100)) > -1e-3
    hanging = line.first_vertical + line.second_vertical
    assert hanging == pytest.approx(weight * (100 - line.grounded_length), abs=1e-6)


@pytest.mark.parametrize("span", [0.0, 1e-6])
def test_a_plumb_tendon_is_a_spring(span):
    line = solved(length=100, weight=10, axial_stiffness=1e8, span=span, second_height=101)
    assert (line.first_vertical, line.second_vertical) == pytest.approx((-1e6 + 500, 1e6 + 500))


def test_a_weightless_line_is_a_spring_that_cannot_push():
    taut, slack = (
        solved(length=length, axial_stiffness=1e6, span=30, second_height=40) for length in (49, 51)
    )
    assert np.hypot(taut.horizontal, taut.second_vertical) == pytest.approx(1e6 / 49, rel=1e-6)
    assert np.hypot(slack.horizontal, slack.second_vertical) < 1e-3
