"""Linear equations of motion in first-order form."""

import numpy as np

from .arrays import Floats


def first_order_matrix(mass: Floats, damping: Floats, stiffness: Floats) -> Floats:
    """Return the state matrix, for states that are the coordinates and then their speeds."""
    count = len(mass)
    accelerations = -np.linalg.solve(mass, np.hstack([stiffness, damping]))
    return np.vstack([np.eye(count, 2 * count, count), accelerations])
