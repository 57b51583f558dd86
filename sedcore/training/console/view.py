"""What the browser gets to draw the console with."""

from typing import Any

from ...language import gettext
from ..clock import clock
from ..instruments import INSTRUMENTS, reading_text
from ..shift import Shift
from ..text.console import console_texts, sample_entry
from ..text.events import action_text
from .mimic import mimic
from .panel import read_console


def console_view(shift: Shift, units: str = "metric") -> dict[str, Any]:
    console = read_console(shift)
    drill = shift.drill
    display = drill.display(units)
    readings = {
        key: reading_text(key, console.readings[key], display) for key in INSTRUMENTS if key in console.readings
    }
    modes = {f"{name}_mode": plate.mode for name, plate in console.faceplates.items()}
    parts = ["lesson", "goal" if console.lesson.goal_met else "task"] if console.lesson else ["drill"]
    alarms = [
        {
            "index": number,
            "time": clock(alarm.raised),
            "text": gettext(alarm.text),
            "active": alarm.cleared is None,
            "acknowledged": alarm.acknowledged is not None,
        }
        for number, alarm in console.alarms.items()
    ]
    return {
        "texts": console_texts(console, drill, readings, display),
        "pressed": {"dosing_pump": console.dosing_pump, **modes},
        "has": [*console.faceplates, *parts],
        "mimic": mimic(drill.scenario, console.readings, readings, console.alarmed),
        "alarms": alarms,
        "samples": [[clock(sample.taken), sample_entry(sample, display)] for sample in console.samples],
        "log": [[clock(action.tick), action_text(drill.scenario, action, display)] for action in console.log],
    }
