"""Says why a run stopped."""

import re

import numpy as np

from ...models.multibody.rod.instability import REMEDY, Instability
from ...solvers.native import call
from ..assembly.assembly import Assembly
from .loop import FAULT, NOT_FINITE, OUT_OF_RANGE

_REMEDY = "If the case is physically sound, set a shorter time_step."


def explain(assembly: Assembly) -> str:
    loop, moment = assembly.loop, f"At {assembly.system.time:.6g} s"
    if loop.outcome == FAULT:
        name, module = list(assembly.modules.items())[loop.culprit]
        return f"{moment}, in {name}: {module.describe_fault()}"
    name, value = assembly.state_names[loop.culprit], assembly.state[loop.culprit]
    blade, watch = re.match(r"blade(\d)_(?!pitch)", name), assembly.modules.get("blades")
    if loop.outcome == OUT_OF_RANGE and blade and isinstance(watch, Instability):
        return f"{moment}, {watch.verdict(int(blade[1]) - 1)}: {name} reached {value:.3g}. {REMEDY}"
    if loop.outcome == OUT_OF_RANGE and blade:
        return (
            f"{moment}, the run diverged: {name} reached {value:.3g}. So blade {blade[1]} flutters "
            "or diverges in that mode. Check its stiffness and its damping, and its loads."
        )
    if loop.outcome == NOT_FINITE:
        return f"{moment}, the run diverged: {non_finite_source(assembly)}"
    return f"{moment}, the run diverged: {name} reached {value:.3g}. {_REMEDY}"


def non_finite_source(assembly: Assembly) -> str:
    """Call the modules one by one, to find the first whose loads are not numbers."""
    system, named = assembly.system, assembly.named
    call(assembly.loop.move, system)
    for name, slot in zip(assembly.with_method("loads"), assembly.loop.loads, strict=True):
        call(slot.hook, system)
        loads = [named.tree.coordinates.column("force")]
        for link in named.links.values():
            loads += [link.body.force, link.body.moment, link.body.added_mass]
        module = assembly.modules[name]
        loads += [module.view(rate) for _, rate in module.states()]
        if not all(np.isfinite(each).all() for each in loads):
            return f"the loads of {name} are not finite. Check its parameters. {_REMEDY}"
    return f"the structure's accelerations are not finite. Check its masses and inertias. {_REMEDY}"
