"""The library of saved scenarios: a dialog that assets/editor/library.js opens from the editor."""

import time
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.model.quantities.numbers import duration_text
from sedcore.service.storage.scenario_library import MOST_LISTED, SavedVersion

from ..shell.parts import attributes, button, switch, text_box


def dialogs() -> list[Component]:
    search = text_box("library-search")
    head = [
        html.H2("Library"),
        html.Label(["Search ", search], className="inline-field"),
        switch("library-shelf", {"saved": "Saved", "deleted": "Deleted"}, "Show"),
        button("Save the open scenario as a copy", "save-copy"),
        button("Close", "close-dialog"),
    ]
    library = [
        html.Div(head, className="card-head"),
        html.Div(id="library-message", className="tools", role="status"),
        html.Div(id="library-list"),
        html.P(
            "Everyone who uses this server shares the library. Every save is kept in the history.", className="hint"
        ),
    ]
    choices = [
        button("Save as a copy", "save-copy", "primary"),
        button("Save over it", "save-over"),
        button("Cancel", "close-dialog"),
    ]
    conflict = [
        html.H2("Not saved yet", className="headline"),
        html.P(id="conflict-text"),
        html.Div(choices, className="tools"),
    ]
    return [
        html.Dialog(library, id="library", **attributes(aria_label="Library of saved scenarios")),
        html.Dialog(conflict, id="conflict", **attributes(aria_label="Not saved yet")),
        *(dcc.Store(id=f"library-{name}") for name in ("request", "reply")),
    ]


def listing(entries: list[SavedVersion], history: list[SavedVersion], empty: str) -> list[Component]:
    """`history` is unfolded under the entry that it belongs to."""
    rows = []
    for entry in entries:
        rows.append(_row(entry))
        rows += [_version(version) for version in history if version.id == entry.id]
    more = f"These are the newest {MOST_LISTED}. Search to find others." * (len(entries) == MOST_LISTED)
    return [*rows, html.P(more, className="hint")] if rows else [html.P(empty, className="library-empty")]


def deleted(entry: SavedVersion) -> list[Any]:
    return [f"Deleted “{entry.name}”.", _action("Undo the delete", "restore", entry)]


def conflict(latest: SavedVersion) -> str:
    if latest.deleted:
        return f"“{latest.name}” was deleted after you opened it. Saving over it brings it back."
    return (
        f"“{latest.name}” was saved elsewhere {_age(latest)}, as version {latest.version}, after you opened it. "
        "If you save over it, the history keeps both."
    )


def _age(entry: SavedVersion) -> str:
    minutes = (time.time() - entry.saved_at) // 60
    return "just now" if minutes < 1 else f"{duration_text(60 * minutes, max(60 * minutes, 3600))} ago"


def _action(label: str, op: str, entry: SavedVersion, kind: str = "small", **more: Any) -> Component:
    return button(label, "library-do", kind, **attributes(data_op=op, data_id=entry.id, data_name=entry.name, **more))


def _row(entry: SavedVersion) -> Component:
    ops = ("history", "restore") if entry.deleted else ("history", "rename", "duplicate", "link", "delete")
    facts = html.Span(f"Version {entry.version}, saved {_age(entry)}", className="hint")
    tools = [_action(op.capitalize(), op, entry) for op in ops]
    return html.Div([_action(entry.name, "open", entry, "library-name"), facts, *tools], className="library-row")


def _version(entry: SavedVersion) -> Component:
    moment = time.strftime("%Y-%m-%d %H:%M %Z", time.localtime(entry.saved_at))
    text = html.Span(f"Version {entry.version}, {moment}: “{entry.name}”. {entry.note}")
    opener = _action(f"Open version {entry.version}", "open", entry, data_version=entry.version)
    return html.Div([text, opener], className="library-version")
