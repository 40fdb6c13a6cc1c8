"""The built-in half of a drivetrain whose shaft torque a user's plug-in sets."""

from collections.abc import Collection, Sequence

from ..contract.module import DEGREES, Channel, Module
from ..contract.system import Coordinate


class PluggedInDrivetrain(Module):
    """Gives the channel that every drivetrain has, and no load."""

    twist: Coordinate
    replaced_channels: Collection[str] = ()  # that the plug-in gives itself

    def channels(self) -> Sequence[Channel]:
        source = self.twist.view("value")
        channel = Channel("DrTrTwist", "deg", "Hub's lead over the generator", source, DEGREES)
        return [] if channel.name in self.replaced_channels else [channel]
