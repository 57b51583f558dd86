"""What the next hours hold, and how far to trust that."""

import math
from dataclasses import replace

from ...analysis.runs.verdict import Event
from ...analysis.tracking.outlook import HOURS_AHEAD, MOVES, TIMES, Crossing
from ...analysis.tracking.present import Present
from ...analysis.tracking.skill import LEAST_SCORED
from ...analysis.tracking.tank import INSTRUMENTS
from ...language import N_, gettext, paragraph, sentence_of
from ...model.display import Display
from ...model.quantities.dates import clock_text
from ...model.quantities.numbers import duration_text, rounded
from ...model.trends import BY_COLUMN
from ...simulation.setup import SOLIDS_OVERFLOW
from ..runs.events import event_clause, event_phrase
from ..runs.verdict import Verdict

# In s. A limit that is nearer than this is also given as the time that is left.
_SOON = 2 * 3600.0
_FLOW_KINDS = {
    "feed_flow": (N_("Feed flow"), "flow"),
    "feed_solids": (N_("Feed solids"), "solids_rate"),
    "influent": (N_("Influent"), "flow"),
    "underflow": (N_("Underflow pump"), "flow"),
    "return_flow": (N_("Return flow"), "flow"),
    "flocculant": (N_("Flocculant"), "dose"),
}


def display_of(present: Present, units: str) -> Display:
    """Its time zero is the last reading."""
    return replace(Display.of(present.plant, units), start=present.clock(present.tracker.time), duration=TIMES[-1])


def instrument_name(index: int) -> str:
    return gettext(BY_COLUMN[INSTRUMENTS[index].column].label)


def age_text(seconds: float) -> str:
    if seconds < 2 * 3600:
        return gettext("{count} min", count=max(round(seconds / 60), 0))
    return gettext("{count} h", count=round(seconds / 3600)) if seconds < 3 * 86400 else duration_text(seconds)


def stamp(present: Present, time: float) -> str:
    """A past moment."""
    if not (clock := present.clock(time)):
        return duration_text(time)
    return clock_text(clock, with_date=False) if present.tracker.time - time < 6 * 86400 else f"{clock:%Y-%m-%d %H:%M}"


def _when(seconds: float, display: Display) -> str:
    """To five minutes, which is all that a forecast knows."""
    if not display.start:
        return gettext("{time} from now", time=age_text(seconds))
    past = 60 * (display.start.minute % 5) + display.start.second
    return display.clock(max(round((seconds + past) / 300) * 300 - past, 0))


def _crossing_text(present: Present, unit: str, met: Crossing, display: Display) -> str:
    has_feedwell = present.tracker.tanks[unit].grid.has_feedwell
    event = Event(met.key, met.time, met.limit, (unit,) if unit else ())
    what = event_phrase(met.key, has_feedwell)
    what = gettext("{event} in unit {name}", event=what, name=unit) if unit else what
    first, last = (_when(min(each, TIMES[-1]), display) for each in (met.earliest, met.latest))
    if met.time == 0:
        if met.mended < math.inf:
            return gettext("Now: {event}, until about {time}.", event=what, time=_when(met.mended, display))
        return gettext("Now: {event}.", event=what)
    if met.time == math.inf:
        return gettext("Probably no limit is met, but there is a chance from {time}: {event}.", time=first, event=what)
    time = _when(met.time, display)
    if met.latest == math.inf:
        time = gettext("{time} ({first} at the earliest)", time=time, first=first)
    elif first != last:
        time = gettext("{time} ({first} to {last})", time=time, first=first, last=last)
    return sentence_of([event_clause(event, has_feedwell, display, time)])


def limit_texts(present: Present, display: Display, move: str = "none") -> list[str]:
    """The first limit. If that is already broken, also the next that is not. And when solids overflow, if they do."""
    if not (met := present.crossings(move)):
        return [gettext("No limit is met in the next {hours} hours.", hours=HOURS_AHEAD)]
    following = [each for each in met if 0 < each[1].time < math.inf][:1] if met[0][1].time == 0 else []
    overflow = [each for each in met if each[1].key == SOLIDS_OVERFLOW and each[1].time < math.inf][:1]
    first, *later = (_crossing_text(present, *each, display) for each in dict.fromkeys([met[0], *following, *overflow]))
    seconds = met[0][1].time
    left = gettext("That is in {time}.", time=age_text(300 * round(seconds / 300) or 300))
    return [first, *([left] if display.start and 0 < seconds < _SOON else []), *later]


def _stop_text(present: Present) -> str | None:
    if not (stopped := present.stopped_pumps()):
        return None
    return (
        gettext("The pump of unit {name} is stopped.", name=stopped[0])
        if stopped[0]
        else gettext("The pump is stopped.")
    )


def _score_text(present: Present) -> str:
    ratios = [score.ratio for unit in present.in_use() for score in present.scores(unit).values() if score.holding]
    share = f"{max(100 - 100 * sum(ratios) / len(ratios), 0):.0f}"
    return gettext("Lately the forecasts have been {share} % nearer the mark than the last reading was.", share=share)


def _refusal(present: Present, now: float) -> str:
    match present.standing(now):
        case "stale" if silent := [name for name in present.data if name not in present.estimates]:
            return gettext("Unit {name} has had no reading for a day, so there is no advice.", name=silent[0])
        case "stale":
            age = now - min(map(present.last_read, present.in_use()))
            return gettext("The readings are {age} old, so there is no advice.", age=age_text(age))
        case "unscored":
            return gettext("The forecasts have not been scored yet, so there is no advice.")
        case "losing":
            return gettext("The forecasts do no better than holding the last reading, so there is no advice.")
    return ""


def present_verdict(present: Present, now: float, units: str) -> Verdict:
    standing = present.standing(now)
    if standing == "empty":
        detail = gettext("Tracking starts at the first density, level or bed pressure that it is given.")
        return Verdict(gettext("There is no recent reading."), detail, False)
    display = display_of(present, units)
    limit, *later = limit_texts(present, display)
    is_met = any(met.time < math.inf for _, met in present.crossings())
    if standing == "sound":
        return Verdict(
            paragraph(_stop_text(present), limit),
            paragraph(*later, gettext("That is if the feed and the pump stay as they are."), _score_text(present)),
            is_met,
        )
    details = {
        "stale": gettext("Check the source of the data, or type a round of readings."),
        "unscored": gettext(
            "Scoring the forecasts takes {count} readings, each {lead} after a forecast.",
            count=LEAST_SCORED,
            lead=age_text(present.tracker.ahead),
        ),
        "losing": gettext("Check the flow meters, the vessel and the material."),
    }
    stop = _stop_text(present) if standing != "stale" else None
    warning = gettext("The model alone says: {finding}", finding=limit) if is_met and standing != "stale" else ""
    return Verdict(
        _refusal(present, now), paragraph(stop, warning, details[standing]), standing != "unscored" or is_met
    )


def reading_rows(present: Present, unit: str, display: Display, move: str = "none") -> list[list[str]]:
    """Each instrument now, and at the end of the outlook."""
    low, value, high = present.outlooks(move)[unit].bands[:, -1]
    ahead = gettext("In {hours} h", hours=HOURS_AHEAD)
    ahead = ahead if move == "none" else f"{ahead}: {gettext(MOVES[move].label)}"
    rows = [["", gettext("Now"), ahead, gettext("80 % range")]]
    for index in present.measured(unit):
        kind = INSTRUMENTS[index].kind
        first, later, least, most = (
            display.text(kind, each[index]) for each in (present.estimates[unit].smoothed, value, low, high)
        )
        span = gettext("{low} to {high}", low=least.removesuffix(display.unit(kind)).strip(), high=most)
        rows.append([instrument_name(index), first, later, span])
    return rows


def flows_text(present: Present, unit: str, display: Display, move: str = "none") -> str:
    flows = present.outlooks(move)[unit].flows
    return " · ".join(
        f"{gettext(label)} {display.text(kind, flows[key][0])}"  # type: ignore[arg-type]
        for key, (label, kind) in _FLOW_KINDS.items()
        if key in flows
    )


def score_rows(present: Present, unit: str, display: Display) -> list[list[str]]:
    """Under the headings, nothing if no forecast has been scored."""
    rows = [["", gettext("Our miss"), gettext("With no forecast"), gettext("In range")]]
    for index, score in present.scores(unit).items():
        kind, level = INSTRUMENTS[index].kind, float(present.estimates[unit].smoothed[index])
        # A concentration's units are not linear, so a miss is shown as a difference at today's level.
        misses = (display.show(kind, level + each) - display.show(kind, level) for each in (score.error, score.holding))
        texts = (f"{rounded(each, 2)} {display.unit(kind)}" for each in misses)
        rows.append([instrument_name(index), *texts, f"{100 * score.in_range:.0f} %"])
    return rows


def score_note(present: Present) -> str:
    return gettext(
        "RMS misses over the last week, {lead} ahead with the flows that came, beside holding the last reading.",
        lead=age_text(present.tracker.ahead),
    )
