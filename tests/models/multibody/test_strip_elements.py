"""The finite-element strip against closed forms, and the rod against the finite-element strip."""

import numpy as np
import pytest
import strip_elements as strip
from rod_cases import Cantilever, strip_frequencies, swept_strip

LENGTH = strip.STRAIGHT_LENGTH + strip.TIP_LENGTH
BENDING_UNIT = np.sqrt(strip.FLAP_STIFFNESS / strip.MASS) / LENGTH**2  # (rad/s)
POLAR_INERTIA = strip.FLAP_INERTIA + strip.EDGE_INERTIA


def test_the_straight_strip_at_rest_has_a_cantilevers_frequencies():
    bending = np.array([1.875104, 4.694091, 7.854757, 10.995541, 14.137168]) ** 2 * BENDING_UNIT
    torsion = np.pi / (2 * LENGTH) * np.sqrt(strip.TORSION_STIFFNESS / POLAR_INERTIA)
    assert 2 * np.pi * strip.frequencies(0, 0)[:6] == pytest.approx([*bending, torsion], rel=1e-4)


def test_spin_stiffens_flap_as_published_and_torsion_by_rayleighs_quotient(monkeypatch):
    """The flap frequencies are Wright's (1982), for a root on the axis."""
    monkeypatch.setattr(strip, "ROOT_RADIUS", 0.0)
    spin = 12 * BENDING_UNIT
    still, found = (2 * np.pi * strip.frequencies(0, each * 30 / np.pi) for each in (0, spin))
    assert found[:3] / BENDING_UNIT == pytest.approx([13.1702, 37.6031, 79.6145], rel=1e-4)
    propeller = (strip.EDGE_INERTIA - strip.FLAP_INERTIA) / POLAR_INERTIA
    trapeze = (np.pi / 2) ** 2 * (1 / 3 + 1 / np.pi**2)
    assert found[5] ** 2 - still[5] ** 2 == pytest.approx((propeller + trapeze) * spin**2, rel=1e-3)


def test_the_elements_have_converged():
    finer = strip.frequencies(45, 750, elements=96)
    assert strip.frequencies(45, 750)[:6] == pytest.approx(finer[:6], rel=3e-5)


@pytest.mark.parametrize(("sweep", "rpm", "tolerance"), [(30, 0, 5e-4), (15, 500, 7e-3)])
def test_the_rod_has_the_elements_frequencies(sweep, rpm, tolerance):
    expected = strip.frequencies(sweep, rpm)[:6]
    assert strip_frequencies(sweep, rpm)[:6] == pytest.approx(expected, rel=tolerance)


def test_a_rod_that_is_as_rigid_in_its_plane_converges_to_the_elements():
    """The axial stiffness grows with the edgewise one, which keeps the trapeze effect."""
    changes = swept_strip(45, mode_count=40)
    sections = changes["rotor"]["blade_sections"]
    for name in ("edge_stiffness", "edge_shear_stiffness", "axial_stiffness"):
        sections[name] = [100 * each for each in sections[name]]
    rod = Cantilever(changes)
    rod.load(spin=750 * np.pi / 30, steps=1)
    found, edgewise = rod.modes()
    assert found[edgewise < 0.5][:6] == pytest.approx(strip.frequencies(45, 750)[:6], rel=2e-3)
