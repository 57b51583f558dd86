"""A role is declared once, and the reader goes by that declaration alone."""

from dataclasses import replace

import pytest
from table_forms import read

from sedcore.files.scenario_tables import put_schedule, scheduled_operation
from sedcore.files.tables import HISTORIAN, PURPOSES, SCHEDULE, read_table
from sedcore.files.tables.roles.mapping import Mapping, uses
from sedcore.files.tables.vocabulary import pattern
from sedcore.model.columns.plant_roles import MEASUREMENTS, SHOWN
from sedcore.model.columns.quantities import FLOW, LEVEL
from sedcore.model.columns.role import Clue, Role
from sedcore.model.operating.row import ROW_KEYS

RAKE_LIFT = Role("rake_lift", "Rake lift", "rake lift", LEVEL, (Clue(("rake_height",)),), optional=True, extra=True)


def historian_with(role):
    return replace(HISTORIAN, roles=(*HISTORIAN.roles, role))


def test_a_new_role_is_guessed_converted_and_combined():
    content = "Time (h),Underflow (m3/h),Rake lift 1 (cm),Rake lift 2 (m)\n0,900,20,0.4\n1,900,30,0.5"
    assert read(content).of("rake_lift") is None
    reading = read(content, historian_with(RAKE_LIFT))
    assert reading.of("rake_lift").values == pytest.approx([30, 40])
    assert reading.dialogue.notes[0].startswith('Rake lift is the mean of "Rake lift 1 (cm)" and "Rake lift 2 (m)"')


def test_an_extra_reading_that_cannot_be_read_is_left_out():
    content = "Time (h),Underflow (m3/h),Rake lift (m)\n0,900,-9999\n1,900,-9999"
    assert read(content, historian_with(RAKE_LIFT)).of("rake_lift") is None
    with pytest.raises(ValueError, match="has no good value"):
        read(content, historian_with(replace(RAKE_LIFT, extra=False)))


def test_a_clue_without_a_rank_is_tried_last():
    rival = Role("sump_pump", "Sump", "sump", FLOW, (Clue(("pump",)),))
    assert historian_with(rival).guess("Pump", "m3/h").key == "underflow"
    ranked = replace(rival, clues=(Clue(("pump",), rank=5),))
    assert historian_with(ranked).guess("Pump", "m3/h") is ranked


def test_every_clue_names_subjects_of_the_vocabulary():
    clues = [clue for purpose in PURPOSES.values() for clue, _ in purpose.clues]
    subjects = {subject for clue in clues for group in (*clue.needs, clue.unless) for subject in group.split()}
    assert "underflow" in pattern(*subjects)  # an unknown subject raises KeyError


def test_each_row_key_that_can_be_a_column_can_be_imported():
    keys = {key for key, declared in ROW_KEYS.items() if declared.in_columns} - {"at"}
    assert {role.key for role in SCHEDULE.roles} == keys | {"time", "influent", "return_flow", "waste"}


def test_a_reading_is_shown_in_the_kind_of_unit_of_its_trend():
    assert MEASUREMENTS["bed_pressure"].kind == "pressure"
    assert SHOWN["overflow_concentration"].kind == "dilute"
    assert SHOWN["rake_torque"].kind == "index"


@pytest.mark.parametrize("heading", ["% Sólidos alimentação", "% solids in feed", "Sólidos % alimentación"])
def test_a_per_cent_sign_is_the_unit_wherever_it_stands(heading):
    table = read_table(f"Tempo (h);Alimentação sólidos (t/h);{heading}\n0;420;22,5\n1;430;22,8".encode())
    found = [(use.role, use.unit) for use in uses(table, HISTORIAN, Mapping())]
    assert found[1:] == [("feed_solids", "t/h"), ("feed_concentration", "%")]


@pytest.mark.parametrize("heading", ["% Sólidos alimentação", "Sólidos % alimentación"])
def test_a_column_that_only_such_a_sign_brought_in_does_not_stop_the_rest(heading):
    reading = read(f"Tempo (h);Alimentação (m3/h);Underflow (m3/h);{heading}\n0;2000;900;22\n1;2100;910;23".encode())
    assert [series.role for series in reading.series] == ["feed_flow", "underflow"]
    assert any(f'"{heading}" is not used.' in note and "ambiguous" in note for note in reading.dialogue.notes)


@pytest.mark.parametrize(("plant", "key"), [({"basin": {}}, "influent"), ({}, "feed_flow")])
def test_an_influent_needs_no_column_of_return(plant, key):
    content = "Tiempo (h),Caudal afluente (L/s)\n0,320\n2,350"
    assert uses(read_table(content.encode()), SCHEDULE, Mapping())[1].role == "influent"
    document = dict(plant)
    put_schedule(document, scheduled_operation(read(content, SCHEDULE)), 10)
    assert [row[key] for row in document["operation"]["schedule"]] == ["320 L/s", "350 L/s"]
