"""The built-in half of a generator whose torque a user's plug-in sets."""

from collections.abc import Collection, Sequence

from ...solvers.native import compiled
from ..contract.module import Channel
from ..contract.system import System
from .ideal import IdealGenerator, generate


class PluggedInGenerator(IdealGenerator):
    """Loads the shaft with `system.generator_torque`, which the plug-in has just set.

    It also gives the channels that campaigns, reports and step two expect of any generator.
    """

    replaced_channels: Collection[str] = ()  # that the plug-in gives itself

    @compiled
    def loads(self, system: System) -> None:
        generate(self, system, system.generator_torque)

    def channels(self) -> Sequence[Channel]:
        return [each for each in super().channels() if each.name not in self.replaced_channels]
