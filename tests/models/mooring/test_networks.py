import numpy as np
import pytest

import keelwind
from support import CALM, GRAVITY, RIGID, WATER, assembled, harmonic

HELD = CALM | {"hydro.model": "none", "locked": ["platform", "generator", *RIGID]}
CHAIN = {"diameter": 0.09, "mass": 77.7066, "axial_stiffness": 3.84243e8}
CHAIN |= {"drag": 1.6, "added_mass": 1.0, "axial_drag": 0.1, "damping_ratio": 0.8}


def mooring(points, lines, model="quasi_static", types=None, **more):
    """Points are (attached, position, mass, volume), and lines (*ends, length, type, segments)."""
    names = ("attached", "position", "mass", "volume")
    section = {
        "model": model,
        "line_types": types or {"chain": CHAIN},
        "points": {f"p{k}": dict(zip(names, each, strict=False)) for k, each in enumerate(points)},
        "lines": {
            f"l{k}": {"ends": [f"p{a}", f"p{b}"], "length": length, "type": kind, "segments": count}
            for k, (a, b, length, kind, count) in enumerate(lines)
        },
    }
    cleared = {"mooring.points": None, "mooring.lines": None}
    return HELD | cleared | {"mooring": section | more}


PLAIN = [("world", [853.87, 0, -320]), ("platform", [5.2, 0, -70])], [(0, 1, 902.2, "chain", 20)]
BRIDLE = (
    [
        ("world", [853, 0, -320]),
        ("free", [230, 0, -210], 15000, 2.0),
        ("free", [55, 0, -105]),
        ("platform", [2.6, 4.5, -70]),
        ("platform", [2.6, -4.5, -70]),
    ],
    [
        (0, 1, 630, "chain", 16),
        (1, 2, 210, "chain", 8),
        (2, 3, 62, "chain", 4),
        (2, 4, 62, "chain", 4),
    ],
)


def random_network(seed):
    """Chain, a clump or a buoy, wire, and a bridle; from slack to taut."""
    random = np.random.default_rng(seed)
    types = {"chain": CHAIN | {"mass": random.uniform(60, 300)}, "wire": CHAIN | {"mass": 30.0}}
    span, stretch = random.uniform(500, 900), random.uniform(0.995, 1.12)
    anchor, centre = np.array([span, random.uniform(-20, 20), -320]), np.array([0, 0, -70])
    parts = random.uniform(0.3, 0.6), 0.9
    body = (random.uniform(0, 2e4), 0.0) if seed % 2 else (0.0, random.uniform(0, 10))
    points = [("world", anchor), ("free", anchor + (centre - anchor) * parts[0], *body)]
    points += [("free", anchor + (centre - anchor) * parts[1])]
    points += [("platform", centre + np.array([0, side, 0])) for side in (25, -25)]
    lines = [
        (a, b, stretch * np.linalg.norm(points[a][1] - points[b][1]), kind, 10)
        for a, b, kind in ((0, 1, "chain"), (1, 2, "wire"), (2, 3, "wire"), (2, 4, "wire"))
    ]
    return points, lines, types


def tensions(simulation, count):
    simulation.evaluate()
    channels = simulation.read_channels()
    return [channels[f"FairTen{number + 1}"] for number in range(count)]


@pytest.mark.parametrize("seed", range(24))
def test_network_tensions_equal_moorpys(seed):
    import moorpy

    points, lines, types = random_network(seed)
    simulation = assembled(mooring(points, lines, types=types))
    found = tensions(simulation, 4)
    system = moorpy.System(depth=320, rho=WATER, g=GRAVITY)
    for name, kind in types.items():
        weight = (kind["mass"] - WATER * np.pi * 0.09**2 / 4) * GRAVITY
        entry = {"m": kind["mass"], "d_vol": 0.09, "w": weight, "EA": kind["axial_stiffness"]}
        system.lineTypes[name] = entry | {"name": name}
    network = simulation.modules["mooring"].network
    for number, (attached, position, *body) in enumerate(points):
        # From a cold start MoorPy often fails, so it starts a few metres from our answer.
        near = network.junctions[network.point_names.index(f"p{number}")].position + np.array(
            [1, 1, 2]
        )
        free = attached == "free"
        system.addPoint(0 if free else 1, near if free else position, *body)
        system.pointList[-1].zTol = 0.01  # or it would feel the seabed from 2 m above
    for a, b, length, kind, _ in lines:
        system.addLine(length, kind, pointA=a + 1, pointB=b + 1)
    system.initialize()
    system.solveEquilibrium(tol=1e-5, maxIter=2000)
    assert found == pytest.approx([line.TB for line in system.lineList], rel=5e-3)


@pytest.mark.parametrize("seed", range(12))
def test_a_networks_equilibrium_does_not_depend_on_the_guess(seed):
    points, lines, types = random_network(seed)
    expected = tensions(assembled(mooring(points, lines, types=types)), 4)
    for index, guess in enumerate(np.random.default_rng(seed).uniform(-320, 0, (2, 3)), 1):
        points[index] = ("free", guess, *points[index][2:])
    assert tensions(assembled(mooring(points, lines, types=types)), 4) == pytest.approx(
        expected, rel=1e-6
    )


@pytest.mark.parametrize("cut", [30, 140, 500])
def test_joining_a_line_from_two_changes_nothing_even_on_the_seabed(cut):
    whole = tensions(assembled(mooring(*PLAIN)), 1)
    lines = [(2, 1, 902.2 - cut, "chain", 10), (0, 2, cut, "chain", 10)]
    assert tensions(
        assembled(mooring([*PLAIN[0], ("free", [400, 9, -200])], lines)), 1
    ) == pytest.approx(whole)


@pytest.mark.parametrize("model", ["quasi_static", "lumped"])
def test_a_buoy_at_the_surface_floats_at_its_draft(model):
    lifted = 319 * (77.7066 - WATER * np.pi * 0.09**2 / 4)  # half submerged, a sphere lifts this
    points = [("world", [0, 0, -320]), ("free", [100, 0, -50], 0.0, 2 * lifted / WATER * 320 / 319)]
    overrides = mooring(points, [(0, 1, 600, "chain", 100)], model) | {"duration": 0.1}
    assert float(keelwind.run("oc3", overrides)["Joint1Pz"][-1]) == pytest.approx(0, abs=0.05)


class Shaker(keelwind.Module):
    """Drives the platform round an ellipse, from rest."""

    def loads(self, system):
        system.surge.acceleration, system.sway.acceleration, system.heave.acceleration = shaking(
            system.time, 2
        )


def shaking(time, derivative):
    turn = 2 * np.pi / 10
    shape = (1 - np.cos(turn * time), turn * np.sin(turn * time), turn**2 * np.cos(turn * time))
    return np.array([-3.0, 0.5, 1.0]) * shape[derivative]


def moordyn_tensions(folder, points, lines, times):
    import moordyn

    kinds = {"world": "Fixed", "platform": "Coupled", "free": "Free"}
    rows = [
        f"{k + 1} {kinds[attached]} {x} {y} {z} {(*body, 0, 0)[0]} {(*body, 0, 0)[1]} 0 0.5"
        for k, (attached, (x, y, z), *body) in enumerate(points)
    ]
    spans = [
        f"{k + 1} chain {a + 1} {b + 1} {length} {count} -"
        for k, (a, b, length, _, count) in enumerate(lines)
    ]
    text = [
        *("--- MoorDyn input ---", "--- LINE TYPES ---", "names", "units"),
        "chain 0.09 77.7066 3.84243e8 -0.8 0 1.6 1.0 0.1 0.0",
        *("--- POINTS ---", "names", "units", *rows, "--- LINES ---", "names", "units", *spans),
        *(
            "--- OPTIONS ---",
            "0.001 dtM",
            "320 WtrDpth",
            "1025 rho",
            "9.80665 g",
            "3e6 kb",
            "3e5 cb",
        ),
        *("200 TmaxIC", "1e-5 threshIC", "1 disableOutput", "1 disableOutTime", "--- end ---"),
    ]
    (folder / "lines.txt").write_text("\n".join(text) + "\n")
    system = moordyn.Create(str(folder / "lines.txt"))
    held = np.array([position for attached, position, *_ in points if attached == "platform"])
    moordyn.Init(system, held.ravel().tolist(), [0.0] * held.size)
    found = []
    for time in times[:-1]:
        place, speed = (
            held + shaking(time, 0),
            0 * held + (shaking(time + 0.01, 0) - shaking(time, 0)) / 0.01,
        )
        moordyn.Step(system, place.ravel().tolist(), speed.ravel().tolist(), time, 0.01)
        found.append(
            [moordyn.GetLineFairTen(moordyn.GetLine(system, k + 1)) for k in range(len(lines))]
        )
    moordyn.Close(system)
    return np.array(found)


@pytest.mark.parametrize("network", [PLAIN, BRIDLE], ids=["plain", "bridle with a clump"])
def test_lumped_tension_ranges_equal_moordyns(tmp_path, network):
    overrides = mooring(*network, "lumped") | {"duration": 60, "output.interval": 0.05}
    result = keelwind.run("oc3", overrides, modules=[Shaker()]).sel(time=slice(30, 60))
    expected = moordyn_tensions(tmp_path, *network, np.linspace(0, 60, 6001))[3000:]
    for number, theirs in enumerate(expected.T, 1):
        ours = result[f"FairTen{number}"].values
        assert np.ptp(ours) == pytest.approx(np.ptp(theirs), rel=0.03)
        assert ours.mean() == pytest.approx(theirs.mean(), rel=0.01)


@pytest.mark.parametrize("current", [0, 1.2])
def test_lumped_lines_start_at_rest(current):
    overrides = {"mooring": {"model": "lumped", "moving_water": True}, "duration": 100}
    result = keelwind.run("oc3", CALM | overrides | {"current": {"speed": current, "heading": 70}})
    assert np.ptp(result["FairTen2"].values) < 1e-3 * result["FairTen2"].mean()
    assert max(np.ptp(result[name].values) for name in ("PtfmSway", "PtfmHeave")) < 0.01


TETHER = {"rope": CHAIN | {"diameter": 0.5, "mass": WATER * np.pi / 16, "axial_stiffness": 1e9}}


def tether(**more):
    points = [("world", [0, 0, -320]), ("platform", [0, 0, -0.01])]
    return mooring(points, [(0, 1, 310, "rope", 100)], "lumped", TETHER, moving_water=True) | more


class Pull(keelwind.Module):
    force: float

    def report(self, system):
        self.force = system.platform.force[0]

    def channels(self):
        return [self.channel("force", "Pull", "N", "The lines' pull along x")]


def test_a_current_drags_a_taut_line():
    result = keelwind.run("oc3", tether(**{"current.speed": 1, "duration": 1}), modules=[Pull()])
    assert float(result["Pull"][-1]) == pytest.approx(0.5 * 0.5 * WATER * 1.6 * 0.5 * 310, rel=2e-3)


def test_small_waves_load_a_taut_line_with_their_inertia():
    waves = {"model": "regular", "height": 0.01, "period": 20}
    result = keelwind.run("oc3", tether(waves=waves, duration=200), modules=[Pull()])
    frequency, heights = np.pi / 10, np.linspace(0, 320, 1001)
    number = 0.010092  # in 320 m of water
    load = (
        2
        * WATER
        * np.pi
        / 16
        * 0.005
        * frequency**2
        * np.cosh(number * heights)
        / np.sinh(number * 320)
    )
    # The top's share of a load on a string, which is amplified a little by the string's inertia.
    wave = frequency * np.sqrt(2 * WATER * np.pi / 16 * 310 / 320 / (1e9 * 9.99 / 310))
    expected = np.trapezoid(load * np.sin(wave * heights) / np.sin(wave * 320), heights) * 310 / 320
    assert harmonic(result["Pull"].sel(time=slice(100, 200)), 20) == pytest.approx(
        1j * expected, rel=0.02
    )


def test_friction_takes_its_share_of_a_dragged_line():
    class Tow(keelwind.Module):
        def loads(self, system):
            system.surge.acceleration = -0.01 if system.time < 10 else 0.0

    points = [("free", [300, 0, -320], 1.0), ("platform", [0, 0, -320])]
    types = {"chain": CHAIN | {"axial_drag": 0.0}}
    overrides = mooring(
        points, [(0, 1, 300, "chain", 30)], "lumped", types, seabed={"friction": 0.5}
    )
    result = keelwind.run("oc3", overrides | {"duration": 40}, modules=[Tow(), Pull()])
    assert float(result["Pull"][-200:].mean()) == pytest.approx(0.5 * 698.09 * 295, rel=0.01)


@pytest.mark.parametrize("model", ["quasi_static", "lumped"])
def test_after_a_break_the_platform_finds_the_equilibrium_of_two_lines(model):
    overrides = CALM | {"mooring.model": model, "hydro.extra_damping.0.0": 1e6, "duration": 4000}
    overrides |= {"locked": ["generator", *RIGID], "current": {"speed": 0.7, "heading": 0}}
    result = keelwind.run("oc3", overrides | {"mooring.lines.line1.breaks_at": 10})
    expected = keelwind.check("oc3", overrides | {"mooring.lines.line1": None})["equilibrium"]
    assert (
        float(result["FairTen1"].sel(time=9.9)) > 5e5
        and not result["FairTen1"].sel(time=slice(10.1, None)).any()
    )
    assert float(result["PtfmSurge"][-1]) == pytest.approx(expected["surge_m"], rel=0.03)


@pytest.mark.parametrize(
    ("points", "lines", "cause"),
    [
        ([("free", [1, 1, -9])], [], "points.p2 is loose"),
        ([("free", [1, 1, -9])], [(1, 2, 50, "chain", 5)], "points.p2 is a loose end"),
        ([("free", [1, 1, -9])], [(0, 2, 99, "chain", 5), (2, 1, 99, "chain", 5)], "far too short"),
        (
            [("free", [1, 1, 9], 1.0), ("platform", [0, 0, 20])],
            [(2, 3, 5, "chain", 5)],
            "no equilibrium under water",
        ),
    ],
)
def test_a_bad_network_is_refused(points, lines, cause):
    with pytest.raises(keelwind.InputError, match=cause):
        assembled(mooring(PLAIN[0] + points, PLAIN[1] + lines))


def test_the_weighted_end_of_a_buoyant_line_hangs_just_under_the_surface():
    types = {"chain": CHAIN, "cork": CHAIN | {"mass": 1.0}}
    points, lines = [("free", [1, 1, -9], 10.0)], [(0, 2, 900, "cork", 5)]
    result = keelwind.run(
        "oc3", mooring(PLAIN[0] + points, PLAIN[1] + lines, types=types) | {"duration": 0.1}
    )
    lift = WATER * np.pi * 0.045**2 - 1.0  # of each metre (kg)
    assert float(result["Joint1Pz"][0]) == pytest.approx(-10 / lift, rel=1e-3)


@pytest.mark.parametrize("seed", range(16))
def test_lumped_networks_come_to_rest_near_their_catenaries(seed):
    points, lines, types = random_network(seed)
    types = {
        name: kind | {"axial_stiffness": 10.0 ** (8.6 + seed % 3)} for name, kind in types.items()
    }
    lines = [
        (a, b, max(length, 1.001 * np.linalg.norm(points[a][1] - points[b][1])), kind, 24)
        for a, b, length, kind, _ in lines
    ]
    expected = tensions(assembled(mooring(points, lines, types=types)), 4)
    result = keelwind.run("oc3", mooring(points, lines, "lumped", types) | {"duration": 0.5})
    for number, tension in enumerate(expected[1:], 2):
        assert result[f"FairTen{number}"].values == pytest.approx(tension, rel=0.02)
        assert np.ptp(result[f"FairTen{number}"].values) < 1e-3 * tension
