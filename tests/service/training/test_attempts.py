"""Attempts as the server keeps and runs them, and the records of a class."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from bracketed import in_brackets, untranslated
from classroom import (
    FROZEN,
    SURGE,
    changed,
    start_school,
)

from sedcore import InputError
from sedcore.service.storage import audit
from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.tasks.drill_trials import pass_warning
from sedcore.service.training.class_export import records_csv
from sedcore.service.training.class_glance import glance_rows
from sedcore.service.training.class_records import progress_text
from sedcore.service.training.drills import Drills
from sedcore.service.training.seat import LONGEST_SILENCE, SPEEDS
from sedcore.training.actions import INJECT
from sedcore.training.debrief import Debrief
from sedcore.training.drill import read_drill
from sedcore.training.shift import Shift


@pytest.fixture
def school(tmp_path):
    return start_school(tmp_path)


@pytest.mark.slow
def test_the_same_seed_and_actions_give_the_same_run_at_any_speed_and_across_restarts(school):
    school.poll("pump_mode", "auto")
    school.poll("run")
    for speed in (*SPEEDS, 60, 3600):
        school.poll("speed", str(speed))
        school.poll("flocculant", str(20 + speed % 7), after=1.37)
        if speed == 1200:
            school.attempts = school.restart()
    while not (seat := school.poll(after=2.9)).attempt.score:
        pass
    again = Shift(read_drill(SURGE), seat.attempt.seed, seat.attempt.recorded_actions()).advance()
    assert len({action.tick for action in again.actions}) > 5
    assert np.array_equal(again.run.profile, seat.shift.run.profile)
    assert np.array_equal(again.shown("bed_level"), seat.shift.shown("bed_level"))
    assert [vars(line) for line in Debrief(again).score().lines] == json.loads(seat.attempt.score)["lines"]


def test_the_plant_follows_the_wall_clock_unless_paused_frozen_or_left(school):
    assert school.poll("run", after=3).shift.tick == 0
    assert school.poll(after=3).shift.tick == 3
    assert school.poll(after=LONGEST_SILENCE + 1).shift.tick == 3
    school.classes.freeze("teacher", school.group.id, True)
    with pytest.raises(InputError, match="frozen"):
        school.poll("pump", "1000", after=4)
    school.classes.freeze("teacher", school.group.id, False)
    assert school.poll(after=1).shift.tick == 4


def test_an_injected_fault_reaches_its_target_once_and_survives_a_rewind(school):
    school.attempts.join("lee", school.group, "Lee")
    school.poll("run")
    first = school.poll("pump", "950", after=4).attempt
    school.poll(after=4)
    school.classes.inject("teacher", school.group.id, {"attempt": first.id, "fault": {"kind": "pump-trip"}})
    school.poll("feed", "100", after=2)
    with pytest.raises(InputError, match="once it has ended"):
        school.attempts.rewind("kim", 5)
    ended = school.poll("finish")
    assert school.poll(who="lee").shift.actions == []

    school.attempts.rewind("kim", 6)
    seat = school.poll()
    assert [action[:2] for action in seat.shift.actions] == [(4, "pump"), (8, INJECT)]
    assert np.array_equal(seat.shift.shown("underflow"), ended.shift.shown("underflow")[:7])
    assert school.poll("finish").shift.true("underflow")[-1] == 0
    rows = glance_rows(school.group, school.attempts.in_class(school.group), school.now)[SURGE].values()
    assert [(*row[:2], "rewound" in row[-1]) for row in rows] == [
        ("Kim", "1", False),
        ("Kim", "2, from 00:06", True),
        ("Lee", "1", False),
    ]


def test_people_reach_only_their_own_classes_and_attempts(school):
    mine = school.poll().attempt
    with pytest.raises(InputError, match="no longer kept"):
        school.attempts.open("lee", mine.id)
    assert school.poll(who="lee") is None
    for change in (school.classes.freeze, school.classes.set_open, school.classes.inject):
        with pytest.raises(InputError, match="no such class"):
            change("other", school.group.id, False)
    school.attempts.join("kim", school.group, "Kim")
    assert [each.id for each in school.attempts.of("kim")] == [mine.id]
    school.classes.set_open("teacher", school.group.id, False)
    assert school.classes.find(school.group.code) is None
    school.classes.delete("teacher", school.group.id)
    assert school.poll() is None


@pytest.mark.slow
def test_six_trainees_go_through_two_drills_on_one_code_with_a_record_for_each(school):
    trainees = {"kim": "Kim", "namesake": "kim", "c": "C", "d": "D", "e": "E", "f": "F"}
    for who, name in trainees.items():
        school.attempts.join(who, school.group, name)
    school.poll("pump", "1050")
    for who in list(trainees)[:-1]:
        school.poll("finish", who=who)
    assert progress_text(SURGE, school.attempts.in_class(school.group)) == "5 of 6 finished, 1 passed."
    assert school.attempts.next_drill("kim") is None

    school.classes.set_drill("teacher", school.group.id, FROZEN)
    group = school.classes.by_id(school.group.id)
    assert school.poll("finish", who="f").attempt.drill == SURGE
    assert (school.attempts.next_drill("kim"), school.attempts.next_drill("stranger")) == (group, None)
    for who in ("kim", "namesake"):
        school.attempts.begin_next_drill(who)
    school.poll("finish")
    rows = list(csv.DictReader(records_csv(group, school.attempts.in_class(group))[1:].splitlines()))
    assert [(row["Trainee"], row["Attempt"], row["Drill"][:4], row["Result"]) for row in rows] == [
        ("Kim", "1", "Feed", "Passed"),
        *((name, "1", "Feed", "Not passed") for name in ("kim (2)", *"CDEF")),
        ("Kim", "2", "Bed ", "Not passed"),
        ("kim (2)", "2", "Bed ", "Not finished"),
    ]


def test_records_keep_names_as_text(school):
    attempt = school.poll("finish").attempt
    names = ["=1+1", "+1", "-1", "@SUM(A1)", 'Ré; "K", Lee']
    text = records_csv(school.group, [replace(attempt, name=name) for name in names])
    rows = list(csv.DictReader(text.removeprefix("\ufeff").splitlines()))
    assert [row["Trainee"] for row in rows] == ["'=1+1", "'+1", "'-1", "'@SUM(A1)", names[-1]]
    assert (rows[0]["Result"], rows[0]["Score (%)"], rows[0]["Mark 3 met"]) == ("Not passed", "25", "yes")


def test_saving_a_drill_never_overwrites_another(school):
    drills = Drills(OwnerStorage(school.engine, "teacher"))
    key = drills.save(SURGE)
    with pytest.raises(InputError, match="already have"):
        drills.save(longer := changed(SURGE, duration="13 h"))
    assert drills.text(drills.save(longer, key)) == longer
    assert key not in Drills(OwnerStorage(school.engine, "other")).names()


def test_what_is_stored_or_cached_is_english_whatever_the_reader_speaks(school):
    hopeless = changed(SURGE, duration="10 min", faults=[], marks=[{"kind": "hold", "what": "bed_level < 1 m"}])
    with in_brackets():
        school.classes.set_drill("teacher", school.group.id, hopeless)
        school.attempts.practise("kim", hopeless, blind=True)
        school.poll("finish")
        (attempt, _) = school.attempts.of("kim")
        assert untranslated(school.attempts.title(attempt) + pass_warning(hopeless)) == []
    assert attempt.name == "A surprise"
    assert json.loads(attempt.score)["lines"][0]["asked"] == "Bed level under 1.00 m throughout"
    assert audit.entries(school.engine)[0].action == "set the next drill of class"
    assert pass_warning(hopeless).startswith("▲ It may be impossible to pass")
