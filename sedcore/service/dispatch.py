"""Sees one part of a job through, whichever kind of worker does it."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from sqlalchemy.exc import DBAPIError

from . import channel
from .jobs import DONE, FAILED, Claim, JobQueue
from .worker_process import Reply, Wanted, WorkerLost

JOB_MINUTES = 30.0

_log = logging.getLogger(__name__)


class NotTaken(Exception):
    """No worker began the part, or none could be reached. That does not count as a try."""


def next_claim(queue: JobQueue, stopping: threading.Event) -> Claim | None:
    try:
        return queue.claim(wait=0.5)
    except DBAPIError as error:
        _log.error("The job database cannot be read: %s", error.orig)
        stopping.wait(5)
        return None


def carry_out(queue: JobQueue, claim: Claim, run: Callable[[Wanted], Reply], stopping: threading.Event) -> None:
    """Whatever happens, the part is no longer running afterwards."""
    try:
        try:
            _follow(queue, claim, run)
        except NotTaken:
            queue.put_back(claim)
        except WorkerLost:
            if stopping.is_set():
                queue.put_back(claim)
            else:
                _log.warning("Job %.8s (%s) lost its worker.", claim.id, claim.task)
                queue.recover(claim)
    except DBAPIError as error:
        _log.error("Job %.8s (%s) cannot be stored: %s", claim.id, claim.task, error.orig)
        queue.give_up(claim.id, error)


def _follow(queue: JobQueue, claim: Claim, run: Callable[[Wanted], Reply]) -> None:
    gives_way, started = False, time.monotonic()

    def wanted(share: float) -> bool:
        nonlocal gives_way
        with suppress(DBAPIError):  # the result will meet the same fault, and report it
            gives_way = gives_way or queue.is_outranked(claim)
            return queue.report(claim, progress=share) and not gives_way
        return True

    kind, content = run(wanted)
    if kind == channel.RESULT:
        queue.report(claim, status=DONE, progress=1.0, result=content, payload=b"")
        if claim.part == 0:
            _log.info("Job %.8s (%s) took %.2f s.", claim.id, claim.task, time.monotonic() - started)
    elif gives_way:
        queue.put_back(claim)
    elif queue.report(claim, status=FAILED, message=content.decode()):
        _log.info("Job %.8s (%s) failed: %.300r", claim.id, claim.task, content.decode())
