"""Emits the vector instructions for the functions of `lanes.py`, under the same names."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir

from .lanes import WIDTH
from .traced import DOUBLE, LANES, Traced, converted, shuffled, traced

_INDEX = ir.IntType(64)
_INDICES = ir.VectorType(ir.IntType(32), WIDTH)  # every processor converts to these directly


class LaneEmitter:
    """Its arrays are `tracing.Reference`s, and its other arguments are traced values."""

    def __init__(self, builder: Any) -> None:
        self.builder = builder

    def load(self, array: Any, first: Any) -> Any:
        def loaded(pointer: Any) -> Traced:
            return Traced(self.builder, self.builder.load(pointer, align=8))

        return _each(loaded, self._packet_pointers(array, first))

    def store(self, array: Any, first: Any, value: Any) -> None:
        def stored(pointer: Any, entry: Any) -> None:
            self.builder.store(converted(self.builder, entry, LANES), pointer, align=8)

        _each(stored, self._packet_pointers(array, first), value)

    def column(self, array: Any, index: Any) -> Any:
        def loaded(pointer: Any) -> Traced:
            number = self.builder.bitcast(pointer, DOUBLE.as_pointer())
            return Traced(self.builder, self.builder.load(number))

        return _each(loaded, self._packet_pointers(array, index))

    def spread(self, value: Any) -> Any:
        return value

    def where(self, condition: Any, if_true: Any, if_false: Any) -> Any:
        return _each(Traced.select, condition, if_true, if_false)

    def root(self, value: Traced) -> Traced:
        return value.intrinsic("sqrt")

    def floor(self, value: Traced) -> Traced:
        return value.intrinsic("floor")

    def total(self, value: Any) -> Any:
        return _each(lambda entry: self._reduced(entry, Traced.__add__), value)

    def shifted(self, value: Any, distance: int, filling: float) -> Any:
        builder, order = self.builder, range(WIDTH - distance, 2 * WIDTH - distance)

        def moved(entry: Any) -> Traced:
            spare, lanes = (converted(builder, each, LANES) for each in (filling, entry))
            return Traced(builder, shuffled(builder, spare, lanes, order))

        return _each(moved, value)

    def last_lane(self, value: Any) -> Any:
        def last(entry: Traced) -> Traced:
            number = self.builder.extract_element(entry.value, _INDEX(WIDTH - 1))
            return Traced(self.builder, number)

        return _each(last, value)

    def greatest(self, value: Traced) -> Traced:
        return self._reduced(value, lambda one, other: (one > other).select(one, other))

    def any_lane(self, condition: Traced) -> Traced:
        bits = self.builder.bitcast(condition.value, ir.IntType(WIDTH))
        return Traced(self.builder, self.builder.icmp_unsigned("!=", bits, bits.type(0)))

    def entries_from(self, array: Any, start: Traced, count: int) -> Any:
        """Load each lane's entries together and transpose them, which beats a gather."""
        builder, (data, (length,)) = self.builder, array.parts()
        last = Traced(builder, length) - count
        start = (start > 0.0).select(start, 0.0)
        places = builder.fptosi((start < last).select(start, last).value, _INDICES)
        pointers = [
            builder.gep(data, [builder.zext(builder.extract_element(places, _INDEX(lane)), _INDEX)])
            for lane in range(WIDTH)
        ]
        columns: list[Any] = []
        while len(columns) < count:
            size = next(each for each in (4, 2, 1) if each <= count - len(columns))
            columns += self._transposed(pointers, len(columns), size)
        wide = (each if each.type == LANES else builder.fpext(each, LANES) for each in columns)
        return np.array([Traced(builder, each) for each in wide])

    def repeat(self, step: Callable[[Traced], tuple[Traced, Any]], place: Traced) -> Any:
        builder = self.builder
        before, body, after = builder.block, *map(builder.append_basic_block, ("repeat", "found"))
        builder.branch(body)
        builder.position_at_end(body)
        present = builder.phi(LANES)
        following, found = step(Traced(builder, present))
        has_moved = self.any_lane(following > Traced(builder, present))
        present.add_incoming(place.value, before)
        present.add_incoming(following.value, builder.block)
        builder.cbranch(has_moved.value, body, after)
        builder.position_at_end(after)
        return found

    def _packet_pointers(self, array: Any, first: Any) -> Any:
        data, shape = array.parts()
        pointers = np.empty((3,) * (len(shape) - 1), object)
        for row in range(pointers.size):
            start = Traced(self.builder, shape[-1]) * row + first
            pointer = self.builder.gep(data, [start.value], inbounds=True)
            pointers.flat[row] = self.builder.bitcast(pointer, LANES.as_pointer())
        return pointers

    def _reduced(self, value: Traced, combine: Callable[[Traced, Traced], Traced]) -> Traced:
        lanes, distance = converted(self.builder, value, LANES), WIDTH // 2
        while distance:
            order = [lane ^ distance for lane in range(WIDTH)]
            partners = traced(self.builder, shuffled(self.builder, lanes, lanes, order))
            lanes, distance = combine(traced(self.builder, lanes), partners).value, distance // 2
        return Traced(self.builder, self.builder.extract_element(lanes, _INDEX(0)))

    def _transposed(self, pointers: list[Any], offset: int, size: int) -> list[Any]:
        """Return `size` vectors over the lanes, for the entries from `offset` on."""
        builder, kind = self.builder, ir.VectorType(pointers[0].type.pointee, size)
        rows = [
            builder.load(
                builder.bitcast(builder.gep(each, [_INDEX(offset)]), kind.as_pointer()), align=4
            )
            for each in pointers
        ]
        # Row r is joined from the lanes r, r + size and so on, and holds blocks of `size` entries.
        rows = [self._joined(rows[row::size]) for row in range(size)]
        distance = 1
        while distance < size:  # each pass swaps one bit of the row with that bit of the place
            for low in (row for row in range(size) if not row & distance):
                pair = rows[low], rows[low + distance]
                lower = [k + WIDTH - distance if k & distance else k for k in range(WIDTH)]
                rows[low] = shuffled(builder, *pair, lower)
                rows[low + distance] = shuffled(builder, *pair, [k + distance for k in lower])
            distance *= 2
        return rows

    def _joined(self, pieces: list[Any]) -> Any:
        if len(pieces) == 1:
            return pieces[0]
        middle = len(pieces) // 2
        left, right = self._joined(pieces[:middle]), self._joined(pieces[middle:])
        return shuffled(self.builder, left, right, range(2 * left.type.count))


def _each(function: Callable[..., Any], *operands: Any) -> Any:
    """Apply a function of numbers to each entry of vectors or matrices."""
    return np.frompyfunc(function, len(operands), 1)(*operands)
