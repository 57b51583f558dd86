"""Clock times stay readable in the editor's cells, and an edit moves no other row to another day."""

import pytest

import sedcore
from sedcore.editing.actions import Editor
from sedcore.editing.clock_times import keep_moments, moments_of
from sedcore.editing.draft import draft_of
from sedcore.editing.form import SCHEDULE, form


def editor_with(*times):
    draft = draft_of(sedcore.preset("tailings-steady").replace({"operation.duration": "48 h"}))
    draft["operation"]["start"] = "2026-01-05 20:00"  # a Monday
    draft["operation"]["schedule"][1:] = [{"at": time} for time in times]
    return Editor(draft, "metric")


def cells(editor):
    [table] = [item for item in form(editor.draft, editor.context, "schedule", False)[0].items if hasattr(item, "rows")]
    return [row["at"] for row in table.rows[1:]]


def hours(editor):
    return (sedcore.Scenario.from_dict(editor.draft).plan.columns["at"][1:] / 3600).tolist()


@pytest.mark.parametrize(
    ("typed", "shown", "elapsed", "note"),
    [
        ("1:30", "1:30", 5.5, "1:30 is 5.5 h into the run."),
        ("6 am", "6 am", 10, "10 h into"),
        ("36:00", "12:00", 16, "16 h into"),
        ("7 Jan 2026 06:00", "2026-01-07 06:00", 34, "34 h into"),
        ("Mon 06:00", "Mon 06:00", 154, "next comes 154 h after the start, but the run lasts only 48 h"),
    ],
)
def test_a_typed_clock_time_stays_one(typed, shown, elapsed, note):
    editor = editor_with("1 h")
    editor.apply({"op": "set", "path": f"{SCHEDULE}.1.at", "text": typed, "unit": "h"})
    assert cells(editor) == [shown]
    assert editor.rewritten == ("" if shown == typed else shown)
    assert hours(editor) == [elapsed]
    assert note in editor.notes[0]


def test_deleting_a_row_leaves_the_others_on_their_days():
    editor = editor_with("22:00", "02:00", "23:00", "01:00")
    editor.apply({"op": "delete-row", "path": SCHEDULE, "row": 2})
    assert cells(editor) == ["22:00", "Tue 23:00", "01:00"]
    assert hours(editor) == [2, 27, 29]


@pytest.mark.parametrize(
    ("was", "to", "shown"),
    [
        ("02:00", 7.5, ["03:30", "23:00"]),
        ("02:00", 2.5, ["22:30", "Tue 23:00"]),
        ("02:00", 26.5, ["Tue 22:30", "23:00"]),
        ("2 am", 16, ["12:00 pm", "23:00"]),
        ("Tue 02:00", 7, ["Tue 03:00", "23:00"]),
        ("2026-01-06 02:00", 7, ["2026-01-06 03:00", "23:00"]),
    ],
)
def test_a_moved_row_keeps_its_form(was, to, shown):
    editor = editor_with("22:00", was, "23:00")
    operation = editor.draft["operation"]
    keep_moments(operation, moments_of(operation) | {(2, "at"): 3600 * to})
    assert [row["at"] for row in editor.draft["operation"]["schedule"][2:]] == shown
    assert hours(editor) == [2, to, 27]
