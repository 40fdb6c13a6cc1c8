"""The turbine's structure, as the engine steps it."""

from ...solvers.native import Struct, Table, compiled, vector
from ..contract.system import Blade, System
from .builder import NamedTree
from .dynamics import Tree, accelerate, assemble, move
from .links import Link
from .turbine import PLATFORM, Turbine, blade_pitch


class BladeLink(Struct):
    link: Link


class Structure(Struct):
    tree: Tree
    blades: Table[BladeLink]
    assemble_only: bool  # leave the mass matrix whole, and the accelerations as they are

    @compiled
    def move(self, system: System) -> None:
        """Give the modules the motions that follow from the coordinates."""
        move(self.tree)
        for index in range(len(self.blades)):
            blade, modes = system.blades[index], self.blades[index].link.modes
            first, second, third = modes[0].coordinate, modes[1].coordinate, modes[2].coordinate
            blade.deflection = vector(first.value, second.value, third.value)
            blade.deflection_rate = vector(first.speed, second.speed, third.speed)
            blade.modal_force = vector(0.0, 0.0, 0.0)
        system.evaluation += 1

    @compiled
    def respond(self, system: System) -> None:
        """Find the accelerations that the modules' loads cause."""
        for index in range(len(self.blades)):
            modes = self.blades[index].link.modes
            for place in range(3):
                modes[place].coordinate.force += system.blades[index].modal_force[place]
        assemble(self.tree)
        if not self.assemble_only:
            accelerate(self.tree)


def connect(turbine: Turbine, named: NamedTree) -> tuple[Structure, System]:
    """The structure, and the system through which the modules see it."""
    links = [named.links[f"blade{number}"] for number in turbine.blade_numbers]
    blades = [
        {"body": link.body, "pitch": named.coordinates[blade_pitch(number)]}
        for number, link in enumerate(links, 1)
    ]
    system = System(
        platform=named.links["platform"].body,
        tower_base=named.links["tower"].body,
        tower_top=named.links["tower_top"].body,
        nacelle=named.links["nacelle"].body,
        hub=named.links["hub"].body,
        blades=Table.of(Blade, blades),
        shaft=named.coordinates["generator"],
        shaft_twist=named.coordinates["drivetrain_twist"],
        gear_ratio=turbine.gear_ratio,
        **{name: named.coordinates[name] for name in PLATFORM},
    )
    blade_links = Table.of(BladeLink, [{"link": link} for link in links])
    return Structure(tree=named.tree, blades=blade_links), system
