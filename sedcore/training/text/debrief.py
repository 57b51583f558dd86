"""The answer at the head of a debrief."""

from ...language import gettext, ngettext, paragraph
from ...model.display import Display
from ..clock import clock
from ..console.prose import in_shown_units
from ..planned import Planned
from ..scoring import Score
from ..shift import Shift
from ..timeline import FAULT, events
from .drills import recorded_text
from .events import event_text


def headline(score: Score, rewound_to: int | None, fault_known: bool) -> str:
    values = {"met": sum(line.met for line in score.lines), "percent": score.percent}
    marks = len(score.lines)
    if score.passed:
        result = ngettext(
            "Passed: {met} of {count} mark met, {percent} %",
            "Passed: {met} of {count} marks met, {percent} %",
            marks,
            **values,
        )
    else:
        result = ngettext(
            "Not passed: {met} of {count} mark met, {percent} %",
            "Not passed: {met} of {count} marks met, {percent} %",
            marks,
            **values,
        )
    if rewound_to is not None:
        result = gettext("{result} (rewound to {time})", result=result, time=clock(rewound_to))
    return gettext("{result} (fault known)", result=result) if fault_known else result


def what_went_wrong(shift: Shift, display: Display) -> str:
    """The drill's name, each fault that struck, and what the drill is to teach."""
    drill = shift.drill
    sentences = [f"{gettext(drill.name)}."]
    for event in events(shift):
        if event.kind == FAULT:
            fault = event_text(event, drill.scenario, display)
            sentences.append(gettext("{fault}, from {time}.", fault=fault, time=clock(event.tick)))
    sentences.append(recorded_text(drill))
    sentences.append(in_shown_units(drill.debrief, display))
    if any(onset.injected for onset in shift.onsets):
        sentences.append(
            gettext("The marks and the reference response were written without the instructor's added faults.")
        )
    return paragraph(*sentences)


def planner_text(planned: Planned) -> str:
    if planned.actions is None:
        return planned.refusal or gettext("It finds no settings that keep the bounds and leave the plant as it was.")
    feed = gettext("It takes all the feed.") if planned.actions else gettext("It changes nothing.")
    if planned.feed_cut:
        feed = gettext(
            "To keep the bounds and hand the plant over as it was, it must hold back {share} % of the feed.",
            share=round(100 * planned.feed_cut),
        )
    late = gettext("It cannot aim at a bound that holds only late in the shift, and may miss that.")
    return paragraph(feed, late if planned.ignores_late_marks else None)
