"""A Celery worker. It runs tasks in the same kind of process as the server's own pool, and needs only Redis."""

import base64
import logging
import secrets
import threading
import time
from contextlib import suppress

from redis import Redis, RedisError

from . import broker, channel
from .worker_process import WorkerLost, WorkerProcess

_log = logging.getLogger(__name__)


class _Worker:
    def __init__(self, store: Redis) -> None:
        self._redis, self._key = store, broker.WORKER_KEYS + secrets.token_hex(8)
        self._ticket: broker.Ticket | None = None
        self._stopping = threading.Event()
        self._solver = WorkerProcess()
        self._solver.wait_until_ready()

    def beat(self) -> None:
        while not self._stopping.is_set():
            with suppress(RedisError):  # Celery logs the outage
                self._redis.set(self._key, 1, ex=broker.LEASE_SECONDS)
                if ticket := self._ticket:
                    self._redis.expire(ticket.held, broker.LEASE_SECONDS)
            self._stopping.wait(broker.BEAT_SECONDS)

    def close(self) -> None:
        self._stopping.set()
        self._solver.close()
        with suppress(RedisError):
            self._redis.delete(self._key)

    def carry_out(self, ticket_id: str, task: str, payload: str, seconds: float) -> None:
        ticket, started = broker.Ticket(ticket_id), time.monotonic()
        # A broker may deliver a message late, or twice.
        if not self._redis.exists(ticket.wanted):
            return
        if not self._redis.set(ticket.held, 1, ex=broker.LEASE_SECONDS, nx=True):
            return

        def wanted(share: float) -> bool:
            with suppress(RedisError):
                self._reply(ticket, channel.PROGRESS, repr(share).encode())
                return bool(self._redis.exists(ticket.wanted))
            return False

        self._ticket = ticket
        try:
            self._reply(ticket, channel.READY)
            self._revive()
            kind, content = self._solver.run(task, base64.b64decode(payload), wanted, seconds)
            # A task that was stopped for want of an answer from the server has not failed.
            self._reply(ticket, broker.LOST if (kind, content) == channel.CANCELLED else kind, content)
            _log.info("%s took %.2f s.", task, time.monotonic() - started)
        except WorkerLost:
            _log.warning("The solver process ended in the middle of %s.", task)
            self._reply(ticket, broker.LOST)
        finally:
            self._ticket = None

    def _revive(self) -> None:
        if not self._solver.alive:
            self._solver.close()
            self._solver = WorkerProcess()
            self._solver.wait_until_ready()

    def _reply(self, ticket: broker.Ticket, kind: int, content: bytes = b"") -> None:
        batch = self._redis.pipeline()
        batch.rpush(ticket.replies, bytes([kind]) + content)
        batch.expire(ticket.replies, 6 * broker.LEASE_SECONDS)
        batch.execute()


def work(url: str) -> None:
    """Takes one part at a time until it is told to end."""
    app, store = broker.connect(url)
    _log.info("Starting the solver. The first time, it takes about a minute to compile.")
    worker = _Worker(store)

    def carry_out(ticket_id: str, task: str, payload: str, seconds: float) -> None:
        worker.carry_out(ticket_id, task, payload, seconds)

    app.task(name=broker.TASK_NAME)(carry_out)
    threading.Thread(target=worker.beat, daemon=True).start()
    _log.info("Ready for jobs.")
    try:
        quiet = [f"--without-{feature}" for feature in ("gossip", "mingle", "heartbeat")]
        app.worker_main(["--quiet", "worker", "--pool", "solo", "--concurrency", "1", *quiet])
    finally:
        worker.close()
