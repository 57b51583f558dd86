"""A drill on its way into the editor and back."""

import pytest
from classroom import STORM, SURGE, TEXTS, metric
from support import CASES, case

from sedcore import InputError
from sedcore.training.authoring.drafts import draft_of, scenario_in, text_of, with_plant
from sedcore.training.drill import read_drill
from sedcore.training.shift import Shift


@pytest.mark.parametrize("name", TEXTS)
def test_the_editor_keeps_a_drill_as_it_is(name):
    drill = read_drill(TEXTS[name])
    again = read_drill(text_of(draft_of(TEXTS[name])))
    assert again.scenario == drill.scenario
    assert again.model_copy(update={"start": drill.start}).to_dict() == drill.to_dict()


@pytest.mark.parametrize(
    ("table", "cells", "column", "message"),
    [
        ("alarms", {"bounds": "above 3 m", "text": "High"}, "quantity", "Choose a quantity"),
        ("alarms", {"quantity": "bed_level", "bounds": "3 m", "text": "High"}, "bounds", "under 3.5 m"),
        ("alarms", {"quantity": "bed_level", "bounds": "Over 3 t/h", "text": "High"}, "bounds", "not the unit"),
        ("marks", {"kind": "hold"}, "quantity", "needs a value"),
        ("marks", {"kind": "manual pump", "quantity": "bed_level", "bounds": "< 3 m"}, "bounds", "takes no value"),
        ("reference", {"action": "dosing_pump B", "value": "3"}, "value", "takes no value"),
    ],
)
def test_the_editor_names_the_cell_to_mend(table, cells, column, message):
    draft = draft_of(SURGE)
    with pytest.raises(InputError, match=message) as raised:
        text_of(draft | {table: [{}, cells, *draft[table]]})
    assert [problem.place for problem in raised.value.problems] == [(table, 1, column)]


def test_the_editor_reads_plain_bounds_and_per_cent():
    cells = {"kind": "hold", "quantity": "bed_level", "bounds": "8 to 10,5 ft", "share": "87,5 %"}
    drill = read_drill(text_of(draft_of(SURGE) | {"marks": [cells]}))
    check = drill.condition(drill.marks[0].what)
    assert (check.low, check.high, drill.marks[0].share) == pytest.approx((2.4384, 3.2004, 0.875))


def test_a_scenario_taken_as_the_plant_brings_its_own_setpoint():
    draft = with_plant(draft_of(STORM), case("tailings-pump-trip"))
    assert draft["fields"]["pump_setpoint"] == "57 %w/w"
    assert len(draft["own_plant"]["operation"]["schedule"]) == 1
    with pytest.raises(InputError, match="doses no flocculant"):
        text_of(draft | {"alarms": draft_of(SURGE)["alarms"]})


def test_an_uploaded_scenario_becomes_the_plant():
    content = (CASES / "tailings-pump-trip.toml").read_bytes().replace(b"800 t/h", b"700 t/h")
    shift = Shift(read_drill(text_of(with_plant(draft_of(SURGE), scenario_in(content)))), 1)
    assert metric(shift, "solids_rate", shift.true("feed_solids")[0]) == pytest.approx(700)
