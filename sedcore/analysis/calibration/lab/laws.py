"""The laws that can be fitted: from what a test shows of a material to each law's own parameters, in SI."""

import math
from typing import Any

from ....language import N_
from ....model.quantities.concentration import Densities

LAWS = {"richardson-zaki": N_("Richardson-Zaki"), "vesilind": N_("Vesilind"), "rational": N_("Rational")}
STRESS_LAWS = {"power": N_("Power"), "linear": N_("Linear")}
SETTLING_KEYS = ("v0", "n", "r", "x_bar", "q")
COMPRESSION_KEYS = ("gel_point", "sigma0", "k", "alpha")
# The unit in which a parameter is written, and how many of it make the SI unit. The others are bare numbers.
_WRITTEN = {"v0": ("mm/s", 1e3), "r": ("m3/kg", 1.0), "sigma0": ("Pa", 1.0), "alpha": ("m2/s2", 1.0)}
# The stress is fixed this far beyond the final bed's concentration, so that it is never zero.
_BEYOND_BED = 1.1


def settling_parameters(
    law: str, shown: dict[str, float], middle: float, packed: float, densities: Densities
) -> dict[str, float]:
    """`shown` has the "velocity" at the concentration `middle`, and the e-"folds" that it falls up to `packed`."""
    folds = shown["folds"]
    if law == "vesilind":
        slowing = math.exp(folds * middle / packed)
        hindrance = {"r": min(max(folds / packed / densities.solids, 1e-6), 1e3)}
    elif law == "rational":
        q = shown["q"]
        x_bar = min(max(packed / math.expm1(folds) ** (1 / q), 2e-6), 1.0)
        slowing = 1 + (middle / x_bar) ** q
        hindrance = {"x_bar": x_bar, "q": q}
    else:
        n = min(max(folds / -math.log1p(-packed), 0.1), 500.0)
        slowing = (1 - middle) ** -n
        hindrance = {"n": n}
    return {"v0": min(max(shown["velocity"] * slowing, 1e-11), 9.0)} | hindrance


def compression_parameters(law: str, shown: dict[str, float], packed: float, densities: Densities) -> dict[str, float]:
    """`shown` has the "gel_point", and the "stress" just beyond the concentration `packed`."""
    gel_point = shown["gel_point"]
    compaction = max(packed / gel_point, 1.0) * _BEYOND_BED
    if law == "linear":
        alpha = shown["stress"] / (gel_point * (compaction - 1) * densities.solids)
        return {"gel_point": gel_point, "alpha": max(alpha, 1e-8)}
    sigma0 = max(shown["stress"] / (compaction ** shown["k"] - 1), 1e-8)
    return {"gel_point": gel_point, "sigma0": sigma0, "k": shown["k"]}


def written(law: str, parameters: dict[str, float], digits: int) -> dict[str, Any]:
    """A law as it stands in a scenario."""
    table: dict[str, Any] = {"law": law}
    for key, value in parameters.items():
        unit, scale = _WRITTEN.get(key, ("", 1.0))
        number = f"{value * scale:.{digits}g}"
        table[key] = f"{number} {unit}" if unit else float(number)
    return table
