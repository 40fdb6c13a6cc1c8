"""What other families need to know of the turbine's shape, before a run starts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class TurbineGeometry:
    """Undisplaced and undeflected, in metres and radians."""

    blade_count: int
    hub_radius: float
    tip_radius: float
    cone: float
    hub_height: float
    tower_length: float
    tower_fractions: NDArray[np.float64]
    tower_diameters: NDArray[np.float64]
    tower_drags: NDArray[np.float64]  # coefficients
