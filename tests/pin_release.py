"""Writes down what this release offers and stores, for later ones to be held to. Run it once, as a release is made.

All the data are made up. The account and its keys are for tests only.
"""

import json
import shutil
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

import pandas as pd
from public_surface import LIST
from support import ROOT
from tracked import believed, frame_of, history, until
from visitors import PASSWORD

import sedcore
from sedcore.service.auth.accounts import Accounts
from sedcore.service.storage.database import FILE_NAME, open_database
from sedcore.service.storage.material_library import MaterialLibrary
from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.storage.scenario_library import ScenarioLibrary
from sedcore.service.tracking.plants import FollowedPlants
from sedcore.service.training.attempts import Attempts
from sedcore.service.training.classes import Classes
from sedcore.service.training.drills import Drills
from sedcore.training.site.incident import incident_drill
from sedcore.training.site.standard import drills_for

ADDED = LIST.parent / "added"
# A run of each of these is saved half-way.
SAVED = ("equipped", "whole-plant")
COLUMNS = ("underflow_concentration", "inventory_kg", "discharged_kg")


def outcome(result):
    """Some trends at five moments."""
    moments = [round(share * (result.times.size - 1) / 4) for share in range(5)]
    return {column: [float(f"{each:.6g}") for each in result.series[column][moments]] for column in COLUMNS}


def write_formats(folder):
    scenarios = {path.stem: sedcore.load(path) for path in sorted(ADDED.glob("*.toml"))}
    results = {name: outcome(sedcore.simulate(scenario)) for name, scenario in scenarios.items()}
    (folder / "results.json").write_text(json.dumps(results, indent=1) + "\n", encoding="utf-8")
    for name in SAVED:
        coarse = scenarios[name].replace({"solver.cells": 60, "operation.report_every": "1 h"})
        run = sedcore.Simulation(coarse).advance(coarse.operation.duration / 2)
        (folder / f"{name}.run").write_bytes(run.to_bytes())


def fill_database(data):
    engine = open_database(data)
    teacher = Accounts(engine).add("teacher", "instructor", PASSWORD)
    Accounts(engine).add("otto", "operator", PASSWORD)
    storage = OwnerStorage(engine, teacher.id)
    for name in ("site", "whole-plant"):
        ScenarioLibrary(engine).add(sedcore.load(ADDED / f"{name}.toml"))
    MaterialLibrary(storage).save("Ranged ore", sedcore.load(ADDED / "ensemble.toml").material)

    plants = FollowedPlants(engine)
    plant = plants.follow(believed())
    frame_of(until(history().data, 2 * 3600), pd.Timestamp("2026-01-05 06:00")).to_csv(data / "log.csv", index=False)
    plants.add(plant, {"": sedcore.read_plant_data(data / "log.csv", believed())})

    [rake] = drills_for(sedcore.load(ADDED / "equipped.toml"), keys=["rake"])
    storm = incident_drill(sedcore.continue_from(sedcore.preset("sludge-basin"), 10 * 3600))
    attempts = Attempts(engine)
    for trainee, text, pump in (("Trainee 1", rake.text, "1000 m3/h"), ("Trainee 2", storm, "1700 m3/h")):
        group = Classes(engine).start(teacher.id, f"Class of {trainee}", Drills(storage).keep(text))
        attempts.join(trainee, group, trainee)
        for command in (("pump", pump), ("finish", "")):
            with attempts.seat(trainee) as seat:
                seat.command(*command)
    engine.dispose()


def write_database(folder):
    with tempfile.TemporaryDirectory() as data:
        fill_database(Path(data))
        with closing(sqlite3.connect(Path(data, FILE_NAME))) as connection:
            (folder / "database.sql").write_text("\n".join(connection.iterdump()) + "\n", encoding="utf-8")


if __name__ == "__main__":
    folder = ROOT / "tests" / "released" / version("sedcore")
    folder.mkdir()
    shutil.copy(LIST, folder / "public.txt")
    write_formats(folder)
    write_database(folder)
