"""A real redis-server and two real Celery workers, each in a folder of its own."""

import json
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import numpy as np
import pytest
import sqlalchemy as sa
from dash_client import DashClient
from support import case, dashboard, free_port, wait_for

import sedcore
from sedcore.service import broker, database, jobs
from sedcore.service.remote_pool import RemotePool
from sedcore.service.studies import read_sweep, sweep_parts
from sedcore.service.tasks import TASKS

SCENARIO = case("tailings-pump-trip")
QUICK = SCENARIO.replace({"solver": {"cells": 30}})
ENDLESS = SCENARIO.replace({"solver": {"scheme": "explicit", "cells": 3000}})


def payload(scenario):
    return json.dumps(scenario.to_dict()).encode()


@contextmanager
def running(folder, *command):
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


class Cluster:
    def __init__(self, stack, folders):
        self._stack, self._folders, self._port = stack, folders, free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"
        self.start_redis()
        self.workers = [self._start(sys.executable, "-m", "sedcore", "worker", "--broker", self.url) for _ in range(2)]
        self.queue = jobs.JobQueue(database.open_database(folders.mktemp("server")))
        self.pool = RemotePool(self.queue, self.url)
        self.pool.start()
        stack.callback(self.pool.stop)
        wait_for(lambda: self.pool.workers == 2, 400)

    def _start(self, *command):
        return self._stack.enter_context(running(self._folders.mktemp("machine"), *command))

    def start_redis(self):
        self.redis = self._start("redis-server", "--bind", "127.0.0.1", "--port", str(self._port), "--save", "")

    def parts(self, job, column):
        with self.queue.engine.connect() as connection:
            query = sa.select(database.jobs.c[column]).where(database.jobs.c.id == job)
            return list(connection.scalars(query))


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path_factory)


def test_a_remote_run_gives_the_local_result_and_a_bad_one_its_error(cluster):
    queue = cluster.queue
    good, bad = queue.submit("a", "run", payload(QUICK)), queue.submit("a", "run", b"{}")
    assert "material: A value is needed" in queue.status("a", bad, wait=60).message
    assert queue.status("a", good, wait=60).status == jobs.DONE
    remote = sedcore.Result.from_bytes(queue.result("a", good))
    np.testing.assert_array_equal(remote.concentration, sedcore.simulate(QUICK).concentration)


def test_progress_arrives_and_cancelling_or_a_more_urgent_job_frees_the_workers(cluster):
    queue = cluster.queue
    for priority in (jobs.INTERACTIVE, jobs.BACKGROUND):
        endless = queue.submit("a", "run", [payload(ENDLESS)] * 2, priority)
        wait_for(lambda endless=endless: min(cluster.parts(endless, "progress")) > 0)
        if priority == jobs.INTERACTIVE:
            queue.cancel("a", endless)
        assert queue.status("a", queue.submit("a", "run", payload(QUICK)), wait=60).status == jobs.DONE
        assert queue.status("a", endless).active == (priority == jobs.BACKGROUND)
    queue.cancel("a", endless)


def test_one_setting_sends_the_dashboards_runs_to_the_workers(cluster, tmp_path):
    store = broker.connect(cluster.url)[1]
    with dashboard(tmp_path, "--broker", cluster.url) as (url, _):
        before = store.info("commandstats").get("cmdstat_rpush", {"calls": 0})["calls"]
        shown = DashClient(int(url.rpartition(":")[2])).run(QUICK.to_dict())
        assert "30 cells" in shown["run-facts"]["children"]
        assert store.info("commandstats")["cmdstat_rpush"]["calls"] > before


def test_a_job_outlasts_a_restart_of_redis(cluster):
    cluster.redis.kill()
    cluster.redis.wait()
    job = cluster.queue.submit("a", "run", payload(QUICK))
    wait_for(lambda: not cluster.pool.ready)
    assert cluster.queue.status("a", job).active
    cluster.start_redis()
    assert cluster.queue.status("a", job, wait=120).status == jobs.DONE


def test_a_worker_killed_in_mid_sweep_loses_no_result_and_doubles_none(cluster):
    queue, scenario = cluster.queue, SCENARIO.replace({"solver": {"scheme": "explicit", "cells": 150}})
    axis = sedcore.Axis.over(scenario, "material.solids_density", "2.6 t/m3", "2.9 t/m3", 12)
    parts = sweep_parts(scenario.to_dict(), [axis])
    job = queue.submit("a", "sweep", parts, jobs.BACKGROUND)
    store, victim = broker.connect(cluster.url)[1], cluster.workers[0]
    wait_for(lambda: jobs.DONE in cluster.parts(job, "status"))

    def caught_at_work():
        """Halts the victim, and keeps it halted only if it holds a part, so that the kill cannot miss."""
        victim.send_signal(signal.SIGSTOP)
        time.sleep(0.1)
        wanted = {key.rpartition(b":")[2] for key in store.keys("sedcore:wanted:*")}
        if sum(bool(store.exists(broker.Ticket(key.decode()).held)) for key in wanted) == 2:
            return True
        victim.send_signal(signal.SIGCONT)

    wait_for(caught_at_work)
    victim.kill()
    assert queue.status("a", job, wait=240).status == jobs.DONE
    assert sorted(cluster.parts(job, "attempts")) == [1] * (len(parts) - 1) + [2]
    local = read_sweep(TASKS["sweep"](part, lambda _: None) for part in parts)
    assert len(local.outcomes) == len(axis.numbers)
    assert read_sweep(queue.results("a", job)).outcomes == local.outcomes


def test_a_bad_broker_address_is_refused_without_repeating_it():
    with pytest.raises(sedcore.InputError, match="redis://") as refusal:
        broker.connect("amqp://user:secret@127.0.0.1")
    assert "secret" not in str(refusal.value)
