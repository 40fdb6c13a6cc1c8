"""Adds the modules behind the aerodynamic and clearance channels, each only if one is listed."""

import re
from collections.abc import Iterator, Sequence

from ...inputs.case.schema import Case
from ...models.aero.bem.bem import Bem
from ...models.aero.blade_totals import BladeTotals
from ...models.aero.coefficients import MeanWind, RotorCoefficients
from ...models.aero.sections.blades import Blades
from ...models.aero.sections.gauges import BladeGauge, SectionGauges
from ...models.aero.sections.quantities import CLEARANCE, spelling_of
from ...models.aero.sections.spanwise import centres_at
from ...models.contract.geometry import TurbineGeometry
from ...models.contract.module import Channel, Module
from ...models.multibody.sensors import Sensors
from ...models.multibody.tower_distances import SurfaceClearance, TipClearance
from ...outputs.files.synonyms import meaning
from .listed_channels import without_signs

_AT_SECTION = re.compile(r"(B(\d)N([1-9])|AB(\d)N(\d{3}))([A-Z]+)", re.IGNORECASE | re.ASCII)


def add_blade_outputs(
    case: Case, turbine: TurbineGeometry, sensors: Sensors, modules: dict[str, Module]
) -> list[Channel]:
    """Add to `modules`, and return the channels that are then given on request."""
    names, further = without_signs(case.output.channels), list[Channel]()
    meanings = {meaning(name) for name in names}

    def add_if_listed(name: str, module: Module, channels: Sequence[Channel]) -> bool:
        if is_listed := any(meaning(each.name) in meanings for each in channels):
            modules[name] = module
            further.extend(channels)
        return is_listed

    tips = TipClearance(sensors)
    add_if_listed("tip clearance", tips, tips.further_channels())
    if not (blades := getattr(aero := modules.get("aero"), "blades", None)):
        return further
    modules["mean wind"] = wind = MeanWind(blades)
    further += wind.further_channels()
    rotor, totals = RotorCoefficients(wind=wind, signs_skew=case.aero.is_polar), BladeTotals(blades)
    add_if_listed("coefficients", rotor, rotor.further_channels())
    reads_samples = add_if_listed("blade totals", totals, totals.further_channels())

    gauges = list(dict.fromkeys(_gauges_in(names, case, blades)))
    if listed := [each for each in gauges if each.quantity != CLEARANCE]:
        modules["section gauges"] = sections = SectionGauges(case.aero, blades, listed)
        further += sections.further_channels()
    if (listed or reads_samples) and isinstance(aero, Bem):
        aero.spanwise = True  # a free wake's loads are always sampled at every step
    if listed := [each for each in gauges if each.quantity == CLEARANCE]:
        modules["surface clearance"], channels = _surface_clearance(turbine, blades, listed)
        further += channels
    return further


def _gauges_in(names: Sequence[str], case: Case, blades: Blades) -> Iterator[BladeGauge]:
    """Give the sectional channels among these names that the rotor has."""
    # A free wake has panels of its own, which `spanwise_blades` numbers as its nodes.
    nodes = blades.span.places if case.aero.spanwise_blades else blades.span.table.span
    for found in filter(None, map(_AT_SECTION.fullmatch, names)):
        at_node = found[4] is not None
        blade, number = map(int, found.group(4, 5) if at_node else found.group(2, 3))
        spans = nodes if at_node else case.output.aero_gauges
        quantity = spelling_of(found[6], at_node=at_node)
        if quantity and 1 <= blade <= case.rotor.blades and 1 <= number <= len(spans):
            yield BladeGauge(found[1].upper(), quantity, blade - 1, float(spans[number - 1]))


def _surface_clearance(
    turbine: TurbineGeometry, blades: Blades, gauges: Sequence[BladeGauge]
) -> tuple[Module, list[Channel]]:
    spans = sorted({each.span for each in gauges})
    module, channels = SurfaceClearance(turbine, centres_at(blades.span.table, spans)), []
    for gauge in gauges:
        index = spans.index(gauge.span)
        source = module.distances[gauge.blade, index : index + 1]
        channels.append(gauge.channel("m", "Clearance from the tower's surface", source))
    return module, channels
