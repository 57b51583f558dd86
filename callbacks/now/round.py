"""Readings that are typed on a round."""

import time
from datetime import datetime
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError
from sedcore.language import gettext, ngettext
from sedcore.model.columns.plant_roles import PLANT_ROLES
from sedcore.model.display import Display
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage import audit
from sedcore.service.tracking.rounds import TYPED, read_round, typed_roles

from .. import layouts
from .service import tracking

ROLE = layouts.now.screen.PAGE.role

ids = layouts.now.ids

_VALUES = {"type": ids.ROUND_VALUE, "role": ALL}


def register(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        Output(ids.ROUND_FIELDS, "children"),
        Output(ids.ROUND, "hidden"),
        Output(ids.ROUND_SUBJECT, "data"),
        Input(ids.PLANT, "value"),
        Input(ids.NOW_PAGE.shown, "data"),
        State(ids.ROUND_SUBJECT, "data"),
        prevent_initial_call=True,
    )
    def show_fields(plant: str | None, shown: dict[str, Any] | None, subject: list[str] | None) -> Any:
        """Never again for the same plant and units, since somebody may be typing."""
        if not shown or subject == [plant, shown["units"]]:
            raise PreventUpdate
        if plant not in tracking().plants.names():
            return [], True, None
        scenario = tracking().plants.get(str(plant)).scenario
        display = Display.of(scenario, shown["units"])
        fields = {role: (gettext(PLANT_ROLES[role].label), display.unit(TYPED[role])) for role in typed_roles(scenario)}
        return layouts.now.screen.round_fields(fields), False, [plant, shown["units"]]

    @app.callback(
        Output(ids.ROUND_MESSAGE, "children"),
        Output(_VALUES, "value"),
        Output(ids.STORED, "data", allow_duplicate=True),
        Input(ids.ROUND_ADD, "n_clicks"),
        State(_VALUES, "value"),
        State(ids.ROUND_SUBJECT, "data"),
        State(ids.UNIT, "value"),
        prevent_initial_call=True,
    )
    def add(_clicks: int, values: list[str | None], subject: list[str], unit: str | None) -> Any:
        typed = {state["id"]["role"]: str(state.get("value") or "") for state in ctx.states_list[0]}
        moment = typed.pop(ids.ROUND_TIME, "")
        plants = tracking().plants
        try:
            plant = plants.get(subject[0])
            display = Display.of(plant.scenario, subject[1])
            typed = {role: typed[role] for role in typed_roles(plant.scenario) if role in typed}
            pieces = read_round(plant.scenario, unit or "", moment, typed, display, datetime.now())
            count = plants.add(plant.id, pieces)
        except InputError as error:
            return html.Span(str(error), className="message"), [no_update] * len(values), no_update
        with queue.engine.begin() as connection:
            audit.record(connection, "typed readings of", plant.name, plant.id)  # untranslated: log
        said = ngettext("Added {count} reading.", "Added {count} readings.", count, count=count)
        return said, [""] * len(values), {"added": time.time()}
