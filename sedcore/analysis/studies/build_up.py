"""Why a run got into trouble: the solids that built up before it did, and what would have held them.

The climb starts at the moment that maximises the solids gained since, over the square root of the time taken.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...simulation.result import Result
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW
from ...simulation.steady.state import steady_state
from ..steady.admissibility import diagnose


@dataclass(frozen=True)
class BuildUp:
    """`mass` in kg built up from the time `start` in s. The rates are means over the climb, in m³/s, as in a Duty.

    `least_underflow` is the pump rate that holds such a feed, if the mean one does not and another would.
    """

    start: float
    mass: float
    feed_solids: float
    underflow: float
    solids_drawn: float
    least_underflow: float | None


def build_up(result: Result, restarts: Sequence[float] = ()) -> BuildUp | None:
    """The climb to the first overflow, or else to the feedwell; None if there was none.

    The climb is not traced back past one of `restarts`, the times at which a replay took up again after a gap.
    """
    milestones = result.record.milestones
    times = result.times
    series = result.series
    trouble = milestones.get(SOLIDS_OVERFLOW, milestones.get(BED_AT_FEED, 0.0))
    end = int(np.searchsorted(times, trouble)) - 1
    first = int(np.searchsorted(times, max((each for each in restarts if each <= trouble), default=0.0)))
    if end <= first:
        return None
    gains = series["inventory_kg"][end] - series["inventory_kg"][:end]
    spans = times[end] - times[:end]
    # Dividing by the root of the span, as for a change point, favours neither the last moment nor the whole record.
    start = first + int(np.argmax((gains / np.sqrt(spans))[first:]))
    if gains[start] <= 0:
        return None

    def mean(column: str) -> float:
        """A report shows the flows that led up to it."""
        return float(np.average(series[column][start + 1 : end + 1], weights=np.diff(times[start : end + 1])))

    density = result.scenario.material.solids_density
    duty = replace(
        result.duty_at(times[end]),
        feed_solids=mean("feed_solids_kg_s") / density,
        feed_flow=mean("feed_flow_m3_s"),
        underflow=mean("underflow_m3_s"),
    )
    diagnosis = diagnose(steady_state(result.scenario, duty))
    return BuildUp(
        start=float(times[start]),
        mass=float(gains[start]),
        feed_solids=duty.feed_solids,
        underflow=duty.underflow,
        solids_drawn=float(duty.feed_solids - gains[start] / density / spans[start]),
        least_underflow=diagnosis.more_pumping.underflow if diagnosis and diagnosis.more_pumping else None,
    )
