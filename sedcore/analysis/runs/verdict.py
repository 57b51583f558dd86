"""The answer of a run, in a sentence."""

from dataclasses import dataclass

import numpy as np

from ...model.display import Display, is_sludge
from ...simulation.result import Result
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW, overflow_threshold
from ...simulation.steady.timers import standing_timers
from .judgement import FAILINGS, RunJudgement, events, judge_run
from .readings import set_limits

# A share of the height: a few cells.
_LEAST_BLANKET = 0.01


@dataclass(frozen=True)
class Verdict:
    headline: str
    detail: str
    abnormal: bool

    def __str__(self) -> str:
        return f"{self.headline} {self.detail}"


def verdict(result: Result, units: str = "metric") -> Verdict:
    """What happened, with times and figures in a unit system: "metric", "us" or "model"."""
    display = Display.of(result.scenario, units)
    judged = judge_run(result)
    clauses = _clauses(result, judged, display)
    leading = _leading(result, judged)
    headline = [clauses.pop(key) for key in leading]
    others = _sentence(list(clauses.values()))
    if result.record.stop_reason:
        stop = f"the run stopped at {display.moment(result.times[-1])}"
        return Verdict(_sentence([stop, *headline]), _joined(result.record.stop_reason, others), True)
    if not len(result.scenario.plan):
        batch = _batch(result, display)
        if not headline:
            return batch
        return Verdict(_sentence(headline), _joined(others, batch.headline, batch.detail), True)
    detail = _joined(others, _loss(result, display), ending(result, display))
    return Verdict(_sentence(headline or _all_well(result, display)), detail, judged.abnormal)


def headline_time(result: Result) -> float:
    """The time of the first report that shows what the headline opens with; the end if all is well."""
    judged = judge_run(result)
    leading = _leading(result, judged)
    if judged.stopped_at is not None or not leading:
        return float(result.times[-1])
    moment = (judged.breaches | judged.failings)[leading[0]]
    return float(result.times[min(int(np.searchsorted(result.times, moment)), result.times.size - 1)])


def _leading(result: Result, judged: RunJudgement) -> list[str]:
    """What the headline names: a limit that is crossed before anything else, then the overflow and the feedwell."""
    if not judged.breaches:
        return list(judged.failings)
    first = next(iter(judged.breaches))
    grave = [key for key in (SOLIDS_OVERFLOW, BED_AT_FEED) if key in judged.breaches]
    return grave if first in grave else [first, *grave]


def _clauses(result: Result, judged: RunJudgement, display: Display) -> dict[str, str]:
    """One for each thing that happened, in order of time. Some may be no fault under the user's own limits."""
    limits = dict(zip(result.scenario.limits.conditions(), set_limits(result), strict=True))
    place = "top" if result.scenario.vessel.shape.feed_height is None else "feedwell"
    watched = events(result.scenario)
    moments = {key: moment for key, moment in result.record.milestones.items() if key in watched} | judged.failings
    clauses = {}
    for key, moment in sorted(moments.items(), key=lambda item: item[1]):
        if limit := limits.get(key):
            verb = ("passes" if limit.upper else "falls under") if moment else "is outside"
            event = f"the {limit.subject} {verb} its limit of {limit.text(display)}"
        elif key == BED_AT_FEED and not moment:
            event = f"the bed is at the {place}"
        else:
            event = (watched | FAILINGS)[key]
        clauses[key] = f"{event} {_when(moment, display)}"
    return clauses


def _all_well(result: Result, display: Display) -> list[str]:
    clauses = []
    if result.scenario.vessel.shape.feed_height is None:
        clauses.append("the vessel takes all its feed")
    elif SOLIDS_OVERFLOW not in result.record.milestones:
        clauses.append("no solids overflow")
    if result.scenario.limits.conditions():
        clauses.append("every limit holds")
    return [*clauses, _peak(result, display)]


def _loss(result: Result, display: Display) -> str:
    if SOLIDS_OVERFLOW not in result.record.milestones:
        return ""
    lost = result.series["overflowed_kg"][-1]
    fed = result.series["fed_kg"][-1]
    share = f", {100 * lost / fed:.2g} % of the feed," if 0 < lost < 0.995 * fed else ""
    peak = result.series["overflow_concentration"].max()
    worst = f", at up to {display.text('dilute', peak)}" if peak >= overflow_threshold(result.scenario) else ""
    return f"{display.text('mass', lost)} of solids{share} go over the weir{worst}."


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _peak(result: Result, display: Display) -> str:
    bed, blanket = (result.series[name].max() for name in ("bed_level_m", "interface_level_m"))
    if bed > 0:
        return f"the bed peaks at {display.text('length', bed)}"
    thicker_than_feed = result.scenario.interface_threshold >= 0.999 * result.series["feed_concentration"].max()
    if not (is_sludge(result.scenario.material) and thicker_than_feed):
        return "no compacted bed forms"
    builds = blanket > _LEAST_BLANKET * result.scenario.vessel.shape.height
    return f"the blanket peaks at {display.text('length', blanket)}" if builds else "no blanket builds up"


def _sentence(clauses: list[str]) -> str:
    text = "; ".join(clauses)
    return f"{text[0].upper()}{text[1:]}." if text else ""


def _when(moment: float, display: Display) -> str:
    return f"at {display.moment(moment)}" if moment > 0 else "from the start"


def ending(result: Result, display: Display) -> str:
    end = {name: float(values[-1]) for name, values in result.series.items()}
    after = f"After {display.text('time', end['time_s'])}"
    if end["inventory_kg"] <= 1e-6 * result.series["inventory_kg"].max():
        return f"{after} the vessel holds no solids."
    if end["underflow_m3_s"] > 0:
        place = "the underflow is"
    elif (result.scenario.plan.columns["underflow"][standing_timers(result.scenario)] > 0).any():
        place = "the pump is in its timer's pause and the outlet is at"
    else:
        place = "the pump is off and the outlet is at"
    bed = f", with the bed at {display.text('length', end['bed_level_m'])}" if end["bed_level_m"] > 0 else ""
    return f"{after} {place} {display.text('concentration', end['underflow_concentration'])}{bed}."


def _batch(result: Result, display: Display) -> Verdict:
    series = result.series
    if series["inventory_kg"][0] == 0:
        return Verdict("The vessel holds only water.", "Give it an initial concentration or a feed.", False)
    start, end = (display.text("length", level) for level in series["interface_level_m"][[0, -1]])
    headline = f"The interface goes from {start} to {end} in {display.text('time', result.times[-1])}."
    bottom = display.text("concentration", series["underflow_concentration"][-1])
    return Verdict(headline, f"The bottom reaches {bottom}.", False)
