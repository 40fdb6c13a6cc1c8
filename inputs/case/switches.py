"""Which keys of a case act only when another key switches them on.

In a key, `*` stands for a name, and a section stands for all the keys in it. The first rule that a
key fails gives the reason, so general rules come first. tests/inputs/test_every_key.py holds this
table to the models.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from .schema import Case


@dataclass(frozen=True)
class Switch:
    text: str  # it completes "The key acts only with ..."
    is_on: Callable[[Case, str], bool]  # it takes a case, and the name that `*` stands for

    def __or__(self, other: "Switch") -> "Switch":
        return Switch(
            f"{self.text}, or {other.text}",
            lambda *given: self.is_on(*given) or other.is_on(*given),
        )


@dataclass(frozen=True)
class Rule:
    keys: str  # the section's own key and a colon, then its keys separated by spaces
    switch: Switch
    otherwise: str = ""  # what the keys still do, if anything

    @cached_property
    def patterns(self) -> list[list[str]]:
        section, _, names = self.keys.rpartition(":")
        return [[*filter(None, section.split(".")), *each.split(".")] for each in names.split()]


LATER = "It is kept for step two and `keelwind airgap`"
_REPORTED = "Here it changes only the channels that report it, and loads nothing"


def value_at(case: Case, key: str, name: str = "") -> Any:
    value: Any = case
    for part in key.split("."):
        part = name if part == "*" else part
        value = value.get(part) if isinstance(value, dict) else getattr(value, part, None)
    return value


def _is(key: str, *choices: str) -> Switch:
    listed = " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
    return Switch(f"{key}: {listed}", lambda case, name: value_at(case, key, name) in choices)


def _on(key: str) -> Switch:
    return Switch(f"{key} set", lambda case, name: bool(value_at(case, key, name)))


def _unset(key: str) -> Switch:
    return Switch(f"{key} unset", lambda case, name: value_at(case, key, name) is None)


def _free(group: str, *members: str) -> Switch:
    def is_on(case: Case, _: str) -> bool:
        return group not in case.locked and not (members and set(members) <= set(case.locked))

    return Switch(f"{group} left out of `locked`", is_on)


def _when(text: str, is_on: Callable[[Case], Any]) -> Switch:
    return Switch(text, lambda case, _: bool(is_on(case)))


def _lists(example: str, pattern: str) -> Switch:
    return _when(
        f"a channel such as {example} in output.channels",
        lambda case: any(re.search(pattern, name, re.IGNORECASE) for name in case.output.channels),
    )


def _early(section: str) -> Switch:
    def is_on(case: Case, name: str) -> bool:
        return bool(value_at(case, f"{section}.*.time", name) < case.duration)

    return Switch("a time before the run's end", is_on)


def _has_transient(*kinds: str) -> Switch:
    return _when(
        f"one of wind.transients of kind {' or '.join(kinds)}",
        lambda case: any(each.kind in kinds for each in case.wind.transients.values()),
    )


def _gearbox_detail(level: int, parts: str) -> Switch:
    def is_on(case: Case) -> bool:
        if not (gearbox := case.drivetrain.gearbox) or gearbox.masses is None:
            return True
        return gearbox.masses >= gearbox.mass_counts[level]

    return _when(f"enough drivetrain.gearbox.masses for {parts}, or with that unset", is_on)


def _feathers_fast(case: Case) -> bool:
    faults = ("emergency_stop", "grid_loss")
    return any(each.kind in faults and not each.pitch_rate for each in case.events.values())


def _uses_brake(case: Case) -> bool:
    closes = (
        each.kind in ("emergency_stop", "brake") or each.brake_speed is not None
        for each in case.events.values()
    )
    commanded = case.control.model == "discon" and case.control.discon.brakes
    commanded = commanded or case.control.model == "external"
    return any(closes) or commanded or case.control.state == "parked"


PLATFORM_MOVES = _free("platform", "surge", "sway", "heave", "roll", "pitch", "yaw")
_FORE_AFT = _free("tower", "tower_fore_aft_1", "tower_fore_aft_2")
_SIDE_SIDE = _free("tower", "tower_side_side_1", "tower_side_side_2")
_TOWER_BENDS = Switch(_FORE_AFT.text, (_FORE_AFT | _SIDE_SIDE).is_on)
_ROD = _is("rotor.blade_model", "rod")
_MODES_BEND = _free("blades", "blade_flap_1", "blade_flap_2", "blade_edge_1")
_BLADES_BEND = _when(
    _MODES_BEND.text,
    lambda case: (_free("blades") if _ROD.is_on(case, "") else _MODES_BEND).is_on(case, ""),
)
_ROD_STIFFNESSES = "torsion_stiffness axial_stiffness flap_shear_stiffness edge_shear_stiffness "
_ROD_STIFFNESSES += "elastic_x elastic_y shear_x shear_y"
_TURBULENT = _is("wind.model", "kaimal", "mann")
_SHEARS = ("vertical_shear", "horizontal_shear")
_BLADES_LOADED = _is("aero.model", "bem", "free_wake", "vortex_lattice")
_AIR = _is("aero.model", "bem", "free_wake", "vortex_lattice", "prescribed")
_WAVES = _is("waves.model", "regular", "jonswap", "white_noise", "file")
_HULL = _is("hydro.model", "morison", "potential_flow")
_LINES = _is("mooring.model", "quasi_static", "lumped")
_LUMPED = _is("mooring.model", "lumped")
_WET_LINES = _when(
    "lumped lines and mooring.moving_water",
    lambda case: case.mooring.model == "lumped" and case.mooring.moving_water,
)
_MEMBERS = _when("hydro.members", lambda case: case.hydro.model != "none" and case.hydro.members)
_STRIPS = _when(
    "hydro.members that have drag or are not meshed",
    lambda case: (
        _MEMBERS.is_on(case, "") and any(map(case.hydro.loads_strips, case.hydro.members.values()))
    ),
)
_INERTIA = _is("hydro.model", "morison") | Switch(
    "hydro.members.*.meshed: false",
    lambda case, name: any(
        not each.meshed for key, each in case.hydro.members.items() if name in ("", key)
    ),
)
_BEARINGS = _is("drivetrain.model", "bearings")
_CONTROLLED = _is("control.model", "baseline", "discon", "external")
_STOPS = ("shutdown", "emergency_stop", "grid_loss")
_BY_NORMAL_FORCE = _is("aero.stall.model", "gonzalez", "minnema_pierce")
_CONSTANTS = "aero.stall_constants.*"


def _stall_constants(keys: str, switch: Switch) -> tuple[Rule, Rule]:
    """Return the rules for keys that may also be columns of `by_reynolds`."""
    return Rule(f"{_CONSTANTS}: {keys}", switch), Rule(f"{_CONSTANTS}.by_reynolds: {keys}", switch)


def _lacks(case: Case, airfoil: str, key: str) -> bool:
    """Return whether this constant of dynamic stall is left to the airfoil's polar."""
    places = (f"{_CONSTANTS}.{key}", f"{_CONSTANTS}.by_reynolds.{key}")
    return all(value_at(case, place, airfoil) is None for place in places)


def _fits_polar(case: Case, airfoil: str) -> bool:
    keys = ["lift_slope"]
    if case.aero.stall.uses_normal_force:
        keys = ["normal_slope", "critical_normal", "negative_critical_normal"]
    return any(_lacks(case, airfoil, key) for key in ("zero_lift_angle", *keys))


_FITTED = Switch("a slope, angle or critical force that is left to the polar", _fits_polar)
_WAKES = ("aero.free_wake", "aero.vortex_lattice")
_IRREGULAR = _is("waves.model", "jonswap", "white_noise")
_FLOW = "hydro.potential_flow"
_MEMBER = "hydro.members.*"
_PLATES = ("start_plate", "end_plate", "width_plates", "height_plates")
_FROM_TABLES = _unset(f"{_FLOW}.panels")

TOPSIDE_RULES = (
    Rule(
        "wind rotor drivetrain generator aero control events initial.rotor_speed initial.blade_pitch "
        "initial.azimuth initial.pitch_offsets output.blade_gauges output.aero_gauges",
        _is("topside", "turbine"),
    ),
    Rule("tower nacelle initial.nacelle_yaw", _is("topside", "turbine", "tower")),
)
RULES = (
    *TOPSIDE_RULES,
    Rule("seed", _TURBULENT | _IRREGULAR | _on("waves.swell") | _on("aero.prescribed.turbulence")),
    Rule("environment.air_density", _AIR | _is("control.model", "discon")),
    Rule("environment: water_density", _HULL | _LINES),
    Rule("environment: water_depth", _HULL | _LINES | _WAVES),
    Rule("initial.tower_fore_aft", _FORE_AFT),
    Rule("initial.tower_side_side", _SIDE_SIDE),
    Rule("initial: blade_out_of_plane blade_in_plane", _BLADES_BEND),
    Rule("output.blade_gauges", _lists("Spn1MLyb1", r"Spn\d|B\dN\d\w+[xyz][lrg]$")),
    Rule("output.aero_gauges", _BLADES_LOADED),
    Rule("output.aero_gauges", _lists("B1N1Cl", r"(?<!A)B\dN\d")),
    # The wind
    Rule("wind", _is("wind.model", "steady", "kaimal", "mann", "file", "box")),
    Rule("wind: speed shear roughness", _is("wind.model", "steady", "kaimal", "mann", "box")),
    Rule("wind.shear", _unset("wind.roughness")),
    Rule(
        "wind: turbulence_class turbulence_intensity",
        _TURBULENT | _has_transient("operating_gust", "direction_change", *_SHEARS),
    ),
    Rule("wind.turbulence_class", _unset("wind.turbulence_intensity")),
    Rule("wind: extreme_turbulence grid_points grid_width grid_interval", _TURBULENT),
    Rule("wind.turbine_class", _on("wind.extreme_turbulence") | _has_transient("operating_gust")),
    Rule("wind: anisotropy length_scale", _is("wind.model", "mann")),
    Rule("wind: file file_format file_scale shear_length", _is("wind.model", "file")),
    Rule("wind.shear_length", _when("a uniform wind.file", lambda case: case.wind.is_uniform)),
    Rule("wind.box", _is("wind.model", "box")),
    Rule("wind.transients.*", _early("wind.transients")),
    Rule(
        "wind.transients.*.sign",
        _is("wind.transients.*.kind", "direction_change", "coherent_gust", *_SHEARS),
    ),
    Rule("wind", _BLADES_LOADED | _on("aero.tower_drag") | _on("aero.nacelle_drag"), _REPORTED),
    # The sea
    Rule("waves", _WAVES),
    Rule("waves.height", _is("waves.model", "regular", "jonswap", "white_noise")),
    Rule("waves.period", _is("waves.model", "regular", "jonswap")),
    Rule("waves.peak_enhancement", _is("waves.model", "jonswap")),
    Rule("waves: spreading directions", _IRREGULAR),
    Rule("waves.directions", _on("waves.spreading")),
    Rule(
        "waves: shortest_period longest_period",
        _is("waves.model", "jonswap", "white_noise", "file"),
    ),
    Rule("waves.difference_band", _on("waves.difference_waves")),
    Rule("waves.sum_band", _on("waves.sum_waves")),
    Rule("waves: difference_waves sum_waves difference_band sum_band", _STRIPS, _REPORTED),
    Rule("waves.phase", _is("waves.model", "regular")),
    Rule("waves: file file_scale column", _is("waves.model", "file")),
    Rule("waves.stretching", _STRIPS),
    Rule("waves", _HULL | _WET_LINES, _REPORTED),
    Rule("current", _STRIPS | _WET_LINES),
    Rule("current: heading shear", _on("current.speed")),
    Rule("current.uniform.heading", _on("current.uniform.speed")),
    Rule("current.near_surface: heading depth", _on("current.near_surface.speed")),
    # The structure
    Rule("sizing", _is("sizing.model", "spar")),
    Rule("sizing.ballast_ratio", _unset("sizing.diameter")),
    Rule("sizing.neck_depth", _on("sizing.neck_diameter")),
    Rule("platform: mass centre_of_mass inertia", _is("sizing.model", "none", "ballast")),
    Rule("tower.top_height hydro.members", _is("sizing.model", "none", "ballast")),
    Rule("motion: surge sway heave roll pitch yaw ramp", _is("motion.model", "sinusoid")),
    Rule("motion.table", _is("motion.model", "table")),
    Rule("motion: file file_scale", _is("motion.model", "file")),
    Rule("platform: mass centre_of_mass inertia inertia_products", PLATFORM_MOVES),
    Rule("tower: damping_ratio modes", _TOWER_BENDS),
    Rule("tower: sections.fore_aft_stiffness modes.fore_aft_1 modes.fore_aft_2", _FORE_AFT),
    Rule("tower: sections.side_side_stiffness modes.side_side_1 modes.side_side_2", _SIDE_SIDE),
    Rule("tower.sections.drag", _on("aero.tower_drag") | _on("aero.tower_shadow")),
    Rule("nacelle: yaw_stiffness yaw_damping", _free("nacelle_yaw")),
    Rule("rotor.blade_sections", _unset("rotor.blade_matrices")),
    Rule("rotor.blade_modes", _is("rotor.blade_model", "modal")),
    Rule("rotor: blade_mode_count blade_axis.prebend blade_axis.sweep", _ROD),
    Rule("rotor.blade_axis", _ROD | _on("rotor.blade_matrices")),
    Rule(f"rotor.blade_sections: {_ROD_STIFFNESSES} flap_inertia edge_inertia mass_x mass_y", _ROD),
    Rule(
        "rotor: blade_damping_ratio blade_damping_ratios blade_strain_damping blade_modes "
        "blade_mode_count blade_matrices.stiffness",
        _BLADES_BEND,
    ),
    Rule(f"rotor.blade_sections: flap_stiffness edge_stiffness {_ROD_STIFFNESSES}", _BLADES_BEND),
    Rule("rotor.blade_sections.twist", _BLADES_BEND | _ROD | _on("output.blade_gauges")),
    Rule("rotor.shaft_gauge", _on("output.channels")),
    # The drivetrain and the generator
    Rule("drivetrain: stiffness damping", _free("drivetrain_twist")),
    Rule(
        "drivetrain: damping efficiency",
        _is("drivetrain.model", "torsional", "bearings", "gearbox"),
    ),
    Rule("drivetrain.stiffness", _is("drivetrain.model", "torsional", "bearings")),
    Rule("drivetrain.brake", _when("a brake event or control.state: parked", _uses_brake)),
    Rule("drivetrain.shaft.tube", _on("drivetrain.shaft.flexible")),
    Rule("drivetrain.bearings.*.damping_ratio", _unset("drivetrain.bearings.*.damping")),
    Rule("drivetrain: shaft bearings", _BEARINGS, LATER),
    Rule(
        "drivetrain.gearbox.stages.*: planets planet_teeth planet_inertia planet_mass pin_radius "
        "ring_mesh_stiffness",
        _is("drivetrain.gearbox.stages.*.kind", "planetary"),
    ),
    Rule(
        "drivetrain.gearbox.stages.*: pressure_angle mesh_stiffness ring_mesh_stiffness "
        "mesh_variation backlash",
        _gearbox_detail(2, "each kind of gear"),
    ),
    Rule("drivetrain.gearbox.damping_ratio", _gearbox_detail(1, "each stage")),
    Rule("drivetrain.gearbox", _is("drivetrain.model", "gearbox"), LATER),
    Rule(
        "generator.efficiency",
        _is("generator.model", "ideal", "fixed_speed", "variable_speed", "curve", "plug_in"),
    ),
    Rule("generator.circuit", _is("generator.model", "permanent_magnet")),
    Rule("generator.curve", _is("generator.model", "curve")),
    Rule("generator.induction", _is("generator.model", "fixed_speed", "variable_speed")),
    Rule("generator.induction: stiffness slip_damping", _is("generator.model", "fixed_speed")),
    Rule(
        "generator.induction: rated_torque time_constant", _is("generator.model", "variable_speed")
    ),
    Rule("generator.induction.rated_torque", _is("control.model", "none")),
    Rule("generator.air_gap: slope intercept direction", _is("generator.air_gap.pull", "linear")),
    Rule("generator.air_gap", _BEARINGS, LATER),
    Rule(
        "generator.air_gap: radius magnet_height remanence recoil_permeability",
        _is("generator.air_gap.pull", "maxwell"),
        LATER,
    ),
    # Aerodynamics
    Rule("aero", _AIR),
    Rule("aero.prescribed", _is("aero.model", "prescribed")),
    Rule("aero.prescribed.time_scale", _on("aero.prescribed.turbulence")),
    Rule(
        "aero: induction induction_fade tip_loss hub_loss end_nodes skewed_wake dynamic_inflow "
        "inflow_time inflow_delays_gusts bem_geometry tangential_induction axial_induction_drag "
        "tangential_induction_drag skew_factor skew_momentum",
        _is("aero.model", "bem"),
    ),
    Rule(
        "aero: tangential_induction axial_induction_drag tangential_induction_drag skew_factor "
        "skew_momentum",
        _on("aero.induction"),
    ),
    Rule("aero.tangential_induction_drag", _on("aero.tangential_induction")),
    Rule("aero.skew_factor", _on("aero.skewed_wake")),
    Rule("aero.skew_momentum", _is("aero.bem_geometry", "polar")),
    Rule(
        "aero: induction_fade skewed_wake dynamic_inflow inflow_time inflow_delays_gusts",
        _on("aero.induction"),
    ),
    Rule("aero: inflow_time inflow_delays_gusts", _on("aero.dynamic_inflow")),
    Rule(
        "aero: bending_sweep tower_influence tower_shadow dynamic_stall spanwise_blades blade "
        "airfoils",
        _BLADES_LOADED,
    ),
    Rule("aero: stall stall_constants", _BLADES_LOADED),
    Rule("aero: stall stall_constants", _on("aero.dynamic_stall")),
    Rule("aero.three_quarter_chord", _is("aero.model", "bem", "free_wake")),
    Rule(
        "aero.three_quarter_chord",
        _when("aero.dynamic_stall: false", lambda case: not case.aero.dynamic_stall),
    ),
    Rule(
        "aero: stall.start_radius stall.end_radius stall_constants",
        _is("aero.stall.model", "gonzalez", "minnema_pierce", "hgm", "oye"),
    ),
    Rule("aero.stall.speed_of_sound", _BY_NORMAL_FORCE),
    Rule(
        f"{_CONSTANTS}: stall_angle negative_stall_angle moment_share moment_rate vortex_time "
        "vortex_passage vortex_arm strouhal_number filter_cutoff",
        _BY_NORMAL_FORCE,
    ),
    *_stall_constants("normal_slope critical_normal negative_critical_normal", _BY_NORMAL_FORCE),
    *_stall_constants("lift_slope", _is("aero.stall.model", "hgm", "oye")),
    *_stall_constants("zero_lift_moment", _is("aero.stall.model", "gonzalez")),
    *_stall_constants(
        "zero_lift_drag", _is("aero.stall.model", "gonzalez", "minnema_pierce", "hgm") | _FITTED
    ),
    Rule(
        f"{_CONSTANTS}: slow_share slow_rate fast_share fast_rate pressure_time",
        _is("aero.stall.model", "gonzalez", "minnema_pierce", "hgm"),
    ),
    Rule(
        f"{_CONSTANTS}: slow_share slow_rate fast_share fast_rate moment_share moment_rate",
        _is("aero.model", "bem", "free_wake"),
    ),
    Rule(f"{_CONSTANTS}: attached_from attached_to", _FITTED),
    *(
        Rule(
            f"{_CONSTANTS}.{side}stall_angle",
            Switch(f"{side}critical_normal unset", partial(_lacks, key=f"{side}critical_normal")),
        )
        for side in ("", "negative_")
    ),
    Rule(
        f"aero.airfoils.* {_CONSTANTS}",
        Switch(
            "a row of aero.blade that names it",
            lambda case, name: name in value_at(case, "aero.blade.airfoil"),
        ),
    ),
    Rule(
        "aero.bending_sweep",
        Switch("an aero.bem_geometry other than polar", lambda case, _: not case.aero.is_polar),
    ),
    Rule("aero.air_viscosity", _BLADES_LOADED),
    Rule(
        "aero.air_viscosity",
        Switch(
            "a polar at several Reynolds numbers",
            lambda case, _: any(len(each.tables()) > 1 for each in case.aero.airfoils.values()),
        )
        | _lists("B1N1Re", r"N\d+Re$"),
    ),
    Rule("aero.free_wake", _is("aero.model", "free_wake")),
    Rule("aero: vortex_lattice camber_lines", _is("aero.model", "vortex_lattice")),
    *(Rule(f"{wake}.span_panels", _is(f"{wake}.spacing", "cosine")) for wake in _WAKES),
    *(Rule(f"{wake}.azimuth_step", _unset(f"{wake}.interval")) for wake in _WAKES),
    *(Rule(f"{wake}.far_panels", _on(f"{wake}.near_turns")) for wake in _WAKES),
    *(Rule(f"{wake}.core_ratio", _unset(f"{wake}.core_radius")) for wake in _WAKES),
    # The hull and the lines
    Rule("hydro", _HULL),
    Rule("hydro.potential_flow hydro.members.*.meshed", _is("hydro.model", "potential_flow")),
    Rule("hydro.potential_flow.position_filter", _is("hydro.potential_flow.waves_at", "displaced")),
    Rule("hydro: potential_flow.position_filter members.*.diffraction", _WAVES),
    Rule(f"{_FLOW}: length_scale file_scale centre_of_gravity_height", _FROM_TABLES),
    Rule(f"{_FLOW}: displaced_volume centre_of_buoyancy", _FROM_TABLES),
    Rule(
        f"{_FLOW}: displaced_volume centre_of_buoyancy",
        _when(f"{_FLOW}.bodies unset", lambda case: not value_at(case, f"{_FLOW}.bodies")),
    ),
    Rule(f"{_FLOW}.bodies.*.length_scale", _on(f"{_FLOW}.bodies.*.file")),
    Rule(f"{_FLOW}: drift drift_ending drift_band sum_loads sum_ending sum_band", _WAVES),
    Rule(f"{_FLOW}.bodies.*.computed_in_place", _WAVES),
    Rule(
        f"{_FLOW}: drift_ending drift_band",
        _is(f"{_FLOW}.drift", "mean", "newman", "full", "full_or_newman"),
    ),
    Rule(f"{_FLOW}.drift_ending", _FROM_TABLES),
    Rule(f"{_FLOW}: sum_ending sum_band", _on(f"{_FLOW}.sum_loads")),
    Rule(f"{_MEMBER}.end_diameter", _on(f"{_MEMBER}.diameter")),
    Rule(
        f"{_MEMBER}: end_sides spin side_drag side_added_mass width_plates height_plates",
        _on(f"{_MEMBER}.sides"),
    ),
    *(
        Rule(f"{_MEMBER}.{key}", _unset(f"{_MEMBER}.side_{key}") | _on(f"{_MEMBER}.diameter"))
        for key in ("drag", "added_mass")
    ),
    Rule(
        f"{_MEMBER}: start_plate end_plate",
        _on(f"{_MEMBER}.axial_drag") | _on(f"{_MEMBER}.end_drag"),
    ),
    *(
        Rule(f"{_MEMBER}.{plate}.unfiltered_share", _on(f"{_MEMBER}.{plate}.filter_frequency"))
        for plate in _PLATES
    ),
    Rule("hydro.marine_growth.density", _INERTIA | _on(f"{_FLOW}.panels")),
    Rule("hydro.marine_growth", _STRIPS | _on(f"{_FLOW}.panels")),
    Rule("hydro: tilting_loads added_mass_to waves_at", _STRIPS),
    Rule(
        "hydro.members.*: added_mass side_added_mass axial_added_mass end_added_mass diffraction",
        _INERTIA,
    ),
    Rule("hydro.added_mass_to", _INERTIA),
    Rule(
        "hydro: extra_damping extra_drag",
        PLATFORM_MOVES | _is("motion.model", "sinusoid", "table", "file"),
    ),
    Rule("mooring", _LINES),
    Rule(
        "mooring.line_types.*",
        Switch(
            "one of mooring.lines of that type",
            lambda case, name: any(each.type == name for each in case.mooring.lines.values()),
        ),
    ),
    Rule(
        "mooring.points.*",
        Switch(
            "one of mooring.lines that ends there",
            lambda case, name: any(name in each.ends for each in case.mooring.lines.values()),
        ),
    ),
    Rule("mooring: moving_water seabed lines.*.segments", _LUMPED),
    Rule("mooring.points.*: drag_area added_mass", _LUMPED),
    Rule(
        "mooring.line_types.*: damping_ratio drag added_mass axial_drag axial_added_mass", _LUMPED
    ),
    Rule("mooring.line_types.*: damping bending_stiffness", _LUMPED),
    Rule("mooring.line_types.*.damping_ratio", _unset("mooring.line_types.*.damping")),
    Rule("mooring.points.*.added_mass", _on("mooring.points.*.volume")),
    Rule(
        "mooring.lines.*.breaks_at",
        Switch(
            "a time before the run's end",
            lambda case, name: (case.mooring.lines[name].breaks_at or 0) < case.duration,
        ),
    ),
    # Control and events
    Rule("control: torque pitch", _is("control.model", "baseline", "external")),
    Rule(
        "control: speed_filter torque.max_rate pitch.proportional_gain pitch.integral_gain "
        "pitch.tuning pitch.gain_halving_pitch",
        _is("control.model", "baseline"),
    ),
    Rule(
        "control.pitch.max_rate",
        _is("control.model", "baseline") | _when("an event that feathers at it", _feathers_fast),
    ),
    Rule("control.torque", _is("generator.model", "ideal", "variable_speed", "plug_in")),
    Rule("control.discon", _is("control.model", "discon")),
    Rule("control: actuator pitch_from", _CONTROLLED),
    Rule("events.*", _early("events")),
    Rule("events.*.delay", _is("events.*.kind", "start_up", *_STOPS)),
    Rule("events.*.pitch_rate", _is("events.*.kind", "start_up", *_STOPS, "pitch_override")),
    Rule("events.*.pitch_rate", _CONTROLLED | _is("events.*.kind", "pitch_override")),
    Rule("events.*.brake_speed", _is("events.*.kind", "shutdown", "grid_loss")),
    Rule("events.*.blade", _is("events.*.kind", "stuck_blade", "pitch_override")),
    Rule("events.*.angle", _is("events.*.kind", "pitch_override", "yaw_override")),
    Rule("events.*.yaw_rate", _is("events.*.kind", "yaw_override")),
)
