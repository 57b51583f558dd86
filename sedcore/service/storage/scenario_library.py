"""Saved scenarios, shared by everyone on a server. A save adds a version; nothing is ever erased."""

import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import sqlalchemy as sa

from ...files.scenario_file import dumps, loads
from ...language import gettext
from ...model.errors import InputError
from ...model.scenario import Scenario
from .database import scenario_versions as versions
from .database import scenarios

MOST_SCENARIOS = 10_000
MOST_VERSIONS = 1000
MOST_SAVED_BYTES = 4 * 2**20
MOST_LISTED = 100
_MOST_SEARCH_WORDS = 20

_ENTRIES = sa.select(
    versions.c.id, versions.c.version, versions.c.name, versions.c.saved_at, versions.c.note, scenarios.c.deleted
).join_from(versions, scenarios)
_LATEST = _ENTRIES.where(versions.c.version == scenarios.c.version)


@dataclass(frozen=True)
class SavedVersion:
    """One version of a saved scenario."""

    id: str
    version: int
    name: str
    saved_at: float
    note: str
    deleted: bool


class SaveConflict(Exception):
    """The scenario was saved again, or deleted, since it was opened. `latest` is what is there now."""

    def __init__(self, latest: SavedVersion) -> None:
        super().__init__(latest)
        self.latest = latest


class ScenarioLibrary:
    def __init__(self, engine: sa.Engine) -> None:
        self._engine = engine

    def add(self, scenario: Scenario, note: str = "", key: str | None = None) -> SavedVersion:
        """With a `key` of the caller's choice, a request that is sent twice adds one scenario: the second gets it."""
        key = key or secrets.token_hex(8)
        if not re.fullmatch("[0-9a-f]{16}", key):
            raise InputError.at((), gettext("A scenario's key is 16 hexadecimal digits."))
        with self._writing() as connection:
            if added := connection.execute(_LATEST.where(scenarios.c.id == key)).first():
                return SavedVersion(*added)
            if (connection.scalar(sa.select(sa.func.count()).where(~scenarios.c.deleted)) or 0) >= MOST_SCENARIOS:
                raise InputError.at(
                    (),
                    gettext("The library holds {most} scenarios, its limit. Delete one.", most=f"{MOST_SCENARIOS:,}"),
                )
            connection.execute(sa.insert(scenarios).values(id=key, version=0, deleted=False, words=""))
            return _append(connection, key, 1, scenario, note)

    def save(self, key: str, based_on: int, scenario: Scenario, revive: bool = False) -> SavedVersion:
        """Raises SaveConflict if `based_on` is not the latest version, or is deleted without `revive`."""
        with self._writing() as connection:
            latest = _latest(connection, key)
            if not latest.deleted and _text(connection, key, latest.version) == dumps(scenario):
                return latest
            if latest.version != based_on or (latest.deleted and not revive):
                raise SaveConflict(latest)
            return _append(connection, key, latest.version + 1, scenario, "")

    def open(self, key: str, version: int | None = None) -> tuple[SavedVersion, Scenario]:
        """The latest entry, and the scenario as it is now or as it was at `version`."""
        with self._engine.connect() as connection:
            latest = _latest(connection, key)
            return latest, loads(_text(connection, key, version or latest.version))

    def duplicate(self, key: str, new_key: str | None = None) -> SavedVersion:
        latest, scenario = self.open(key)
        note = f"Copied from version {latest.version} of “{latest.name}”"  # untranslated: stored
        return self.add(as_copy(scenario), note, new_key)

    def rename(self, key: str, name: str) -> SavedVersion:
        if not name.strip():
            raise InputError.at((), gettext("A name is needed."))
        with self._writing() as connection:
            latest = _latest(connection, key)
            if latest.deleted:
                raise InputError.at((), gettext("“{name}” has been deleted. Restore it first.", name=latest.name))
            if latest.name == name.strip():
                return latest
            renamed = loads(_text(connection, key, latest.version)).replace({"name": name.strip()})
            return _append(connection, key, latest.version + 1, renamed, "Renamed")  # untranslated: stored

    def delete(self, key: str) -> SavedVersion:
        return self._set_deleted(key, True)

    def restore(self, key: str) -> SavedVersion:
        return self._set_deleted(key, False)

    def search(self, text: str = "", deleted: bool = False) -> list[SavedVersion]:
        """The newest scenarios with every word in their name, description, source or material label."""
        words = text.casefold().split()[:_MOST_SEARCH_WORDS]
        query = _LATEST.where(scenarios.c.deleted == deleted, *(sa.func.instr(scenarios.c.words, w) > 0 for w in words))
        return self._entries(query.order_by(versions.c.saved_at.desc()).limit(MOST_LISTED))

    def history(self, key: str) -> list[SavedVersion]:
        return self._entries(_ENTRIES.where(versions.c.id == key).order_by(versions.c.version.desc()))

    def _entries(self, query: sa.Executable) -> list[SavedVersion]:
        with self._engine.connect() as connection:
            return [SavedVersion(*row) for row in connection.execute(query)]

    def _set_deleted(self, key: str, deleted: bool) -> SavedVersion:
        with self._writing() as connection:
            changes = (scenarios.c.id == key) & (scenarios.c.deleted != deleted)  # the audit log records each update
            connection.execute(sa.update(scenarios).where(changes).values(deleted=deleted))
            return _latest(connection, key)

    @contextmanager
    def _writing(self) -> Iterator[sa.Connection]:
        """One writer at a time, from its first read on, and on the disk before it returns."""
        try:
            with self._engine.connect() as connection:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                yield connection
                connection.commit()
        except sa.exc.OperationalError as error:
            raise InputError.at(
                (), gettext("The library cannot be written: {cause}. Nothing was saved.", cause=error.orig)
            ) from None


def as_copy(scenario: Scenario) -> Scenario:
    return scenario.replace({"name": f"{scenario.name[:190]} (copy)"})  # untranslated: stored


def _latest(connection: sa.Connection, key: str) -> SavedVersion:
    row = connection.execute(_LATEST.where(scenarios.c.id == key)).first()
    if row is None:
        raise InputError.at((), gettext("This server's library has no such scenario."))
    return SavedVersion(*row)


def _text(connection: sa.Connection, key: str, version: int) -> str:
    text = connection.scalar(sa.select(versions.c.text).where(versions.c.id == key, versions.c.version == version))
    if text is None:
        raise InputError.at((), gettext("This scenario has no version {version}.", version=version))
    return str(text)


def _append(connection: sa.Connection, key: str, version: int, scenario: Scenario, note: str) -> SavedVersion:
    text = dumps(scenario)
    if len(text.encode()) > MOST_SAVED_BYTES:
        raise InputError.at(
            (),
            gettext("The library takes scenarios up to {size} MB. Download this one.", size=MOST_SAVED_BYTES // 2**20),
        )
    if version > MOST_VERSIONS:
        raise InputError.at(
            (), gettext("This scenario has {most} versions, the limit. Save it as a copy.", most=f"{MOST_VERSIONS:,}")
        )
    name = scenario.name.strip() or "Untitled"  # untranslated: stored
    words = " ".join((name, scenario.description, scenario.source, scenario.material.label)).casefold()
    saved = {"id": key, "version": version, "name": name, "saved_at": time.time(), "note": note, "text": text}
    connection.execute(sa.insert(versions).values(saved))
    connection.execute(
        sa.update(scenarios).where(scenarios.c.id == key).values(version=version, deleted=False, words=words)
    )
    return _latest(connection, key)
