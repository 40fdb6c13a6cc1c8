"""Adds the modules that watch and gauge the blades' structure."""

from ...inputs.case.case_file import LoadedCase
from ...models.contract.module import Channel, Module
from ...models.multibody.blade import BladeModel
from ...models.multibody.blade_gauges import BladeGauges, wants_blade_gauges
from ...models.multibody.rod.instability import Instability
from ...models.multibody.sensors import Sensors


def add_blade_structure(
    loaded: LoadedCase, blade: BladeModel, sensors: Sensors, modules: dict[str, Module]
) -> list[Channel]:
    """Add to `modules`, and return the channels that are then given on request."""
    output = loaded.case.output
    if rods := [*sensors.named.rods.values()]:
        modules["blades"] = Instability(rods)
    if not (wants_blade_gauges(output.channels) or output.blade_gauges):
        return []
    with loaded.blame():
        modules["blade gauges"] = gauges = BladeGauges(sensors, blade, output.blade_gauges)
    return [*gauges.further_channels()]
