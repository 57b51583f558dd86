"""What an edit does to the schedule's clock times, and the note that says so."""

import re
from contextlib import suppress

from ..language import gettext
from ..model.errors import InputError
from ..model.operating.clock import MOMENT_KEYS, ClockTime
from ..model.quantities.numbers import duration_text
from .clock_times import from_the_start, is_clock_time, keep_moments, latest_above, moments_of, start_of
from .draft import Draft, get
from .state import EditorState

_MOMENT_OF_A_ROW = re.compile(rf"operation\.schedule\.(\d+)\.({'|'.join(MOMENT_KEYS)})")


def follow_clock_time(editor: EditorState, path: str) -> None:
    """After a cell is typed in. A clock time that cannot be placed stays as it was typed, and is marked there."""
    found = _MOMENT_OF_A_ROW.fullmatch(path)
    typed = str(get(editor.draft, path))
    if not found or not is_clock_time(typed) or not start_of(operation := editor.draft["operation"]):
        return
    index = int(found[1])
    cell = (index, found[2])
    if not ClockTime.read(typed):
        earliest = latest_above(operation, index) if found[2] == "at" else moments_of(operation).get((index, "at"), 0.0)
        with suppress(InputError):
            [seconds] = from_the_start([typed], operation, earliest)
            keep_moments(operation, {cell: seconds or 0.0})
            editor.rewritten = get(editor.draft, path)
    elapsed = moments_of(operation).get(cell, -1.0)
    if elapsed >= 0:
        editor.notes.append(_where_in_the_run(typed, elapsed, editor.context.display.duration))


def _where_in_the_run(clock_time: str, seconds: float, duration: float) -> str:
    values = {"clock_time": clock_time, "elapsed": duration_text(seconds, duration)}
    if seconds > duration:
        return gettext(
            "{clock_time} next comes {elapsed} after the start, but the run lasts only {duration}.",
            duration=duration_text(duration),
            **values,
        )
    return gettext("{clock_time} is {elapsed} into the run.", **values)


def delete_schedule_row(editor: EditorState, deleted: int) -> None:
    """The rows below stay on their days."""
    operation = editor.draft["operation"]
    moments = moments_of(operation)
    del operation["schedule"][deleted]
    below = {(index - 1, key): seconds for (index, key), seconds in moments.items() if index > deleted}
    if rewritten := keep_moments(operation, below):
        editor.notes.append(gettext("Row {number} now names its day, so that it stays on it.", number=rewritten[0] + 1))


def follow_start(editor: EditorState, before: Draft) -> None:
    rows = get(editor.draft, "operation.schedule")
    if get(before, "operation.start") == get(editor.draft, "operation.start") or not isinstance(rows, list):
        return
    kept = rows == get(before, "operation.schedule") and start_of(editor.draft["operation"])
    if kept and any(ClockTime.read(row.get(key)) for row in rows for key in MOMENT_KEYS):
        editor.notes.append(gettext("Rows with a clock time keep it. The others move with the start."))
