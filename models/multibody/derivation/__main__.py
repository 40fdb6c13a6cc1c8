"""Rewrites the generated kernels: `python -m keelwind.models.multibody.derivation`."""

from pathlib import Path

from ..modal_integrals import MODE_COUNTS
from . import bodies, joints

_HEADER = '''"""{summary}

Written by `python -m keelwind.models.multibody.derivation`. Change the derivation, not this file.
"""

# fmt: off
# ruff: noqa
{imports}from ...solvers.native import Vector, components, matrix, straight_kernel, vector
from .links import Frame, Link


'''


def sources() -> dict[str, str]:
    """The text of each generated file, by its name."""
    kinematics = [joints.mount, joints.free_joint, joints.revolute_joint, joints.beam_tip_joint]
    inertia = [bodies.rigid_body(), *map(bodies.modal_beam, MODE_COUNTS)]
    return {
        "generated_joints.py": _HEADER.format(
            summary="Kinematics of each kind of joint.", imports="import numpy as np\n\n"
        )
        + "\n\n".join(derive() for derive in kinematics),
        "generated_bodies.py": _HEADER.format(summary="Inertia of each kind of body.", imports="")
        + "\n\n".join(inertia),
    }


if __name__ == "__main__":
    for name, source in sources().items():
        (Path(__file__).parents[1] / name).write_text(source, encoding="utf-8")
