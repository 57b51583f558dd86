"""What a server does by itself, so that it can be left alone for a year."""

import ctypes
import logging
import platform
import shutil
import time
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from .jobs.queue import JobQueue
from .storage import audit

_LOW_BYTES = 500 * 2**20
_M_ARENA_MAX = -8
_log = logging.getLogger(__name__)


def share_memory_between_threads() -> None:
    """glibc gives each thread a heap of its own, and each heap stays as large as the largest chart made in it."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def keep_house(queue: JobQueue, folder: Path) -> None:
    """Never returns, so it runs in a thread of its own."""
    while True:
        try:
            if (free := shutil.disk_usage(folder).free) < _LOW_BYTES:
                _log.warning("Only %d MB are free for %s.", free // 2**20, folder)
            queue.expire()
            audit.prune(queue.engine)
        except (DBAPIError, OSError) as error:
            _log.error("Old results cannot be pruned: %s", getattr(error, "orig", error))
        time.sleep(3600)
