"""Data that a release wrote opens whole in every later one. A dump in tests/released is never edited or made again."""

import json
import sqlite3
from contextlib import closing
from dataclasses import asdict

import pytest
from support import ROOT
from visitors import PASSWORD

import sedcore
from sedcore.model.materials.material import Material
from sedcore.service.auth.accounts import Accounts
from sedcore.service.storage import audit
from sedcore.service.storage.database import FILE_NAME, open_database
from sedcore.service.storage.material_library import MaterialLibrary
from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.storage.scenario_library import ScenarioLibrary
from sedcore.service.training.attempts import Attempts
from sedcore.service.training.class_export import records_csv
from sedcore.service.training.class_glance import glance_rows
from sedcore.service.training.classes import Classes
from sedcore.service.training.drills import Drills
from sedcore.training.debrief import Debrief
from sedcore.training.drill import read_drill


def test_a_database_of_0_1_0_opens_whole(tmp_path, caplog):
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection:
        connection.executescript((ROOT / "tests" / "released" / "0.1.0.sql").read_text(encoding="utf-8"))
    open_database(tmp_path)
    engine = open_database(tmp_path)
    assert caplog.text.count("is upgraded from version 005") == 1

    teacher = Accounts(engine).verify("teacher", PASSWORD)
    assert teacher.role == "instructor"
    assert [entry.subject for entry in audit.entries(engine, "started class")] == ["Nights"]

    library = ScenarioLibrary(engine)
    (saved,) = library.search("thickener")
    assert [entry.name for entry in library.history(saved.id)] == ["Thickener 2", "Thickener 1"]
    assert sedcore.steady_state(library.open(saved.id, 1)[1]).bed_level == pytest.approx(2.73, abs=0.01)

    storage = OwnerStorage(engine, teacher.id)
    assert Material.from_dict(MaterialLibrary(storage).get("Site ore")).solids_density == 2700
    assert read_drill(Drills(storage).text("own:Feed rises 20 %")).faults[0].size == 1.2

    (group,) = Classes(engine).of(teacher.id)
    ended, waiting = records = Attempts(engine).in_class(group)
    assert Classes(engine).find(group.shown_code) == group
    assert [row[-1] for row in glance_rows(group, records, 0)[group.drill].values()] == ["Passed, 100 %", ""]
    assert '"Trainee 1",1' in records_csv(group, records)
    # The debrief is made again from the seed and the actions, and must agree with the record.
    replayed = asdict(Debrief(ended.replay()).score())["lines"]
    assert [line["met"] for line in replayed] == [line["met"] for line in json.loads(ended.score)["lines"]]
    with Attempts(engine).seat(waiting.owner) as seat:
        assert (seat.shift.tick, seat.shift.dosing_pump) == (120, "B")
        assert [(onset.fault.kind, onset.tick) for onset in seat.shift.onsets] == [
            ("feed-change", 118),
            ("flocculant-loss", 60),
        ]
