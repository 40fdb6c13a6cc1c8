"""Tells the author of a compiled method what is wrong with it, without the compiler's internals."""

import ast
import difflib
import inspect
import re
import textwrap
from collections.abc import Callable, Collection
from typing import Any

from .structs import Struct


class CompileError(TypeError):
    """A user's method cannot be compiled. The message names the line and a remedy."""


def explained(function: Callable[..., Any], error: Exception) -> CompileError:
    report, code = re.sub(r"\x1b\[[\d;]*m", "", str(error)), function.__code__
    lines = re.findall(rf"{re.escape(code.co_filename)} \((\d+)\)", report)
    place = f"{code.co_filename}, line {lines[0] if lines else code.co_firstlineno}"
    unknown = re.search(r"Unknown attribute '(\w+)' of type (\w+)", report)
    unset = re.search(r"Cannot resolve setattr: \((\w+)\)\.(\w+)", report)
    if unknown:
        cause = _unknown_field(unknown[2], unknown[1])
    elif unset:
        cause = _unknown_field(unset[1], unset[2])
    elif re.search(r"setitem\((Vector|Matrix)", report):
        cause = "compiled code cannot change one entry of a vector. Assign the whole vector"
    else:
        told = [each.strip(" >") for each in report.splitlines() if each.strip()]
        told = [each for each in told if not each.startswith(("Failed in", "During", "There are"))]
        cause = f"{' '.join(told[:2])[:200]} Use only fields, `math` and keelwind's vectors"
    return CompileError(
        f"{place}: {function.__qualname__} cannot be compiled: {cause}, or remove "
        "@keelwind.compiled to run the method as plain Python."
    )


def lost_updates(function: Callable[..., Any], fields: Collection[str]) -> list[int]:
    """Return the lines that add to a local copy of one of these fields, and never use the sum."""
    try:
        source, first_line = inspect.getsourcelines(function)
        nodes = list(ast.walk(ast.parse(textwrap.dedent("".join(source)))))
    except (OSError, SyntaxError):
        return []
    copies = {
        target.id
        for node in nodes
        if isinstance(node, ast.Assign) and getattr(node.value, "attr", "") in fields
        for target in node.targets
        if isinstance(target, ast.Name)
    }
    used = {each.id for each in nodes if isinstance(each, ast.Name) and type(each.ctx) is ast.Load}
    return [
        first_line + node.lineno - 1
        for node in nodes
        if isinstance(node, ast.AugAssign) and getattr(node.target, "id", "") in copies - used
    ]


def _unknown_field(owner: str, name: str) -> str:
    fields = [each for kind in _kinds(Struct) if kind.__name__ == owner for each in kind._fields]
    nearest = difflib.get_close_matches(name, fields, 1)
    remedy = f"Write '{nearest[0]}' if you meant that" if nearest else "Declare it as a field"
    return f"{owner} has no field '{name}' that can be used so. {remedy}"


def _kinds(base: type[Struct]) -> list[type[Struct]]:
    return [base, *(kind for child in base.__subclasses__() for kind in _kinds(child))]
