"""The job queue: submit, status, cancel and result, each for one owner. Payloads and results are bytes."""

import secrets
import threading
import time
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from ..model.errors import InputError
from .database import jobs

QUEUED, RUNNING, DONE, FAILED, CANCELLED = "queued", "running", "done", "failed", "cancelled"
INTERACTIVE, BACKGROUND = 0, 1

MOST_ACTIVE_PER_OWNER = 8
MOST_KEPT_PER_OWNER = 20
MOST_KEPT_BYTES = 2**30
_MOST_ATTEMPTS = 2
_IS_ACTIVE = jobs.c.status.in_((QUEUED, RUNNING))


@dataclass(frozen=True)
class JobStatus:
    status: str
    progress: float
    message: str

    @property
    def active(self) -> bool:
        return self.status in (QUEUED, RUNNING)


@dataclass(frozen=True)
class Claim:
    id: str
    task: str
    payload: bytes


class JobQueue:
    """To an owner, another owner's job does not exist."""

    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine
        self._changed = threading.Condition()

    def submit(self, owner: str, task: str, payload: bytes, priority: int = INTERACTIVE) -> str:
        job = secrets.token_hex(16)
        with self._engine.connect() as connection:
            active = connection.scalar(sa.select(sa.func.count()).where(jobs.c.owner == owner, _IS_ACTIVE)) or 0
        if active >= MOST_ACTIVE_PER_OWNER:
            raise InputError.at((), f"This browser has {active} jobs under way, which is the limit. Cancel one.")
        given = {"id": job, "owner": owner, "task": task, "priority": priority, "payload": payload}
        self._prune(owner)
        self._write(
            sa.insert(jobs).values(status=QUEUED, progress=0, attempts=0, submitted_at=time.time(), message="", **given)
        )
        return job

    def status(self, owner: str, job: str, wait: float = 0.0) -> JobStatus | None:
        """The job's state, after waiting up to `wait` seconds for it to end."""
        query = sa.select(jobs.c.status, jobs.c.progress, jobs.c.message).where(jobs.c.id == job, jobs.c.owner == owner)
        deadline = time.monotonic() + wait
        with self._changed:
            while True:
                with self._engine.connect() as connection:
                    row = connection.execute(query).first()
                status = JobStatus(*row) if row else None
                if not status or not status.active or not self._changed.wait(deadline - time.monotonic()):
                    return status

    def result(self, owner: str, job: str) -> bytes | None:
        with self._engine.connect() as connection:
            result: bytes | None = connection.scalar(
                sa.select(jobs.c.result).where(jobs.c.id == job, jobs.c.owner == owner)
            )
        return result

    def cancel(self, owner: str, job: str) -> None:
        self._write(sa.update(jobs).where(jobs.c.id == job, jobs.c.owner == owner, _IS_ACTIVE).values(status=CANCELLED))

    def claim(self, wait: float) -> Claim | None:
        """For workers: the next job by priority and then age, now marked as running."""
        first = sa.select(jobs.c.id, jobs.c.task, jobs.c.payload).where(jobs.c.status == QUEUED)
        with self._changed:
            with self._engine.connect() as connection:
                row = connection.execute(first.order_by(jobs.c.priority, jobs.c.submitted_at).limit(1)).first()
            if row is None:
                self._changed.wait(wait)
                return None
            take = sa.update(jobs).where(jobs.c.id == row.id, jobs.c.status == QUEUED)
            return Claim(*row) if self._write(take.values(status=RUNNING, attempts=jobs.c.attempts + 1)) else None

    def report(self, job: str, **values: Any) -> bool:
        """For workers: update a running job. False if it has been cancelled."""
        return self._write(sa.update(jobs).where(jobs.c.id == job, jobs.c.status == RUNNING).values(values))

    def recover(self, job: str | None = None) -> None:
        """Give a job whose worker died, or every running job, one more try."""
        lost = sa.update(jobs).where(jobs.c.status == RUNNING, sa.true() if job is None else jobs.c.id == job)
        self._write(lost.where(jobs.c.attempts < _MOST_ATTEMPTS).values(status=QUEUED, progress=0))
        self._write(
            lost.where(jobs.c.attempts >= _MOST_ATTEMPTS).values(
                status=FAILED, message="The worker stopped twice on this job. It may need more memory than there is."
            )
        )

    def _write(self, statement: sa.Insert | sa.Update | sa.Delete) -> bool:
        with self._engine.begin() as connection:
            changed = connection.execute(statement).rowcount > 0
        with self._changed:
            self._changed.notify_all()
        return changed

    def _prune(self, owner: str) -> None:
        newest_first = jobs.c.submitted_at.desc()
        size = sa.func.length(jobs.c.payload) + sa.func.coalesce(sa.func.length(jobs.c.result), 0)
        sizes = sa.select(jobs.c.id, sa.func.sum(size).over(order_by=newest_first).label("total")).subquery()
        beyond_size = sa.select(sizes.c.id).where(sizes.c.total > MOST_KEPT_BYTES)
        beyond_count = sa.select(jobs.c.id).where(jobs.c.owner == owner).order_by(newest_first)
        old = jobs.c.id.in_(beyond_size) | jobs.c.id.in_(beyond_count.offset(MOST_KEPT_PER_OWNER - 1))
        self._write(sa.delete(jobs).where(old, ~_IS_ACTIVE))
