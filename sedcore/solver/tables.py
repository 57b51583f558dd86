"""A material as piecewise-linear tables, so that one compiled kernel serves every law."""

import json
from threading import Lock
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached
from numpy.typing import NDArray

from ..language import gettext
from ..model.errors import InputError
from ..model.materials.material import Material
from ..model.quantities.concentration import Floats
from ..model.quantities.units import GRAVITY
from .jit import kernel

_FLUX_ERROR = 2e-4
_DIFFUSION_CHANGE = 0.02
_NEGLIGIBLE_FLUX = 1e-7
_NEGLIGIBLE_BEYOND_STRESS = 1e7
_NARROWEST_INTERVAL = 1e-7
# Far stiffer than any sediment; the cap keeps extreme exponents inside double precision.
_MOST_DIFFUSION = 1e3
_HINTS = 2**15

# `stretch` numbers the runs of intervals over which b′ and a each only rise or only fall.
_LINE = np.dtype(
    [(name, "f8") for name in ("start", "end", "width", "flux", "slope", "potential", "diffusion", "stretch")],
    align=True,
)


class Tables(NamedTuple):
    """`flux` b and `potential` A stand at the knots; `slope` b′ and `diffusion` a on the intervals between."""

    knots: Floats
    widths: Floats
    flux: Floats
    slope: Floats
    potential: Floats
    diffusion: Floats
    # The greatest |b′| and a up to each interval, for the explicit schemes' step limits.
    most_slope: Floats
    most_diffusion: Floats
    stress: Floats
    # The same by interval, so that looking one up reads a single line of memory.
    lines: NDArray[np.void]
    # The interval at each of _HINTS even steps up to `range_end`.
    hints: NDArray[np.uint16]
    hints_per_unit: float
    gel_point: float
    range_end: float


def scaled(tables: Tables, settling: float, strength: float) -> Tables:
    """The tables of the same material with its settling velocity, and its effective stress, times a factor."""
    if settling == strength == 1:
        return tables
    diffusion = np.minimum(tables.diffusion * (settling * strength), _MOST_DIFFUSION)
    changed = tables._replace(
        flux=tables.flux * settling,
        slope=tables.slope * settling,
        potential=np.concatenate(([0.0], np.cumsum(diffusion * tables.widths))),
        diffusion=diffusion,
        most_slope=tables.most_slope * settling,
        most_diffusion=np.maximum.accumulate(diffusion),
        stress=tables.stress * strength,
    )
    return _with_lines(changed, tables.lines["stretch"])


@kernel
def scale_into(target: Tables, tables: Tables, settling: float, strength: float) -> None:
    """As `scaled`, but into the arrays of an earlier result of it, for a caller that cannot afford new ones."""
    potential = most = 0.0
    for k in range(tables.widths.size):
        diffusion = min(tables.diffusion[k] * (settling * strength), _MOST_DIFFUSION)
        most = max(most, diffusion)
        line = target.lines[k]
        line.flux = target.flux[k] = tables.flux[k] * settling
        line.slope = target.slope[k] = tables.slope[k] * settling
        line.potential = target.potential[k] = potential
        line.diffusion = target.diffusion[k] = diffusion
        target.most_slope[k] = tables.most_slope[k] * settling
        target.most_diffusion[k] = most
        target.stress[k] = tables.stress[k] * strength
        potential += diffusion * tables.widths[k]
    target.flux[-1] = tables.flux[-1] * settling
    target.potential[-1] = potential
    target.stress[-1] = tables.stress[-1] * strength


@cached(LRUCache(maxsize=64), key=lambda material: json.dumps(material.to_dict()), lock=Lock())
def tabulate(material: Material) -> Tables:
    knots = _knots(material)
    widths = np.diff(knots)
    flux = material.flux(knots)
    if not np.isfinite(flux).all():
        cause = gettext("With these parameters, the law gives no velocity at some concentrations.")
        raise InputError.at(("material", "settling"), cause)
    stress = material.stress(knots)
    slope = np.diff(flux) / widths
    velocity = (flux[1:] + flux[:-1]) / (knots[1:] + knots[:-1])
    with np.errstate(invalid="ignore", over="ignore"):
        stiffness = np.diff(stress) / widths
        diffusion = np.fmin(velocity * stiffness / (material.densities.difference * GRAVITY), _MOST_DIFFUSION)
    diffusion[(knots[:-1] < material.gel_point) | (velocity == 0)] = 0.0
    range_end = float(material.settling.range_end(material.densities))
    tables = Tables(
        knots=knots,
        widths=widths,
        flux=flux,
        slope=slope,
        potential=np.concatenate(([0.0], np.cumsum(diffusion * widths))),
        diffusion=diffusion,
        most_slope=np.maximum.accumulate(np.abs(slope)),
        most_diffusion=np.maximum.accumulate(diffusion),
        stress=np.fmin(stress, 1e30),
        lines=np.empty(0, _LINE),
        hints=_hints(knots * (_HINTS / range_end)),
        hints_per_unit=_HINTS / range_end,
        gel_point=float(material.gel_point),
        range_end=range_end,
    )
    return _with_lines(tables, _stretches(slope) + _stretches(diffusion))


def _with_lines(tables: Tables, stretch: Floats) -> Tables:
    knots = tables.knots
    # The last interval has no end, since a top feed may pack its node past the last knot.
    ends = np.append(knots[1:-1], np.inf)
    laws = (tables.flux[:-1], tables.slope, tables.potential[:-1], tables.diffusion)
    return tables._replace(lines=np.column_stack((knots[:-1], ends, tables.widths, *laws, stretch)).view(_LINE).ravel())


def _hints(knots: Floats) -> NDArray[np.uint16]:
    """The interval that holds each whole number. Round-off may give a neighbour's, but b and A are continuous."""
    firsts = np.minimum(np.ceil(knots[:-1] - 1e-9), _HINTS).astype(int)
    return np.repeat(np.arange(firsts.size, dtype=np.uint16), np.diff(firsts, append=_HINTS))


def _stretches(values: Floats) -> Floats:
    """A count that goes up after each turn of the values, so that they are monotone wherever it stays the same."""
    changes = np.flatnonzero(np.diff(values))
    rises = values[changes + 1] > values[changes]
    turns = np.zeros(values.size)
    turns[changes[1:][rises[1:] != rises[:-1]] + 1] = 1
    return np.cumsum(turns)


def _knots(material: Material) -> Floats:
    """Halve intervals until straight lines follow the laws, so that the table follows the material's own range."""
    end = material.settling.range_end(material.densities)
    fixed = np.array([0.0, material.gel_point, material.u_max, *material.settling.kinks(material.densities)])
    fixed = fixed[fixed <= material.u_max]
    even = np.linspace(0, end, 65)
    knots = np.union1d(fixed, even[np.abs(even[:, None] - fixed).min(axis=1) > end / 200])
    negligible = _NEGLIGIBLE_FLUX * material.flux(np.geomspace(1e-6 * end, end, 200)).max()
    found = [knots]
    # Rows for u, b and σe, at the two ends of each interval that may yet be halved.
    points = _points(material, knots)
    lows = points[:, :-1]
    highs = points[:, 1:]
    while lows.size:
        middles = _points(material, (lows[0] + highs[0]) / 2)
        coarse = _is_coarse(lows, middles, highs, material.gel_point, negligible)
        # A law that ends above zero drops to it over the last interval, which must not become a cliff.
        coarse &= highs[0] - lows[0] > np.where(highs[0] == material.u_max, 1e-3, _NARROWEST_INTERVAL) * end
        middles = middles[:, coarse]
        found.append(middles[0])
        lows = np.concatenate((lows[:, coarse], middles), axis=1)
        highs = np.concatenate((middles, highs[:, coarse]), axis=1)
    return np.unique(np.concatenate(found))


def _points(material: Material, u: Floats) -> Floats:
    return np.array((u, material.flux(u), material.stress(u)))


def _is_coarse(lows: Floats, middles: Floats, highs: Floats, gel_point: float, negligible: float) -> NDArray[np.bool_]:
    low_u, low_flux, low_stress = lows
    _, middle_flux, middle_stress = middles
    _, high_flux, high_stress = highs
    coarse = np.abs((high_flux + low_flux) / 2 - middle_flux) > _FLUX_ERROR * (middle_flux + negligible)
    with np.errstate(invalid="ignore", over="ignore"):
        lower = middle_stress - low_stress
        bent = np.abs(high_stress - middle_stress - lower) > _DIFFUSION_CHANGE * lower
    in_bed = (low_u >= gel_point) & (low_stress < _NEGLIGIBLE_BEYOND_STRESS)
    found: NDArray[np.bool_] = coarse | bent & in_bed & (low_flux > negligible)
    return found
