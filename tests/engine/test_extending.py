"""A new load model and a new integrator each take one file, and are then only chosen."""

import importlib
import json

import numpy as np
import pytest
from added_load_model import BladeIce

import keelwind
from support import CALM, GRAVITY, ON_LAND, loaded

SWINGING = CALM | ON_LAND | {"duration": 4, "time_step": 0.01, "initial.tower_fore_aft": 0.3}


def test_a_load_model_on_nodes_equals_the_same_mass_in_the_blades():
    """The mode shapes are given, since the blades' own would change with their mass."""
    first, second = {"shape": [1, 0, 0, 0, 0]}, {"shape": [-3, 4, 0, 0, 0]}
    shapes = {"flap_1": first, "flap_2": second, "edge_1": first}
    changes = SWINGING | {"rotor.blade_modes": shapes, "rotor.blade_damping_ratio": 0}
    changes |= {"locked": ["platform", "tower"], "initial.tower_fore_aft": None}
    changes |= {"initial.rotor_speed": 10, "initial.blade_out_of_plane": 3}
    rotor = loaded(changes).case.rotor
    ice = BladeIce(mass_per_length=60, length=rotor.blade_length, gravity=GRAVITY)
    masses = rotor.blade_sections.array("mass") + ice.mass_per_length / rotor.blade_mass_factor
    sections = rotor.blade_sections.model_dump() | {"mass": masses.tolist()}
    heavy = keelwind.run("oc3", changes | {"rotor.blade_sections": sections})
    iced, bare = (keelwind.run("oc3", changes, modules=each) for each in ([ice], []))
    for name in ("OoPDefl1", "IPDefl2", "RootMyc1", "RootMxc3", "RootFzc1", "RotTorq"):
        size = float(np.ptp(heavy[name].values))
        assert iced[name].values == pytest.approx(heavy[name].values, abs=0.01 * size), name
        assert float(abs(bare[name] - heavy[name]).max()) > 0.1 * size


def test_an_integrator_in_a_file_of_its_own_can_be_chosen():
    with pytest.raises(keelwind.InputError, match=r"integrator is 'third'\. Choose from: merson"):
        keelwind.check("oc3", {"integrator": "third"})
    importlib.import_module("added_integrator")
    reference = keelwind.run("oc3", SWINGING | {"time_step": 0.0025})["TwrBsMyt"].values
    errors = []
    for step in (0.01, 0.005):
        result = keelwind.run("oc3", SWINGING | {"integrator": "third_order", "time_step": step})
        errors.append(np.std(result["TwrBsMyt"].values - reference))
    assert json.loads(result.case)["integrator"] == "third_order"
    assert np.log2(errors[0] / errors[1]) == pytest.approx(3, abs=0.4)
    # Its stability is found by trying it: on the imaginary axis it ends at √3.
    chosen = keelwind.check("oc3", {"integrator": "third_order"})["time"]
    assert chosen["time_step_s"] < 0.05
    assert "stable" in chosen["reason"]
