"""Measure the figures of docs/validation.md.

    python benchmarks/validation.py REFERENCE --openfast PROGRAM --controller LIBRARY --rosco WHEEL

The exit code is 1 if any figure is outside its tolerance. compare_openfast.py and compare_decks.py
print the same comparisons channel by channel.
"""

import argparse
import logging
import multiprocessing
import re
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import compare_decks
import validation_plots
from compare_openfast import LUMPED_CHANNELS, TURBULENT_CHANNELS, Comparison, Row, reference_folder
from pages import publish, table

Cells = Iterator[tuple[str, ...]]

# For each line of the main table: its comparison, and a pattern for the names of its figures.
LINES = {
    "Free decay: periods": ("decay", r"period \("),
    "Free decay: damping ratios": ("decay", "damping"),
    "`modes` against our decays": ("decay", "modes"),
    "On land from 6 m/s: power, thrust and speed": ("land", "RotSpeed|GenPwr|RtAeroFxh|RotThrust"),
    "On land: pitch": ("land", "BldPitch1"),
    "On land: deflections and moments, of their peak": ("land", "Defl|Dsp|M[xyz]|Torq|Tq"),
    "Regular wave: surge and pitch amplitudes": ("regular", "Surge|Pitch"),
    "Regular wave: heave amplitude": ("regular", "Heave"),
    "Steady 8 m/s and a regular wave: means": ("steady", "mean"),
    "The same: standard deviations but heave's": ("steady", "(?<!Heave) standard deviation"),
    "The same: standard deviation of heave": ("steady", "Heave standard deviation"),
    "Turbulent wind and irregular sea: means": ("turbulent", "mean"),
    "Turbulent: standard deviations but heave's": ("turbulent", "(?<!Heave) standard deviation"),
    "Turbulent: standard deviation of heave": ("turbulent", "Heave standard deviation"),
    "Turbulent: correlation of `PtfmPitch`, `RotSpeed`, `TwrBsMyt`": ("turbulent", "correlation"),
    "Turbulent: standard deviations against half the time step": ("halved", "deviation"),
    "The turbulent deck converted to YAML, against the deck": ("converted", "largest"),
}
FULLER_PHYSICS = (
    {"aero.end_nodes": "unloaded"},
    {"aero.bending_sweep": True},
    {"hydro.tilting_loads": True, "hydro.added_mass_to": "surface"},
)
failures: list[Row] = []


def worst(rows: Iterable[Row]) -> Row:
    found = max(rows, key=lambda row: (not row.passes, abs(row.difference)))
    failures.extend([] if found.passes else [found])
    return found


def size_of(row: Row, difference: float) -> str:
    if "correlation" in row.name:
        return f"{1 - abs(difference):.4g}"
    if row.scale:
        return f"{abs(difference):.{1 if abs(difference) >= 0.095 else 2}f} %"
    return f"{abs(difference):.2f}°" if "Pitch" in row.name else f"{abs(difference):g}"


def agreement(reference: Path) -> Cells:
    ours, decks = Comparison(reference, {}), compare_decks.Decks(reference, {})
    turbulent = (("turbulent_18", LUMPED_CHANNELS), ("turbulent_18_map", TURBULENT_CHANNELS))
    columns = {
        "decay": (ours.decays(), ours.lumped_decays(), decks.decays()),
        "land": (ours.land_curve(), (), decks.land_curve()),
        "regular": (ours.regular_wave(), (), decks.regular_wave()),
        "steady": ((), ours.lumped_steady(), decks.operating("steady_8", 400, LUMPED_CHANNELS)),
        "turbulent": (
            ours.turbulent(),
            ours.lumped_turbulent(),
            (row for case, names in turbulent for row in decks.operating(case, 100, names)),
        ),
        "halved": (ours.halved_step(), (), ()),
        "converted": ((), (), decks.conversion()),
    }
    found = {name: [list(rows) for rows in each] for name, each in columns.items()}
    failures.extend(
        row for each in found.values() for rows in each for row in rows if not row.passes
    )
    for title, (name, pattern) in LINES.items():
        chosen = [[row for row in rows if re.search(pattern, row.name)] for rows in found[name]]
        cells = (size_of(row := worst(rows), row.difference) if rows else "" for rows in chosen)
        first = next(rows[0] for rows in chosen if rows)
        yield title, *cells, size_of(first, first.tolerance).replace(".0 %", " %")


def fuller_physics(reference: Path) -> Cells:
    for settings in FULLER_PHYSICS:
        changed = Comparison(reference, settings)
        groups = {
            "On land": changed.land_curve(),
            "Regular wave": changed.regular_wave(),
            "Steady": changed.lumped_steady(),
            "Turbulent": changed.lumped_turbulent(),
        }
        parts = []
        for title, rows in groups.items():
            outside = [
                f"{re.sub(r' [(].*worst', '', row.name)} {size_of(row, row.difference)}"
                for row in rows
                if not row.passes
            ]
            parts += [f"{title}: {', '.join(outside)}."] if outside else []
        keys = ", ".join(f"`{key}: {str(value).lower()}`" for key, value in settings.items())
        yield keys, " ".join(parts) or "None"


def _changed(arguments: argparse.Namespace, name: str) -> list[Row]:
    logging.getLogger("keelwind").setLevel(logging.ERROR)
    peer = arguments.openfast.absolute(), arguments.controller
    return list(compare_decks.changed(arguments.reference / "deck", *peer, name))


def changed_decks(arguments: argparse.Namespace) -> Cells:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        found = pool.map(partial(_changed, arguments), compare_decks.CHANGES)
        for name, rows in zip(compare_decks.CHANGES, found, strict=True):
            middle, row = sorted(each.ours for each in rows)[len(rows) // 2], worst(rows)
            yield name[0].upper() + name[1:], f"{middle:.1f} %", f"{row.ours:.1f} %, `{row.name}`"


def rosco(wheel: Path) -> Cells:
    for row in compare_decks.rosco(wheel):
        figures = f"{row.ours:.5g}", f"{row.reference:g}", size_of(worst([row]), row.difference)
        yield row.name, *figures, f"{row.tolerance:g} %"


def main() -> int:
    parser = compare_decks.parser_with_peers(__doc__)
    parser.add_argument("--write", action="store_true", help="renew the page and its pictures")
    arguments = parser.parse_args()
    reference = arguments.reference = reference_folder(parser, arguments.reference)
    logging.getLogger("keelwind").setLevel(logging.ERROR)

    def show(name: str, headings: tuple[str, ...], cells: Cells) -> None:
        publish("validation.md", name, table(headings, cells), arguments.write)

    headings = ("Case", "`oc3`", "With lumped lines", "The decks", "Allowed")
    show("agreement", headings, agreement(reference))
    show("fuller", ("Default", "Figures that then fall outside"), fuller_physics(reference))
    if arguments.write:
        for draw in (
            validation_plots.turbulent,
            validation_plots.decays,
            validation_plots.power_curve,
        ):
            draw(Comparison(reference, {}))
    if arguments.rosco:
        headings = ("Figure", "keelwind", "Published", "Difference", "Allowed")
        show("rosco", headings, rosco(arguments.rosco))
    else:
        print("\nROSCO's decks are left out without --rosco.")
    if arguments.openfast and arguments.controller:
        show("changed", ("Change", "Median channel", "Worst channel"), changed_decks(arguments))
    else:
        print("\nThe changed decks are left out without --openfast and --controller.")
    print(*failures, f"{len({id(row) for row in failures})} outside tolerance", sep="\n")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
