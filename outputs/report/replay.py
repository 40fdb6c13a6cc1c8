"""What the page needs to replay a run: the turbine's shapes, and their motion frame by frame."""

import itertools
import math

import numpy as np

from ...models.contract.sea_state import Wavelets
from ...models.hydro.members.parameters import Member
from ...models.hydro.members.solids import Solid
from ...solvers.arrays import Floats
from ..files.series import Figures, Result, matching
from .page import packed

_MOST_FRAMES = 7200
_SEA_POINTS = 61
_TRACKS = ("Ptfm*", "TTDsp*", "NacYaw", "BldPitch?", "OoPDefl?", "IPDefl?", "Joint*")


def replay_scene(result: Result, whole: Result) -> Figures | None:
    """Return the replay's data, or None unless the result has a whole turbine's motion.

    `whole` is the same run without a time window. The case must be valid.
    """
    case, names = result.case, list(result.channels)
    if not {"PtfmPitch", "Azimuth", "RotSpeed"} <= set(names) or len(result.times) < 2:
        return None
    times = result.times[:: math.ceil(len(result.times) / _MOST_FRAMES)]
    tracks = {name: _at(result, name, times) for name in matching(names, _TRACKS)}
    tracks["Azimuth"] = np.interp(times, result.times, _unwrapped_azimuth(result))
    rotor, tower, mooring = case["rotor"], case["tower"], case["mooring"]
    members = _members(case["hydro"])
    keel = min(
        [tower["base_height"], *(each[end][2] for each in members for end in ("start", "end"))]
    )
    tip = tower["top_height"] + rotor["shaft_height"] + rotor["tip_radius"]
    view = {"centre": [0, 0, 0.5 * (keel + tip)], "radius": 0.5 * (tip - keel)}
    lines, depth = _lines(mooring), case["environment"]["water_depth"] or 0.0
    reach = max(
        (math.hypot(*end["position"][:2]) for each in lines for end in each["ends"]), default=0
    )
    wide = {"centre": [0, 0, 0.5 * (tip - depth)], "radius": max(0.55 * reach, 0.6 * (tip + depth))}
    is_afloat = case["hydro"]["model"] != "none"
    return {
        "start": times[0],
        "interval": (times[-1] - times[0]) / (len(times) - 1),
        "frames": len(times),
        "tracks": {name: packed(values) for name, values in tracks.items()},
        "views": {"turbine": view, "moorings": wide if lines else view},
        "base": tower["base_height"],
        "top": tower["top_height"],
        "tower": list(
            zip(tower["sections"]["fraction"], tower["sections"]["diameter"], strict=True)
        ),
        **{key: rotor[key] for key in ("blades", "cone", "tilt", "overhang", "shaft_height")},
        "blade": _blade(case),
        "members": members,
        "lines": lines,
        "depth": depth,
        "sea": _sea(whole, times, 1.3 * view["radius"]) if is_afloat else None,
    }


def _at(result: Result, name: str, times: Floats) -> Floats:
    return np.interp(times, result.channels[name].times, result.channels[name].values)


def _unwrapped_azimuth(result: Result) -> Floats:
    """Return the cumulative azimuth (deg). The rotor speed gives the turns between samples."""
    azimuth, speed = (result.channels[name].values for name in ("Azimuth", "RotSpeed"))
    expected = 3 * (speed[1:] + speed[:-1]) * np.diff(result.times)
    turns = np.round((expected - np.diff(azimuth)) / 360)
    return azimuth + 360 * np.concatenate([[0], np.cumsum(turns)])


def _blade(case: Figures) -> list[tuple[float, float, float]]:
    """Return each section's radius, chord and twist. Without a blade table, it is a taper."""
    root, tip, table = (
        case["rotor"]["hub_radius"],
        case["rotor"]["tip_radius"],
        case["aero"]["blade"],
    )
    if table is None:
        return [(root, 0.07 * tip, 0.0), (tip, 0.02 * tip, 0.0)]
    columns = zip(table["span"], table["chord"], table["twist"], strict=True)
    return [(root + span, chord, twist) for span, chord, twist in columns]


def _members(hydro: Figures) -> list[Figures]:
    """Return the members cut at the waterline, so that the sea can be drawn between the parts."""
    parts = []
    for member in hydro["members"].values() if hydro["model"] != "none" else ():
        # A rectangular member is drawn as the tube of the same area.
        solid = Solid.of(Member.model_validate(member))
        first, last = 2 * np.sqrt(solid.area_factor / np.pi * solid.halves.prod(axis=1))
        start, end = np.array([*member["start"], first]), np.array([*member["end"], last])
        cut = (
            [start + (end - start) * start[2] / (start[2] - end[2])]
            if start[2] * end[2] < 0
            else []
        )
        points = [each.tolist() for each in (start, *cut, end)]
        parts += [
            {"start": first[:3], "end": second[:3], "diameters": [first[3], second[3]]}
            for first, second in itertools.pairwise(points)
        ]
    return parts


def _lines(mooring: Figures) -> list[Figures]:
    if mooring["model"] == "none":
        return []
    free = [name for name, each in mooring["points"].items() if each["attached"] == "free"]
    points = {
        name: {key: each[key] for key in ("attached", "position")}
        | {"number": free.index(name) + 1 if name in free else 0}
        for name, each in mooring["points"].items()
    }
    return [
        {"ends": [points[end] for end in line["ends"]]}
        | {key: line[key] for key in ("length", "breaks_at")}
        for line in mooring["lines"].values()
    ]


def _sea(whole: Result, times: Floats, radius: float) -> Figures:
    """Return the elevation at the origin, carried along the heading as long-crested waves."""
    case, distances = whole.case, np.linspace(-radius, radius, _SEA_POINTS)
    elevations = np.zeros((_SEA_POINTS, len(times)))
    if case["waves"]["model"] != "none" and "Wave1Elev" in whole.channels:
        record, environment = whole.channels["Wave1Elev"], case["environment"]
        # The record's mirror image stands in for the waves before and after the run.
        count = 2 ** math.ceil(math.log2(1.2 * len(record.times)))
        margin = count - len(record.times)
        extended = np.roll(
            np.pad(record.values, (margin // 2, margin - margin // 2), "reflect"), -(margin // 2)
        )
        frequencies = 2 * np.pi * np.fft.rfftfreq(count, np.diff(record.times).mean())[1:]
        waves = Wavelets(
            frequencies, 0 * frequencies, environment["water_depth"], environment["gravity"]
        )
        amplitudes, numbers = np.fft.rfft(extended), np.append(0, waves.wavenumbers)
        for row, distance in enumerate(distances):
            there = np.fft.irfft(amplitudes * np.exp(-1j * numbers * distance))
            elevations[row] = np.interp(times, record.times, there[: len(record.times)])
    return {
        "heading": case["waves"]["heading"],
        "distances": distances.tolist(),
        "elevations": [packed(row) for row in elevations],
    }
