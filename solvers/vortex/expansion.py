"""The multipole expansion of a cell of vortex segments, to second order in the cell's size.

With r from the cell's centre to a point and u = r / r², the cell induces the velocity

    (cross(total + first · u + second : u u, r) - curl - curl_slope · u) / r³.

A cell's row of coefficients holds these terms as 3-vectors, with their constant factors included.
"""

import math

import numpy as np
from numpy import uint64

from ..native import Matrix, Singles2, Struct, Vector, dot, kernel, matrix, outer, vector
from ..native.wide import Wide, inverse_root
from .filaments import put_vector

WideVector = tuple[Wide, Wide, Wide]

# These are the columns of a cell's coefficients. The second-order terms are xx, yy, zz, yz, zx, xy.
_TOTAL, _FIRST, _SECOND, _CURL, _CURL_SLOPE, COEFFICIENTS = 0, 3, 12, 30, 33, 42
# These are the columns of its outline, which decides whether a point may use the expansion.
CENTRE, COARSENESS, CORE, OUTLINE = 0, 3, 4, 5


class Moments(Struct):
    """Sums over a cell's segments of a segment's vorticity, which is its strength times its line.

    They are taken about an origin that all cells share, so those of two cells simply add.
    """

    total: Vector
    first: Matrix  # the rows are weighted by x, y and z
    squares: Matrix  # the rows are weighted by x², y² and z²
    products: Matrix  # the rows are weighted by yz, zx and xy
    weight: float  # the sum of the vorticity's magnitudes
    weighted_position: Vector
    weighted_square: float  # of the distance from the origin
    core: float  # the largest radius (m)


@kernel
def clear(moments: Moments) -> None:
    zero = vector(0.0, 0.0, 0.0)
    moments.first = moments.squares = moments.products = matrix(zero, zero, zero)
    moments.total = moments.weighted_position = zero
    moments.weight = moments.weighted_square = moments.core = 0.0


@kernel
def include(moments: Moments, middle: Vector, line: Vector, length: float, strength: float) -> None:
    """Add a segment, with its vorticity spread evenly along it."""
    x, y, z, spread = middle[0], middle[1], middle[2], line / 12.0
    squares = vector(
        x * x + line[0] * spread[0], y * y + line[1] * spread[1], z * z + line[2] * spread[2]
    )
    products = vector(
        y * z + line[1] * spread[2], z * x + line[2] * spread[0], x * y + line[0] * spread[1]
    )
    vorticity, weight = line * strength, abs(strength) * length + 1e-100
    moments.total += vorticity
    moments.first += outer(middle, vorticity)
    moments.squares += outer(squares, vorticity)
    moments.products += outer(products, vorticity)
    moments.weight += weight
    moments.weighted_position += middle * weight
    moments.weighted_square += (squares[0] + squares[1] + squares[2]) * weight


@kernel
def merge(moments: Moments, one: Moments, other: Moments) -> None:
    moments.total, moments.first = one.total + other.total, one.first + other.first
    moments.squares, moments.products = one.squares + other.squares, one.products + other.products
    moments.weight, moments.core = one.weight + other.weight, max(one.core, other.core)
    moments.weighted_position = one.weighted_position + other.weighted_position
    moments.weighted_square = one.weighted_square + other.weighted_square


@kernel
def put_expansion(moments: Moments, outlines: Singles2, coefficients: Singles2, cell: int) -> None:
    """Write a cell's outline, and its coefficients about the centre of its vorticity's magnitude.

    At a distance d the expansion errs by about (coarseness / d)⁵ in m/s, after Salmon and Warren.
    """
    centre = moments.weighted_position / moments.weight
    size = math.sqrt(max(moments.weighted_square / moments.weight - dot(centre, centre), 0.0))
    put_vector(outlines, cell, CENTRE, centre)
    speed = np.float32(moments.weight / (size * size + 1e-20))
    outlines[uint64(cell), COARSENESS] = size * speed ** np.float32(0.2)
    outlines[uint64(cell), CORE] = moments.core

    about_origin, first = moments.first, moments.first - outer(centre, moments.total)
    xx = moments.squares[0] - (about_origin[0] + first[0]) * centre[0]
    yy = moments.squares[1] - (about_origin[1] + first[1]) * centre[1]
    zz = moments.squares[2] - (about_origin[2] + first[2]) * centre[2]
    yz = moments.products[0] - about_origin[1] * centre[2] - first[2] * centre[1]
    zx = moments.products[1] - about_origin[2] * centre[0] - first[0] * centre[2]
    xy = moments.products[2] - about_origin[0] * centre[1] - first[1] * centre[0]
    mean = (xx + yy + zz) / 3.0  # this part induces nothing outside the cell
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    put_vector(coefficients, cell, _TOTAL, moments.total)
    _put_rows(coefficients, cell, _FIRST, first * 3.0)
    _put_rows(coefficients, cell, _SECOND, matrix(xx, yy, zz) * 7.5)
    _put_rows(coefficients, cell, _SECOND + 9, matrix(yz, zx, xy) * 15.0)
    put_vector(coefficients, cell, _CURL, _curl(first[0], first[1], first[2]))
    slope = matrix(_curl(xx, xy, zx), _curl(xy, yy, yz), _curl(zx, yz, zz))
    _put_rows(coefficients, cell, _CURL_SLOPE, slope * 3.0)


@kernel
def _curl(by_x: Vector, by_y: Vector, by_z: Vector) -> Vector:
    return vector(by_z[1] - by_y[2], by_x[2] - by_z[0], by_y[0] - by_x[1])


@kernel
def _put_rows(coefficients: Singles2, cell: int, column: int, rows: Matrix) -> None:
    put_vector(coefficients, cell, column, rows[0])
    put_vector(coefficients, cell, column + 3, rows[1])
    put_vector(coefficients, cell, column + 6, rows[2])


@kernel
def add_cell(sums: WideVector, offset: WideVector, coefficients: Singles2, cell: int) -> WideVector:
    """Return `sums` plus the velocity that a cell induces at these offsets from its centre."""
    x, y, z = offset
    nearness = inverse_root(x * x + y * y + z * z)
    inverse_square = nearness * nearness
    u, factor = (
        (x * inverse_square, y * inverse_square, z * inverse_square),
        inverse_square * nearness,
    )
    along_x, curl_x = _component(coefficients, cell, 0, u)
    along_y, curl_y = _component(coefficients, cell, 1, u)
    along_z, curl_z = _component(coefficients, cell, 2, u)
    return (
        sums[0] + (along_y * z - (along_z * y + curl_x)) * factor,
        sums[1] + (along_z * x - (along_x * z + curl_y)) * factor,
        sums[2] + (along_x * y - (along_y * x + curl_z)) * factor,
    )


@kernel
def _component(coefficients: Singles2, cell: int, axis: int, u: WideVector) -> tuple[Wide, Wide]:
    """Return one component of each of the expansion's two polynomials, by Horner's rule."""
    terms, (x, y, z) = coefficients[cell], u
    first, second, slope = _FIRST + axis, _SECOND + axis, _CURL_SLOPE + axis
    by_x = terms[first] + terms[second] * x + terms[second + 15] * y + terms[second + 12] * z
    by_y = terms[first + 3] + terms[second + 3] * y + terms[second + 9] * z
    by_z = terms[first + 6] + terms[second + 6] * z
    curl = terms[_CURL + axis] + terms[slope] * x + terms[slope + 3] * y + terms[slope + 6] * z
    return terms[_TOTAL + axis] + by_x * x + by_y * y + by_z * z, curl
