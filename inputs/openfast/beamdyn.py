"""Reads BeamDyn's blade as a rod: its reference axis, its sections' matrices and its damping."""

import re

import numpy as np

from ...models.contract.announcements import announce
from ...models.contract.errors import InputError
from ...models.multibody.section_tables import mass_flaw, stiffness_flaw
from ...solvers.arrays import Floats
from .deck_file import DeckFile, Line, table_of
from .translation import Translation

_STATION_ROWS = 13  # the place along the blade, and then two 6 x 6 matrices
_KEY_POINT_COLUMNS = {"kp_zr": 2, "kp_xr": 0, "kp_yr": 1, "initial_twist": 3}
_HIGHEST_DEGREE = 6  # of the polynomial that BeamDyn fits to a member's key points
_PIECES = 60  # straight ones, that stand for it
_NOTICED_MISS = 0.002  # of a key point by that polynomial, in blade lengths


def read_beamdyn_blade(deck: Translation, file: DeckFile) -> None:
    """Read the blade from BeamDyn's primary `file`."""
    deck.put(file, "rotor.blade_model", "rod")
    _read_axis(deck, file)
    deck.lack_if_on(file, "", {"UsePitchAct": ("pitch actuator in BeamDyn", "a rigid pitch drive")})
    file.used |= {"pitchj", "pitchk", "pitchc"}  # they belong to that actuator
    blade = deck.named(file, "BldFile", "BeamDyn")
    _read_sections(deck, blade)
    _read_damping(deck, blade)
    _read_outputs(deck, file)


def _read_axis(deck: Translation, file: DeckFile) -> None:
    members, count = file.count("member_total"), file.count("kp_total")
    if count < 2 or not members:
        raise InputError(f"{file.latest}: a blade needs a member with two key points. Add them.")
    start = file.index("kp_total")
    sizes = [
        line.whole(1, "The number of key points") for line in file.lines[start + 1 :][:members]
    ]
    if min(sizes, default=0) < 2 or sum(sizes) != count + members - 1:
        raise InputError(
            f"{file.latest}: the members' key points do not add up to kp_total, {count}. Each "
            "member needs two or more, and shares its last one with the next. Correct the numbers."
        )
    rows = file.rows(start + members, count, "kp_total")
    points = np.column_stack([*table_of(rows, _KEY_POINT_COLUMNS).values()])
    length = deck.values["rotor"]["tip_radius"] - deck.values["rotor"]["hub_radius"]
    if abs(points[0, 0]) > 1e-9 * abs(length):
        raise rows[0].error(
            "kp_zr of key point 1 is not 0. Start at the root, which HubRad places."
        )
    if abs(points[-1, 0] - length) > 1e-3 * abs(length):
        raise rows[-1].error(
            f"key point {count} ends the blade at {points[-1, 0]:g} m, but ElastoDyn's TipRad less "
            f"HubRad is {length:g} m. Make the blades equally long."
        )
    points[0, 0] = 0.0  # it may hold a rounding error, as in the IEA 22 MW turbine's file
    ends = np.cumsum([0, *(size - 1 for size in sizes)])
    degree = min(file.choice("order_elem", range(1, 100), _HIGHEST_DEGREE), _HIGHEST_DEGREE)
    curves = (_fitted(points[ends[k] : ends[k + 1] + 1], degree)[1:] for k in range(members))
    columns = np.vstack([points[:1], *curves]).T
    misses = [np.interp(points[:, 0], columns[0], columns[k]) - points[:, k] for k in (1, 2)]
    if (miss := np.hypot(*misses)).max() > _NOTICED_MISS * length:
        announce(
            f"{rows[int(miss.argmax())].place}: as in BeamDyn, the blade's axis is a polynomial of "
            f"degree {degree} or less, which misses this key point by {miss.max():.3g} m. Start a "
            "new member at a kink, or give the axis as rotor.blade_axis."
        )
    names = ("span", "prebend", "sweep", "twist")
    deck.put(file, "rotor.blade_axis", dict(zip(names, columns, strict=True)))


def _fitted(points: Floats, degree: int) -> Floats:
    """Return points on BeamDyn's axis for a member: a least-squares polynomial between its ends."""
    degree, (first, last) = min(degree, len(points) - 1), points[[0, -1]]
    known, wanted = (points[:, 0] - first[0]) / (last[0] - first[0]), np.linspace(0, 1, _PIECES + 1)

    def bulges(parts: Floats) -> Floats:
        powers = np.vander(2 * parts - 1, degree - 1)
        return powers * (parts * (1 - parts))[:, None]

    weights = np.linalg.lstsq(bulges(known), points - first - np.outer(known, last - first))[0]
    return first + np.outer(wanted, last - first) + bulges(wanted) @ weights


def _read_sections(deck: Translation, file: DeckFile) -> None:
    count, lines = file.count("station_total"), file.lines
    sizes = [len(line.numbers()) for line in lines]
    starts = (
        k for k in range(len(lines)) if sizes[k] == 1 and min(sizes[k + 1 : k + 3], default=0) > 1
    )
    rows = lines[next(starts, len(lines)) :][: count * _STATION_ROWS]
    if count < 2 or len(rows) < count * _STATION_ROWS:
        raise InputError(
            f"{file.latest}: give two stations or more under DISTRIBUTED PROPERTIES, each with "
            "its place and two 6 x 6 matrices. Correct the number, or the table."
        )
    stations = [rows[first : first + _STATION_ROWS] for first in range(0, len(rows), _STATION_ROWS)]
    places = _places(stations)
    table: dict[str, list[object]] = {"stiffness": [], "mass": []}
    for number, station in enumerate(stations, 1):
        for name, first, flaw_of in (("stiffness", 1, stiffness_flaw), ("mass", 7, mass_flaw)):
            subject = f"{name} matrix of station {number}"
            square = station[first : first + 6]
            matrix = [
                [row.number(k, f"An entry in the {subject}") for k in range(6)] for row in square
            ]
            if flaw := flaw_of(np.array(matrix)):
                raise square[0].error(f"the {subject} {flaw}")
            table[name].append(matrix)
    # BeamDyn's places are fractions of the span, and a case's are fractions of the curved length.
    spans, fractions = _spans_and_fractions(deck)
    table["fraction"] = [*np.interp(places, spans / spans[-1], fractions)]
    deck.put(file, "rotor.blade_matrices", table)


def _spans_and_fractions(deck: Translation) -> tuple[Floats, Floats]:
    """Return the span of each point of the axis, and its fraction of the curved length."""
    axis = deck.values["rotor"]["blade_axis"]
    pieces = np.linalg.norm(np.diff([axis[name] for name in ("span", "prebend", "sweep")]), axis=0)
    lengths = np.append(0.0, pieces.cumsum())
    return np.array(axis["span"]), lengths / lengths[-1]


def _places(stations: list[list[Line]]) -> list[float]:
    places: list[float] = []
    for number, (line, *_) in enumerate(stations, 1):
        if len(line.numbers()) > 1:
            raise line.error(
                f"station {number} should start here, with its place alone. Give each station one "
                "number and then twelve rows of six."
            )
        place = line.number(0, f"The place of station {number}")
        if places and place <= places[-1]:
            raise line.error(
                f"station {number} is at {place:g}, which is not beyond station {number - 1} at "
                f"{places[-1]:g}. Sort the stations, and drop repeats."
            )
        end = {1: 0.0, len(stations): 1.0}.get(number, place)
        if abs(place - end) > 1e-6:
            raise line.error(
                f"station {number} is at {place:g}, and must be at {end:g}. The stations run from "
                "the root to the tip. Correct it, or station_total."
            )
        places.append(end)
    return places


def _read_outputs(deck: Translation, file: DeckFile) -> None:
    """Read the gauges, and the channels, whose names BeamDyn starts with the blade's number."""
    earlier, deck.channels = deck.channels, []
    deck.list_outputs(file)
    listed = (re.fullmatch(r"([-_]?)(.*)", name) for name in deck.channels)
    signed = [found.groups() for found in listed if found]
    numbers = range(1, deck.values["rotor"]["blades"] + 1)
    deck.channels = earlier + [f"{sign}B{n}{name}" for n in numbers for sign, name in signed]
    if file.choice("BldNd_BladesOut", range(100), 0):
        deck.approximate("BldNd_BladesOut", "BeamDyn's channels at each node are not written.")
    file.used.add("outnd")  # only a deck with gauges needs it
    if not file.choice("NNodeOuts", range(10), 0):
        return
    spans = _output_nodes(deck, file) * _spans_and_fractions(deck)[0][-1]
    deck.put(file, "output.blade_gauges", gauge_spans(file, "NNodeOuts", "OutNd", spans))


def _output_nodes(deck: Translation, file: DeckFile) -> Floats:
    """Return BeamDyn's refined stations, or its Lobatto points, as fractions of the span."""
    if file.choice("quadrature", range(1, 3)) == 2:
        spans, fractions = _spans_and_fractions(deck)
        along = deck.values["rotor"]["blade_matrices"]["fraction"]
        stations = np.interp(along, fractions, spans / spans[-1])
        refine = file.choice("refine", range(1, 1000), 1)
        places = np.arange(refine * (len(stations) - 1) + 1) / refine
        return np.interp(places, range(len(stations)), stations)
    legendre = np.polynomial.Legendre.basis(file.choice("order_elem", range(1, 100)))
    points, members = (
        np.append(0.5 + 0.5 * np.sort(legendre.deriv().roots().real), 1.0),
        file.count("member_total"),
    )
    if members > 1:
        deck.approximate("OutNd", "The gauges are placed as if the members were equally long.")
    return np.append(0.0, (np.arange(members)[:, None] + points) / members)


def gauge_spans(file: DeckFile, count_key: str, list_key: str, spans: Floats) -> list[float]:
    """Return the spans of the nodes that a file lists by their numbers."""
    numbers = file.numbers(list_key, file.choice(count_key, range(10)))
    for number in numbers:
        if number % 1 or not 1 <= number <= len(spans):
            raise InputError(
                f"{file.latest} lists node {number:g}. Give whole numbers from 1 to {len(spans)}."
            )
    return [float(spans[int(number) - 1]) for number in numbers]


def _read_damping(deck: Translation, file: DeckFile) -> None:
    kind = file.choice("damp_type", range(3))
    deck.put(file, "rotor.blade_damping_ratio", 0.0)
    if kind == 1:
        row = file.rows(file.index("damp_type"), 1, "damp_type", True)[0]
        deck.put(
            file, "rotor.blade_strain_damping", [row.number(k, f"mu{k + 1}") for k in range(6)]
        )
    elif kind == 2:
        ratios = file.numbers("zeta", file.choice("n_modes", range(1, 1000)))
        deck.put(file, "rotor.blade_damping_ratios", ratios)
    file.used |= {"n_modes", "zeta"}  # only modal damping needs them
