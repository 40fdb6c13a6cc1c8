"""A whole turbine, assembled from its case."""

from collections.abc import Sequence

from ..inputs.case_file import LoadedCase
from ..models.contract.errors import InputError
from ..models.contract.module import Module
from ..models.multibody.sensors import Sensors
from ..models.multibody.structure import connect
from ..models.multibody.turbine import Turbine
from .assembly import Assembly
from .drive_modules import shaft_of
from .modules import built_in_modules


def turbine_of(loaded: LoadedCase) -> Turbine:
    case = loaded.case
    return Turbine(case.platform, case.tower, case.nacelle, case.rotor, shaft_of(loaded))


class Simulation(Assembly):
    def __init__(self, loaded: LoadedCase, user_modules: Sequence[Module] = ()) -> None:
        case, self.turbine = loaded.case, turbine_of(loaded)
        with loaded.blame():
            named = self.turbine.tree(case.locked, case.environment.gravity)
        structure, system = connect(named, self.turbine.shaft, case.rotor.blades)
        modules: dict[str, Module] = {"structure": Sensors(self.turbine, named)}
        modules |= built_in_modules(loaded, self.turbine, system)
        self.user_names = []
        for module in user_modules:
            if not isinstance(module, Module):
                raise InputError(
                    f"{module!r} is no module. Pass an instance of a keelwind.Module subclass."
                )
            name = type(module).__name__
            self.user_names.append(f"{name} {len(modules)}" if name in modules else name)
            modules[self.user_names[-1]] = module
        super().__init__(loaded, named, structure, system, modules, self.turbine.ranges())
