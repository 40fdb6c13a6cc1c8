"""The `generator` section of a case."""

from typing import Literal

from pydantic import Field

from ..contract.parameters import Fraction, Positive, Section


class Generator(Section):
    model: Literal["ideal"] = Field(description="`ideal` gives the torque that is demanded.")
    inertia: Positive = Field(description="About its own shaft (kg m²).")
    efficiency: Fraction = Field(description="Electrical over mechanical power.")
