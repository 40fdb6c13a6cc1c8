"""What a blade keeps for its dynamic stall. The models themselves are in `aero/stall/`."""

from collections.abc import Sequence

from ....solvers.native import Array1, Struct, Vector
from ....solvers.native.lanes import lane_zeros
from ...contract.geometry import TurbineGeometry
from ..parameters import Aero
from ..stall.beddoes_leishman import VortexHistory
from ..stall.constants import SectionConstants
from ..stall.four_state import FourStateHistory, KirchhoffTables
from ..stall.hgm import HgmHistory
from .polars import Airfoil
from .span import Span

_MODELS = ("four_state", "gonzalez", "minnema_pierce", "hgm", "oye")
FOUR_STATE, GONZALEZ, MINNEMA_PIERCE, HGM, OYE = range(len(_MODELS))


class Separation(Struct):
    """The chosen model, with what it needs to know of the sections' airfoils."""

    model: int
    tables: KirchhoffTables  # for the four-state model
    constants: SectionConstants  # for the others
    since: float  # the time from the last step to this instant (s)
    remembers: bool  # otherwise the flow has always been as it is now

    def __init__(
        self, aero: Aero, span: Span, turbine: TurbineGeometry, airfoils: Sequence[Airfoil]
    ) -> None:
        self.model = _MODELS.index(aero.stall.model)
        if self.model == FOUR_STATE:
            self.tables = KirchhoffTables(airfoils)
        else:
            self.constants = SectionConstants(aero, span, turbine)


class Lags(Struct):
    """The history of one blade's sections, of which each model uses its own part.

    AeroDyn's models write a *trial* history at every evaluation, and a step keeps its last one.
    """

    four_state: FourStateHistory
    vortex: VortexHistory
    vortex_trial: VortexHistory
    hgm: HgmHistory
    hgm_trial: HgmHistory

    spin: Vector  # the blade's angular velocity, in its own axes
    circulatory_lift: Array1  # the part of the lift coefficient that a wake carries
    weight: Array1  # of the model against the static polar
    is_partly_static: bool  # the packet that was last evaluated

    def __init__(self, count: int) -> None:
        self.four_state = FourStateHistory(count)
        self.vortex, self.vortex_trial = VortexHistory(count), VortexHistory(count)
        self.hgm, self.hgm_trial = HgmHistory(count), HgmHistory(count)
        self.circulatory_lift, self.weight = lane_zeros(2, count)
