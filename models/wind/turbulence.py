"""The grid and the strength of synthesised turbulence."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...solvers.fourier import fast_length
from ..contract.errors import ParameterError
from ..contract.geometry import TurbineGeometry
from ..contract.limits import check_record_size
from . import iec
from .grid import WindGrid
from .parameters import Wind

# The standard's deviation belongs to a ten-minute record, so no shorter one is made.
_SHORTEST_RECORD = 600.0


@dataclass(frozen=True)
class Turbulence:
    hub_speed: float
    deviation: float  # along the wind
    hub_height: float
    points: int
    spacing: float
    interval: float
    samples: int

    @classmethod
    def plan(
        cls, wind: Wind, hub_speed: float, turbine: TurbineGeometry, duration: float
    ) -> "Turbulence":
        diameter = 2 * turbine.tip_radius
        width = wind.grid_width or 1.35 * diameter
        if width < diameter:
            raise ParameterError(
                "grid_width", f"leaves the rotor outside the grid. Make it {diameter:g} m or more."
            )
        spacing = width / (wind.grid_points - 1)
        interval = wind.grid_interval or min(0.2, 0.4 * spacing / hub_speed)
        samples = max(duration + 60.0, _SHORTEST_RECORD) / interval
        check_record_size(
            12 * samples * wind.grid_points**2,
            "/duration",
            "wind record",
            "Shorten the run, lower wind.grid_points or raise wind.grid_interval.",
        )
        deviation = iec.deviation(wind, hub_speed)
        height, points = turbine.hub_height, wind.grid_points
        return cls(hub_speed, deviation, height, points, spacing, interval, fast_length(samples))

    def grid(self, velocities: NDArray[np.float32]) -> WindGrid:
        return WindGrid(
            velocities.reshape(self.samples, self.points, self.points, 3),
            self.interval,
            self.spacing,
            self.spacing,
            bottom=self.hub_height - self.spacing * (self.points // 2),
            advection_speed=self.hub_speed,
            periodic=True,
        )
