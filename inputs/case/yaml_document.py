"""Parses YAML 1.2 into plain values, and remembers the line of each key."""

from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode

from ...models.contract.errors import InputError
from ..text import library_warnings_ignored

KeyPath = tuple[str, ...]

MOST_BYTES = 2_000_000
MOST_VALUES = 200_000  # values are counted with every alias expanded
DEEPEST = 20

_TAG = "tag:yaml.org,2002:"


class Document:
    def __init__(self, text: str, label: str) -> None:
        self.label = label
        self.lines: dict[KeyPath, int] = {}
        self._parser, self._count = YAML(typ="safe", pure=True), 0
        try:
            with library_warnings_ignored():
                root = self._parser.compose(text)
                self.value = None if root is None else self._convert(root, ())
        except MarkedYAMLError as error:
            mark = error.problem_mark or error.context_mark
            hint = (
                "Indent with spaces, not tabs."
                if "\\t" in str(error.problem)
                else ("Check the indentation, colons, brackets and quotes there.")
            )
            cause = ", ".join(filter(None, [error.context, error.problem]))
            place = f"{label}, line {mark.line + 1}" if mark else label
            raise InputError(f"{place}: this is not valid YAML ({cause}). {hint}") from None
        except (YAMLError, AssertionError) as error:
            cause = str(error).splitlines()[0]
            raise InputError(f"{label}: this is not valid YAML ({cause}). Correct it.") from None
        except RecursionError:
            raise InputError(f"{label} is nested over {DEEPEST} levels deep. Flatten it.") from None

    @property
    def origins(self) -> dict[KeyPath, str]:
        """The file and line of each key, as messages name them."""
        return {key: f"{self.label}, line {line}" for key, line in self.lines.items()}

    def _convert(self, node: Node, path: KeyPath) -> Any:
        self._count += 1
        if len(path) > DEEPEST:
            raise self._error(node, f"this is nested over {DEEPEST} levels deep. Flatten it.")
        if self._count > MOST_VALUES:
            raise self._error(node, f"there are over {MOST_VALUES} values. Use fewer aliases.")
        kind = str(node.tag).removeprefix(_TAG)
        if kind in ("str", "timestamp", "value", "merge") and isinstance(node, ScalarNode):
            return node.value
        if kind in ("int", "float", "bool", "null") and isinstance(node, ScalarNode):
            try:
                return getattr(self._parser.constructor, f"construct_yaml_{kind}")(node)
            except (ValueError, KeyError, IndexError):
                raise self._error(node, f"'{node.value[:40]}' is no {kind}. Correct it.") from None
        if kind not in ("map", "seq") or isinstance(node, ScalarNode):
            raise self._error(node, f"the tag '{kind}' is not supported. Remove it.")
        if isinstance(node, MappingNode):
            return self._mapping(node, path)
        return [self._convert(item, (*path, str(index))) for index, item in enumerate(node.value)]

    def _mapping(self, node: MappingNode, path: KeyPath) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, item in node.value:
            if not isinstance(key, ScalarNode):
                raise self._error(key, "a key must be plain text. Correct it.")
            if key.value in own:
                first = self.lines[(*path, key.value)]
                name = ".".join((*path, key.value))
                raise self._error(key, f"{name} is also given on line {first}. Keep only one.")
            value = self._convert(item, (*path, key.value))
            if key.tag != _TAG + "merge":
                own[key.value], self.lines[(*path, key.value)] = value, key.start_mark.line + 1
                continue
            for source in value if isinstance(value, list) else [value]:
                if not isinstance(source, dict):
                    raise self._error(key, "<< merges only mappings. Correct it.")
                merged = source | merged
        return merged | own

    def _error(self, node: Node, text: str) -> InputError:
        return InputError(f"{self.label}, line {node.start_mark.line + 1}: {text}")
