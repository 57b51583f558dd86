"""The library of saved scenarios: a dialog that assets/editor/library.js opens from the editor."""

import time
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.language import N_, gettext, paragraph
from sedcore.model.quantities.numbers import duration_text
from sedcore.service.storage.scenario_library import MOST_LISTED, SavedVersion

from ..shell.parts import attributes, button, switch, text_box
from . import ids

_OPERATIONS = {
    "history": N_("History"),
    "rename": N_("Rename"),
    "duplicate": N_("Duplicate"),
    "link": N_("Link"),
    "delete": N_("Delete"),
    "restore": N_("Restore"),
}


def dialogs() -> list[Component]:
    search = text_box(ids.LIBRARY_SEARCH)
    head = [
        html.H2(gettext("Library")),
        html.Label([gettext("Search"), " ", search], className="inline-field"),
        switch(ids.LIBRARY_SHELF, {"saved": gettext("Saved"), "deleted": gettext("Deleted")}, gettext("Show")),
        button(gettext("Save the open scenario as a copy"), "save-copy"),
        button(gettext("Close"), "close-dialog"),
    ]
    hint = gettext("Everyone who uses this server shares the library. Every save is kept in the history.")
    library = [
        html.Div(head, className="card-head"),
        html.Div(id=ids.LIBRARY_MESSAGE, className="tools", role="status"),
        html.Div(id=ids.LIBRARY_LIST),
        html.P(hint, className="hint"),
    ]
    choices = [
        button(gettext("Save as a copy"), "save-copy", "primary"),
        button(gettext("Save over it"), "save-over"),
        button(gettext("Cancel"), "close-dialog"),
    ]
    conflict = [
        html.H2(gettext("Not saved yet"), className="headline"),
        html.P(id=ids.CONFLICT_TEXT),
        html.Div(choices, className="tools"),
    ]
    return [
        html.Dialog(library, id=ids.LIBRARY, **attributes(aria_label=gettext("Library of saved scenarios"))),
        html.Dialog(conflict, id=ids.CONFLICT, **attributes(aria_label=gettext("Not saved yet"))),
        dcc.Store(id=ids.LIBRARY_LINE.request),
        dcc.Store(id=ids.LIBRARY_LINE.reply),
    ]


def nothing_found(words: str, among_deleted: bool) -> str:
    if words:
        return gettext("No scenario has these words.")
    if among_deleted:
        return gettext("Nothing has been deleted.")
    return gettext("Nothing is saved yet. Press Save to keep a scenario here.")


def listing(entries: list[SavedVersion], history: list[SavedVersion], empty: str) -> list[Component]:
    """`history` is unfolded under the entry that it belongs to."""
    rows = []
    for entry in entries:
        rows.append(_row(entry))
        rows += [_version(version) for version in history if version.id == entry.id]
    more = ""
    if len(entries) == MOST_LISTED:
        more = gettext("These are the newest {count}. Search to find others.", count=MOST_LISTED)
    return [*rows, html.P(more, className="hint")] if rows else [html.P(empty, className="library-empty")]


def deleted(entry: SavedVersion) -> list[Any]:
    return [gettext("Deleted “{name}”.", name=entry.name), _action(gettext("Undo the delete"), "restore", entry)]


def conflict(latest: SavedVersion) -> str:
    if latest.deleted:
        return gettext("“{name}” was deleted after you opened it. Saving over it brings it back.", name=latest.name)
    if age := _age(latest):
        saved = gettext(
            "“{name}” was saved elsewhere {age} ago, as version {version}, after you opened it.",
            name=latest.name,
            age=age,
            version=latest.version,
        )
    else:
        saved = gettext(
            "“{name}” was saved elsewhere just now, as version {version}, after you opened it.",
            name=latest.name,
            version=latest.version,
        )
    return paragraph(saved, gettext("If you save over it, the history keeps both."))


def _age(entry: SavedVersion) -> str | None:
    """None within its first minute."""
    minutes = (time.time() - entry.saved_at) // 60
    return None if minutes < 1 else duration_text(60 * minutes, max(60 * minutes, 3600))


def _action(label: str, op: str, entry: SavedVersion, kind: str = "small", **more: Any) -> Component:
    return button(label, "library-do", kind, **attributes(data_op=op, data_id=entry.id, data_name=entry.name, **more))


def _row(entry: SavedVersion) -> Component:
    ops = ("history", "restore") if entry.deleted else ("history", "rename", "duplicate", "link", "delete")
    if age := _age(entry):
        saved = gettext("Version {version}, saved {age} ago", version=entry.version, age=age)
    else:
        saved = gettext("Version {version}, saved just now", version=entry.version)
    facts = html.Span(saved, className="hint")
    tools = [_action(gettext(_OPERATIONS[op]), op, entry) for op in ops]
    return html.Div([_action(entry.name, "open", entry, "library-name"), facts, *tools], className="library-row")


def _version(entry: SavedVersion) -> Component:
    moment = time.strftime("%Y-%m-%d %H:%M %Z", time.localtime(entry.saved_at))
    saved = gettext("Version {version}, {moment}: “{name}”.", version=entry.version, moment=moment, name=entry.name)
    text = html.Span(f"{saved} {entry.note}")
    opener = _action(
        gettext("Open version {version}", version=entry.version), "open", entry, data_version=entry.version
    )
    return html.Div([text, opener], className="library-version")
