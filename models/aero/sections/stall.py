"""What a blade keeps for its dynamic stall. The models themselves are in `aero/stall/`."""

from collections.abc import Sequence

from ....solvers.native import Array1, Struct, Vector
from ....solvers.native.lanes import lane_zeros
from ...contract.geometry import TurbineGeometry
from ..parameters import Aero
from ..stall.constants import SectionConstants
from ..stall.four_state import FourStateHistory, KirchhoffTables
from ..stall.hgm import HgmHistory
from ..stall.leading_edge import LeadingEdgeHistory, StallOnsets
from ..stall.vortex_lift import VortexHistory
from .polars import Airfoil
from .span import Span

_MODELS = ("four_state", "beddoes_leishman", "gonzalez", "minnema_pierce", "hgm", "oye")
FOUR_STATE, BEDDOES_LEISHMAN, GONZALEZ, MINNEMA_PIERCE, HGM, OYE = range(len(_MODELS))


class Separation(Struct):
    """The chosen model, with what it needs to know of the sections' airfoils."""

    model: int
    has_four_states: bool  # with the leading-edge vortex or without; the others are AeroDyn's
    tables: KirchhoffTables  # for the four states
    onsets: StallOnsets  # for their vortex
    constants: SectionConstants  # for AeroDyn's models
    since: float  # the time from the last step to this instant (s)
    remembers: bool  # otherwise the flow has always been as it is now

    def __init__(
        self, aero: Aero, span: Span, turbine: TurbineGeometry, airfoils: Sequence[Airfoil]
    ) -> None:
        self.model = _MODELS.index(aero.stall.model)
        self.has_four_states = self.model in (FOUR_STATE, BEDDOES_LEISHMAN)
        if self.model == BEDDOES_LEISHMAN:
            self.onsets = StallOnsets(airfoils)
        if self.has_four_states:
            self.tables = KirchhoffTables(airfoils)
        else:
            self.constants = SectionConstants(aero, span, turbine)


class Lags(Struct):
    """The history of one blade's sections, of which each model uses its own part.

    A *trial* history is written at every evaluation, and the one at a step's start is kept.
    """

    four_state: FourStateHistory
    leading_edge: LeadingEdgeHistory
    leading_edge_trial: LeadingEdgeHistory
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
        self.leading_edge = LeadingEdgeHistory(count)
        self.leading_edge_trial = LeadingEdgeHistory(count)
        self.vortex, self.vortex_trial = VortexHistory(count), VortexHistory(count)
        self.hgm, self.hgm_trial = HgmHistory(count), HgmHistory(count)
        self.circulatory_lift, self.weight = lane_zeros(2, count)
