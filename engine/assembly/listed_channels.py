"""Finds the channels that `output.channels` lists, under any of OpenFAST's names."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ...models.contract.module import Channel
from ...outputs.files.synonyms import by_meaning, meaning

_MINUS = "-_mM"


def without_signs(names: Sequence[str]) -> list[str]:
    """Return these names, and also what is left of those that may start with a minus sign."""
    return [*names, *(name[1:] for name in names if name[:1] in _MINUS)]


def listed_channels(
    names: Sequence[str], usual: Sequence[Channel], further: Sequence[Channel]
) -> tuple[list[Channel], list[str]]:
    """Return the usual channels followed by the listed ones, and the names that match none."""
    known = {each.name: each for each in (*usual, *further)}
    meanings, spellings = by_meaning(known), {name.lower(): name for name in known}
    found, lacking = {each.name.lower(): each for each in usual}, []
    for name in names:
        if spelling := spellings.get(name.lower()):
            channel = known[spelling]
        elif meaning(name) in meanings:
            channel = known[meanings[meaning(name)]]
            channel = replace(channel, name=name) if re.fullmatch(r"\w+", name) else channel
        elif name[:1] in _MINUS and meaning(name[1:]) in meanings:
            # Each of these prefixes turns the sign in OpenFAST, and only one suits netCDF.
            channel = known[spellings.get(name[1:].lower()) or meanings[meaning(name[1:])]]
            text = f"Minus {channel.name}"
            channel = replace(channel, name=f"M{name[1:]}", long_name=text, scale=-channel.scale)
        else:
            lacking.append(name)
            continue
        found.setdefault(channel.name.lower(), channel)
    return list(found.values()), lacking
