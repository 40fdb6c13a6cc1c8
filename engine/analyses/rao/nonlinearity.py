"""Checks whether the motions that the frequency domain predicts are small enough for it."""

from collections.abc import Callable

import numpy as np

from ....models.contract.announcements import announce
from ....models.contract.sea_state import Phasors, Wavelets
from ....models.hydro.linear import LinearHydro
from ....models.multibody.turbine import PLATFORM
from ....solvers.arrays import Floats
from ...assembly.whole_turbine import WholeTurbine

_PHASES = np.exp(2j * np.pi * np.arange(16) / 16)
_SMALL = 1e-3  # at this fraction of a motion, the loads are linear
_TOLERANCE = 0.1  # the tolerated error, as a fraction of a DOF's amplitude
_MINOR = 0.1  # a DOF under this fraction of the largest motion is judged against that


def announce_nonlinearity(
    simulation: WholeTurbine,
    hydro: LinearHydro,
    wavelets: Wavelets,
    amplitudes: Floats,
    responses: Phasors,
    respond: Callable[[Phasors], Phasors],
) -> None:
    """Warn if the full model's nonlinear loads over a predicted cycle would change the motion.

    `responses` are for unit waves, indexed [wave, coordinate]. `respond` gives the motions that
    further loads of that shape would cause.
    """
    free, motions = simulation.named.free, responses * amplitudes[:, None]
    flows = hydro.probe_flows(wavelets) * amplitudes[:, None, None]
    excess = [
        _first_harmonic(simulation, hydro, motion, flow)
        - _first_harmonic(simulation, hydro, _SMALL * motion, _SMALL * flow) / _SMALL
        for motion, flow in zip(motions, flows, strict=True)
    ]
    simulation.evaluate()
    rows = [row for row, name in enumerate(free) if name in PLATFORM]
    levers = [simulation.case.hub_height if free[row] in PLATFORM[3:] else 1.0 for row in rows]
    sizes, changes = (
        np.abs(each[:, rows]) * levers for each in (motions, respond(np.array(excess)))
    )
    # Motions much smaller than the wave are of no concern either.
    least = _MINOR * np.maximum(sizes.max(axis=1), amplitudes)
    errors = np.nan_to_num(changes / np.maximum(sizes, least[:, None]), nan=np.inf)
    if errors.max() <= _TOLERANCE:
        return
    periods = 2 * np.pi / wavelets.frequencies
    wrong, (wave, worst) = (
        periods[errors.max(axis=1) > _TOLERANCE],
        divmod(errors.argmax(), len(rows)),
    )
    span = f"{wrong.min():.3g}" + (f" to {wrong.max():.3g}" if len(wrong) > 1 else "")
    announce(
        f"At a period of {span} s the motions are too large for the linear frequency domain: the "
        "waterline or the lines change too much in a cycle. The worst is "
        f"{free[rows[worst]]} at {periods[wave]:.3g} s, which may be off by "
        f"{min(100 * errors.max(), 100):.0f} %{' or more' * bool(errors.max() > 1)}. Use --method "
        "regular or irregular there, or lower waves.height."
    )


def _first_harmonic(
    simulation: WholeTurbine, hydro: LinearHydro, motion: Phasors, flow: Phasors
) -> Phasors:
    """Return the first harmonic of the restoring and wave loads on the free DOFs, at no speed."""
    coordinates = simulation.named.tree.coordinates
    values, forces = (coordinates.column(name)[: len(motion)] for name in ("value", "force"))
    at_rest, total = values.copy(), np.zeros(len(motion), complex)
    for phase in _PHASES:
        values[:] = at_rest + (motion * phase).real
        with hydro.given((flow * phase).real):
            simulation.evaluate(forces_only=True)
        total += forces / phase
    values[:] = at_rest
    return 2 * total / len(_PHASES)
