"""Words pydantic's findings for the person who wrote the case."""

import difflib
import re
import typing
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from ...models.contract.errors import ParameterError
from .yaml_document import KeyPath

_WANTED = {
    "float_type": "a number, without units or quotes, and with a point for decimals",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text; put it in quotes",
    "list_type": "a list in square brackets",
    "dict_type": "a mapping of names",
    "model_type": "a mapping of keys",
    "greater_than": "a number greater than {gt:g}",
    "greater_than_equal": "a number of at least {ge:g}",
    "less_than": "a number less than {lt:g}",
    "less_than_equal": "a number of at most {le:g}",
    "too_short": "a list of {min_length} or more",
    "too_long": "a list of {max_length} or fewer",
    "literal_error": "{expected}",
}


def complaint(finding: Mapping[str, Any], schema: type[BaseModel]) -> tuple[KeyPath, str]:
    """Return the key at fault, and the rest of the sentence that the key starts."""
    path = tuple(str(part) for part in finding["loc"])
    kind, context, given = finding["type"], finding.get("ctx", {}), finding["input"]
    error = context.get("error")
    if isinstance(error, ParameterError):
        return key_path(path, error.key), error.text
    if error is not None:
        return path, str(error)
    section, name = _innermost_section(schema, path)
    if kind == "extra_forbidden":
        return path, f"is not a known key. {_suggestion(path, section, schema)}"
    field = section.model_fields.get(name)
    meaning = f" ({name}: {field.description})" if field and field.description else ""
    if kind == "missing":
        return path, f"is missing. Add it.{meaning}"
    wanted = (
        _WANTED[kind].format(**context) if kind in _WANTED else f"a valid value ({finding['msg']})"
    )
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", wanted)
        nearest = difflib.get_close_matches(str(given).lower(), choices, 1)
        meaning = f" Did you mean {nearest[0]}?" if nearest else ""
    shown = "empty" if given is None else repr(given)
    return path, f"is {shown if len(shown) < 60 else shown[:56] + ' ...'}. Give {wanted}.{meaning}"


def key_path(section: KeyPath, key: str) -> KeyPath:
    """Return the path that a `ParameterError` points to, given the section that raised it."""
    return (*(() if key.startswith("/") else section), *filter(None, key.lstrip("/").split(".")))


def section_in(annotation: Any) -> tuple[type[BaseModel] | None, bool]:
    """Return the section that a field holds, if any, and whether it holds many by name."""
    if typing.get_origin(annotation) is None:
        is_section = isinstance(annotation, type) and issubclass(annotation, BaseModel)
        return annotation if is_section else None, False
    for argument in typing.get_args(annotation):
        section, named = section_in(argument)
        if section:
            return section, named or typing.get_origin(annotation) is dict
    return None, False


def unit_of(key: str, schema: type[BaseModel]) -> str:
    """Return a key's unit: the first bracket that ends a sentence of its description, if any."""
    section, name = _innermost_section(schema, tuple(key.split(".")))
    field = section.model_fields.get(name)
    found = re.search(r"\(([^()]*)\)\.", (field and field.description) or "")
    return found[1] if found else ""


def _innermost_section(section: type[BaseModel], path: KeyPath) -> tuple[type[BaseModel], str]:
    name, *rest = path or ("",)
    field = section.model_fields.get(name)
    inner, named = section_in(field.annotation) if field else (None, False)
    return (
        _innermost_section(inner, tuple(rest[named:]))
        if inner and rest[named:]
        else (section, name)
    )


def _all_keys(section: type[BaseModel], prefix: str = "") -> Iterator[str]:
    for name, field in section.model_fields.items():
        yield prefix + name
        inner, named = section_in(field.annotation)
        if inner and not named:
            yield from _all_keys(inner, f"{prefix}{name}.")


def _suggestion(path: KeyPath, section: type[BaseModel], schema: type[BaseModel]) -> str:
    name, known = path[-1].lower(), list(section.model_fields)
    nearest = [".".join((*path[:-1], each)) for each in difflib.get_close_matches(name, known, 1)]
    keys = list(_all_keys(schema))
    elsewhere = [key for key in keys if name in (key.rpartition(".")[2], key.replace(".", "_"))]
    guesses = list(dict.fromkeys([*nearest, *elsewhere]))[:3]
    if guesses:
        return f"Did you mean {' or '.join(guesses)}?"
    return f"Remove it, or use one of: {', '.join(known)}."
