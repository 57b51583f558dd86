"""From an estimate and the flows to come, what each instrument will read."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...model.quantities.concentration import Floats
from ...simulation.restarts import Runs
from .ensemble import Ensemble, Stored
from .inputs import Flows
from .tank import MISSES, TICK, Tank

# The share of the feed's passing error that a forecast of some hours carries.
_LASTING = 0.5


@dataclass(frozen=True, eq=False)
class Estimate:
    """All that is known at one time. The arrays are by instrument, as it would read.

    `modelled` is the members' mean, `smoothed` the recent readings alone, and `held` the last sample. `misses` is
    the mean square by which the model has lately been out in one tick, beyond its own spread.
    """

    time: float
    ensemble: Ensemble
    heads: Stored
    modelled: Stored
    smoothed: Stored
    held: Stored
    noise: Stored
    weights: Stored
    widths: Stored
    misses: Stored
    share_in_doubt: bool = False

    @property
    def lasting(self) -> float:
        return 1.0 if self.share_in_doubt else _LASTING


class Forecast(NamedTuple):
    """`members` are by member, report and instrument; the next four lack the first. `change` is the model's own."""

    members: Floats
    value: Floats
    half_width: Floats
    change: Floats
    deviation: Floats
    runs: Runs


def forecast(tank: Tank, estimate: Estimate, flows: Flows, times: Floats) -> Forecast:
    """The times and the flows' "at" count from the estimate's."""
    runs = estimate.ensemble.run(tank, flows, times, estimate.lasting)
    members = estimate.ensemble.readings(tank, runs) + estimate.heads
    change = members.mean(axis=0) - estimate.smoothed
    # The larger the change, the larger the miss; and most so where the model has not earned its weight.
    doubt = (0.1 + 0.5 * (1 - estimate.weights)) * change
    lately = estimate.misses * np.sqrt(1 + times[:, None] / TICK)
    of_reading = estimate.noise**2 + (MISSES * tank.scales) ** 2
    deviation = np.sqrt(members.var(axis=0, ddof=1) + of_reading + lately + doubt**2)
    value = estimate.smoothed + estimate.weights * change
    return Forecast(members, value, estimate.widths * deviation, change, deviation, runs)
