"""The `mooring` section of a case."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..contract.errors import ParameterError
from ..contract.parameters import (
    Environment,
    NoneIsAModel,
    NonNegative,
    NullRemoves,
    Positive,
    Section,
    Triple,
)


class LineType(Section):
    diameter: NonNegative = Field(description="Of a cylinder with the line's volume (m).")
    mass: Positive = Field(description="In air, for each metre (kg/m).")
    axial_stiffness: Positive = Field(description="EA (N).")

    def weight(self, environment: Environment) -> float:
        """In water, for each metre (N/m)."""
        displaced = environment.water_density * math.pi * self.diameter**2 / 4
        return (self.mass - displaced) * environment.gravity


class Point(Section):
    attached: Literal["world", "platform"] = Field(description="What holds the point.")
    position: Triple = Field(description="In the axes of what holds it (m).")


class Line(Section):
    type: str = Field(description="One of `line_types`.")
    length: Positive = Field(description="Unstretched (m).")
    ends: list[str] = Field(
        min_length=2, max_length=2, description="Two of `points`: the anchor's end, then the other."
    )


class Mooring(Section):
    model: Annotated[Literal["none", "quasi_static"], NoneIsAModel] = Field(
        description="`quasi_static` lines are elastic catenaries on a seabed without friction."
    )
    line_types: Annotated[dict[str, LineType], NullRemoves] = Field({}, description="By name.")
    points: Annotated[dict[str, Point], NullRemoves] = Field({}, description="By name.")
    lines: Annotated[dict[str, Line], NullRemoves] = Field(
        {}, description="By name. Channels number them in this order."
    )

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if self.model == "none":
            return self
        if not self.lines:
            raise ParameterError("lines", "is empty. Add lines, or use model: none.")
        for name, line in self.lines.items():
            _check_name(f"lines.{name}.type", line.type, "line_types", list(self.line_types))
            for end in line.ends:
                _check_name(f"lines.{name}.ends", end, "points", list(self.points))
            if line.ends[0] == line.ends[1]:
                raise ParameterError(f"lines.{name}.ends", "names one point twice. Change one.")
        return self


def _check_name(key: str, name: str, section: str, known: list[str]) -> None:
    if name not in known:
        choices = f"Use one of {', '.join(known)}, or add it" if known else "Add it"
        raise ParameterError(key, f"names '{name}', which is not in mooring.{section}. {choices}.")
