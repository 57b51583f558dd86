"""The plant-data page."""

import json
from functools import lru_cache
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario, figures
from sedcore.analysis.plant_quality import quality
from sedcore.analysis.replay import Replay, read_fit_share
from sedcore.analysis.replay_branch import moment_text, read_moment
from sedcore.analysis.replay_report import checked_material, replay_report
from sedcore.editing.draft import draft_of, fingerprint
from sedcore.files.calibration_outputs import comparison_csv
from sedcore.files.plant_export import plant_data
from sedcore.files.tables import HISTORIAN, Mapping
from sedcore.model.display import Display
from sedcore.service.calibration import branch_payload, replay_payload
from sedcore.service.jobs import JobQueue
from sedcore.service.uploads import content_of

from . import layouts
from .browser import owner
from .importer import Data, reading_of, register_page, shelf, tagged
from .jobs import register_job

page = layouts.page_plant_data
_GONE = "The replay is no longer on the server. Press Replay."


@lru_cache(maxsize=3)
def _stored(queue: JobQueue, who: str, job: str) -> Replay:
    if content := queue.result(who, job):
        return Replay.from_bytes(content)
    raise InputError.at((), _GONE)


def _replay(queue: JobQueue, done: Data | None) -> Replay:
    try:
        return _stored(queue, owner(), done["id"] if done else "")
    except InputError:
        raise PreventUpdate from None


def register(app: Dash, queue: JobQueue) -> None:
    def payload(plan: Data) -> bytes:
        content, mapping = content_of(shelf(queue), plan["file"]["upload"]), Mapping.from_dict(plan["file"]["mapping"])
        return replay_payload(content, mapping, Scenario.from_dict(plan["draft"]), **plan["options"])

    register_page(app, queue, "replay", "replay", payload)
    _register_form(app, queue)
    _register_results(app, queue)
    _register_branch(app, queue)


def _register_form(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        Output("replay-quality", "children"),
        Output("replay-quality-box", "hidden"),
        Output("replay-basis", "data"),
        Input("replay-ready", "data"),
        Input("replay-shown", "data"),
        prevent_initial_call=True,
    )
    def show_quality(files: list[Data] | None, shown: Data | None) -> Any:
        if not files or not shown:
            return None, True, None
        if not shown.get("draft"):
            return page.problem("Correct the marked fields in the editor."), False, None
        scenario = Scenario.from_dict(shown["draft"])
        try:
            found = quality(plant_data(reading_of(queue, files[0], HISTORIAN), scenario), scenario, shown["units"])
        except InputError as error:
            return page.problem(str(error)), False, None
        return page.quality_report(found), False, {"file": files[0], "draft": shown["draft"]}

    @app.callback(
        Output("replay-plan", "data"),
        Output("replay-share-field", "data-problem"),
        Input("replay-basis", "data"),
        *(Input(f"replay-{name}", "value") for name in ("meter", "factors", "share")),
        prevent_initial_call=True,
    )
    def check(basis: Data | None, meter: str, factors: str, share: str | None) -> Any:
        try:
            options = {"meter": meter, "fit": factors == "fit", "fit_share": read_fit_share(share or "50")}
        except ValueError as error:
            return None, str(error)
        if not basis:
            return None, None
        plan = tagged({"file": basis["file"], "scenario": fingerprint(basis["draft"]), "options": options})
        return plan | {"draft": basis["draft"]}, None


def _register_results(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        Output("replay-answer", "children"),
        Output("replay-results", "hidden"),
        Output("replay-chart", "figure"),
        Output("replay-scores", "children"),
        Output("replay-scores-box", "hidden"),
        Output("replay-material", "data"),
        Output("replay-saver", "hidden"),
        Input("replay-done", "data"),
        Input("replay-shown", "data"),
        prevent_initial_call=True,
    )
    def show(done: Data | None, shown: Data | None) -> Any:
        if not shown:
            raise PreventUpdate
        try:
            replay = _replay(queue, done)
        except PreventUpdate:
            return layouts.forms.answer(*page.WELCOME), True, *[no_update] * 5
        report, material = replay_report(replay, shown["units"]), checked_material(replay)
        return (
            page.replay_answer(report, (material or replay.result.scenario.material).label),
            False,
            figures.replay_figure(replay, shown["units"]),
            layouts.parts.text_table(report.scores) if report.scores else None,
            not report.scores,
            material.to_dict() if material else None,
            not material,
        )

    @app.callback(
        Output("replay-file", "data"),
        Input("replay-download", "n_clicks"),
        State("replay-done", "data"),
        prevent_initial_call=True,
    )
    def download(_clicks: int, done: Data | None) -> Any:
        return {"content": comparison_csv(_replay(queue, done)), "filename": "comparison.csv", "type": "text/csv"}


def _register_branch(app: Dash, queue: JobQueue) -> None:
    def payload(request: Data) -> bytes:
        replay = _stored(queue, owner(), request["replay"])
        return branch_payload(replay, request["seconds"], request["recorded_feed"], request["units"])

    register_job(app, queue, "replay-branch", "branch", payload)
    done = State("replay-done", "data")

    @app.callback(
        Output("replay-branch-moment", "value"),
        Input("replay-chart", "clickData"),
        done,
        State("units", "value"),
        prevent_initial_call=True,
    )
    def pick(click: Data, done: Data | None, units: str) -> str:
        replay, x = _replay(queue, done), click["points"][0]["x"]
        return (
            x[:16].replace("T", " ")
            if isinstance(x, str)
            else moment_text(replay, Display.of(replay.result.scenario, units).to_si("time", x))
        )

    @app.callback(
        Output("replay-branch-request", "data"),
        Output("replay-branch-moment-field", "data-problem"),
        Input("replay-branch-start", "n_clicks"),
        State("replay-branch-moment", "value"),
        State("replay-branch-feed", "value"),
        State("units", "value"),
        done,
        prevent_initial_call=True,
    )
    def request(clicks: int, moment: str | None, feed: str, units: str, done: Data) -> Any:
        try:
            seconds = read_moment(_stored(queue, owner(), done["id"]), moment or "")
        except InputError as error:
            return no_update, str(error)
        wanted = {"replay": done["id"], "seconds": seconds, "recorded_feed": feed == "recorded", "units": units}
        return wanted | {"clicks": clicks}, None

    @app.callback(
        Output("replay-branch-draft", "data"),
        Input("replay-branch-done", "data"),
        State("replay-branch-request", "data"),
        prevent_initial_call=True,
    )
    def open_branch(finished: Data | None, asked: Data | None) -> Any:
        # After a reload the finished job is still in its store, but nobody has asked for it.
        if not (content := finished and asked and queue.result(owner(), finished["id"])):
            raise PreventUpdate
        return draft_of(Scenario.from_dict(json.loads(content)))

    app.clientside_callback(
        ClientsideFunction("importer", "open"), Input("replay-branch-draft", "data"), prevent_initial_call=True
    )
