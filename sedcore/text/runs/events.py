"""The events that a run is watched for, and the limits that it is held to."""

from dataclasses import dataclass, replace

from ...analysis.runs.judgement import BED_LOST, DILUTES, EMPTIED, criteria, limit_values
from ...analysis.runs.verdict import Event
from ...language import N_, all_of, gettext, ngettext, paragraph
from ...model.display import Display
from ...model.scenario import Scenario
from ...model.trends import LIMITS, PLANT_LIMITS
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW


@dataclass(frozen=True)
class _Clauses:
    """One event, with no time, at a time, and from the start."""

    bare: str
    timed: str
    from_the_start: str


_BED_AT_TOP = _Clauses(
    N_("the bed reaches the top"),
    N_("the bed reaches the top at {time}"),
    N_("the bed is at the top from the start"),
)
_CLAUSES = {
    BED_AT_FEED: _Clauses(
        N_("the bed reaches the feedwell"),
        N_("the bed reaches the feedwell at {time}"),
        N_("the bed is at the feedwell from the start"),
    ),
    SOLIDS_OVERFLOW: _Clauses(
        N_("solids overflow"),
        N_("solids overflow at {time}"),
        N_("solids overflow from the start"),
    ),
    BED_LOST: _Clauses(
        N_("the bed is pumped out"),
        N_("the bed is pumped out at {time}"),
        N_("the bed is pumped out from the start"),
    ),
    EMPTIED: _Clauses(
        N_("the vessel is pumped empty"),
        N_("the vessel is pumped empty at {time}"),
        N_("the vessel is pumped empty from the start"),
    ),
    DILUTES: _Clauses(
        N_("the underflow is thinner than the feed"),
        N_("the underflow is thinner than the feed at {time}"),
        N_("the underflow is thinner than the feed from the start"),
    ),
}


def _clauses(key: str, has_feedwell: bool) -> _Clauses:
    return _BED_AT_TOP if key == BED_AT_FEED and not has_feedwell else _CLAUSES[key]


def limit_noun(key: str) -> str:
    """The trend that a limit bounds, as it is named in a list."""
    return gettext(LIMITS[key].declared.noun)


def is_worded(key: str) -> bool:
    """Whether a milestone is one that verdicts speak of."""
    return key in _CLAUSES or key in LIMITS


def event_clause(event: Event, has_feedwell: bool, display: Display, time: str | None = None) -> str:
    """What happened and when, as a clause. `time` stands in for the event's own, to give it with a range."""
    if event.units:
        clause = event_clause(replace(event, units=()), has_feedwell, display, time)
        names = all_of(event.units)
        return ngettext(
            "in unit {names}, {event}", "in units {names}, {event}", len(event.units), names=names, event=clause
        )
    time = time or display.moment(event.time)
    if event.limit is None:
        clauses = _clauses(event.key, has_feedwell)
        return gettext(clauses.timed if event.time else clauses.from_the_start, time=time)
    trend = gettext(LIMITS[event.key].declared.subject)
    limit = display.text(LIMITS[event.key].trend.kind, event.limit)
    if not event.time:
        return gettext("{trend} is outside its limit of {limit} from the start", trend=trend, limit=limit)
    if LIMITS[event.key].is_upper:
        return gettext("{trend} passes its limit of {limit} at {time}", trend=trend, limit=limit, time=time)
    return gettext("{trend} falls under its limit of {limit} at {time}", trend=trend, limit=limit, time=time)


def event_phrase(key: str, has_feedwell: bool) -> str:
    """What happened, as an item in a list."""
    if key in _CLAUSES:
        return gettext(_clauses(key, has_feedwell).bare)
    if LIMITS[key].is_upper:
        return gettext("{trend} over the limit", trend=limit_noun(key))
    return gettext("{trend} under the limit", trend=limit_noun(key))


def event_label(key: str, has_feedwell: bool) -> str:
    """The name of the time at which a milestone comes."""
    if key == BED_AT_FEED:
        return gettext("Bed reaches the feedwell at") if has_feedwell else gettext("Bed reaches the top at")
    if key == SOLIDS_OVERFLOW:
        return gettext("Solids overflow at")
    trend = gettext(LIMITS[key].trend.label)
    if LIMITS[key].is_upper:
        return gettext("{trend} over the limit at", trend=trend)
    return gettext("{trend} under the limit at", trend=trend)


def limits_text(scenario: Scenario, display: Display | None = None) -> str:
    """What a run of this scenario is held to."""
    common = limit_values(scenario)
    apart = [
        part.name
        for part in scenario.parts
        if limit_values(part.scenario) != {key: value for key, value in common.items() if key not in PLANT_LIMITS}
    ]
    if not apart:
        return _common_limits_text(scenario, display)
    own = ngettext(
        "Unit {names} has limits of its own.",
        "Units {names} have limits of their own.",
        len(apart),
        names=all_of(apart),
    )
    return paragraph(_common_limits_text(scenario, display) if common else None, own)


def _common_limits_text(scenario: Scenario, display: Display | None) -> str:
    has_feedwell = scenario.vessel.shape.feed_height is not None
    values = limit_values(scenario)
    if not values:
        if not has_feedwell:
            return gettext("No limits are set, so the test is that the vessel does not fill.")
        return gettext("No limits are set, so the test is no solids overflow and the bed under the feedwell.")
    display = display or Display.of(scenario)
    limits = [_bound(key, value, display) for key, value in values.items()]
    if SOLIDS_OVERFLOW in criteria(scenario):
        limits.append(gettext("no solids overflow"))
    if BED_AT_FEED in criteria(scenario):
        limits.append(gettext("the bed under the feedwell") if has_feedwell else gettext("the bed under the top"))
    return gettext("The limits are: {limits}.", limits=", ".join(limits))


def _bound(key: str, value: float, display: Display) -> str:
    limit = display.text(LIMITS[key].trend.kind, value)
    if LIMITS[key].is_upper:
        return gettext("{trend} at most {limit}", trend=limit_noun(key), limit=limit)
    return gettext("{trend} at least {limit}", trend=limit_noun(key), limit=limit)
