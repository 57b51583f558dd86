"""Every trainee of a class at a glance, with true values and hidden faults."""

import json
from collections.abc import Sequence
from typing import Any

from ...language import N_, gettext, ngettext
from ...training.clock import clock
from ...training.drill import read_drill
from ...training.faults import FAULTS
from ...training.instruments import reading_text
from ...training.text.signs import abnormal
from .attempt import Attempt
from .class_records import notes_on, numbered, result_text
from .classes import Class
from .seat import LONGEST_SILENCE

_WATCHED = ("bed_level", "underflow_concentration", "overflow_concentration")
GLANCE_HEADINGS = (
    N_("Trainee"),
    N_("Attempt"),
    N_("Shift time"),
    N_("State"),
    N_("True bed"),
    N_("True density"),
    N_("Overflow"),
    N_("Alarms"),
    N_("Faults in force"),
    N_("Last diagnosis"),
    N_("Remark"),
    N_("Result"),
)


def _state(group: Class, attempt: Attempt, now: float) -> str:
    if attempt.score:
        return gettext("Ended")
    if now - attempt.polled_at > 2 * LONGEST_SILENCE or not attempt.current:
        return gettext("Away")
    if group.frozen:
        return gettext("Frozen")
    return gettext("Paused") if attempt.paused else f"{attempt.speed}×"


def glance_rows(
    group: Class, attempts: Sequence[Attempt], now: float, units: str = "metric"
) -> dict[str, dict[str, list[str]]]:
    """By drill, the present one first, and then by attempt: a row under GLANCE_HEADINGS."""
    tables: dict[str, dict[str, list[str]]] = {text: {} for text in (group.drill, *(a.drill for a in attempts[::-1]))}
    notes = notes_on(attempts)
    for number, attempt in sorted(numbered(attempts), key=lambda each: each[1].name.casefold()):
        glance = json.loads(attempt.glance)
        display = read_drill(attempt.drill).display(units)
        tables[attempt.drill][attempt.id] = [
            attempt.name,
            _attempt_number(number, attempt),
            clock(attempt.position),
            _state(group, attempt, now),
            *(reading_text(key, glance[key], display) if glance else "" for key in _WATCHED),
            *_troubles({} if attempt.score else glance),
            gettext(FAULTS[glance["diagnosis"]].title) if glance.get("diagnosis") else "",
            notes[attempt.id],
            result_text(attempt),
        ]
    return tables


def _troubles(glance: dict[str, Any]) -> tuple[str, str]:
    """The alarms and the faults. A "▲" starts what calls for attention."""
    faults = "; ".join(gettext(FAULTS[kind].title) for kind in glance.get("faults", ()))
    if waiting := glance.get("unacknowledged"):
        return abnormal(ngettext("{count} unacknowledged", "{count} unacknowledged", waiting)), faults
    if active := glance.get("alarms"):
        return ngettext("{count} active", "{count} active", active), faults
    return "", faults


def _attempt_number(number: int, attempt: Attempt) -> str:
    if attempt.rewound_to is None:
        return str(number)
    return gettext("{number}, from {time}", number=number, time=clock(attempt.rewound_to))
