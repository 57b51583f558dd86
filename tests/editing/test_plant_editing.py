"""Editing units in parallel, the basin and the prices."""

import pytest
from plants import HOUR, basin, thickeners
from support import case, t1

import sedcore
from sedcore.editing.actions import Editor, import_action
from sedcore.editing.draft import draft_of, fingerprint
from sedcore.editing.dragging.schedule_chart import schedule_chart
from sedcore.editing.form import form
from sedcore.editing.plant_form import prices_form
from sedcore.editing.review import review
from sedcore.files.tables import SCHEDULE, interpret, read_table

OUT = {"at": "2 h", "unit": "B", "service": "out"}


def edited(scenario, *actions):
    editor = Editor(draft_of(scenario), "metric")
    for action in actions:
        editor.apply(action)
    return editor


def choose(path, value):
    return {"op": "choose", "path": path, "value": value}


def typed(path, text, unit=""):
    return {"op": "set", "path": path, "text": text, "unit": unit}


def test_one_tank_becomes_three_and_one_again():
    editor = edited(t1(), choose("units", "3"))
    assert [part.name for part in review(editor.draft)[0].parts] == ["A", "B", "C"]
    back = edited(thickeners(OUT, {"at": "3 h", "split": "1:1:2"}), choose("units", "1"))
    assert review(back.draft)[0].to_dict()["operation"]["schedule"][1:] == [{"at": "3 h"}]
    assert "rows of units that are gone" in back.notes[0]


def test_a_change_to_a_chosen_unit_is_its_own_and_goes_when_it_is_typed_back():
    actions = [choose("unit", "B"), typed("vessel.feed_height", "4", "m"), typed("limits.max_bed_level", "3", "m")]
    editor = edited(thickeners(limits={"max_inventory": "2000 t"}), *actions, choose("control.pump", "bed_level"))
    tanks = review(editor.draft)[0].tanks
    assert [tank.vessel.shape.feed_height for tank in tanks] == [4.5, 4, 4.5]
    assert [sorted(tank.limit_conditions) for tank in tanks[:2]] == [
        ["max_inventory"],
        ["max_bed_level", "max_inventory"],
    ]
    assert [bool(tank.control.pump) for tank in tanks] == [False, True, False]
    editor.apply(typed("vessel.feed_height", "4.5", "m"))
    assert "vessel" not in editor.draft["units"][1]


def test_a_units_own_fault_is_marked_at_its_field_while_it_is_chosen():
    editor = edited(thickeners(), choose("unit", "C"), typed("vessel.feed_height", "9", "m"))
    assert [(mark.path, mark.tab) for mark in review(editor.draft, editor.unit)[1]] == [
        ("vessel.feed_height", "vessel")
    ]
    assert review(editor.draft)[1][0].path == "units.2.vessel.feed_height"


def test_rows_follow_a_unit_that_is_renamed():
    editor = edited(thickeners(OUT), choose("unit", "B"), typed("units.1.name", "TK-102"))
    assert (editor.draft["operation"]["schedule"][1]["unit"], editor.unit) == ("TK-102", 1)


def test_a_basin_takes_over_the_same_flows_and_gives_the_old_rows_back():
    storm = case("sludge-storm")
    editor = edited(storm, choose("basin", "basin"))
    assert [mark.path for mark in review(editor.draft)[1]] == ["basin.volume"]
    editor.apply(choose("basin", "none"))
    assert fingerprint(editor.draft) == fingerprint(draft_of(storm))
    looped = edited(storm, choose("basin", "basin"), typed("basin.volume", "3000", "m3"))
    opened = edited(review(looped.draft)[0], choose("basin", "none"))
    runs = [
        sedcore.simulate(each.replace({"solver.cells": 30}))
        for each in (storm, review(looped.draft)[0], review(opened.draft)[0])
    ]
    for run in runs[1:]:
        for column in ("feed_flow_m3_s", "underflow_m3_s"):
            assert run.series[column] == pytest.approx(runs[0].series[column])


def test_the_table_and_the_chart_have_the_keys_that_the_plant_takes():
    def keys(scenario):
        editor = edited(scenario)
        [table] = [
            item for item in form(editor.draft, editor.context, "schedule", False)[0].items if hasattr(item, "columns")
        ]
        chart, _ = schedule_chart(scenario, editor.draft, editor.context)
        return [column.key for column in table.columns], {
            curve.key: len(curve.steps) for panel in chart.panels for curve in panel.curves
        }

    assert not {"influent", "unit", "split"} & set(keys(t1())[0])
    columns, curves = keys(basin({"at": "1 h", "return_ratio": 0.5}))
    assert (columns[:4], "underflow" in columns) == (["at", "influent", "return_flow", "return_ratio"], False)
    assert curves == {"influent": 1, "return_flow": 1, "return_ratio": 1}
    columns, curves = keys(thickeners({"at": "1 h", "unit": "A", "underflow": "1 m3/h"}))
    assert (columns[:3], curves["underflow"]) == (["at", "unit", "service"], 1)


def test_a_step_that_is_added_at_a_units_row_is_the_plants():
    editor = edited(thickeners(OUT), {"op": "add-step", "key": "underflow", "at": "2 h", "value": "2800 m3/h"})
    assert editor.draft["operation"]["schedule"][1:] == [OUT, {"at": "2 h", "underflow": "2800 m3/h"}]


@pytest.mark.parametrize(
    ("table", "returned"),
    [
        ("Time (h),Influent (m3/h)\n0,900\n1,2000", 700),
        ("Time (h),Influent (m3/h),RAS (m3/h)\n0,900,600\n1,2000,800", 800),
    ],
)
def test_a_hydrograph_is_imported_as_the_influent(table, returned):
    editor = edited(basin(), import_action(interpret(read_table(table), SCHEDULE), SCHEDULE))
    duty = sedcore.simulate(review(editor.draft)[0]).duty_at(1.5 * HOUR)
    assert (duty.influent * HOUR, duty.return_flow * HOUR) == pytest.approx((2000, returned))


def test_a_price_keeps_the_unit_that_it_was_typed_in():
    editor = edited(t1(), typed("prices.water", "0,8", "/m3"))
    editor.units = "us"
    fields = {item.path: (item.text, item.unit) for item in prices_form(editor.draft, editor.context).items[:-1]}
    assert (fields["prices.water"], fields["prices.pumping"]) == (("0,8", "/m3"), ("", "/kgal"))
    assert fingerprint(editor.draft) != fingerprint(draft_of(t1()))


def test_each_unit_keeps_its_load_as_their_number_changes():
    surge = t1({"at": "2 h", "feed_solids": "960 t/h"})
    three = edited(surge, choose("units", "2"), choose("units", "3"))
    rows = three.draft["operation"]["schedule"]
    assert [rows[0]["feed_solids"], rows[0]["underflow"], rows[1]["feed_solids"]] == [
        "2400 t/h",
        "2700 m3/h",
        "2880 t/h",
    ]
    assert rows[0]["feed_concentration"] == "30 %w/w"
    assert "Each unit keeps its load" in three.notes[-1]
    back = edited(surge, choose("units", "3"), choose("units", "1"))
    assert back.draft["operation"]["schedule"] == surge.to_dict()["operation"]["schedule"]
