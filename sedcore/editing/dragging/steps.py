"""What a gesture on the schedule's chart does to its rows. A step is one key of one row.

Values and times come as a cell would hold them, with their units. What a gesture does not name stays as it was typed.
"""

import math
from typing import Any

import numpy as np

from ...language import N_, gettext
from ...model.operating.control import LOOPS
from ...model.operating.row import INPUT_KEYS, RETURN_KEYS
from ...model.scenario import Scenario
from ..draft import get, with_unit
from ..form import SCHEDULE
from ..state import EditorState
from .clock_rows import by_elapsed_time, for_a_new_row, in_the_form_of, seconds_of

Action = dict[str, Any]
Row = dict[str, Any]

# The keys that say when and how a row acts. The others say what it sets.
_TIMING = ("at", "when", "ramp", "repeat_every", "repeat_until")
# The feed is given by one of these at a time, so their steps share one order.
FEED_KEYS = ("feed_solids", "feed_flow", "top_concentration", "influent")
LOOP_OF_OUTPUT = {output: name for name, output in LOOPS.items()} | dict.fromkeys(RETURN_KEYS, "pump")
LOOP_OF_SETPOINT = {f"{name}_setpoint": name for name in LOOPS}
_GOES_TO_MANUAL = {
    "pump": N_("A row that sets the underflow puts the pump's loop in manual. Move the setpoint to keep it in auto."),
    "flocculant": N_(
        "A row that sets the dose puts the flocculant loop in manual. Move the setpoint to keep it in auto."
    ),
}


def rivals_of(key: str) -> tuple[str, ...]:
    """The keys whose steps end a step of this one."""
    return next((keys for keys in (FEED_KEYS, RETURN_KEYS) if key in keys), (key,))


def move_step(editor: EditorState, action: Action) -> None:
    """Give the `key` of a `row` another `value`, another start `at`, another `ramp`, or several of them."""
    starts = row_starts(Scenario.from_dict(editor.draft))
    index = action["row"]
    key = action["key"]
    with by_elapsed_time(editor.draft["operation"]) as rows:
        row = rows[index]
        if key not in row or key not in INPUT_KEYS:
            raise LookupError(key)
        if "value" in action:
            row[key] = with_unit(action["value"], "")
        timing: Row = {name: in_the_form_of(action[name], row.get(name)) for name in ("at", "ramp") if name in action}
        # A condition starts its row once, so what that row sets stays together, and in its place.
        if "when" in row or not timing:
            row.update(timing)
            return
        taken_over = _taken_over(rows, key)
        moved = _take_step(row, key) | timing
        was_alone = _sets_nothing(row)
        if was_alone:
            del rows[index]
            del starts[index]
        # A steady start is steady at the first row, and a step that comes to time zero strikes after it.
        if editor.draft["operation"].get("initial") == "steady" and index:
            starts[0] = -math.inf
        place = _put_step(rows, starts, moved, index if was_alone else index + 1)
        if place is not None and not (was_alone and place == index):
            _note_conditions(editor, rows, place)
        _note_loop(editor, key, taken_over)


def add_step(editor: EditorState, action: Action) -> None:
    """Set `key` to `value` from the time `at` on."""
    key = action["key"]
    if key not in INPUT_KEYS:
        raise LookupError(key)
    value = with_unit(action["value"], "")
    if key in LOOP_OF_SETPOINT and seconds_of(action["at"]) == 0:
        editor.draft["control"][LOOP_OF_SETPOINT[key]]["setpoint"] = value
        return
    starts = row_starts(Scenario.from_dict(editor.draft))
    with by_elapsed_time(editor.draft["operation"]) as rows:
        taken_over = _taken_over(rows, key)
        place = _put_step(rows, starts, {"at": for_a_new_row(action["at"], rows), key: value}, 0)
        if place is not None:
            _note_conditions(editor, rows, place)
        _note_loop(editor, key, taken_over)


def remove_step(editor: EditorState, action: Action) -> None:
    """Let the value before hold. A row that is left with nothing to set goes too."""
    with by_elapsed_time(editor.draft["operation"]) as rows:
        row = rows[action["row"]]
        del row[action["key"]]
        if _sets_nothing(row):
            del rows[action["row"]]


def row_starts(scenario: Scenario) -> list[float]:
    """In seconds; nan for a row that repeats or has only a condition, which the order of time does not bind."""
    plan = scenario.plan
    starts: list[float] = np.where(plan.names("repeat_every"), np.nan, plan.columns["at"]).tolist()
    if scenario.operation.initial == "steady":
        starts[0] = 0.0
    return starts


def _taken_over(rows: list[Row], key: str) -> int:
    """How many rows put the loop that drives this key in manual without saying so."""
    return sum(key in row and f"{LOOP_OF_OUTPUT.get(key)}_mode" not in row for row in rows[1:])


def _note_loop(editor: EditorState, key: str, taken_over_before: int) -> None:
    loop = LOOP_OF_OUTPUT.get(key, "")
    if get(editor.draft, f"control.{loop}") and _taken_over(get(editor.draft, SCHEDULE), key) > taken_over_before:
        editor.notes.append(gettext(_GOES_TO_MANUAL[loop]))


def _sets_nothing(row: Row) -> bool:
    return row.keys() <= set(_TIMING)


def _take_step(row: Row, key: str) -> Row:
    """Take a key out into a row of its own, with the same timing. A loop's mode goes with the loop's output."""
    step = {name: row[name] for name in _TIMING if name in row} | {key: row.pop(key)}
    if key in LOOP_OF_OUTPUT and (mode := f"{LOOP_OF_OUTPUT[key]}_mode") in row:
        step[mode] = row.pop(mode)
    return step


def _put_step(rows: list[Row], starts: list[float], step: Row, near: int) -> int | None:
    """Join a row that starts at the same time, or else stand in order as near as can be, and give that place."""
    if "repeat_every" in step:
        rows.insert(near, step)
        return None
    start = seconds_of(step["at"])
    together = [index for index, other in enumerate(starts) if math.isclose(other, start, rel_tol=1e-9)]
    if together and _can_join(rows[together[-1]], step):
        rows[together[-1]].update({key: value for key, value in step.items() if key != "at"})
        return None
    first = max([index + 1 for index, other in enumerate(starts) if other < start or index in together], default=0)
    last = min([index for index, other in enumerate(starts) if other > start and index >= first], default=len(rows))
    # The first row gives the loops their start, so a timer that stands there stays there.
    first = max(first, min(1, last))
    place = min(max(near, first), last)
    rows.insert(place, step)
    return place


def _can_join(row: Row, step: Row) -> bool:
    """Whether one row would do what the two do."""
    if row.keys() & {"when", "unit", "split"} or row.get("ramp") != step.get("ramp"):
        return False
    clashing = {rival for key in step if key not in _TIMING for rival in rivals_of(key)}
    clashing |= {f"{name}_mode" for output, name in LOOP_OF_OUTPUT.items() if output in step}
    return not clashing & row.keys()


def _note_conditions(editor: EditorState, rows: list[Row], place: int) -> None:
    """A condition is watched from the row above it to the row below it, so a new neighbour changes when."""
    if place + 1 < len(rows) and "when" in rows[place + 1]:
        note = gettext("Row {row} now waits for the row above it before it watches its condition.", row=place + 2)
        editor.notes.append(note)
    if place and "when" in rows[place - 1] and "at" not in rows[place - 1]:
        note = gettext("Row {row} is now skipped unless its condition holds before the row below it.", row=place)
        editor.notes.append(note)
