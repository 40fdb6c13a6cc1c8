"""The free wake on a rotor: conservation, other programs, coupling, awkward flows and its files."""

import json

import meshio
import numpy as np
import pytest

import keelwind
from keelwind.engine.stepping.run import prepare
from keelwind.engine.stepping.stepper import run_in_memory
from support import FLAT_ROTOR, STEADY, Surging, harmonic, loaded

POINT = {"wind": 8, "rpm": 9.11, "pitch": 0}
RUNNING = FLAT_ROTOR | {"wind.speed": 8, "initial": {"rotor_speed": 9.11, "blade_pitch": 0}}
SMALL = {"span_panels": 8, "azimuth_step": 20, "length": 2, "near_turns": 1.5, "free_length": 1}
MODELS = ["free_wake", "vortex_lattice"]


def small(model="free_wake", **settings):
    lattice = {"chord_panels": 3} if model == "vortex_lattice" else {}
    return {"aero.model": model, f"aero.{model}": SMALL | lattice | settings}


def totals(overrides, **point):
    (found,) = keelwind.rotor("oc3", FLAT_ROTOR | overrides, **POINT | point)["points"]
    return np.array([found["power_w"], found["thrust_n"]])


def test_the_lifting_line_agrees_with_olaf():
    """OpenFAST 5.0.0's OLAF on this rotor, with the same nodes and wake, and with 37 nodes."""
    olaf = {"spacing": "table", "azimuth_step": 10, "length": 4.183, "near_turns": None}
    olaf |= {"free_length": 1.046, "core_ratio": 0.6, "eddy_viscosity": 0.01464, "smoothing": 0}
    line = {"aero.model": "free_wake"}
    assert totals(line | {"aero.free_wake": olaf}) == pytest.approx([2066.5e3, 400.5e3], rel=0.02)
    assert totals(line) == pytest.approx([2009e3, 394.5e3], rel=0.02)


def test_the_papers_point_lands_among_the_inviscid_results():
    power, thrust = totals({"aero.model": "vortex_lattice"})
    assert 1.88e6 < power < 2.18e6 and 340e3 < thrust < 400e3


@pytest.mark.parametrize("model", MODELS)
def test_the_fast_path_gives_the_loads_of_the_direct_sum(model):
    fast, direct = (totals(small(model, summation=each)) for each in ("tree", "direct"))
    assert fast == pytest.approx(direct, rel=0.005)
    assert (fast != direct).all()


def test_the_viscous_lattice_agrees_with_the_lifting_line():
    lattice = totals(small("vortex_lattice", viscous=True, span_panels=14, azimuth_step=12))
    assert lattice == pytest.approx(totals(small(span_panels=14, azimuth_step=12)), rel=0.03)


@pytest.mark.parametrize("model", MODELS)
def test_kelvins_theorem_holds_in_turbulence(model):
    """No vortex ends in the fluid, and a ring keeps its circulation as it is carried along."""
    simulation, schedule = prepare(loaded(small(model) | {"duration": 10, "wind.speed": 10}))
    run_in_memory(simulation, schedule)
    rotor = simulation.modules["aero"]
    wake, outflow = rotor.wake, np.zeros(rotor.wake.sheets.marker_count)
    for edges in wake.parts:
        circulation = wake.net.rings[edges.plus] - wake.net.rings[edges.minus]
        np.add.at(outflow, edges.start, circulation)
        np.add.at(outflow, edges.end, -circulation)
    before = wake.snapshot(0).sheets[1].circulation
    assert np.ptp(before, axis=1).max() > 1 and np.abs(outflow).max() < 1e-10
    rotor.step_wake(simulation.system)
    bound, near = (sheet.circulation for sheet in wake.snapshot(0).sheets[:2])
    assert (near[:, 1:] == before[:, :-1]).all() and (near[:, 0] == bound[:, -1]).all()


@pytest.mark.parametrize("model", MODELS)
def test_a_run_starts_developed_and_stays_at_the_steady_loads(model):
    result = keelwind.run("oc3", RUNNING | small(model) | {"duration": 40})
    power, thrust = totals(small(model))
    assert result["RtAeroFxh"].values == pytest.approx(thrust, rel=0.01)
    assert result["RtAeroPwr"].values == pytest.approx(power, rel=0.02)


@pytest.mark.parametrize("model", MODELS)
def test_a_surging_rotor_has_smooth_loads_like_those_of_momentum_theory(model):
    period, case = 10.0, RUNNING | {"duration": 30, "time_step": 0.025, "output.interval": 0.025}
    thrust, estimate = (
        keelwind.run("oc3", case | each, modules=[Surging(amplitude=1, frequency=2 * np.pi / 10)])[
            "RtAeroFxh"
        ].sel(time=slice(10, 30))
        for each in (small(model), {})
    )
    swing = harmonic(thrust, period)
    assert abs(swing / harmonic(estimate, period) - 1) < 0.15
    # Holding the induction between two steps of the wake would show as jumps of a few per cent.
    assert np.abs(np.diff(thrust, 2)).max() < 0.01 * abs(swing)


def test_the_wake_drifts_with_a_yawed_wind_and_bends_the_other_way(tmp_path):
    case = FLAT_ROTOR | small() | {"wind.heading": 25}
    keelwind.rotor("oc3", case, **POINT, wake=tmp_path / "wake.vtk")
    mesh = meshio.read(tmp_path / "wake.vtk")
    ages = mesh.point_data["age_s"].ravel()
    x, y, _ = mesh.points[ages > 0.5 * ages.max()].mean(axis=0) - [-5, 0, 90]
    # The thrust is along the shaft, so it slows only that part of the wind.
    assert 28 < np.degrees(np.arctan2(y, x)) < 45


def test_results_do_not_depend_on_the_number_of_threads(monkeypatch):
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("KEELWIND_THREADS", threads)
        results.append(keelwind.run("oc3", small() | {"duration": 10})["RootMyc1"])
    assert results[0].equals(results[1]) and results[0].std() > 0


@pytest.mark.parametrize(
    "wake",
    [small(), small(summation="direct", length=1), small("vortex_lattice", viscous=True)],
    ids=["tree", "direct", "lattice"],
)
def test_a_restored_wake_repeats_bit_for_bit(wake, monkeypatch):
    """The state is saved between two steps of the wake, while a helper thread is summing."""
    monkeypatch.setenv("KEELWIND_THREADS", "2")
    case = RUNNING | wake | {"duration": 6, "wind.model": "kaimal"}

    def thrusts(simulation):
        return [simulation.step(0.05) or simulation["RtAeroFxh"] for _ in range(80)]

    with keelwind.Simulation("oc3", case) as first, keelwind.Simulation("oc3", case) as second:
        first.step(1.15)
        state, expected = first.save(), thrusts(first)
        for simulation in (first, second):
            simulation.restore(state)
            assert thrusts(simulation) == expected
    assert np.ptp(expected) > 1e3


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("wind", "heading", "rpm", "pitch", "sign"),
    [
        (40, 0, 0, 90, 1),
        (0, 0, 0, 0, 0),
        (0, 0, 9, 10, -1),
        (10, 180, 8, 0, -1),
        (12, 90, 9, 8, -1),
    ],
)
def test_awkward_flows_stay_finite(model, wind, heading, rpm, pitch, sign):
    case = (
        FLAT_ROTOR
        | small(model, length=1)
        | {"wind.speed": wind, "wind.heading": heading, "duration": 8}
    )
    result = keelwind.run("oc3", case | {"initial": {"rotor_speed": rpm, "blade_pitch": pitch}})
    thrust = result["RtAeroFxh"]
    assert np.abs(thrust).max() < 1.5e6 and np.sign(round(float(thrust.mean()))) == sign


@pytest.mark.parametrize("model", ["free_wake", "vortex_lattice"])
def test_a_rotor_that_waves_rock_in_still_air_feels_next_to_nothing(model):
    wake = small(model, span_panels=18, length=0.3, **({"viscous": True} if "lat" in model else {}))
    case = {"wind.model": "none", "duration": 30, "aero.dynamic_stall": True}
    assert np.abs(keelwind.run("oc3", case | wake)["RtAeroFxh"]).max() < 2e3


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"azimuth_step": 45}, "azimuth_step.*30"),
        ({"interval": 2}, "interval.*turn.*or less"),
        ({"interval": 0.01}, "time_step.*Shorten it"),
        ({"core_radius": 0}, "core_radius.*greater than 0"),
        ({"length": 1e7}, "length.*GB.*Shorten it"),
    ],
)
def test_settings_that_cannot_work_are_refused(settings, message):
    with pytest.raises(keelwind.InputError, match=message):
        keelwind.run("oc3", small(**settings) | STEADY | {"duration": 1, "time_step": 0.025})


def test_a_bad_thread_count_is_refused(monkeypatch):
    monkeypatch.setenv("KEELWIND_THREADS", "many")
    with pytest.raises(keelwind.InputError, match="KEELWIND_THREADS is 'many'"):
        totals(small())


def test_a_circulation_solve_that_fails_is_reported():
    """The lift jumps, and its own downwash carries the angle back across the jump."""
    jump = {"angle": [-180, 3, 3 + 1e-9, 180], "lift": [0, -2, 2, 0], "drag": [0.01] * 4}
    with pytest.raises(keelwind.SimulationError, match=r"no circulation fits.*m along it"):
        totals(small() | {"aero.airfoils.NACA64_A17": jump | {"moment": None}})


def test_the_inviscid_lattice_warns_of_stall(caplog):
    totals(small("vortex_lattice"))
    assert "stall" not in caplog.text
    totals(small("vortex_lattice"), wind=25)
    assert "does not stall" in caplog.text


def test_the_wake_is_saved_as_a_series_and_as_a_picture(tmp_path):
    case = RUNNING | small() | {"duration": 3, "aero.spanwise_blades": [2]}
    result = keelwind.run("oc3", case, wake=tmp_path / "wake.vtk", wake_interval=1)
    files = json.loads((tmp_path / "wake.vtk.series").read_text())["files"]
    assert [each["time"] for each in files] == pytest.approx([0, 1, 2, 3], abs=0.4)
    mesh = meshio.read(tmp_path / files[-1]["name"])
    bound = max(float(result[name][-1]) for name in result if name.endswith("Gam"))
    assert mesh.cell_data["circulation_m2_s"][0].max() == pytest.approx(bound, rel=0.01)
    pictures = {"wake": tmp_path / "wake.png", "plot": tmp_path / "span.png"}
    keelwind.rotor("oc3", small(), wind=8, **pictures)
    assert all(each.read_bytes().startswith(b"\x89PNG") for each in pictures.values())
    with pytest.raises(keelwind.InputError, match="no wake to write"):
        keelwind.run("oc3", wake=tmp_path / "wake.vtk")


def test_a_small_spar_that_drifts_aside_is_not_taken_to_capsize():
    case = {"aero.model": "free_wake", "aero.free_wake.length": 1, "duration": 0.1}
    assert keelwind.run("spar-3kw", case)["PtfmRoll"].values == pytest.approx(0, abs=1)
