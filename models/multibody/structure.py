"""The turbine's structure, as the engine steps it."""

from ...solvers.native import Struct, Table, compiled, vector
from ..contract.system import AirGap, Blade, CoordinateReference, System
from .builder import NamedTree
from .dynamics import Tree, accelerate, assemble, move
from .links import Link
from .shaft import Shaft
from .turbine import PLATFORM, blade_pitch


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
        if len(system.support):
            gap, last = system.air_gap, len(system.support) - 5
            x, y, z = (
                system.support[last].coordinate,
                system.support[last + 1].coordinate,
                system.support[last + 2].coordinate,
            )
            gap.offset, gap.velocity = (
                vector(x.value, y.value, z.value),
                vector(x.speed, y.speed, z.speed),
            )
            about_y, about_z = (
                system.support[last + 3].coordinate,
                system.support[last + 4].coordinate,
            )
            gap.tilt = vector(0.0, about_y.value, about_z.value)
        system.evaluation += 1

    @compiled
    def respond(self, system: System) -> None:
        """Find the accelerations that the modules' loads cause."""
        for index in range(len(self.blades)):
            modes = self.blades[index].link.modes
            for place in range(3):
                modes[place].coordinate.force += system.blades[index].modal_force[place]
        if len(system.support):
            gap, last = system.air_gap, len(system.support) - 5
            for place in range(5):
                load = gap.force[place] if place < 3 else gap.moment[place - 2]
                system.support[last + place].coordinate.force += load
        self.tree.implicitness = system.implicitness
        assemble(self.tree)
        if not self.assemble_only:
            accelerate(self.tree)


def connect(named: NamedTree, shaft: Shaft, blade_count: int) -> tuple[Structure, System]:
    """The structure, and the system through which the modules see it.

    In a tree that starts at the nacelle, that stands for the platform and the tower too.
    """
    links = [named.links[f"blade{number}"] for number in range(1, blade_count + 1)]
    blades = [
        {"body": link.body, "pitch": named.coordinates[blade_pitch(number)]}
        for number, link in enumerate(links, 1)
    ]
    parts = {"tower_base": "tower"} | {
        name: name for name in ("platform", "tower_top", "nacelle", "hub")
    }
    floating = shaft.support.coordinates if shaft.support else []
    system = System(
        blades=Table.of(Blade, blades),
        shaft=named.coordinates["generator"],
        shaft_twist=named.coordinates["drivetrain_twist"],
        gear_ratio=shaft.gear_ratio,
        support=Table.of(
            CoordinateReference, [{"coordinate": named.coordinates[name]} for name in floating]
        ),
        air_gap=AirGap(),
        **{
            field: named.links.get(name, named.links["nacelle"]).body
            for field, name in parts.items()
        },
        **{name: named.coordinates[name] for name in PLATFORM},
    )
    blade_links = Table.of(BladeLink, [{"link": link} for link in links])
    return Structure(tree=named.tree, blades=blade_links), system
