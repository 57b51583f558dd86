"""What an engineer does with followed plants."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, html
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario
from sedcore.editing.draft import draft_of
from sedcore.files.tables import Mapping
from sedcore.language import gettext, ngettext
from sedcore.service import uploads
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.tracking.folder import read_export
from sedcore.service.tracking.history import KEPT_DAYS

from .. import layouts
from ..editor.importer import own_storage
from .service import tracking

ROLE = layouts.now.followed.PAGE.role

ids = layouts.now.ids

Data = dict[str, Any]

_MOST_PROBLEMS = 10


def _editors_plant(shown: Data) -> Scenario:
    if not shown.get("draft"):
        raise InputError.at((), gettext("The scenario has errors."))
    return Scenario.from_dict(shown["draft"])


def _take(queue: JobQueue, plant: str, ready: list[Data] | None) -> str:
    if not ready:
        raise InputError.at((), gettext("Choose a file first, and mend what its preview asks for."))
    plants = tracking().plants
    mapping = Mapping.from_dict(ready[0]["mapping"])
    pieces = read_export(uploads.content_of(own_storage(queue), ready[0]["upload"]), plants.get(plant), mapping)
    count = plants.add(plant, pieces)
    plants.set_mapping(plant, mapping)
    return ngettext(
        "Kept your choices, and took {count} new reading.",
        "Kept your choices, and took {count} new readings.",
        count,
        count=count,
    )


def _act(queue: JobQueue, shown: Data, plant: str, ready: list[Data] | None) -> tuple[str, str]:
    """What to say, and the plant to show."""
    plants = tracking().plants
    match ctx.triggered_id:
        case ids.FOLLOW:
            plant = plants.follow(_editors_plant(shown))
            return gettext("{name} is now followed. Give it readings.", name=plants.get(plant).name), plant
        case ids.UPDATE:
            plants.update(plant, _editors_plant(shown))
            return gettext("It now has the editor's vessel, material and limits, and keeps its readings."), plant
        case ids.STOP:
            plants.stop(plant)
            return gettext("It is no longer followed."), plant
        case ids.TAKE:
            return _take(queue, plant, ready), plant
    return "", plant


def _sources(plant: str) -> list[Any]:
    service = tracking()
    links = service.links_of(plant)
    lines = [
        gettext("Typed readings: under the chart on The plant now."),
        gettext(
            "Exports: have the historian drop them into {folder} on the server.", folder=service.folder.root / plant
        ),
        gettext("OPC UA: read from {servers}.", servers=", ".join(links))
        if links
        else gettext('OPC UA: off. An admin turns it on, with plant = "{id}".', id=plant),
        gettext("Readings are kept for {days} days.", days=KEPT_DAYS),
    ]
    problems = service.problems(plant)[-_MOST_PROBLEMS:]
    return [*map(html.P, lines), *(html.P(text, className="problem") for text in problems)]


def register(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        Output(ids.MESSAGE, "children"),
        Output(ids.CHOSEN, "options"),
        Output(ids.CHOSEN, "value"),
        Output(ids.OF_CHOSEN, "hidden"),
        Output(ids.SOURCES, "children"),
        Input(ids.FOLLOWED_PAGE.shown, "data"),
        Input(ids.CHOSEN, "value"),
        *(Input(name, "n_clicks") for name in (ids.FOLLOW, ids.UPDATE, ids.TAKE)),
        Input(ids.STOP, "submit_n_clicks"),
        State(layouts.editor.ids.FOLLOWED_EXPORT.ready, "data"),
        prevent_initial_call=True,
    )
    def show(shown: Data | None, plant: str | None, *others: Any) -> Any:
        answer = layouts.shell.answers.answer
        try:
            said, plant = _act(queue, shown or {}, plant or "", others[-1])
            message = answer(said) if said else None
        except InputError as error:
            message = answer(str(error), abnormal=True)
        names = tracking().plants.names()
        plant = plant if plant in names else next(iter(names), None)
        return message, layouts.shell.controls.options(names), plant, not plant, plant and _sources(plant)

    @app.callback(
        Output(ids.OPENER.draft, "data"),
        Input(ids.OPENER.button, "n_clicks"),
        State(ids.PLANT, "value"),
        State(ids.MOVE, "value"),
        State(layouts.shell.ids.UNITS, "value"),
        prevent_initial_call=True,
    )
    def open_state(_clicks: int, plant: str, move: str, units: str) -> Any:
        try:
            with tracking().present(plant) as present:
                return draft_of(present.scenario(units, move))
        except InputError:
            raise PreventUpdate from None

    app.clientside_callback(
        ClientsideFunction("editor", "open"), Input(ids.OPENER.draft, "data"), prevent_initial_call=True
    )
