"""The SQLite database in the data folder, brought up to date by migrations each time it is opened."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.util import CommandError

from ...language import gettext
from ...model.errors import InputError
from . import audit
from .data_folder import make_data_folder

_log = logging.getLogger(__name__)

FILE_NAME = "sedcore.sqlite3"
_SETTINGS = (  # untranslated: SQL
    "PRAGMA journal_mode=WAL",
    # With less, a commit returns before the log is on the disk, and a power cut can undo it.
    "PRAGMA synchronous=FULL",
    "PRAGMA fullfsync=ON",  # macOS needs this as well
    f"PRAGMA journal_size_limit={64 * 2**20}",
)

metadata = sa.MetaData()
audit.log.to_metadata(metadata)

users = sa.Table(
    "users",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    sa.Column("name", sa.String, nullable=False, unique=True),
    sa.Column("role", sa.String, nullable=False),
    sa.Column("password_hash", sa.String, nullable=False),
    sa.Column("disabled", sa.Boolean, nullable=False),
)

sessions = sa.Table(
    "sessions",
    metadata,
    sa.Column("token_hash", sa.String, primary_key=True),
    sa.Column("person", sa.String, nullable=False),
    # The name of a trainee who has no account.
    sa.Column("guest", sa.String, nullable=False),
    sa.Column("started_at", sa.Float, nullable=False),
    sa.Column("seen_at", sa.Float, nullable=False),
)

_cookie_key = sa.Table("cookie_key", metadata, sa.Column("key", sa.String, nullable=False))

jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    sa.Column("part", sa.Integer, primary_key=True),
    sa.Column("owner", sa.String, nullable=False, index=True),
    sa.Column("task", sa.String, nullable=False),
    sa.Column("priority", sa.Integer, nullable=False),
    sa.Column("status", sa.String, nullable=False, index=True),
    sa.Column("progress", sa.Float, nullable=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("submitted_at", sa.Float, nullable=False),
    sa.Column("message", sa.String, nullable=False),
    # Last, so that reading a job's status never walks through its large values.
    sa.Column("payload", sa.LargeBinary, nullable=False),
    sa.Column("result", sa.LargeBinary),
)

shelf = sa.Table(
    "shelf",
    metadata,
    sa.Column("owner", sa.String, primary_key=True),
    sa.Column("kind", sa.String, primary_key=True),
    sa.Column("name", sa.String, primary_key=True),
    sa.Column("saved_at", sa.Float, nullable=False),
    sa.Column("content", sa.LargeBinary, nullable=False),
)

scenarios = sa.Table(
    "scenarios",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("deleted", sa.Boolean, nullable=False),
    # What a search looks through, case-folded here since SQLite folds only ASCII.
    sa.Column("words", sa.String, nullable=False),
)

scenario_versions = sa.Table(
    "scenario_versions",
    metadata,
    sa.Column("id", sa.String, sa.ForeignKey("scenarios.id"), primary_key=True),
    sa.Column("version", sa.Integer, primary_key=True),
    sa.Column("name", sa.String, nullable=False),
    sa.Column("saved_at", sa.Float, nullable=False),
    sa.Column("note", sa.String, nullable=False),
    sa.Column("text", sa.String, nullable=False),
)

classes = sa.Table(
    "classes",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    sa.Column("owner", sa.String, nullable=False, index=True),
    sa.Column("code", sa.String, nullable=False, unique=True),
    sa.Column("started_at", sa.Float, nullable=False),
    sa.Column("round", sa.Integer, nullable=False),
    *(sa.Column(name, sa.Boolean, nullable=False) for name in ("open", "frozen")),
    *(sa.Column(name, sa.String, nullable=False) for name in ("name", "injections", "drill")),
)

attempts = sa.Table(
    "attempts",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    sa.Column("owner", sa.String, nullable=False, index=True),
    sa.Column("class_id", sa.String, index=True),
    sa.Column("rewound_to", sa.Integer),
    *(sa.Column(name, sa.Float, nullable=False) for name in ("started_at", "polled_at", "position")),
    *(sa.Column(name, sa.Integer, nullable=False) for name in ("seed", "speed", "injections_seen", "round")),
    *(sa.Column(name, sa.Boolean, nullable=False) for name in ("current", "paused", "lesson_finished")),
    *(sa.Column(name, sa.String, nullable=False) for name in ("name", "glance", "score", "actions", "drill")),
    *(sa.Column(name, sa.String, nullable=False) for name in ("browser", "fault_known")),
)

followed = sa.Table(
    "followed",
    metadata,
    sa.Column("id", sa.String, primary_key=True),
    # It goes up whenever the plant or its readings change.
    sa.Column("revision", sa.Integer, nullable=False),
    *(sa.Column(name, sa.String, nullable=False) for name in ("name", "mapping", "scenario")),
)

readings = sa.Table(
    "readings",
    metadata,
    *(sa.Column(name, sa.String, primary_key=True) for name in ("plant", "unit", "role")),
    # In s from 1970, on the plant's clock.
    sa.Column("time", sa.Integer, primary_key=True),
    sa.Column("value", sa.Float, nullable=False),
    sa.Column("form", sa.String, nullable=False),
    sqlite_with_rowid=False,
)

checkpoints = sa.Table(
    "checkpoints",
    metadata,
    sa.Column("plant", sa.String, primary_key=True),
    sa.Column("time", sa.Integer, primary_key=True),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("state", sa.LargeBinary, nullable=False),
)

taken_files = sa.Table(
    "taken_files",
    metadata,
    *(sa.Column(name, sa.String, primary_key=True) for name in ("plant", "name")),
    *(sa.Column(name, sa.String, nullable=False) for name in ("signature", "problem")),
)


def open_database(folder: Path) -> sa.Engine:
    path = folder / FILE_NAME
    url = sa.URL.create("sqlite", database=str(path))
    # A statement that the driver keeps for reuse also keeps its last values, whole uploads among them.
    settings = {"timeout": 30, "cached_statements": 0}
    engine = sa.create_engine(url, connect_args=settings, pool_size=20, max_overflow=-1, hide_parameters=True)
    sa.event.listen(engine, "connect", _configure)
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    try:
        make_data_folder(folder)
        with engine.begin() as connection:
            # The driver begins no transaction for a change of schema, and half an upgrade would be ruin.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            config.attributes["connection"] = connection
            before = MigrationContext.configure(connection).get_current_revision()
            command.upgrade(config, "head")
            if before not in (None, after := MigrationContext.configure(connection).get_current_revision()):
                _log.warning(
                    "%s is upgraded from version %s to %s. An older Sedcore cannot open it.", path, before, after
                )
    except CommandError:
        raise InputError.at((), gettext("{path} was written by a newer Sedcore. Upgrade Sedcore.", path=path)) from None
    except (OSError, sa.exc.DatabaseError) as error:
        raise InputError.at(
            (), gettext("{path} cannot be opened: {cause}.", path=path, cause=getattr(error, "orig", error))
        ) from None
    audit.watch(engine)
    return engine


@contextmanager
def unflushed(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A transaction that does not wait for the disk, so a power cut can undo it."""
    with engine.connect() as connection:
        connection.exec_driver_sql("PRAGMA synchronous=NORMAL")
        try:
            yield connection
            connection.commit()
        finally:
            connection.rollback()
            connection.exec_driver_sql("PRAGMA synchronous=FULL")


def session_key(engine: sa.Engine) -> str:
    """What this server signs its cookies with."""
    with engine.connect() as connection:
        return str(connection.scalar(sa.select(_cookie_key.c.key)))


def storage_problem(error: sa.exc.DBAPIError) -> str:
    return gettext(
        "The server cannot store this: {cause}. Nothing was changed. Tell whoever looks after the server.",
        cause=error.orig,
    )


def _configure(connection: Any, _: object) -> None:
    for setting in _SETTINGS:
        connection.execute(setting)
