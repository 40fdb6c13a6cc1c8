"""What compiled code is written in: structs, 3-vectors and kernels.

Code written with these runs unchanged as plain Python, which is how to debug it.
"""

from .compiler import Hook, Tickets, call, compiled, kernel, straight_kernel, take_ticket
from .packed import vector_at
from .six import times_pair
from .state import State, Stateful
from .structs import Array1, Array2, Singles1, Singles2, Struct, Table
from .vectors import Matrix, Vector, components, cross, dot, matrix, norm, outer, vector

__all__ = [
    "Array1",
    "Array2",
    "Hook",
    "Matrix",
    "Singles1",
    "Singles2",
    "State",
    "Stateful",
    "Struct",
    "Table",
    "Tickets",
    "Vector",
    "call",
    "compiled",
    "components",
    "cross",
    "dot",
    "kernel",
    "matrix",
    "norm",
    "outer",
    "straight_kernel",
    "take_ticket",
    "times_pair",
    "vector",
    "vector_at",
]
