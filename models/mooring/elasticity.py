"""How a line's tension follows its strain: by a table, and stiffer in fast motions than in slow.

A fibre rope has a *settled strain*, which creeps toward the real one. Its tension is the static
one at the settled strain, plus the dynamic stiffness times the rest: a standard linear solid.
"""

import numpy as np

from ...solvers.native import Array1, State, Struct, kernel
from ..contract.watch import Watch
from .parameters import LineType

_HIGH_STRAIN = 0.1  # up to which a dynamic stiffness that grows with the tension is allowed for


class Elasticity(Struct):
    is_linear: bool  # the rest is then not needed
    strains: Array1  # from zero; beyond the last, the last slope goes on
    tensions: Array1
    dynamic_stiffness: float  # or zero (N)
    dynamic_slope: float
    relaxation_time: float
    greatest_stiffness: float  # (N)
    is_settling: State[bool]  # the line is at rest, so the static law holds
    watch: Watch  # on the strain, against the table's end

    def __init__(self, kind: LineType) -> None:
        self.strains, self.tensions = kind.static_curve()
        self.is_linear = not (kind.tension_strain or kind.dynamic_stiffness)
        self.watch = Watch(limit=self.strains[-1] if kind.tension_strain else np.inf)
        self.greatest_stiffness = (np.diff(self.tensions) / np.diff(self.strains)).max()
        if dynamic := kind.dynamic_stiffness:
            self.assign(dynamic_stiffness=dynamic.stiffness, dynamic_slope=dynamic.tension_factor)
            self.relaxation_time = dynamic.relaxation_time
            self.greatest_stiffness = max(
                self.greatest_stiffness, fast_stiffness(self, _HIGH_STRAIN)
            )


@kernel
def _along(xs: Array1, ys: Array1, x: float) -> tuple[float, float]:
    """Return the value and the slope of a rising broken line."""
    cell = 0
    while cell < len(xs) - 2 and x > xs[cell + 1]:
        cell += 1
    slope = (ys[cell + 1] - ys[cell]) / (xs[cell + 1] - xs[cell])
    return ys[cell] + slope * (x - xs[cell]), slope


@kernel
def static_tension(law: Elasticity, strain: float) -> float:
    return _along(law.strains, law.tensions, strain)[0]


@kernel
def static_strain(law: Elasticity, tension: float) -> float:
    return _along(law.tensions, law.strains, tension)[0]


@kernel
def fast_stiffness(law: Elasticity, settled: float) -> float:
    """Return the stiffness against a quick stretch. It is never under the static one (N)."""
    tension, slope = _along(law.strains, law.tensions, settled)
    return max(law.dynamic_stiffness + law.dynamic_slope * tension, slope)


@kernel
def creeps(law: Elasticity) -> bool:
    return law.dynamic_stiffness > 0.0 and not law.is_settling


@kernel
def tension_at(law: Elasticity, strain: float, settled: float) -> float:
    """Return the elastic tension, which is negative in a slack line (N)."""
    if not creeps(law):
        return static_tension(law, strain)
    return static_tension(law, settled) + fast_stiffness(law, settled) * (strain - settled)


@kernel
def strain_at(law: Elasticity, tension: float, settled: float) -> float:
    if not creeps(law):
        return static_strain(law, tension)
    return settled + (tension - static_tension(law, settled)) / fast_stiffness(law, settled)


@kernel
def crept(law: Elasticity, settled: float, tension: float, elapsed: float) -> float:
    """Return the settled strain after some time under this elastic tension."""
    if not creeps(law):
        return static_strain(law, tension)
    share = elapsed / (elapsed + law.relaxation_time)
    return settled + (strain_at(law, tension, settled) - settled) * share
