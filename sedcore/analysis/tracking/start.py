"""The first ensemble: steady beds that agree with the first readings."""

import math
from dataclasses import replace

import numpy as np

from ...model.duty import Duty
from ...model.quantities.concentration import Floats
from ...simulation.steady.settling import settle
from ...solver.tables import Tables, scaled
from ...solver.trends import bed_level, level
from .ensemble import OFFSETS, SETTLING, SPREAD, STRENGTH, Ensemble, draws
from .tank import BED, DENSITY, INTERFACE, MEMBERS, MLSS, PRESSURE, Tank

_MOST_STRENGTH = math.log(30)
_HALVINGS = 8
# A plant's own set of materials has its own spread.
_WITH_OWN_MATERIALS = 0.5
# Of a first reading, as a share: a bed is seldom quite steady.
_DOUBT = 0.02


def first_ensemble(tank: Tank, read: Floats, rng: np.random.Generator, earlier: Ensemble | None) -> Ensemble:
    """`read` has nan for each instrument that has not spoken. Of the `earlier` one, only the ore is doubted."""
    noise = draws(rng, SPREAD.size + 3)
    unknowns = noise[:, :-3] * SPREAD
    if tank.scenario.material.members:
        unknowns[:, [SETTLING, STRENGTH]] *= _WITH_OWN_MATERIALS
    has_density = read[DENSITY] > tank.scenario.material.gel_point * bool(tank.scenario.material.compression)
    density = min(float(read[DENSITY]), float(tank.thickest.min())) if has_density else tank.usual_density
    if earlier:
        ore = unknowns[:, [SETTLING, STRENGTH]]
        unknowns = earlier.unknowns.copy()
        unknowns[:, [SETTLING, STRENGTH]] += ore
    elif has_density and tank.scenario.material.compression:
        unknowns[:, STRENGTH] += _strength_that_fits(tank, density, read)
    mlss = (read[MLSS] if read[MLSS] > 0 else tank.scales[MLSS]) if tank.scenario.basin else 0.0
    shape = (MEMBERS, tank.grid.heights.size)
    ensemble = Ensemble(
        np.zeros(shape), np.full(shape, tank.duty.settling_factor), mlss * (1 + _DOUBT * noise[:, -1]), unknowns
    )
    profiles = [
        _stretched(
            tank, tables, _steady(tank, tables, density * (1 + _DOUBT / 2 * own[-2])), true * (1 + _DOUBT * own[-3])
        )
        for tables, true, own in zip(
            ensemble.tables(tank), read - unknowns[:, OFFSETS] * tank.scales, noise, strict=True
        )
    ]
    return replace(ensemble, profiles=np.clip(profiles, 0.0, tank.thickest))


def _steady(tank: Tank, tables: Tables, density: float) -> Floats:
    """At the normal pump rate, since the first hour may be one of standstill."""
    normal = tank.duty
    pump = normal.underflow or float(tank.grid.volumes.sum()) / 86400
    duty = Duty(pump, max(normal.feed_flow, 1.5 * pump), pump * density, settling_factor=normal.settling_factor)
    u, _ = settle(tank.scenario, duty, tank.grid, tables=tables)
    u[tank.grid.feed_node + 1 :] *= not tank.grid.has_feedwell
    return u


def _shortfall(tank: Tank, tables: Tables, u: Floats, read: Floats) -> float:
    """What the best of the instruments reads, over what it would read of this profile. nan if there is none."""
    heights, controls = tank.grid.heights, tank.restarts.setup.controls
    interface = level(heights, u, controls.interface_threshold)
    modelled = {
        BED: bed_level(tables, heights, u) if tank.scenario.material.compression else interface,
        PRESSURE: controls.buoyant_weight * float(tank.grid.thicknesses @ u),
        INTERFACE: interface,
    }
    known = [index for index in modelled if not math.isnan(read[index])]
    return max(read[known[0]], 0.0) / max(modelled[known[0]], 1e-9) if known else math.nan


def _strength_that_fits(tank: Tank, density: float, read: Floats) -> float:
    """A stronger bed must be deeper for the same density. Where none fits, the material is left as it is."""
    low, high = -_MOST_STRENGTH, _MOST_STRENGTH
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        tables = scaled(tank.restarts.setup.tables, 1.0, math.exp(middle))
        shortfall = _shortfall(tank, tables, _steady(tank, tables, density), read)
        low, high = (middle, high) if shortfall > 1 else (low, middle)
    return middle if abs(shortfall - 1) < 0.15 else 0.0


def _stretched(tank: Tank, tables: Tables, u: Floats, read: Floats) -> Floats:
    """Upward or downward, until the instrument agrees. The clear zone stays as it is."""
    heights = tank.grid.heights
    under = slice(tank.grid.feed_node + 1)
    stretch = 1.0
    found = u.copy()
    for _ in range(3):
        shortfall = _shortfall(tank, tables, found, read)
        stretch *= 1.0 if math.isnan(shortfall) else min(max(shortfall, 0.2), 3.0)
        found[under] = np.interp(heights[under] / stretch, heights, u)
    return found
