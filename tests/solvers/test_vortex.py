"""The vortex kernels against closed forms, and the tree against the direct sum."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ellipe, ellipk

from keelwind.solvers.dense import solve_general
from keelwind.solvers.vortex.crew import Crew
from keelwind.solvers.vortex.direct import DirectSum
from keelwind.solvers.vortex.filaments import Edges, Net
from keelwind.solvers.vortex.tree import Forest, Tree
from keelwind.solvers.vortex.tree_sum import TreeSum

BOTH = pytest.mark.parametrize("exact", [True, False], ids=["direct", "tree"])


def induced(lines, points, exact, strengths=1.0, core=1e-6, tolerance=1e-7, threads=1):
    """At `points`, by polylines that are indexed [line, vertex, axis]."""
    lines, points = np.asarray(lines, float), np.atleast_2d(points).astype(float)
    numbers = np.arange(lines.size // 3).reshape(lines.shape[:2])
    start, end = numbers[:, :-1].ravel(), numbers[:, 1:].ravel()
    net = Net(numbers.size, 1 + len(lines))
    net.positions[:], net.rings[1:] = lines.reshape(-1, 3), strengths
    plus, crew = 1 + start // lines.shape[1], Crew(threads)
    edges = Edges(start, end, plus, 0 * plus, np.full(len(start), core))
    if exact:
        task = DirectSum(net, edges, len(points))
    else:
        parts = np.array_split(np.arange(len(edges)), 1 + len(edges) // 1000)
        trees = [Tree(edges[each]) for each in parts]
        crew.begin(crew.job_for(Forest(net, trees)))
        task = TreeSum(net, trees, len(points), tolerance)
    task.aim(points)
    crew.begin(crew.job_for(task))
    crew.finish()
    return task.velocities


def helix(radius, pitch, turns, phase=0.0, per_turn=360):
    angles = np.linspace(*(2 * np.pi * np.array(turns)), int(np.ptp(turns) * per_turn) + 1)
    around = radius * np.exp(1j * (angles + phase))
    return np.column_stack([around.real, around.imag, pitch * angles / (2 * np.pi)])


@BOTH
@pytest.mark.parametrize("core", [1e-6, 0.4])
def test_a_straight_segment(exact, core):
    h, along = np.array([0.1, 0.4, 1.0, 3.0]), np.array([0.5, -1.0, 2.0, 4.5])
    points = np.column_stack([h, 0 * h, along])
    velocities = induced([[[0, 0, 0], [0, 0, 3]]], points, exact, 2.5, core)
    cosines = along / np.hypot(h, along) + (3 - along) / np.hypot(h, 3 - along)
    expected = 2.5 / (4 * np.pi * h) * cosines * h**2 / np.sqrt(core**4 + h**4)
    assert velocities[:, 1] == pytest.approx(expected, rel=1e-12 if exact else 3e-4)
    assert velocities[:, [0, 2]] == pytest.approx(0, abs=1e-7)


@BOTH
def test_a_segment_induces_nothing_on_its_own_line_or_if_it_has_no_length(exact):
    lines = [[[0, 0, 0], [0, 0, 3]], [[0, 0, 1], [0, 0, 1]]]
    points = [[0, 0, z] for z in (-1, 0, 1, 3, 4)]
    assert induced(lines, points, exact, core=0.1) == pytest.approx(0, abs=1e-12)


@BOTH
def test_a_ring_against_elliptic_integrals(exact):
    radius, r, z = 2.0, np.array([0.3, 1.5, 2.0, 3.0, 5.0]), np.array([0.0, 0.4, 1.0, -0.5, 4.0])
    velocities = induced([helix(radius, 0, (0, 1))], np.column_stack([r, 0 * r, z]), exact)
    far, near = (radius + r) ** 2 + z**2, (radius - r) ** 2 + z**2
    first, second = ellipk(4 * radius * r / far), ellipe(4 * radius * r / far)
    axial = first + (radius**2 - r**2 - z**2) / near * second
    radial = z / r * ((radius**2 + r**2 + z**2) / near * second - first)
    expected = np.column_stack([radial, 0 * r, axial]) / (2 * np.pi * np.sqrt(far))[:, None]
    assert velocities == pytest.approx(expected, abs=2e-5)


@BOTH
def test_a_helix_on_its_axis_and_its_circulation_around_it(exact):
    radius, pitch, turns = 1.0, 0.8, (-30, 30)
    line, heights = helix(radius, pitch, turns), np.array([0.0, 7.3, 24.0, 26.0])
    velocities = induced([line], np.outer(heights, [0, 0, 1]), exact)
    ends = np.subtract.outer(pitch * np.array(turns), heights)
    expected = np.diff(ends / np.hypot(ends, radius), axis=0)[0] / (2 * pitch)
    assert velocities[:, 2] == pytest.approx(expected, abs=2e-4)
    # Stokes's theorem: a loop around the helix encloses it once, and a loop inside it not at all.
    for size, enclosed in ((1.5, 1.0), (0.5, 0.0)):
        loop = helix(size, 0, (0, 1), per_turn=48)[:-1]
        swirl = np.cross(loop, induced([line], loop, exact))[:, 2].mean()
        assert 2 * np.pi * swirl == pytest.approx(enclosed, abs=3e-3)


@BOTH
def test_a_vortex_cylinder_induces_half_its_far_velocity_all_over_its_mouth(exact):
    edges = np.append(0, np.cumsum(0.01 * 1.01 ** np.arange(480)))
    rings = helix(1.0, 0, (0, 1), per_turn=120) + np.multiply.outer(
        0.5 * (edges[1:] + edges[:-1]), [[0, 0, 1]]
    )
    points = [[0, 0, 0], [0.5, 0, 0], [0, 0.9, 0], [1.2, 0, 0], [0, 0, -1], [0.3, 0, 20]]
    expected = [0.5, 0.5, 0.5, 0, 0.5 * (1 - np.sqrt(0.5)), 1]
    assert induced(rings, points, exact, np.diff(edges))[:, 2] == pytest.approx(expected, abs=2e-3)


def tangle(seed, scale):
    random = np.random.default_rng(seed)
    lines = np.array(
        [helix(random.uniform(0.2, 1), 0.3, (0, 8), random.uniform(0, 7), 24) for _ in range(12)]
    )
    lines = scale * (lines + random.normal(0, 0.02, lines.shape) + random.normal(0, 50, 3))
    return lines, lines.reshape(-1, 3)[::5], scale * random.normal(size=len(lines))


@given(st.integers(0, 10**6), st.floats(0.01, 1000))
def test_the_tree_follows_the_direct_sum_at_any_scale(seed, scale):
    lines, points, strengths = tangle(seed, scale)
    direct = induced(lines, points, True, strengths, 0.03 * scale)
    tree = induced(lines, points, False, strengths, 0.03 * scale, tolerance=1e-4)
    assert np.std(tree - direct) < 2e-3 * np.std(direct)


@given(st.integers(0, 10**6))
def test_a_cells_expansion_is_exact_to_second_order(seed):
    """The error of open segments then falls with the fifth power of the distance."""
    random = np.random.default_rng(seed)
    lines, strengths = random.normal(size=(40, 2, 3)), random.normal(size=40)
    directions = random.normal(size=(30, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    near, far = (
        np.std(
            induced(lines, points, False, strengths, tolerance=1e3)
            - induced(lines, points, True, strengths)
        )
        for points in (20 * directions, 40 * directions)
    )
    assert np.log2(near / far) == pytest.approx(5, abs=0.3)


@given(st.integers(1, 70), st.integers(1, 70))
def test_segments_that_coincide_and_points_that_coincide_are_all_counted(segments, points):
    line, point = [[0, 0, 0], [0, 0, 3]], [1, 0, 1]
    expected = segments * induced([line], point, True)
    found = induced([line] * segments, [point] * points, False)
    assert found == pytest.approx(np.tile(expected, (points, 1)), rel=1e-5)


def test_the_sum_does_not_depend_on_the_threads():
    lines, points, strengths = tangle(1, 1.0)
    one, three = (induced(lines, points, False, strengths, 0.03, threads=n) for n in (1, 3))
    assert np.array_equal(one, three)


@given(st.integers(1, 12), st.integers(0, 10**6))
def test_elimination_equals_lapack(size, seed):
    random = np.random.default_rng(seed)
    matrix, values = random.normal(size=(size, size)), random.normal(size=size)
    matrix[0, 0] *= size == 1  # so that it must pivot
    expected = np.linalg.solve(matrix, values)
    solve_general(matrix, values)
    assert values == pytest.approx(expected, rel=1e-7, abs=1e-9)
