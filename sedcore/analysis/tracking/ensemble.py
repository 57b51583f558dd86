"""The members of the filter: each is one guess at the tank's contents, its material and its instruments' errors."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from ...model.quantities.concentration import Floats
from ...simulation.restarts import Contents, Runs
from ...solver.tables import Tables, scaled
from .tank import INSTRUMENTS, MEMBERS, Tank

Stored = Annotated[
    Floats,
    PlainValidator(lambda values: np.array(values, dtype=float)),
    PlainSerializer(lambda values: values.tolist()),
]

# The columns of `unknowns`. The first three are logarithms of factors; the meter's turns its reading into the truth.
# The feed's error is a share that comes and goes. Each instrument's offset follows, as a share of its scale.
SETTLING, STRENGTH, METER, FEED_ERROR = range(4)
OFFSETS = slice(4, None)

SPREAD = np.array([0.25, 0.3, 0.04, 0.0, *(each.offset for each in INSTRUMENTS)])
# In an hour.
_WANDER = np.array([0.02, 0.012, 0.0012, 0.0, *(each.wander for each in INSTRUMENTS)])
_MOST = np.array([math.log(10), math.log(50), math.log(2), 3.0, 0.25, 0.3, 0.5, 3.0, 0.1])
_FEED_ERROR_LASTS = 2 * 3600.0
_SHARE_WANDER = 0.3
_BASIN_WANDER = 0.01
# In standard deviations. A reading that is further off pulls no harder than one so far off.
_SURPRISING = 2.5


class FeedDoubt(NamedTuple):
    """The deviation that the meter's error tends to, and whether the tank's share of a common feed is unknown."""

    of_meter: float
    of_share: bool = False


def draws(rng: np.random.Generator, columns: int) -> Floats:
    """With a mean of 0 and a deviation of 1 exactly, so that chance moves no estimate."""
    values = rng.standard_normal((MEMBERS, columns))
    values -= values.mean(axis=0)
    return np.asarray(values / values.std(axis=0, ddof=1))


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Each array has a row for each member."""

    profiles: Stored
    settling_factors: Stored
    basins: Stored
    unknowns: Stored

    def tables(self, tank: Tank) -> list[Tables]:
        factors = np.exp(self.unknowns[:, [SETTLING, STRENGTH]]).tolist()
        return [scaled(tables, *own) for tables, own in zip(tank.tables, factors, strict=True)]

    def feeds(self, lasting: float) -> Floats:
        """The true feed over the metered one, if this share of its present error stays."""
        errors = lasting * self.unknowns[:, FEED_ERROR]
        return np.asarray(np.exp(self.unknowns[:, METER]) * np.maximum(1 + errors, 0.0))

    def run(self, tank: Tank, flows: dict[str, Floats], times: Floats, lasting: float = 1.0) -> Runs:
        starts = Contents(self.profiles, self.settling_factors, self.basins)
        return tank.restarts.run(
            np.exp(self.unknowns[:, [SETTLING, STRENGTH]]), starts, flows, self.feeds(lasting), times
        )

    def readings(self, tank: Tank, runs: Runs) -> Floats:
        """By member, report and instrument, without any water head."""
        return np.asarray(runs.trends[:, :, tank.trends] + (self.unknowns[:, OFFSETS] * tank.scales)[:, None, :])

    def wandered(self, rng: np.random.Generator, seconds: float, unrest: float, doubt: FeedDoubt) -> Self:
        """`unrest` multiplies how fast the ore changes."""
        noise = draws(rng, _WANDER.size + 1)
        hours = seconds / 3600
        steps = _WANDER * math.sqrt(hours)
        steps[[SETTLING, STRENGTH]] *= unrest
        # What no reading pins down must not spread for ever.
        steps *= self.unknowns.std(axis=0, ddof=1) <= 1.5 * SPREAD
        unknowns = self.unknowns + steps * noise[:, :-1]
        stays = 1.0 if doubt.of_share else math.exp(-seconds / _FEED_ERROR_LASTS)
        fresh = _SHARE_WANDER * math.sqrt(hours) if doubt.of_share else doubt.of_meter * math.sqrt(1 - stays**2)
        errors = stays * unknowns[:, FEED_ERROR] + fresh * noise[:, FEED_ERROR]
        unknowns[:, FEED_ERROR] = np.clip(errors, -1.0, _MOST[FEED_ERROR])
        basins = self.basins * np.exp(_BASIN_WANDER * math.sqrt(hours) * noise[:, -1])
        return replace(self, unknowns=unknowns, basins=basins)

    def fed_as_metered(self) -> Self:
        unknowns = self.unknowns.copy()
        unknowns[:, FEED_ERROR] = 0.0
        return replace(self, unknowns=unknowns)

    def corrected(self, tank: Tank, predicted: Floats, read: Floats, errors: Floats) -> Self:
        """By one reading after another, as in Whitaker and Hamill's (2002) square-root filter."""
        nodes = self.profiles.shape[1]
        state = np.column_stack((self.profiles, self.basins, self.unknowns, predicted))
        first = state.shape[1] - read.size
        for index, (value, error) in enumerate(zip(read.tolist(), errors.tolist(), strict=True)):
            own = state[:, first + index]
            mean = own.sum() / MEMBERS
            anomalies = own - mean
            spread = anomalies @ anomalies / (MEMBERS - 1)
            total = max(spread + error**2, abs(value - mean) * math.sqrt(spread + error**2) / _SURPRISING)
            gain = anomalies @ state / ((MEMBERS - 1) * total)
            shrink = 1 / (1 + math.sqrt(1 - spread / total))
            state += np.outer(value - mean - shrink * anomalies, gain)
        unknowns = state[:, nodes + 1 : first]
        centre = unknowns.mean(axis=0)
        return replace(
            self,
            profiles=np.clip(state[:, :nodes], 0.0, tank.thickest),
            basins=np.maximum(state[:, nodes], 0.0),
            unknowns=unknowns + (np.clip(centre, -_MOST, _MOST) - centre),
        )
