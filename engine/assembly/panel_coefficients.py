"""Has Capytaine compute a hull's coefficients from its members, and keeps them in the cache."""

import contextlib
import dataclasses
import hashlib
import importlib.util
import inspect
import logging
import math
import os
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from filelock import FileLock

from ...inputs.case.schema import Case
from ...models.contract.announcements import announce
from ...models.contract.errors import ParameterError
from ...models.hydro.members.carried import fouled_members
from ...models.hydro.members.solids import Solid
from ...models.hydro.potential.panel_mesh import (
    displacement,
    lid_panels,
    waterplane_stiffness,
    wet_panels,
)
from ...models.hydro.potential.panel_method import (
    PanelSolution,
    as_tables,
    mean_drift,
    solve_panels,
)
from ...models.hydro.potential.parameters import FlowBody, Panels
from ...models.hydro.potential.placing import BodyGroup
from ...solvers.arrays import Floats
from ...solvers.native import object_cache

_USUAL_PANELS, _MOST_PANELS = 1200, 12_000
_PANELS_PER_WAVE = 4
_KEY = "potential_flow.panels"


def panelled_body(
    case: Case, section: Panels, rigid_body: Callable[[], tuple[Floats, Floats]] | None
) -> BodyGroup:
    """Return the meshed members as one body. With `rigid_body`, it has a mean drift too."""
    environment = case.environment
    depth, gravity = environment.depth("for the panel method"), environment.gravity
    if not gravity:
        raise ParameterError("/environment.gravity", "is zero, but waves need it. Raise it.")
    solids, hull, size = _mesh(case, section)
    shortest_resolved = math.sqrt(2 * math.pi * _PANELS_PER_WAVE * size / gravity)
    shortest = section.shortest_period or shortest_resolved
    if shortest < 0.99 * shortest_resolved:
        announce(
            f"hydro.{_KEY}: panels of {size:.3g} m resolve waves down to "
            f"{shortest_resolved:.3g} s, so the coefficients from there to {shortest:g} s are "
            "uncertain. Lower its size."
        )
    frequencies = 2 * np.pi / shortest * np.arange(1, section.frequencies + 1) / section.frequencies
    solution = _cached_solution(hull, lid_panels(solids, hull, size), frequencies, depth, gravity)
    (volume, moment), stiffness = displacement(solids), waterplane_stiffness(hull)
    stiffness[[3, 4], [3, 4]] += moment[2]
    drift = None
    if rigid_body:
        mass, springs = rigid_body()
        springs = springs + np.array(case.hydro.extra_stiffness or 0.0)
        density = environment.water_density
        drift = mean_drift(
            solution, mass / density, springs / density + gravity * stiffness, depth, gravity
        )
    centre = (moment[:2] / volume).tolist()
    body = FlowBody(position=[0.0] * 3, displaced_volume=volume, centre_of_buoyancy=centre)
    return BodyGroup(as_tables(solution, stiffness, gravity, drift), [body], 1.0)


def meshed_solids(case: Case) -> list[Solid]:
    return [Solid.of(each) for each in fouled_members(case.hydro) if each.meshed]


def _mesh(case: Case, section: Panels) -> tuple[list[Solid], Floats, float]:
    """Return the meshed members, their panels, and the panels' size."""
    solids = meshed_solids(case)
    depth = case.environment.depth("for the panel method")
    area = sum(_wet_area(each) for each in solids)
    if not area:
        raise ParameterError(
            "members", "has no meshed member under water. Heights under water are negative."
        )
    if any(each.corners[:, 2].min() < -0.999 * depth for each in solids):
        raise ParameterError(
            _KEY,
            "is for floating hulls, and a member reaches the seabed. Use hydro.model: morison.",
        )
    # Rounding keeps a hull's size, and so its place in the cache, through small changes.
    size = section.size or float(f"{math.sqrt(1.6 * area / _USUAL_PANELS):.2g}")
    if 1.6 * area / size**2 > _MOST_PANELS:
        raise ParameterError(f"{_KEY}.size", f"gives over {_MOST_PANELS} panels. Increase it.")
    return solids, wet_panels(solids, size, depth), size


def _wet_area(solid: Solid) -> float:
    """Estimate the area from the share of the member's volume that is under water."""
    width, height = solid.halves.mean(axis=0)
    area = solid.area_factor * ((width + height) * solid.length + 2 * width * height)
    wet, whole = (solid.cells_under(level, 40, 3)[1].sum() for level in (0.0, math.inf))
    return float(area * wet / whole)


def _cached_solution(
    hull: Floats, lid: Floats, frequencies: Floats, depth: float, gravity: float
) -> PanelSolution:
    digest = hashlib.sha256(inspect.getsource(solve_panels).encode())
    for each in (hull, lid, frequencies, [depth, gravity]):
        digest.update(np.round(each, 7).astype(np.float32).tobytes())
    path = object_cache.folder() / "panels" / f"{digest.hexdigest()[:24]}.npz"
    if solution := _stored(path):
        return solution
    if importlib.util.find_spec("capytaine") is None:
        raise ParameterError(
            _KEY,
            "needs Capytaine. In keelwind's folder, install it with: pip install '.[panels]'",
        )
    with contextlib.ExitStack() as stack:
        # A campaign's workers wait for the first, and do not all solve the same hull.
        with contextlib.suppress(OSError, NotImplementedError):
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(path.with_suffix(".lock")))
        if solution := _stored(path):
            return solution
        logging.getLogger("keelwind").info(
            f"Capytaine is solving the hull's {len(hull)} panels. This happens once for each hull."
        )
        solution = solve_panels(hull, lid, frequencies, depth, gravity)
        if not all(np.isfinite(each).all() for each in dataclasses.astuple(solution)):
            raise ParameterError(_KEY, "has no solution for these members. Try another size.")
        try:
            np.savez(partial := path.with_stem(f"{path.stem}-{os.getpid()}"), **vars(solution))
            partial.replace(path)
        except OSError as error:
            announce(f"{path} cannot be written ({error.strerror}), so each run solves the hull.")
    return solution


def _stored(path: Path) -> PanelSolution | None:
    try:
        with np.load(path) as arrays:
            return PanelSolution(**arrays)
    except (OSError, ValueError, TypeError, EOFError, zipfile.BadZipFile):
        return None
