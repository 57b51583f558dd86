"""What release 0.2.0 stored opens whole, and means what it did. Its files are never edited or made again."""

import json
import sqlite3
from contextlib import closing
from datetime import datetime

import numpy as np
import pytest
from pin_release import ADDED, SAVED, outcome
from support import ROOT
from visitors import PASSWORD

import sedcore
from sedcore.model.materials.material import Material
from sedcore.service.auth.accounts import Accounts
from sedcore.service.storage.database import FILE_NAME, open_database
from sedcore.service.storage.material_library import MaterialLibrary
from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.storage.scenario_library import ScenarioLibrary
from sedcore.service.tracking.plants import FollowedPlants
from sedcore.service.training.attempts import Attempts
from sedcore.service.training.classes import Classes
from sedcore.service.training.drills import OWN, Drills
from sedcore.training.debrief import Debrief

RELEASED = ROOT / "tests" / "released" / "0.2.0"
RESULTS = json.loads((RELEASED / "results.json").read_text(encoding="utf-8"))

pytestmark = pytest.mark.slow


def assert_as_released(result, name):
    """A better solver may move the numbers a little; a key that changed its meaning moves them far."""
    for column, found in outcome(result).items():
        released = RESULTS[name][column]
        assert found == pytest.approx(released, abs=0.02 * np.max(released)), column


@pytest.mark.parametrize("name", RESULTS)
def test_a_scenario_means_what_it_did(name):
    assert_as_released(sedcore.simulate(sedcore.load(ADDED / f"{name}.toml")), name)


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_run_resumes(name):
    run = sedcore.Simulation.from_bytes((RELEASED / f"{name}.run").read_bytes())
    assert run.time == run.scenario.operation.duration / 2
    resumed = run.advance().result()
    assert abs(resumed.summary["mass_balance_error"]) < 1e-11
    for column, found in outcome(sedcore.simulate(run.scenario)).items():
        assert outcome(resumed)[column] == pytest.approx(found, abs=0.02 * np.max(found)), column


def test_its_database_opens_whole(tmp_path):
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection:
        connection.executescript((RELEASED / "database.sql").read_text(encoding="utf-8"))
    engine = open_database(tmp_path)
    teacher = Accounts(engine).verify("teacher", PASSWORD)
    assert Accounts(engine).verify("otto", PASSWORD).role == "operator"

    library = ScenarioLibrary(engine)
    saved = [library.open(entry.id)[1] for entry in library.search()]
    assert saved == [sedcore.load(ADDED / f"{name}.toml") for name in ("whole-plant", "site")]
    storage = OwnerStorage(engine, teacher.id)
    members = Material.from_dict(MaterialLibrary(storage).get("Ranged ore")).members
    assert len(members) == len(sedcore.load(ADDED / "ensemble.toml").material.members) > 1

    present = FollowedPlants(engine).present("tailings-2")
    assert present.clock(present.tracker.time) == datetime(2026, 1, 5, 8)
    assert [signal.times.size for signal in present.data[""].signals.values()] == [25] * 6

    assert sum(key.startswith(OWN) for key in Drills(storage).names()) == 2
    attempts = [attempt for group in Classes(engine).of(teacher.id) for attempt in Attempts(engine).in_class(group)]
    assert [attempt.name for attempt in attempts] == ["Trainee 2", "Trainee 1"]
    # A debrief is made again from the seed and the actions, and must agree with the record.
    for attempt in attempts:
        lines = Debrief(attempt.replay()).score().lines
        assert [line.met for line in lines] == [line["met"] for line in json.loads(attempt.score)["lines"]]
