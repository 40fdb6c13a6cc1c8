"""What became of a deck's contents, so that nothing is dropped in silence."""

from dataclasses import dataclass, field
from typing import Any

from ...models.contract.announcements import announce
from ...models.contract.errors import InputError


def accepted_keywords(accept: object) -> set[str]:
    """Return the keywords of a case's `accept`, in lower case."""
    return {each.strip("[]'\"") for each in str(accept).lower().replace(",", " ").split()}


@dataclass(frozen=True)
class Lack:
    """An effect that keelwind does not have."""

    place: str
    effect: str
    nearest: str
    section: str  # the lack does not matter if this case section's model is none

    @property
    def text(self) -> str:
        return f"keelwind has no {self.effect}. The nearest is {self.nearest}."


@dataclass
class Findings:
    read: dict[str, list[str]] = field(default_factory=dict)  # the files' paths, by their kind
    approximated: dict[str, str] = field(default_factory=dict)  # the explanations, by keyword
    lacking: dict[str, Lack] = field(default_factory=dict)
    ignored: dict[str, list[str]] = field(default_factory=dict)  # the keywords, by kind of file

    def require_accepted(self, values: dict[str, Any]) -> None:
        """Refuse a lack that the case does not `accept`. `values` has the user's changes."""
        names, relevant = accepted_keywords(values.get("accept")), self._relevant_lacks(values)
        if lines := [
            f"{lack.place}: {lack.text}"
            for name, lack in relevant.items()
            if name.lower() not in names
        ]:
            raise InputError(
                "\n".join([*lines, f"To run with that, add --set accept={','.join(relevant)}"])
            )

    def announce_accepted(self, values: dict[str, Any]) -> None:
        """Warn of each lack that the case with these values runs with."""
        for lack in self._relevant_lacks(values).values():
            announce(f"{lack.place}: {lack.text} The run uses that, as accepted.")

    def _relevant_lacks(self, values: dict[str, Any]) -> dict[str, Lack]:
        return {
            name: lack
            for name, lack in self.lacking.items()
            if not isinstance(section := values.get(lack.section), dict)
            or section.get("model", "") not in ("none", None)
        }

    def differences(self) -> dict[str, str]:
        """Return how the case differs from OpenFAST once the lacks are accepted, by keyword."""
        return self.approximated | {name: lack.text for name, lack in self.lacking.items()}
