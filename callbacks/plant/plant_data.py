"""The plant-data page."""

import json
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario, figures
from sedcore.analysis.calibration.plant.quality import quality
from sedcore.analysis.calibration.replay.check import material_label
from sedcore.analysis.calibration.replay.findings import replay_findings
from sedcore.analysis.calibration.replay.moments import moment_text, read_moment
from sedcore.analysis.calibration.replay.outcome import Replay
from sedcore.analysis.calibration.replay.replaying import read_fit_share
from sedcore.editing.draft import draft_of, fingerprint, with_unit
from sedcore.figures.calibration.replay import panel_roles
from sedcore.files.outputs.calibration import comparison_csv
from sedcore.files.plant.export import plant_data
from sedcore.files.tables import HISTORIAN, Mapping
from sedcore.language import gettext
from sedcore.model.display import Display
from sedcore.model.typed_values import SteadyInputs
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.memory import kept_in_memory
from sedcore.service.tasks.calibration import branch_payload, replay_payload
from sedcore.service.uploads import content_of
from sedcore.text.calibration.quality import quality_report
from sedcore.text.calibration.replay import ReplayReport, replay_report, story

from .. import layouts
from ..editor.importer import Data, own_storage, reading_of
from ..shell.browser import owner
from ..shell.jobs import register_job
from .calibration import register_calibration, tagged

ROLE = layouts.plant.plant_data.PAGE.role

page = layouts.plant.plant_data
ids = layouts.plant.ids
importer = layouts.editor.ids.REPLAY_IMPORTER


@kept_in_memory
def stored_replay(queue: JobQueue, who: str, job: str) -> Replay:
    if content := queue.result(who, job):
        return Replay.from_bytes(content)
    raise InputError.at((), gettext("The replay is no longer on the server. Press Replay."))


def _replay(queue: JobQueue, done: Data | None) -> Replay:
    try:
        return stored_replay(queue, owner(), done["id"] if done else "")
    except InputError:
        raise PreventUpdate from None


def _story(replay: Replay, report: ReplayReport, units: str) -> Any:
    told = story(replay, units)
    return layouts.shell.answers.answer(told.headline, told.detail, told.abnormal, notices=report.warnings)


def register(app: Dash, queue: JobQueue) -> None:
    def payload(plan: Data) -> bytes:
        content = content_of(own_storage(queue), plan["file"]["upload"])
        mapping = Mapping.from_dict(plan["file"]["mapping"])
        return replay_payload(content, mapping, Scenario.from_dict(plan["draft"]), **plan["options"])

    register_calibration(app, queue, ids.REPLAY, importer, "replay", payload)
    _register_form(app, queue)
    _register_results(app, queue)
    _register_branch(app, queue)


def _register_form(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        Output(ids.QUALITY, "children"),
        Output(ids.QUALITY_BOX, "hidden"),
        Output(ids.BASIS, "data"),
        Input(importer.ready, "data"),
        Input(ids.PLANT_DATA_PAGE.shown, "data"),
        prevent_initial_call=True,
    )
    def show_quality(files: list[Data] | None, shown: Data | None) -> Any:
        if not files or not shown:
            return None, True, None
        if not shown.get("draft"):
            return layouts.shell.answers.problem(gettext("Correct the marked fields in the editor.")), False, False
        scenario = Scenario.from_dict(shown["draft"])
        try:
            data = plant_data(reading_of(queue, files[0], HISTORIAN), scenario)
            report = quality_report(quality(data), shown["units"])
        except InputError as error:
            return layouts.shell.answers.problem(str(error)), False, False
        return page.quality_report(report), False, {"file": files[0], "draft": shown["draft"]}

    @app.callback(
        Output(ids.REPLAY.plan, "data"),
        Output(ids.FIT_SHARE.field, "data-problem"),
        Input(ids.BASIS, "data"),
        *(Input(option, "value") for option in (ids.METER, ids.FACTORS, ids.FIT_SHARE.box)),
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
        Output(ids.REPLAY.answer, "children"),
        Output(ids.REPLAY.results, "hidden"),
        Output(ids.REPLAY_CHART, "figure"),
        Output(ids.REPLAY_CHART, "style"),
        Output(ids.SCORES, "children"),
        Output(ids.SCORES_BOX, "hidden"),
        Output(ids.REPLAY.material, "data"),
        Output(ids.SAVER_BOX, "hidden"),
        Output(ids.WHAT_IF_PUMP.unit, "children"),
        Output(ids.STORY, "children"),
        Input(ids.REPLAY.done, "data"),
        Input(ids.PLANT_DATA_PAGE.shown, "data"),
        prevent_initial_call=True,
    )
    def show(done: Data | None, shown: Data | None) -> Any:
        if not shown:
            raise PreventUpdate
        try:
            replay = _replay(queue, done)
        except PreventUpdate:
            return page.welcome(), True, *[no_update] * 7, None
        report = replay_report(replay_findings(replay), shown["units"])
        material = replay.checked_material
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
            _story(replay, report, shown["units"]),
        )

    @app.callback(
        Output(ids.COMPARISON_FILE, "data"),
        Input(ids.DOWNLOAD, "n_clicks"),
        State(ids.REPLAY.done, "data"),
        prevent_initial_call=True,
    )
    def download(_clicks: int, done: Data | None) -> Any:
        return {"content": comparison_csv(_replay(queue, done)), "filename": "comparison.csv", "type": "text/csv"}


def _register_branch(app: Dash, queue: JobQueue) -> None:
    def payload(request: Data) -> bytes:
        return branch_payload(stored_replay(queue, owner(), request["replay"]), **request["options"])

    register_job(app, queue, ids.WHAT_IF.name, "branch", payload)
    done = State(ids.REPLAY.done, "data")
    app.clientside_callback(
        ClientsideFunction("calibration", "keepUnit"),
        Output(ids.WHAT_IF_PUMP.box, "value"),
        Output(ids.WHAT_IF_PUMP.field, "data-own-unit"),
        Output(ids.WHAT_IF_PUMP_TYPED_IN, "data"),
        Input(ids.WHAT_IF_PUMP.unit, "children"),
        Input(ids.WHAT_IF_PUMP.box, "value"),
        State(ids.WHAT_IF_PUMP_TYPED_IN, "data"),
    )

    @app.callback(
        Output(ids.WHAT_IF_MOMENT.box, "value"),
        Input(ids.REPLAY_CHART, "clickData"),
        done,
        State(layouts.shell.ids.UNITS, "value"),
        prevent_initial_call=True,
    )
    def pick(click: Data, done: Data | None, units: str) -> str:
        replay = _replay(queue, done)
        x = click["points"][0]["x"]
        return (
            x[:16].replace("T", " ")
            if isinstance(x, str)
            else moment_text(replay, Display.of(replay.result.scenario, units).to_si("time", x))
        )

    @app.callback(
        Output(ids.WHAT_IF.request, "data"),
        *(Output(each.field, "data-problem") for each in (ids.WHAT_IF_MOMENT, ids.WHAT_IF_PUMP)),
        Input(ids.WHAT_IF_START, "n_clicks"),
        *(State(each, "value") for each in (ids.WHAT_IF_MOMENT.box, ids.WHAT_IF_PUMP.box, ids.WHAT_IF_FLOWS)),
        State(layouts.shell.ids.UNITS, "value"),
        done,
        prevent_initial_call=True,
    )
    def request(clicks: int, moment: str | None, pump: str | None, flows: str, units: str, done: Data) -> Any:
        try:
            replay = stored_replay(queue, owner(), done["id"])
            seconds = read_moment(replay, moment or "")
        except InputError as error:
            return no_update, str(error), None
        scenario = replay.result.scenario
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
        Output(ids.WHAT_IF_DRAFT, "data"),
        Input(ids.WHAT_IF.done, "data"),
        State(ids.WHAT_IF.request, "data"),
        prevent_initial_call=True,
    )
    def open_branch(finished: Data | None, request_made: Data | None) -> Any:
        # After a reload the finished job is still in its store, but nobody has request_made for it.
        if not (content := finished and request_made and queue.result(owner(), finished["id"])):
            raise PreventUpdate
        return draft_of(Scenario.from_dict(json.loads(content)))

    app.clientside_callback(
        ClientsideFunction("editor", "open"), Input(ids.WHAT_IF_DRAFT, "data"), prevent_initial_call=True
    )
