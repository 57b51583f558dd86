"""The plant-data page."""

import json
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario, figures, verdict
from sedcore.analysis.calibration.plant.quality import quality
from sedcore.analysis.calibration.replay.branch import moment_text, read_moment
from sedcore.analysis.calibration.replay.check import checked_material, material_label
from sedcore.analysis.calibration.replay.findings import drift_warnings, replay_report
from sedcore.analysis.calibration.replay.replaying import Replay, read_fit_share
from sedcore.editing.draft import draft_of, fingerprint, with_unit
from sedcore.figures.calibration.replay import panel_roles
from sedcore.files.outputs.calibration import comparison_csv
from sedcore.files.plant.export import plant_data
from sedcore.files.tables import HISTORIAN, Mapping
from sedcore.model.display import Display
from sedcore.model.typed_values import SteadyInputs
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.memory import kept_in_memory
from sedcore.service.tasks.calibration import branch_payload, replay_payload
from sedcore.service.uploads import content_of
from sedcore.text.studies.build_up import build_up_text

from .. import layouts
from ..editor.importer import Data, reading_of, shelf
from ..shell.browser import owner
from ..shell.jobs import register_job
from .calibration import register_page, tagged

ROLE = layouts.plant.plant_data.PAGE.role

page = layouts.plant.plant_data
_GONE = "The replay is no longer on the server. Press Replay."


@kept_in_memory
def _stored(queue: JobQueue, who: str, job: str) -> Replay:
    if content := queue.result(who, job):
        return Replay.from_bytes(content)
    raise InputError.at((), _GONE)


def _replay(queue: JobQueue, done: Data | None) -> Replay:
    try:
        return _stored(queue, owner(), done["id"] if done else "")
    except InputError:
        raise PreventUpdate from None


def _story(replay: Replay, units: str) -> Any:
    outcome = verdict(replay.result, units)
    headline = f"In the replay, {outcome.headline[0].lower()}{outcome.headline[1:]}"
    detail = build_up_text(replay.result, units, [start for start, _ in replay.known]) or outcome.detail
    return layouts.shell.answers.answer(headline, detail, outcome.abnormal, notices=drift_warnings(replay))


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
        Input("plant-data-shown", "data"),
        prevent_initial_call=True,
    )
    def show_quality(files: list[Data] | None, shown: Data | None) -> Any:
        if not files or not shown:
            return None, True, None
        if not shown.get("draft"):
            return layouts.shell.answers.problem("Correct the marked fields in the editor."), False, False
        scenario = Scenario.from_dict(shown["draft"])
        try:
            found = quality(plant_data(reading_of(queue, files[0], HISTORIAN), scenario), scenario, shown["units"])
        except InputError as error:
            return layouts.shell.answers.problem(str(error)), False, False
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
            return False, str(error)
        if not basis:
            return basis, None
        plan = tagged({"file": basis["file"], "options": options}, [basis["file"]], fingerprint(basis["draft"]))
        return plan | {"draft": basis["draft"]}, None


def _register_results(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        Output("replay-answer", "children"),
        Output("replay-results", "hidden"),
        Output("replay-chart", "figure"),
        Output("replay-chart", "style"),
        Output("replay-scores", "children"),
        Output("replay-scores-box", "hidden"),
        Output("replay-material", "data"),
        Output("replay-saver", "hidden"),
        Output("replay-branch-pump-unit", "children"),
        Output("replay-story", "children"),
        Input("replay-done", "data"),
        Input("plant-data-shown", "data"),
        prevent_initial_call=True,
    )
    def show(done: Data | None, shown: Data | None) -> Any:
        if not shown:
            raise PreventUpdate
        try:
            replay = _replay(queue, done)
        except PreventUpdate:
            return layouts.shell.answers.answer(*page.WELCOME), True, *[no_update] * 7, None
        report, material = replay_report(replay, shown["units"]), checked_material(replay)
        return (
            page.replay_answer(report, material_label(replay)),
            False,
            figures.replay_figure(replay, shown["units"]),
            page.chart_style(len(panel_roles(replay)) + 1),
            layouts.shell.parts.text_table(report.scores) if report.scores else None,
            not report.scores,
            material.to_dict() if material else None,
            not material,
            Display.of(replay.result.scenario, shown["units"]).unit("flow"),
            _story(replay, shown["units"]),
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
        return branch_payload(_stored(queue, owner(), request["replay"]), **request["options"])

    register_job(app, queue, "replay-branch", "branch", payload)
    done = State("replay-done", "data")
    app.clientside_callback(
        ClientsideFunction("calibration", "keepUnit"),
        Output("replay-branch-pump", "value"),
        Output("replay-branch-pump-field", "data-own-unit"),
        Output("replay-branch-pump-typed-in", "data"),
        Input("replay-branch-pump-unit", "children"),
        Input("replay-branch-pump", "value"),
        State("replay-branch-pump-typed-in", "data"),
    )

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
        *(Output(f"replay-branch-{name}-field", "data-problem") for name in ("moment", "pump")),
        Input("replay-branch-start", "n_clicks"),
        *(State(f"replay-branch-{name}", "value") for name in ("moment", "pump", "flows")),
        State("units", "value"),
        done,
        prevent_initial_call=True,
    )
    def request(clicks: int, moment: str | None, pump: str | None, flows: str, units: str, done: Data) -> Any:
        try:
            replay = _stored(queue, owner(), done["id"])
            seconds, scenario = read_moment(replay, moment or ""), replay.result.scenario
        except InputError as error:
            return no_update, str(error), None
        try:
            typed = SteadyInputs.of(underflow=with_unit(pump or "", Display.of(scenario, units).units["flow"]))
            options: Data = typed.in_si(scenario, may_be_zero=("underflow",))
        except InputError as error:
            return no_update, None, error.problems[0].message
        options |= dict.fromkeys(("recorded_feed", "recorded_pump"), flows == "recorded")
        return (
            {"replay": done["id"], "options": options | {"seconds": seconds, "units": units}, "clicks": clicks},
            None,
            None,
        )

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
        ClientsideFunction("editor", "open"), Input("replay-branch-draft", "data"), prevent_initial_call=True
    )
