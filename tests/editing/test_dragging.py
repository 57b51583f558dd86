"""A gesture on one of the editor's pictures changes what it names, and never makes an error."""

import copy
import json
import random
from dataclasses import asdict

import numpy as np
import pytest
from support import t1

import sedcore
from sedcore import InputError, Scenario
from sedcore.editing.actions import Editor, after_gesture
from sedcore.editing.draft import draft_of
from sedcore.editing.dragging.reach import Reach
from sedcore.editing.pictures import picture
from sedcore.editing.review import review
from sedcore.simulation.planned import planned_flows

PUMP_LOOP = {"control.pump": {"measure": "underflow_concentration", "setpoint": "57 %w/w"}}
TANK = {
    "diameter": "100 ft",
    "wall_height": "10 ft",
    "floor_slope": "1:6",
    "outlet_diameter": "4 ft",
    "feedwell_depth": "5 ft",
}


def editor_of(scenario, units="metric"):
    return Editor(draft_of(scenario), units)


def do(editor, op, **details):
    """Applies a gesture, and gives the rows after the first."""
    editor.apply({"op": op, **details})
    return editor.draft["operation"].get("schedule", [])[1:]


def drawn(editor, tab="schedule"):
    return picture(editor, review(editor.draft)[0], editor.context, tab)


def curves_of(editor):
    return {curve.key: curve for panel in drawn(editor)[0].panels for curve in panel.curves}


def shape_of(editor):
    return Scenario.from_dict(editor.draft).vessel.shape


def test_a_step_leaves_its_row_with_the_ramp_and_joins_it_again():
    row = {"at": "4 h", "feed_solids": "900 t/h", "underflow": "4 MGD", "ramp": "1 h"}
    later = {"at": "6 h", "feed_solids": "700 t/h"}
    editor = editor_of(t1(row, later))
    assert do(editor, "move-step", row=1, key="underflow", at="8 h") == [
        {"at": "4 h", "feed_solids": "900 t/h", "ramp": "1 h"},
        later,
        {"at": "8 h", "underflow": "4 MGD", "ramp": "1 h"},
    ]
    assert len(do(editor, "move-step", row=3, key="underflow", at="6 h")) == 3  # that row has no ramp
    assert do(editor, "move-step", row=3, key="underflow", at="240 min") == [row, later]


def test_a_step_that_moves_only_in_value_keeps_its_row_and_its_time_as_typed():
    editor = editor_of(t1({"at": "0,5 d", "feed_solids": "900 t/h", "feed_concentration": "400 g/L"}), "model")
    rows = do(editor, "move-step", row=1, key="feed_concentration", value="0.15")
    assert rows == [{"at": "0,5 d", "feed_solids": "900 t/h", "feed_concentration": 0.15}]


def test_a_timer_keeps_its_interval_and_its_place():
    timer = {"at": "45 min", "underflow": "0 m3/h", "repeat_every": "1 h"}
    plain = {"at": "2 h", "feed_solids": "700 t/h"}
    editor = editor_of(t1(timer | {"recirculation": "50 m3/h"}, plain))
    assert do(editor, "move-step", row=1, key="underflow", at="2 h") == [
        {"at": "45 min", "recirculation": "50 m3/h", "repeat_every": "1 h"},
        timer | {"at": "2 h"},
        plain,
    ]


def test_a_row_on_a_condition_moves_whole_and_a_new_neighbour_is_remarked_on():
    waiting = {"at": "10 h", "when": "bed_level > 3 m", "feed_solids": "0 t/h", "underflow": "1200 m3/h"}
    editor = editor_of(t1(waiting, {"at": "15 h", "flocculant": "30 g/t"}))
    assert curves_of(editor)["underflow"].steps[1].times == Reach(0, 15, True, True)
    assert do(editor, "move-step", row=1, key="underflow", at="12 h")[0] == waiting | {"at": "12 h"}
    assert not editor.notes
    do(editor, "add-step", key="underflow", at="5 h", value="950 m3/h")
    assert editor.notes == ["Row 3 now waits for the row above it before it watches its condition."]


def test_under_a_loop_the_setpoint_is_dragged_and_the_mode_goes_with_the_pump():
    editor = editor_of(
        t1({"at": "9 h", "underflow": "950 m3/h", "pump_mode": "auto", "flocculant": "9 g/t"}, **PUMP_LOOP)
    )
    curves = curves_of(editor)
    assert curves["underflow"].auto
    assert [(step.row, step.value) for step in curves["pump_setpoint"].steps] == [(None, 57)]
    do(editor, "add-step", key="pump_setpoint", at="0 h", value="59 %w/w")
    assert editor.draft["control"]["pump"]["setpoint"] == "59 %w/w"
    rows = do(editor, "move-step", row=1, key="underflow", at="7 h")
    assert rows == [{"at": "7 h", "underflow": "950 m3/h", "pump_mode": "auto"}, {"at": "9 h", "flocculant": "9 g/t"}]
    assert not editor.notes
    do(editor, "add-step", key="underflow", at="3 h", value="0 m3/h")
    assert "puts the pump's loop in manual" in editor.notes[0]
    assert [step.auto for step in curves_of(editor)["underflow"].steps] == [None, False, True]


@pytest.mark.parametrize("name", ["pump-trip", "flocculant-loss"])
def test_an_upset_is_put_off_and_brought_back_without_becoming_the_steady_start(name):
    scenario = sedcore.upset(sedcore.preset("tailings-steady"), name)
    editor = editor_of(scenario)
    key = "underflow" if name == "pump-trip" else "flocculant"
    assert curves_of(editor)[key].steps[-1].times == Reach(0, scenario.operation.duration / 3600, open_above=True)
    assert do(editor, "move-step", row=1, key=key, at="3 h")[0]["at"] == "3 h"
    do(editor, "move-step", row=1, key=key, at=draft_of(scenario)["operation"]["schedule"][1]["at"])
    assert editor.draft == draft_of(scenario)


def on_the_clock():
    return t1(
        {"at": "06:00", "feed_solids": "900 t/h", "underflow": "1000 m3/h"},
        {"at": "2 am", "feed_solids": "700 t/h"},
        {"at": "04:00", "recirculation": "50 m3/h", "repeat_every": "8 h", "repeat_until": "23:00"},
        {"at": "05:00", "flocculant": "30 g/t"},
        duration="3 d",
        **{"operation.start": "2026-01-05 22:10"},
    )


def test_clock_times_stay_clock_times_and_no_other_row_changes_its_moment():
    editor = editor_of(on_the_clock())
    rows = do(editor, "move-step", row=2, key="feed_solids", at="710 min")
    assert [row["at"] for row in rows] == ["06:00", "10:00 am", "04:00", "05:00"]
    rows = do(editor, "move-step", row=1, key="underflow", at="3590 min")
    assert rows[-1] == {"at": "Thu 10:00", "underflow": "1000 m3/h"}
    do(editor, "remove-step", row=2, key="feed_solids")
    rows = do(editor, "add-step", key="underflow", at="110 min", value="0 m3/h")
    assert [row["at"] for row in rows] == ["00:00", "06:00", "04:00", "05:00", "Thu 10:00"]
    rows = do(editor, "remove-step", row=2, key="feed_solids")
    assert [row["at"] for row in rows] == ["00:00", "Wed 04:00", "Wed 05:00", "Thu 10:00"]
    plan = Scenario.from_dict(editor.draft).plan
    assert plan.columns["at"] / 60 == pytest.approx([0, 110, 1790, 1850, 3590])
    assert plan.columns["repeat_until"][2] / 60 == pytest.approx(2930)


def test_a_batch_gets_its_first_row_and_loses_it_again():
    batch = sedcore.preset("bk-1-kaolin")
    editor = editor_of(batch)
    assert {key: [step.row for step in curve.steps] for key, curve in curves_of(editor).items()} == {
        "feed_solids": [None],
        "underflow": [None],
    }
    do(editor, "add-step", key="underflow", at="2 h", value="0.01 m3/h")
    assert editor.draft["operation"]["schedule"] == [{"at": "2 h", "underflow": "0.01 m3/h"}]
    do(editor, "remove-step", row=0, key="underflow")
    assert Scenario.from_dict(editor.draft) == batch


def test_the_chart_gives_each_step_its_reach_in_the_units_shown():
    curves = curves_of(editor_of(sedcore.preset("tailings-pump-trip"), "us"))
    first, _, trip, last = curves["underflow"].steps
    assert first.value == pytest.approx(900 / 0.2271247)
    assert first.times is None
    assert not first.removable
    assert trip.times == Reach(60, 97, True, True)
    assert last.times == Reach(92, 144, True, True)
    assert not curves["feed_flow"].steps
    assert curves["feed_concentration"].values.open_below


@pytest.mark.parametrize(
    ("gesture", "cause"),
    [
        ({"op": "move-step", "row": 1, "key": "feed_solids", "value": "-5 t/h"}, "positive numbers"),
        ({"op": "move-step", "row": 0, "key": "feed_concentration", "value": "0 %w/w"}, "above zero"),
        ({"op": "remove-step", "row": 0, "key": "feed_concentration"}, "above zero"),
        ({"op": "move-feed", "height": "7 m"}, "no higher than the weir"),
        ({"op": "move-point", "point": 1, "height": "7 m"}, "Rows go upward"),
        ({"op": "move-step", "row": 1, "key": "underflow", "value": "5 m3/h"}, "no longer there"),
    ],
)
def test_a_gesture_that_would_make_an_error_is_refused(gesture, cause):
    editor = editor_of(sedcore.preset("tailings-pump-trip"))
    with pytest.raises(InputError, match=cause):
        editor.apply(gesture)
    assert editor.draft == draft_of(sedcore.preset("tailings-pump-trip"))


def test_the_vessel_is_dragged_while_the_schedule_has_an_error():
    editor = editor_of(t1())
    editor.draft["operation"]["schedule"][0]["underflow"] = "much"
    assert drawn(editor) == (None, "The picture returns when the marked fields are corrected.")
    assert drawn(editor, "vessel")[0].draggable
    do(editor, "move-feed", height="4 m")
    assert editor.draft["vessel"]["feed_height"] == "4 m"
    with pytest.raises(InputError, match="no higher than the weir"):
        do(editor, "move-feed", height="9 m")


def test_a_tank_stays_a_tank_with_its_other_points_in_place():
    editor = editor_of(t1(vessel={"tank": TANK}), "us")
    do(editor, "move-point", point=2, diameter="120 ft", height="20 ft", upright=True)
    shape = shape_of(editor)
    assert shape.heights / 0.3048 == pytest.approx([0, 8, 20])
    assert shape.diameters / 0.3048 == pytest.approx([4, 120, 120])
    assert editor.draft["vessel"]["tank"]["feedwell_depth"] == "7 ft"
    do(editor, "move-point", point=2, height="12 ft", upright=True)
    assert editor.draft["vessel"]["tank"]["feedwell_depth"] == "0 ft"
    do(editor, "add-point", point=1, height="2 ft", diameter="50 ft")
    assert editor.free_profile
    assert shape_of(editor).diameters / 0.3048 == pytest.approx([4, 50, 120, 120])


def test_a_point_given_by_area_takes_a_diameter_and_a_step_stays_exact_in_feet():
    editor = editor_of(sedcore.preset("sludge-washout"), "us")
    do(editor, "move-point", point=2, height="12 ft", diameter="60 ft")
    assert editor.draft["vessel"]["profile"][2] == {"height": "12 ft", "diameter": "60 ft"}
    do(editor, "move-point", point=2, height=f"{drawn(editor, 'vessel')[0].points[1].height} ft")
    assert shape_of(editor).step_heights.tolist() == [3.5]


@pytest.mark.slow
def test_a_long_schedule_is_drawn_with_its_peaks_and_says_that_it_is_not_dragged():
    pump = np.full(20_000, 900.0)
    pump[12_345] = 2000
    columns = {"at": {"unit": "s", "values": 4.0 * np.arange(pump.size)}, "underflow": {"unit": "m3/h", "values": pump}}
    chart, caption = drawn(editor_of(t1().replace({"operation.schedule": columns, "operation.initial": 0})))
    assert not chart.draggable
    assert caption == "Steps can be dragged in a schedule of up to 200 rows."
    assert max(value for _, value in chart.panels[1].curves[0].points) == 2000
    assert len(json.dumps(asdict(chart), allow_nan=False)) < 250_000


def within(reach, now, chance):
    """A value that the page would let the hand reach, often at the very end of it."""
    least = max(reach.least, now / 3) if chance.random() < 0.7 else reach.least
    most = min(reach.most, 2 * now + 1e-3 * (not now))
    ends = [end for end, is_open in ((reach.least, reach.open_below), (reach.most, reach.open_above)) if not is_open]
    ends = [end for end in ends if end <= most]
    return chance.choice(ends) if ends and chance.random() < 0.2 else float(f"{chance.uniform(least, most):.8g}")


def gesture_on_chart(chart, chance):
    panel = chance.choice(chart.panels)
    curve = chance.choice([curve for curve in panel.curves if curve.steps] or [None])
    if curve is None:
        return gesture_on_chart(chart, chance)
    step = chance.choice([step for step in curve.steps if step.value is not None])
    value = f"{within(curve.values, step.value or panel.usual, chance)} {panel.typed_unit}".strip()
    if step.row is None or chance.random() < 0.25:
        at = chance.randrange(12) * chart.end / 12
        return {"op": "add-step", "key": curve.key, "at": f"{at:.8g} {chart.time_unit}", "value": value}
    place = {"row": step.row, "key": curve.key}
    if step.removable and chance.random() < 0.25:
        return {"op": "remove-step", **place}
    if step.times and step.times.most > step.times.least:
        place["at"] = f"{chance.uniform(step.times.least, step.times.most):.8g} {chart.time_unit}"
    return {"op": "move-step", "value": value, **place}


def gesture_on_drawing(drawing, chance):
    index = chance.randrange(len(drawing.points))
    point = drawing.points[index]
    if drawing.feed_height and chance.random() < 0.2:
        height = within(Reach(0, drawing.points[-1].height, True), drawing.feed_height, chance)
        return {"op": "move-feed", "height": f"{height} {drawing.unit}"}
    if point.removable and chance.random() < 0.1:
        return {"op": "remove-point", "point": index}
    place = {"point": index, "diameter": f"{within(point.diameters, point.diameter, chance)} {drawing.unit}"}
    if index and chance.random() < 0.1:
        middle = (point.height + drawing.points[index - 1].height) / 2
        return {"op": "add-point", "height": f"{middle} {drawing.unit}", **place}
    if point.heights:
        place["height"] = f"{within(point.heights, point.height, chance)} {drawing.unit}"
    return {"op": "move-point", "upright": drawing.upright, **place}


def busy_plant():
    return t1(
        {"at": "2 h", "feed_flow": "2500 m3/h", "flocculant": "30 g/t", "ramp": "90 min"},
        {"at": "3 h", "underflow": "4 MGD", "recirculation": "100 m3/h", "repeat_every": "6 h"},
        {"when": "bed_level > 3 m", "underflow": "1200 m3/h", "settling_factor": 0.6},
        {"at": "0.5 d", "feed_solids": "700 t/h", "feed_concentration": "1.2 SG", "pump_mode": "auto"},
        {"at": "20 h", "pump_setpoint": "55 %w/w"},
        vessel={"tank": TANK},
        **PUMP_LOOP,
    ).replace({"control.tick": "1 min"})  # the default would pass the limit of ticks in a tiny vessel


PLANTS = {"busy": busy_plant, "clock": on_the_clock}


@pytest.mark.parametrize("units", ["metric", "us", "model"])
@pytest.mark.parametrize("name", ["busy", "clock", "sludge-washout", "bk-3-fill-and-drain", "bk-1-kaolin"])
def test_whatever_the_pictures_offer_is_taken_and_leaves_a_valid_draft(name, units):
    chance = random.Random(f"{name} {units}")
    editor = editor_of(PLANTS[name]() if name in PLANTS else sedcore.preset(name), units)
    for tab, gesture_on in [("schedule", gesture_on_chart), ("vessel", gesture_on_drawing)] * 12:
        gesture = gesture_on(drawn(editor, tab)[0], chance)
        before = copy.deepcopy(editor.draft)
        previewed = after_gesture(editor.draft, gesture, units)
        assert editor.draft == before
        editor.apply(gesture)
        assert editor.draft == previewed
        assert review(editor.draft)[1] == []


def test_moving_one_key_leaves_the_others_as_they_were_planned():
    scenario = busy_plant().replace({"operation.schedule.1.underflow": "1000 m3/h"})
    moved = after_gesture(draft_of(scenario), {"op": "move-step", "row": 1, "key": "underflow", "at": "14 h"}, "metric")
    times, flows = planned_flows(scenario)
    new_times, new_flows = planned_flows(Scenario.from_dict(moved))
    _, old, new = np.intersect1d(times, new_times, return_indices=True)
    for key in ("feed_solids", "feed_flow", "feed_concentration", "recirculation", "settling_factor"):
        assert new_flows[key][new] == pytest.approx(flows[key][old], rel=1e-12)
    assert new_flows["underflow"][new] != pytest.approx(flows["underflow"][old])
