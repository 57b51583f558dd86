"""The frame around every page: the header, the scenario editor and the pages."""

import json
from collections.abc import Mapping
from itertools import groupby
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore import __version__
from sedcore.language import LANGUAGES, cache_by_language, gettext, language_code, translated
from sedcore.model.display import UNIT_SYSTEMS
from sedcore.service.auth.accounts import ADMIN, ENGINEER, Person, at_least

from .discovery import ids_by_feature, pages, pages_for
from .editor.panel import editor_panel
from .shell import ids
from .shell.parts import Page, attributes, select, switch
from .shell.roles import role_name

# untranslated: markup
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<meta name="sedcore-release" content="{%release%}">
<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<footer>
<script id="sedcore-ids" type="application/json">{%ids%}</script>
<script id="sedcore-pages" type="application/json">{%pages%}</script>
{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def _for_scripts(named_ids: Mapping[str, Any]) -> str:
    return json.dumps(named_ids, default=lambda family: {"name": family.name, **family.members()})


def index_page() -> str:
    """With the ids that assets/base.js hands to the other scripts."""
    page_ids = {page.slug: page.ids for page in pages()}
    index = _INDEX.replace("{%release%}", __version__)
    return index.replace("{%ids%}", _for_scripts(ids_by_feature())).replace("{%pages%}", _for_scripts(page_ids))


@cache_by_language
def page_content(page: Page) -> list[Component]:
    return [dcc.Store(id=page.ids.shown), html.Div(page.content(), className="page-content")]


def _page_box(page: Page) -> Component:
    """Empty until its first visit, but for home: every component slows the first visit, and each update after it."""
    kinds = {
        "page": True,
        "follows-editor": page.follows_editor,
        "of-one-tank": page.follows_editor and not page.of_plant,
    }
    return html.Div(
        page_content(page) if page == pages()[0] else None,
        id=page.ids.page,
        className=" ".join(filter(kinds.get, kinds)),
        hidden=True,
        **attributes(data_place=page.place.name, data_manual=page.place.manual),
    )


_editor = cache_by_language(editor_panel)


def _navigation(prefix: str, shown: list[Page]) -> list[Component]:
    """The places, and then the pages of each. assets/shell/navigation.js shows those of the current place."""
    places = []
    second_levels = []
    for place, grouped in groupby(shown, lambda page: page.place):
        its_pages = list(grouped)
        links = [dcc.Link(gettext(page.title), href=prefix + page.slug, id=page.ids.link) for page in its_pages]
        places.append(dcc.Link(gettext(place.title), href=prefix + its_pages[0].slug))
        second_levels.append(html.Nav(links, className="pages", **attributes(aria_label=gettext(place.title))))
    return [html.Nav(places, className="places", **attributes(aria_label=gettext("Places"))), *second_levels]


def _account_menu(prefix: str, person: Person, administers: bool) -> Component:
    items: list[Any] = [html.P(f"{person.name}, {role_name(person.role)}")]
    if administers:
        items.append(html.A(gettext("Administration"), href=f"{prefix}admin"))
    if person.has_password:
        items.append(html.A(gettext("Change password"), href=f"{prefix}password"))
    if person.can_sign_out:
        items.append(html.Form(html.Button(gettext("Sign out")), action=f"{prefix}sign-out", method="post"))
    return html.Details([html.Summary(person.name), html.Div(items, className="account-menu")], className="account")


def _language_menu() -> Component:
    """assets/shell/language.js acts on it."""
    labels = {code: code[:2].upper() for code in LANGUAGES}
    return select(labels, id=ids.LANGUAGE, value=language_code(), **attributes(aria_label=gettext("Language")))


def _help_link(prefix: str) -> Component:
    """assets/shell/navigation.js points it at the current place's page. A tab of its own keeps the work in view."""
    name = gettext("Help in the manual")
    named = attributes(title=name, aria_label=name)
    return html.A("?", className="manual-link", href=f"{prefix}manual/", target="_blank", **named)


def shell(prefix: str, role: str, person: Person | None = None) -> Component:
    """The pages that this role may use."""
    edits = role in at_least(ENGINEER)
    shown = pages_for(role)
    unit_systems = translated(UNIT_SYSTEMS)
    header = html.Header(
        [
            html.H1("Sedcore"),  # untranslated: the product's name
            *_navigation(prefix, shown),
            html.Span(
                gettext("SIMULATION"), className="simulation-mark", title=gettext("Nothing is sent to any plant")
            ),
            switch(ids.UNITS, unit_systems, gettext("Units"), persistence=True, persistence_type="local"),
            _language_menu(),
            _help_link(prefix),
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
            html.Main([html.P(id=ids.WHICH_UNIT, className="notice"), *map(_page_box, shown)]),
        ],
        className="shell" if edits else "shell no-editor",
    )
