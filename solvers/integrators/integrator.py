"""The contract between the time loop and an integrator.

To add an integrator, put a subclass of `Integrator` in a file of this folder. Its `name` is what
the case key `integrator` chooses. Its stability and its damping are found by trying it.
"""

import importlib
import pkgutil
from pathlib import Path
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ..native import Array1, Hook, State, Struct, call, kernel

Complexes = NDArray[np.complex128]

_LARGEST_RADIUS = 20.0  # that is tried for stability, in radians for each step


class Problem(Struct):
    """First-order differential equations. `find_rates` sets `rates` for the present `values`."""

    values: Array1
    rates: State[Array1]
    step: float  # (s)
    evaluation: Hook  # it is called with this problem
    fraction: float  # of the step, at which the rates are wanted
    is_middle: bool  # the values are the integrator's best ones at half the step


@kernel
def find_rates(problem: Problem, fraction: float, is_middle: bool) -> None:
    problem.fraction, problem.is_middle = fraction, is_middle
    call(problem.evaluation, problem)


class Integrator(Struct):
    """A one-step method. Its fields are scratch arrays, which its constructor makes."""

    name: ClassVar[str]
    has_middle: ClassVar[bool] = False  # it calls `find_rates` with `is_middle` once in each step

    def __init__(self, size: int) -> None:
        """Prepare for a problem with this many values."""

    def take_step(self, problem: Problem) -> None:
        """Move `problem.values` on by one step. On entry, `problem.rates` belong to them.

        The last evaluation should be at the step's end, since controllers sense accelerations
        there. The method may be `compiled`.
        """
        raise NotImplementedError


def integrators() -> dict[str, type[Integrator]]:
    """Return every integrator that is in this folder or has been imported, by its name."""
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        importlib.import_module(f"{__package__}.{module.name}")
    return {kind.name: kind for kind in Integrator.__subclasses__()}


class _Modes(Struct):
    """Uncoupled modes y' = λ y, with each complex y as two values."""

    eigenvalues: Complexes

    def grow(self, problem: Problem) -> None:
        problem.rates[:] = (problem.values.view(complex) * self.eigenvalues).view(float)


def amplification(kind: type[Integrator], radians: Complexes) -> Complexes:
    """Return each mode's growth factor in one step, from its eigenvalue times the step."""
    values, modes = np.ones(len(radians), complex).view(float), _Modes(eigenvalues=radians)
    problem = Problem(values=values, rates=np.zeros(len(values)), step=1.0)
    errors: list[BaseException] = []
    problem.evaluation = Hook().bind(modes.grow, problem, errors.append)
    modes.grow(problem)
    call(Hook().bind(kind(len(values)).take_step, problem, errors.append), problem)
    if errors:
        raise errors[0]
    return problem.values.view(complex)


def stable_radians(kind: type[Integrator]) -> float:
    """Return the largest |eigenvalue| times the step, to a tenth, at which no mode grows."""
    radii = np.arange(1, 10 * _LARGEST_RADIUS + 1) / 10
    trials = np.outer(radii, np.exp(1j * np.linspace(0.5 * np.pi, np.pi, 46)))
    growths = np.abs(amplification(kind, trials.ravel())).reshape(trials.shape)
    is_stable = np.append((growths <= 1 + 1e-6).all(axis=1), False)
    return int(is_stable.argmin()) / 10
