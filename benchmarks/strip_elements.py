"""A converged linear model of the spinning strip of Epps and Chandra, independent of the rod.

The strip lies in its plane of rotation, and its tip is swept in that plane. Finite elements give
it Euler-Bernoulli bending out of the plane and St Venant torsion. It is rigid in the plane, so its
centrifugal prestress follows from statics. The real strip straightens a little as it spins, which
raises its second frequency by 1.3 % at 45° and 750 rpm. The sections' gyroscopic moments are left
out, since they go with the thickness squared. Units are inches, pounds of force and seconds.

    python benchmarks/strip_elements.py    # prints its convergence, and its gap to the rod
"""

import numpy as np
from scipy.linalg import eigh

WIDTH, THICKNESS, ROOT_RADIUS, STRAIGHT_LENGTH, TIP_LENGTH = 1.0, 0.063, 2.5, 31.5, 6.0
MODULUS, POISSON_RATIO, DENSITY = 1.06e7, 0.325, 2.51e-4

MASS = DENSITY * WIDTH * THICKNESS  # per unit length, as are the two moments of inertia
FLAP_INERTIA, EDGE_INERTIA = MASS * THICKNESS**2 / 12, MASS * WIDTH**2 / 12
FLAP_STIFFNESS = MODULUS * WIDTH * THICKNESS**3 / 12
TORSION_STIFFNESS = (
    MODULUS / (2 + 2 * POISSON_RATIO) * (WIDTH - 0.63 * THICKNESS) * THICKNESS**3 / 3
)

# An element's DOFs are the deflection and the rotations about x and y at its inner node, the twist
# at its middle, and the same three at its outer node.
_ELEMENT_DOFS, _NODE_DOFS = 7, 3
_STRIDE = _ELEMENT_DOFS - _NODE_DOFS


def frequencies(sweep_deg: float, rpm: float, elements: int = 48) -> np.ndarray:
    """Return the frequencies out of the plane of rotation, lowest first (Hz).

    A quarter of the elements are on the tip.
    """
    sweep, spin, on_tip = np.radians(sweep_deg), rpm * np.pi / 30, max(elements // 4, 1)
    straight = np.linspace(ROOT_RADIUS, ROOT_RADIUS + STRAIGHT_LENGTH, elements - on_tip + 1)
    swept = np.linspace(0, TIP_LENGTH, on_tip + 1)[1:] * np.exp(1j * sweep)
    nodes = np.append(straight, straight[-1] + swept)  # points of the plane, as x + iy

    size = _STRIDE * elements + _NODE_DOFS
    stiffness, mass = np.zeros((2, size, size))
    for index in range(elements):
        block = (slice(_STRIDE * index, _STRIDE * index + _ELEMENT_DOFS),) * 2
        own_stiffness, own_mass = _element(nodes[index:], spin)
        stiffness[block] += own_stiffness
        mass[block] += own_mass
    free = (slice(_NODE_DOFS, None),) * 2
    # Solved for the inverse, so that rounding spares the lowest frequencies.
    inverse_squares = eigh(mass[free], stiffness[free], eigvals_only=True)[::-1]
    return inverse_squares**-0.5 / (2 * np.pi)


def _element(nodes: np.ndarray, spin: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the stiffness and mass matrices of the element from `nodes[0]` to `nodes[1]`."""
    chord = nodes[1] - nodes[0]
    length, along = abs(chord), chord / abs(chord)
    points, weights = np.polynomial.legendre.leggauss(5)
    parts, weights = (points + 1) / 2, weights * length / 2
    (deflection, slope, curvature), (twist, twist_rate) = _fields(parts, length, along)
    loads = [_centrifugal_load(nodes[0] + part * chord, nodes[1:], spin) for part in parts]
    force, moment = np.array([each[0] for each in loads]) / along, [each[1] for each in loads]
    tension, shear = force.real, force.imag

    def product(factor, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Return the matrix of an energy that is half the integral of this product."""
        matrix = first.T @ ((weights * factor)[:, None] * second)
        return (matrix + matrix.T) / 2

    gyration = (WIDTH**2 + THICKNESS**2) / 12  # the squared radius in the trapeze effect
    stiffness = (
        product(FLAP_STIFFNESS, curvature, curvature)
        + product(TORSION_STIFFNESS + gyration * tension, twist_rate, twist_rate)
        + product(tension - spin**2 * FLAP_INERTIA, slope, slope)
        + product(spin**2 * (EDGE_INERTIA - FLAP_INERTIA), twist, twist)  # the propeller moment
        # The next three couple flap and torsion. They are written for the components of a rotation
        # vector, which is continuous at the kink, so that the kink needs no term of its own.
        + product(shear, twist, slope)
        + product(moment, twist, curvature)
        - product(moment, twist_rate, slope)
    )
    mass = (
        product(MASS, deflection, deflection)
        + product(FLAP_INERTIA, slope, slope)
        + product(FLAP_INERTIA + EDGE_INERTIA, twist, twist)
    )
    return stiffness, mass


def _fields(parts: np.ndarray, length: float, along: complex) -> tuple[list, list]:
    """Return the cubic deflection and the quadratic twist, each with its derivatives.

    Each is indexed [place, DOF]. `parts` are the places, as fractions of the element's length.
    """
    dofs = np.eye(_ELEMENT_DOFS)
    twists = [along.real * dofs[k] + along.imag * dofs[k + 1] for k in (1, 5)]
    slopes = [length * (along.imag * dofs[k] - along.real * dofs[k + 1]) for k in (1, 5)]
    hermite = [[1, 0, 0, 0], [0, 1, 0, 0], [1, 1, 1, 1], [0, 1, 2, 3]]
    cubic = np.linalg.solve(hermite, [dofs[0], slopes[0], dofs[4], slopes[1]])
    quadratic = np.linalg.solve(
        np.vander([0, 0.5, 1], increasing=True), [twists[0], dofs[3], twists[1]]
    )

    def derivatives(coefficients: np.ndarray, count: int) -> list:
        series = np.polynomial.polynomial
        return [
            series.polyval(parts, series.polyder(coefficients, order, 1 / length)).T
            for order in range(count)
        ]

    return derivatives(cubic, 3), derivatives(quadratic, 2)


def _centrifugal_load(place: complex, beyond: np.ndarray, spin: float) -> tuple[complex, float]:
    """Return the force on the strip beyond `place`, and its moment about that place."""
    nodes = np.append(place, beyond)
    force = MASS * spin**2 * np.abs(np.diff(nodes)) @ (nodes[1:] + nodes[:-1]) / 2
    # Every centrifugal force passes through the axis of rotation, and so does their sum.
    return force, -(np.conj(place) * force).imag


def main() -> None:
    from rod_cases import strip_frequencies

    print("Sweep (deg), speed (rpm), six frequencies (Hz), the largest change with twice the")
    print("elements, and the gap of each of the rod's frequencies (%)")
    for sweep in (0, 15, 30, 45):
        for rpm in (0, 500, 750):
            ours, finer = (frequencies(sweep, rpm, elements)[:6] for elements in (48, 96))
            gaps = 100 * (strip_frequencies(sweep, rpm)[:6] / ours - 1)
            print(
                f"{sweep:2} {rpm:3}",
                *(f"{each:7.3f}" for each in ours),
                f" {np.abs(ours / finer - 1).max():.0e} ",
                *(f"{each:+.2f}" for each in gaps),
            )


if __name__ == "__main__":
    main()
