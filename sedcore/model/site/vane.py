"""A vane's tests as the equipment's curve of shear yield stress, which must rise."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..equipment.yield_stress import MOST_POINTS, YieldPoint
from ..quantities.concentration import Densities
from .tests import VaneTest

# Closer concentrations or stresses are a repeat.
_LEAST_STEP = 1e-3

_Row = tuple[float, float, dict[str, Any]]


def yield_table(tests: Sequence[VaneTest], given: Sequence[YieldPoint], densities: Densities) -> list[dict[str, Any]]:
    """The rows of both, as typed. Neighbours that repeat or do not rise become their mean. Empty if one is left."""
    if not tests:
        return []
    points = [(test.concentration, test.yield_stress) for test in tests]
    points += [(point.concentration, point.stress) for point in given]
    rows = [
        (u.fraction(densities), float(np.log(stress)), {"concentration": u.typed, "stress": stress.typed})
        for u, stress in points
    ]
    pools: list[list[_Row]] = []
    for row in sorted(rows, key=lambda row: (row[0], -row[1])):
        pools.append([row])
        while len(pools) > 1 and not _rises(*pools[-2:]):
            pools[-2:] = [pools[-2] + pools[-1]]
    return [_typed(pool, densities) for pool in pools[:MOST_POINTS]] if len(pools) > 1 else []


def _mean(pool: list[_Row]) -> tuple[float, float]:
    return sum(row[0] for row in pool) / len(pool), sum(row[1] for row in pool) / len(pool)


def _rises(thinner: list[_Row], thicker: list[_Row]) -> bool:
    return thicker[0][0] > thinner[-1][0] * (1 + _LEAST_STEP) and _mean(thicker)[1] > _mean(thinner)[1] + _LEAST_STEP


def _typed(pool: list[_Row], densities: Densities) -> dict[str, Any]:
    if len(pool) == 1:
        return pool[0][2]
    fraction, logarithm = _mean(pool)
    return {"concentration": f"{fraction * densities.solids:.6g} g/L", "stress": f"{np.exp(logarithm):.5g} Pa"}
