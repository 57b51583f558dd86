"""The answer of Find a setting."""

from ...analysis.runs.verdict import Event
from ...analysis.steady.safe_side import at_least, at_most
from ...analysis.studies.search import LARGEST_FACTOR
from ...analysis.studies.setting import STOPPED, Lever, SettingFinding
from ...language import N_, gettext, paragraph
from ...model.display import Display
from ...model.scenario import Scenario
from ...model.sludge_words import is_sludge
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW
from ..runs.events import limit_noun, limits_text
from ..runs.verdict import Verdict, run_verdict

_MOST_RATES_NAMED = 4

# Each has the sentence without a rate, and with one.
_CUT = (N_("Cut the feed by {share} %, {period}."), N_("Cut the feed by {share} %, to {rate}, {period}."))
_RAISE = (N_("Raise the pump by {share} %, {period}."), N_("Raise the pump by {share} %, to {rate}, {period}."))
_SLOW = (N_("Slow the pump by {share} %, {period}."), N_("Slow the pump by {share} %, to {rate}, {period}."))
_NOTHING_WORKS = {
    "pump": N_("No pump rate {period} keeps this run inside its limits."),
    "feed": N_("No feed cut {period} keeps this run inside its limits."),
}

# Each has the sentence for a failure that comes before the change starts, and for a later one.
_FAILURES = {
    BED_AT_FEED: (
        N_("Before the change can act, the bed reaches the feedwell at {time}."),
        N_("As it stands, the bed reaches the feedwell at {time}."),
    ),
    SOLIDS_OVERFLOW: (
        N_("Before the change can act, solids overflow at {time}."),
        N_("As it stands, solids overflow at {time}."),
    ),
    STOPPED: (
        N_("Before the change can act, the run stops at {time}."),
        N_("As it stands, the run stops at {time}."),
    ),
}
_BED_AT_TOP = (
    N_("Before the change can act, the bed reaches the top at {time}."),
    N_("As it stands, the bed reaches the top at {time}."),
)
_LIMIT_CROSSED = (
    N_("Before the change can act, the {trend} limit is crossed at {time}."),
    N_("As it stands, the {trend} limit is crossed at {time}."),
)


def scaled_name(scenario: Scenario, change: Lever, factor: float) -> str:
    """The name of the scenario that has a setting written into it."""
    message = N_("{name}, pump {share} %") if change == "pump" else N_("{name}, feed {share} %")
    return gettext(message, name=scenario.name[:170], share=f"{100 * (factor - 1):+.4g}")


def setting_verdict(finding: SettingFinding, scenario: Scenario, units: str) -> Verdict:
    display = Display.of(scenario, units)
    limits = limits_text(scenario, display)
    period = _period(finding, display)
    if finding.failure:
        headline = gettext(_NOTHING_WORKS[finding.change], period=period)
        return Verdict(headline, paragraph(_why_not(finding, finding.failure, scenario, display), limits), True)
    assert finding.run and finding.factor is not None
    run = run_verdict(finding.run, display)
    if finding.factor == 1:
        headline = gettext("No change is needed: this run stays inside its limits.")
        return Verdict(headline, paragraph(run.headline, limits), run.abnormal)
    # Rounded away from the old rates, so that they work as printed.
    rate_text = at_least if finding.factor > 1 else at_most
    rates = list(dict.fromkeys(rate_text(display, rate.kind, rate.value, 4) for rate in finding.rates))
    plain, with_rate = _CUT if finding.change == "feed" else _RAISE if finding.factor > 1 else _SLOW
    values = {"share": f"{100 * abs(finding.factor - 1):.4g}", "period": period}
    headline = gettext(with_rate, rate=rates[0], **values) if len(rates) == 1 else gettext(plain, **values)
    detail = paragraph(_new_rates(rates), run.headline, limits, *_cautions(finding, scenario, display))
    return Verdict(headline, detail, run.abnormal)


def _period(finding: SettingFinding, display: Display) -> str:
    start = display.moment(finding.start)
    if finding.end is None:
        return gettext("from {start} on", start=start) if finding.start else gettext("from the start")
    end = display.moment(finding.end)
    if finding.start:
        return gettext("from {start} until {end}", start=start, end=end)
    return gettext("from the start until {end}", end=end)


def _new_rates(rates: list[str]) -> str | None:
    if not 1 < len(rates) <= _MOST_RATES_NAMED:
        return None
    in_turn = rates[0]
    for rate in rates[1:]:
        in_turn = gettext("{first}, then {last}", first=in_turn, last=rate)
    return gettext("The scheduled rates become {rates}.", rates=in_turn)


def _cautions(finding: SettingFinding, scenario: Scenario, display: Display) -> list[str]:
    span = display.text("time", scenario.operation.duration)
    cautions = [gettext("This is the least change that lasts the run's {span}, so it leaves no margin.", span=span)]
    if finding.still_filling:
        cautions.append(gettext("The vessel is still filling at the end, so a longer run may need more."))
    if finding.change == "pump" and is_sludge(scenario.material) and not scenario.basin:
        cautions.append(gettext("The feed flow is as scheduled. If a higher return adds to it, this is too little."))
    return cautions


def _why_not(finding: SettingFinding, failure: Event, scenario: Scenario, display: Display) -> str:
    values = {"time": display.moment(failure.time)}
    if failure.limit is not None:
        too_late, as_it_stands = _LIMIT_CROSSED
        values["trend"] = limit_noun(failure.key)
    elif failure.key == BED_AT_FEED and scenario.vessel.shape.feed_height is None:
        too_late, as_it_stands = _BED_AT_TOP
    else:
        too_late, as_it_stands = _FAILURES[failure.key]
    if failure.time <= finding.start:
        return gettext(too_late, **values)
    if finding.change == "feed":
        tried = gettext("Cuts down to no feed were tried.")
    else:
        tried = gettext(
            "Rates from 0 to {factor} times the scheduled ones were tried; a stopped pump stays stopped.",
            factor=f"{LARGEST_FACTOR:g}",
        )
    return paragraph(gettext(as_it_stands, **values), tried)
