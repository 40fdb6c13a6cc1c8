"""The keys of a campaign file."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ...models.contract.errors import ParameterError
from ...models.contract.parameters import (
    Angle,
    NoneIsAModel,
    NonNegative,
    NullRemoves,
    Positive,
    Section,
)

FORMAT_VERSION = 1
MOST_CASES = 100_000
LOAD_CASES = ("1.2", "1.3", "1.6", "2.3", "5.1", "6.1", "6.4")


def _as_list(value: Any) -> Any:
    """One value, a list, or a range that includes its end."""
    if not isinstance(value, dict):
        return value if isinstance(value, list) else [value]
    numbers: list[Any] = [value.get("from"), value.get("to"), value.get("step", 1)]
    start, end, step = numbers
    if set(value) - {"from", "to", "step"} or not all(
        type(each) in (int, float) and math.isfinite(each) for each in numbers
    ):
        raise ValueError("is no range. Write it as {from: 4, to: 25, step: 1}, or give a list.")
    if not step or not 0 <= (end - start) / step < MOST_CASES:
        raise ValueError(f"gives no values, or over {MOST_CASES}. Correct its ends or its step.")
    values = [start + index * step for index in range(int((end - start) / step + 1e-9) + 1)]
    digits = 11 - math.floor(math.log10(max(abs(start), abs(end), abs(step))))
    return [round(each, digits) + 0 for each in values]


def _dotted(value: Any) -> Any:
    """`wind: {speed: [4, 8]}` means `wind.speed: [4, 8]`."""
    if not isinstance(value, dict):
        return value
    flat: dict[str, Any] = {}
    for key, entry in value.items():
        if isinstance(entry, dict) and entry and not {"from", "to", "step"} & set(entry):
            entries = {f"{key}.{name}": each for name, each in _dotted(entry).items()}
        else:
            entries = {} if entry is None else {key: entry}
        if twice := set(entries) & set(flat):
            raise ValueError(f"has {twice.pop()} twice. Keep one.")
        flat |= entries
    return flat


def _short_for(key: str) -> BeforeValidator:
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str) else value)


def _switch(value: Any) -> Any:
    return ({} if value else None) if isinstance(value, bool) else value


def _named_load_cases(value: Any) -> Any:
    if not isinstance(value, dict):
        value = dict.fromkeys(map(str, _as_list(value)))
    if unknown := [name for name in value if name not in LOAD_CASES]:
        raise ValueError(f"has '{unknown[0]}'. Choose from: {', '.join(LOAD_CASES)}.")
    return {
        name: {} if entry is None or entry is True else entry
        for name, entry in value.items()
        if entry is not False
    }


Listed = BeforeValidator(_as_list)
Angles = Annotated[list[Angle], Field(min_length=1), Listed]
Speeds = Annotated[list[Annotated[float, Field(gt=0, le=150)]], Field(min_length=1), Listed]
Exponents = Annotated[list[Annotated[float, Field(ge=1, le=50)]], Listed]
Names = Annotated[list[str], Listed]


class TableFile(Section):
    file: str | None = Field(None, description="CSV, or an .xlsx workbook.")
    sheet: str | None = Field(None, description="Of a workbook that has several.")
    decimal: Literal["point", "comma"] | None = Field(
        None, description="Found from the numbers if unset."
    )


class Sea(TableFile):
    model: Annotated[Literal["none", "statfjord", "table", "scatter"], NoneIsAModel] = Field(
        description="The case's own waves; the thesis's fit; a sea for each wind; or many."
    )

    @model_validator(mode="after")
    def _check_file(self) -> Self:
        if self.model in ("table", "scatter"):
            self.require("file", reason=f"by the {self.model} model")
        return self


class DesignSea(Section):
    height: Positive = Field(description="Significant (m).")
    period: Positive = Field(description="Of the peak (s).")


class Site(Section):
    mean_wind: float | None = Field(
        None, ge=0.1, le=50, description="Over the years, at the hub (m/s)."
    )
    weibull_shape: float = Field(2.0, ge=0.5, le=20, description="2 is Rayleigh's.")
    years: float = Field(20.0, ge=0.01, le=1e4, description="Of the turbine's life.")
    cycles: float = Field(1e7, ge=1, le=1e20, description="Of the lifetime's equivalent loads.")
    extreme_wind: Positive | None = Field(
        None,
        description="The 50-year mean at the hub; that of `wind.turbine_class` if unset (m/s).",
    )
    extreme_sea: DesignSea | None = Field(None, description="The 50-year sea.")
    severe_sea: DesignSea | None = Field(None, description="The 50-year sea if unset.")


class Operation(Section):
    cut_in: Positive = Field(description="Wind speed (m/s).")
    rated: Positive = Field(description="Wind speed (m/s).")
    cut_out: Positive = Field(le=150, description="Wind speed (m/s).")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if not self.cut_in < self.rated < self.cut_out:
            raise ParameterError("rated", "is not between cut_in and cut_out. Correct them.")
        return self


class LoadCase(Section):
    """What is unset is the template's."""

    winds: Speeds | None = Field(None, description="A list or a range (m/s).")
    seeds: int | None = Field(None, ge=1, le=1000, description="How many, for each condition.")
    yaw_errors: Angles | None = Field(None, description="Of the nacelle from the wind (deg).")
    misalignments: Angles | None = Field(None, description="Of the waves from the wind (deg).")
    duration: Positive | None = Field(None, description="After the start-up (s).")
    safety_factor: float | None = Field(None, ge=1, le=10, description="For the extremes.")
    set: dict[str, Any] = Field({}, description="Case keys, on top of the template's.")


class StepTwo(Section):
    set: dict[str, Any] = Field({}, description="Keys that `keelwind drivetrain` takes.")


class Campaign(Section):
    format_version: Literal[1] = Field(description="Of the campaign format.")
    description: str = Field("", description="Free text: the report's title.")
    case: str | dict[str, Any] | None = Field(
        None, description="The case that is varied: a file, a built-in name, or a case's own keys."
    )
    set: dict[str, Any] = Field({}, description="Case keys, for all cases.")
    sweep: Annotated[
        dict[str, Annotated[list[Any], Field(min_length=1), Listed]], BeforeValidator(_dotted)
    ] = Field({}, description="Case keys or `case`, each with a list or a range.")
    table: Annotated[TableFile | None, _short_for("file")] = Field(
        None, description="With a case in each row. A path alone will do."
    )
    sea: Annotated[Sea | None, _short_for("model")] = Field(
        None, description="Where the waves come from. A model's name alone will do."
    )
    load_cases: Annotated[dict[str, LoadCase], BeforeValidator(_named_load_cases)] = Field(
        {}, description="Templates of IEC 61400-3, by number. A list of numbers will do."
    )
    operation: Operation | None = Field(None, description="The turbine's, for `load_cases`.")
    site: Site = Field(Site(), description="For the lifetime, and for `load_cases`.")
    step_two: Annotated[StepTwo | None, BeforeValidator(_switch)] = Field(
        None, description="`true` runs the drivetrain after each case."
    )
    start_up: NonNegative = Field(0.0, description="Left out of all statistics (s).")
    fatigue: Annotated[dict[str, Exponents] | None, NullRemoves] = Field(
        None, description="Channels with their Wöhler exponents; the main loads if unset."
    )
    extremes: Names | None = Field(None, description="Channels; the main loads if unset.")
    durations: Names | None = Field(None, description="Channels; torque and bearings if unset.")
    sets: Names | None = Field(None, description="The keys that tell designs apart.")
    reference: str | None = Field(None, description="The set to compare with; the first if unset.")

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        if self.table and not self.table.file:
            raise ParameterError("table.file", "is missing. Add it.")
        if self.load_cases:
            self.require("operation", reason="by load_cases")
        if self.load_cases and self.table:
            raise ParameterError("table", "and load_cases both list the cases. Keep one.")
        return self
