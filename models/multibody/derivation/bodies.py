"""Derives the inertia of rigid bodies and modal beams, by Kane's method for one mass element.

Every integrand is at most bilinear in the element's position, relative velocity, relative
acceleration and partial velocities. Integrating over the body means replacing each such
product by its mass integral.
"""

from collections.abc import Callable
from typing import Any

import sympy

from ..modal_integrals import mode_pairs
from .joints import Relative, absolute_motion, rate_of
from .writer import KernelWriter

ONE = sympy.S.One
_ARGUMENTS = "link: Link, gravity: Vector"


def _field(name: str) -> Any:
    return sympy.Matrix(sympy.symbols([f"{name}{axis}" for axis in "xyz"]))


def _write_inertia(
    code: KernelWriter, element: Relative, partials: list[Any], integral: Callable[[Any, Any], Any]
) -> str:
    frame = code.read_vector("frame", "link.frame.acceleration - link.frame.rotation.T @ gravity")
    spin = code.read_vector("spin", "link.frame.spin")
    spin_rate = code.read_vector("spin_rate", "link.frame.spin_rate")
    position = element.offset
    varying = [position, element.velocity, element.acceleration, *partials]
    fields = [symbol for vector in varying for symbol in vector if symbol.is_Symbol]

    def integrate(integrand: Any) -> Any:
        if isinstance(integrand, sympy.MatrixBase):
            return integrand.applyfunc(integrate)
        total = sympy.S.Zero
        for powers, coefficient in sympy.Poly(integrand, *fields).terms():
            factors = [f for f, power in zip(fields, powers, strict=True) for _ in range(power)]
            total += coefficient * integral(*[*factors, ONE, ONE][:2])
        return total

    acceleration = frame + absolute_motion(spin, spin_rate, element)[1]
    trial_spin = _field("_trial")
    tensor = position.cross(trial_spin.cross(position)).jacobian(trial_spin)
    code.write("link.local.first_moment", integrate(position))
    code.write("link.local.tensor", integrate(tensor))
    code.write("link.local.force", integrate(acceleration))
    code.write("link.local.moment", integrate(position.cross(acceleration)))
    for index, partial in enumerate(partials):
        mode = f"link.modes[{index}]"
        code.write(f"{mode}.local_linear", integrate(partial))
        code.write(f"{mode}.local_angular", integrate(position.cross(partial)))
        code.write(f"{mode}.inertia_force", integrate(partial.dot(acceleration)))
    for index, (j, k) in enumerate(mode_pairs(len(partials))):
        code.write(f"link.modal_mass[{index}]", integrate(partials[j].dot(partials[k])))
    return code.source()


def rigid_body() -> str:
    code = KernelWriter(f"rigid_inertia({_ARGUMENTS})", "Sets `link.local` for a rigid body.")
    position = _field("_position")
    moments = {(ONE, ONE): code.read_number("mass", "link.mass")}
    first = code.read_vector("first", "link.first_moment")
    second = code.read_matrix("second", "link.second_moment")
    for i in range(3):
        moments[position[i], ONE] = first[i]
        moments |= {(position[i], position[j]): second[i, j] for j in range(3)}
    return _write_inertia(code, Relative(position, None), [], lambda a, b: moments[a, b])


class _BeamIntegrals:
    """Mass integrals of products of fields, each a weighted sum of the beam's shape functions.

    Each is written to the kernel when first needed, so that unused ones cost nothing.
    """

    def __init__(self, code: KernelWriter, weights: dict[Any, Any]) -> None:
        self._code, self._weights = code, weights
        self._known: dict[str, Any] = {}

    def __call__(self, first: Any, second: Any) -> Any:
        # The earlier field is projected, so that all partial velocities share its projections.
        if first != ONE and second != ONE:
            first, second = sorted((first, second), key=list(self._weights).index)
        return self._named(
            f"integral_{first}_{second}",
            lambda: sum(
                weight * self._projection(first, row)
                for row, weight in enumerate(self._weights[second])
                if weight != 0
            ),
        )

    def _projection(self, field: Any, row: int) -> Any:
        return self._named(
            f"projection_{field}_{row}",
            lambda: sum(
                weight * self._gram(row, column)
                for column, weight in enumerate(self._weights[field])
                if weight != 0
            ),
        )

    def _gram(self, row: int, column: int) -> Any:
        pairs = mode_pairs(len(self._weights[ONE]))
        return sympy.Symbol(f"gram[{pairs.index((max(row, column), min(row, column)))}]")

    def _named(self, name: str, expression: Callable[[], Any]) -> Any:
        if name not in self._known:
            self._known[name] = self._code.name_number(name, sympy.sympify(expression()))
        return self._known[name]


def modal_beam(number: int) -> str:
    code = KernelWriter(
        f"beam_inertia_{number}({_ARGUMENTS})",
        f"Sets `link.local` and the modal terms for a beam with {number} modes.",
    )
    code.read_number("gram", "link.modal_integrals")
    rates = {
        code.read_number(f"q{k}", f"link.modes[{k}].coordinate.value"): code.read_number(
            f"u{k}", f"link.modes[{k}].coordinate.speed"
        )
        for k in range(number)
    }
    modes = list(rates)

    # An element's position, as weights on the shape functions of modal_integrals.py.
    none, pairs = [0] * number, mode_pairs(number)
    position = sympy.Matrix(
        [
            [0, *modes, *none, 0, *[0] * len(pairs)],
            [0, *none, *modes, 0, *[0] * len(pairs)],
            [0, *none, *none, 1, *[-modes[j] * modes[k] for j, k in pairs]],
        ]
    )
    velocity = rate_of(position, rates)
    motions = {"position": position, "velocity": velocity, "bias": rate_of(velocity, rates)}
    motions |= {f"partial{k}": velocity.diff(speed) for k, speed in enumerate(rates.values())}

    weights = {ONE: sympy.eye(position.cols)[0, :]}
    fields = []
    for name, motion in motions.items():
        field = _field(f"{name}_")
        for axis in range(3):
            if motion[axis, :].is_zero_matrix:
                field[axis] = 0
            else:
                weights[field[axis]] = code.name(f"weight_{field[axis]}", motion[axis, :])
        fields.append(field)
    element = Relative(fields[0], None, velocity=fields[1], acceleration=fields[2])
    return _write_inertia(code, element, fields[3:], _BeamIntegrals(code, weights))
