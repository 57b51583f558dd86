"""The answer of a run, in a sentence."""

from dataclasses import dataclass, replace

from ...analysis.runs.verdict import Batch, Ending, Loss, Peak, RunFinding, run_finding
from ...language import N_, gettext, paragraph, sentence_of
from ...model.display import Display
from ...model.public import public
from ...simulation.notices import Imprecise, TooCloseToCall
from ...simulation.result import Result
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
    must not reach the feedwell.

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
    answer = run_verdict(run_finding(result), Display.of(result.scenario, units))
    cautions = [notice.text for notice in result.record.notices if isinstance(notice, Imprecise | TooCloseToCall)]
    return replace(answer, caution=paragraph(*cautions))


def run_verdict(finding: RunFinding, display: Display) -> Verdict:
    headline = sentence_of(headline_clauses(finding, display))
    others = sentence_of(event_clause(event, finding.has_feedwell, display) for event in finding.others)
    if finding.stop:
        return Verdict(headline, paragraph(finding.stop.text, others), finding.abnormal)
    if finding.batch:
        settling, bottom = _batch_sentences(finding.batch, finding.ending, display)
        if finding.leading:
            return Verdict(headline, paragraph(others, settling, bottom), finding.abnormal)
        return Verdict(settling, bottom, finding.abnormal)
    loss = _loss_text(finding.loss, display) if finding.loss else None
    if finding.non_settling:
        mass = display.text("mass", finding.non_settling)
        loss = gettext("{mass} of solids that do not settle leave with the water.", mass=mass)
    return Verdict(headline, paragraph(others, loss, ending_text(finding.ending, display)), finding.abnormal)


def headline_clauses(finding: RunFinding, display: Display) -> list[str]:
    """What the headline says, unless the run is a batch in which all is well."""
    leading = [event_clause(event, finding.has_feedwell, display) for event in finding.leading]
    if finding.stop:
        return [gettext("the run stopped at {time}", time=display.moment(finding.ending.time)), *leading]
    return leading or _all_well(finding, display)


def ending_text(ending: Ending, display: Display) -> str:
    time = display.time_until(ending.time)
    if not ending.holds_solids:
        return gettext("After {time} the vessel holds no solids.", time=time)
    return gettext(
        _ENDINGS[ending.pump, ending.bed_level > 0],
        time=time,
        concentration=display.text("concentration", ending.outlet_concentration),
        level=display.text("length", ending.bed_level),
    )


def _all_well(finding: RunFinding, display: Display) -> list[str]:
    clauses = []
    if not finding.has_feedwell:
        clauses.append(gettext("the vessel takes all its feed"))
    elif not finding.loss:
        clauses.append(gettext("no solids overflow"))
    if finding.has_limits:
        clauses.append(gettext("every limit holds"))
    return [*clauses, _peak_clause(finding.peak, display)]


def _peak_clause(peak: Peak, display: Display) -> str:
    if peak.level is None:
        return gettext("no compacted bed forms") if peak.of == "bed" else gettext("no blanket builds up")
    level = display.text("length", peak.level)
    if peak.of == "bed":
        return gettext("the bed peaks at {level}", level=level)
    return gettext("the blanket peaks at {level}", level=level)


def _loss_text(loss: Loss, display: Display) -> str:
    values = {"mass": display.text("mass", loss.mass)}
    if loss.share_of_feed is not None:
        values["share"] = f"{100 * loss.share_of_feed:.2g}"
    if loss.peak_concentration is not None:
        values["peak"] = display.text("dilute", loss.peak_concentration)
    return gettext(_LOSSES["share" in values, "peak" in values], **values)


def _batch_sentences(batch: Batch, ending: Ending, display: Display) -> tuple[str, str]:
    if not batch.holds_solids:
        return gettext("The vessel holds only water."), gettext("Give it an initial concentration or a feed.")
    settling = gettext(
        "The interface goes from {start} to {end} in {time}.",
        start=display.text("length", batch.first_interface_level),
        end=display.text("length", batch.last_interface_level),
        time=display.text("time", ending.time),
    )
    bottom = display.text("concentration", ending.outlet_concentration)
    return settling, gettext("The bottom reaches {concentration}.", concentration=bottom)
