"""The editor's actions lose nothing without a word."""

import copy
from dataclasses import asdict

import numpy as np
import pytest
from bracketed import in_brackets, untranslated

import sedcore
from sedcore import InputError, Scenario
from sedcore.editing.actions import Editor, import_action
from sedcore.editing.draft import draft_of, get
from sedcore.editing.fields import Choice, Table
from sedcore.editing.form import form, schedule_titles, solver_form
from sedcore.editing.material_form import dose_form
from sedcore.editing.review import review
from sedcore.files.tables import SCHEDULE, interpret, read_table
from sedcore.model.materials.settling import SettlingLaw
from sedcore.model.operating.row import ROW_KEYS
from sedcore.text.places import place_text

ROWS = "operation.schedule"


def editor_of(changes=None, units="metric", name="tailings-pump-trip"):
    return Editor(draft_of(sedcore.preset(name).replace(changes or {})), units)


def do(editor, op, **details):
    """Applies an action, and gives what was said of it."""
    editor.notes.clear()
    editor.apply({"op": op, **details})
    return " ".join(editor.notes)


def type_in(editor, path, text, unit=""):
    return do(editor, "set", path=path, text=text, unit=unit)


def choose(editor, path, value):
    return do(editor, "choose", path=path, value=value)


def paste(editor, text, row=0, key="at", tab="schedule"):
    [group] = form(editor.draft, editor.context, tab, True)
    [table] = [item for item in group.items if isinstance(item, Table)]
    return do(editor, "paste", path=table.path, columns=list(map(asdict, table.columns)), row=row, key=key, text=text)


def column(editor, key):
    return [row.get(key) for row in get(editor.draft, ROWS)]


def test_a_whole_pasted_table_leaves_no_old_rows():
    editor = editor_of()
    said = paste(editor, "0\t700\t28\t800\n12\t750\t\t\n")
    assert get(editor.draft, ROWS) == [
        {"at": "0 h", "feed_solids": "700 t/h", "feed_concentration": "28 %w/w", "underflow": "800 m3/h"},
        {"at": "12 h", "feed_solids": "750 t/h"},
    ]
    assert said == "The 2 pasted rows replace the table's 5."


def test_a_headed_table_from_time_zero_replaces_from_any_cell_and_keeps_what_it_lacks():
    editor = editor_of()
    said = paste(editor, "Time (h)\tFeed flow (m3/h)\n0\t2000\n5\t2500\n", row=3, key="underflow")
    first = {"at": "0 h", "feed_flow": "2000 m3/h", "feed_concentration": "30 %w/w", "underflow": "900 m3/h"}
    assert get(editor.draft, ROWS) == [first, {"at": "5 h", "feed_flow": "2500 m3/h"}]
    assert "Kept from the old first row: Feed density, Underflow." in said


def test_a_paste_into_the_middle_or_of_one_column_keeps_the_rest():
    editor = editor_of()
    before = copy.deepcopy(get(editor.draft, ROWS))
    assert "rows 2 to 3" in paste(editor, "20\t900\n50\t950", row=1)
    assert column(editor, "at")[1:3] == ["20 h", "50 h"]
    assert get(editor.draft, ROWS)[3:] == before[3:]
    paste(editor, "910\n\n930\n", key="underflow")
    assert column(editor, "underflow") == ["910 m3/h", None, "930 m3/h", *(row.get("underflow") for row in before[3:])]


def test_a_pasted_profile_replaces_the_old_one():
    editor = editor_of()
    choose(editor, "vessel", "profile")
    paste(editor, "Height (m)\tArea (m2)\n0\t900\n5\t900", key="height", tab="vessel")
    assert Scenario.from_dict(editor.draft).vessel.shape.volume == pytest.approx(4500)


@pytest.mark.parametrize(
    ("times", "start"),
    [
        (("22:00", "06:00", "14:20"), None),
        (("10:00 PM", "6:00 AM", "2:20 PM"), None),
        (("0:00", "8:00", "16:20"), None),
        (("2026-01-13 22:00", "2026-01-14 06:00", "2026-01-14 14:20"), "2026-01-13 22:00"),
        (("13/01/2026 22:00", "14/01/2026 06:00", "14/01/2026 14:20"), "2026-01-13 22:00"),
        (("1/13/2026 22:00", "1/14/2026 6:00", "1/14/2026 14:20"), "2026-01-13 22:00"),
    ],
)
def test_a_paste_takes_clock_times(times, start):
    editor = editor_of()
    said = paste(editor, "\n".join(f"{time}\t800" for time in times))
    scenario = Scenario.from_dict(editor.draft)
    assert scenario.plan.columns["at"].tolist() == [0, 8 * 3600, 16 * 3600 + 1200]
    assert scenario.operation.start == start
    assert (start or times[0]) in said


def test_a_clock_time_in_a_cell_follows_the_row_above():
    editor = editor_of({"operation.start": "2026-01-05 22:00"})  # a Monday
    type_in(editor, f"{ROWS}.1.at", "06:00", "h")
    type_in(editor, f"{ROWS}.2.at", "05:30", "h")
    paste(editor, "Fri 10:00\n10 Jan 2026 22:00", row=3)
    assert column(editor, "at")[1:] == ["06:00", "05:30", "Fri 10:00", "2026-01-10 22:00"]
    assert (Scenario.from_dict(editor.draft).plan.columns["at"] / 3600).tolist() == [0, 8, 31.5, 84, 120]


def test_a_clock_time_that_cannot_be_placed_is_not_guessed():
    editor = editor_of()
    type_in(editor, f"{ROWS}.1.at", "14:00", "h")
    [mark] = review(editor.draft)[1]
    assert mark.path == f"{ROWS}.1.at"
    assert "fill in Date and time" in mark.message
    with pytest.raises(InputError, match='Day and month are not clear in "05/01/2026"'):
        paste(editor_of(), "05/01/2026 06:00\t800\n06/01/2026 06:00\t900")


@pytest.mark.parametrize(
    "text",
    [
        "Time (h)\tComment\tFeed solids (t/h)\n0\tStart-up\t700\n6\t2 mills running\t900",
        "Time (h)\tFeed solids (t/h)\tPump notes\n0\t700\t\n6\t900\tfeed > usual",
        "0\t700\tStart-up\n6\t900\t",
        "Day shift\t0\t700\nNight shift\t6\t900",
    ],
)
def test_a_paste_passes_over_comments_and_says_so(text):
    editor = editor_of()
    assert "holds no values, and was passed over" in paste(editor, text)
    assert column(editor, "feed_solids") == ["700 t/h", "900 t/h"]
    assert len(Scenario.from_dict(editor.draft).plan) == 2


def test_a_paste_never_passes_over_numbers():
    with pytest.raises(InputError, match='no column is called "Tag 7"'):
        paste(editor_of(), "Time (h)\tTag 7\n0\t700\n6\t900")


@pytest.mark.parametrize("label", ["from a paper", "lab-fitted", "plant-checked"])
@pytest.mark.parametrize(
    "action",
    [
        {"op": "set", "path": "material.settling.n", "text": "9", "unit": ""},
        {"op": "set", "path": "material.solids_density", "text": "", "unit": "kg/m3"},
        {"op": "set", "path": "material.dose_response.0.factor", "text": "0.3", "unit": ""},
        {"op": "choose", "path": "material.settling", "value": "vesilind"},
        {"op": "choose", "path": "material.compression", "value": "none"},
        {"op": "delete-row", "path": "material.dose_response", "row": 1},
    ],
)
def test_a_label_goes_with_the_values_it_vouched_for(label, action):
    editor = editor_of({"material.label": label})
    assert f"no longer the values labelled “{label}”" in do(editor, **action)
    assert get(editor.draft, "material.label") == "illustrative"


def test_a_label_outlasts_other_edits_and_returns_with_its_values():
    editor = editor_of({"material.label": "lab-fitted"})
    type_in(editor, "vessel.tank.diameter", "45", "m")
    type_in(editor, "material.solids_density", "2.7 t/m3", "kg/m3")
    assert get(editor.draft, "material.label") == "lab-fitted"
    for text, label in (("27", "illustrative"), ("2750", "illustrative"), ("2700", "lab-fitted")):
        type_in(editor, "material.solids_density", text, "kg/m3")
        assert get(editor.draft, "material.label") == label
    type_in(editor, "material.settling.n", "9")
    choose(editor, "material.label", "from a paper")
    assert get(editor.draft, "material.label") == "from a paper"


@pytest.mark.parametrize("units", ["metric", "model"])
def test_another_diameter_keeps_the_flows_in_whatever_units_they_were_typed(units):
    editor = editor_of(units=units)
    type_in(editor, f"{ROWS}.0.underflow", "2e-4", "m/s")
    type_in(editor, f"{ROWS}.1.feed_solids", "7e-5", "m/s")
    before = Scenario.from_dict(editor.draft).plan.columns
    type_in(editor, "vessel.tank.diameter", "", "m")
    said = type_in(editor, "vessel.tank.diameter", "50", "m")
    for key, values in Scenario.from_dict(editor.draft).plan.columns.items():
        np.testing.assert_allclose(values, before[key], rtol=1e-9)
    assert ("q and Ψ" in said) == (units == "model")


LOOP = {"measure": "bed_level", "setpoint": "3 m", "gain": 2, "maximum": "1100 m3/h", "feed_forward": True}
TANK = {"diameter": "100 ft", "wall_height": "3 m", "floor_slope": "1:6", "feedwell_depth": "1 m"}
PROFILE = [{"height": f"{height} m", "area": f"{area} m2"} for height, area in ((0, 3), (2, 900), (4, 1200), (6, 800))]


@pytest.mark.parametrize(
    ("changes", "path", "away", "back"),
    [
        ({"material.label": "lab-fitted"}, "material.settling", "takacs", "richardson-zaki"),
        ({}, "material.compression", "none", "power"),
        ({"control.pump": LOOP}, "control.pump", "bed_pressure", "bed_level"),
        ({"control.pump": LOOP}, "control.pump", "none", "bed_level"),
        ({"operation.initial": "12 %w/w"}, "operation.initial", "profile", "uniform"),
        ({"vessel": {"profile": PROFILE, "feed_height": "5 m"}}, "vessel", "tank", "profile"),
        ({"vessel": {"tank": TANK}}, "vessel", "profile", "tank"),
    ],
)
def test_a_choice_and_its_reverse_lose_nothing(changes, path, away, back):
    editor = editor_of(changes)
    before = copy.deepcopy(editor.draft)
    choose(editor, path, away)
    assert editor.draft != before
    Scenario.from_dict(editor.draft)
    choose(editor, path, back)
    assert editor.draft == before


def test_a_loop_keeps_its_pump_limits_for_another_measurement():
    editor = editor_of({"control.pump": LOOP})
    assert "gain" in choose(editor, "control.pump", "underflow_concentration")
    assert get(editor.draft, "control.pump").items() >= {"maximum": "1100 m3/h", "feed_forward": True}.items()


def test_any_law_can_follow_any_other():
    laws = list(SettlingLaw.registry)
    for first in laws:
        for second in laws:
            editor = editor_of()
            choose(editor, "material.settling", first)
            choose(editor, "material.settling", second)
            assert not editor.draft["material"]["settling"].keys() - SettlingLaw.registry[second].model_fields.keys()


def test_typing_in_the_fields_of_a_law_that_has_gone_adds_no_hidden_key():
    editor = editor_of()
    choose(editor, "material.settling", "vesilind")
    with pytest.raises(InputError, match="no longer there"):
        type_in(editor, "material.settling.n", "9")
    Scenario.from_dict(editor.draft)


def test_an_import_names_what_it_drops():
    editor = editor_of({f"{ROWS}.1.ramp": "2 h", "operation.report_every": "1 h"})
    reading = interpret(read_table("Time (h),Underflow (m3/h)\n0,900\n6,1000\n"), SCHEDULE)
    said = do(editor, **import_action(reading, SCHEDULE))
    assert "No longer in it: Ramp over. Run for is now 12 h. Report every is now automatic." in said


@pytest.mark.parametrize(
    ("place", "text"),
    [
        (("operation", "schedule", 1, "at"), "Schedule row 2, start"),
        (("operation", "schedule", 0, "feed_concentration"), "Schedule row 1, feed density"),
        (("vessel", "tank", "wall_height"), "Vessel, wall height"),
        (("vessel", "tank"), "Vessel, tank"),
        (("operation",), "Operation"),
        ((), ""),
    ],
)
def test_a_place_is_named_as_the_editor_shows_it(place, text):
    assert place_text(place) == text


def test_every_row_key_has_its_column():
    editor = editor_of({"control.pump": LOOP})
    titles = schedule_titles(editor.draft, editor.context)
    assert titles.keys() == ROW_KEYS.keys()
    assert list(titles)[:5] == ["at", "when", "feed_solids", "feed_concentration", "underflow"]
    assert titles["pump_setpoint"] == ("Pump setpoint", "length")


def test_a_density_is_shown_as_one_and_not_as_a_concentration():
    assert editor_of().context.shown("1.1 t/m3", "density") == "1100"


def words_of(item):
    if isinstance(item, str):
        return [item]
    if isinstance(item, Table):
        return [item.label, *(column.label for column in item.columns)]
    return [item.label, *item.options.values()] if isinstance(item, Choice) else [item.label, item.blank]


def test_the_forms_and_the_notes_have_no_untranslated_words():
    editor = editor_of({"material.label": "lab-fitted"})
    with in_brackets():
        groups = [solver_form(editor.draft, editor.context), dose_form(editor.draft, editor.context)]
        for tab in ("schedule", "vessel", "material"):
            groups += form(editor.draft, editor.context, tab, False)
        said = [words for group in groups for item in group.items for words in words_of(item)]
        said.append(paste(editor, "Time (h)\tUnderflow (m3/h)\tComment\n0\t800\tgo\n5\t900\t"))
        said.append(choose(editor, "material.settling", "vesilind"))
        type_in(editor, f"{ROWS}.1.underflow", "-1", "m3/h")
        [mark] = review(editor.draft)[1]
    # A law's parameters keep their symbols.
    assert set(untranslated(" ".join([*said, mark.where, mark.message]))) == {"sigma"}


def test_using_a_material_changes_nothing_else():
    editor = editor_of()
    before = copy.deepcopy(editor.draft)
    material = sedcore.preset("bk-1-kaolin").material.to_dict()
    do(editor, "material", material=material)
    assert editor.draft == before | {"material": material}
    assert (editor.runs, editor.opened) == (True, False)
