"""A wind field on a vertical grid, which the mean wind carries downstream unchanged."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class WindGrid:
    """The grid is centred on y = 0. Axes are the wind's: x downstream and z up."""

    velocities: NDArray[np.float32]  # indexed [time, z, y, component] (m/s)
    interval: float  # (s)
    spacing_y: float  # (m)
    spacing_z: float
    bottom: float
    advection_speed: float  # (m/s)
    periodic: bool
    offset: float = 0.0  # of a periodic record's first plane, downstream (m)
    # TurbSim's tower points, indexed [time, point, component] (m/s). They lie on y = 0, and run
    # down from `bottom` in steps of `spacing_z`.
    tower: NDArray[np.float32] | None = None

    def scaled(self, lengths: float) -> "WindGrid":
        """Return the grid scaled by Froude's law. The velocities are scaled in place."""
        root = lengths**0.5
        self.velocities[...] *= np.float32(root)
        return replace(
            self,
            interval=self.interval * root,
            spacing_y=self.spacing_y * lengths,
            spacing_z=self.spacing_z * lengths,
            bottom=self.bottom * lengths,
            advection_speed=self.advection_speed * root,
            offset=self.offset * lengths,
            tower=None if self.tower is None else self.tower * np.float32(root),
        )

    @property
    def half_width(self) -> float:
        return 0.5 * self.spacing_y * (self.velocities.shape[2] - 1)

    @property
    def top(self) -> float:
        return self.bottom + self.spacing_z * (self.velocities.shape[1] - 1)

    @property
    def head_start(self) -> float:
        """Return the record's time at x = 0 when a run starts (s).

        TurbSim lets a record that is not periodic begin half a width downstream, so that a
        yawed rotor is inside it.
        """
        return (self.offset if self.periodic else self.half_width) / self.advection_speed
