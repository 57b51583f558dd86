"""The audit log: who changed what. A change to a watched table is logged in the transaction that makes it.

Its entries are stored, searched and shown in English.
"""

import logging
import re
import time
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any

import sqlalchemy as sa

from ...language import N_, gettext

KEPT_DAYS = 1100
_HEADINGS = (N_("Time (UTC)"), N_("Who"), N_("From"), N_("Did"), N_("To"))

log = sa.Table(
    "audit",
    sa.MetaData(),
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("at", sa.Float, nullable=False),
    sa.Column("who", sa.String, nullable=False),
    sa.Column("address", sa.String, nullable=False),
    sa.Column("action", sa.String, nullable=False),
    sa.Column("subject", sa.String, nullable=False),
    sa.Column("key", sa.String, nullable=False, index=True),
)

# A name and a network address. The server sets them for each request.
actor: ContextVar[tuple[str, str]] = ContextVar("actor", default=("command line", ""))  # untranslated: log

_log = logging.getLogger(__name__)
_UNANNOUNCED = "audit entries not yet in the server log"  # untranslated: log
_STILL_THERE = "SELECT 1 FROM audit WHERE id = :id AND at = :at"  # untranslated: SQL

Values = dict[str, Any]


def _scenario(verb: str, values: Values) -> str | None:
    if "version" in values or "deleted" not in values:
        return None  # a save, which its version's row tells of
    return "deleted scenario" if values["deleted"] else "restored scenario"  # untranslated: log


def _owners_item(verb: str, values: Values) -> str | None:
    return f"{verb} {values['kind']}" if values.get("kind") in ("material", "drill") else None


# For each table, what a write is called, given its verb and the values it names; None if it is not worth a line.
_WATCHED: dict[str, Callable[[str, Values], str | None]] = {  # untranslated: log
    "scenarios": _scenario,
    "scenario_versions": lambda verb, values: f"{verb} version {values.get('version')} of scenario",
    "shelf": _owners_item,
    "followed": lambda verb, values: f"{verb} followed plant" if verb == "deleted" or "name" in values else None,
}
_VERBS = {sa.Insert: "saved", sa.Update: "changed", sa.Delete: "deleted"}


def record(connection: sa.Connection, action: str, subject: str = "", key: str = "") -> None:
    who, address = actor.get()
    entry = {"at": time.time(), "who": who, "address": address, "action": action, "subject": subject, "key": key}
    entry["id"] = connection.execute(sa.insert(log).values(entry)).lastrowid
    connection.info.setdefault(_UNANNOUNCED, []).append(entry)


def entries(engine: sa.Engine, words: str = "", most: int | None = None) -> Sequence[sa.Row[Any]]:
    """The newest entries that hold every word."""
    text = log.c.who + " " + log.c.address + " " + log.c.action + " " + log.c.subject
    query = sa.select(log).where(*(text.contains(word, autoescape=True) for word in words.split()[:20]))
    with engine.connect() as connection:
        return connection.execute(query.order_by(log.c.id.desc()).limit(most)).all()


def as_rows(found: Sequence[sa.Row[Any]]) -> list[list[str]]:
    """A table of text, with headings."""
    rows = [
        [time.strftime("%Y-%m-%d %H:%M:%S", time.gmtime(row.at)), row.who, row.address, row.action, row.subject]
        for row in found
    ]
    return [[gettext(heading) for heading in _HEADINGS], *rows]


def prune(engine: sa.Engine) -> None:
    with engine.begin() as connection:
        connection.execute(sa.delete(log).where(log.c.at < time.time() - KEPT_DAYS * 86400))


def watch(engine: sa.Engine) -> None:
    sa.event.listen(engine, "after_execute", _after_write)
    sa.event.listen(engine, "checkin", _announce)


def _announce(sqlite: Any, pooled: Any) -> None:
    """Copy entries to the server's log once their transaction is over, if they outlived it."""
    for entry in pooled.info.pop(_UNANNOUNCED, ()):
        if sqlite and sqlite.execute(_STILL_THERE, entry).fetchall():
            address = entry["address"] or "this machine"  # untranslated: log
            _log.info("%r at %s: %s %r", entry["who"], address, entry["action"], entry["subject"])


def _after_write(connection: sa.Connection, statement: Any, _many: Any, _one: Any, _options: Any, result: Any) -> None:
    verb = next((verb for kind, verb in _VERBS.items() if isinstance(statement, kind)), None)
    if not verb or statement.table.name not in _WATCHED or not (result.returns_rows or result.rowcount):
        return
    for bound in result.context.compiled_parameters:
        # The values in a WHERE clause are numbered, as in id_1. A value being set outranks them.
        values = {re.sub(r"_\d+$", "", name): bound[name] for name in sorted(bound, reverse=True)}
        if action := _WATCHED[statement.table.name](verb, values):
            key = str(values.get("id", ""))
            record(connection, action, str(values.get("name") or values.get("title") or _name_of(connection, key)), key)


def _name_of(connection: sa.Connection, key: str) -> str:
    """A write that gives only an id is about whatever the log last called that id."""
    latest = sa.select(log.c.subject).where(log.c.key == key).order_by(log.c.id.desc()).limit(1)
    return (key and connection.scalar(latest)) or key
