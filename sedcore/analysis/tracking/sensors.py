"""What one instrument said during a tick, judged only by what it has said before."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...model.quantities.concentration import Floats

_STUCK_SECONDS = 1200.0
_STUCK_SAMPLES = 4
# A repeat must be this unlikely, for a sensor that sometimes repeats itself, to count as stuck.
_BY_CHANCE = 1e-4
# In samples: when its noise is known, and how long that is remembered.
_KNOWN = 10
_MEMORY = 200
# Samples further apart than this differ by more than noise.
_NEIGHBOURS = 1000.0


class Sample(NamedTuple):
    """The middle of a tick's samples, their mean time, and the deviation of that middle."""

    time: float
    value: float
    noise: float


@dataclass
class Sensor:
    """`noise` is a deviation of one sample. `repeats` is how often a sample equals the one before."""

    last_time: float = -math.inf
    last_value: float = math.nan
    noise: float = 0.0
    count: int = 0
    repeats: float = 0.0
    same_since: float = -math.inf
    same_count: int = 0

    @property
    def is_stuck(self) -> bool:
        """A zero is a stopped pump or an empty vessel. Values that are typed on a round have no noise."""
        is_long = self.same_count >= _STUCK_SAMPLES and self.last_time - self.same_since >= _STUCK_SECONDS
        is_live = self.count >= _KNOWN and self.noise > 0 and self.last_value != 0
        return is_long and is_live and self.repeats**self.same_count < _BY_CHANCE

    def take(self, times: Floats, values: Floats) -> Sample | None:
        for time, value in zip(times.tolist(), values.tolist(), strict=True):
            self._note(time, value)
        if not times.size or self.is_stuck:
            return None
        middle = float(np.median(values))
        near = (
            values[np.abs(values - middle) <= 4 * self.noise]
            if values.size > 2 and self.count >= _KNOWN
            else values[:0]
        )
        value = float(near.mean()) if near.size else middle
        return Sample(float(times.mean()), value, self.noise / math.sqrt(min(times.size, 6)))

    def _note(self, time: float, value: float) -> None:
        if value == self.last_value:
            self.same_count += 1
        else:
            if not math.isnan(self.last_value) and not self.is_stuck:
                self._learn(abs(value - self.last_value), time - self.last_time)
            self.same_since, self.same_count = time, 0
        self.last_time, self.last_value = time, value

    def _learn(self, change: float, interval: float) -> None:
        self.count += 1
        weight = 1 / min(self.count, _MEMORY)
        self.repeats += max(weight, 0.03) * (self.same_count / (self.same_count + 1) - self.repeats)
        if interval <= _NEIGHBOURS:
            # The mean distance between two normal samples is 1.13 deviations. A spike counts for little.
            self.noise += weight * (min(change / 1.13, 4 * self.noise or math.inf) - self.noise)
