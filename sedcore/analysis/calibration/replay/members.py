"""The set of materials that follow the plant about as well as a replay's own.

A replay moves only the scale of each law. Each member has laws of another shape, and gets its own factors from the
readings with fresh noise: randomised maximum likelihood, with the slopes at the optimum and one run for each member.
"""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from ....model.errors import InputError
from ....model.materials.material import Material
from ....model.quantities.concentration import Floats
from ....model.quantities.values import Concentration, Measure
from ..draws import MEMBERS, normal_draws
from .misfit import Misfit
from .scenario import Factors, material_with

# How far the parameters of a material without members may be out, in e-folds. These are our own judgement.
_SHAPE_WIDTHS = {
    "settling": {"n": 0.2, "r": 0.2, "rh": 0.2, "x_bar": 0.2, "q": 0.15},
    "compression": {"gel_point": 0.12, "k": 0.25, "beta": 0.3},
}
_FACTOR_WIDTH = 0.7
_LEAST_FACTOR_WIDTH = 0.05
# Of a sensor's offset and a meter's trim, as a share of the most that it can be.
_INSTRUMENT_WIDTH = 0.3
# No measurement is followed more closely than this share of its variation.
_LEAST_MISS = 0.02
# A member is kept if its mean square miss is within so many times the central material's, or in the better half.
_MOST_MISS = 2.0


def replay_members(misfit: Misfit, found: Any, material: Material) -> list[Material]:
    """`found` is the optimum as SciPy gives it, with factors on `material`."""
    rng = np.random.default_rng(0)
    size = found.x.size
    misses = found.fun[:-size]
    noise = _noise(misses, misfit.counts)
    slopes = found.jac[:-size] / noise[:, None]
    shapes = _evenly(material.members) or _other_shapes(material, rng)
    # Each shape starts with the factors that give it the central material's velocity and stress in this plant's bed.
    levels = _levels([material, *shapes], _usual_bed(misfit, found.x))
    levels = np.pad(levels[1:] - levels[0], ((0, 0), (0, 3)))[:, misfit.free]
    widths = np.array([_FACTOR_WIDTH] * 2 + [_INSTRUMENT_WIDTH] * 3)[misfit.free]
    plausible = widths * normal_draws(rng, size)[: len(shapes)]
    scales = int(misfit.free[:2].sum())
    if material.members:
        plausible[:, :scales] = levels[:, :scales]
        widths[:scales] = np.maximum(plausible[:, :scales].std(axis=0), _LEAST_FACTOR_WIDTH)
    # A fitted factor or offset may only be making up for the central material's shape, so it pulls no member.
    plausible -= found.x
    gain = np.linalg.inv(slopes.T @ slopes + np.diag(widths**-2))
    central = misses / noise
    ranked = []
    for shape, level, own in zip(shapes, levels, plausible, strict=True):
        step = gain @ (own / widths**2 + slopes.T @ rng.standard_normal(noise.size))
        with suppress(InputError):  # such as a member whose packing limit the plant's feed exceeds
            tried = np.clip(found.x + step, -misfit.limits, misfit.limits) - level
            unforeseen = misfit(tried, shape) / noise - central - slopes @ step
            correction = -gain @ slopes.T @ unforeseen
            squares = float(np.sum((central + unforeseen + slopes @ (step + correction)) ** 2))
            ranked.append((squares, _scaled(shape, misfit.factors_at(tried + correction))))
    ranked.sort(key=lambda each: each[0])
    allowed = _MOST_MISS * float(central @ central) + 2 * size
    kept = [member for rank, (squares, member) in enumerate(ranked) if squares <= allowed or rank < MEMBERS / 2]
    return kept if len(kept) > 1 else []


def _noise(misses: Floats, counts: list[int]) -> Floats:
    """For each residual, the size of independent noise that would say as little as the misses of its measurement.

    A replay's misses run on for hours, and the fit itself hides the slowest of them. So all count as a single one:
    by their autocorrelation alone, ranges held the truth only about half the time.
    """
    parts = np.split(misses, np.cumsum(counts))[:-1]
    return np.repeat([max(math.sqrt(part @ part), _LEAST_MISS) for part in parts], counts)


def _evenly(members: tuple[Material, ...]) -> list[Material]:
    """As many as a set has, however many there are."""
    return [members[index * len(members) // MEMBERS] for index in range(MEMBERS)] if members else []


def _other_shapes(material: Material, rng: np.random.Generator) -> list[Material]:
    varied = [
        (family, key, width)
        for family, widths in _SHAPE_WIDTHS.items()
        for key, width in widths.items()
        if (law := getattr(material, family)) and law.scale_keys and key in type(law).model_fields
    ]
    shapes = []
    for draws in normal_draws(rng, len(varied)):
        document = material.with_ensemble([]).to_dict()
        for (family, key, width), draw in zip(varied, draws.tolist(), strict=True):
            document[family][key] = _times(getattr(getattr(material, family), key), math.exp(width * draw), material)
        with suppress(InputError):  # such as a gel point beyond the packing limit
            shapes.append(Material.from_dict(document))
    return shapes


def _times(value: float | Concentration, factor: float, material: Material) -> float | str:
    if isinstance(value, Concentration):
        return value.fraction(material.densities) * factor
    return value.like(value * factor) if isinstance(value, Measure) else value * factor


def _usual_bed(misfit: Misfit, best: Floats) -> Floats:
    """Concentrations that span the thicker half of the solids that the vessel held."""
    profiles = np.concatenate([result.concentration for result in misfit.run(best)]).ravel()
    held = np.maximum(profiles, 1e-9)
    return np.quantile(held, [0.5, 0.7, 0.9], weights=held, method="inverted_cdf")


def _levels(materials: list[Material], u: Floats) -> Floats:
    """For each, the logarithms of its flux over these concentrations and of its stress at the last."""
    rows = []
    for each in materials:
        thick = max(u[-1], 1.05 * each.gel_point) if each.compression else u[-1]
        stress = each.stress(np.array(thick)) if each.compression else 1.0
        rows.append([np.log(np.maximum(each.flux(u), 1e-30)).mean(), np.log(np.clip(stress, 1e-9, 1e12))])
    return np.array(rows)


def _scaled(material: Material, factors: Factors) -> Material:
    return Material.from_dict(material_with(material, factors))
