"""What compiled code is written in: structs, 3-vectors and kernels.

Code written with these runs unchanged as plain Python, which is how to debug it.
"""

from .calls import PipeEnd, Tickets, call, pass_byte, take_ticket
from .compiler import Hook
from .marks import compiled, kernel, straight_kernel
from .packed import column_at, set_column, vector_at
from .six import times_pair
from .state import State, Stateful
from .structs import Array1, Array2, Singles1, Singles2, Struct, Table
from .vectors import Matrix, Vector, components, cross, dot, matrix, norm, outer, vector

__all__ = [
    "Array1",
    "Array2",
    "Hook",
    "Matrix",
    "PipeEnd",
    "Singles1",
    "Singles2",
    "State",
    "Stateful",
    "Struct",
    "Table",
    "Tickets",
    "Vector",
    "call",
    "column_at",
    "compiled",
    "components",
    "cross",
    "dot",
    "kernel",
    "matrix",
    "norm",
    "outer",
    "pass_byte",
    "set_column",
    "straight_kernel",
    "take_ticket",
    "times_pair",
    "vector",
    "vector_at",
]
