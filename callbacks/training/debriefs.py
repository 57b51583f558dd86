"""Fills a debrief, on the trainee's page or the instructor's."""

from typing import Any

from dash import Output

from sedcore.figures.runs.iso import iso_figure
from sedcore.language import N_, gettext, paragraph
from sedcore.service.training.attempt import Attempt
from sedcore.service.training.class_records import why_not_counted
from sedcore.text.materials import label_text
from sedcore.training.clock import clock
from sedcore.training.console.charts import responses_figure, truth_figure
from sedcore.training.debrief import Debrief
from sedcore.training.scoring import DOING_NOTHING, Line, Score
from sedcore.training.text.debrief import headline, what_went_wrong
from sedcore.training.text.events import event_text
from sedcore.training.text.signs import abnormal, achieved
from sedcore.training.timeline import ACTION, events

from .. import layouts

_CHARTS = ("truth", "responses", "iso")
_TEXTS = ("answer", "score", "events", "reference")
_SCORE_HEADINGS = (N_("Mark"), N_("This attempt"), N_("Result"), N_("Points"), DOING_NOTHING, N_("Reference"))


def debrief_outputs(ids: layouts.training.ids.DebriefIds) -> dict[str, Output]:
    return {key: Output(getattr(ids, key), "figure" if key in _CHARTS else "children") for key in _CHARTS + _TEXTS}


def debrief_of(attempt: Attempt, units: str) -> dict[str, Any]:
    """Only for an attempt that has ended: it gives away every fault and true value."""
    shift = attempt.replay()
    debrief = Debrief(shift)
    score = debrief.score(units)
    scenario = shift.drill.scenario
    display = shift.drill.display(units)
    table = layouts.training.parts.word_table
    others = [debrief.score(units, each).lines for each in (debrief.untouched, debrief.reference)]
    marks = [_score_row(*lines) for lines in zip(score.lines, *others, strict=True)]
    story = [(clock(each.tick), gettext(each.kind), event_text(each, scenario, display)) for each in events(shift)]
    actions = [each for each in events(debrief.reference) if each.kind == ACTION]
    steps = [(clock(each.tick), event_text(each, scenario, display)) for each in actions]
    return {
        "answer": _answer(attempt, score, what_went_wrong(shift, display), label_text(scenario.material.label)),
        "score": table([gettext(heading) for heading in _SCORE_HEADINGS], marks),
        "truth": truth_figure(shift, units),
        "responses": responses_figure(debrief, units),
        "iso": iso_figure(shift.run.result(), units),
        "events": table((gettext("Time"), gettext("Kind"), gettext("Event")), story),
        "reference": table((gettext("Time"), gettext("Action")), steps),
    }


def _answer(attempt: Attempt, score: Score, story: str, material_label: str) -> Any:
    result = headline(score, attempt.rewound_to, bool(attempt.fault_known))
    detail = paragraph(story, gettext("Started {time} UTC.", time=attempt.started_utc))
    if attempt.class_id:
        result = paragraph(f"{attempt.name}.", result)
        detail = paragraph(detail, why_not_counted(attempt))
    return layouts.shell.answers.answer(result, detail, not score.passed, material_label)


def _score_row(line: Line, *others: Line) -> list[str]:
    sign = achieved if line.met else abnormal
    points = gettext("{earned} of {points}", earned=f"{line.points * line.met:g}", points=f"{line.points:g}")
    return [line.asked, line.found, sign(_met_or_not(line)), points, *map(_met_or_not, others)]


def _met_or_not(line: Line) -> str:
    return gettext("Met") if line.met else gettext("Not met")
