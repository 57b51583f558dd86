"""A real redis-server, with TLS and a password, and two real Celery workers, each in a folder of its own."""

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
from kombu.exceptions import OperationalError
from redis import RedisError
from relay import Relay
from support import case, dashboard, free_port, wait_for

import sedcore
from sedcore.service.jobs import broker
from sedcore.service.jobs import queue as jobs
from sedcore.service.jobs.health import Health
from sedcore.service.jobs.remote_pool import RemotePool
from sedcore.service.storage import database
from sedcore.service.tasks.catalogue import TASKS
from sedcore.service.tasks.studies import read_sweep, sweep_parts

SCENARIO = case("tailings-pump-trip")
QUICK = SCENARIO.replace({"solver": {"cells": 30}})
ENDLESS = SCENARIO.replace({"solver": {"scheme": "explicit", "cells": 3000}})
PASSWORD = "a;b/c?d#e@f:g+h%"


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


def make_certificate(folder):
    """Self-signed, for 127.0.0.1 alone."""
    request = "openssl req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=redis"
    details = "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out certificate.pem"
    subprocess.run(f"{request} {details}".split(), cwd=folder, check=True, capture_output=True)
    return folder / "certificate.pem", folder / "key.pem"


class Cluster:
    """The workers reach Redis through a relay, which can be slowed."""

    def __init__(self, stack, folders):
        self._stack = stack
        self._folders = folders
        self._port = free_port()
        self._certificate, self._key = make_certificate(folders.mktemp("tls"))
        self.url = self._url(self._port)
        self.start_redis()
        self.relay = stack.enter_context(Relay(self._port))
        worker = [sys.executable, "-m", "sedcore", "worker", "--broker", self._url(self.relay.port)]
        self.workers = [self._start(*worker) for _ in range(2)]
        self.queue = jobs.JobQueue(database.open_database(folders.mktemp("server")))
        self.pool = RemotePool(self.queue, self.url)
        self.pool.start()
        stack.callback(self.pool.stop)
        self.wait_for_both_workers()

    def _url(self, port):
        return f"rediss://:{PASSWORD}@127.0.0.1:{port}/1?ssl_ca_certs={self._certificate}"

    def wait_for_both_workers(self):
        wait_for(lambda: self.pool.ready and self.pool.workers == 2, 400)

    def occupy_both_workers(self, owner):
        endless = [self.queue.submit(owner, "run", payload(ENDLESS)) for _ in range(2)]
        wait_for(lambda: all(self.queue.status(owner, job).progress > 0 for job in endless))
        return endless

    def _start(self, *command):
        return self._stack.enter_context(running(self._folders.mktemp("machine"), *command))

    def start_redis(self):
        tls = ["--tls-cert-file", self._certificate, "--tls-key-file", self._key, "--tls-auth-clients", "no"]
        address = ["--bind", "127.0.0.1", "--port", "0", "--tls-port", str(self._port)]
        self.redis = self._start("redis-server", *address, *tls, "--requirepass", PASSWORD, "--save", "")

    def parts(self, job, column):
        with self.queue.engine.connect() as connection:
            query = sa.select(database.jobs.c[column]).where(database.jobs.c.id == job)
            return list(connection.scalars(query))


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path_factory)


@pytest.mark.slow
def test_a_remote_run_gives_the_local_result_and_a_bad_one_its_error(cluster):
    queue = cluster.queue
    good = queue.submit("a", "run", payload(QUICK))
    bad = queue.submit("a", "run", b"{}")
    assert "Material: A value is needed" in queue.status("a", bad, wait=60).message
    assert queue.status("a", good, wait=60).status == jobs.DONE
    remote = sedcore.Result.from_bytes(queue.result("a", good))
    np.testing.assert_array_equal(remote.concentration, sedcore.simulate(QUICK).concentration)


@pytest.mark.slow
def test_another_users_run_and_a_prompt_job_pass_long_jobs_which_go_on_until_cancelled(cluster):
    queue = cluster.queue
    endless = cluster.occupy_both_workers("a")
    own = queue.submit("a", "run", payload(QUICK))
    for owner, priority in (("b", jobs.INTERACTIVE), ("a", jobs.PROMPT)):
        before = [queue.status("a", job).progress for job in endless]
        assert queue.status(owner, queue.submit(owner, "run", payload(QUICK), priority), wait=60).status == jobs.DONE
        assert all(queue.status("a", job).progress >= share for job, share in zip(endless, before, strict=True))
    assert queue.status("a", own).status == jobs.QUEUED
    for job in endless:
        queue.cancel("a", job)
    assert queue.status("a", own, wait=60).status == jobs.DONE


@pytest.mark.slow  # it needs the cluster
def test_neither_client_talks_to_a_redis_whose_certificate_is_unknown_or_for_another_name(cluster):
    for url in (cluster.url.rpartition("?")[0], cluster.url.replace("@127.0.0.1", "@localhost")):
        app, store = broker.connect(url)
        with pytest.raises(RedisError, match="certificate verify failed"):
            store.ping()
        with pytest.raises(OperationalError, match="certificate verify failed"):
            app.connection().ensure_connection(max_retries=0)


@pytest.mark.slow
def test_a_part_that_takes_longer_than_the_lease_to_arrive_is_sent_once(cluster):
    large = payload(QUICK) + b" " * 2**21
    before = cluster.relay.bytes_passed
    cluster.relay.bytes_per_second = len(large) / (broker.LEASE_SECONDS + 3)
    try:
        job = cluster.queue.submit("a", "run", large)
        wait_for(lambda: cluster.relay.bytes_passed - before > len(large))
    finally:
        cluster.relay.bytes_per_second = None
    assert cluster.queue.status("a", job, wait=60).status == jobs.DONE
    assert cluster.parts(job, "attempts") == [1]
    assert cluster.relay.bytes_passed - before < len(large) + len(cluster.queue.result("a", job)) + 2**20


@pytest.mark.slow
def test_a_job_that_redis_has_no_room_for_fails_in_words(cluster):
    store = cluster.pool.redis
    store.config_set("maxmemory", store.info("memory")["used_memory"] + 2**22)
    job = cluster.queue.submit("a", "run", bytes(2**24))
    status = cluster.queue.status("a", job, wait=60)
    store.config_set("maxmemory", 0)
    assert "Redis has no room" in status.message


@pytest.mark.slow
def test_one_setting_sends_the_dashboards_runs_to_the_workers(cluster, tmp_path):
    store = broker.connect(cluster.url)[1]
    with dashboard(tmp_path, "--broker", cluster.url) as (url, _):
        before = store.info("commandstats").get("cmdstat_rpush", {"calls": 0})["calls"]
        client = DashClient(int(url.rpartition(":")[2]))
        shown = client.run(QUICK.to_dict())
        assert "30 cells" in shown["run-facts"]["children"]
        after = store.info("commandstats")["cmdstat_rpush"]["calls"]
        assert after > before
        live = client.results(work={"draft": QUICK.to_dict()}, parts=["answer"])
        assert "30 cells" in live["updates"]["run-facts"]["children"]
        assert store.info("commandstats")["cmdstat_rpush"]["calls"] > after


@pytest.mark.slow
def test_both_workers_take_up_their_jobs_again_after_redis_has_died_under_them(cluster):
    queue = cluster.queue
    endless = cluster.occupy_both_workers("a")
    cluster.redis.kill()
    cluster.redis.wait()
    quick = queue.submit("b", "run", payload(QUICK))
    wait_for(lambda: cluster.pool.health == Health.NO_REDIS)
    wait_for(lambda: all(queue.status("a", job).status == jobs.QUEUED for job in endless))
    cluster.start_redis()
    assert queue.status("b", quick, wait=120).status == jobs.DONE
    wait_for(lambda: all(queue.status("a", job).progress > 0 for job in endless))
    for job in endless:
        assert cluster.parts(job, "attempts") == [1]
        queue.cancel("a", job)


@pytest.mark.slow
def test_a_worker_that_lives_but_cannot_take_messages_is_not_counted(cluster):
    store = cluster.pool.redis
    store.execute_command("ACL", "SETUSER", "default", "-brpop")
    try:
        wait_for(lambda: cluster.pool.health == Health.NO_WORKER)
    finally:
        store.execute_command("ACL", "SETUSER", "default", "+brpop")
    cluster.wait_for_both_workers()


@pytest.mark.slow
def test_a_worker_killed_in_mid_sweep_loses_no_result_and_doubles_none(cluster):
    queue = cluster.queue
    scenario = SCENARIO.replace({"solver": {"scheme": "explicit", "cells": 150}})
    axis = sedcore.Axis.over(scenario, "material.solids_density", "2.6 t/m3", "2.9 t/m3", 12)
    parts = sweep_parts(scenario.to_dict(), [axis])
    job = queue.submit("a", "sweep", parts, jobs.BACKGROUND)
    store = broker.connect(cluster.url)[1]
    victim = cluster.workers[0]
    wait_for(lambda: jobs.DONE in cluster.parts(job, "status"))

    def caught_at_work():
        """Halts the victim, and keeps it halted only if it holds a part, so that the kill cannot miss."""
        victim.send_signal(signal.SIGSTOP)
        time.sleep(0.1)
        wanted = {key.rpartition(b":")[2] for key in store.keys("sedcore:wanted:*")}
        if sum(bool(store.exists(broker.Ticket(key.decode()).worker_lease)) for key in wanted) == 2:
            return True
        victim.send_signal(signal.SIGCONT)

    wait_for(caught_at_work)
    victim.kill()
    assert queue.status("a", job, wait=240).status == jobs.DONE
    assert sorted(cluster.parts(job, "attempts")) == [1] * (len(parts) - 1) + [2]
    local = read_sweep(TASKS["sweep"](part, lambda _: None) for part in parts)
    assert len(local.outcomes) == len(axis.numbers)
    assert read_sweep(queue.results("a", job)).outcomes == local.outcomes


@pytest.mark.parametrize("written", [PASSWORD, "a%3Bb%2Fc%3Fd%23e%40f%3Ag%2Bh%25"])
def test_a_password_may_be_written_plainly_or_percent_encoded(written):
    app, store = broker.connect(f"redis://ana:{written}@127.0.0.1:1/3")
    celery = app.connection()
    assert (celery.userid, celery.password, celery.port, celery.virtual_host) == ("ana", PASSWORD, 1, "3")
    assert store.connection_pool.connection_kwargs["password"] == PASSWORD


@pytest.mark.parametrize(
    "url", ["amqp://user:secret@127.0.0.1", "redis://:secret@127.0.0.1:port", "redis://:secret@127.0.0.1?ssl_ca=x"]
)
def test_a_bad_broker_address_is_refused_without_repeating_it(url):
    with pytest.raises(sedcore.InputError, match="redis://") as refusal:
        broker.connect(url)
    assert "secret" not in str(refusal.value)
