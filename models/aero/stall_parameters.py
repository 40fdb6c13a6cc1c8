"""The keys of dynamic stall."""

from ..contract.parameters import Section


class StallConstants(Section):
    """One airfoil's constants."""


class StallSettings(Section):
    """The choices that hold for the whole blade."""
