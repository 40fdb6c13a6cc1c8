"""A turbine that tumbles without damping, and the quantities that it must conserve."""

import numpy as np
import pytest

from keelwind.engine.stepping.stepper import Stepper
from keelwind.engine.stepping.time_stepping import TimeStepping
from keelwind.solvers.native import Hook, call
from support import IN_SPACE, assembled

UNDAMPED = {
    "tower.damping_ratio": 0,
    "rotor.blade_damping_ratio": 0,
    "nacelle.yaw_damping": 0,
    "drivetrain.damping": 0,
}


def tumbling(overrides):
    simulation = assembled(IN_SPACE | UNDAMPED | overrides)
    random = np.random.default_rng(3)
    for name in simulation.named.free:
        size = (
            0.002 if name in ("nacelle_yaw", "drivetrain_twist") or name.endswith("e_2") else 0.05
        )
        coordinate = simulation.named.coordinates[name]
        coordinate.value, coordinate.speed = size * random.normal(size=2)
    simulation.system.shaft.speed = 1.2
    if "roll" in simulation.named.free:
        simulation.system.roll.speed, simulation.system.pitch.speed = 0.05, -0.06
    for number, blade in enumerate(simulation.system.blades):
        blade.pitch.value = 0.3 * number
    return simulation


def advance(simulation, step, steps):
    Stepper(simulation, TimeStepping(step, steps, 1, ""))
    simulation.loop.stop_at = steps + 1
    call(Hook().bind(simulation.loop.run, simulation.system), simulation.system)
    assert simulation.system.time == pytest.approx(step * steps)


def invariants(simulation):
    """Energy, momentum, and angular momentum about the world's origin."""
    simulation.evaluate(forces_only=True)
    tree, links = simulation.named.tree, simulation.named.links.values()
    speeds, lower = (
        tree.coordinates.column("speed"),
        np.tril(tree.mass_matrix[:, : len(tree.coordinates)]),
    )
    energy = 0.5 * speeds @ (lower + np.tril(lower, -1).T) @ speeds
    energy += sum(0.5 * each.stiffness * each.stretched.value**2 for each in tree.springs)
    energy += 0.5 * simulation.case.drivetrain.stiffness * simulation.system.shaft_twist.value**2
    for rod in simulation.named.rods.values():
        energy += 0.5 * rod.stiffness @ rod.chain.values**2
    energy -= tree.gravity @ simulation.named.links["platform"].subtree.first_moment
    axes = [axis for link in links for axis in (*link.axes, *link.modes)]
    linear = sum(axis.linear_momentum * axis.coordinate.speed for axis in axes)
    return energy, linear, sum(axis.angular_momentum * axis.coordinate.speed for axis in axes)
