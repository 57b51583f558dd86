"""Live tasks, on stand-ins for workers."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import wait_for

from sedcore import InputError
from sedcore.service.jobs import channel, live
from sedcore.service.jobs.live import LiveTasks, NoWorker, Superseded, Turn
from sedcore.service.jobs.sharing import MOST_LIVE_PER_OWNER
from sedcore.service.jobs.worker_process import WorkerLost


class Echo:
    """Gives back the payload, but holds b"slow" until it is released or no longer wanted."""

    def __init__(self, losses=0):
        self.losses = losses
        self.begun = []
        self.released = threading.Event()

    def run(self, task, payload, keep_going, seconds):
        self.begun.append(payload)
        if len(self.begun) <= self.losses:
            raise WorkerLost
        while payload == b"slow" and not self.released.wait(0.005):
            if not keep_going(0.5):
                return channel.CANCELLED
        return channel.RESULT, payload


def tasks_on(*workers):
    tasks = LiveTasks()
    tasks.workers = lambda: {worker: [] for worker in workers}
    return tasks


def ask(tasks, turn, payload):
    tasks.announce(turn)
    return tasks.run(turn, "echo", payload)


def test_a_tabs_newest_task_ends_its_older_ones_and_nobody_elses():
    worker = Echo()
    tasks = tasks_on(worker)
    with ThreadPoolExecutor() as threads:
        turns = [Turn("a", "tab", 1), Turn("a", "other tab", 1), Turn("b", "tab", 1)]
        older, *others = [threads.submit(ask, tasks, turn, b"slow") for turn in turns]
        wait_for(lambda: len(worker.begun) == 3)
        assert ask(tasks, Turn("a", "tab", 3), b"new") == b"new"
        assert isinstance(older.exception(10), Superseded)
        worker.released.set()
        assert [other.result() for other in others] == [b"slow"] * 2
    with pytest.raises(Superseded):
        ask(tasks, Turn("a", "tab", 2), b"overtaken on its way")
    assert b"overtaken on its way" not in worker.begun


def test_one_owners_many_tabs_keep_nobody_else_waiting():
    worker = Echo()
    tasks = tasks_on(worker)
    with ThreadPoolExecutor(12) as threads:
        many = [threads.submit(ask, tasks, Turn("a", str(tab)), b"slow") for tab in range(12)]
        wait_for(lambda: len(worker.begun) == MOST_LIVE_PER_OWNER)
        assert ask(tasks, Turn("b", "tab"), b"quick") == b"quick"
        assert len(worker.begun) == MOST_LIVE_PER_OWNER + 1
        worker.released.set()
        assert [each.result() for each in many] == [b"slow"] * 12


def test_a_task_outlives_one_worker_but_is_not_sent_to_a_third(monkeypatch):
    assert ask(tasks_on(Echo(losses=1)), Turn("a"), b"run") == b"run"
    with pytest.raises(InputError, match="stopped twice"):
        ask(tasks_on(Echo(losses=2)), Turn("a"), b"run")
    monkeypatch.setattr(live, "PATIENCE_SECONDS", 0)
    with pytest.raises(NoWorker):
        ask(tasks_on(), Turn("a"), b"run")
