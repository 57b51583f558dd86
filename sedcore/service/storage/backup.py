"""A backup is one SQLite file with everything saved. Both ways go through SQLite, so a server can keep serving."""

import os
import secrets
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO

from ...files.disk import staging_folder
from ...model.errors import InputError
from . import audit
from .data_folder import hold_data_folder, make_data_folder
from .database import FILE_NAME, open_database

# Unsaved results are large and can be made again. A session that came back from a backup could not be ended.
_LEFT_OUT = ("jobs", "sessions")
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


@contextmanager
def _open(path: Path) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as connection:
        connection.execute("PRAGMA temp_store=MEMORY")  # or else a full /tmp would pass for a full disk here
        yield connection


@contextmanager
def _blaming(failure: str) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise InputError.at((), f"{failure}: {getattr(error, 'strerror', error)}. Nothing was changed.") from None


def _is_sound(path: Path) -> bool:
    """Whether it is an undamaged database of Sedcore's."""
    try:
        with _open(path) as connection:
            tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
            checked = connection.execute("PRAGMA integrity_check").fetchall()
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF not in _DAMAGED:
            raise
        return False
    return {"alembic_version", "jobs"} <= tables and checked == [("ok",)]


def _read(live: Path) -> Iterator[tuple[str, tuple[object, ...]]]:
    """The statements and values that rebuild what is saved, as it was at one moment.

    The reading is apart from the writing so that a fault is put down to the right disk.
    """
    with _blaming(f"{live} cannot be read"), _open(live) as connection:
        connection.execute("BEGIN")
        # A restore into a database in WAL mode needs pages of the same size.
        yield f"PRAGMA page_size={connection.execute('PRAGMA page_size').fetchone()[0]}", ()
        yield "BEGIN", ()
        schema = "SELECT type, name, sql FROM sqlite_master WHERE name NOT GLOB 'sqlite_*' ORDER BY type != 'table'"
        for kind, name, definition in connection.execute(schema).fetchall():
            yield definition, ()
            if kind == "table" and name not in _LEFT_OUT:
                table = '"{}"'.format(name.replace('"', '""'))
                rows = connection.execute(f"SELECT * FROM {table}")
                insert = f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows.description))})"
                yield from ((insert, row) for row in rows)
        yield "COMMIT", ()


def back_up(folder: Path, target: Path) -> None:
    """The target appears whole or not at all. It takes no more room than its own size, and none on another disk."""
    live = folder / FILE_NAME
    with _blaming(f"{live} cannot be read"):
        if not live.is_file():
            raise InputError.at((), f"{folder} holds no Sedcore data. Give the dashboard's folder with --data-dir.")
        if not _is_sound(live):
            raise InputError.at((), f"{live} is damaged. Restore an earlier backup.")
    _copy(live, target)


def _copy(live: Path, target: Path) -> None:
    with _blaming(f"{target} cannot be written"):
        if target.exists():
            raise InputError.at((), f"{target} exists already. Choose another name.")
        with staging_folder(target.parent) as scratch:
            draft = scratch / FILE_NAME
            draft.touch(mode=0o600)  # it holds password hashes
            with _open(draft) as copy:
                for statement, values in _read(live):
                    copy.execute(statement, values)
            if not _is_sound(draft):
                raise InputError.at((), f"What was written beside {target} reads back damaged. Try another disk.")
            draft.replace(target)
        _flush_names(target.parent)


def _flush_names(folder: Path) -> None:
    """A new name can be lost in a power cut until its folder is flushed. Windows cannot open a folder."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def restore(source: Path, folder: Path) -> Path | None:
    """Replaces all the folder's data in one transaction, and says where what was there has been put."""
    with _blaming(f"{source} cannot be read"):
        if not source.is_file():
            raise InputError.at((), f"There is no file {source}.")
        with source.open("rb") as content:
            return restore_from(content, str(source), folder)


def restore_from(content: IO[bytes], name: str, folder: Path) -> Path | None:
    """The same for a backup that is open already. `name` is what messages and the audit log call it."""
    with _blaming(f"The data folder {folder} cannot be written"):
        make_data_folder(folder)
        with staging_folder(folder) as scratch:
            with (scratch / FILE_NAME).open("wb") as copy:
                shutil.copyfileobj(content, copy)
            _prepare(scratch, name)
            return _replace(folder / FILE_NAME, scratch / FILE_NAME)


def _prepare(scratch: Path, name: str) -> None:
    copy = scratch / FILE_NAME
    if not _is_sound(copy):
        raise InputError.at((), f"{name} is not a Sedcore backup, or is damaged. Nothing was changed.")
    try:
        engine = open_database(scratch)  # brings an older backup up to date
    except InputError as error:
        raise InputError.at((), str(error).replace(str(copy), name)) from None
    engine.dispose()
    with _open(copy) as connection:
        for table in _LEFT_OUT:
            connection.execute(f"DELETE FROM {table}")
    with engine.begin() as connection:
        audit.record(connection, "restored the backup", Path(name).name)
    engine.dispose()


def _replace(live: Path, restored: Path) -> Path | None:
    kept = live.with_name(f"before-restore-{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}.sqlite3")
    sound = live.exists() and _is_sound(live)
    if live.exists() and not sound:
        _move_aside(live, kept)

    def set_aside(status: int, _left: int, _pages: int) -> None:
        # From its first step SQLite keeps other writers out, while readers still see the old data. So a save is either
        # in what is kept here, or waits and goes into the restored data.
        if status == sqlite3.SQLITE_OK and not kept.exists():
            _copy(live, kept)

    with _open(restored) as source, _open(live) as target:
        target.execute("PRAGMA synchronous=FULL")
        source.backup(target, pages=1, progress=set_aside if sound else None)
    return kept if kept.exists() else None


def _move_aside(damaged: Path, kept: Path) -> None:
    try:
        lock = hold_data_folder(damaged.parent)  # a server would go on saving into the file that is moved
    except InputError:
        raise InputError.at((), f"{damaged} is damaged. Stop the server, and restore again.") from None
    for ending in ("", "-wal", "-shm"):
        if (part := Path(f"{damaged}{ending}")).exists():
            part.replace(f"{kept}{ending}")
    lock.release()
