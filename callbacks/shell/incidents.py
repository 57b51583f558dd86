"""Makes a drill of an incident, and keeps it among the instructor's own."""

from collections.abc import Callable, Sequence
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc

from sedcore import InputError
from sedcore.language import gettext, paragraph
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.training.drills import Drills
from sedcore.training.drill import read_drill
from sedcore.training.text.drills import trouble_text
from sedcore.training.text.signs import abnormal

from .. import layouts
from .browser import owner, site
from .jobs import register_job
from .results import Job

# assets/training/instructor.js opens the tab.
_CLASSES = "/instructor#classes"


def kept_here() -> str | None:
    return (
        None if site().sign_in else gettext("With no sign-in, your drills and classes are found in this browser only.")
    )


def register_incident(
    app: Dash,
    queue: JobQueue,
    ids: layouts.shell.ids.IncidentIds,
    page: layouts.shell.ids.PageIds,
    states: Sequence[State],
    payload: Callable[..., bytes],
) -> None:
    """`payload` takes the values of `states`. Only an instructor's browser is told of what shows the box."""
    # untranslated: scripts
    show, ask = "() => false", "(clicks, ...values) => ({ clicks, values })"
    app.clientside_callback(show, Output(ids.box, "hidden"), Input(page.shown, "data"))
    app.clientside_callback(
        ask, Output(ids.request, "data"), Input(ids.start, "n_clicks"), *states, prevent_initial_call=True
    )
    register_job(app, queue, ids.name, "incident-drill", lambda request: payload(*request["values"]))

    @app.callback(
        Output(ids.outcome, "children"),
        Input(ids.done, "data"),
        Input(ids.request, "data"),
        State(layouts.shell.ids.UNITS, "value"),
        prevent_initial_call=True,
    )
    def keep(done: Job, request: object, units: str) -> Any:
        # After a reload the finished job is still in its store, but nobody has asked for it.
        is_new = done and request and f"{ids.done}.data" in ctx.triggered_prop_ids
        if not (content := queue.result(owner(), done["id"]) if done and is_new else None):
            return None
        try:
            drill = read_drill(Drills(OwnerStorage(queue.engine, owner())).keep(content.decode()))
        except InputError as error:
            return abnormal(error.problems[0].message)
        saved = paragraph(
            gettext("Saved “{name}”.", name=drill.name), trouble_text(drill, drill.display(units)), kept_here()
        )
        return [saved, " ", dcc.Link(gettext("Give it to a class"), href=app.get_relative_path(_CLASSES))]
