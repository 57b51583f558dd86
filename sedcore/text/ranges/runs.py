"""What a run's range adds to its verdict and its key figures."""

import math

from ...analysis.ranges.runs import STOPPED, event_key, events_in
from ...analysis.ranges.spread import TAIL, Range
from ...analysis.runs.judgement import criteria, watched_events
from ...analysis.runs.key_figures import SERIES_FIGURES
from ...language import gettext
from ...model.display import Display
from ...model.scenario import Scenario
from ..runs.events import event_phrase, is_worded
from .rounding import moment_with_range, roughly, table_cell, with_range


def ranged_figures(found: Range, display: Display) -> dict[str, str]:
    """The central run's events and key figures, each with its range, by their own keys."""
    texts = {
        key: with_range(display, figure.kind, found.central[key], found[key])
        for key, figure in SERIES_FIGURES.items()
        if key in found and key in found.central
    }
    for event in events_in(found):
        if math.isfinite(time := found.central[event_key(event)]):
            texts[event] = moment_with_range(display, time, found[event_key(event)])
    return texts


def ranged_cells(found: Range, display: Display) -> dict[str, str]:
    """The same for a table, without units and with the events that only some members have."""
    kinds = {key: (key, figure.kind) for key, figure in SERIES_FIGURES.items()}
    kinds |= {event: (event_key(event), "time") for event in events_in(found)}
    return {
        name: table_cell(display, kind, found.central[key], found[key])
        for name, (key, kind) in kinds.items()
        if key in found and key in found.central
    }


def doubtful_events(found: Range, scenario: Scenario, display: Display) -> tuple[list[str], list[str]]:
    """Clauses on the events that come for some materials and not for others.

    First those that the central run lacks, though they count against a run and come within the range. Then the rest.
    """
    has_feedwell = scenario.vessel.shape.feed_height is not None
    harmless = set(watched_events(scenario)) - set(criteria(scenario))
    counts = {event: count for event, count in events_in(found).items() if event == STOPPED or is_worded(event)}
    warnings: list[str] = []
    others: list[str] = []
    for event in sorted(counts, key=lambda event: found.values[event_key(event)].min()):
        phrase = gettext("the run stops") if event == STOPPED else event_phrase(event, has_feedwell)
        values = {"event": phrase, "count": counts[event], "total": found.count}
        if math.isfinite(found.central[event_key(event)]):
            if counts[event] < found.count:
                others.append(gettext("{event} in {count} of {total} materials", **values))
            continue
        first = float(found.values[event_key(event)].min())
        if first:
            time = display.clock(first) if display.start else roughly(display, "time", first)
            clause = gettext("{event} in {count} of {total} materials, the earliest at {time}", time=time, **values)
        else:
            clause = gettext("{event} in {count} of {total} materials, the earliest from the start", **values)
        (warnings if counts[event] >= TAIL * found.count and event not in harmless else others).append(clause)
    return warnings, others
