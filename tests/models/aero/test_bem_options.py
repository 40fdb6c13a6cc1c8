"""BEM's options: drag in the induction, the geometry of the annuli, skew, and Reynolds tables."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import keelwind
from decks import BASELINE, write_deck
from keelwind.models.aero.bem.annuli import meet_polar_flow
from keelwind.models.aero.bem.momentum import solve_annulus
from keelwind.models.aero.sections.blades import _meet_wind
from support import FLAT_ROTOR, assembled, loaded

AERO = loaded({}).case.aero
SPAN, CHORD, TWIST = (AERO.blade.array(name) for name in ("span", "chord", "twist"))
DRAG = {"axial_induction_drag": True, "tangential_induction_drag": True}
POLAR = DRAG | {"bem_geometry": "polar"}
ANNULI = assembled(FLAT_ROTOR).modules["aero"].roots.annuli
ANGLES = st.floats(-np.pi, np.pi)


def bent_blade(is_polar):
    """Return a parabolic prebend of 10 m downwind and a sweep of 3 m, with AeroDyn's slopes."""
    shape = (SPAN / SPAN[-1]) ** 2
    line = 10 * shape + is_polar * 0.25 * CHORD * np.sin(np.radians(TWIST))
    curve = np.degrees(np.arctan(np.gradient(line, SPAN, edge_order=2)))
    columns = {"centre_x": 10 * shape, "centre_y": 3 * shape, "curve": curve}
    return AERO.blade.model_dump() | {name: each.tolist() for name, each in columns.items()}


@pytest.mark.parametrize(
    ("options", "yaw", "expected", "tolerance"),
    [
        ({}, 0, [260746, 763075], 2e-3),
        (DRAG, 40, [178306, 382613, 2849011], 3e-3),
        (DRAG | {"tangential_induction": False}, 0, [260033, 773123], 2e-3),
        ({"skew_factor": 0.7}, 40, [178932, 299487, 1882859], 3e-3),
        (POLAR, 0, [261652, 773444], 6e-3),
        (POLAR, 40, [171320, 275823, 2056197], 1e-2),
        (POLAR | {"skew_momentum": True}, 40, [224397, 554514, 1156902], 6e-3),
    ],
)
def test_a_bent_and_swept_rotor_has_aerodyns_loads(options, yaw, expected, tolerance):
    """Thrust, torque and hub moment from AeroDyn's driver in OpenFAST 5.0.0, at 6 m/s and 9 rpm."""
    aero = {"bem_geometry": "deflected"} | options
    aero["blade"] = bent_blade(aero["bem_geometry"] == "polar")
    simulation = assembled(FLAT_ROTOR | {"aero": aero, "wind": {"speed": 6, "heading": yaw}})
    shaft, blades, loads = simulation.system.shaft, simulation.modules["aero"].blades, []
    shaft.speed = 9 * np.pi / 30
    for shaft.value in np.radians(np.arange(0, 120, 15)):
        simulation.evaluate()
        moment = complex(*blades.moment[1:]) * np.exp(1j * shaft.value)
        loads.append([blades.force[0], blades.moment[0], moment])
    assert np.abs(np.mean(loads, axis=0))[: len(expected)] == pytest.approx(expected, rel=tolerance)


@given(st.integers(1, 17), ANGLES, ANGLES, st.booleans(), st.booleans(), st.booleans())
def test_the_induction_balances_the_sections_forces_in_any_flow(
    node, inflow, pitch, axial_drag, swirl_drag, has_swirl
):
    """The two momentum equations are written here in the usual normal and tangential forces."""
    annulus = ANNULI[node]
    annulus.assign(inflow_angle=inflow, pitch=pitch, has_swirl=has_swirl)
    annulus.assign(axial_drag=float(axial_drag), swirl_drag=float(swirl_drag and has_swirl))
    induced, swirl = solve_annulus(annulus)
    free = np.sin(inflow)
    normal, trailing = free - induced, np.cos(inflow) + swirl
    angle, pressure = np.arctan2(normal, trailing), annulus.solidity * (normal**2 + trailing**2)
    sine, cosine, polar = np.sin(angle), np.cos(angle), AERO.airfoils[AERO.blade.airfoil[node]]
    attack = (np.degrees(angle - pitch) - TWIST[node] + 180) % 360 - 180
    lift, drag = (np.interp(attack, polar.angle, each) for each in (polar.lift, polar.drag))
    exponents = 1.5 * np.array([(SPAN[-1] - SPAN[node]) / (SPAN[node] + 1.5), SPAN[node] / 1.5])
    loss = np.prod(2 / np.pi * np.arccos(np.exp(-exponents / max(abs(sine), 1e-9))))
    size, against = abs(free), induced if free >= 0 else -induced
    mass_flow = 4 * loss * abs(normal)
    if against > size:
        excess = against - size
        thrust = 2 * size**2 + (20 / 3 - 4 * loss) * size * excess + 4 * loss * excess**2
        mass_flow = thrust / against
    elif against > 0.4 * size:  # Buhl's curve
        mass_flow += 50 / 9 * (against - 0.4 * size) ** 2 / against
    forces = [
        lift * cosine + axial_drag * drag * sine,
        has_swirl * (lift * sine - swirl_drag * drag * cosine),
    ]
    assert mass_flow * np.array([induced, swirl]) == pytest.approx(
        pressure * np.array(forces), abs=1e-7
    )


@pytest.mark.parametrize(
    ("options", "spin", "pitch"),
    [
        (POLAR | {"skew_momentum": True}, 1.2, 0),
        (POLAR | {"induction_fade": False}, 0, 1.57),
        (DRAG | {"tangential_induction": False}, 1.2, 0.3),
    ],
)
def test_thrust_stays_continuous_as_the_wind_reverses(options, spin, pitch):
    simulation = assembled(FLAT_ROTOR | {"aero": options, "wind": {"speed": 8, "heading": 10}})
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


@pytest.mark.parametrize("geometry", ["deflected", "polar"])
@pytest.mark.parametrize("pitch", [0, 20])
def test_a_far_turned_section_has_the_angle_of_attack_of_aerodyns_axes(geometry, pitch):
    """The sections are prebent, bent by 25° and 4°, and twisted by 7°."""
    aero = {"bem_geometry": geometry, "blade": bent_blade(False) | {"curve": [-8.0] * 19}}
    simulation = assembled(FLAT_ROTOR | {"aero": aero, "wind.speed": 10})
    system, blades = simulation.system, simulation.modules["aero"].blades
    system.shaft.speed, system.blades[0].pitch.value = 1.0, np.radians(pitch)
    simulation.evaluate()
    sections, body, node = blades.sections[0], system.blades[0].body, 13
    turn = Rotation.from_euler("XYZ", [4, 25, -7], degrees=True)
    cayley = 2 * turn.as_quat()[:3] / turn.as_quat()[3]
    sections.nodes.turn[:] = cayley[:, None]
    _meet_wind(blades, sections, body, 8)
    # The blade points up, so the world's axes are those of the blade without its pitch.
    own = Rotation.from_euler("YZ", [-8, -TWIST[node]], degrees=True)
    section = Rotation.from_matrix(body.rotation) * turn * own
    flow = [10, 0, 0] - body.rotation @ sections.nodes.velocity[:, node]
    if geometry == "polar":
        meet_polar_flow(sections, body, system.hub, 8)  # the flow has no radial part to drop
    else:
        section = Rotation.from_euler("YZ", section.as_euler("XYZ")[1:])  # without its sweep
    expected = np.arctan2(*section.inv().apply(flow)[:2])
    found = np.arctan2(sections.normal_flow, sections.trailing_flow) - sections.setting
    assert np.degrees(found[node]) == pytest.approx(np.degrees(expected), abs=0.03)


REYNOLDS, LIFT_FACTORS = [2e6, 4e6, 7e6], [0.7, 0.8, 1.1]


def at_three_reynolds_numbers(polar):
    columns = {name: np.tile(polar.array(name), 3) for name in ("angle", "drag", "moment")}
    columns["lift"] = np.outer(LIFT_FACTORS, polar.lift).ravel()
    columns["reynolds"] = np.repeat(REYNOLDS, len(polar.angle))
    return {name: each.tolist() for name, each in columns.items()}


TABLES = {name: at_three_reynolds_numbers(polar) for name, polar in AERO.airfoils.items()}


def thrust_and_torque(aero, wind=8, rpm=9):
    (point,) = keelwind.rotor("oc3", FLAT_ROTOR | aero, wind=wind, rpm=rpm, pitch=0)["points"]
    return [point["thrust_n"], point["torque_nm"]]


@pytest.mark.parametrize("options", [{}, POLAR, {"dynamic_stall": True}])
def test_each_section_has_the_polar_of_its_own_reynolds_number(options):
    """The same rotor is given one polar for each section, interpolated here."""
    reynolds = np.hypot(8, 9 * np.pi / 30 * (SPAN + 1.5)) * CHORD / 1.6e-5
    factors = np.interp(np.log(reynolds), np.log(REYNOLDS), LIFT_FACTORS)
    assert reynolds.min() < REYNOLDS[0] < REYNOLDS[-1] < reynolds.max()
    own = {
        f"node{node}": polar.model_dump() | {"lift": (factor * polar.array("lift")).tolist()}
        for node, (polar, factor) in enumerate(
            zip(map(AERO.airfoils.get, AERO.blade.airfoil), factors, strict=True)
        )
    }
    blade = AERO.blade.model_dump() | {"airfoil": list(own)}
    expected = thrust_and_torque({"aero": options | {"airfoils": own, "blade": blade}})
    found = thrust_and_torque({"aero": options | {"airfoils": TABLES, "air_viscosity": 1.6e-5}})
    assert found == pytest.approx(expected, rel=1e-3)


def test_the_free_wake_reads_the_polar_of_the_reynolds_number():
    """In so viscous an air, every section has its first table, which is not the middle one."""
    wake = {"span_panels": 6, "azimuth_step": 30, "length": 1, "near_turns": 1, "free_length": 0.5}
    aero = {"model": "free_wake", "free_wake": wake}
    first = {
        name: polar.model_dump() | {"lift": (LIFT_FACTORS[0] * polar.array("lift")).tolist()}
        for name, polar in AERO.airfoils.items()
    }
    found = thrust_and_torque({"aero": aero | {"airfoils": TABLES, "air_viscosity": 1e-3}})
    assert found == pytest.approx(thrust_and_torque({"aero": aero | {"airfoils": first}}), rel=1e-3)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("-180 2e6;180 2e6;-180 1e6;180 1e6", "reynolds.*falls at row 3"),
        ("-180 1e6;180 1e6;-180 2e6;90 2e6", "from -180 to 180 at a Reynolds number of 2e"),
        ("-180 1e6;180 1e6;-180 1e6;180 1e6", "does not increase at row 3"),
        ("-180 0;180 0", "reynolds.*greater than 0"),
    ],
)
def test_a_case_with_bad_tables_is_refused(rows, message):
    text = "\n".join(["angle reynolds lift drag", *(f"{row} 0 1" for row in rows.split(";"))])
    with pytest.raises(keelwind.InputError, match=f"(?s)Cylinder1.*{message}"):
        loaded({"aero.airfoils.Cylinder1": text})


def deck_with_tables(folder, numbers, promised=2, **changes):
    """Give the root's airfoil a drag of 1, 2 and so on at these Reynolds numbers, in millions."""
    deck = write_deck(folder, {"AFTabMod": 2, "KinVisc": 1.5e-5} | changes, complete=True)
    (folder / "parts/DU21_A17.dat").write_text((folder / "parts/DU25_A17.dat").read_text())
    lines = ["! A polar", "1 InterpOrd", f"{promised} NumTabs"]
    for drag, number in enumerate(numbers, 1):
        lines += [f"{number} Re", "0 UserProp", "True InclUAdata", "2 T_f0", "2 NumAlf"]
        lines += [f"{angle} 0 {drag} 0" for angle in (-180, 180)]
    (folder / "parts/Cylinder1.dat").write_text("\n".join(lines))
    return deck


def test_a_decks_tables_and_options_reach_the_case(tmp_path):
    options = {"BEM_Mod": 2, "SkewMomCorr": True, "SkewRedistrFactor": 1, "TIDrag": True}
    deck = deck_with_tables(tmp_path, [0.5, 3], UA_Mod=4, **options)
    aero = loaded(BASELINE, deck).case.aero
    polar = aero.airfoils["Cylinder1"]
    assert (polar.reynolds, polar.drag) == ([5e5, 5e5, 3e6, 3e6], [1, 1, 2, 2])
    assert (aero.air_viscosity, aero.stall_constants["Cylinder1"].separation_time) == (1.5e-5, 2)
    assert (aero.bem_geometry, aero.skew_momentum, aero.skew_factor) == ("polar", True, 1)
    assert (aero.axial_induction_drag, aero.tangential_induction_drag) == (False, True)
    assert set(keelwind.check(deck, BASELINE)["deck"]["approximated"]) <= {"DLL_DT"}
    deck = deck_with_tables(tmp_path, [0.5, 3], UA_Mod=4, AFTabMod=1)
    assert loaded(BASELINE, deck).case.aero.airfoils["Cylinder1"].drag == [1, 1]


@pytest.mark.parametrize(
    ("numbers", "promised", "message"),
    [
        ([3, 0.5], 2, r"line 11 \(Re\) must be positive, and above"),
        ([0.5, 3], 3, r"line 3 \(NumTabs\) promises 3 tables, but there are 2"),
    ],
)
def test_a_deck_with_bad_tables_is_refused(tmp_path, numbers, promised, message):
    with pytest.raises(keelwind.InputError, match=f"Cylinder1.dat, {message}"):
        loaded(BASELINE, deck_with_tables(tmp_path, numbers, promised))


def test_blades_of_different_lengths_are_refused_by_file_and_station(tmp_path):
    message = r"AeroBlade.dat, line 24.*61.5 m in station 19.*structural blade.*63.5 m"
    with pytest.raises(keelwind.InputError, match=f"(?s){message}"):
        keelwind.check(write_deck(tmp_path, {"TipRad": 65}), BASELINE)


def test_openfasts_dynamic_inflow_holds_back_the_factor_times_the_gust(tmp_path):
    """Just after a step in the wind, the induction moves in proportion to what skips the lag."""
    (wind := tmp_path / "step.wnd").write_text(
        "".join(
            f"{time} {speed} 0 0 0 0 0 0\n"
            for time, speed in ((0, 9), (0.5, 9), (0.7, 9.2), (9, 9.2))
        )
    )
    case = FLAT_ROTOR | {"wind.model": "file", "wind.file": wind, "duration": 1}
    case |= {"initial": {"rotor_speed": 10, "blade_pitch": 0}, "output.channels": ["AB1N012Vindx"]}
    steady, oye, delayed = (
        -keelwind.run("oc3", case | {"aero": aero})["AB1N012Vindx"].values[[0, -1]]
        for aero in (
            {"dynamic_inflow": False},
            {"inflow_time": 99},
            {"inflow_time": 99, "inflow_delays_gusts": True},
        )
    )
    held_back = steady[0] / 9 * 0.2 / np.diff(steady)
    assert np.diff(delayed) / np.diff(oye) == pytest.approx(1 - held_back, rel=0.05)
