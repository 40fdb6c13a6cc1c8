"""Vector instructions: a straight kernel works on a *packet* of eight neighbouring points at once.

A quantity is stored as an array whose last axis runs over the points and is padded to whole
packets. `Packet` reads and writes eight columns of a struct's arrays. A number then has eight
*lanes*, and a vector has three such numbers. `where` takes the place of a branch.

In Python these functions are numpy's. While a kernel is compiled, they emit vector instructions,
which LLVM splits where the processor's registers are narrower.
"""

import functools
import threading
from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .structs import ArrayKind, Struct

WIDTH = 8

Lanes = Any  # eight numbers, or one number that stands for all eight
Vectors = Annotated[NDArray[np.float64], ArrayKind("float64", 2)]  # indexed [axis, point]
Matrices = Annotated[NDArray[np.float64], ArrayKind("float64", 3)]  # indexed [row, column, point]

Function = TypeVar("Function", bound=Callable[..., Any])

tracing = threading.local()  # its `emitter` is set while this thread compiles a kernel


def padded_count(count: int) -> int:
    """Return the length of the arrays that hold this many points."""
    return -(-count // WIDTH) * WIDTH


def lane_zeros(*shape: int) -> NDArray[np.float64]:
    """Return zeros whose last axis is padded, and whose packets each fill one cache line."""
    shape = (*shape[:-1], padded_count(shape[-1]))
    memory = np.zeros(int(np.prod(shape)) + WIDTH)
    start = -memory.ctypes.data % (8 * WIDTH) // 8
    return memory[start : start + memory.size - WIDTH].reshape(shape)


def lane_array(values: ArrayLike, filling: float | None = None) -> NDArray[np.float64]:
    """Return a padded copy. The spare columns repeat the last one, unless `filling` is given."""
    given = np.asarray(values, float)
    array, count = lane_zeros(*given.shape), given.shape[-1]
    array[..., :count] = given
    array[..., count:] = given[..., -1:] if filling is None else filling
    return array


def _emitted(function: Function) -> Function:
    """Pass a call on to the emitter's method of the same name while a kernel is compiled."""

    @functools.wraps(function)
    def dispatch(*arguments: Any) -> Any:
        emitter = getattr(tracing, "emitter", None)
        return (getattr(emitter, function.__name__) if emitter else function)(*arguments)

    return cast(Function, dispatch)


@_emitted
def load(array: NDArray[np.float64], first: int) -> Lanes:
    """Return the eight columns from `first` on. Any other axis must have three entries."""
    return array[..., first : first + WIDTH].copy()


@_emitted
def store(array: NDArray[np.float64], first: int, value: Lanes) -> None:
    array[..., first : first + WIDTH] = value


@_emitted
def column(array: NDArray[np.float64], index: int) -> Lanes:
    """Return one column, as a value that stands for all eight lanes."""
    return array[..., index : index + 1].copy()


class Packet:
    """Shows eight columns of each array of a struct, as its attributes."""

    def __init__(self, owner: Struct, first: int) -> None:
        self.__dict__.update(_owner=owner, _first=first)

    def __getattr__(self, name: str) -> Lanes:
        return load(getattr(self._owner, name), self._first)

    def __setattr__(self, name: str, value: Lanes) -> None:
        store(getattr(self._owner, name), self._first, value)


@_emitted
def spread(value: NDArray[np.float64]) -> Lanes:
    """Return one vector in a form that combines with the vectors or numbers of a packet."""
    return value[:, None]


@_emitted
def where(condition: Lanes, if_true: Lanes, if_false: Lanes) -> Lanes:
    return np.asarray(np.where(condition, if_true, if_false))[()]


@_emitted
def root(value: Lanes) -> Lanes:
    return np.sqrt(value)


@_emitted
def floor(value: Lanes) -> Lanes:
    return np.floor(value)


@_emitted
def total(value: Lanes) -> Any:
    """Return the sum over the lanes, of a number or of a vector."""
    return value.sum(axis=-1)


@_emitted
def shifted(value: Lanes, distance: int, filling: float) -> Lanes:
    """Move each lane's entry `distance` lanes on, and put `filling` in the first ones."""
    moved = np.full_like(value, filling)
    moved[..., distance:] = value[..., :-distance]
    return moved


@_emitted
def last_lane(value: Lanes) -> Any:
    return value[..., -1]


@_emitted
def greatest(value: Lanes) -> float:
    return value.max()


@_emitted
def any_lane(condition: Lanes) -> bool:
    return bool(np.any(condition))


@_emitted
def entries_from(array: NDArray[Any], start: Lanes, count: int) -> Lanes:
    """Return `count` neighbouring entries of a flat array, from each lane's own `start`.

    The result is indexed [entry]. A start that is out of range, or NaN, is moved to an end.
    """
    first = np.clip(np.nan_to_num(start), 0, len(array) - count).astype(int)
    return array[first + np.arange(count)[:, None]].astype(float)


@_emitted
def repeat(step: Callable[[Lanes], tuple[Lanes, Lanes]], place: Lanes) -> Lanes:
    """Apply `step` until it leaves every lane's `place` as it is, and return what it found last.

    `step` returns the next places, and what it has found at the present ones.
    """
    while True:
        following, found = step(place)
        if not np.any(following > place):
            return found
        place = following
