"""Time series from other programs: a channel map, and columns of a CSV file or a workbook."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field

from ...models.contract.errors import InputError
from ...models.contract.parameters import Section
from ..case.case_file import Draft, check_version
from ..case.yaml_document import MOST_BYTES, Document
from ..text import read_text
from .cell_numbers import Numbers, readings
from .missing_values import is_missing_word, refuse_markers
from .sampling import is_time_stamp, stamp_seconds
from .spreadsheet import Cell, Sheet, read_sheet

Column = tuple[NDArray[np.float64], str]  # the values and their unit, which may be empty

_HEADING = re.compile(r"(.*?)[\s_]*(?:\[(.*)\]|\((.*)\))?", re.DOTALL)
_PROCESSING = {"", "Smp", "Avg", "Min", "Max", "Std", "Tot"}  # a logger's row under the units


class Source(Section):
    column: str | None = Field(None, description="Heading of the column that holds the channel.")
    scale: float | None = Field(
        None,
        description="Factor on the column's values. If unset, the column's own unit is converted.",
    )
    offset: float = Field(0.0, description="Offset that is added to the scaled values.")


def _spelled_out(value: Any) -> Any:
    if isinstance(value, str):
        return {"column": value}
    return {"offset": value} if isinstance(value, int | float) else value


class ChannelMap(Section):
    format_version: Literal[1] = Field(1, description="Version of the channel map's format.")
    decimal: Literal["point", "comma"] | None = Field(
        None, description="Decimal separator of the file. If unset, it is found from the numbers."
    )
    channels: dict[str, Annotated[Source, BeforeValidator(_spelled_out)]] = Field(
        {}, description="Source of each channel, by the channel's name."
    )


def read_channel_map(path: Path) -> ChannelMap:
    document = Document(read_text(path, MOST_BYTES), str(path))
    if not isinstance(document.value, dict):
        raise InputError(f"{path} holds no keys. docs/openfast.md shows a channel map.")
    check_version(document.value, str(path))
    return Draft(str(path), document.value, document.origins).checked(ChannelMap)


class Measurements:
    """A table of measured channels.

    A heading may end in its unit, in brackets, or a row of units may follow the headings.
    """

    def __init__(self, path: Path, known: Collection[str], decimal: str | None) -> None:
        """Read the table. Its header is found by the `known` headings, in lower case."""

        def score(cells: list[Cell]) -> int:
            return sum(
                bool({str(each).lower(), _split(each)[0].lower()} & set(known)) for each in cells
            )

        wanted = "Give each column a heading."
        self._sheet = sheet = read_sheet(path, None, score, wanted, is_record=True)
        self._decimal, self._units = decimal, [_split(cell)[1] for cell in sheet.header.cells]
        if _is_wording(sheet.rows[0].cells):
            under = [str(cell).strip("()[]") for cell in sheet.rows.pop(0).cells]
            self._units = [
                below if below not in ("", "-") else above or below
                for above, below in zip(self._units, under, strict=True)
            ]
        if sheet.rows and set(map(str, sheet.rows[0].cells)) <= _PROCESSING:
            sheet.rows.pop(0)
        if len(sheet.rows) < 2:
            raise InputError(f"{sheet.place(sheet.header)}: under two rows follow. Add some.")
        self.bare_names = [_split(cell)[0] for cell in sheet.header.cells]  # without their units
        self.names = [*map(str, sheet.header.cells), *self.bare_names]

    def column(self, name: str) -> Column:
        count = len(self._units)
        places = {place % count for place, each in enumerate(self.names) if each == name}
        if len(places) > 1:
            raise InputError(f"{self._sheet.label} has two columns named {name}. Rename one.")
        index = places.pop()
        if is_time_stamp(self._sheet.rows[0].cells[index]):
            return stamp_seconds([row.cells[index] for row in self._sheet.rows], self.place), "s"
        values = _numbers(self._sheet, index, self._decimal)
        refuse_markers(values, name, self.place)
        return values, self._units[index]

    def place(self, row: int) -> str:
        return self._sheet.place(self._sheet.rows[row])


def _is_wording(cells: list[Cell]) -> bool:
    """Whether a row can be one of units. A row of missing values is a damaged sample."""
    return not any(readings(each) or is_time_stamp(each) or is_missing_word(each) for each in cells)


def _split(heading: Cell) -> tuple[str, str]:
    found = _HEADING.fullmatch(str(heading)[:200])
    return (found[1], found[2] or found[3] or "") if found else (str(heading), "")


def _numbers(sheet: Sheet, place: int, decimal: str | None) -> NDArray[np.float64]:
    cells = [(row, row.cells[place]) for row in sheet.rows]
    if decimal != "comma" and not any(
        "," in str(each) for row in sheet.rows[:200] for each in row.cells
    ):
        try:
            if np.isfinite(values := np.array([cell for _, cell in cells], float)).all():
                return values
        except ValueError:
            pass
    witnesses = [(row, cell) for row in sheet.rows[:200] for cell in row.cells]
    numbers, found = Numbers(sheet, witnesses, decimal), []
    for row, cell in cells:
        if (value := numbers.value(row, cell)) is None or not abs(value) < 1e30:
            raise InputError(
                f"{sheet.place(row)}: {sheet.header.cells[place]} is '{cell}'. Give a number."
            )
        found.append(value)
    return np.array(found, float)
