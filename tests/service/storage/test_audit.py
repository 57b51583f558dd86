"""The audit log, and its copy in the server's log, tell only of what happened."""

import logging
import time

import pytest
import sqlalchemy as sa
from support import case
from visitors import Plant, log_of, owner_behind, sign_in

from sedcore import InputError
from sedcore.service.auth import sessions
from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.storage.scenario_library import ScenarioLibrary
from sedcore.service.training.classes import Classes
from sedcore.service.training.drills import Drills
from sedcore.training.drill import shipped_drills

DRILL = shipped_drills()["1-feed-surge"]


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    return Plant(tmp_path_factory.mktemp("audit"))


@pytest.fixture
def logged(plant):
    """The actions that have been logged during this test."""
    before = len(log_of(plant))
    return lambda: [action for _, action, _ in log_of(plant)[before:]]


def test_saving_over_a_drill_deletes_nothing(plant, logged):
    drills = Drills(OwnerStorage(plant.engine, "teacher"))
    key = drills.save(DRILL, drills.save(DRILL))
    drills.remove(key)
    with pytest.raises(InputError, match="has been deleted"):
        drills.remove(key)
    assert logged() == ["saved drill", "saved drill", "deleted drill"]


def test_what_is_already_so_is_no_change(plant, logged):
    library = ScenarioLibrary(plant.engine)
    classes = Classes(plant.engine)
    key = library.add(case("sludge-storm")).id
    group = classes.start("teacher", "Days", DRILL)
    plant.accounts.add("bo", "engineer", None)
    made = logged()
    for _ in range(2):
        library.restore(key)
        classes.set_open("teacher", group.id, True)
        classes.freeze("teacher", group.id, True)
        plant.accounts.set_role("bo", "engineer")
        plant.accounts.set_disabled("bo", False)
    assert logged() == [*made, "froze class"]


def test_a_change_that_is_rolled_back_is_in_neither_log(plant, logged, caplog):
    caplog.set_level(logging.INFO, "sedcore.service.storage.audit")

    def full_disk(_):
        raise OSError("The disk is full.")

    sa.event.listen(plant.engine, "commit", full_disk)
    try:
        with pytest.raises(OSError, match="full"):
            Classes(plant.engine).start("teacher", "Never", DRILL)
    finally:
        sa.event.remove(plant.engine, "commit", full_disk)
    Classes(plant.engine).start("teacher", "Really", DRILL)
    assert logged() == ["started class"]
    assert [message.split()[-1] for message in caplog.messages] == ["'Really'"]


def test_signing_in_and_out_is_told_as_it_was(plant, logged, monkeypatch):
    client = plant.signed_in("ana", "engineer")
    later = time.time() + sessions.IDLE_HOURS * 3600 + 1
    monkeypatch.setattr(time, "time", lambda: later)
    client.post("/sign-out")
    plant.accounts.set_disabled("ana", True)
    sign_in(client, "ana")
    assert logged() == ["added engineer", "signed in", "disabled", "tried the disabled account"]


@pytest.mark.slow
def test_a_page_that_was_drawn_for_somebody_else_cannot_act(plant):
    client = plant.signed_in("cy", "trainee")
    drawn_for = {"Sedcore-Person": owner_behind(client)}
    assert client.get("/_dash-dependencies", headers=drawn_for).status_code == 200
    plant.signed_in("di", "trainee")
    sign_in(client, "di")
    assert client.get("/_dash-dependencies", headers=drawn_for).status_code == 401
