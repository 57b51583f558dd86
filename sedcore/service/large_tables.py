"""Large uploads are read by workers. The server holds only the numbers of the columns in use."""

import json
import threading
from collections import deque
from dataclasses import dataclass

import cachetools

from ..files.tables import Mapping, Purpose, Reading
from ..language import N_, gettext
from ..model.errors import InputError
from . import uploads
from .jobs.queue import DONE, PROMPT, JobQueue, JobStatus
from .storage.memory import kept_in_memory
from .storage.owner_storage import OwnerStorage
from .tasks.previews import Preview, preview_from, preview_payload

TASK = "read-table"
_POLL_SECONDS = 0.35
_LONGEST_WAIT_SECONDS = 120.0
_STOPPED = N_("The file was not read. Choose it again.")

# The job that last read each of an owner's files, by what it was asked.
_jobs: cachetools.LRUCache[tuple[str, str, str], tuple[set[str], str]] = cachetools.LRUCache(1000)
_jobs_lock = threading.Lock()
_latest: deque[tuple[tuple[str, str, str], str]] = deque(maxlen=1)


@kept_in_memory
def _result(queue: JobQueue, owner: str, job: str) -> Preview:
    with uploads.LARGE_FILE_TURN:
        if (result := queue.result(owner, job)) is None:
            raise InputError.at((), gettext(_STOPPED))
        return preview_from(result)


@dataclass(frozen=True)
class LargeTable:
    queue: JobQueue
    storage: OwnerStorage
    upload: str
    purpose: Purpose

    def preview(self, choices: Mapping, chosen_at: object) -> Preview | float:
        """Or, until a worker has it, the share that is read. A file chosen anew gets the latest remembered mapping."""
        try:
            if not self._take_turn(choices, chosen_at):
                return 0.0
            job, status = self._job(choices, _POLL_SECONDS, chosen_at)
            if status.active:
                return status.progress
            found = self._finished(job, status)
        except InputError as error:
            return Preview(choices, problem=str(error))
        uploads.remember(self.storage, found, self.purpose)
        self._note(job, _request(found.mapping, None))
        return found

    def reading(self, mapping: Mapping) -> Reading:
        """The preview's job has it, unless the server has restarted since."""
        found = self._finished(*self._job(mapping, _LONGEST_WAIT_SECONDS, None))
        if found.reading is None:
            raise InputError.at((), found.problem or str(found.question))
        return found.reading

    @property
    def _key(self) -> tuple[str, str, str]:
        return self.storage.owner, self.upload, self.purpose.key

    def _take_turn(self, choices: Mapping, chosen_at: object) -> bool:
        """One file is read at a time, since each takes a worker five times its size in memory."""
        request = _request(choices, chosen_at)
        if self._job_for(request):
            return True
        with uploads.LARGE_FILE_TURN:
            for key, job in _latest:
                if key != self._key and (status := self.queue.status(key[0], job)) and status.active:
                    return False
            if not self._job_for(request):
                self._submit(choices, request, remembering=True)
        return True

    def _job(self, choices: Mapping, wait: float, chosen_at: object) -> tuple[str, JobStatus]:
        owner = self.storage.owner
        request = _request(choices, chosen_at)
        if not (job := self._job_for(request)):
            with uploads.LARGE_FILE_TURN:
                job = self._job_for(request) or self._submit(choices, request, remembering=chosen_at is not None)
        if (status := self.queue.status(owner, job, wait)) is None:
            raise InputError.at((), gettext(_STOPPED))
        return job, status

    def _job_for(self, request: str) -> str | None:
        with _jobs_lock:
            requests, job = _jobs.get(self._key, (set(), ""))
        return job if request in requests and self.queue.status(self.storage.owner, job) else None

    def _submit(self, choices: Mapping, request: str, remembering: bool) -> str:
        with _jobs_lock:
            earlier = _jobs.get(self._key)
        if earlier and remembering:
            self.queue.cancel(self.storage.owner, earlier[1])  # the user has changed a choice since
        remembered = uploads.remembered_mappings(self.storage) if remembering else {}
        payload = preview_payload(uploads.content_of(self.storage, self.upload), self.purpose, choices, remembered)
        job = self.queue.submit(self.storage.owner, TASK, payload, PROMPT)
        with _jobs_lock:
            _jobs[self._key] = ({request}, job)
            _latest.append((self._key, job))
        return job

    def _note(self, job: str, request: str) -> None:
        """That this job also answers another request."""
        with _jobs_lock:
            if (known := _jobs.get(self._key)) and known[1] == job:
                known[0].add(request)

    def _finished(self, job: str, status: JobStatus) -> Preview:
        if status.active:
            raise InputError.at((), gettext("The file is still being read. Try again in a minute."))
        if status.status != DONE:
            with _jobs_lock:
                _jobs.pop(self._key, None)
            raise InputError.at((), status.message or gettext(_STOPPED))
        return _result(self.queue, self.storage.owner, job)


def _request(choices: Mapping, chosen_at: object) -> str:
    return json.dumps([choices.to_dict(), chosen_at], sort_keys=True)
