"""The waves' load on a potential-flow body, in world axes, wherever the body has drifted to."""

import math

import numpy as np

from ....solvers.interpolation import spline_gain, spline_weights
from ....solvers.native import State, Struct, Table, Vector, dot, kernel, vector, vector_at
from ....solvers.periodic_record import PeriodicRecord, read_record
from ...contract.sea_state import Phasors, SeaState

_COLUMNS = 16  # of records along each heading; they are made again when the body nears an end
_SPACING = 1.0  # of the columns, in radians of the shortest wave, whose aliasing is then 0.2 %


class Column(Struct):
    record: PeriodicRecord  # of the six loads


class Heading(Struct):
    """The waves that travel in one direction, as B-splines over the distance along it."""

    direction: Vector
    first_column: float  # its distance along the direction (m)
    spacing: float  # (m)
    columns: Table[Column]


class Excitation(Struct):
    headings: Table[Heading]
    near_end: State[bool]  # set by `wave_load`, for `centre_on` to be called
    centre: State[Vector]  # the position around which the records are made
    _recorded_centre: Vector | None = None

    def __init__(self, sea: SeaState, loads: Phasors, position: Vector, follows: bool) -> None:
        """`loads` are for unit waves on the body at the origin, indexed [wave, 6].

        Unless it `follows` the body, the load stays that at `position`.
        """
        self._sea, self._loads = sea, loads * sea.amplitudes[:, None]
        if follows:
            self.centre_on(position)
            return
        record = sea.record(loads * sea.wavelets.flow(position[None])[0])
        self.headings = Table.of(Heading, [{"columns": Table.of(Column, [{"record": record}])}])

    def centre_on(self, position: Vector) -> None:
        sea, rows = self._sea, []
        for heading in np.unique(sea.wavelets.headings):
            own = sea.wavelets.headings == heading
            numbers = sea.wavelets.wavenumbers[own]
            direction = vector(math.cos(heading), math.sin(heading), 0.0)
            spacing = _SPACING / numbers.max()
            distances = dot(position, direction) + spacing * (np.arange(_COLUMNS) - _COLUMNS // 2)
            shifts = np.exp(-1j * np.outer(distances, numbers)) / spline_gain(numbers * spacing)
            records = [
                PeriodicRecord(sea.repeat_time, sea.harmonics[own], self._loads[own] * by[:, None])
                for by in shifts
            ]
            columns = Table.of(Column, [{"record": each} for each in records])
            layout = {"direction": direction, "first_column": distances[0], "spacing": spacing}
            rows.append(layout | {"columns": columns})
        self.assign(headings=Table.of(Heading, rows), near_end=False, centre=position)
        self._recorded_centre = self.centre.copy()

    def after_restore(self) -> None:
        if self._recorded_centre is not None and (self._recorded_centre != self.centre).any():
            near_end = self.near_end
            self.centre_on(self.centre.copy())
            self.near_end = near_end


@kernel
def wave_load(excitation: Excitation, position: Vector, time: float) -> tuple[Vector, Vector]:
    force, moment = vector(0.0, 0.0, 0.0), vector(0.0, 0.0, 0.0)
    for heading in excitation.headings:
        first, count, weights = 0, 1, (1.0, 0.0, 0.0, 0.0)
        if len(heading.columns) > 1:
            place = (dot(position, heading.direction) - heading.first_column) / heading.spacing
            excitation.near_end |= not 2.0 < place < _COLUMNS - 3.0
            column = int(min(place, _COLUMNS - 3.0)) if place > 1.0 else 1
            first, count, weights = column - 1, 4, spline_weights(place - column)
        for index in range(count):
            record = heading.columns[first + index].record
            read_record(record, time)
            force = force + vector_at(record.values, 0) * weights[index]
            moment = moment + vector_at(record.values, 3) * weights[index]
    return force, moment
