"""Celery workers, as the server sees them. The server chooses the worker for each part, so sharing stays fair."""

import logging
import math
import secrets
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from redis import OutOfMemoryError, RedisError

from ...language import N_
from ..tasks.catalogue import warm_up
from . import broker, channel
from .dispatch import JOB_MINUTES, Dispatcher
from .health import Health
from .queue import JobQueue
from .worker_process import KeepGoing, NotTaken, Reply, WorkerLost

_log = logging.getLogger(__name__)


class RemotePool:
    def __init__(self, queue: JobQueue, url: str, job_minutes: float = JOB_MINUTES) -> None:
        self._queue = queue
        self.celery, self.redis = broker.connect(url)
        self._dispatcher = Dispatcher(queue, lambda: self.answering, job_minutes)
        self.stopping = self._dispatcher.stopping
        self._warm = threading.Event()
        self._redis_answers = True
        self.answering: list[_RemoteWorker] = []

    @property
    def workers(self) -> int:
        return len(self.answering)

    @property
    def health(self) -> Health:
        if not self._redis_answers:
            return Health.NO_REDIS
        if not self._warm.is_set():
            return Health.STARTING
        return Health.READY if self.answering and self._dispatcher.alive else Health.NO_WORKER

    @property
    def ready(self) -> bool:
        return self.health == Health.READY

    def start(self) -> None:
        self._dispatcher.start()
        for work in (self._warm_up, self._find_workers):
            threading.Thread(target=work, daemon=True).start()

    def stop(self) -> None:
        self.stopping.set()
        self._dispatcher.wait_until_idle()

    def _warm_up(self) -> None:
        warm_up()  # the server finds steady states itself
        self._warm.set()

    def _find_workers(self) -> None:
        logged = ""
        while not self.stopping.is_set():
            try:
                keys = sorted(set(self.redis.scan_iter(f"{broker.WORKER_KEYS}*", count=1000)))
                self.answering = [_RemoteWorker(self, key.decode().removeprefix(broker.WORKER_KEYS)) for key in keys]
                self._redis_answers = True
                news = f"Celery workers: {self.workers}."  # untranslated: log
            except RedisError as error:
                self.answering = []
                self._redis_answers = False
                news = f"Redis cannot be used, so jobs wait: {error}"  # untranslated: log
            if news != logged:
                _log.log(logging.INFO if self.answering else logging.WARNING, "%s", logged := news)
                self._queue.may_have_work.set()
            self.stopping.wait(broker.BEAT_SECONDS)


@dataclass(frozen=True)
class _RemoteWorker:
    pool: RemotePool
    name: str

    def run(self, task: str, payload: bytes, keep_going: KeepGoing, seconds: float) -> Reply:
        store = self.pool.redis
        ticket = broker.Ticket(secrets.token_hex(16))
        arguments = (ticket.id, task, len(payload), seconds)
        call_worker = partial(self.pool.celery.send_task, broker.TASK_NAME, arguments, queue=broker.queue_of(self.name))
        try:
            store.set(ticket.server_lease, 1, ex=broker.TICKET_SECONDS)
            for piece in broker.pieces(payload):
                store.rpush(ticket.payload, piece)
                self._renew(ticket)
                if not keep_going(None):
                    return channel.CANCELLED
            return self._await(ticket, call_worker, keep_going)
        except OutOfMemoryError:
            return channel.ERROR, N_("Redis has no room for this job. Tell whoever looks after the server.").encode()
        except broker.UNREACHABLE as error:
            _log.warning("A job (%s) waits for Redis: %s", task, error)
            self.pool.stopping.wait(broker.BEAT_SECONDS)
            raise NotTaken from None
        finally:
            with suppress(RedisError):
                store.delete(ticket.server_lease, ticket.payload, ticket.replies)

    def _renew(self, ticket: broker.Ticket) -> None:
        """Raises NotTaken if the server is stopping, or Redis has restarted and forgotten the ticket."""
        batch = self.pool.redis.pipeline()
        for key in (ticket.server_lease, ticket.payload, ticket.replies):
            batch.expire(key, broker.TICKET_SECONDS)
        if not batch.execute()[0] or self.pool.stopping.is_set():
            raise NotTaken

    def _await(self, ticket: broker.Ticket, call_worker: Callable[[], object], keep_going: KeepGoing) -> Reply:
        store = self.pool.redis
        called_at = -math.inf
        taken = False
        received: list[bytes] = []
        while True:
            # A message can be lost with a connection. The worker ignores a second one.
            if not taken and time.monotonic() - called_at > broker.LEASE_SECONDS:
                call_worker()
                called_at = time.monotonic()
            found = store.blpop([ticket.replies], timeout=1)
            self._renew(ticket)
            share = None
            if found:
                taken = True
                message = bytes(found[1])  # type: ignore[arg-type]
                kind = message[0]
                content = message[1:]
                if kind == broker.LOST:
                    raise WorkerLost
                if kind == channel.PROGRESS:
                    share = float(content)
                elif kind == broker.MORE:
                    received.append(content)
                elif kind != channel.READY:
                    return kind, b"".join(received)
            elif not store.exists(ticket.worker_lease, ticket.replies):
                if taken:
                    raise WorkerLost
                if self not in self.pool.answering:
                    raise NotTaken
            if not keep_going(share):
                return channel.CANCELLED
