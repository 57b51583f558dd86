"""What a plant recorded during an incident, in multiples of each value at the start of the shift."""

from collections.abc import Mapping, Sequence
from typing import Annotated

import numpy as np

from ..model.quantities.concentration import Floats
from ..model.quantities.values import Time, between
from ..model.section import Section
from .clock import TICK

MOST_RECORDED_ROWS = 300
# What comes to the plant, whoever runs it; and what the crew set, which a trainee is compared with.
ARRIVING = ("feed", "feed_concentration", "settling")
SET_BY_THE_CREW = ("pump", "flocculant")
# A smaller change than this share is the plant's daily noise.
NOTABLE = 0.05

Multiple = Annotated[float, between(0, 20)]


class RecordedRow(Section):
    """Each value holds from `at` until a later row gives another."""

    at: Time
    feed: Multiple | None = None
    feed_concentration: Annotated[float, between(0.05, 20)] | None = None
    settling: Multiple | None = None
    pump: Multiple | None = None
    flocculant: Multiple | None = None

    @property
    def tick(self) -> int:
        return round(self.at / TICK)

    @property
    def brings_trouble(self) -> bool:
        return any(abs(value - 1) > NOTABLE for key, value in self if key in ARRIVING and value is not None)


def by_tick(rows: Sequence[RecordedRow], ticks: int) -> dict[str, Floats]:
    course = {key: np.ones(ticks + 1) for key in (*ARRIVING, *SET_BY_THE_CREW)}
    for row in sorted(rows, key=lambda row: row.at):
        for key, values in course.items():
            if (value := getattr(row, key)) is not None:
                values[row.tick :] = value
    return course


def as_steps(series: Mapping[str, Floats], change: float, shortest: int) -> dict[int, dict[str, float]]:
    """By tick, the mean over the step that starts there. A step ends once its value has moved by `change`.

    Steps last at least `shortest` ticks, and keep each series' total.
    """
    steps: dict[int, dict[str, float]] = {}
    for key, values in series.items():
        starts = [0]
        for tick in range(shortest, values.size):
            if tick - starts[-1] >= shortest and abs(values[tick] - values[starts[-1]]) > change:
                starts.append(tick)
        for start, end in zip(starts, [*starts[1:], values.size], strict=True):
            steps.setdefault(start, {})[key] = float(values[start:end].mean())
    return dict(sorted(steps.items()))
