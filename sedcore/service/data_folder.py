"""The data folder: who may open it, and which server has it."""

import sys
from pathlib import Path

import filelock

from ..model.errors import InputError

_LOCK_NAME = "server.lock"


def make_data_folder(folder: Path) -> None:
    # On Windows, 0o700 admits only the account that made the folder, which is seldom the one that serves.
    # With any other mode, the folder inherits its parent's permissions.
    folder.mkdir(mode=0o777 if sys.platform == "win32" else 0o700, parents=True, exist_ok=True)


def hold_data_folder(folder: Path) -> filelock.BaseFileLock:
    """Keeps other servers out until the lock is released or this process ends, however it ends."""
    make_data_folder(folder)
    lock = filelock.FileLock(folder / _LOCK_NAME, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        message = f"Another Sedcore server is using {folder}. Stop it, or give this one another --data-dir."
        raise InputError.at((), message) from None
    return lock
