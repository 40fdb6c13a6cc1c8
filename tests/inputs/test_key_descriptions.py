"""A key's description is read alone, in an error message or a row of the reference."""

import re
from collections.abc import Iterator

import pytest
from pydantic import BaseModel

from keelwind.inputs.campaign.schema import Campaign
from keelwind.inputs.case.complaints import section_in
from keelwind.inputs.case.schema import Case
from keelwind.inputs.tables.measurements import ChannelMap

FEWEST_WORDS = 4
# A description that opens with one of these leans on the key's name, or on the key before it.
DANGLING = re.compile(
    r"(About|Above|Across|After|Against|Along|And|As|At|Between|By|For|From|If|In|Into|It|Its"
    r"|Likewise|Of|On|Or|Over|That|Their|They|To|Toward|Under|Until|When|Where|With|Without)\b"
)


def is_fragment(description: str) -> bool:
    words = re.sub(r"\([^()]*\)", "", description).rstrip(". ").split()
    return (
        len(words) < FEWEST_WORDS
        or bool(DANGLING.match(description))
        or not (description[0].isupper() and description.endswith("."))
        or bool(re.search(r"\bof (that|this|those)\b[^,]{0,10}\.$", description, re.IGNORECASE))
    )


def descriptions(section: type[BaseModel]) -> Iterator[tuple[str, str]]:
    for name, field in section.model_fields.items():
        inner = section_in(field.annotation)[0]
        if field.description or not inner:  # a section's own keys may speak for it
            yield f"{section.__name__}.{name}", field.description or ""
        if inner:
            yield from descriptions(inner)


@pytest.mark.parametrize("schema", [Case, Campaign, ChannelMap])
def test_every_description_names_its_quantity(schema):
    found = dict(descriptions(schema))
    assert found
    assert {key: text for key, text in found.items() if is_fragment(text)} == {}


@pytest.mark.parametrize(
    "description",
    [
        "",
        "X.",
        "Record 28.",
        "Rate limit (N m/s).",
        "Of the shaft after the stage (N m/rad).",
        "And toward the trailing edge (m).",
        "If unset, the blades follow the demand.",
        "Damping ratio of that response.",
        "Mass of each planet (kg)",
    ],
)
def test_fragments_are_caught(description):
    assert is_fragment(description)
