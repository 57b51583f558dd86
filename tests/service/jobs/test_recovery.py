"""Limits, a killed server, a full disk, and backups."""

import resource
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
from dash_client import DashClient, Refused
from support import ROOT, case, dashboard, free_port, run_command, wait_for
from visitors import PASSWORD, Plant

import sedcore
from app import MOST_REQUEST_BYTES
from sedcore.service.auth.accounts import Accounts
from sedcore.service.jobs import queue as jobs
from sedcore.service.storage import database
from sedcore.service.storage.scenario_library import ScenarioLibrary

SCENARIO = case("tailings-pump-trip")
QUICK = SCENARIO.replace({"solver": {"cells": 30}}).to_dict()
ENDLESS = SCENARIO.replace({"solver": {"scheme": "explicit", "cells": 3000}}).to_dict()


@pytest.fixture
def queue(tmp_path):
    return jobs.JobQueue(database.open_database(tmp_path))


def client_of(url):
    return DashClient(int(url.rpartition(":")[2]))


def health(client):
    try:
        return client.request("/healthz").decode()
    except Refused as refusal:
        return str(refusal)


def query(folder, text):
    with closing(sqlite3.connect(folder / database.FILE_NAME)) as connection:
        return [row[0] for row in connection.execute(text)]


def saved_names(engine):
    return sorted(entry.name for entry in ScenarioLibrary(engine).search())


def test_limits_hold_for_requests_sent_side_by_side(queue, monkeypatch):
    def submit(owner):
        with suppress(sedcore.InputError):
            return queue.submit(owner, "run", b"")

    monkeypatch.setattr(jobs, "MOST_ACTIVE", 12)
    with ThreadPoolExecutor(8) as threads:
        assert sum(map(bool, threads.map(submit, ["a"] * 20))) == jobs.MOST_ACTIVE_PER_OWNER
        assert sum(map(bool, threads.map(submit, "bcdefghijk"))) == 12 - jobs.MOST_ACTIVE_PER_OWNER
    with pytest.raises(sedcore.InputError, match="queue is full"):
        queue.submit("z", "run", b"")


def test_oversized_jobs_and_requests_are_refused_in_words(tmp_path):
    plant = Plant(tmp_path, "127.0.0.1")
    with pytest.raises(sedcore.InputError, match="limit of 272 MB"):
        plant.queue.submit("a", "run", [bytes(2**20)] * 273)
    with pytest.raises(sedcore.InputError, match="queue is full"):
        plant.queue.submit("a", "run", [b""] * (jobs.MOST_ACTIVE_PARTS + 1))
    large = {"data": bytes(MOST_REQUEST_BYTES + 1), "content_type": "application/json"}
    reply = plant.client().post("/_dash-update-component", **large)
    assert (reply.status_code, reply.text) == (413, "That is more than the limit of 16 MB for one request.")


def test_stale_jobs_end_and_old_results_are_pruned(queue, monkeypatch):
    job = queue.submit("a", "run", b"")
    now = time.time()
    found = []
    for days in (1, 3, jobs.KEPT_DAYS + 1):
        monkeypatch.setattr(time, "time", lambda days=days: now + days * 86400)
        queue.expire()
        found.append(getattr(queue.status("a", job), "status", None))
    assert found == [jobs.QUEUED, jobs.FAILED, None]


@pytest.mark.slow
def test_a_killed_server_comes_back_with_its_saves_sessions_and_jobs(tmp_path, queue):
    Accounts(queue.engine).add("ana", "engineer", PASSWORD)
    queue.engine.dispose()
    acknowledged = []

    def save_until_killed():
        with suppress(Exception):
            for number in range(90):
                acknowledged.append(client.library("save", draft=QUICK | {"name": f"Save {number}"})["saved"]["name"])

    with dashboard(tmp_path, "--sign-in", "--workers", "1") as (url, server), ThreadPoolExecutor(1) as thread:
        client = client_of(url).sign_in("ana", PASSWORD)
        running = client.submit(ENDLESS)
        waiting = client.submit(QUICK)
        thread.submit(save_until_killed)
        wait_for(lambda: len(acknowledged) >= 5)
        assert query(tmp_path, "SELECT status FROM jobs ORDER BY submitted_at") == [jobs.RUNNING, jobs.QUEUED]
        server.kill()

    port = int(url.rpartition(":")[2])
    with dashboard(tmp_path, "--sign-in", "--workers", "1", "--job-minutes", "0.05", port=port) as (_, server):
        assert set(acknowledged) <= set(saved_names(queue.engine))
        with pytest.raises(Refused, match=r"limit of 0\.05 min"):
            client.follow(running)
        assert client.follow(waiting, 120)
        server.terminate()
        assert server.wait(30) == 0
    assert query(tmp_path, "SELECT status FROM jobs ORDER BY submitted_at") == [jobs.FAILED, jobs.DONE]


@pytest.fixture(scope="module")
def serving(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serving")
    engine = database.open_database(folder)
    Accounts(engine).add("ana", "admin", PASSWORD)
    with dashboard(folder, "--sign-in", "--workers", "1") as (url, server):
        yield client_of(url), folder, engine, server


@pytest.mark.slow
def test_a_second_server_is_refused_a_data_folder_that_is_in_use(serving):
    folder = serving[1]
    command = [sys.executable, ROOT / "app.py", "--port", str(free_port()), "--data-dir", folder]
    second = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert second.returncode == 2
    assert f"Another Sedcore server is using {folder}" in second.stderr


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")
def test_a_disk_that_takes_nothing_gives_errors_and_corrupts_nothing(serving):
    client, folder, engine, server = serving
    kept = client.sign_in("ana", PASSWORD).library("save", draft=QUICK | {"name": "Before"})["saved"]
    before = saved_names(engine)
    limits = resource.prlimit(server.pid, resource.RLIMIT_FSIZE)
    slow = SCENARIO.replace({"solver": {"scheme": "explicit", "cells": 400}}).to_dict()
    under_way = client.submit(slow), client.submit(QUICK)
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        for job in under_way:
            with pytest.raises(Refused, match="cannot store"):
                client.follow(job, 120)
        assert "Nothing was saved" in client.library("save", draft=QUICK | {"name": "During"})["problem"]
        with pytest.raises(Refused, match="cannot store"):
            client.follow(client.submit(QUICK))
        with pytest.raises(Refused, match=r"507.*cannot store"):
            client.sign_in("ana", PASSWORD)
        wait_for(lambda: "cannot store" in health(client))
    finally:
        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, limits)
    wait_for(lambda: "ready" in health(client))
    client.sign_in("ana", PASSWORD)
    assert client.library("open", id=kept["id"])["draft"]["name"] == "Before"
    assert client.run(QUICK)
    assert (saved_names(engine), query(folder, "PRAGMA integrity_check")) == (before, ["ok"])
    wait_for(lambda: not {jobs.RUNNING, jobs.QUEUED} & set(query(folder, "SELECT status FROM jobs")))


@pytest.mark.slow
def test_a_backup_made_while_serving_restores_while_serving_and_elsewhere(serving, tmp_path):
    client, folder, engine, _ = serving
    kept = client.sign_in("ana", PASSWORD).library("save", draft=QUICK | {"name": "Kept"})["saved"]
    client.submit(ENDLESS)
    before = saved_names(engine)
    assert run_command("backup", tmp_path, "--data-dir", folder) == 0
    [file] = tmp_path.iterdir()
    client.library("delete", id=kept["id"])
    client.library("save", draft=QUICK | {"name": "Later"})
    Accounts(engine).add("bo", "admin", None)

    assert run_command("restore", file, "--data-dir", folder) == 0
    with pytest.raises(Refused, match="401"):
        client.library("open", id=kept["id"])
    assert client.sign_in("ana", PASSWORD).library("open", id=kept["id"])["draft"]["name"] == "Kept"
    assert client.run(QUICK)
    assert (saved_names(engine), query(folder, "SELECT name FROM users")) == (before, ["ana"])

    [replaced] = folder.glob("before-restore-*")
    assert run_command("restore", replaced, "--data-dir", tmp_path / "new") == 0
    assert "Later" in saved_names(database.open_database(tmp_path / "new"))


def test_a_bad_backup_changes_nothing_and_a_good_one_mends_a_damaged_database(tmp_path, capsys):
    folder = tmp_path / "data"
    good = tmp_path / "good"
    bad = tmp_path / "bad"
    assert run_command("backup", good, "--data-dir", folder) == 2
    engine = database.open_database(folder)
    ScenarioLibrary(engine).add(SCENARIO)
    assert [run_command("backup", good, "--data-dir", folder) for _ in range(2)] == [0, 2]
    for content in (b"", b"name = 'a scenario'" * 99, good.read_bytes()[:20_000]):
        bad.write_bytes(content)
        assert run_command("restore", bad, "--data-dir", folder) == 2
        assert "not a Sedcore backup" in capsys.readouterr().err
    assert saved_names(engine) == [SCENARIO.name]
    engine.dispose()
    (folder / database.FILE_NAME).write_bytes(b"ruined" * 999)
    assert run_command("restore", good, "--data-dir", folder) == 0
    assert saved_names(database.open_database(folder)) == [SCENARIO.name]


@pytest.mark.slow
def test_a_lost_part_that_is_taken_again_at_once_keeps_its_second_try(tmp_path):
    class EagerQueue(jobs.JobQueue):
        """As if a worker took each part the moment that it is queued."""

        def _write(self, *statement):
            changed = super()._write(*statement)
            claims.extend(self.claim(part) for part in self.waiting())
            return changed

    claims = []
    queue = EagerQueue(database.open_database(tmp_path))
    job = queue.submit("a", "run", b"{}")
    claims.extend(queue.claim(part) for part in queue.waiting())
    queue.recover(claims[0])
    assert (len(claims), queue.status("a", job).status) == (2, jobs.RUNNING)
