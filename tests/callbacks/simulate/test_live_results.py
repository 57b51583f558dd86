"""The route of the results that follow edits, with the workers' tasks done in this process."""

import base64
import json

import numpy as np
import pytest
import sqlalchemy as sa
from support import case, t1
from uncertain import MEMBERS, uncertain
from visitors import Plant, log_of

import sedcore
from callbacks.shell import results
from sedcore.editing.draft import draft_of, fingerprint
from sedcore.service.jobs import channel, live
from sedcore.service.storage.database import jobs
from sedcore.service.tasks.catalogue import TASKS

TRIP = t1({"at": "1 h", "underflow": "0 m3/h"}, duration="8 h", **{"solver.cells": 40})
DRAFT = draft_of(TRIP)
PUMP_ON = {"op": "set", "path": "operation.schedule.1.underflow", "text": "900", "unit": "m3/h"}


class Worker:
    tasks_done = 0

    def run(self, task, payload, keep_going, seconds):
        self.tasks_done += 1
        return channel.RESULT, TASKS[task](payload, keep_going)


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    return Plant(tmp_path_factory.mktemp("data"))


@pytest.fixture(scope="module")
def engineer(plant):
    return plant.signed_in("engineer")


@pytest.fixture
def worker(plant):
    worker = Worker()
    plant.queue.live.workers = lambda: {worker: []}
    results._live.clear()
    return worker


@pytest.fixture
def ask(engineer, worker):
    return lambda **question: engineer.post("/_results", json=question).json


def headline(reply):
    return reply["updates"]["verdict"]["children"]["props"]["children"][0]["props"]["children"].replace("\xa0", " ")


@pytest.mark.slow
def test_an_edit_is_solved_once_in_a_worker_and_leaves_no_record(ask, plant, worker):
    log = log_of(plant)
    reply = ask(work={"draft": DRAFT, "actions": [PUMP_ON]}, parts=["answer"])
    edited = TRIP.replace({"operation.schedule.1.underflow": "900 m3/h"})
    assert headline(reply) == sedcore.verdict(sedcore.simulate(edited)).headline
    assert reply["run"]["tag"] == fingerprint(draft_of(edited))
    assert ask(run={"id": reply["run"]["id"]}, parts=["iso", "flux"])["outcome"] == "shown"
    assert worker.tasks_done == 1
    with plant.engine.connect() as connection:
        assert connection.scalar(sa.select(sa.func.count()).select_from(jobs)) == 0
    assert log_of(plant) == log


def test_a_run_that_has_left_memory_is_solved_again_from_its_draft(ask, engineer):
    run = ask(work={"draft": DRAFT})["run"]
    results._live.clear()
    assert ask(run={"id": run["id"]})["outcome"] == "gone"
    found = ask(run=run | {"id": "a pruned job"})
    assert engineer.get(f"/run-profiles/{found['id']}").text.startswith("time_s")


def test_a_preview_never_stands_in_for_the_full_run(ask):
    run = ask(work={"draft": DRAFT}, quality="preview")["run"]
    assert ask(run={"id": run["id"]})["outcome"] == "gone"


def test_what_cannot_be_shown_is_named(ask, plant, monkeypatch):
    assert ask(work={"draft": DRAFT, "actions": [PUMP_ON | {"text": "9 kg"}]})["outcome"] == "invalid"
    monkeypatch.setattr("callbacks.simulate.live.PREVIEW_SECONDS", 0.01)
    endless = draft_of(TRIP.replace({"solver": {"scheme": "explicit", "cells": 3000}}))
    assert ask(work={"draft": endless}, quality="preview")["outcome"] == "long"
    monkeypatch.setattr(live, "PATIENCE_SECONDS", 0)
    plant.queue.live.workers = dict
    assert ask(work={"draft": DRAFT})["outcome"] == "waiting"


@pytest.mark.parametrize(
    "body", ["[]", "{", '{"units": "furlongs"}', '{"parts": ["all"]}', '{"time": NaN}', "[" * 5000]
)
def test_a_malformed_question_is_refused(engineer, body):
    assert engineer.post("/_results", data=body, content_type="application/json").status_code == 400


@pytest.mark.parametrize("draft", [{}, {"operation": 3, "material": []}, DRAFT | {"vessel": "round"}])
def test_a_malformed_draft_is_only_invalid(ask, draft):
    assert ask(work={"draft": draft, "actions": [PUMP_ON, {}, {"op": "move-feed"}]})["outcome"] == "invalid"
    assert ask(run={"id": "none", "draft": draft})["outcome"] == "gone"


def test_the_baseline_is_drawn_behind_the_run_and_the_difference_is_told(ask):
    baseline = ask(work={"draft": DRAFT})["run"]
    updates = ask(work={"draft": DRAFT, "actions": [PUMP_ON]}, baseline=baseline, parts=["trends"])["updates"]
    traces = {trace["name"]: trace["y"] for trace in updates["trends"]["figure"]["data"]}
    ghost = np.frombuffer(base64.b64decode(traces["Bed level, baseline"]["bdata"]), "<f4")
    before = sedcore.simulate(TRIP)
    assert ghost == pytest.approx(before.series["bed_level_m"])
    hours = before.record.milestones["solids_overflow"] / 3600
    changes = updates["baseline-changes"]["children"].replace("\xa0", " ")
    assert changes.startswith(f"Solids overflow at: {hours:.2f} h → never · Highest bed level: 6.00 m → 2.")


def test_a_baseline_that_is_gone_or_of_a_sludge_is_not_drawn(ask):
    sludge = ask(work={"draft": draft_of(case("sludge-washout").replace({"solver.cells": 20}))})["run"]
    for baseline, is_gone in ((sludge, False), ({"id": "none"}, True)):
        reply = ask(work={"draft": DRAFT}, baseline=baseline, parts=["trends"])
        assert reply["lacksBaseline"] == is_gone
        assert "baseline" not in json.dumps(reply["updates"]["trends"])
        assert "Bed level" in json.dumps(reply["updates"]["trends"])


def test_the_profiles_are_packed_to_a_ten_thousandth(ask):
    frames = ask(work={"draft": DRAFT}, units="model", parts=["moments"])["updates"]["cursor"]["frames"]
    sheet = frames["profiles"]
    changes = np.frombuffer(base64.b64decode(sheet["sheet"]), "<i2").reshape(-1, sheet["columns"])
    profiles = sheet["top"] * (changes.cumsum(axis=0).cumsum(axis=1) / sheet["steps"]) ** 2
    assert profiles == pytest.approx(sedcore.simulate(TRIP).concentration, abs=7e-5 * sheet["top"])


def test_the_central_answer_comes_first_and_a_worker_then_finds_its_range(ask, worker):
    plant = uncertain({"at": "1 h", "underflow": "0 m3/h"}, duration="8 h", **{"solver.cells": 40})
    first = ask(work={"draft": draft_of(plant)}, parts=["answer", "trends"], tab="a", number=1)
    assert (headline(first), worker.tasks_done) == (sedcore.verdict(sedcore.simulate(TRIP)).headline, 1)
    again = {"run": first["run"], "parts": first["unranged"]}
    assert ask(**again, findsRanges=True, tab="a", number=0)["outcome"] == "superseded"
    assert ask(**again, findsRanges=True, tab="a", number=1)["outcome"] == "ranged"
    ranged = ask(**again)
    assert (headline(ranged), worker.tasks_done) == (sedcore.verdict(sedcore.simulate(plant)).headline, 2)
    assert ranged["unranged"] == []
    assert "Bed level, range" in json.dumps(ranged["updates"]["trends"])


def test_a_range_that_is_too_long_is_given_up_once(ask, worker, monkeypatch):
    monkeypatch.setattr("sedcore.service.tasks.ranges._MOST_SECONDS", 0)
    again = {"run": ask(work={"draft": draft_of(uncertain(duration="3 h"))})["run"], "parts": ["answer"]}
    ask(**again, findsRanges=True)
    reply = ask(**again)
    assert "would take too long here" in json.dumps(reply["updates"]["verdict"])
    assert reply["unranged"] == []


def test_an_edit_to_the_material_keeps_its_members_for_the_way_back(ask):
    edits = [{"op": "set", "path": "material.settling.n", "text": text, "unit": ""} for text in ("11", "12")]
    edited, back = (
        ask(work={"draft": draft_of(uncertain(duration="2 h")), "actions": edits[:count]}, parts=["answer"])
        for count in (1, 2)
    )
    assert "There is no range, since the material has been changed" in json.dumps(edited["updates"]["verdict"])
    assert (edited["unranged"], back["unranged"]) == ([], ["answer"])


def test_a_steady_page_gets_its_answer_again_with_the_range(engineer, worker):
    plant = uncertain(members=MEMBERS[::3])
    question = {"tab": "b", "number": 1, "draft": draft_of(plant), "units": "metric"}
    updates = engineer.post("/_ranges/ask-typed", json=question | {"typed": {"bed_limit": "3.5 m"}}).json["updates"]
    sentence = sedcore.most_throughput(plant, "57 %w/w", bed_limit="3.5 m").sentence()
    assert sentence.startswith(updates["ask-throughput"]["children"][0]["props"]["children"].replace("\xa0", " "))
    assert updates["capacity-chart"]["figure"]["data"][0]["name"] == "Range"
    for wrong in ({"typed": {"bed_limit": "3 kg"}}, {"typed": {"depth": 1}}, {"typed": {}, "draft": {}}):
        assert engineer.post("/_ranges/ask-typed", json=question | wrong).json == {"outcome": "dropped"}
    assert engineer.post("/_ranges/ask-typed", json=[]).status_code == 400
