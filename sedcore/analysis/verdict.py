"""The answer of a run, in a sentence."""

from dataclasses import dataclass

from ..model.display import Display, is_sludge
from ..simulation.result import Result
from ..simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW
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
    display, record = Display.of(result.scenario, units), result.record
    if record.stop_reason:
        return Verdict(f"The run stopped at {display.moment(result.times[-1])}.", record.stop_reason, True)
    limits = _limits_crossed(result, display)
    if not len(result.scenario.plan):
        batch = _batch(result, display)
        return Verdict(batch.headline, f"{_sentence(limits)} {batch.detail}".strip(), bool(limits))
    has_feedwell = result.scenario.vessel.shape.feed_height is not None
    events, detail = [], _ending(result, display)
    if SOLIDS_OVERFLOW in record.milestones:
        events.append(f"solids overflow {_when(record.milestones[SOLIDS_OVERFLOW], display)}")
        lost, fed = result.series["overflowed_kg"][-1], result.series["fed_kg"][-1]
        share = f", {100 * lost / fed:.2g} % of the feed," if 0 < lost < 0.995 * fed else ""
        detail = f"{display.text('mass', lost)} of solids{share} go over the weir. {detail}"
    if BED_AT_FEED in record.milestones:
        moment, place = record.milestones[BED_AT_FEED], "feedwell" if has_feedwell else "top"
        events.append(f"the bed {'reaches' if moment else 'is at'} the {place} {_when(moment, display)}")
    if limits and not events:
        events.append(limits.pop(0))
    if events:
        return Verdict(_sentence(events), f"{_sentence(limits)} {detail}".strip(), True)
    clauses = ["no solids overflow" if has_feedwell else "the vessel takes all its feed"]
    clauses += ["every limit holds"] if result.scenario.limits.conditions() else []
    return Verdict(_sentence([*clauses, _peak(result, display)]), detail, False)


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


def _limits_crossed(result: Result, display: Display) -> list[str]:
    """A clause for each of the user's limits that is broken, earliest first."""
    crossed = [limit for limit in set_limits(result) if limit.crossed_at is not None]
    clauses = []
    for limit in sorted(crossed, key=lambda limit: limit.crossed_at or 0):
        verb = ("passes" if limit.upper else "falls under") if limit.crossed_at else "is outside"
        clauses.append(
            f"the {limit.subject} {verb} its limit of {limit.text(display)} {_when(limit.crossed_at or 0, display)}"
        )
    return clauses


def _ending(result: Result, display: Display) -> str:
    end = {name: float(values[-1]) for name, values in result.series.items()}
    after = f"After {display.text('time', end['time_s'])}"
    if end["inventory_kg"] <= 1e-6 * result.series["inventory_kg"].max():
        return f"{after} the vessel holds no solids."
    place = "the underflow is" if end["underflow_m3_s"] > 0 else "the pump is off and the outlet is at"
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
