"""How the forecasts of one instrument have fared, and so how far to trust the next.

A forecast is the present reading, plus the model's change times a weight. The weight is the one that would have served
best so far, and the range is as wide as would have held 80 % of the readings.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...model.quantities.concentration import Floats

WEEK = 7 * 86400.0
SHARE_IN_RANGE = 0.8
LEAST_SCORED = 6
# Before there is a record: the weight, and the half-width in deviations. Each counts as so many forecasts.
_FIRST_WEIGHT = 0.6
_FIRST_WIDTH = 1.5
_FIRST_COUNTS = 3
_MEMORY = 2 * 86400.0


class Past(NamedTuple):
    """A forecast whose time has come. `start` is the reading when it was issued, and `held` the very last sample."""

    time: float
    start: float
    held: float
    change: float
    deviation: float
    forecast: float
    half_width: float
    read: float


class Trust(NamedTuple):
    weight: float
    width: float


class Score(NamedTuple):
    """RMS errors in SI, over the last week."""

    forecasts: int
    error: float
    holding: float
    in_range: float

    @property
    def ratio(self) -> float:
        return self.error / self.holding if self.holding else math.inf


@dataclass
class Skill:
    past: list[Past] = field(default_factory=list)

    def add(self, past: Past) -> None:
        self.past = [*(each for each in self.past if each.time > past.time - WEEK), past]

    def _columns(self) -> Floats:
        return np.array(self.past).T

    def trust(self) -> Trust:
        if not self.past:
            return Trust(_FIRST_WEIGHT, _FIRST_WIDTH)
        time, start, _, change, deviation, forecast, half_width, read = self._columns()
        moved = read - start
        # No single upset or flush may outvote the rest.
        sizes = np.maximum(np.abs(change), np.abs(moved))
        recency = np.exp((time - time[-1]) / _MEMORY)
        votes = recency / np.maximum(sizes, np.median(sizes) + 1e-300) ** 2
        earned = (votes @ (change * moved) + _FIRST_WEIGHT) / (votes @ change**2 + 1)
        weight = min(max(float(earned), 0.0), 1.0)
        misses = np.append(np.abs(forecast - read) / deviation, [_FIRST_WIDTH] * _FIRST_COUNTS)
        # Ranges that have lately held too many readings are narrowed, as in Gibbs and Candès (2021).
        surplus = recency @ ((np.abs(forecast - read) <= half_width) - SHARE_IN_RANGE) / (recency.sum() + _FIRST_COUNTS)
        share = min(SHARE_IN_RANGE - surplus, 0.97)
        counts = np.append(recency, [recency[0]] * _FIRST_COUNTS)
        return Trust(weight, float(np.quantile(misses, share, weights=counts, method="inverted_cdf")))

    def score(self, now: float) -> Score | None:
        recent = [each for each in self.past if each.time > now - WEEK]
        if len(recent) < LEAST_SCORED:
            return None
        _, _, held, _, _, forecast, half_width, read = np.array(recent).T
        error, holding = (math.sqrt(np.mean((each - read) ** 2)) for each in (forecast, held))
        return Score(len(recent), error, holding, float(np.mean(np.abs(forecast - read) <= half_width)))
