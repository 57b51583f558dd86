"""A backup is one SQLite file with everything saved. Both ways go through SQLite, so a server can keep serving."""

import os
import shutil
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..model.errors import InputError
from . import audit
from .database import FILE_NAME, open_database

# Unsaved results are large and can be made again. A session that came back from a backup could not be ended.
_LEFT_OUT = ("jobs", "sessions")


@contextmanager
def _open(path: Path) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as connection:
        yield connection


@contextmanager
def _scratch(beside: Path, failure: str) -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(dir=beside, prefix=".sedcore-") as folder:
            yield Path(folder)
    except (OSError, sqlite3.Error) as error:
        raise InputError.at((), f"{failure}: {getattr(error, 'strerror', error)}. Nothing was changed.") from None


def _is_sound(path: Path) -> bool:
    """Whether it is an undamaged database of Sedcore's."""
    try:
        with _open(path) as connection:
            tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
            checked = connection.execute("PRAGMA integrity_check").fetchall()
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF not in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            raise
        return False
    return {"alembic_version", "jobs"} <= tables and checked == [("ok",)]


def _strip(connection: sqlite3.Connection) -> None:
    for (table,) in connection.execute("SELECT name FROM sqlite_master WHERE name IN (?, ?)", _LEFT_OUT).fetchall():
        connection.execute(f"DELETE FROM {table}")


def back_up(folder: Path, target: Path) -> None:
    """The target appears whole or not at all."""
    if not (folder / FILE_NAME).is_file():
        raise InputError.at((), f"{folder} holds no Sedcore data. Give the dashboard's folder with --data-dir.")
    if target.exists():
        raise InputError.at((), f"{target} exists already. Choose another name.")
    with _scratch(target.parent, f"{target} cannot be written") as scratch:
        whole, small = scratch / "whole", scratch / "small"
        with _open(folder / FILE_NAME) as live, _open(whole) as copy:
            live.backup(copy)
            _strip(copy)
            copy.execute("VACUUM INTO ?", (str(small),))
        if not _is_sound(small):
            raise InputError.at((), f"{folder / FILE_NAME} is damaged. Restore an earlier backup.")
        small.chmod(0o600)  # it holds password hashes
        with small.open("rb+") as written:
            os.fsync(written.fileno())
        small.replace(target)


def restore(source: Path, folder: Path) -> Path | None:
    """Replaces all the folder's data in one transaction, and says where what was there has been put."""
    if not source.is_file():
        raise InputError.at((), f"There is no file {source}.")
    live, kept = folder / FILE_NAME, None
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError.at((), f"{folder} cannot be made: {error.strerror}.") from None
    with _scratch(folder, f"{source} cannot be restored") as scratch:
        shutil.copyfile(source, scratch / FILE_NAME)
        if not _is_sound(scratch / FILE_NAME):
            raise InputError.at((), f"{source} is not a Sedcore backup, or is damaged. Nothing was changed.")
        try:
            engine = open_database(scratch)  # brings an older backup up to date
        except InputError as error:
            raise InputError.at((), str(error).replace(str(scratch / FILE_NAME), str(source))) from None
        with engine.begin() as connection:
            audit.record(connection, "restored the backup", source.name)
        engine.dispose()
        if live.exists():
            kept = _set_aside(live)
        with _open(scratch / FILE_NAME) as restored, _open(live) as replaced:
            _strip(restored)
            restored.backup(replaced)
    return kept


def _set_aside(live: Path) -> Path:
    kept = live.with_name(f"before-restore-{time.strftime('%Y%m%d-%H%M%S')}-{os.urandom(2).hex()}.sqlite3")
    if _is_sound(live):
        back_up(live.parent, kept)
    else:
        for ending in ("", "-wal", "-shm"):
            if (part := Path(f"{live}{ending}")).exists():
                part.replace(f"{kept}{ending}")
    return kept
