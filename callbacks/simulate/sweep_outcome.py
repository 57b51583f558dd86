"""A finished sweep, on the Study page: its chart, its runs and its file."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from sedcore import Sweep, figures
from sedcore.analysis.studies.axes import variant
from sedcore.editing.draft import draft_of
from sedcore.figures.runs.sweeps import default_figure
from sedcore.files.outputs.study import sweep_csv
from sedcore.language import gettext
from sedcore.service.jobs.queue import DONE, JobQueue
from sedcore.service.storage.memory import kept_in_memory
from sedcore.service.tasks.studies import read_sweep
from sedcore.text.studies.sweeps import axis_value, outcome_reason

from .. import layouts
from ..shell.browser import owner
from ..shell.file_names import file_name
from ..shell.forms import Typed, register_opener
from ..shell.results import Job, is_stale

ROLE = layouts.simulate.study.PAGE.role

ids = layouts.simulate.ids
page = layouts.simulate.study


@kept_in_memory
def _stored(queue: JobQueue, who: str, job: str) -> Sweep:
    return read_sweep(filter(None, queue.results(who, job)))


def _sweep(queue: JobQueue, done: Job) -> Sweep | None:
    status = queue.status(owner(), done["id"]) if done else None
    return _stored(queue, owner(), done["id"]) if done and status and status.status == DONE else None


def register(app: Dash, queue: JobQueue) -> None:
    register_opener(app, ids.SWEEP_OPENER.name)

    @app.callback(
        Output(ids.SWEEP_ANSWER, "children"),
        Output(ids.SWEEP_OUTCOME, "hidden"),
        Output(ids.SWEEP_FIGURE, "options"),
        Output(ids.SWEEP_FIGURE, "value"),
        Output(ids.SWEEP_VIEW_BOX, "hidden"),
        Output(ids.SWEEP_CHART, "figure"),
        Input(ids.SWEEP_JOB.done, "data"),
        Input(ids.STUDY_PAGE.shown, "data"),
        Input(ids.SWEEP_FIGURE, "value"),
        Input(ids.SWEEP_VIEW, "value"),
        prevent_initial_call=True,
    )
    def show_outcome(done: Job, shown: Typed | None, key: str | None, view: str) -> Any:
        if not shown or not (sweep := _sweep(queue, done)):
            return None, True, *[no_update] * 4
        key = key if key in sweep.figures else default_figure(sweep)
        return (
            page.study_answer(
                sweep.verdict(shown["units"]), sweep.material_label, is_stale(done, shown["draft"]), sweep.scenario
            ),
            False,
            layouts.shell.controls.options({name: figure.name for name, figure in sweep.figures.items()}),
            key,
            len(sweep.axes) == 1,
            figures.sweep_figure(sweep, key, shown["units"], curves=view == "curves"),
        )

    app.clientside_callback(ClientsideFunction("study", "reveal"), Input(ids.SWEEP_ANSWER, "children"))

    @app.callback(
        Output(ids.SWEEP_OPENER.draft, "data"),
        Output(ids.SWEEP_CHOSEN, "children"),
        Input(ids.SWEEP_CHART, "clickData"),
        Input(ids.SWEEP_JOB.done, "data"),
        prevent_initial_call=True,
    )
    def choose(click: Typed | None, done: Job) -> Any:
        if not click or ctx.triggered_id != ids.SWEEP_CHART or not (sweep := _sweep(queue, done)):
            return None, ""
        run = sweep.outcomes[click["points"][0]["customdata"]]
        values = ", ".join(axis_value(axis, number) for axis, number in zip(sweep.axes, run.point, strict=True))
        reason = outcome_reason(sweep, run)
        text = f"{values}: {reason}" if reason else gettext("{values}: inside the limits", values=values)
        if run.status == "invalid":
            return None, text
        name = f"{sweep.scenario.name[:130]}, {values}"[:200]
        return draft_of(variant(sweep.scenario, sweep.axes, run.point)) | {"name": name}, text

    @app.callback(
        Output(ids.SWEEP_FILE, "data"),
        Input(ids.SWEEP_DOWNLOAD, "n_clicks"),
        State(ids.SWEEP_JOB.done, "data"),
        State(layouts.shell.ids.UNITS, "value"),
        prevent_initial_call=True,
    )
    def download(_: int, done: Job, units: str) -> Any:
        if not (sweep := _sweep(queue, done)):
            raise PreventUpdate
        return {
            "content": sweep_csv(sweep, units),
            "filename": file_name(sweep.scenario, "-sweep.csv"),
            "type": "text/csv",
        }
