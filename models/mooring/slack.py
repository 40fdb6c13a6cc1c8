"""Watches whether a tendon, or another taut line at an anchor, goes slack."""

import math
from collections.abc import Sequence

from ...solvers.native import Array1, Struct, Table, kernel
from ..contract.watch import Watch, note
from .network import WORLD, Network

_SLACK = 0.05  # of the tension at the anchor with the platform at rest


class Tendon(Struct):
    tension: Array1  # of one element, which follows the tension at the anchor
    until: float  # the time from which the line is broken, or about to be
    watch: Watch  # on minus that tension
    line: int


def taut_tensions(network: Network) -> dict[int, float]:
    """Return the tension at the anchor of each line that is now stretched beyond its length."""
    return {
        index: span.first_tension if span.first.attached == WORLD else span.second_tension
        for index, span in enumerate(network.spans)
        if WORLD in (span.first.attached, span.second.attached)
        and math.dist(span.first.position, span.second.position) > span.catenary.length
    }


def tendons_of(network: Network, lines: Sequence[Struct], taut: dict[int, float]) -> Table[Tendon]:
    """`lines` have the tensions during the run. `taut` is from `taut_tensions`."""
    rows = []
    for index, tension in taut.items():
        span = network.spans[index]
        end = "first" if span.first.attached == WORLD else "second"
        row = {"tension": lines[index].view(f"{end}_tension"), "until": span.breaks_at}
        rows.append(row | {"watch": Watch(limit=-_SLACK * tension), "line": index})
    return Table.of(Tendon, rows)


@kernel
def watch_tendons(tendons: Table[Tendon], time: float, time_step: float) -> None:
    for tendon in tendons:
        if time + time_step < tendon.until:
            note(tendon.watch, time, -tendon.tension[0])


def slack_warnings(network: Network, tendons: Table[Tendon], consequence: str) -> list[str]:
    slack = [each for each in tendons if each.watch.is_passed]
    if not slack:
        return []
    slack.sort(key=lambda each: each.watch.first_time)
    names = [network.line_names[each.line] for each in slack]
    others = f", and later {', '.join(names[1:])}" if names[1:] else ""
    least = -max(each.watch.worst for each in slack)
    return [
        f"{slack[0].watch.opening} the tendon or taut line {names[0]} went slack{others}. The "
        f"least tension at an anchor was {1e-3 * least:.3g} kN. {consequence}"
    ]
