"""The data folder: who may open it, and which server has it."""

from pathlib import Path

import filelock

from ...files.disk import private_folder_mode
from ...language import gettext
from ...model.errors import InputError

_LOCK_NAME = "server.lock"


def make_data_folder(folder: Path) -> None:
    folder.mkdir(mode=private_folder_mode(), parents=True, exist_ok=True)


def hold_data_folder(folder: Path) -> filelock.BaseFileLock:
    """Keeps other servers out until the lock is released or this process ends, however it ends."""
    make_data_folder(folder)
    lock = filelock.FileLock(folder / _LOCK_NAME, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        message = gettext(
            "Another Sedcore server is using {folder}. Stop it, or give this one another --data-dir.", folder=folder
        )
        raise InputError.at((), message) from None
    return lock
