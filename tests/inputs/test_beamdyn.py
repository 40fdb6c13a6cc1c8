"""BeamDyn's files become a rod, or are refused with the file and the station."""

import numpy as np
import pytest
from key_hosts import MATRICES

import keelwind
from decks import CALM, ON_LAND, beamdyn_section, write_beamdyn, write_deck
from keelwind.engine.case.loading import load_case
from keelwind.models.contract.announcements import collecting
from keelwind.models.multibody.section_tables import mass_flaw, stiffness_flaw

RIGID = dict.fromkeys(("TwFADOF1", "TwFADOF2", "TwSSDOF1", "TwSSDOF2"), False)
BENDING = 3.516 * np.sqrt(np.array([2e9, 9e9]) / 300) / 61.5**2  # flap and edge (rad/s)


@pytest.fixture
def deck(tmp_path):
    changes = CALM | ON_LAND | RIGID | {"CompElast": 2, "Gravity": 0, "TMax": 0.1}
    return write_deck(tmp_path, changes, complete=True)


def first_modes(deck, overrides=None):
    modes = {mode["name"]: mode for mode in keelwind.modes(deck, overrides)["modes"]}
    return [modes[f"blade_{kind}_1_collective"] for kind in ("flap", "edge")]


@pytest.mark.parametrize("model", ["rod", "modal"])
def test_a_blade_bends_about_its_elastic_centre(deck, model):
    """Shear lowers the rod's frequencies by under 0.7 %. Older programs still pass `accept`."""
    flap, edge = first_modes(deck, {"rotor.blade_model": model, "accept": "CompElast"})
    found = 2 * np.pi * np.array([flap["frequency_hz"], edge["frequency_hz"]])
    assert found == pytest.approx(BENDING, rel=7e-3)
    assert flap["damping_ratio"] == pytest.approx(0.002 * BENDING[0] / 2, rel=0.01)
    assert edge["damping_ratio"] == pytest.approx(0.001 * BENDING[1] / 2, rel=0.02)


@pytest.mark.parametrize("model", ["rod", "modal"])
def test_modal_damping_is_read(deck, model):
    write_beamdyn(deck.parent, damping="2 damp_type")
    assert [
        mode["damping_ratio"] for mode in first_modes(deck, {"rotor.blade_model": model})
    ] == pytest.approx([0.03, 0.04], 1e-3)


@pytest.mark.parametrize(
    ("settings", "fractions"),
    [
        (["2 quadrature", "4 refine"], [0.25, 0.75]),
        (["1 quadrature", "4 order_elem"], 0.5 + 0.5 * np.sqrt(3 / 7) * np.array([-1, 1])),
    ],
)
def test_the_gauges_are_at_beamdyns_nodes(deck, settings, fractions):
    listed = ["2 NNodeOuts", "2, 4 OutNd", "OutList - channels", '"N2Myl, -RootMyr"', "END"]
    write_beamdyn(deck.parent, outputs=[*settings, *listed])
    gauges = load_case(deck, ()).case.output.blade_gauges
    assert gauges == pytest.approx(61.5 * np.array(fractions))
    assert {"B1N2Myl", "B3N2Myl", "MB2RootMyr"} <= set(keelwind.run(deck))


def test_the_axis_is_beamdyns_polynomial_and_a_missed_key_point_is_announced(deck):
    """Through three key points it is a parabola, and with the order 1 a straight line."""
    write_beamdyn(deck.parent, tip="-3 0 61.5 0")
    axis = load_case(deck, ()).case.rotor.blade_axis
    spans = axis.array("span")
    assert axis.prebend == pytest.approx(-3 * spans * (spans - 30) / (61.5 * 31.5), abs=1e-9)
    write_beamdyn(deck.parent, tip="-3 0 61.5 0", outputs=["1 order_elem"])
    with collecting() as warnings:
        load_case(deck, ())
    assert any("line 8" in each and "key point by 1.46 m" in each for each in warnings)


def changed(matrix, row, column, value):
    matrix = np.array(matrix, float)
    matrix[row, column] = value
    return matrix


STIFFNESS, MASS = beamdyn_section()
STRONG = changed(changed(STIFFNESS, 0, 5, 2e9), 5, 0, 2e9)
FLAWS = [
    ((0.5, changed(STIFFNESS, 2, 4, 0), MASS), "stiffness.* station 2.* not symmetric: row 3, col"),
    ((0.5, STRONG, MASS), "stiffness.* station 2.* not positive definite"),
    ((0.5, changed(STIFFNESS, 5, 5, 0), MASS), "station 2.* not positive definite.* row 6"),
    ((0.5, STIFFNESS, changed(MASS, 0, 5, 9)), "mass.* station 2.* not symmetric"),
    ((0.5, STIFFNESS, changed(MASS, 3, 3, -1)), "mass.* station 2.* not positive definite"),
    ((0.5, STIFFNESS, changed(MASS, 1, 1, 400)), "mass.* station 2.* not that of a rigid section"),
    ((0.0, STIFFNESS, MASS), "(station|row) 2"),
]


@pytest.mark.parametrize(("station", "text"), FLAWS)
def test_a_bad_station_is_named_with_its_file(deck, station, text):
    stations = [(0.0, STIFFNESS, MASS), station, (1.0, STIFFNESS, MASS)]
    write_beamdyn(deck.parent, stations)
    with pytest.raises(keelwind.InputError, match=rf"Sections\.dat, line \d+: .*{text}"):
        keelwind.check(deck)
    table = {name: np.array(each).tolist() for name, *each in zip(MATRICES, *stations, strict=True)}
    case = deck.with_name("mine.yaml")
    case.write_text(f"format_version: 1\nextends: oc3\nrotor:\n  blade_matrices: {table}\n")
    with pytest.raises(keelwind.InputError, match=rf"mine\.yaml.*blade_matrices.*{text}"):
        keelwind.check(case)


def test_blades_of_different_lengths_are_refused(deck):
    write_beamdyn(deck.parent, tip="0 0 60 0")
    with pytest.raises(keelwind.InputError, match=r"Beam\.dat, line 9: key point 3 .* 61\.5 m"):
        keelwind.check(deck)
    with pytest.raises(keelwind.InputError, match=r"blade_axis\.span ends at 60 m in station 2"):
        keelwind.check("oc3", {"rotor.blade_axis.span": [0, 60]})


def test_a_rod_without_torsional_properties_is_refused():
    with pytest.raises(keelwind.InputError, match=r"torsion_stiffness is needed by blade_model"):
        keelwind.check("oc3", {"rotor.blade_model": "rod"})


@pytest.mark.parametrize("seed", range(20))
def test_any_cloud_of_masses_and_any_elastic_section_pass(seed):
    random = np.random.default_rng(seed)
    mass = np.zeros((6, 6))
    for point in random.normal(size=(5, 3)) * [0.1, 2, 0]:
        motion = np.hstack([np.eye(3), np.cross(point, np.eye(3))])
        mass += random.uniform(1, 99) * motion.T @ motion
    strains = random.normal(size=(9, 6)) * 10 ** random.uniform(2, 6, 6)
    assert (mass_flaw(mass), stiffness_flaw(strains.T @ strains)) == ("", "")
    assert "positive definite" in stiffness_flaw(strains[:5].T @ strains[:5])
