"""Writes the reference pages from the code: `python docs/generate.py`."""

import json
import re
import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from keelwind.engine.assembly.whole_turbine import WholeTurbine
from keelwind.engine.case.loading import load_case
from keelwind.inputs.campaign.schema import Campaign
from keelwind.inputs.case.complaints import section_in
from keelwind.inputs.case.schema import Case

NOTE = "<!-- Written by docs/generate.py. Change the code, not this page. -->"
HEADER = "| Key | Default | Meaning |\n|---|---|---|"


def choices(annotation: Any) -> list[Any]:
    arguments = typing.get_args(annotation)
    if typing.get_origin(annotation) is typing.Literal:
        return list(arguments)
    return [choice for argument in arguments for choice in choices(argument)]


def key_rows(section: type[BaseModel], prefix: str, nested: bool = True) -> Iterator[str]:
    seen: dict[Any, str] = {}
    for name, field in section.model_fields.items():
        inner, named = section_in(field.annotation)
        if inner and not nested:
            continue
        default = "required" if field.is_required() else ""
        if not (default or field.default is None or isinstance(field.default, BaseModel)):
            default = f"`{json.dumps(field.default, default=str)}`"
        options = ", ".join(f"`{choice}`" for choice in choices(field.annotation))
        text = " ".join(filter(None, [options and f"{options}.", field.description]))
        if inner and inner in seen:
            text = f"{text} It has the keys of `{seen[inner]}`.".strip()
        yield f"| `{prefix}{name}` | {default} | {text} |"
        if inner and inner not in seen:  # such as a beam's modes, which are all alike
            yield from key_rows(inner, f"{prefix}{name}.{'NAME.' if named else ''}")
        seen.setdefault(inner, name)


def case_keys() -> Iterator[str]:
    yield f"# Case keys\n\n{NOTE}\n"
    yield "[Cases](cases.md) explains the format. A key without a default may be left unset."
    yield f"\n## Top level\n\n{HEADER}"
    yield "| `extends` |  | A case file or a built-in name, whose keys this case changes. |"
    yield from key_rows(Case, "", nested=False)
    for name, field in Case.model_fields.items():
        if inner := section_in(field.annotation)[0]:
            yield f"\n## `{name}`\n\n{HEADER}"
            yield from key_rows(inner, "")


def campaign_keys() -> Iterator[str]:
    yield f"# Campaign keys\n\n{NOTE}\n"
    yield f"[Campaigns](campaigns.md) explains the format.\n\n{HEADER}"
    yield from key_rows(Campaign, "")


def channels() -> Iterator[str]:
    yield f"# Channels\n\n{NOTE}\n"
    yield "A channel that OpenFAST has takes its name, unit and sign. [Theory](theory.md) defines"
    yield "the axes. Blade, node, line, bearing and stage 1 stand for all. Each model has its own."
    sections: dict[str, dict[str, str]] = {}
    for case, overrides in VARIANTS:
        for name, module in WholeTurbine(load_case(case, overrides.items())).modules.items():
            for each in module.channels():
                if not re.search(r"[2-9]|\d\d", each.name.replace("N001", "")):
                    row = f"| `{each.name}` | {each.units} | {each.long_name} |"
                    sections.setdefault(name, {}).setdefault(each.name, row)
    asking = WholeTurbine(load_case("oc3", [("output.channels", ["TipDxb1"])]))
    sections["only if `output.channels` or a deck lists them"] = {
        each.name: f"| `{each.name}` | {each.units} | {each.long_name} |"
        for name in ("gauges", "coefficients")
        for each in asking.modules[name].further_channels()
        if not re.search(r"[2-9]", each.name)
    }
    for name, rows in sections.items():
        yield f"\n## {name[0].upper()}{name[1:]}\n\n| Channel | Units | Meaning |\n|---|---|---|"
        yield from rows.values()


VARIANTS: list[tuple[str, dict[str, Any]]] = [
    ("oc3", {"aero.spanwise_blades": [1]}),
    ("spar-3kw", {}),
    ("fwtdd", {"drivetrain.model": "bearings"}),
    ("grc750", {"drivetrain.gearbox.masses": 9, "control.state": "parked"}),
]  # between them, every channel


def pages() -> dict[str, str]:
    return {
        "case-keys.md": "\n".join(case_keys()) + "\n",
        "campaign-keys.md": "\n".join(campaign_keys()) + "\n",
        "channels.md": "\n".join(channels()) + "\n",
    }


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")
