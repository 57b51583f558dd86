"""The frame around every page: the header, the scenario editor and the pages."""

import json
from functools import cache
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.model.display import UNIT_SYSTEMS
from sedcore.service.auth.accounts import ADMIN, ENGINEER, Person, at_least

from .discovery import ids_by_feature, pages
from .editor.panel import editor_panel
from .shell import ids
from .shell.parts import Page, switch

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<footer>
<script id="sedcore-ids" type="application/json">{%ids%}</script>
{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def index_page() -> str:
    ids_json = json.dumps(ids_by_feature(), default=lambda family: {"name": family.name, **family.members()})
    return _INDEX.replace("{%ids%}", ids_json)


def _take_stores(component: Any) -> list[Component]:
    """Remove the stores from a tree of components, and return them."""
    children = getattr(component, "children", None)
    if not isinstance(children, list):
        return _take_stores(children) if isinstance(children, Component) else []
    component.children = [child for child in children if not isinstance(child, dcc.Store)]
    return [store for child in children for store in ([child] if isinstance(child, dcc.Store) else _take_stores(child))]


@cache
def _content(page: Page) -> Component:
    """A page is drawn from its first visit on: every drawn component slows each update, and Tabs draws only one tab.

    Its stores are there from the start, since they keep what a reload must not lose.
    """
    content = html.Div(page.content(), className="page-content")
    stores = _take_stores(content) + [dcc.Store(id=page.ids.shown)] * page.follows_editor
    tabs = [dcc.Tab(value="unvisited"), dcc.Tab(content, value="visited")]
    visit = dcc.Tabs(tabs, id=page.ids.visit, value="unvisited" if page.order else "visited", className="no-tabs")
    kind = "page follows-editor" if page.follows_editor else "page"
    return html.Div([*stores, visit], id=page.ids.page, className=kind, hidden=True)


_editor = cache(editor_panel)


def _account_menu(prefix: str, person: Person, administers: bool) -> Component:
    items: list[Any] = [html.P(f"{person.name}, {person.role}")]
    if administers:
        items.append(html.A("Administration", href=f"{prefix}admin"))
    if person.has_password:
        items.append(html.A("Change password", href=f"{prefix}password"))
    if person.can_sign_out:
        items.append(html.Form(html.Button("Sign out"), action=f"{prefix}sign-out", method="post"))
    return html.Details([html.Summary(person.name), html.Div(items, className="account-menu")], className="account")


def shell(prefix: str, role: str, person: Person | None = None) -> Component:
    """The pages that this role may use."""
    edits = role in at_least(ENGINEER)
    shown = [page for page in pages() if role in at_least(page.role)]
    header = html.Header(
        [
            html.H1("Sedcore"),
            html.Nav([dcc.Link(page.title, href=prefix + page.slug, id=page.ids.link) for page in shown]),
            html.Span("SIMULATION", className="simulation-mark", title="Not connected to any plant"),
            switch(ids.UNITS, UNIT_SYSTEMS, "Units", persistence=True, persistence_type="local"),
            *([_account_menu(prefix, person, role == ADMIN)] if person else []),
        ]
    )
    editor = _editor() if edits else dcc.Store(id=ids.SCENARIO)
    return html.Div(
        [
            dcc.Location(id=ids.URL),
            dcc.Store(id=ids.PAGE),
            header,
            editor,
            html.Main([_content(page) for page in shown]),
        ],
        className="shell" if edits else "shell no-editor",
    )
