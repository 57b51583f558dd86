"""Fills a debrief, on the trainee's page or the instructor's."""

from typing import Any

from dash import Output

from sedcore.figures.runs.iso import iso_figure
from sedcore.service.training.attempts import Attempt
from sedcore.service.training.class_records import why_not_counted
from sedcore.training.clock import clock
from sedcore.training.console.charts import responses_figure, truth_figure
from sedcore.training.console.prose import in_shown_units
from sedcore.training.debrief import ACTION, FAULT, Debrief, events

from .. import layouts

_CHARTS, _TEXTS = ("truth", "responses", "iso"), ("answer", "score", "events", "reference")


def debrief_outputs(name: str) -> dict[str, Output]:
    return {key: Output(f"{name}-{key}", "figure" if key in _CHARTS else "children") for key in _CHARTS + _TEXTS}


def debrief_of(attempt: Attempt, units: str) -> dict[str, Any]:
    """Only for an attempt that has ended: it gives away every fault and true value."""
    debrief, table = Debrief(shift := attempt.replay()), layouts.training.parts.word_table
    drill, score = shift.drill, debrief.score(units)
    untouched, reference = (debrief.score(units, each) for each in (debrief.untouched, debrief.reference))
    met = sum(line.met for line in score.lines)
    headline = f"{'Passed' if score.passed else 'Not passed'}: {met} of {len(score.lines)} marks met, {score.percent} %"
    headline += "" if attempt.rewound_to is None else f" (rewound to {clock(attempt.rewound_to)})"
    headline += " (fault known)" if attempt.fault_known else ""
    headline = f"{attempt.name}. {headline}" if attempt.class_id else headline
    story = [(clock(tick), kind, text) for tick, kind, text in events(shift, units)]
    faults = [f"{text}, from {time}." for time, kind, text in story if kind == FAULT]
    detail = " ".join([f"{drill.name}.", *faults, in_shown_units(drill.debrief, drill.display(units))])
    if any(onset.injected for onset in shift.onsets):
        detail += " The marks and the reference response were written without the instructor's added faults."
    detail += f" Started {attempt.started_utc} UTC. {why_not_counted(attempt) if attempt.class_id else ''}".rstrip()
    rows = [
        [line.asked, line.found, "✓ Met" if line.met else "▲ Not met", f"{line.points * line.met:g} of {line.points:g}"]
        + ["Met" if other.met else "Not met" for other in others]
        for line, *others in zip(score.lines, untouched.lines, reference.lines, strict=True)
    ]
    steps = [(clock(tick), text) for tick, kind, text in events(debrief.reference, units) if kind == ACTION]
    return {
        "answer": layouts.shell.answers.answer(headline, detail, not score.passed, drill.scenario.material.label),
        "score": table(("Mark", "This attempt", "Result", "Points", "Doing nothing", "Reference"), rows),
        "truth": truth_figure(shift, units),
        "responses": responses_figure(debrief, units),
        "iso": iso_figure(shift.run.result(), units),
        "events": table(("Time", "Kind", "Event"), story),
        "reference": table(("Time", "Action"), steps),
    }
