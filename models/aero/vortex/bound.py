"""A blade's bound vortex rings, and the velocity that they and the wake induce on the blade.

The blade takes that velocity as a list of *components*, each at one point and along one direction.
"""

from collections.abc import Sequence

import numpy as np

from ....solvers.native import (
    Array1,
    Array2,
    Hook,
    State,
    Struct,
    Table,
    call,
    compiled,
    dot,
    set_column,
)
from ....solvers.vortex.direct import Influence
from ....solvers.vortex.filaments import Net, vector_in
from .circulation import Strips


class ComponentSet(Struct):
    """Components at consecutive points, on which the same segments of the blade act."""

    influence: Influence
    follow: Hook  # of the influence
    first_point: int


class Bound(Struct):
    """One blade's rings and components."""

    circulation: State[Array1]  # row by row from the leading edge (m²/s)
    last_circulation: State[Array1]  # at the last time step
    growth: State[Array1]  # the circulation's rate over the last time step (m²/s²)
    influence: State[Array2]  # of the blade's own rings, indexed [ring, component] (1/m)
    rest: State[Array1]  # from the wake and the other blades, at the last wake step (m/s)
    rest_change: State[Array1]  # from then until the next wake step
    induced: State[Array1]  # from all vortices, at the last evaluation
    strips: Strips

    sets: Table[ComponentSet]
    points: Array2  # where the blade will be at the next wake step, indexed [point, axis]
    velocities: Array2  # from the wake and the other blades, at those points
    directions: Array2  # indexed [component, axis]

    def connect(self, net: Net, influences: Sequence[Influence], first_points: list[int]) -> None:
        """Set up the components, given each set's influence and first point."""
        sets = [
            {"influence": each, "follow": Hook().bind(each.follow, net), "first_point": first}
            for each, first in zip(influences, first_points, strict=True)
        ]
        count = sum(each.matrix.shape[1] for each in influences)
        self.assign(sets=Table.of(ComponentSet, sets), directions=np.zeros((count, 3)))
        self.influence = np.zeros((len(self.circulation), count))
        self.rest, self.rest_change, self.induced = np.zeros((3, count))

    @compiled
    def look_ahead(self, net: Net) -> None:
        """Renew `influence` and the rest after a wake step, from `points` and `velocities`."""
        first = 0
        for each in self.sets:
            influence, count = each.influence, each.influence.matrix.shape[1]
            for index in range(count):
                set_column(
                    influence.points, index, vector_in(self.points, each.first_point + index)
                )
                set_column(influence.directions, index, vector_in(self.directions, first + index))
            call(each.follow, net)
            for index in range(count):
                # The new matrix differs a little from the last, and this keeps the sum continuous.
                component, rest = first + index, self.induced[first + index]
                for ring in range(len(self.circulation)):
                    self.influence[ring, component] = influence.matrix[ring, index]
                    rest -= self.circulation[ring] * influence.matrix[ring, index]
                velocity = vector_in(self.velocities, each.first_point + index)
                ahead = dot(velocity, vector_in(self.directions, component))
                self.rest[component], self.rest_change[component] = rest, ahead - rest
            first += count
