"""Pass marks, placed between what a reference response reaches and what doing nothing does.

Each bound lies beyond the reference's worst try. Where doing nothing goes clearly further in every try, the bound lies
between the two. Where it does not, the bound only keeps a trainee from winning one mark at any cost to another.
"""

import math
from collections.abc import Callable, Sequence

from ...model.display import Kind
from ..clock import TICK
from ..instruments import QUANTITIES, Condition
from ..shift import Shift
from .plant import SitePlant, Table

# The leeway on a level, as a share of the vessel's height; and on what overflows or is sent out thin, of what is fed.
_LEVEL_LEEWAY = 0.08
_LOSS_LEEWAY = 0.002
_THIN_LEEWAY = 0.015
# No trainee fails for a level that has risen by less than this share of its way to the feedwell.
_HARMLESS = 0.2
_HARMLESS_FOR_SLUDGE = 0.5
# Nor for an MLSS above this share of its normal value. Its leeway is a share of that value too.
_HARMLESS_MLSS = 0.8
_MLSS_LEEWAY = 0.08
# In leeways: a smaller gap cannot be told on a console, and of a wider one only so much is granted.
_LEAST_GAP = 0.4
_WIDEST_GAP = 2.5
# The shares of the gap between which a bound is placed.
_PLACED = (0.5, 0.8)
_DENSITY = "underflow_concentration"
_MLSS = "basin_concentration"


def roundest(low: float, high: float) -> float:
    """The number with fewest digits from `low` to `high`, and of those the nearest to the middle."""
    power = math.ceil(math.log10(max(abs(low), abs(high), high - low)))
    while True:
        for step in (10.0**power, 10.0**power / 2):
            found = round((low + high) / 2 / step) * step
            if low <= found <= high:
                return float(f"{found:.10g}")
        power -= 1


def upper_bound(reference: float, untouched: float, leeway: float, own: float | None = None) -> float:
    """The site's `own` limit is taken if the reference keeps it, unless only a nearer one fails doing nothing."""
    gap = untouched - reference
    tells_apart = gap >= _LEAST_GAP * leeway
    if own is not None and reference + 0.1 * leeway < own and (own < untouched or not tells_apart):
        return own
    gap = min(gap, _WIDEST_GAP * leeway) if tells_apart else 2 * leeway
    return roundest(*(reference + share * gap for share in _PLACED))


class MarkFinder:
    """From tries of the reference response, and of doing nothing with the same seeds."""

    def __init__(self, plant: SitePlant, references: Sequence[Shift], untouched: Sequence[Shift]) -> None:
        self._plant = plant
        self._references = references
        self._untouched = untouched

    def level(self, since: int) -> Table:
        plant = self._plant
        key = plant.level
        headroom = max((plant.scenario.vessel.shape.feed_height or plant.height) - plant.normal(key), 0.0)
        harmless = plant.normal(key) + (_HARMLESS_FOR_SLUDGE if plant.is_sludge else _HARMLESS) * headroom
        least = plant.display.show("length", min(harmless, plant.limit("max", key) or math.inf))
        bound = self._bound(key, 1, since, plant.display.show("length", _LEVEL_LEEWAY * plant.height))
        bound = bound if bound >= least * (1 - 1e-9) else roundest(least, 1.05 * least)
        return self._hold(f"{key} < {plant.written('length', bound)}", since)

    def density(self, since: int) -> Table:
        low, high = (self._bound(_DENSITY, side, since, self._plant.density_leeway) for side in (-1, 1))
        bounds = (self._plant.written("concentration", each) for each in (max(low, 0.0), high))
        return self._hold("{} from {} to {}".format(_DENSITY, *bounds), since)  # untranslated: syntax

    def basin(self) -> Table | None:
        """The sludge must stay where it does its work."""
        plant = self._plant
        if not plant.scenario.basin:
            return None
        normal = plant.display.show("concentration", plant.normal(_MLSS))
        bound = self._bound(_MLSS, -1, 0, _MLSS_LEEWAY * normal)
        most = _HARMLESS_MLSS * normal
        if bound > most and plant.limit("min", _MLSS) is None:
            bound = roundest(0.97 * most, most)
        return self._hold(f"{_MLSS} > {plant.written('concentration', max(bound, 0.0))}", 0)

    def rake(self) -> Table | None:
        """Only the site's own limit, and only if the reference keeps it."""
        key = self._plant.rake
        limit = key and self._plant.limit("max", key)
        if not key or not limit or any(shift.true(key).max() >= limit for shift in self._references):
            return None
        return self._hold(f"{key} < {self._plant.value(key, limit)}", 0)

    def overflow(self) -> Table:
        return {"kind": "overflow", "most": self._most(lambda shift: float(shift.true("overflowed_kg")[-1]))}

    def thin_discharge(self, under: str) -> Table:
        what = f"{_DENSITY} < {under}"
        thin = Condition.parse(what, self._plant.display, [_DENSITY])

        def discharged(shift: Shift) -> float:
            masses = shift.true("discharged_kg")
            return float((masses[1:] - masses[:-1]) @ thin.holds(shift.true(_DENSITY)[1:]))

        return {"kind": "discharge", "what": what, "most": self._most(discharged, _THIN_LEEWAY), "points": 2}

    def _most(self, mass_of: Callable[[Shift], float], leeway: float = _LOSS_LEEWAY) -> str:
        fed = float(self._references[0].true("fed_kg")[-1])
        reference = max(map(mass_of, self._references))
        untouched = min(map(mass_of, self._untouched))
        shown = (self._plant.display.show("mass", each) for each in (reference, untouched, leeway * fed))
        return self._plant.written("mass", upper_bound(*shown))

    def _bound(self, key: str, side: int, since: int, leeway: float) -> float:
        """In the unit shown. `side` is 1 for an upper bound, and -1 for a lower."""
        kind: Kind = QUANTITIES[key].kind
        show = self._plant.display.show

        def extreme(shift: Shift) -> float:
            return float((side * show(kind, shift.true(key)[min(since, shift.tick) :])).max())

        limit = self._plant.limit("max" if side > 0 else "min", key)
        own = None if limit is None else side * float(f"{show(kind, limit):.6g}")
        # To hand the plant over as it was found is never a fault.
        reached = max(side * show(kind, self._plant.normal(key)), *map(extreme, self._references))
        return side * upper_bound(reached, min(map(extreme, self._untouched)), leeway, own)

    @staticmethod
    def _hold(what: str, since: int) -> Table:
        return {"kind": "hold", "what": what} | ({"since": f"{since * TICK / 3600:g} h"} if since else {})
