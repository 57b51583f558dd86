"""The job queue: submit, status, cancel and result, each for one owner. Payloads and results are bytes.

A job has one part or several, which workers take separately. It ends when all have, and fails when one does.
A task words its own errors. Other messages are stored in English, and translated as they are read.
"""

import secrets
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from ...language import N_, gettext
from ...model.errors import InputError
from ..storage.database import jobs, storage_problem
from .channel import in_readers_language
from .live import LiveTasks
from .sharing import BACKGROUND as BACKGROUND
from .sharing import INTERACTIVE as INTERACTIVE
from .sharing import PROMPT as PROMPT
from .sharing import Part as Part

QUEUED = "queued"
RUNNING = "running"
DONE = "done"
FAILED = "failed"
CANCELLED = "cancelled"

MOST_ACTIVE_PER_OWNER = 8
MOST_ACTIVE = 300
MOST_ACTIVE_PARTS = 20_000
MOST_ACTIVE_BYTES = 2**30
MOST_PAYLOAD_BYTES = 272 * 2**20  # the largest table, and what goes with it
LONGEST_ACTIVE_HOURS = 48
KEPT_DAYS = 14
MOST_KEPT_PER_OWNER = 20  # of each task
MOST_KEPT_BYTES = 2**30
_MOST_ATTEMPTS = 2
_CANCELLED = {"status": CANCELLED, "payload": b""}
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
class Claim(Part):
    payload: bytes


def _is_running(part: Part) -> sa.ColumnElement[bool]:
    return sa.and_(jobs.c.id == part.id, jobs.c.part == part.part, jobs.c.status == RUNNING)


def _combined(parts: Sequence[JobStatus]) -> JobStatus:
    found = {part.status for part in parts}
    if {QUEUED, DONE} <= found:
        found.add(RUNNING)
    status = next(status for status in (FAILED, CANCELLED, RUNNING, QUEUED, DONE) if status in found)
    return JobStatus(status, sum(part.progress for part in parts) / len(parts), max(part.message for part in parts))


class JobQueue:
    """To an owner, another owner's job does not exist."""

    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine
        self.live = LiveTasks()
        self._changed = threading.Condition()
        self._submitting = threading.Lock()
        # For workers: set whenever there may be a part to start.
        self.may_have_work = threading.Event()
        # Running parts report several times a second, and each commit waits for the disk.
        self._progress: dict[tuple[str, int], float] = {}
        # Jobs that failed while the database could not record even that.
        self._unrecorded: dict[str, str] = {}

    @property
    def engine(self) -> sa.Engine:
        return self._engine

    def submit(self, owner: str, task: str, payload: bytes | Sequence[bytes], priority: int = INTERACTIVE) -> str:
        """Several payloads make one job of several parts."""
        job, task = secrets.token_hex(16), in_readers_language(task)
        given = {"id": job, "owner": owner, "task": task, "priority": priority, "submitted_at": time.time()}
        fresh = given | {"status": QUEUED, "progress": 0, "attempts": 0, "message": ""}
        payloads = [payload] if isinstance(payload, bytes) else payload
        rows = [fresh | {"part": part, "payload": each} for part, each in enumerate(payloads)]
        with self._submitting:
            self._check_room(owner, payloads)
            try:
                self._prune(owner, task)
                self._write(sa.insert(jobs), rows)
            except sa.exc.OperationalError as error:
                raise InputError.at((), storage_problem(error)) from None
        return job

    def _check_room(self, owner: str, payloads: Sequence[bytes]) -> None:
        if (size := sum(map(len, payloads))) > MOST_PAYLOAD_BYTES:
            raise InputError.at(
                (), gettext("The job's input is larger than the limit of {size} MB.", size=MOST_PAYLOAD_BYTES // 2**20)
            )
        count = sa.func.count(jobs.c.id.distinct())
        total = sa.func.total(sa.func.length(jobs.c.payload))
        query = sa.select(count.filter(jobs.c.owner == owner), count, sa.func.count(), total).where(_IS_ACTIVE)
        with self._engine.connect() as connection:
            own, active, parts, held = connection.execute(query).one()
        if own >= MOST_ACTIVE_PER_OWNER:
            raise InputError.at((), gettext("You have {own} jobs under way, which is the limit. Cancel one.", own=own))
        if active >= MOST_ACTIVE or parts + len(payloads) > MOST_ACTIVE_PARTS or held + size > MOST_ACTIVE_BYTES:
            raise InputError.at(
                (), gettext("The server's queue is full, with {active} jobs. Try again in a minute.", active=active)
            )

    def status(self, owner: str, job: str, wait: float = 0.0) -> JobStatus | None:
        """The job's state, after waiting up to `wait` seconds for it to end."""
        columns = jobs.c.part, jobs.c.status, jobs.c.progress, jobs.c.message
        query = sa.select(*columns).where(jobs.c.id == job, jobs.c.owner == owner)
        deadline = time.monotonic() + wait
        with self._changed:
            while True:
                with self._engine.connect() as connection:
                    parts = [
                        JobStatus(row.status, self._progress.get((job, row.part), row.progress), gettext(row.message))
                        for row in connection.execute(query)
                    ]
                if parts and (problem := self._unrecorded.get(job)):
                    return JobStatus(FAILED, 0.0, problem)
                status = _combined(parts) if parts else None
                if not status or not status.active or not self._changed.wait(deadline - time.monotonic()):
                    return status

    def result(self, owner: str, job: str) -> bytes | None:
        """The result of a job of one part."""
        return next(iter(self.results(owner, job)), None)

    def results(self, owner: str, job: str) -> list[bytes | None]:
        """Each part's result, in the order of the payloads; None for a part that is not done."""
        query = sa.select(jobs.c.result).where(jobs.c.id == job, jobs.c.owner == owner).order_by(jobs.c.part)
        with self._engine.connect() as connection:
            return list(connection.scalars(query))

    def cancel(self, owner: str, job: str) -> None:
        self._write(sa.update(jobs).where(jobs.c.id == job, jobs.c.owner == owner, _IS_ACTIVE).values(_CANCELLED))

    def waiting(self) -> list[Part]:
        """For workers: the next part of each job that has one queued. The oldest job comes first."""
        self._record_failures()
        # SQLite takes the other columns from the row that has the minimum.
        columns = jobs.c.id, sa.func.min(jobs.c.part), jobs.c.owner, jobs.c.priority, jobs.c.task, jobs.c.attempts
        query = sa.select(*columns).where(jobs.c.status == QUEUED).group_by(jobs.c.id).order_by(jobs.c.submitted_at)
        with self._engine.connect() as connection:
            return [Part(*row) for row in connection.execute(query) if row.id not in self._unrecorded]

    def claim(self, part: Part) -> Claim | None:
        """For workers: mark a part as running. None if it is no longer queued."""
        take = sa.update(jobs).where(jobs.c.id == part.id, jobs.c.part == part.part, jobs.c.status == QUEUED)
        try:
            with self._engine.begin() as connection:
                if not connection.execute(take.values(status=RUNNING, attempts=jobs.c.attempts + 1)).rowcount:
                    return None
                # RETURNING would hold two more copies.
                payload = connection.execute(sa.select(jobs.c.payload).where(_is_running(part))).scalar_one()
        except sa.exc.OperationalError as error:
            self.give_up(part.id, error)
            return None
        return Claim(**vars(part), payload=payload)

    def give_up(self, job: str, error: sa.exc.DBAPIError) -> None:
        """For workers: fail a job because the database cannot be written. Its owner hears of it at once."""
        with self._changed:
            self._unrecorded[job] = storage_problem(error)
            self._changed.notify_all()

    def _record_failures(self) -> None:
        with suppress(sa.exc.OperationalError):
            for job, problem in list(self._unrecorded.items()):
                self._fail(jobs.c.id == job, problem)
                del self._unrecorded[job]

    def _fail(self, which: sa.ColumnElement[bool], message: str) -> None:
        self._write(sa.update(jobs).where(which, _IS_ACTIVE).values(status=FAILED, message=message, payload=b""))

    def expire(self) -> None:
        """Ends jobs that no worker finishes, and drops old results."""
        age = time.time() - jobs.c.submitted_at
        self._fail(
            age > LONGEST_ACTIVE_HOURS * 3600,
            gettext("The job was not done in {hours} h, the limit.", hours=LONGEST_ACTIVE_HOURS),
        )
        self._write(sa.delete(jobs).where(age > KEPT_DAYS * 86400))

    def note_progress(self, claim: Claim, share: float) -> bool:
        """For workers. False if the part has been cancelled."""
        self._progress[claim.id, claim.part] = share
        with self._engine.connect() as connection:
            return bool(connection.scalar(sa.select(sa.exists().where(_is_running(claim)))))

    def report(self, claim: Claim, **values: Any) -> bool:
        """For workers: say how a running part has ended. False if it has been cancelled."""
        self._progress.pop((claim.id, claim.part), None)
        updated = self._write(sa.update(jobs).where(_is_running(claim)).values(values))
        if values.get("status") == FAILED:
            self._abandon_failed_jobs()
        return updated

    def put_back(self, claim: Claim) -> None:
        """For workers: queue a part again without counting the try."""
        self.report(claim, status=QUEUED, progress=0, attempts=jobs.c.attempts - 1)

    def recover(self, claim: Claim | None = None) -> None:
        """Give a part whose worker died, or every running part, one more try."""
        if claim:
            self._progress.pop((claim.id, claim.part), None)
        lost = sa.update(jobs).where(jobs.c.status == RUNNING if claim is None else _is_running(claim))
        # In this order: a part that is queued may be running again, on its second try, by the next statement.
        self._write(
            lost.where(jobs.c.attempts >= _MOST_ATTEMPTS).values(
                status=FAILED,
                message=N_("The worker stopped twice on this job. It may need more memory than there is."),
            )
        )
        self._write(lost.where(jobs.c.attempts < _MOST_ATTEMPTS).values(status=QUEUED, progress=0))
        self._abandon_failed_jobs()

    def _abandon_failed_jobs(self) -> None:
        failed = sa.select(jobs.c.id).where(jobs.c.status == FAILED)
        self._write(sa.update(jobs).where(jobs.c.id.in_(failed), _IS_ACTIVE).values(_CANCELLED))

    def _write(self, statement: sa.Insert | sa.Update | sa.Delete, rows: list[dict[str, Any]] | None = None) -> bool:
        with self._engine.begin() as connection:
            changed = connection.execute(statement, rows).rowcount > 0
        with self._changed:
            self._changed.notify_all()
        self.may_have_work.set()
        return changed

    def _prune(self, owner: str, task: str) -> None:
        """Makes room for one more job. Each owner's latest result of each task, which a page may show, goes last."""
        size = sa.func.length(jobs.c.payload) + sa.func.coalesce(sa.func.length(jobs.c.result), 0)
        query = sa.select(
            jobs.c.id,
            jobs.c.owner,
            jobs.c.task,
            sa.func.sum(size).label("size"),
            sa.func.max(_IS_ACTIVE).label("active"),
            sa.func.min(jobs.c.status == DONE).label("done"),
        )
        with self._engine.connect() as connection:
            newest_first = connection.execute(query.group_by(jobs.c.id).order_by(jobs.c.submitted_at.desc())).all()
        latest = {(job.owner, job.task): job.id for job in reversed(newest_first) if job.done}
        needed = set(latest.values()) | {job.id for job in newest_first if job.active}
        alike = [job.id for job in newest_first if (job.owner, job.task) == (owner, task)]
        dropped = set(alike[MOST_KEPT_PER_OWNER - 1 :]) - needed
        total = 0
        for job in sorted(newest_first, key=lambda job: job.id not in needed):
            total += job.size
            if total > MOST_KEPT_BYTES and not job.active:
                dropped.add(job.id)
        if dropped:
            self._write(sa.delete(jobs).where(jobs.c.id.in_(dropped)))
