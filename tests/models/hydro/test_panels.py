"""Coefficients from a case's own members, against closed forms and Capytaine's own far field."""

import importlib.util

import numpy as np
import pytest
import xarray
from hull_files import held_hull
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import h1vp

import keelwind
from keelwind.models.hydro.members.parameters import Member
from keelwind.models.hydro.members.solids import Solid
from keelwind.models.hydro.potential import panel_mesh, panel_method
from support import GRAVITY, WATER, harmonic

PLAIN = {"drag": 0, "added_mass": 0}


def solid(start, end, **section):
    return Solid.of(Member(start=[*map(float, start)], end=[*map(float, end)], **section, **PLAIN))


def areas(panels):
    return 0.5 * np.cross(panels[:, 2] - panels[:, 0], panels[:, 3] - panels[:, 1])


@settings(max_examples=12)
@given(seed=st.integers(0, 999))
def test_the_panels_of_joined_members_enclose_their_volume(seed):
    random = np.random.default_rng(seed)
    solids = [
        solid([0, 0, -14], [*random.uniform(-3, 3, 2), 5], diameter=9.0, end_diameter=7.0),
        solid(
            [0, 0, -9],
            [18, 0, random.uniform(-12, 1)],
            sides=[5.0, 4.0],
            spin=random.uniform(0, 90),
        ),
        solid([18, 0, -13], [18, 0, 4], sides=random.uniform(5, 8, 2).tolist()),
    ]
    panels = panel_mesh.wet_panels(solids, 1.2, 100)
    enclosed = (areas(panels) * panels.mean(axis=1)).sum(axis=0)
    assert enclosed == pytest.approx([panel_mesh.displacement(solids)[0]] * 3, rel=0.015)
    assert panels[..., 2].max() <= 0


def test_flush_faces_get_one_layer_of_panels():
    solids = [
        solid([0, 0, -6], [0, 0, 3], sides=[4.0, 4.0]),
        solid([0, 0, -5], [12, 0, -5], sides=[4.0, 2.0]),
    ]
    panels = panel_mesh.wet_panels(solids, 0.5, 100)
    assert np.linalg.norm(areas(panels), axis=1).sum() == pytest.approx(
        16 * 6 + 16 + 12 * 10, rel=0.003
    )
    assert np.diag(panel_mesh.waterplane_stiffness(panels))[2:5] == pytest.approx(
        [16, 64 / 3, 64 / 3], rel=0.03
    )


@pytest.fixture(scope="module")
def pile():
    """A column so deep that short waves do not reach its keel, and so heavy that it stays still."""
    column = {"start": [0, 0, -16], "end": [0, 0, 3], "diameter": 8} | PLAIN
    flow = {
        "panels": {"size": 1.1, "shortest_period": np.pi * 0.8, "frequencies": 10},
        "drift": "mean",
    }
    hydro = {"model": "potential_flow", "members": {"column": column}, "potential_flow": flow}
    return held_hull(hydro, 300, platform={"mass": 1e13, "inertia": [1e16] * 3})


@pytest.mark.parametrize("rate", [1.5, 2.0])
def test_a_deep_column_has_maccamy_and_fuchs_force_and_havelocks_drift(pile, rate):
    waves = {"model": "regular", "height": 2, "period": 2 * np.pi / rate, "heading": 90, "ramp": 0}
    case = pile | {
        "waves": waves,
        "duration": 2 * np.pi / rate,
        "output": {"interval": np.pi / rate / 50},
    }
    result, number = keelwind.run(case), rate**2 / GRAVITY
    size, orders = 4 * number, np.arange(12)
    force = 4 * WATER * GRAVITY / number**2 / h1vp(1, size)
    assert harmonic(result["HydroFyi"], 2 * np.pi / rate) == pytest.approx(
        force.conjugate(), rel=0.04
    )
    terms = (1 - orders * (orders + 1) / size**2) ** 2 / np.abs(
        h1vp(orders, size) * h1vp(orders + 1, size)
    ) ** 2
    drift = 4 * WATER * GRAVITY * 4 / (np.pi**2 * size**3) * terms.sum()
    assert result["HydroFyi"][:-1].mean() == pytest.approx(drift, rel=0.06)


def test_a_floating_box_has_capytaines_own_mean_drift():
    import capytaine
    from capytaine.post_pro.mean_drift_force import far_field_mean_drift_force

    box = [solid([2, 1, -3], [2, 1, 2], sides=[16.0, 8.0])]
    panels, rates, depth = panel_mesh.wet_panels(box, 1.2, 20), np.array([1.1, 1.5]), 20.0
    mass = np.diag([384, 384, 384, 5e3, 1e4, 1e4])
    stiffness = GRAVITY * panel_mesh.waterplane_stiffness(panels)
    solution = panel_method.solve_panels(panels, panels[:0], rates, depth, GRAVITY)
    ours = panel_method.mean_drift(solution, mass, stiffness, depth, GRAVITY)[:, 4]
    mesh = capytaine.Mesh(panels.reshape(-1, 3), np.arange(4 * len(panels)).reshape(-1, 4).tolist())
    body = capytaine.FloatingBody(
        mesh=mesh, dofs=capytaine.rigid_body_dofs(rotation_center=(0, 0, 0))
    )
    problems = {"omega": rates, "wave_direction": np.radians([40]), "radiating_dof": [*body.dofs]}
    problems |= {
        "rho": 1.0,
        "g": GRAVITY,
        "water_depth": depth,
        "theta": np.linspace(0, 2 * np.pi, 721),
    }
    data = capytaine.BEMSolver().fill_dataset(
        xarray.Dataset(coords=problems), body, progress_bar=False, hydrostatics=False
    )
    axes = ("influenced_dof", "radiating_dof")
    data = data.assign(inertia_matrix=(axes, mass), hydrostatic_stiffness=(axes, stiffness))
    theirs = far_field_mean_drift_force(capytaine.post_pro.rao(data), data)
    for name, column in (("surge", 0), ("sway", 1), ("yaw", 5)):
        expected = theirs[f"drift_force_{name}"].values.ravel().real
        assert ours[:, column] == pytest.approx(expected, abs=0.08 * np.abs(expected).max())


def test_a_solved_hull_needs_no_capytaine_and_a_new_one_says_how_to_get_it(pile, monkeypatch):
    first = keelwind.check(pile)
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    assert keelwind.check(pile) == first
    with pytest.raises(keelwind.InputError, match=r"needs Capytaine.*pip install"):
        keelwind.check(pile, {"hydro.members.column.diameter": 8.123})
