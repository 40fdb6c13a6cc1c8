"""Assembles a whole turbine from its case."""

from collections.abc import Sequence

from ...inputs.case.case_file import LoadedCase
from ...models.contract.module import Channel, Module
from ...models.control.discon import DisconController
from ...models.multibody.gauges import Gauges
from ...models.multibody.sensors import Sensors
from ...models.multibody.structure import connect
from ...models.multibody.turbine import Turbine
from .assembly import Assembly
from .blade_outputs import add_blade_outputs
from .blade_structure import add_blade_structure
from .drive_modules import shaft_of
from .listed_channels import listed_channels
from .modules import built_in_modules
from .plug_in_files import case_plug_ins
from .plug_in_roles import named_by_class, with_plug_ins


def turbine_of(loaded: LoadedCase) -> Turbine:
    case = loaded.case
    return Turbine(case.platform, case.tower, case.nacelle, case.rotor, shaft_of(loaded))


class WholeTurbine(Assembly):
    def __init__(self, loaded: LoadedCase, user_modules: Sequence[Module] = ()) -> None:
        plug_ins = case_plug_ins(loaded)
        case, self.turbine = loaded.case, turbine_of(loaded)
        with loaded.blame():
            named = self.turbine.tree(case.locked, case.environment.gravity)
        structure, system = connect(named, self.turbine.shaft, case.rotor.blades)
        sensors = Sensors(self.turbine, named)
        modules: dict[str, Module] = {"structure": sensors}
        modules |= built_in_modules(loaded, self.turbine, named, system)
        further = self._add_gauges(modules, sensors) if _needs_gauges(loaded) else []
        further += add_blade_outputs(case, self.turbine.geometry(), sensors, modules)
        further += add_blade_structure(loaded, self.turbine.blade, sensors, modules)
        self.further_channels = further
        passed = named_by_class(user_modules, modules)
        self.user_names, self.passed_names = [*plug_ins, *passed], list(passed)
        modules = with_plug_ins(loaded, modules, plug_ins | passed, named)
        super().__init__(loaded, named, structure, system, modules, self.turbine.ranges())
        if isinstance(controller := modules.get("control"), DisconController):
            controller.connect({each.name: each for each in (*self.channels, *further)})
            self.loop.sense = self.slots("report", ("structure", "gauges"))
        self.channels, self.lacking_channels = listed_channels(
            case.output.channels, self.channels, further
        )

    def _add_gauges(self, modules: dict[str, Module], sensors: Sensors) -> list[Channel]:
        """Add the modules for the channels that are given only on request, and return those."""
        modules["gauges"] = gauges = Gauges(sensors, self.turbine.rotor.shaft_gauge)
        return [*gauges.further_channels()]


def _needs_gauges(loaded: LoadedCase) -> bool:
    return bool(loaded.case.output.channels) or loaded.case.control.model == "discon"
