"""Nodes on bodies, against differences of their positions and the principle of virtual work."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from keelwind.solvers.native import call
from support import IN_SPACE, ROD, assembled

TURBINE = assembled(IN_SPACE)
SYSTEM, COORDINATES = TURBINE.system, TURBINE.named.tree.coordinates
BODIES = {"tower": SYSTEM.tower_base, "nacelle": SYSTEM.nacelle, "blade": SYSTEM.blades[1].body}
POINTS = np.linspace([0, 0, 0], [1, -2, 60], 11)
NODES = {name: SYSTEM.nodes_on(body, POINTS) for name, body in BODIES.items()}
SEEDED_BODY = (st.sampled_from(list(BODIES)), st.integers(0, 1000))


def located(name, values, speeds):
    COORDINATES.column("value")[:], COORDINATES.column("speed")[:] = values, speeds
    call(TURBINE.loop.move, SYSTEM)
    call(NODES[name].locate, SYSTEM)
    return NODES[name]


@given(*SEEDED_BODY)
def test_the_velocity_is_the_rate_of_the_position(name, seed):
    values, speeds = np.random.default_rng(seed).normal(0, 0.4, (2, len(COORDINATES)))
    later, earlier = (
        located(name, values + by * speeds, 0).position.copy() for by in (1e-6, -1e-6)
    )
    nodes = located(name, values, speeds)
    assert BODIES[name].rotation @ nodes.velocity == pytest.approx(
        (later - earlier) / 2e-6, abs=1e-5
    )


@given(*SEEDED_BODY)
def test_loads_do_the_same_work_on_the_dofs_as_on_the_nodes(name, seed):
    random, body, count = np.random.default_rng(seed), BODIES[name], len(POINTS)
    values, speeds = random.normal(0, 0.4, (2, len(COORDINATES)))
    later, earlier = (located(name, values + by * speeds, 0).turn.copy() for by in (1e-6, -1e-6))
    nodes = located(name, values, speeds)
    nodes.force[:], nodes.moment[:] = random.normal(size=(2, *nodes.force.shape))
    call(nodes.apply, SYSTEM)
    spins = (body.rotation.T @ body.angular_velocity)[:, None] + (later - earlier) / 2e-6
    at_nodes = np.sum((nodes.force * nodes.velocity + nodes.moment * spins)[:, :count])
    on_frame = body.force @ body.velocity + body.moment @ body.angular_velocity
    assert on_frame + COORDINATES.column("force") @ speeds == pytest.approx(at_nodes, abs=1e-6)


def test_the_towers_last_node_is_where_its_top_is():
    values = np.random.default_rng(1).normal(0, 0.4, len(COORDINATES))
    top = SYSTEM.nodes_on(SYSTEM.tower_base, [[0, 0, TURBINE.turbine.tower_beam.span[-1]]])
    located("tower", values, values)
    call(top.locate, SYSTEM)
    assert top.position[:, 0] == pytest.approx(SYSTEM.tower_top.position)
    assert SYSTEM.tower_base.rotation @ top.velocity[:, 0] == pytest.approx(
        SYSTEM.tower_top.velocity
    )


RODS = assembled(IN_SPACE | ROD)
ON_ROD = RODS.system.nodes_on(RODS.system.blades[1].body, POINTS, with_accelerations=True)


def on_rod(state):
    """Return the nodes' position, velocity and angular velocity in world axes, as copies."""
    rates, body = RODS.rates_at(state), RODS.system.blades[1].body
    RODS.read_channels()
    call(ON_ROD.accelerate, RODS.system)
    spin = body.angular_velocity[:, None] + body.rotation @ ON_ROD.spin
    return np.array([ON_ROD.position, body.rotation @ ON_ROD.velocity, spin]), rates


@pytest.mark.parametrize("seed", range(5))
def test_a_rods_nodes_have_consistent_motion_and_virtual_work(seed):
    random, body, count = np.random.default_rng(seed), RODS.system.blades[1].body, len(POINTS)
    sizes = [2 if "flap_1" in name else 0.03 for name in RODS.state_names]
    state = random.normal(0, sizes)
    motion, rates = on_rod(state)
    expected = [motion[1], body.rotation @ ON_ROD.acceleration, body.rotation @ ON_ROD.spin_rate]
    differences = (on_rod(state + 1e-7 * rates)[0] - on_rod(state - 1e-7 * rates)[0]) / 2e-7
    for found, each in zip(differences, expected, strict=True):
        assert found == pytest.approx(each, abs=1e-5 * np.abs(each).max())

    RODS.state = state
    call(RODS.loop.move, RODS.system)
    call(ON_ROD.locate, RODS.system)
    ON_ROD.force[:], ON_ROD.moment[:] = loads = random.normal(size=(2, *ON_ROD.force.shape))
    call(ON_ROD.apply, RODS.system)
    coordinates = RODS.named.tree.coordinates
    power = body.force @ body.velocity + body.moment @ body.angular_velocity
    power += coordinates.column("force") @ coordinates.column("speed")
    assert power == pytest.approx(np.sum((body.rotation @ loads * motion[1:])[..., :count]))
