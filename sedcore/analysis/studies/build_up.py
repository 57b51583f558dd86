"""Why a run got into trouble: the solids that built up before it did, and what would have held them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...model.display import Display
from ...simulation.result import Result
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW
from ...simulation.steady.state import steady_state
from ..steady.admissibility import diagnose


def build_up_text(result: Result, units: str = "metric", restarts: Sequence[float] = ()) -> str:
    """About the climb to the first overflow, or else to the feedwell; nothing if there was none.

    The climb is not traced back past one of `restarts`, the times at which a replay took up again after a gap.
    """
    milestones, times, series = result.record.milestones, result.times, result.series
    trouble = milestones.get(SOLIDS_OVERFLOW, milestones.get(BED_AT_FEED, 0.0))
    end = int(np.searchsorted(times, trouble)) - 1
    first = int(np.searchsorted(times, max((each for each in restarts if each <= trouble), default=0.0)))
    if end <= first:
        return ""
    gains, spans = series["inventory_kg"][end] - series["inventory_kg"][:end], times[end] - times[:end]
    # Dividing by the root of the span, as for a change point, favours neither the last moment nor the whole record.
    start = first + int(np.argmax((gains / np.sqrt(spans))[first:]))
    if gains[start] <= 0:
        return ""

    def mean(column: str) -> float:
        """A report shows the flows that led up to it."""
        return float(np.average(series[column][start + 1 : end + 1], weights=np.diff(times[start : end + 1])))

    display, density = Display.of(result.scenario, units), result.scenario.material.solids_density
    duty = replace(
        result.duty_at(times[end]),
        feed_solids=mean("feed_solids_kg_s") / density,
        feed_flow=mean("feed_flow_m3_s"),
        underflow=mean("underflow_m3_s"),
    )
    drawn = duty.feed_solids - gains[start] / density / spans[start]
    text = (
        f"From {display.moment(times[start])} the feed averaged {display.text('solids_rate', duty.feed_solids)}, "
        f"and the pump, at {display.text('flow', duty.underflow)}, let {display.text('solids_rate', drawn)} out, "
        f"so {display.text('mass', gains[start])} built up."
    )
    diagnosis = diagnose(steady_state(result.scenario, duty))
    if diagnosis and diagnosis.more_pumping:
        text += f" That feed needs at least {display.text('flow', diagnosis.more_pumping.underflow)}."
    return text
