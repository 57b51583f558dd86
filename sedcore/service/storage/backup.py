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
from ...language import N_, gettext
from ...model.errors import InputError
from . import audit
from .data_folder import hold_data_folder, make_data_folder
from .database import FILE_NAME, open_database

# Unsaved results are large and can be made again. A session that came back from a backup could not be ended.
_LEFT_OUT = ("jobs", "sessions")
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_UNREADABLE = N_("{path} cannot be read: {cause}. Nothing was changed.")
_UNWRITABLE = N_("{path} cannot be written: {cause}. Nothing was changed.")
_FOLDER_UNWRITABLE = N_("The data folder {path} cannot be written: {cause}. Nothing was changed.")


@contextmanager
def _open(path: Path) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(path, timeout=60, isolation_level=None)) as connection:
        # untranslated: SQL
        connection.execute("PRAGMA temp_store=MEMORY")  # or else a full /tmp would pass for a full disk here
        yield connection


@contextmanager
def _failing_with(message: str, path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", error)
        raise InputError.at((), gettext(message, path=path, cause=cause)) from None


def _is_sound(path: Path) -> bool:
    """Whether it is an undamaged database of Sedcore's."""
    try:
        with _open(path) as connection:
            tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}  # untranslated: SQL
            checked = connection.execute("PRAGMA integrity_check").fetchall()  # untranslated: SQL
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF not in _DAMAGED:
            raise
        return False
    return {"alembic_version", "jobs"} <= tables and checked == [("ok",)]


def _read(live: Path) -> Iterator[tuple[str, tuple[object, ...]]]:
    """The statements and values that rebuild what is saved, as it was at one moment.

    The reading is apart from the writing so that a fault is put down to the right disk.
    """
    with _failing_with(_UNREADABLE, live), _open(live) as connection:
        connection.execute("BEGIN")
        # A restore into a database in WAL mode needs pages of the same size.
        yield f"PRAGMA page_size={connection.execute('PRAGMA page_size').fetchone()[0]}", ()  # untranslated: SQL
        yield "BEGIN", ()
        # untranslated: SQL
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
    with _failing_with(_UNREADABLE, live):
        if not live.is_file():
            raise InputError.at(
                (),
                gettext("{folder} holds no Sedcore data. Give the dashboard's folder with --data-dir.", folder=folder),
            )
        if not _is_sound(live):
            raise InputError.at((), gettext("{path} is damaged. Restore an earlier backup.", path=live))
    _copy(live, target)


def _copy(live: Path, target: Path) -> None:
    with _failing_with(_UNWRITABLE, target):
        if target.exists():
            raise InputError.at((), gettext("{path} exists already. Choose another name.", path=target))
        with staging_folder(target.parent) as scratch:
            draft = scratch / FILE_NAME
            draft.touch(mode=0o600)  # it holds password hashes
            with _open(draft) as copy:
                for statement, values in _read(live):
                    copy.execute(statement, values)
            if not _is_sound(draft):
                raise InputError.at(
                    (), gettext("What was written beside {path} reads back damaged. Try another disk.", path=target)
                )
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
    with _failing_with(_UNREADABLE, source):
        if not source.is_file():
            raise InputError.at((), gettext("There is no file {path}.", path=source))
        with source.open("rb") as content:
            return restore_from(content, str(source), folder)


def restore_from(content: IO[bytes], name: str, folder: Path) -> Path | None:
    """The same for a backup that is open already. `name` is what messages and the audit log call it."""
    with _failing_with(_FOLDER_UNWRITABLE, folder):
        make_data_folder(folder)
        with staging_folder(folder) as scratch:
            with (scratch / FILE_NAME).open("wb") as copy:
                shutil.copyfileobj(content, copy)
            _prepare(scratch, name)
            return _replace(folder / FILE_NAME, scratch / FILE_NAME)


def _prepare(scratch: Path, name: str) -> None:
    copy = scratch / FILE_NAME
    if not _is_sound(copy):
        raise InputError.at(
            (), gettext("{name} is not a Sedcore backup, or is damaged. Nothing was changed.", name=name)
        )
    try:
        engine = open_database(scratch)  # brings an older backup up to date
    except InputError as error:
        raise InputError.at((), str(error).replace(str(copy), name)) from None
    engine.dispose()
    with _open(copy) as connection:
        for table in _LEFT_OUT:
            connection.execute(f"DELETE FROM {table}")
    with engine.begin() as connection:
        audit.record(connection, "restored the backup", Path(name).name)  # untranslated: audit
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
        target.execute("PRAGMA synchronous=FULL")  # untranslated: SQL
        source.backup(target, pages=1, progress=set_aside if sound else None)
    return kept if kept.exists() else None


def _move_aside(damaged: Path, kept: Path) -> None:
    try:
        lock = hold_data_folder(damaged.parent)  # a server would go on saving into the file that is moved
    except InputError:
        raise InputError.at(
            (), gettext("{path} is damaged. Stop the server, and restore again.", path=damaged)
        ) from None
    for ending in ("", "-wal", "-shm"):
        if (part := Path(f"{damaged}{ending}")).exists():
            part.replace(f"{kept}{ending}")
    lock.release()
