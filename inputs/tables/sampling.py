"""The time axis of a measured record: time stamps, jitter and lost rows."""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...models.contract.errors import InputError
from ...solvers.arrays import Floats

Place = Callable[[int], str]  # names a row in a message, as in "sea.csv, line 12"

SECONDS = {  # the seconds in each unit of time
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "µs", "μs", "usec", "microsecond", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hour", "hours"), 3600.0),
    **dict.fromkeys(("d", "day", "days"), 86400.0),
}
DATE = r"\d{1,4}[-/.](?:\d{1,2}|[A-Za-z]{3})[-/.]\d{2,4}"
_STAMP = re.compile(
    rf"(?:(?P<date>{DATE})[T_ ]+)?(?P<hours>\d{{1,3}}):(?P<minutes>[0-5]\d)"
    r":(?P<seconds>[0-5]\d(?:[.,]\d+)?) ?(?P<half>[AP]M)? ?"
    r"(?:Z|UTC|(?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?",
    re.IGNORECASE | re.ASCII,
)
_DAY = 86400
_MOST_LOST_IN_A_ROW, _MOST_LOST_SHARE = 2, 0.02
# These are fractions of the sampling interval.
_WORST_STEP = 0.45  # a step may differ by this much from a whole number of usual ones
_JITTER = 0.3  # up to this, the clock is taken to have wavered, and not the sampling
_ROUNDING = 0.1  # jitter up to this is not worth a warning


def is_time_stamp(cell: object) -> bool:
    return isinstance(cell, str) and bool(_STAMP.fullmatch(cell))


def stamp_seconds(cells: Sequence[object], place: Place) -> Floats:
    """Return the times since the first of stamps such as 2024-03-01 12:00:00.05 (s).

    Only an ISO date is read. In any other, day and month cannot be told apart, so a new date, or
    a clock that falls back by half a day, counts as the next day.
    """
    times, day, earlier_date, earlier_clock, first_day = [], 0, None, 0.0, None
    for row, cell in enumerate(cells):
        if not (stamp := _STAMP.fullmatch(str(cell))):
            raise InputError(
                f"{place(row)}: '{str(cell)[:40]}' is no time stamp, as the first row's is. "
                "Write it like 2024-03-01 12:00:00.05."
            )
        hours, date = int(stamp["hours"]), stamp["date"]
        if stamp["half"]:
            hours = hours % 12 + 12 * (stamp["half"].upper() == "PM")
        seconds = float(stamp["seconds"].replace(",", "."))
        clock = 3600 * hours + 60 * int(stamp["minutes"]) + seconds
        try:
            ordinal = datetime.date.fromisoformat(date or "").toordinal()
            first_day = first_day or ordinal
            day = ordinal - first_day
        except ValueError:
            day += bool(row) and (date != earlier_date or clock < earlier_clock - _DAY / 2)
        zone = 3600 * int(stamp["zone_hours"] or 0) + 60 * int(stamp["zone_minutes"] or 0)
        times.append(day * _DAY + clock + (zone if stamp["sign"] == "-" else -zone))
        earlier_date, earlier_clock = date, clock
    return np.round(np.array(times, float) - times[0], 9)


@dataclass(frozen=True)
class EvenTimes:
    """The even time axis that a record's rows are put on."""

    interval: float  # the sampling interval (s)
    positions: Floats  # the time of each sample, in intervals from the first
    warnings: list[str]

    @property
    def count(self) -> int:
        return int(self.positions[-1] + 1e-6) + 1

    def resampled(self, values: Floats, period: float | None = None) -> Floats:
        """Return a column at the even times. An angle that wraps has a `period`."""
        even = np.arange(self.count)
        if np.array_equal(self.positions, even):
            return values
        from scipy.interpolate import CubicSpline

        smooth = np.unwrap(values, period=period) if period else values
        return CubicSpline(self.positions, smooth)(even)


def even_times(times: Floats, place: Place) -> EvenTimes:
    """Accept a logger's jitter and a few lost rows, and refuse any other unevenness."""
    times = times - times[0]
    steps = np.diff(times)
    usual = float(np.median(steps))
    if usual > 0:  # the mean of the ordinary steps is less disturbed by jitter than their median
        ordinary = steps[(steps > usual / 3) & (steps < 1.6 * usual)]
        usual = float(ordinary.mean()) if ordinary.size else usual
    ratios = steps / usual if usual > 0 else np.where(steps > 0, 1.0, 0.0)
    counts = np.clip(np.round(ratios), 1, _MOST_LOST_IN_A_ROW + 1)
    lost = np.cumsum(counts - 1)
    faulty = (np.abs(ratios - counts) > _WORST_STEP) | (lost > max(1, _MOST_LOST_SHARE * len(lost)))
    if faulty.any():
        row = int(faulty.argmax())
        raise InputError(
            f"{place(row + 1)}: the times do not rise in even steps. This row comes "
            f"{steps[row]:.6g} s after the one before, and the usual step is {usual:.6g} s. Only "
            "a few lost rows are filled in. Sort the rows and fill any gap, or resample the record."
        )
    positions, warnings = np.append(0.0, np.cumsum(counts)), []
    if lost[-1]:
        warnings.append(
            f"{place(int((counts > 1).argmax()) + 1)}: a row is missing before this one. Missing "
            f"rows are interpolated, {lost[-1]:.0f} in all."
        )
    interval = float(times[-1] / positions[-1])
    slope, start = np.polyfit(positions, times, 1)
    errors = np.abs(times - start - slope * positions)
    if errors.max() <= _JITTER * interval:
        interval = _tidied(interval, 2 * float(errors.max()) / positions[-1])
    if errors.max() > _ROUNDING * interval:
        outcome = "The rows are taken as evenly spaced."
        if errors.max() > _JITTER * interval:
            positions, outcome = times / interval, "The record is resampled."
        warnings.append(
            f"{place(int(errors.argmax()))}: the times stray from even steps of {interval:.6g} s "
            f"by up to {errors.max():.2g} s. {outcome}"
        )
    return EvenTimes(interval, positions, warnings)


def _tidied(interval: float, uncertainty: float) -> float:
    """Return the round interval or sampling rate that a logger was set to, if one fits (s)."""
    candidates = (float(f"{interval:.2g}"), 1 / max(round(1 / interval), 1))
    return next((each for each in candidates if abs(each - interval) <= uncertainty), interval)
