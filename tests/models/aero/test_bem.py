import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import keelwind
from keelwind.engine.stepping.run import prepare
from keelwind.engine.stepping.stepper import Stepper
from keelwind.models.aero.bem.momentum import solve_annulus
from keelwind.models.aero.sections.polars import Airfoil, PolarTable, polar_at
from keelwind.models.aero.sections.tower import disturb_wind
from keelwind.models.contract.probes import AirProbes
from keelwind.solvers.native import Hook, call
from support import AIR, FLAT_ROTOR, assembled, loaded


def textbook_rotor(wind, rpm, pitch):
    """Thrust and torque from the usual factors a and a', solved in the inflow angle."""
    aero, spin = loaded({}).case.aero, rpm * np.pi / 30
    radii, loads = 1.5 + aero.blade.array("span"), []
    for radius, chord, twist, name in zip(
        radii, aero.blade.chord, aero.blade.twist, aero.blade.airfoil, strict=True
    ):

        def state(angle, radius=radius, chord=chord, twist=twist, polar=aero.airfoils[name]):
            sine, cosine, attack = np.sin(angle), np.cos(angle), np.degrees(angle) - twist - pitch
            lift, drag = (np.interp(attack, polar.angle, each) for each in (polar.lift, polar.drag))
            exponents = 1.5 * np.array([(63 - radius) / radius, (radius - 1.5) / 1.5]) / sine
            loss = np.prod(2 / np.pi * np.arccos(np.exp(-exponents)))
            if loss == 0:
                lift, loss = 0, 1
            loading = 3 * chord / (2 * np.pi * radius) * lift / (4 * loss)
            k = loading * cosine / sine**2
            axial = k / (1 + k)
            if k > 2 / 3:
                buhl = np.poly1d([50 / 9 - 4 * loss, 4 * loss - 40 / 9, 8 / 9])
                axial = brentq(lambda a: buhl(a) - 4 * loss * k * (1 - a) ** 2, 0.39, 1)
            residual = sine / (1 - axial) - (cosine - loading) * wind / (spin * radius)
            pressure = 0.5 * AIR * chord * (wind * (1 - axial) / sine) ** 2
            return residual, pressure * np.array(
                [lift * cosine + drag * sine, (lift * sine - drag * cosine) * radius]
            )

        loads.append(state(brentq(lambda angle, state=state: state(angle)[0], 1e-3, np.pi / 2))[1])
    return 3 * np.trapezoid(loads, radii, axis=0)


@pytest.mark.parametrize(
    ("wind", "rpm", "pitch"), [(8, 9.16, 0), (5, 7.5, 0), (18, 12.1, 14.8), (20, 12.1, 3.3)]
)
def test_rotor_loads_equal_a_textbook_solution(wind, rpm, pitch):
    overrides = FLAT_ROTOR | {"aero.end_nodes": "unloaded"}
    (point,) = keelwind.rotor("oc3", overrides, wind=wind, rpm=rpm, pitch=pitch)["points"]
    expected = textbook_rotor(wind, rpm, pitch)
    assert [point["thrust_n"], point["torque_nm"]] == pytest.approx(expected, rel=3e-3)


def test_rotor_loads_equal_aerodyns():
    """AeroDyn's driver in OpenFAST 5.0.0, for the rigid rotor without tilt, cone or tower."""
    (point,) = keelwind.rotor("oc3", FLAT_ROTOR, wind=8, rpm=9.11, pitch=0)["points"]
    assert [point["power_w"], point["thrust_n"]] == pytest.approx([1896050, 383879], rel=3e-3)


ROTOR = assembled(FLAT_ROTOR)


@given(st.integers(1, 17), st.floats(-np.pi, np.pi), st.floats(-np.pi, np.pi))
def test_every_annulus_has_a_bounded_solution_in_any_flow(node, inflow, pitch):
    annulus = ROTOR.modules["aero"].roots.annuli[node]
    annulus.assign(inflow_angle=inflow, pitch=pitch)
    assert np.hypot(*solve_annulus(annulus)) <= 1


@pytest.mark.parametrize(("spin", "pitch"), [(1.2, 0), (1.2, -0.1), (1.2, 0.3), (0, 0), (0, 1.57)])
def test_thrust_is_continuous_as_the_rotor_moves_into_its_wake(spin, pitch):
    simulation = assembled(FLAT_ROTOR | {"wind.speed": 8})
    simulation.system.shaft.speed = spin
    for blade in simulation.system.blades:
        blade.pitch.value = pitch
    largest_jumps = []
    for count in (2001, 16001):
        thrusts = []
        for simulation.system.surge.speed in np.linspace(-5, 20, count):
            simulation.evaluate()
            thrusts.append(simulation.modules["aero"].blades.force[0])
        largest_jumps.append(np.abs(np.diff(thrusts)).max())
    assert largest_jumps[1] < 0.2 * largest_jumps[0]  # a true jump would not shrink


def test_induction_follows_oyes_equations_after_a_pitch_step():
    overrides = {"wind.speed": 10, "initial": {"rotor_speed": 11, "blade_pitch": 2}, "duration": 20}
    simulation, schedule = prepare(loaded(FLAT_ROTOR | overrides))
    Stepper(simulation, schedule)
    bem, system, history = simulation.modules["aero"], simulation.system, []
    for simulation.loop.stop_at in range(400):
        call(Hook().bind(simulation.loop.run, system), system)
        history.append(bem.wakes[0].lagged[0, 12])
        for blade in system.blades:
            blade.pitch.value = np.radians(5)
    before, after = history[0], bem.wakes[0].steady[0, 12]
    slow = 1.1 * 63 / 10 / (1 - 1.3 * np.mean([each.steady[0, :19] for each in bem.wakes]) / 10)
    fast = slow * (0.39 - 0.26 * (44.55 / 63) ** 2)
    solution = solve_ivp(
        lambda _, w: [(after - w[0]) / slow, (w[0] - w[1]) / fast],
        (0, 20),
        [before + 0.6 * (after - before), before],
        t_eval=0.05 * np.arange(1, 400) - 0.025,
        rtol=1e-8,
    )
    assert before - after > 0.5
    assert history[1:] == pytest.approx(solution.y[1], abs=2e-3)


def test_a_skewed_wake_unloads_the_downwind_side():
    """With the wind toward +y, that side of the disc gets less thrust, which yaws it toward +y."""
    overrides = FLAT_ROTOR | {
        "wind": {"speed": 8, "heading": 30},
        "initial.rotor_speed": 9,
        "duration": 20,
    }
    plain, skewed = (
        float(keelwind.run("oc3", overrides | {"aero.skewed_wake": on})["LSSTipMzs"].mean())
        for on in (False, True)
    )
    assert skewed > 300 > abs(plain)


def test_flow_goes_around_the_tower():
    simulation = assembled(FLAT_ROTOR | {"aero.tower_influence": True})
    simulation.evaluate()
    tower, wind = simulation.modules["aero"].blades.tower, np.array([8.0, 3.0, 0.0])
    angles = np.linspace(0, 6, 8)
    outward = np.array([np.cos(angles), np.sin(angles), 0 * angles])
    probes = AirProbes(5.18 / 2 * outward + [[0], [0], [48.8]])
    probes.velocity[:] = wind[:, None]
    disturb_wind(tower, probes)
    expected = 2 * (wind[:, None] - outward * (wind @ outward))
    assert probes.velocity == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("end_nodes", ["blocked", "unloaded"])
def test_an_idling_rotor_meets_the_free_wind(end_nodes):
    """Below a tip-speed ratio of 1, the loads are those of the blade elements alone."""
    aero, spin = loaded({}).case.aero, 3 * np.pi / 30
    radii = 1.5 + aero.blade.array("span")
    attacks = np.degrees(np.arctan2(40, spin * radii)) - aero.blade.array("twist") - 70
    lift, drag = np.transpose(
        [
            [np.interp(attack, polar.angle, each) for each in (polar.lift, polar.drag)]
            for attack, polar in zip(
                attacks, map(aero.airfoils.get, aero.blade.airfoil), strict=True
            )
        ]
    )
    pressure = 0.5 * AIR * aero.blade.array("chord") * np.hypot(40, spin * radii)
    torque = 3 * np.trapezoid(pressure * (lift * 40 - drag * spin * radii) * radii, radii)
    overrides = FLAT_ROTOR | {"aero.end_nodes": end_nodes}
    (point,) = keelwind.rotor("oc3", overrides, wind=40, rpm=3, pitch=70)["points"]
    assert point["torque_nm"] == pytest.approx(torque, rel=3e-3)


@pytest.mark.parametrize(("ratio", "share"), [(0.9, 0), (4 / 3, 0.25), (1.5, 0.5), (2.1, 1)])
def test_induction_fades_as_aerodyns_cosine_of_the_tip_speed_ratio(ratio, share):
    point = {"wind": 20, "rpm": ratio * 20 / 63 * 30 / np.pi, "pitch": 30}
    faded, whole = (
        keelwind.rotor("oc3", FLAT_ROTOR | fade, **point)["points"][0]["span"]["axial_induction"]
        for fade in ({}, {"aero.induction_fade": False})
    )
    assert faded == pytest.approx(share * np.array(whole), abs=1e-6)


def test_the_sections_loads_are_the_same_in_python_as_with_vector_instructions():
    changes = {"aero": {"dynamic_stall": True, "tower_shadow": True}, "nacelle.yaw_angle": 170}
    compiled, plain = assembled(changes), assembled(changes)
    for simulation in (compiled, plain):
        simulation.system.shaft.assign(value=3.05, speed=1.2)  # a blade is in the tower's shadow
    compiled.evaluate()
    call(plain.loop.move, plain.system)
    plain.modules["aero"].find_section_loads(plain.system)
    expected, loads = (each.modules["aero"].blades.on_all("load") for each in (compiled, plain))
    assert np.abs(expected).max() > 1e3
    assert loads == pytest.approx(expected, rel=1e-7, abs=1e-6)


@given(st.integers(0, 1000))
def test_a_packet_reads_polars_with_crowded_rows_as_numpy_interpolates_them(seed):
    random = np.random.default_rng(seed)
    crowd = np.sort(random.uniform(0.1, 0.11, 40))
    angles, values = np.array([-np.pi, *crowd, np.pi]), random.normal(size=(42, 3))
    attacks = np.append(random.uniform(0.099, 0.111, 7), 0.105 - 4 * np.pi)
    found = polar_at(PolarTable([Airfoil(angles, values)] * 8), 0, attacks)
    expected = [np.interp([*attacks[:7], 0.105], angles, column) for column in values.T]
    assert found == pytest.approx(np.array(expected), abs=1e-6)
