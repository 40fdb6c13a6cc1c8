"""Potential-flow coefficients as WAMIT tabulates them: without dimensions, in each body's axes.

The modes are six for each body. Waves have the elevation exp(i ω t) at the origin.
"""

from dataclasses import dataclass, field

from ....solvers.arrays import Floats
from ...contract.sea_state import Phasors


@dataclass(frozen=True)
class WaveTable:
    """A load for each wave: the excitation, or the mean drift."""

    source: str  # how messages name it
    frequencies: Floats  # rising (rad/s)
    headings: Floats  # rising, within one turn (rad)
    values: Phasors  # indexed [frequency, heading, mode]


@dataclass(frozen=True)
class PairTable(WaveTable):
    """A quadratic transfer function (QTF), which is a load for each pair of waves.

    Its values are indexed [frequency, frequency, heading, heading, mode]. If it was computed only
    for pairs of one heading, the second axis of headings has a length of one.
    """

    @property
    def has_crossing_waves(self) -> bool:
        return self.values.shape[3] > 1


@dataclass(frozen=True)
class BodyTables:
    frequencies: Floats  # rising (rad/s)
    added_mass: Floats  # indexed [frequency, mode, mode]
    damping: Floats  # over the frequency
    excitation: WaveTable
    stiffness: Floats
    second_order: dict[str, WaveTable] = field(default_factory=dict)  # by WAMIT's file ending
