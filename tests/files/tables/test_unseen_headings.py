"""Columns that stand beside the wanted ones in real exports, and headings that say more than a unit."""

import pytest

from sedcore.files.tables import PURPOSES, interpret, read_table
from sedcore.model.errors import InputError


def read(text, purpose="historian"):
    return interpret(read_table(text), PURPOSES[purpose])


def export(*headings):
    rows = [f"2026-01-13 0{hour}:00" + f",{40 + hour}" * len(headings) for hour in range(3)]
    return "\n".join([",".join(["Time", *headings]), *rows])


@pytest.mark.parametrize(
    "heading",
    [
        *("Underflow moisture (%w/w)", "Feed fines (%w/w)", "Feed tank level (%)", "Ley Cu alimentación (%)"),
        *("UF flow OP (%)", "UF pump power (kW)", "Underflow yield stress (Pa)", "Underflow solids (t/h)"),
        *("Underflow total (m3)", "Sump pump flow (m3/h)", "Gland pump flow (m3/h)", "Lime dose (g/t)"),
        *("Rake height above bed (m)", "Run time (h)", "Residence time (h)", "Feed box level (m)"),
        *("Feed -75um fines (%w/w)", "Underflow minus 200 mesh (%w/w)"),
        *("Bed level high alarm (m)", "Underflow density SP (%w/w)"),
        *("Feed slurry mass flow (t/h)", "Tonelaje húmedo alimentación (t/h)"),
    ],
)
def test_another_reading_of_a_stream_is_neither_used_nor_refused(heading):
    reading = read(export("Feed flow (m3/h)", heading))
    assert [series.role for series in reading.series] == ["feed_flow"]
    assert f'Not used: "{heading}".' in reading.dialogue.notes


@pytest.mark.parametrize(
    ("headings", "role", "unit"),
    [
        (["Fines thickener feed (m3/h)"], "feed_flow", "m3/h"),
        (["Fines thickener feed solids (%w/w)"], "feed_concentration", "%w/w"),
        (["Cp alimentación (%)"], "feed_concentration", "%w/w"),
        (["Underflow Min (L/s)", "Underflow Max (L/s)", "Underflow Avg (m3/h)"], "underflow", "m3/h"),
        (["Feed -75um fines (%w/w)", "Feed solids (%w/w)"], "feed_concentration", "%w/w"),
        (["Mill feed (t/h)", "Thickener feed solids (t/h)"], "feed_solids", "t/h"),
        (["Inlet air flow (m3/h)", "Feed flow (m3/h)"], "feed_flow", "m3/h"),
        (["Wet plant feed (t/h)"], "feed_solids", "t/h"),
        (["High grade thickener feed (%w/w)"], "feed_concentration", "%w/w"),
        (["Underflow incl. gland (m3/h)"], "underflow", "m3/h"),
        (["Retention pond feed (m3/h)"], "feed_flow", "m3/h"),
        (["Underflow sump pump (m3/h)"], "underflow", "m3/h"),
        (["SC2 RAS (m3/h)"], "underflow", "m3/h"),
    ],
)
def test_the_wanted_column_is_found(headings, role, unit):
    assert [(each.heading, each.role, each.unit) for each in read(export(*headings)).series] == [
        (headings[-1], role, unit)
    ]


def test_pumps_named_for_their_speed_controllers_are_added_up():
    reading = read(export("Underflow pump SC101 (m3/h)", "Underflow pump SC102 (m3/h)"))
    assert reading.of("underflow").values.tolist() == [80, 82, 84]


@pytest.mark.parametrize(
    ("heading", "role"),
    [("Polymer dose to lime thickener (g/t)", "flocculant"), ("Bed level at rake (m)", "bed_level")],
)
def test_a_word_that_only_says_where_rules_nothing_out(heading, role):
    assert read(export("Feed flow (m3/h)", heading)).of(role).heading == heading


def test_two_clarifiers_are_not_added_up():
    assert read(export("SC1 RAS (m3/h)", "SC2 RAS (m3/h)")).of("underflow").heading == "SC1 RAS (m3/h)"


@pytest.mark.parametrize(("heading", "seconds"), [("Hour", 3600), ("Day", 86400), ("Minutos", 60)])
def test_a_first_column_named_for_its_unit_is_the_time(heading, seconds):
    reading = read(f"{heading},Underflow (m3/h)\n0,900\n2,905\n", "schedule")
    assert reading.of("underflow").times.tolist() == [0, 2 * seconds]


@pytest.mark.parametrize(
    "text", ["Hour,Underflow (m3/h)\n23,905\n0,910", "Day,Hour,Underflow (m3/h)\n1,6,905\n2,8,910"]
)
def test_a_part_of_the_time_is_not_taken_for_all_of_it(text):
    with pytest.raises(InputError, match="No column is marked as time"):
        read(text)
