"""Derives the kinematics of one segment of a rod, between an inner and an outer station.

The segment makes half of its turn, reaches along its chord, and makes the other half. Each half
is a Cayley rotation, so the whole `turn` holds the Wiener-Milenković parameters 4 tan(angle / 4),
and no trigonometric function is needed. Vectors are in the axes of the segment's middle.
"""

from typing import Any

import sympy

from .joints import Relative, absolute_motion, rate_of
from .writer import KernelWriter

_AXES = "xyz"
_SUMMARY = """Set how the outer station lies and moves, as seen from the inner one.

    `shape` has the chord at rest and its two factors of shortening. The accelerations are the
    parts that remain while the strains' rates are constant.
    """


def _read(code: KernelWriter, name: str, place: str) -> Any:
    return sympy.Matrix([code.read_number(f"{name}_{_AXES[k]}", f"{place}[{k}]") for k in range(3)])


def _axial(skew: Any) -> Any:
    return sympy.Matrix([skew[2, 1], skew[0, 2], skew[1, 0]])


def segment() -> str:
    arguments = "shape: Any, strains: Lanes, rates: Lanes, result: Any"
    code = KernelWriter(f"deform_segment({arguments})", _SUMMARY, is_entry=False)
    chord = _read(code, "chord", "shape.chord")
    bowing, winding = (code.read_number(name, f"shape.{name}") for name in ("bowing", "winding"))
    turn, shift = _read(code, "turn", "strains[0]"), _read(code, "shift", "strains[1]")
    turn_rate, shift_rate = _read(code, "turning", "rates[0]"), _read(code, "shifting", "rates[1]")
    rates = dict(zip([*turn, *shift], [*turn_rate, *shift_rate], strict=True))

    # The rotation's only divisor is kept as a symbol, with its own rate.
    divisor = 16 + turn.dot(turn)
    scale = code.name_number("scale", 16 / divisor)
    rates[scale] = code.name_number("scale_rate", -(scale**2) * rate_of(divisor, rates) / 16)
    skew = sympy.Matrix.hstack(*(turn.cross(sympy.eye(3)[:, k]) for k in range(3))) / 4
    half = (sympy.eye(3) + skew) * (sympy.eye(3) - skew).inv()

    def tidied(spin: Any) -> Any:
        return spin.applyfunc(lambda entry: sympy.cancel(entry * divisor / 16) * scale)

    inner_spin = tidied(_axial(half.T * rate_of(half, rates)))  # of the middle, against the inner
    outer_spin = tidied(_axial(rate_of(half, rates) * half.T))  # of the outer, against the middle

    # An arc is longer than its chord, and twisting winds the fibres into helices.
    shortening = bowing * turn.dot(turn) + winding * turn.dot(chord) ** 2
    reach = chord * (1 - shortening) + shift
    reach_rate = rate_of(reach, rates)
    outer = Relative(
        code.name("reach", reach),
        None,
        velocity=code.name("reach_rate", reach_rate),
        spin=code.name("outer_spin", outer_spin),
        acceleration=code.name("reach_acceleration", rate_of(reach_rate, rates)),
        spin_rate=code.name("outer_spin_rate", rate_of(outer_spin, rates)),
    )
    middle_spin = code.name("inner_spin", inner_spin)
    middle_spin_rate = code.name("inner_spin_rate", rate_of(inner_spin, rates))
    velocity, acceleration, spin_rate = absolute_motion(middle_spin, middle_spin_rate, outer)
    code.write("result.scale", scale)
    code.write("result.reach", outer.offset)
    code.write("result.velocity", velocity)
    code.write("result.spin", middle_spin + outer.spin)
    code.write("result.acceleration", acceleration)
    code.write("result.spin_rate", spin_rate)

    # Kane's partial velocities, for the rate of each component of the turn.
    partial_velocities = (reach_rate + inner_spin.cross(outer.offset)).jacobian(turn_rate)
    partial_spins = (inner_spin + outer_spin).expand().jacobian(turn_rate)
    if partial_spins != scale * sympy.eye(3):
        raise ArithmeticError("the rod's kernels take the spin as `scale` times the turn's rate")
    for index, axis in enumerate(_AXES):
        code.write(f"result.partial_{axis}", partial_velocities[:, index])
    return code.source()
