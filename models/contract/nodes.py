"""Points on a body, through which a module exchanges arrays of motion and load with the structure.

A module asks `system.nodes_on` for them once. In `loads` it calls `locate`, fills `force` and
`moment`, and calls `apply`. Whether and how the body bends is the structure's affair.
"""

import numpy as np

from ...solvers.arrays import Floats
from ...solvers.native import Hook, Struct, Vector
from ...solvers.native.lanes import Matrices, Vectors, lane_array, lane_zeros


class Nodes(Struct):
    """The arrays are indexed [axis, node], and vectors are in the body's axes unless stated.

    They are padded to whole packets with copies of the last node, whose loads are ignored. A node
    on a modal beam moves with the point of the beam's axis that has the same z. A node on a rod
    is fixed to the rod's nearest section, and turns with it.
    """

    count: int
    locate: Hook  # call(nodes.locate, system) sets the motion
    apply: Hook  # call(nodes.apply, system) adds the loads to the structure
    # In `report`, this locates the nodes and sets their accelerations, if they were asked for.
    accelerate: Hook
    # Views of the numbers that `apply` adds to, for `SlowLoads`. Nodes with added mass lack it,
    # since that mass must enter at every evaluation.
    loaded: list[Floats]

    rest: Vectors  # from the body's origin, when it is not deflected
    offset: Vectors  # the same, as it is deflected now
    position: Vectors  # in world axes
    velocity: Vectors  # over the ground
    turn: Vectors  # of the section from where it rests: 2 tan(angle / 2) along the turn's axis
    spin: Vectors  # the section's angular velocity against the body; only a rod's nodes have any
    acceleration: Vectors  # over the ground, as is the next
    spin_rate: Vectors

    force: Vectors
    moment: Vectors  # about the node
    added_mass: Matrices  # symmetric, and present if the nodes were asked for with it (kg)

    total_force: Vector  # of the last `apply`, in world axes
    total_moment: Vector  # about the body's origin

    def __init__(self, points: Floats) -> None:
        """`points` is indexed [node, axis]."""
        self.count = count = len(points)
        self.assign(rest=lane_array(np.transpose(points)), offset=lane_array(np.transpose(points)))
        for name in (
            "position",
            "velocity",
            "turn",
            "spin",
            "acceleration",
            "spin_rate",
            "force",
            "moment",
        ):
            setattr(self, name, lane_zeros(3, count))
