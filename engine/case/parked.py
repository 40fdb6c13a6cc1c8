"""Changes that bring a case to rest, for the analyses that need it so."""

from ...inputs.case.case_file import LoadedCase

NO_CURRENT = {"current.speed": 0, "current.uniform": None, "current.near_surface": None}


def parked_case(loaded: LoadedCase, hold_generator: bool = True) -> LoadedCase:
    """Return the case at rest in a vacuum, with the blades at their initial pitch."""
    calm = {f"{section}.model": "none" for section in ("wind", "aero", "control", "motion")}
    locked = [*loaded.draft.values.get("locked", []), *["generator"] * hold_generator]
    at_rest = {
        "initial.rotor_speed": 0,
        "initial.equilibrium": True,
        "control.state": "running",
        "events": dict.fromkeys(loaded.case.events),
    }
    return loaded.changed(calm | at_rest | {"locked": locked})
