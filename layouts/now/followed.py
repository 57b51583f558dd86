"""Which plants are followed, and where their data come from."""

from typing import Any

from dash import dcc, html

from sedcore.language import N_, gettext

from ..editor import ids as editor_ids
from ..editor.importer import importer
from ..shell.answers import live
from ..shell.parts import Page, attributes, card, select
from ..shell.places import NOW
from . import ids


def _button(label: str, name: str, kind: str = "") -> Any:
    return html.Button(label, id=name, className=f"button {kind}", **attributes(data_waits="yes"))


def _content() -> list[Any]:
    adding = card(
        gettext("Follow a plant"),
        html.Div(_button(gettext("Follow the editor's plant"), ids.FOLLOW, "primary")),
        hint=gettext(
            "Its vessel, material, limits and first row of flows are copied. Set it up and give it its limits first."
        ),
    )
    stop = dcc.ConfirmDialogProvider(
        html.Button(gettext("Stop following"), className="button"),
        id=ids.STOP,
        message=gettext("Its readings will be deleted. The files in its folder stay."),
    )
    tools = [
        select(id=ids.CHOSEN, **attributes(aria_label=gettext("Plant"))),
        _button(gettext("Update it from the editor"), ids.UPDATE),
        stop,
    ]
    sources = card(gettext("Its data"), html.Div(tools, className="tools"), html.Div(id=ids.SOURCES, className="stack"))
    export = card(
        gettext("An export like those that will come"),
        importer(editor_ids.FOLLOWED_EXPORT.name),
        html.Div(_button(gettext("Keep these choices, and take its readings"), ids.TAKE)),
        hint=gettext(
            "Your choices then hold for every file in the folder. With units in parallel, a column is the unit's that "
            "its heading names, and those of different units are never summed or averaged."
        ),
    )
    return [live(ids.MESSAGE), adding, html.Div([sources, export], id=ids.OF_CHOSEN, className="stack", hidden=True)]


PAGE = Page(ids.FOLLOWED_PAGE.name, N_("Followed plants"), NOW, 20, _content, follows_editor=True, of_plant=True)
