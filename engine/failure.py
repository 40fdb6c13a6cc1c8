"""Says why a run stopped."""

import numpy as np

from ..solvers.native import call
from .loop import FAULT, NOT_FINITE
from .simulation import Simulation

_REMEDY = "If the case is physically sound, set a shorter time_step."


def explain(simulation: Simulation) -> str:
    loop, moment = simulation.loop, f"At {simulation.system.time:.6g} s"
    if loop.outcome == FAULT:
        name, module = list(simulation.modules.items())[loop.culprit]
        return f"{moment}, in {name}: {module.describe_fault()}"
    if loop.outcome == NOT_FINITE:
        return f"{moment}, the run diverged: {non_finite_source(simulation)}"
    name, value = simulation.state_names[loop.culprit], simulation.state[loop.culprit]
    return f"{moment}, the run diverged: {name} reached {value:.3g}. {_REMEDY}"


def non_finite_source(simulation: Simulation) -> str:
    """Call the modules one by one, to find the first whose loads are not numbers."""
    system, named = simulation.system, simulation.named
    call(simulation.loop.move, system)
    for name, slot in zip(simulation.with_method("loads"), simulation.loop.loads, strict=True):
        call(slot.hook, system)
        loads = [named.tree.coordinates.column("force"), system.blades.column("modal_force")]
        for link in named.links.values():
            loads += [link.body.force, link.body.moment, link.body.added_mass]
        module = simulation.modules[name]
        loads += [module.view(rate) for _, rate in module.states()]
        if not all(np.isfinite(each).all() for each in loads):
            return f"the loads of {name} are not finite. Check its parameters. {_REMEDY}"
    return f"the structure's accelerations are not finite. Check its masses and inertias. {_REMEDY}"
