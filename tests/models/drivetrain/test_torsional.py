import numpy as np
import pytest

import keelwind
from keelwind.engine.analyses.linearization import state_matrix
from support import IN_SPACE, assembled


@pytest.mark.parametrize("ratio", [1, 97])
def test_two_masses_on_a_spring(ratio):
    overrides = IN_SPACE | {
        "locked": ["platform", "tower", "nacelle_yaw", "blades"],
        "rotor": {"blade_mass_factor": 1e-12, "hub_inertia": 4e7},
        "drivetrain.gear_ratio": ratio,
        "generator.inertia": 5e6 / ratio**2,
    }
    names = ["drivetrain_twist", "drivetrain_twist speed"]
    value = np.linalg.eigvals(state_matrix(assembled(overrides), names))[0]
    inertia = 1 / (1 / 4e7 + 1 / 5e6)
    assert (abs(value) ** 2, -2 * value.real) == pytest.approx(
        (8.67637e8 / inertia, 6.215e6 / inertia)
    )
    (held,) = keelwind.modes("oc3", overrides)["modes"]
    assert held["frequency_hz"] == pytest.approx(np.sqrt(8.67637e8 / 4e7) / (2 * np.pi))
