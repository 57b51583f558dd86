"""The queue and real worker processes."""

import json
import os
import signal
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from support import case, wait_for

import sedcore
from sedcore.service.jobs import queue as jobs
from sedcore.service.jobs import worker_process
from sedcore.service.jobs.live import Turn
from sedcore.service.jobs.pool import WorkerPool
from sedcore.service.storage import database
from sedcore.service.tasks.live import live_payload


def payload(**solver):
    return json.dumps(case("tailings-pump-trip").replace({"solver": solver}).to_dict()).encode()


QUICK = payload(cells=30)
ENDLESS = payload(scheme="explicit", cells=3000)


@pytest.fixture
def queue(tmp_path):
    return jobs.JobQueue(database.open_database(tmp_path))


@pytest.fixture
def pool(queue):
    pool = WorkerPool(queue, workers=1)
    pool.start()
    wait_for(lambda: pool.ready, 300)
    yield pool
    pool.stop()


@pytest.mark.slow
def test_jobs_finish_or_fail_for_their_owner_alone(queue, pool):
    good = queue.submit("a", "run", QUICK)
    bad = queue.submit("a", "run", b"{}")
    assert "Material: A value is needed" in queue.status("a", bad, wait=60).message
    assert sedcore.Result.from_bytes(queue.result("a", good)).summary["cells"] == 30
    assert (queue.status("b", good), queue.result("b", good)) == (None, None)


@pytest.mark.slow
def test_cancelling_frees_the_worker_and_priority_picks_its_next_job(queue, pool):
    endless = queue.submit("a", "run", ENDLESS)
    wait_for(lambda: queue.status("a", endless).progress > 0)
    queue.submit("a", "run", ENDLESS, jobs.BACKGROUND)
    quick = queue.submit("a", "run", QUICK)
    worker = pool.process_ids
    queue.cancel("b", endless)
    assert queue.status("a", endless).status == jobs.RUNNING
    queue.cancel("a", endless)
    assert queue.status("a", quick, wait=60).status == jobs.DONE
    assert pool.process_ids == worker


@pytest.mark.slow
def test_a_job_of_parts_gives_its_results_in_order_and_fails_as_a_whole(queue, pool):
    job = queue.submit("a", "run", [payload(cells=cells) for cells in (40, 20, 30)])
    assert queue.status("a", job, wait=60) == jobs.JobStatus(jobs.DONE, 1.0, "")
    assert [sedcore.Result.from_bytes(part).summary["cells"] for part in queue.results("a", job)] == [40, 20, 30]
    failing = queue.submit("a", "run", [QUICK, b"{}", ENDLESS])
    assert queue.status("a", failing, wait=60).status == jobs.FAILED
    assert queue.status("a", queue.submit("a", "run", QUICK), wait=60).status == jobs.DONE


@pytest.mark.slow
def test_a_long_job_takes_turns_with_others_loses_no_work_and_changes_no_result(queue, pool):
    endless = queue.submit("a", "run", [ENDLESS] * 20, jobs.BACKGROUND)
    several_turns = payload(scheme="explicit", cells=250)
    wait_for(lambda: queue.status("a", endless).progress > 0)
    for owner, priority in (("b", jobs.INTERACTIVE), ("a", jobs.INTERACTIVE), ("b", jobs.BACKGROUND)):
        before = queue.status("a", endless).progress
        job = queue.submit(owner, "run", several_turns, priority)
        assert queue.status(owner, job, wait=60).status == jobs.DONE
        assert queue.status("a", endless).progress > before
    alone = sedcore.simulate(sedcore.Scenario.from_dict(json.loads(several_turns)))
    assert (sedcore.Result.from_bytes(queue.result("b", job)).concentration == alone.concentration).all()
    queue.cancel("a", endless)
    assert queue.status("a", endless).status == jobs.CANCELLED

    long_run = queue.submit("a", "run", ENDLESS)
    wait_for(lambda: queue.status("a", long_run).progress)
    live = queue.live.run(Turn("a"), "live-run", live_payload(case("tailings-pump-trip"), 60, coarse=True))
    assert sedcore.Result.from_bytes(live).summary["status"] == "finished"
    wait_for(lambda: queue.status("a", long_run).progress > 0)
    assert queue.status("b", queue.submit("b", "run", QUICK), wait=60).status == jobs.DONE
    assert queue.status("a", long_run).status == jobs.RUNNING


@pytest.mark.slow
def test_a_killed_worker_is_replaced_and_its_job_fails_after_one_more_try(queue, pool):
    job = queue.submit("a", "run", ENDLESS)
    for _ in range(2):
        wait_for(lambda: queue.status("a", job).progress > 0)
        [worker] = pool.process_ids
        os.kill(worker, signal.SIGKILL)
        wait_for(lambda worker=worker: pool.process_ids != [worker])
    assert "stopped twice" in queue.status("a", job, wait=60).message
    assert queue.status("a", queue.submit("a", "run", QUICK), wait=60).status == jobs.DONE


@pytest.mark.slow
def test_a_task_that_overruns_is_stopped_and_only_a_silent_one_costs_the_process(monkeypatch):
    with closing(worker_process.WorkerProcess()) as worker:
        worker.wait_until_ready()
        assert b"limit of 0.005 min" in worker.run("run", ENDLESS, lambda _: True, seconds=0.3)[1]
        assert worker.alive
        monkeypatch.setattr(worker_process, "_GRACE_SECONDS", 0)
        worker.process.send_signal(signal.SIGSTOP)
        assert b"limit of 0.005 min" in worker.run("run", QUICK, lambda _: True, seconds=0.3)[1]
        assert not worker.alive


def test_an_owner_has_a_limit_on_active_jobs_and_old_ones_are_pruned(queue):
    first = queue.submit("a", "run", QUICK)
    queue.cancel("a", first)
    for _ in range(jobs.MOST_KEPT_PER_OWNER):
        queue.cancel("a", queue.submit("a", "run", QUICK))
    assert queue.status("a", first) is None
    for _ in range(jobs.MOST_ACTIVE_PER_OWNER):
        queue.submit("a", "run", QUICK)
    with pytest.raises(sedcore.InputError, match="the limit"):
        queue.submit("a", "run", QUICK)


def finished(queue, owner, task, result=b"result"):
    job = queue.submit(owner, task, b"")
    [part] = queue.waiting()
    queue.report(queue.claim(part), status=jobs.DONE, result=result)
    return job


def test_the_latest_result_of_each_kind_outlasts_later_runs_and_failures(queue):
    fit = finished(queue, "a", "fit")
    sweep = finished(queue, "a", "sweep")
    for _ in range(jobs.MOST_KEPT_PER_OWNER + 1):
        finished(queue, "a", "run")
        queue.cancel("a", queue.submit("a", "sweep", b""))
    assert queue.result("a", fit) == queue.result("a", sweep) == b"result"


def test_other_users_large_runs_push_out_their_own_older_ones_first(queue, monkeypatch):
    monkeypatch.setattr(jobs, "MOST_KEPT_BYTES", 3500)
    fit = finished(queue, "a", "fit", bytes(1000))
    runs = [finished(queue, "b", "run", bytes(1000)) for _ in range(6)]
    assert queue.result("a", fit)
    assert [bool(queue.result("b", run)) for run in runs] == [False] * 3 + [True] * 3


def test_the_migrations_build_the_tables_that_the_code_uses(tmp_path):
    with database.open_database(tmp_path).connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), database.metadata) == []


def test_a_newer_database_is_refused(tmp_path):
    with database.open_database(tmp_path).begin() as connection:
        connection.execute(sa.text("update alembic_version set version_num = 'future'"))
    with pytest.raises(sedcore.InputError, match="newer Sedcore"):
        database.open_database(tmp_path)
