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
    """Return the values of a single value, a list, or a range that includes its end."""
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
    """Flatten nested keys, so that `wind: {speed: [4, 8]}` means `wind.speed: [4, 8]`."""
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
    file: str | None = Field(None, description="Path of a CSV file or an .xlsx workbook.")
    sheet: str | None = Field(
        None, description="Name of the sheet to read, in a workbook that has several."
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="Decimal separator of the file. If unset, it is found from the numbers."
    )


class Sea(TableFile):
    model: Annotated[Literal["none", "statfjord", "table", "scatter"], NoneIsAModel] = Field(
        description="Source of the sea states: the case's own waves, the Statfjord fit of "
        "Sethuraman's thesis, a table with one sea for each wind, or a scatter diagram."
    )

    @model_validator(mode="after")
    def _check_file(self) -> Self:
        if self.model in ("table", "scatter"):
            self.require("file", reason=f"by the {self.model} model")
        return self


class DesignSea(Section):
    height: Positive = Field(description="Significant wave height Hs (m).")
    period: Positive = Field(description="Peak period Tp of the wave spectrum (s).")


class Site(Section):
    mean_wind: float | None = Field(
        None, ge=0.1, le=50, description="Annual mean wind speed at the hub (m/s)."
    )
    weibull_shape: float = Field(
        2.0,
        ge=0.5,
        le=20,
        description="Shape parameter of the wind's Weibull distribution. 2 gives Rayleigh's.",
    )
    years: float = Field(20.0, ge=0.01, le=1e4, description="Design life of the turbine, in years.")
    cycles: float = Field(
        1e7,
        ge=1,
        le=1e20,
        description="Number of cycles in the design life to which damage-equivalent loads (DELs) "
        "refer.",
    )
    extreme_wind: Positive | None = Field(
        None,
        description="The 50-year mean wind speed at the hub (m/s). If unset, it is that of "
        "`wind.turbine_class`.",
    )
    extreme_sea: DesignSea | None = Field(
        None, description="Extreme sea state, with a return period of 50 years."
    )
    severe_sea: DesignSea | None = Field(
        None,
        description="Severe sea state of design load case (DLC) 1.6. If unset, it is "
        "`extreme_sea`.",
    )


class Operation(Section):
    cut_in: Positive = Field(description="Cut-in wind speed of the turbine (m/s).")
    rated: Positive = Field(description="Rated wind speed of the turbine (m/s).")
    cut_out: Positive = Field(le=150, description="Cut-out wind speed of the turbine (m/s).")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if not self.cut_in < self.rated < self.cut_out:
            raise ParameterError("rated", "is not between cut_in and cut_out. Correct them.")
        return self


class LoadCase(Section):
    """A design load case (DLC). A key that is unset takes the template's value."""

    winds: Speeds | None = Field(
        None, description="Mean wind speeds at the hub, as a list or a range (m/s)."
    )
    seeds: int | None = Field(
        None, ge=1, le=1000, description="Number of random seeds for each condition."
    )
    yaw_errors: Angles | None = Field(
        None, description="Yaw errors of the nacelle from the wind's direction (deg)."
    )
    misalignments: Angles | None = Field(
        None, description="Misalignments of the waves from the wind's direction (deg)."
    )
    duration: Positive | None = Field(None, description="Simulated time after the start-up (s).")
    safety_factor: float | None = Field(
        None, ge=1, le=10, description="Partial safety factor for the extreme loads."
    )
    set: dict[str, Any] = Field(
        {}, description="Case keys to set in this DLC, on top of the template's."
    )


class StepTwo(Section):
    set: dict[str, Any] = Field(
        {},
        description="Case keys to set in step two. They are those that `keelwind drivetrain` "
        "takes.",
    )


class Campaign(Section):
    format_version: Literal[1] = Field(description="Version of the campaign format.")
    description: str = Field("", description="Free text, which the report carries as its title.")
    case: str | dict[str, Any] | None = Field(
        None, description="The case that is varied: a file, a built-in name, or a case's own keys."
    )
    set: dict[str, Any] = Field({}, description="Case keys to set in every case.")
    sweep: Annotated[
        dict[str, Annotated[list[Any], Field(min_length=1), Listed]], BeforeValidator(_dotted)
    ] = Field(
        {},
        description="Case keys to vary, or `case` itself, each with a list or a range of values.",
    )
    table: Annotated[TableFile | None, _short_for("file")] = Field(
        None, description="Table with a case in each row. A path alone will do."
    )
    sea: Annotated[Sea | None, _short_for("model")] = Field(
        None, description="Sea states that go with the winds. A model's name alone will do."
    )
    load_cases: Annotated[dict[str, LoadCase], BeforeValidator(_named_load_cases)] = Field(
        {},
        description="Design load cases (DLCs) from the templates of IEC 61400-3, by number. A "
        "list of numbers will do.",
    )
    operation: Operation | None = Field(
        None, description="Operating wind speeds of the turbine, for `load_cases`."
    )
    site: Site = Field(
        Site(), description="Conditions of the site, for the lifetime and for `load_cases`."
    )
    step_two: Annotated[StepTwo | None, BeforeValidator(_switch)] = Field(
        None,
        description="Drivetrain analysis that runs after each case. `true` alone switches it on.",
    )
    start_up: NonNegative = Field(
        0.0, description="Start-up time, which is left out of all statistics (s)."
    )
    fatigue: Annotated[dict[str, Exponents] | None, NullRemoves] = Field(
        None,
        description="Channels for fatigue, each with its Wöhler exponents. If unset, they are the "
        "main loads.",
    )
    extremes: Names | None = Field(
        None,
        description="Channels for the table of ultimate loads. If unset, they are the main loads.",
    )
    durations: Names | None = Field(
        None,
        description="Channels for load-duration distributions. If unset, they are the torque and "
        "the bearing loads.",
    )
    sets: Names | None = Field(
        None, description="Keys that tell designs apart. The cases of one design form a set."
    )
    reference: str | None = Field(
        None,
        description="Name of the set that the others are compared with. If unset, it is the first.",
    )

    @model_validator(mode="after")
    def _check_parts(self) -> Self:
        if self.table and not self.table.file:
            raise ParameterError("table.file", "is missing. Add it.")
        if self.load_cases:
            self.require("operation", reason="by load_cases")
        if self.load_cases and self.table:
            raise ParameterError("table", "and load_cases both list the cases. Keep one.")
        return self
