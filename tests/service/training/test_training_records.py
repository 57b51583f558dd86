"""Which attempts count, whose they are, and that a trainee is never left without a way on."""

import csv
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
from classroom import SURGE, TRIP, changed, start_school
from support import ROOT, t1
from visitors import PASSWORD, Plant, owner_behind, send_command

from sedcore import InputError
from sedcore.service.storage.database import FILE_NAME, open_database
from sedcore.service.tasks.drill_trials import pass_warning
from sedcore.service.training import attempt_table
from sedcore.service.training.attempts import Attempts
from sedcore.service.training.class_export import records_csv
from sedcore.service.training.class_records import progress_text, result_text
from sedcore.service.training.classes import Classes
from sedcore.training.authoring.drafts import draft_of, text_of, with_plant
from sedcore.training.drill import first_lesson, read_drill
from sedcore.training.shift import Shift

# An hour that doing nothing passes, with its fault from the tenth minute.
SHORT = changed(SURGE, duration="1 h", faults=[{"kind": "feed-change", "earliest": "10 min"}])
OTHER = changed(SHORT, faults=[{"kind": "pump-wear", "size": 0.95, "earliest": "10 min"}])


@pytest.fixture
def school(tmp_path):
    return start_school(tmp_path)


@pytest.fixture
def course(school):
    """Lee is in a class on the short drill."""
    school.group = school.classes.start("teacher", "Days", SHORT)
    school.play = lambda *command, **options: school.poll(*command, who="lee", **options)
    school.join = lambda: school.attempts.join("lee", school.classes.by_id(school.group.id), "Lee")
    return school


def exported(engine, group):
    return list(csv.DictReader(records_csv(group, Attempts(engine).in_class(group))[1:].splitlines()))


def practise(course, drill=SHORT, minutes=None, blind=False):
    course.attempts.practise("lee", drill, blind)
    if minutes is None:
        course.play("finish")
    else:
        course.play("run")
        for _ in range(minutes // 5):
            course.play(after=5)


def fail_and_rejoin(course):
    course.join()
    course.play("feed", "0")
    course.play("finish")


def practise_in_mid_shift(course):
    course.join()
    practise(course)


def attend_another_class(course):
    course.attempts.join("lee", course.classes.start("colleague", "Earlier", SHORT), "Lee")
    course.play("finish")


def practise_and_bury_it(course):
    practise(course)
    for _ in range(3):
        course.attempts.practise("lee", OTHER)


LOOKS = {
    "rejoining": fail_and_rejoin,
    "practice": practise,
    "a surprise": lambda course: practise(course, blind=True),
    "practice left after the fault": lambda course: practise(course, minutes=15),
    "other words and marks": lambda course: practise(course, changed(SHORT, name="Mine", briefing="Other words")),
    "practice in mid-shift": practise_in_mid_shift,
    "another class": attend_another_class,
    "practice that has since been dropped": practise_and_bury_it,
}


@pytest.mark.slow
@pytest.mark.parametrize("look", LOOKS)
def test_a_pass_does_not_count_after_a_look_at_the_fault(course, look, monkeypatch):
    monkeypatch.setattr(attempt_table, "MOST_PRACTICE_KEPT", 2)
    LOOKS[look](course)
    course.join()
    assert result_text(course.play("finish").attempt) == "Passed, 100 % (fault known)"
    progress = progress_text(SHORT, course.attempts.in_class(course.group))
    assert progress == "1 of 1 finished, 0 passed. Not counted: 1 who passed knowing the fault."
    row = exported(course.engine, course.group)[-1]
    assert (row["Result"], row["Counted"]) == ("Passed (fault known)", "no")


def test_a_pass_counts_after_other_drills_and_stands_after_a_repeat(course):
    practise(course, OTHER)
    practise(course, minutes=5)
    course.join()
    course.play("finish")
    course.attempts.repeat("lee")
    course.play("finish")
    assert progress_text(SHORT, course.attempts.in_class(course.group)) == "1 of 1 finished, 1 passed."
    assert [row["Counted"] for row in exported(course.engine, course.group)] == ["yes", "no"]


def test_a_drill_that_is_set_again_is_offered_again(course):
    course.join()
    for drill in (OTHER, SHORT, SHORT):
        course.play("finish")
        assert course.attempts.next_drill("lee") is None
        course.classes.set_drill("teacher", course.group.id, drill)
        course.attempts.begin_next_drill("lee")
        assert (course.play().attempt.drill, course.play().attempt.score) == (drill, "")
    with pytest.raises(InputError, match="No drill is waiting"):
        course.attempts.begin_next_drill("lee")


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    return Plant(tmp_path_factory.mktemp("records"))


@pytest.fixture
def group(plant):
    teacher = plant.accounts.find("teacher") or plant.accounts.add("teacher", "instructor", PASSWORD)
    return Classes(plant.engine).start(teacher.id, "Nights", SHORT)


def enter(client, group, name):
    assert client.post("/sign-in", data={"guest": name, "code": group.code}).status_code == 303


@pytest.mark.slow
def test_the_record_says_who_a_trainee_really_is(plant, group):
    impostor = plant.client()
    kim = plant.signed_in("kim", "trainee")
    teacher = plant.signed_in("teacher")
    enter(impostor, group, "kim")
    for client in (impostor, kim, teacher):
        send_command(plant, client, command="join", values=[group.code, "Somebody Else"])
    assert [(row["Trainee"], row["Entered as"], row["Counted"]) for row in exported(plant.engine, group)] == [
        ("kim (2)", "guest", "yes"),
        ("kim", "account", "yes"),
        ("teacher", "account", "no"),
    ]


def test_a_guest_cannot_shed_a_look_at_the_fault_by_signing_in_again(plant, group):
    client = plant.client()
    client.get("/sign-in")
    enter(client, group, "Lee")
    send_command(plant, client, command="finish")
    enter(client, group, "Lee")
    enter(client, group, "Max")
    lee, other = exported(plant.engine, group)
    assert (lee["Note"], other["Note"]) == ("", "This browser had shown the fault to Lee.")
    later = Classes(plant.engine).start(group.owner, "Later", SHORT)
    enter(client, later, "LEE")
    assert [row["Counted"] for row in exported(plant.engine, later)] == ["no"]


def test_a_command_that_cannot_be_done_says_so(plant, group):
    client = plant.signed_in("bo", "trainee")

    def answer(command, value="", **request):
        reply = send_command(plant, client, command=command, values=[value], **request)
        return reply.get("notice") or reply.get("problem", {}).get("text")

    assert "no longer open" in answer("run")
    assert "No drill is waiting" in answer("next_drill")
    assert "no longer kept" in answer("open", "0" * 32)
    first = send_command(plant, client, command="practise", values=["0"])["seen"]
    assert "No alarm" in answer("acknowledge", "all")
    assert "once its shift has ended" in answer("repeat")
    second = send_command(plant, client, command="join", values=[group.code])["seen"]
    assert "nothing was done" in answer("pump", "0", seen=first)
    # The number was typed beside gal/min, whatever the switch says by the time it is sent.
    reply = send_command(plant, client, command="pump", values=["4403"], seen=second | {"units": "us"})
    assert [entry[1] for entry in reply["view"]["log"]] == ["Underflow pump set to 1000 m³/h"]


@pytest.mark.slow
def test_a_finished_lesson_is_listed_as_finished(plant):
    client = plant.signed_in("learner", "trainee")
    seen = send_command(plant, client, command="lesson")["seen"]
    for _ in range(2):  # the second click was made before the first had been answered
        assert send_command(plant, client, command="next", seen=seen)["seen"]["step"] == 1
    for _ in range(5):
        reply = send_command(plant, client, command="next")
    assert "finished the lesson" in reply["notice"]
    assert [each.lesson_finished for each in Attempts(plant.engine).of(owner_behind(client))] == [True]


def run_until_paused(course):
    course.play("run")
    while not (seat := course.play(after=5)).attempt.paused and not seat.shift.finished:
        pass
    return seat.shift


def test_a_lesson_that_has_run_out_of_time_goes_on(course):
    course.attempts.practise("lee", changed(first_lesson(), duration="3 h"))
    assert run_until_paused(course).finished
    with pytest.raises(InputError, match="Start this step again"):
        course.play("run")
    course.play("restart_step")
    course.play("sample", "bed_level")
    assert run_until_paused(course).goal_met
    assert run_until_paused(course).finished
    shift = course.play("next").shift
    assert (shift.lesson_step, shift.finished) == (1, False)


@pytest.mark.slow
@pytest.mark.parametrize("meddling", [("feed", "0"), ("pump", "300"), None], ids=["no feed", "goal met early", "skips"])
def test_each_step_of_the_lesson_can_be_done_whatever_came_before(course, meddling):
    course.attempts.practise("lee", first_lesson())
    steps = [("pump", "650"), ("pump", "1200"), ("pump_mode", "auto")]
    if meddling:
        course.play("sample", "bed_level")
        run_until_paused(course)
        course.play(*meddling)
        course.play("run")
        for _ in range(2):
            course.play(after=5)
        steps = steps[:1]
    else:
        course.play("next")
        course.play("next")
        steps = steps[2:]
    course.play("next")
    course.play("speed", "60")
    course.play("run")
    assert not course.play(after=2).shift.goal_met
    course.play("speed", "1200")
    course.play(*steps[0])
    assert run_until_paused(course).goal_met


def test_admins_run_the_class_of_an_instructor_who_has_gone(plant):
    admin = plant.signed_in("admin")
    classes = Classes(plant.engine)
    leaver, heir = (plant.accounts.add(name, "instructor", None) for name in ("leaver", "heir"))
    left = classes.start(leaver.id, "Left behind", SHORT)
    assert classes.of(owner_behind(admin)) == []
    for leave in (
        lambda: plant.accounts.set_role("leaver", "engineer"),
        lambda: plant.accounts.set_disabled("leaver", 1),
    ):
        plant.accounts.set_role("leaver", "instructor")
        leave()
        assert (classes.of(owner_behind(admin)), classes.of(heir.id)) == ([left], [])
    assert "Left behind" in admin.get("/admin?find=nothing").text
    form = {"do": "hand over", "class": left.id}
    assert "no enabled instructor" in admin.post("/admin", data=form | {"name": "leaver"}).text
    admin.post("/admin", data=form | {"name": "heir"})
    assert (classes.of(owner_behind(admin)), [each.id for each in classes.of(heir.id)]) == ([], [left.id])


def test_a_drill_that_its_reference_fails_gets_a_warning():
    assert pass_warning(SHORT) == pass_warning(TRIP) == ""
    warning = pass_warning(changed(SHORT, marks=[{"kind": "hold", "what": "bed_level < 1 m"}]))
    assert "fails 5 of 5 tries" in warning and "Bed level under 1" in warning


def own_plant():
    return t1(
        **{
            "operation.start": "2026-01-05 22:00",
            "operation.interface_threshold": "2 %w/w",
            "operation.rake_reference": 1e6,
            "operation.schedule.0.settling_factor": 0.8,
            "operation.schedule.0.recirculation": "50 m3/h",
            "operation.schedule.0.pump_setpoint": "3.2 m",
            "control.pump": {"measure": "bed_level", "setpoint": "3 m", "gain": 2},
            "limits.max_bed_level": "3.5 m",
        }
    )


def test_a_drill_keeps_all_of_its_plant_that_it_does_not_set():
    source = own_plant()
    drill = read_drill(text_of(with_plant(draft_of(SHORT), source)))
    expected = source.replace(
        {
            "operation.duration": "3600.0 s",
            "operation.report_every": "60.0 s",
            "operation.schedule.0.at": "0 s",
            "operation.schedule.0.flocculant": "20 g/t",
            "operation.schedule.0.pump_setpoint": None,
            "control.pump.setpoint": "3.2 m",
            "control.pump.mode": "manual",
            "control.tick": "60.0 s",
            "solver": {"cells": 120},
        }
    )
    assert drill.scenario.replace({"control.flocculant": None}).to_dict() == expected.to_dict()
    shift = Shift(drill, 1).advance(5)
    assert shift.faceplates["pump"].mode == "auto"
    assert shift.true("settling_factor") == pytest.approx(0.8)


def test_a_plant_in_columns_can_be_taken():
    units = {"at": "h", "feed_solids": "t/h", "feed_concentration": "%w/w", "underflow": "m3/h"}
    values = ([0, 1], [700, 800], [30, 30], [900, 900])
    columns = {key: {"unit": unit, "values": each} for (key, unit), each in zip(units.items(), values, strict=True)}
    drill = read_drill(text_of(with_plant(draft_of(SHORT), t1(**{"operation.schedule": columns}))))
    assert drill.display().show("solids_rate", Shift(drill, 1).true("feed_solids")[0]) == pytest.approx(700)


def test_an_attempt_of_0_1_0_runs_again_without_the_keys_that_it_ran_without(tmp_path):
    """Its plant is the preset's, but for keys that the release ignored. So it must run as on the preset."""
    ignored = {"operation.schedule.0.settling_factor": 0.3, "operation.interface_threshold": "2 %w/w"}
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection, connection:
        connection.executescript((ROOT / "tests" / "released" / "0.1.0.sql").read_text(encoding="utf-8"))
        (text,) = connection.execute("SELECT drill FROM classes").fetchone()
        for table in ("classes", "attempts"):
            connection.execute(f"UPDATE {table} SET drill = ?", [changed(text, plant=t1(**ignored).to_dict())])
    engine = open_database(tmp_path)
    ended = Attempts(engine).of("guest-1")[0]
    assert ended.counts and Attempts(engine).next_drill("guest-1") is None
    assert ended.drill == Classes(engine).by_id(ended.class_id).drill
    on_the_preset = replace(ended, drill=text).replay()
    assert ended.replay().true("interface_level") == pytest.approx(on_the_preset.true("interface_level"), abs=1e-9)
