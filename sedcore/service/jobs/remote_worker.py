"""A Celery worker. It runs tasks in the same kind of process as the server's own pool, and needs only Redis."""

import io
import logging
import secrets
import threading
import time
from contextlib import suppress

from celery import Celery
from redis import Redis, RedisError

from . import broker, channel
from .sharing import MOST_LIVE, MOST_PARTS
from .worker_process import Reply, WorkerLost, WorkerProcess

_PING_NAME = "sedcore.ping"
# One for each part and live task, as many again for those that are being cancelled, and one for pings.
_THREADS = 2 * (max(MOST_PARTS.values()) + MOST_LIVE) + 1

_log = logging.getLogger(__name__)


class _Worker:
    def __init__(self, app: Celery, store: Redis) -> None:
        self._celery = app
        self._redis = store
        name = secrets.token_hex(8)
        self._key = broker.WORKER_KEYS + name
        self.queue = broker.queue_of(name)
        self._held: set[broker.Ticket] = set()
        self._stopping = threading.Event()
        self._reviving = threading.Lock()
        self._solver = WorkerProcess()
        self._solver.wait_until_ready()

    def renew_tickets(self) -> None:
        while not self._stopping.wait(broker.BEAT_SECONDS):
            with suppress(RedisError):  # Celery logs the outage
                for ticket in self._held.copy():
                    self._redis.set(ticket.worker_lease, 1, ex=broker.LEASE_SECONDS)

    def send_pings(self) -> None:
        """A ping takes the way of a job, so the server counts this worker only while a job would get through."""
        while not self._stopping.is_set():
            with suppress(*broker.UNREACHABLE):
                if not self._redis.llen(self.queue):
                    self._celery.send_task(_PING_NAME, queue=self.queue)
            self._stopping.wait(broker.BEAT_SECONDS)

    def answer_ping(self) -> None:
        self._living_solver()
        with suppress(RedisError):
            self._redis.set(self._key, 1, ex=broker.LEASE_SECONDS)

    def close(self) -> None:
        self._stopping.set()
        self._solver.close()
        with suppress(RedisError):
            self._redis.delete(self._key, self.queue)

    def carry_out(self, ticket_id: str, task: str, size: int, seconds: float) -> None:
        ticket = broker.Ticket(ticket_id)
        try:
            # A message may come late, or twice.
            if self._redis.exists(ticket.server_lease) and self._redis.set(
                ticket.worker_lease, 1, ex=broker.LEASE_SECONDS, nx=True
            ):
                self._see_through(ticket, task, size, seconds)
        except RedisError as error:
            _log.warning("%s is left to the server to send again, since Redis failed: %s", task, error)

    def _see_through(self, ticket: broker.Ticket, task: str, size: int, seconds: float) -> None:
        started = time.monotonic()
        self._held.add(ticket)
        try:
            self._reply(ticket, channel.READY)
            kind, content = reply = self._run(ticket, task, size, seconds)
            if reply == channel.CANCELLED:
                # If the server still listens, the task was stopped for want of Redis, and has not failed.
                self._reply(ticket, broker.LOST)
                return
            for piece in broker.pieces(content):
                self._reply(ticket, broker.MORE, piece)
            self._reply(ticket, kind)
            _log.info("%s took %.2f s.", task, time.monotonic() - started)
        except WorkerLost:
            _log.warning("The solver process ended in the middle of %s.", task)
            self._reply(ticket, broker.LOST)
        finally:
            self._held.discard(ticket)

    def _run(self, ticket: broker.Ticket, task: str, size: int, seconds: float) -> Reply:
        def keep_going(share: float | None) -> bool:
            with suppress(RedisError):
                self._reply(ticket, channel.PROGRESS, repr(share).encode())
                return bool(self._redis.exists(ticket.server_lease))
            return False

        payload = io.BytesIO()
        while isinstance(piece := self._redis.lpop(ticket.payload), bytes):
            payload.write(piece)
        if payload.tell() != size:
            return channel.CANCELLED
        return self._living_solver().run(task, payload.getvalue(), keep_going, seconds)

    def _living_solver(self) -> WorkerProcess:
        with self._reviving:
            if not self._solver.alive:
                self._solver.close()
                self._solver = WorkerProcess()
                self._solver.wait_until_ready()
            return self._solver

    def _reply(self, ticket: broker.Ticket, kind: int, content: bytes = b"") -> None:
        batch = self._redis.pipeline()
        batch.rpush(ticket.replies, bytes([kind]) + content)
        batch.expire(ticket.replies, broker.TICKET_SECONDS)
        batch.execute()


def work(url: str) -> None:
    """Takes the parts that the server sends until it is told to end."""
    app, store = broker.connect(url)
    _log.info("Starting the solver. The first time, it takes about a minute to compile.")
    worker = _Worker(app, store)

    def carry_out(ticket_id: str, task: str, size: int, seconds: float) -> None:
        worker.carry_out(ticket_id, task, size, seconds)

    def ping() -> None:
        worker.answer_ping()

    app.task(name=broker.TASK_NAME)(carry_out)
    app.task(name=_PING_NAME)(ping)
    for chore in (worker.renew_tickets, worker.send_pings):
        threading.Thread(target=chore, daemon=True).start()
    _log.info("Ready for jobs.")
    try:
        quiet = [f"--without-{feature}" for feature in ("gossip", "mingle", "heartbeat")]
        pool = ["--pool", "threads", "--concurrency", str(_THREADS)]
        app.worker_main(["--quiet", "worker", "--queues", worker.queue, *pool, *quiet])
    finally:
        worker.close()
