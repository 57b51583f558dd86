"""Several units on one basin. Each runs on its own share of it, and from time to time the shares are mixed.

The basin's concentration is what all the units' totals leave in it, so the solids close to round-off. A unit's own
value is only an estimate of that. It is put right at each mixing, and the size of that correction sets the interval.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..model.quantities.concentration import Floats
from ..solver.arrays import BASIN, FED, PRODUCED, RETURNED
from ..solver.basin import LEAST_SHARE
from .engine import Engine

# In the times that the feed takes to turn the basin over.
_FIRST_INTERVAL = 0.02
_SHORTEST_INTERVAL = 0.002
_LONGEST_INTERVAL = 0.5
# The correction that is aimed at, in the solver's tolerances.
_CORRECTION = 0.2


def basin_gain(totals: Floats) -> Floats:
    """The solids that a unit has given to the basin, less those that it has taken."""
    return totals[..., RETURNED] + totals[..., PRODUCED] - totals[..., FED]


@dataclass
class Mixing:
    """`gains` are the units' at the `last` mixing. After `changes`, the times of rows, the past is no guide."""

    volume: float
    initial: float
    turnover: float
    changes: list[float]
    last: float = 0.0
    interval: float = 0.0
    gains: list[float] = field(default_factory=list)

    def start(self, engines: Sequence[Engine]) -> None:
        self.gains = [0.0] * len(engines)
        self._set_interval(engines, _FIRST_INTERVAL * self.turnover)

    @property
    def due(self) -> float:
        following = int(np.searchsorted(self.changes, self.last, "right"))
        return min(self.last + self.interval, self.changes[following] if following < len(self.changes) else math.inf)

    def mix(self, engines: Sequence[Engine]) -> None:
        """Every engine's last step must span the time that is `due`."""
        now = self.due
        span = now - self.last
        is_at_a_row = now < self.last + self.interval
        totals = [engine.totals_at(now) for engine in engines]
        gains = [float(basin_gain(each)) for each in totals]
        concentration = self.initial + sum(gains) / self.volume
        rate = (sum(gains) - sum(self.gains)) / span / self.volume
        worst = 0.0
        # Alike units share an engine, which must be put right only once.
        for engine, (own, gain, before) in dict(
            zip(engines, zip(totals, gains, self.gains, strict=True), strict=True)
        ).items():
            state = engine.state
            clock = state.clock[0]
            correction = concentration - own[BASIN]
            state.totals[BASIN] += correction
            state.previous_totals[BASIN] += correction
            own_rate = (gain - before) / span / (clock["basin_volume"] * max(clock["share"], LEAST_SHARE))
            clock["basin_drift"] = 0.0 if is_at_a_row else rate - own_rate
            worst = max(worst, abs(correction) * min(clock["share"], 1.0))
        controls = engines[0].setup.controls
        aim = _CORRECTION * controls.tolerance * max(concentration, 0.1 * controls.typical_concentration)
        interval = self.interval * min(max(0.9 * math.sqrt(aim / (worst or 1e-300)), 0.3), 2.0)
        self.last = now
        self.gains = gains
        self._set_interval(engines, min(interval, _FIRST_INTERVAL * self.turnover) if is_at_a_row else interval)

    def _set_interval(self, engines: Sequence[Engine], wanted: float) -> None:
        self.interval = min(max(wanted, _SHORTEST_INTERVAL * self.turnover), _LONGEST_INTERVAL * self.turnover)
        for engine in engines:
            engine.state.clock["longest_step"] = self.interval
