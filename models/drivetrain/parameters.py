"""The `drivetrain` section of a case."""

from typing import Literal

from pydantic import Field

from ..contract.parameters import Fraction, NonNegative, Positive, Section


class Drivetrain(Section):
    model: Literal["torsional"] = Field(description="A spring between the hub and the generator.")
    gear_ratio: Positive = Field(
        description="Generator speed over rotor speed; 1 for direct drive."
    )
    stiffness: Positive = Field(description="In torsion, at the rotor's speed (N m/rad).")
    damping: NonNegative = Field(description="In torsion, at the rotor's speed (N m s/rad).")
    efficiency: Fraction = Field(1.0, description="Of the gearbox.")
