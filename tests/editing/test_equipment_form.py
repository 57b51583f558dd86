"""The editor's equipment, and its question of which stress a table holds."""

from dataclasses import asdict

import pytest
from equipped import READING, VANE, equipped
from support import ROOT

import sedcore
from sedcore.editing.actions import Editor
from sedcore.editing.draft import draft_of, fingerprint
from sedcore.editing.equipment_form import equipment_form
from sedcore.editing.fields import Choice, Table, Text
from sedcore.editing.material_form import material_form
from sedcore.editing.review import review

COMPRESSION = "material.compression"
MEASURED = f"{COMPRESSION}.measured"
REPORT = "Underflow density (% w/w)\tUnsheared yield stress (Pa)\n52\t20\n58\t65\n62\t150\n"
ROWS = [{"concentration": f"{u} %w/w", "stress": f"{stress} Pa"} for u, stress in ((52, 20), (58, 65), (62, 150))]
RELEASED_TABLE = ROOT / "tests" / "compatibility" / "format-1" / "laws" / "table.toml"


def choose(editor, path, value):
    editor.apply({"op": "choose", "path": path, "value": value})


def paste_into(editor, group, text):
    [table] = [item for item in group.items if isinstance(item, Table)]
    columns = list(map(asdict, table.columns))
    editor.apply(
        {"op": "paste", "path": table.path, "columns": columns, "row": 0, "key": "concentration", "text": text}
    )


def with_a_pasted_report(scenario):
    editor = Editor(draft_of(scenario), "metric")
    choose(editor, COMPRESSION, "table")
    paste_into(editor, material_form(editor.draft)[-1], REPORT)
    return editor


def test_a_table_of_stresses_does_not_run_until_it_is_said_which_they_are():
    editor = Editor(draft_of(equipped()), "metric")
    choose(editor, COMPRESSION, "table")
    [mark] = review(editor.draft)[1]
    assert (mark.path, mark.tab) == (MEASURED, "material")
    assert mark.message.startswith("Which stress is this?")
    choose(editor, MEASURED, "compressive")
    assert review(editor.draft)[0].material.compression.law == "table"
    paste_into(editor, material_form(editor.draft)[-1], REPORT)
    assert review(editor.draft)[1] == [mark]
    # The table's example was never the user's law, so the one before it comes back.
    choose(editor, MEASURED, "shear")
    assert editor.draft["material"] == equipped().to_dict()["material"]


@pytest.mark.parametrize("plant", [equipped(changes={"material.label": "lab-fitted"}), sedcore.load(RELEASED_TABLE)])
def test_a_vanes_table_goes_to_the_curve_and_leaves_the_material_as_it_was(plant):
    editor = with_a_pasted_report(plant)
    choose(editor, MEASURED, "shear")
    assert review(editor.draft)[0] == plant.replace({"equipment.yield_stress": ROWS})


def test_a_compressive_table_becomes_the_law():
    editor = with_a_pasted_report(equipped())
    choose(editor, MEASURED, "compressive")
    scenario = review(editor.draft)[0]
    assert scenario.material.compression.to_dict()["points"] == ROWS
    assert scenario.yield_curve is None


def test_a_file_cannot_give_a_vanes_table_as_its_compression_law():
    with pytest.raises(sedcore.InputError, match=r"Give it as equipment\.yield_stress"):
        sedcore.load(RELEASED_TABLE).replace({MEASURED: "shear"})


@pytest.mark.parametrize("units", ["metric", "us", "model"])
def test_every_key_has_a_field_that_takes_back_what_it_shows(units):
    scenario = sedcore.load(ROOT / "tests" / "compatibility" / "added" / "equipped.toml")
    editor = Editor(draft_of(scenario), units)
    items = equipment_form(editor.draft, editor.context).items
    editor.draft["equipment"] = {"yield_stress": editor.draft["equipment"]["yield_stress"]}
    for item in items:
        if isinstance(item, Text):
            editor.apply({"op": "set", "path": item.path, "text": item.text, "unit": item.unit})
        elif isinstance(item, Choice):
            choose(editor, item.path, item.value)
    # A converted value is shown to five digits.
    assert sedcore.Engine(review(editor.draft)[0]).now() == pytest.approx(sedcore.Engine(scenario).now(), rel=1e-3)
    assert review(editor.draft)[0].equipment.limits() == pytest.approx(scenario.equipment.limits(), rel=1e-4)


def test_clearing_every_field_leaves_a_plant_without_equipment():
    editor = Editor(
        draft_of(equipped(yield_stress=VANE, rake={"reading": READING}, dilution={"flow": "1 m3/s"})), "metric"
    )
    for item in equipment_form(editor.draft, editor.context).items:
        if isinstance(item, Text):
            editor.apply({"op": "set", "path": item.path, "text": "", "unit": item.unit})
    choose(editor, "equipment.yield_stress", "none")
    assert sedcore.Engine(review(editor.draft)[0]).now() == sedcore.Engine(equipped()).now()


def test_taking_the_vane_table_away_and_back_loses_nothing():
    plant = equipped(yield_stress=VANE, pump={"max_yield_stress": "90 Pa"}, rake={"reading": READING})
    editor = Editor(draft_of(plant), "metric")
    before = fingerprint(editor.draft)
    choose(editor, "equipment.yield_stress", "none")
    assert review(editor.draft)[0].equipment.limits() == {}
    assert fingerprint(editor.draft) != before
    choose(editor, "equipment.yield_stress", "table")
    assert review(editor.draft)[0] == plant
