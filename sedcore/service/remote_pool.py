"""Feeds the queue's parts to Celery workers. It sends no more than there are workers, so priorities still hold."""

import base64
import logging
import secrets
import threading
import time
from contextlib import suppress
from functools import partial

from kombu.exceptions import KombuError
from redis import RedisError

from . import broker, channel
from .dispatch import JOB_MINUTES, NotTaken, carry_out, next_claim
from .jobs import Claim, JobQueue
from .tasks import warm_up
from .worker_process import Reply, Wanted, WorkerLost

_log = logging.getLogger(__name__)


class RemotePool:
    def __init__(self, queue: JobQueue, url: str, job_minutes: float = JOB_MINUTES) -> None:
        self._queue, self._seconds = queue, 60 * job_minutes
        self._celery, self._redis = broker.connect(url)
        self._stopping, self._warm, self._changed = threading.Event(), threading.Event(), threading.Condition()
        self._busy = 0
        self.workers = 0

    @property
    def ready(self) -> bool:
        return self._warm.is_set() and self.workers > 0

    def start(self) -> None:
        self._queue.recover()
        for work in (self._warm_up, self._count_workers, self._dispatch):
            threading.Thread(target=work, daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()
        with self._changed:
            self._changed.wait_for(lambda: not self._busy, 5)

    def _warm_up(self) -> None:
        warm_up()  # the server finds steady states itself
        self._warm.set()

    def _count_workers(self) -> None:
        said = ""
        while not self._stopping.is_set():
            try:
                workers = len(set(self._redis.scan_iter(f"{broker.WORKER_KEYS}*", count=1000)))
                news = f"Celery workers: {workers}."
            except RedisError as error:
                workers, news = 0, f"Redis cannot be used, so jobs wait: {error}"
            if news != said:
                _log.log(logging.INFO if workers else logging.WARNING, "%s", said := news)
            with self._changed:
                self.workers = workers
                self._changed.notify_all()
            self._stopping.wait(broker.BEAT_SECONDS)

    def _dispatch(self) -> None:
        while not self._stopping.is_set():
            with self._changed:
                free = self._changed.wait_for(lambda: self._busy < self.workers, 0.5)
            if free and (claim := next_claim(self._queue, self._stopping)):
                self._add_busy(1)
                threading.Thread(target=self._see_through, args=(claim,), daemon=True).start()

    def _add_busy(self, change: int) -> None:
        with self._changed:
            self._busy += change
            self._changed.notify_all()

    def _see_through(self, claim: Claim) -> None:
        try:
            carry_out(self._queue, claim, partial(self._run, claim), self._stopping)
        finally:
            self._add_busy(-1)

    def _run(self, claim: Claim, wanted: Wanted) -> Reply:
        ticket = broker.Ticket(secrets.token_hex(16))
        arguments = (ticket.id, claim.task, base64.b64encode(claim.payload).decode(), self._seconds)
        try:
            self._redis.set(ticket.wanted, 1, ex=6 * broker.LEASE_SECONDS)
            self._celery.send_task(broker.TASK_NAME, arguments, argsrepr=claim.task)
            return self._await(ticket, wanted)
        except (RedisError, KombuError, OSError) as error:
            _log.warning("Job %.8s (%s) waits for Redis: %s", claim.id, claim.task, error)
            self._stopping.wait(broker.BEAT_SECONDS)
            raise NotTaken from None
        finally:
            with suppress(RedisError):
                self._redis.delete(ticket.wanted, ticket.replies)

    def _await(self, ticket: broker.Ticket, wanted: Wanted) -> Reply:
        sent, taken, share = time.monotonic(), False, 0.0
        while not self._stopping.is_set():
            if found := self._redis.blpop([ticket.replies], timeout=1):
                message = bytes(found[1])  # type: ignore[arg-type]
                taken, kind, content = True, message[0], message[1:]
                if kind == broker.LOST:
                    raise WorkerLost
                if kind == channel.READY:
                    continue
                if kind != channel.PROGRESS:
                    return kind, content
                share = float(content)
            elif not self._redis.exists(ticket.held, ticket.replies):
                if taken:
                    raise WorkerLost
                if time.monotonic() - sent > broker.LEASE_SECONDS:
                    break
            if not wanted(share):
                return channel.CANCELLED
            self._redis.set(ticket.wanted, 1, ex=broker.LEASE_SECONDS)
        raise NotTaken
