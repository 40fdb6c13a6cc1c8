"""Against Capytaine, which computes the coefficients, writes the files and solves its own RAOs."""

import shutil

import numpy as np
import pytest
import xarray

import keelwind
from keelwind.models.contract.sea_state import Wavelets
from keelwind.models.hydro.members.diffraction import inertia_factor
from support import CALM, GRAVITY, RIGID, WATER, harmonic, hull, period_of, without

RADIUS, DRAFT, CENTRE, GYRATION = 8.0, 8.0, -4.5, 6.0
FREQUENCIES = np.arange(0.1, 2.25, 0.05)
DAMPING = np.diag([1e5, 1e5, 0, 3e6, 3e6, 0])  # without it, the pitch would ring for hours


def cylinder(radius, draft, resolution, **body):
    import capytaine

    mesh = capytaine.mesh_vertical_cylinder(
        length=2 * draft, radius=radius, center=(0, 0, 0), resolution=resolution
    ).immersed_part()
    dofs = capytaine.rigid_body_dofs(rotation_center=(0, 0, 0))
    return capytaine.FloatingBody(mesh, dofs, lid_mesh=mesh.generate_lid(z=-0.05), **body)


@pytest.fixture(scope="module")
def buoy(tmp_path_factory):
    import capytaine
    from capytaine.io.wamit import export_to_wamit

    body = cylinder(RADIUS, DRAFT, (4, 24, 12), center_of_mass=(0, 0, CENTRE))
    problems = {"omega": FREQUENCIES, "wave_direction": np.radians([0, 30, 60])}
    problems |= {"radiating_dof": list(body.dofs), "rho": WATER, "g": GRAVITY}
    data = capytaine.BEMSolver().fill_dataset(
        xarray.Dataset(coords=problems), body, progress_bar=False
    )
    mass = WATER * body.volume
    inertia = mass * np.diag([1, 1, 1, *[GYRATION**2 + CENTRE**2] * 2, GYRATION**2])
    inertia[[0, 4], [4, 0]], inertia[[1, 3], [3, 1]] = mass * CENTRE, -mass * CENTRE
    data["inertia_matrix"].values[:] = inertia
    root = tmp_path_factory.mktemp("wamit") / "buoy"
    export_to_wamit(data, str(root), exports=("1", "3", "hst"))
    damping = data["inertia_matrix"].copy(data=DAMPING)
    flow = {"file": root, "displaced_volume": body.volume, "centre_of_gravity_height": CENTRE}
    overrides = (
        CALM
        | without("mooring")
        | hull()
        | {
            "hydro.model": "potential_flow",
            "hydro.potential_flow": flow,
            "hydro.extra_damping": DAMPING,
            "environment.water_depth": 5000,
            "locked": ["generator", *RIGID],
            "platform": {
                "mass": mass,
                "centre_of_mass": [0, 0, CENTRE],
                "inertia": [mass * GYRATION**2] * 3,
            },
            "tower.sections": dict.fromkeys(
                ("mass", "fore_aft_stiffness", "side_side_stiffness", "diameter"), (1e-6, 1e-6)
            )
            | {"fraction": [0, 1]},
            "nacelle": {"mass": 1e-6, "inertia": [0, 0, 0]},
            "rotor": {"hub_mass": 0, "hub_inertia": 0, "blade_mass_factor": 1e-12},
            "generator.inertia": 1e-9,
            "waves.model": "regular",
            "waves.height": 0.01,
        }
    )
    return overrides, capytaine.post_pro.rao(data, dissipation=damping), root


@pytest.mark.parametrize("method", ["frequency", "regular"])
@pytest.mark.parametrize("heading", [0, 30])
def test_raos_equal_capytaines(buoy, method, heading):
    overrides, expected, _ = buoy
    expected = expected.sel(wave_direction=np.radians(heading), method="nearest").isel(
        omega=slice(4, 29, 2)
    )
    periods = 2 * np.pi / expected.omega.values
    point = keelwind.rao(
        "oc3", overrides | {"waves.heading": heading}, method=method, periods=periods
    )["points"][0]
    for name, key, scale in (("surge", "m", 1), ("heave", "m", 1), ("pitch", "deg", np.pi / 180)):
        found = (
            scale
            * np.array(point[f"{name}_{key}_per_m"])
            * np.exp(1j * np.radians(point[f"{name}_phase_deg"]))
        )
        theirs = expected.sel(
            radiating_dof=name.title()
        ).values.conj()  # its time runs as exp(-iωt)
        assert found == pytest.approx(theirs, rel=0.03)


def test_the_heave_mode_has_the_added_mass_of_its_own_frequency(buoy):
    calm = buoy[0] | without("waves")
    (mode,) = (each for each in keelwind.modes("oc3", calm)["modes"] if each["name"] == "heave")
    heave = keelwind.run("oc3", calm | {"initial.heave": 1, "duration": 70})["PtfmHeave"].sel(
        time=slice(15, 70)
    )
    assert mode["period_s"] == pytest.approx(period_of(heave), rel=0.01)
    peaks = [
        float(heave.sel(time=slice(start, start + mode["period_s"])).max())
        for start in (20, 20 + 4 * mode["period_s"])
    ]
    assert mode["damping_ratio"] == pytest.approx(
        np.log(peaks[0] / peaks[1]) / (8 * np.pi), rel=0.1
    )


def test_meshed_members_add_drag_alone(buoy):
    side = {
        "start": [0, 0, -DRAFT],
        "end": [0, 0, 5],
        "diameter": 2 * RADIUS,
        "drag": 1,
        "added_mass": 1,
    }
    overrides = (
        buoy[0]
        | without("waves")
        | {"locked": ["platform", "generator", *RIGID], "current.speed": 1, "duration": 1}
    )
    bare, hybrid = (
        keelwind.run("oc3", overrides | more).isel(time=-1)
        for more in ({}, {"hydro.members.side": side})
    )
    assert float(hybrid["HydroFzi"]) == pytest.approx(float(bare["HydroFzi"]))
    assert float(hybrid["HydroFxi"]) == pytest.approx(WATER * RADIUS * DRAFT)


@pytest.mark.parametrize(
    ("waves", "cause"),
    [
        ({"period": 2}, "covers periods from 2.856 to 62.83"),
        ({"heading": 90}, "waves toward 90.*do not cover"),
    ],
)
def test_waves_that_the_files_do_not_cover_are_refused(buoy, waves, cause):
    with pytest.raises(keelwind.InputError, match=f"hydro.potential_flow.file .*{cause}"):
        keelwind.run("oc3", buoy[0] | {f"waves.{key}": value for key, value in waves.items()})


@pytest.mark.parametrize(
    ("ending", "damage", "cause"),
    [
        (".1", lambda lines: lines[:-7], "truncated"),
        (
            ".1",
            lambda lines: [*lines[:5], "10.0 1 1 2.0 nan", *lines[5:]],
            "line 6 is not 5 numbers",
        ),
        (".1", lambda lines: [*lines, "10.0 7 1 2.0 1.0"], "not 1 to 6"),
        (".3", lambda lines: lines[:-6], "truncated|lacks some headings"),
        (".3", lambda lines: [*lines, lines[3]], "repeats"),
        (".hst", lambda lines: lines[:20], "lacks heave, roll or pitch"),
    ],
)
def test_a_damaged_file_is_refused(buoy, tmp_path, ending, damage, cause):
    shutil.copytree(buoy[2].parent, tmp_path / "copy")
    path = tmp_path / f"copy/buoy{ending}"
    path.write_text("\n".join(damage(path.read_text().splitlines())))
    with pytest.raises(keelwind.InputError, match=f"buoy{ending}.*({cause})"):
        keelwind.check("oc3", buoy[0] | {"hydro.potential_flow.file": tmp_path / "copy/buoy"})


def test_maccamy_fuchs_gives_capytaines_force_on_a_deep_cylinder():
    import capytaine

    body, period = cylinder(5.0, 24.0, (2, 40, 64)), 4.5
    problem = capytaine.DiffractionProblem(body=body, period=period, rho=WATER, g=GRAVITY)
    force = capytaine.BEMSolver().solve(problem).forces["Surge"]
    force += capytaine.bem.airy_waves.froude_krylov_force(problem)["Surge"]
    pile = {"start": [0, 0, -24], "end": [0, 0, 4], "diameter": 10, "drag": 0, "added_mass": 1}
    overrides = (
        CALM
        | without("mooring")
        | hull(pile=pile | {"diffraction": True, "strip_length": 0.5})
        | {
            "locked": ["platform", "generator", *RIGID],
            "waves": {"model": "regular", "height": 0.002, "period": period, "ramp": 0},
            "duration": period,
        }
    )
    found = harmonic(keelwind.run("oc3", overrides)["HydroFxi"], period) / 0.001
    assert found == pytest.approx(force.conjugate(), rel=0.02)
    assert (
        abs(
            inertia_factor(Wavelets(np.array([2 * np.pi / period]), np.zeros(1), 320, GRAVITY), 5.0)
        )
        < 0.75
    )
