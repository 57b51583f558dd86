"""A running shift in words: for its trainee, from the instruments alone, and for the instructor, as it truly is."""

from typing import Any

from ...model.display import Display
from ..actions import INJECT, LESSON_STEP, action_text
from ..clock import clock
from ..instruments import INSTRUMENTS, QUANTITIES, reading_text
from ..shift import Shift
from .mimic import mimic
from .prose import in_shown_units

_MOST_LISTED = 30
_OUT_OF_TIME = "The plant's time has run out. Start this step again, or skip it."


def console_view(shift: Shift, units: str = "metric") -> dict[str, Any]:
    """Everything that the console shows. It is sent to the trainee, so it holds no true value and no fault."""
    drill, panel = shift.drill, shift.panel()
    display, loops = drill.display(units), drill.scenario.control.loops()
    readings = {key: reading_text(key, panel[key], display) for key in INSTRUMENTS}
    texts = {"briefing": in_shown_units(drill.briefing, display), "length": clock(drill.ticks)}
    pressed = {"dosing_pump": shift.dosing_pump}
    for name, plate in shift.faceplates.items():
        key = shift.outputs[name]
        pressed[f"{name}_mode"] = plate.mode
        texts |= {f"{name}.reading": readings[key], f"{name}.tag": QUANTITIES[key].tag}
        follows = name == "feed" and plate.mode == "auto"
        texts[f"{name}.now"] = "none" if follows else reading_text(key, plate.output, display)
        texts[f"{name}.unit"] = display.unit(QUANTITIES[key].kind)
        if name in loops:
            held = loops[name].measure
            texts[f"{name}.loop"] = f"Auto holds the {QUANTITIES[held].title.lower()}, now {readings[held]}."
            texts[f"{name}_setpoint.now"] = reading_text(held, plate.setpoint, display)
            texts[f"{name}_setpoint.unit"] = display.unit(QUANTITIES[held].kind)
    alarms = [
        {"index": index, "time": clock(alarm.raised), "text": alarm.text}
        | {"active": alarm.cleared is None, "acknowledged": alarm.acknowledged is not None}
        for index, alarm in enumerate(shift.alarms)
        if alarm.cleared is None or alarm.acknowledged is None
    ]
    samples = [
        [
            clock(sample.taken),
            f"{QUANTITIES[sample.key].title}: "
            + (
                reading_text(sample.key, sample.value, display)
                if sample.ready <= shift.tick
                else f"due at {clock(sample.ready)}"
            ),
        ]
        for sample in shift.samples[-_MOST_LISTED:]
    ]
    own = [action for action in shift.actions if action.name not in (INJECT, LESSON_STEP, "acknowledge")]
    log = [[clock(action.tick), action_text(drill.scenario, action, display)] for action in own[-_MOST_LISTED:]]
    alarmed = {alarm.key for alarm in shift.alarms if alarm.cleared is None}
    return {
        "texts": texts | _lesson_texts(shift, display),
        "pressed": pressed,
        "has": [*shift.faceplates, *(("lesson", "goal" if shift.goal_met else "task") if drill.lesson else ("drill",))],
        "mimic": mimic(drill.scenario, panel, readings, alarmed),
        "alarms": alarms[::-1][:_MOST_LISTED],
        "samples": samples[::-1],
        "log": log[::-1],
    }


def _lesson_texts(shift: Shift, display: Display) -> dict[str, str]:
    if not (steps := shift.drill.lesson):
        return {}
    step, last = steps[shift.lesson_step], shift.lesson_step + 1 == len(steps)
    task = _OUT_OF_TIME if shift.finished else f"Try it: {step.task}"
    return {
        "lesson.title": f"Step {shift.lesson_step + 1} of {len(steps)}: {step.title}",
        "lesson.text": in_shown_units(step.text, display),
        "lesson.task": in_shown_units(f"✓ {step.outcome}" if shift.goal_met else task, display),
        "lesson.next": "Finish the lesson" if last else "Next step",
    }


def glance(shift: Shift) -> dict[str, Any]:
    """For the instructor only."""
    keys = ("bed_level", "underflow_concentration", "overflow_concentration")
    diagnoses = [action.value for action in shift.actions if action.name == "diagnose"]
    return {key: float(shift.true(key)[-1]) for key in keys} | {
        "alarms": sum(alarm.cleared is None for alarm in shift.alarms),
        "unacknowledged": sum(alarm.acknowledged is None for alarm in shift.alarms),
        "faults": list(shift.effects()),
        "injected": sum(onset.injected for onset in shift.onsets),
        "diagnosis": diagnoses[-1] if diagnoses else "",
    }
