"""The words on a trainee's console."""

from collections.abc import Mapping

from ...language import N_, all_of, gettext, paragraph, pgettext
from ...model.display import Display
from ..actions import outputs, start_settings
from ..clock import clock
from ..console.panel import Console, LessonProgress, OrderedSample
from ..console.prose import in_shown_units
from ..drill import Drill
from ..instruments import QUANTITIES, reading_text
from ..start import RECORDED
from .events import sample_result
from .marks import asked
from .signs import achieved

_AUTO_HOLDS = {
    "underflow_concentration": N_("Auto holds the underflow density, now {reading}."),
    "bed_level": N_("Auto holds the bed level, now {reading}."),
    "bed_pressure": N_("Auto holds the bed pressure, now {reading}."),
    "interface_level": N_("Auto holds the cloudy interface, now {reading}."),
}


def console_texts(console: Console, drill: Drill, readings: Mapping[str, str], display: Display) -> dict[str, str]:
    """By the `data-shows` of the element that shows each."""
    length = pgettext("after the shift's clock", "of {length}", length=clock(drill.ticks))
    texts = {"briefing": _briefing(drill, display), "length": length}
    for name, key in outputs(drill.scenario).items():
        plate = console.faceplates[name]
        unlimited = name == "feed" and plate.mode == "auto"
        texts[f"{name}.reading"] = readings[key]
        texts[f"{name}.tag"] = QUANTITIES[key].tag
        texts[f"{name}.now"] = pgettext("limit", "none") if unlimited else reading_text(key, plate.output, display)
        texts[f"{name}.unit"] = display.unit(QUANTITIES[key].kind)
    for name, loop in drill.scenario.control.loops().items():
        texts[f"{name}.loop"] = gettext(_AUTO_HOLDS[loop.measure], reading=readings[loop.measure])
        texts[f"{name}_setpoint.now"] = reading_text(loop.measure, console.faceplates[name].setpoint, display)
        texts[f"{name}_setpoint.unit"] = display.unit(QUANTITIES[loop.measure].kind)
    return texts | (_lesson_texts(console.lesson, display) if console.lesson else {})


def _briefing(drill: Drill, display: Display) -> str:
    words = in_shown_units(drill.briefing, display)
    if not drill.shows_marks:
        return words
    scenario = drill.scenario
    settings = [
        f"{gettext(QUANTITIES[key].noun)} {reading_text(key, value, display)}"
        for key, value in start_settings(scenario).items()
    ]
    # The other kinds would give the fault away.
    bounds = [f"{asked(mark, display)}." for mark in drill.marks if mark.kind in ("hold", "discharge", "overflow")]
    handover = gettext("At handover: {settings}.", settings=all_of(settings))
    start = (
        gettext("The shift's clock counts from {time}.", time=display.clock(0))
        if drill.start.initial == RECORDED and display.start
        else None
    )
    return paragraph(words, start, handover, gettext("To pass:") if bounds else None, *bounds)


def sample_entry(sample: OrderedSample, display: Display) -> str:
    if sample.value is not None:
        return sample_result(sample.key, sample.value, display)
    quantity = gettext(QUANTITIES[sample.key].title)
    return gettext("{quantity}: due at {time}", quantity=quantity, time=clock(sample.ready))


def _lesson_texts(lesson: LessonProgress, display: Display) -> dict[str, str]:
    step = lesson.step
    if lesson.goal_met:
        task = achieved(in_shown_units(step.outcome, display))
    elif lesson.out_of_time:
        task = gettext("The plant's time has run out. Start this step again, or skip it.")
    else:
        task = gettext("Try it: {task}", task=in_shown_units(step.task, display))
    title = gettext(
        "Step {number} of {steps}: {title}", number=lesson.number, steps=lesson.steps, title=gettext(step.title)
    )
    return {
        "lesson.title": title,
        "lesson.text": in_shown_units(step.text, display),
        "lesson.task": task,
        "lesson.next": gettext("Finish the lesson") if lesson.number == lesson.steps else gettext("Next step"),
    }
