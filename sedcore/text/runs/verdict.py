"""The answer of a run, in a sentence."""

from dataclasses import dataclass, replace

from ...analysis.ranges.runs import STOPPED
from ...analysis.ranges.spread import Range
from ...analysis.runs.verdict import Batch, Ending, Event, Loss, Peak, RunFinding, run_finding
from ...language import N_, capitalised, gettext, paragraph, sentence_of
from ...model.display import Display
from ...model.public import public
from ...model.trends import LIMITS
from ...simulation.result import Result
from ..ranges.rounding import NO_RANGES, Ranged
from ..ranges.runs import doubtful_events, ranged_figures
from .events import event_clause

# By the pump's state, and whether there is a bed.
_ENDINGS = {
    ("running", False): N_("After {time} the underflow is {concentration}."),
    ("running", True): N_("After {time} the underflow is {concentration}, with the bed at {level}."),
    ("paused", False): N_("After {time} the pump is in its timer's pause and the outlet is at {concentration}."),
    ("paused", True): N_(
        "After {time} the pump is in its timer's pause and the outlet is at {concentration}, with the bed at {level}."
    ),
    ("off", False): N_("After {time} the pump is off and the outlet is at {concentration}."),
    ("off", True): N_("After {time} the pump is off and the outlet is at {concentration}, with the bed at {level}."),
}
# By what stood highest, and whether it is still rising.
_PEAKS = {
    ("bed", False): N_("the bed peaks at {level}"),
    ("bed", True): N_("the bed ends at {level} and is still rising"),
    ("blanket", False): N_("the blanket peaks at {level}"),
    ("blanket", True): N_("the blanket ends at {level} and is still rising"),
}
# By whether the share of the feed is given, and whether the peak is.
_LOSSES = {
    (False, False): N_("{mass} of solids go over the weir."),
    (False, True): N_("{mass} of solids go over the weir, at up to {peak}."),
    (True, False): N_("{mass} of solids, {share} % of the feed, go over the weir."),
    (True, True): N_("{mass} of solids, {share} % of the feed, go over the weir, at up to {peak}."),
}


@dataclass(frozen=True)
class Verdict:
    """An answer in words. `str` gives the headline, the detail and any caution.

    Attributes
    ----------
    headline : str
        The answer in one sentence.
    detail : str
        The sentences that support it.
    abnormal : bool
        Whether it tells of trouble.
    caution : str
        Empty, unless the answer is too close to call or its trends may be over 1 % off.
    """

    headline: str
    detail: str
    abnormal: bool
    caution: str = ""

    def __str__(self) -> str:
        return paragraph(f"{self.headline} {self.detail}", self.caution)


@public
def verdict(result: Result, units: str = "metric") -> Verdict:
    """Say what happened in a run, and when.

    A run is held to its scenario's limits, and to two that need no setting: solids must not overflow, and the bed
    must not reach the feedwell. If the material has members, they are run too. Times and levels then have ranges,
    and trouble that comes for a tenth of the members or more makes the run abnormal.

    Parameters
    ----------
    result : Result
        The run.
    units : {"metric", "us", "model"}
        The units of the figures in the sentences.

    Returns
    -------
    Verdict
        Its `headline`, its `detail`, and whether the run is `abnormal`.

    Examples
    --------
    >>> import sedcore
    >>> answer = sedcore.verdict(sedcore.simulate(sedcore.preset("tailings-steady")))
    >>> answer.abnormal
    False
    >>> answer.headline.partition(";")[0]
    'No solids overflow'
    """
    finding = run_finding(result)
    display = Display.of(result.scenario, units)
    answer = _with_range(finding, result, result.range, display) if result.range else run_verdict(finding, display)
    return replace(answer, caution=paragraph(*(notice.text for notice in result.record.cautions)))


def _with_range(finding: RunFinding, result: Result, found: Range, display: Display) -> Verdict:
    ranged = ranged_figures(found, display)
    answer = run_verdict(finding, display, ranged)
    warnings, others = doubtful_events(found, result.scenario, display)
    if finding.abnormal or not warnings:
        return replace(answer, detail=paragraph(sentence_of(warnings + others), answer.detail))
    central = gettext("On the best estimate, {clauses}.", clauses="; ".join(headline_clauses(finding, display, ranged)))
    detail = paragraph(sentence_of(others), answer.headline if finding.batch else central, answer.detail)
    return Verdict(sentence_of(warnings), detail, True)


def run_verdict(finding: RunFinding, display: Display, ranged: Ranged = NO_RANGES) -> Verdict:
    headline = sentence_of(headline_clauses(finding, display, ranged))
    others = sentence_of(_clauses(finding.others, finding, display, ranged))
    if finding.stop:
        return Verdict(headline, paragraph(finding.stop.text, others), finding.abnormal)
    if finding.batch:
        settling, bottom = _batch_sentences(finding.batch, finding.ending, display, ranged)
        if finding.leading:
            return Verdict(headline, paragraph(others, settling, bottom), finding.abnormal)
        return Verdict(settling, bottom, finding.abnormal)
    loss = _loss_text(finding.loss, display, ranged) if finding.loss else None
    if finding.non_settling:
        mass = display.text("mass", finding.non_settling)
        loss = gettext("{mass} of solids that do not settle leave with the water.", mass=mass)
    detail = paragraph(others, loss, *_loop_sentences(finding, display), ending_text(finding.ending, display, ranged))
    return Verdict(headline, detail, finding.abnormal)


def _loop_sentences(finding: RunFinding, display: Display) -> list[str]:
    """The permit's averages, and the basin's concentration."""
    sentences = []
    for key, peak in finding.permit.items():
        trend = gettext(LIMITS[key].declared.subject)
        sentences.append(
            sentence_of([gettext("{trend} peaks at {value}", trend=trend, value=display.text("dilute", peak))])
        )
    if finding.permit and not finding.has_effluent_floor:
        sentences.append(
            gettext("That counts only sludge that washes out. Give your usual effluent's solids under Equipment.")
        )
    if finding.basin:
        first, lowest, last = (display.text("concentration", each) for each in finding.basin)
        if lowest not in (first, last):
            sentences.append(
                gettext(
                    "The MLSS falls from {first} to {lowest}, and ends at {last}.",
                    first=first,
                    lowest=lowest,
                    last=last,
                )
            )
        elif first != last:
            sentences.append(gettext("The MLSS goes from {first} to {last}.", first=first, last=last))
    return sentences


def _clauses(events: tuple[Event, ...], finding: RunFinding, display: Display, ranged: Ranged) -> list[str]:
    """A range is of the first time that an event comes, in whichever unit."""
    firsts = {each.key: each for each in sorted((*finding.leading, *finding.others), key=lambda each: -each.time)}
    return [
        event_clause(
            event, finding.has_feedwell, display, ranged.get(event.key) if event == firsts[event.key] else None
        )
        for event in events
    ]


def headline_clauses(finding: RunFinding, display: Display, ranged: Ranged = NO_RANGES) -> list[str]:
    """What the headline says, unless the run is a batch in which all is well."""
    leading = _clauses(finding.leading, finding, display, ranged)
    if finding.stop:
        time = ranged.get(STOPPED) or display.moment(finding.ending.time)
        return [gettext("the run stopped at {time}", time=time), *leading]
    return leading or _all_well(finding, display, ranged)


def ending_text(ending: Ending, display: Display, ranged: Ranged = NO_RANGES) -> str:
    time = display.time_until(ending.time)
    if not ending.holds_solids:
        return gettext("After {time} the vessel holds no solids.", time=time)
    return gettext(
        _ENDINGS[ending.pump, ending.bed_level > 0],
        time=time,
        concentration=ranged.get("final_underflow") or display.text("concentration", ending.outlet_concentration),
        level=ranged.get("final_bed_level") or display.text("length", ending.bed_level),
    )


def _all_well(finding: RunFinding, display: Display, ranged: Ranged) -> list[str]:
    clauses = []
    if not finding.has_feedwell:
        clauses.append(gettext("the vessel takes all its feed"))
    elif not finding.loss:
        clauses.append(gettext("no solids overflow"))
    if finding.has_limits:
        clauses.append(gettext("every limit holds"))
    return [*clauses, _peak_clause(finding.peak, display, ranged)]


def _peak_clause(peak: Peak, display: Display, ranged: Ranged) -> str:
    if peak.level is None:
        return gettext("no compacted bed forms") if peak.of == "bed" else gettext("no blanket builds up")
    key = "peak_bed_level" if peak.of == "bed" else "peak_interface_level"
    level = ranged.get(key) or display.text("length", peak.level)
    return gettext(_PEAKS[peak.of, peak.is_rising], level=level)


def _loss_text(loss: Loss, display: Display, ranged: Ranged) -> str:
    if "overflowed" in ranged:
        return capitalised(gettext(_LOSSES[False, False], mass=ranged["overflowed"]))
    values = {"mass": display.text("mass", loss.mass)}
    if loss.share_of_feed is not None:
        values["share"] = f"{100 * loss.share_of_feed:.2g}"
    if loss.peak_concentration is not None:
        values["peak"] = display.text("dilute", loss.peak_concentration)
    return gettext(_LOSSES["share" in values, "peak" in values], **values)


def _batch_sentences(batch: Batch, ending: Ending, display: Display, ranged: Ranged) -> tuple[str, str]:
    if not batch.holds_solids:
        return gettext("The vessel holds only water."), gettext("Give it an initial concentration or a feed.")
    settling = gettext(
        "The interface goes from {start} to {end} in {time}.",
        start=display.text("length", batch.first_interface_level),
        end=ranged.get("final_interface_level") or display.text("length", batch.last_interface_level),
        time=display.text("time", ending.time),
    )
    bottom = ranged.get("final_underflow") or display.text("concentration", ending.outlet_concentration)
    return settling, gettext("The bottom reaches {concentration}.", concentration=bottom)
