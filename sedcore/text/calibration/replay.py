"""A replay in words and tables."""

from dataclasses import dataclass

from ...analysis.calibration.replay.findings import Gap, ReplayFindings, replay_findings
from ...analysis.calibration.replay.outcome import Replay
from ...analysis.runs.verdict import run_finding
from ...language import N_, all_of, gettext, paragraph
from ...model.columns.plant_roles import MEASUREMENTS, PLANT_ROLES
from ...model.display import Display
from ...model.quantities.numbers import rounded
from ..runs.verdict import Verdict, headline_clauses, verdict
from ..studies.build_up import build_up_text
from .quality import imbalance_size

_AFTER_GAP = {
    "level": N_("The replay starts again from the bed level measured after it."),
    "pressure": N_("The replay starts again from the bed pressure measured after it."),
    "carried": N_("The measurements after it give no bed, so the replay goes on with the bed that it had before."),
    "steady": N_("The replay starts after it."),
    None: N_("The replay ends before it."),
}
_CORRECTED_METERS = {"feed": N_("feed meter × {factor}"), "underflow": N_("underflow meter × {factor}")}


@dataclass(frozen=True)
class ReplayReport:
    """The first row of `scores` is its headings. The `warnings` are reasons not to rely on the replay."""

    headline: str
    follows: bool
    factors: str
    scores: list[list[str]]
    warnings: list[str]
    notices: list[str]


def replay_report(findings: ReplayFindings, units: str = "metric") -> ReplayReport:
    display = Display.of(findings.replay.result.scenario, units)
    return ReplayReport(
        headline=_headline(findings, display),
        follows=findings.follows,
        factors=_factors(findings, display),
        scores=_score_table(findings, display),
        warnings=[_drift(findings, display)] if findings.replay.drifts else [],
        notices=_notices(findings, display),
    )


def replay_verdict(replay: Replay, units: str) -> Verdict:
    report = replay_report(replay_findings(replay), units)
    abnormal = not report.follows or replay.drifts or bool(replay.result.record.stop_reason)
    return Verdict(report.headline, paragraph(report.factors, *report.warnings, *report.notices), abnormal)


def build_up_in(replay: Replay, units: str) -> str:
    """What led to an overflow or to a bed at the feedwell; nothing if there was neither."""
    return build_up_text(replay.result, units, [start for start, _ in replay.known])


def story(replay: Replay, units: str) -> Verdict:
    """What happened in the vessel, as the model has it."""
    outcome = verdict(replay.result, units)
    clauses = headline_clauses(run_finding(replay.result), Display.of(replay.result.scenario, units))
    headline = gettext("In the replay, {events}.", events="; ".join(clauses))
    return Verdict(headline, build_up_in(replay, units) or outcome.detail, outcome.abnormal)


def _nouns(roles: list[str]) -> str:
    return all_of(gettext(PLANT_ROLES[role].noun) for role in roles)


def _error(findings: ReplayFindings, display: Display, role: str, error: float | None) -> str:
    if error is None:
        return gettext("no data")
    kind = MEASUREMENTS[role].kind
    usual = findings.usual[role]
    # Per cent by weight is not linear in the volume fraction, so an error is converted where the plant runs.
    shown = display.show(kind, usual + error / 2) - display.show(kind, usual - error / 2)
    return f"{rounded(shown, 2)}\u00a0{display.unit(kind)}"


def _headline(findings: ReplayFindings, display: Display) -> str:
    if not findings.tested:
        outcome = verdict(findings.replay.result, display.system)
        return paragraph(outcome.headline, gettext("There is no measurement to test it against."))
    errors = all_of(
        gettext(
            "the {measurement} by {error}",
            measurement=_nouns([score.role]),
            error=_error(findings, display, score.role, score.rest),
        )
        for score in findings.replay.scores
        if score.role in findings.tested
    )
    rest = display.text("time", findings.rest)
    misses = gettext("Over the last {duration} the model misses {errors}.", duration=rest, errors=errors)
    return paragraph(misses, _against_holding(findings))


def _against_holding(findings: ReplayFindings) -> str:
    if findings.beaten:
        return gettext(
            "For the {measurements}, holding the last value does better.", measurements=_nouns(findings.beaten)
        )
    if findings.astray:
        return gettext(
            "That beats holding the last value, but the model strays too far from the {measurements} to be trusted.",
            measurements=_nouns(findings.astray),
        )
    return gettext("That beats holding the last value.")


def _factors(findings: ReplayFindings, display: Display) -> str:
    factors = findings.replay.factors
    items = []
    if findings.replay.fitted:
        items.append(gettext("settling velocity × {factor}", factor=rounded(factors.settling)))
        if factors.strength != 1:
            items.append(gettext("bed strength × {factor}", factor=rounded(factors.strength)))
        if factors.bed_offset:
            items.append(gettext("bed sensor offset {offset}", offset=display.text("length", factors.bed_offset, 2)))
        if factors.pressure_offset:
            offset = display.text("pressure", factors.pressure_offset, 2)
            items.append(gettext("pressure gauge offset {offset}", offset=offset))
    if factors.meter != "none":
        items.append(gettext(_CORRECTED_METERS[factors.meter], factor=f"{factors.meter_factor:.3f}"))
    if not items:
        return gettext("No factors are fitted.")
    first_part = display.text("time", findings.first_part)
    fitted = gettext("From the first {duration}: {factors}.", duration=first_part, factors=", ".join(items))
    unchecked = gettext("The material that these factors make is illustrative until a replay bears it out.")
    return paragraph(fitted, unchecked if findings.replay.fitted and not findings.replay.checked_material else None)


def _score_table(findings: ReplayFindings, display: Display) -> list[list[str]]:
    headings = [
        gettext("RMS error"),
        gettext("First {duration}", duration=display.text("time", findings.first_part)),
        gettext("Last {duration}", duration=display.text("time", findings.rest)),
        gettext("Holding the last value"),
    ]
    rows = [
        [
            gettext(PLANT_ROLES[score.role].label),
            *(_error(findings, display, score.role, error) for error in (score.first_part, score.rest, score.holding)),
        ]
        for score in findings.replay.scores
    ]
    return [headings, *rows] if rows else []


def _drift(findings: ReplayFindings, display: Display) -> str:
    more = N_(
        "Do not rely on this yet: over the first {duration} the meters show {share} more solids going in "
        "than coming out."
    )
    less = N_(
        "Do not rely on this yet: over the first {duration} the meters show {share} less solids going in "
        "than coming out."
    )
    imbalance = findings.replay.imbalance
    first_part = display.text("time", findings.first_part)
    return paragraph(
        gettext(more if imbalance > 0 else less, duration=first_part, share=imbalance_size(imbalance)),
        gettext("Unless solids overflowed then, a meter is biased and the replay drifts. Choose a meter correction."),
    )


def _notices(findings: ReplayFindings, display: Display) -> list[str]:
    record = findings.replay.result.record
    notices = [record.stop_reason] if record.stop_reason else []
    notices += [notice.text for notice in record.notices]
    if findings.lacks_bed_reading:
        notices.append(
            gettext("The underflow density follows from the flows. It takes a bed reading to check a material.")
        )
    notices += [_gap(gap, display) for gap in findings.longest_gaps]
    if findings.shorter_gaps:
        notices.append(
            gettext(
                "Shorter gaps that are not replayed: {number}. After {measured} of them the replay starts again "
                "from the measured bed; after any other it goes on with the bed that it had.",
                number=f"{len(findings.shorter_gaps):,}",
                measured=f"{findings.shorter_gaps_measured:,}",
            )
        )
    if findings.starts_steady:
        notices.append(gettext("The first measurements give no bed to start from, so the start is steady."))
    return notices


def _gap(gap: Gap, display: Display) -> str:
    skipped = gettext(
        "The gap of {duration} from {moment} is not replayed.",
        duration=display.text("time", gap.end - gap.start),
        moment=display.moment(gap.start),
    )
    is_before_start = gap.start == 0 and gap.resumes_from
    return paragraph(skipped, gettext(_AFTER_GAP["steady" if is_before_start else gap.resumes_from]))
