"""Brings a steady page's answer again with its range. assets/steady/ranges.js asks for it, outside Dash."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import flask
from dash import ClientsideFunction, Dash, Input, Output, State
from dash.exceptions import PreventUpdate
from plotly.io.json import to_json_plotly
from pydantic import BaseModel, Field, ValidationError

from sedcore import InputError
from sedcore.editing.draft import Draft
from sedcore.language import gettext
from sedcore.service.jobs.live import NoWorker, Superseded, Turn
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from ..shell.browser import owner
from ..shell.forms import Setting, Typed, register_form
from ..shell.ranges import Ranges

_Setting = TypeVar("_Setting", bound=Setting)


class _Question(BaseModel):
    tab: str = Field(max_length=64)
    number: int
    draft: Draft
    units: str
    typed: dict[str, str | float]


def register_ranged_form(
    app: Dash,
    queue: JobQueue,
    form: "layouts.shell.forms.Form",
    source: str,
    setting_of: Callable[[Typed], _Setting],
    outputs: Sequence[Output],
    answer: Callable[[_Setting, Typed, Ranges], Sequence[Any]],
    refusal: Callable[[str], Sequence[Any]],
    ranged: Sequence[str],
) -> None:
    """As `register_form`. The outputs whose ids are in `ranged` are filled again once the ranges are known."""

    def central(setting: _Setting, typed: Typed) -> Sequence[Any]:
        return answer(setting, typed, Ranges(queue))

    def updates(question: _Question) -> dict[str, Any]:
        turn = Turn(owner(), question.tab, question.number)
        queue.live.announce(turn)
        setting = setting_of({"draft": question.draft, "units": question.units})
        filled = zip(outputs, answer(setting, question.typed, Ranges(queue, turn)), strict=True)
        return {
            str(each.component_id): {each.component_property: value}
            for each, value in filled
            if each.component_id in ranged
        }

    def with_ranges() -> flask.Response:
        try:
            question = _Question.model_validate_json(flask.request.get_data())
        except ValidationError:
            question = None
        if question is None or not flask.request.is_json:
            flask.abort(400, gettext("This is not a request for results."))
        try:
            reply = {"outcome": "shown", "updates": updates(question)}
        except NoWorker:
            reply = {"outcome": "waiting"}
        except (Superseded, InputError, PreventUpdate):  # the form's own answer has said what is wrong
            reply = {"outcome": "dropped"}
        return flask.Response(to_json_plotly(reply), mimetype="application/json")

    register_form(app, form, source, setting_of, outputs, central, refusal)
    kept = form.id("typed")
    app.server.add_url_rule(
        f"{app.config.url_base_pathname}_ranges/{kept}", f"ranges-{kept}", with_ranges, methods=["POST"]
    )
    app.clientside_callback(
        ClientsideFunction("ranges", "follow"),
        Input(kept, "data"),
        State(kept, "id"),
        State(source, "data"),
        prevent_initial_call=True,
    )
