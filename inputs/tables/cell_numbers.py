"""The numbers in a table's cells, with either decimal mark. An ambiguous one is refused."""

import re
from collections.abc import Iterable

from ...models.contract.errors import InputError
from .spreadsheet import Cell, Row, Sheet

_MARKS = {"point": ".", "comma": ","}
_GROUPS = r"[1-9]\d{0,2}(?:[GROUP '\u2019\u00a0\u202f]\d{3})+"
_NUMBER = rf"[+-]?(?:(?:{_GROUPS}|\d+)(?:[MARK]\d*)?|[MARK]\d+)(?:[eEdD][+-]?\d{{1,3}})?"
_PATTERNS = {
    mark: re.compile(_NUMBER.replace("MARK", mark).replace("GROUP", group), re.ASCII)
    for mark, group in (".,", ",.")
}
_LONGEST = 40  # the most characters that a number may have


def readings(cell: Cell) -> dict[str, float]:
    """Return a cell's value under each decimal mark that fits. A percentage becomes a fraction."""
    if not isinstance(cell, str):
        return {} if isinstance(cell, bool) else dict.fromkeys(".,", cell)
    text, found = cell.replace("\N{MINUS SIGN}", "-").removesuffix("%").rstrip(), {}
    for mark, pattern in _PATTERNS.items():
        if len(text) <= _LONGEST and pattern.fullmatch(text):
            digits = re.sub(rf"[^\de+\-{mark}]", "", text.lower().replace("d", "e"))
            number = int(digits) if digits.isdecimal() else float(digits.replace(mark, "."))
            found[mark] = number / 100 if cell.endswith("%") else number
    return found


class Numbers:
    """Reads cells with the decimal mark that is given, or that the table's numbers show."""

    def __init__(self, sheet: Sheet, cells: Iterable[tuple[Row, Cell]], given: str | None) -> None:
        self._sheet, self._is_given, self._mark = sheet, bool(given), _MARKS.get(given or "")
        witnesses: dict[str, str] = {}
        for row, cell in () if given else cells:
            if len(found := readings(cell)) == 1:
                self._mark = next(iter(found))
                witnesses.setdefault(self._mark, f"{sheet.place(row)} has '{cell}'")
        if len(witnesses) > 1:
            raise InputError(
                f"{witnesses['.']} with a decimal point, and {witnesses[',']} with a decimal "
                "comma. Use one mark throughout."
            )

    def value(self, row: Row, cell: Cell) -> float | None:
        """Return the cell's number, or None if it has none. A whole number is an int."""
        found = readings(cell)
        if len(set(found.values())) > 1 and not self._is_given:
            # In a cell such as 1,234, the mark is decimal only if the rest of the file says so.
            mark = "." if "." in str(cell) else ","
            if mark != (self._mark or ("." if self._sheet.separator in (",", "") else None)):
                raise InputError(
                    f"{self._sheet.place(row)}: '{cell}' is ambiguous: its '{mark}' may mark "
                    "decimals or thousands. In the campaign's table or the channel map, set "
                    "`decimal` to point or to comma."
                )
        number = found.get(self._mark or ".")
        return (
            int(number) if number is not None and abs(number) < 1e15 and number % 1 == 0 else number
        )

    def required(self, row: Row, cell: Cell, what: str) -> float:
        """Return the cell's number, and refuse a negative or missing one."""
        number = self.value(row, cell)
        if number is None or not 0 <= number < 1e40:
            raise InputError(
                f"{self._sheet.place(row)}: {what} is {repr(cell) if cell != '' else 'empty'}. "
                "Give a number that is not negative."
            )
        return number
