"""What the Set-up page makes of a finished set-up: the answer, the evidence against the model, and the files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import flask
from dash import Dash, Input, Output
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario, dumps, set_up_report_html
from sedcore.analysis.calibration.setup.outcome import SetUp
from sedcore.analysis.calibration.setup.question import asked_capacity, usual_question
from sedcore.editing.draft import draft_of
from sedcore.editing.site.context import plant_units
from sedcore.figures.calibration.evidence import evidence_charts
from sedcore.language import N_, gettext
from sedcore.model.display import Display
from sedcore.model.errors import Problem
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.memory import kept_in_memory
from sedcore.service.tasks.set_up import set_up_of
from sedcore.text.calibration.capacity import capacity_text
from sedcore.text.calibration.setup import setup_report
from sedcore.text.materials import label_text

from .. import layouts
from ..editor.importer import Data
from ..shell.browser import owner
from ..shell.file_names import file_name
from ..shell.forms import Setting, Typed, register_form

ROLE = layouts.plant.site.PAGE.role

page = layouts.plant.site
ids = layouts.plant.ids

_GONE = N_("The last set-up is no longer on the server. Press Set up.")
# The report runs its own scripts, so it is kept apart from the dashboard. It may open the print dialog.
_REPORT_POLICY = "sandbox allow-scripts allow-modals allow-downloads"  # untranslated: a header


@dataclass(frozen=True)
class _Asked(Setting):
    set_up: SetUp | None = None


@kept_in_memory
def _stored(queue: JobQueue, who: str, job: str) -> SetUp:
    """Raises InputError with the set-up's own refusal, if that is what the job came to."""
    if content := queue.result(who, job):
        return set_up_of(content)
    raise InputError.at((), gettext(_GONE))


def problems_found(queue: JobQueue, done: Data | None, inputs: str) -> list[Problem]:
    """Marks for the fields that the last set-up doubts, as long as the evidence is unchanged."""
    if not done or done["tag"] != inputs:
        return []
    try:
        places = [finding.place for finding in _stored(queue, owner(), done["id"]).findings if finding.abnormal]
    except InputError as error:
        places = [problem.place for problem in error.problems if problem.place]
    return [Problem(place, gettext("Check this: the answer says why.")) for place in places]


def _plant(set_up: SetUp, bed_limit: str | None) -> Scenario:
    """A bed limit that was asked about becomes the plant's own."""
    return set_up.plant.replace({"limits.max_bed_level": bed_limit}) if bed_limit else set_up.plant


def _answer(asked: _Asked, typed: Typed) -> list[Any]:
    assert asked.set_up
    text = capacity_text(asked_capacity(asked.set_up, **typed), asked.display)
    label = label_text(asked.scenario.material.label)
    plant = {"draft": draft_of(_plant(asked.set_up, typed.get("bed_limit")))}
    question = {"question": typed | {"units": asked.display.system}}
    to_check = sum(finding.abnormal for finding in asked.set_up.findings)
    return [page.capacity(text, label, to_check), plant | question, False]


def _refuse(text: str) -> list[Any]:
    return [layouts.shell.answers.answer(text), None, True]


def register(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        Output(ids.SITE_WELCOME, "children"),
        Output(ids.SITE_RESULTS, "hidden"),
        Output(ids.SITE_EVIDENCE, "children"),
        Output(ids.SITE_ASKED, "data"),
        Input(ids.SITE_JOB.done, "data"),
        Input(ids.SITE_UNITS, "data"),
        prevent_initial_call=True,
    )
    def show(done: Data | None, system: str | None) -> Any:
        if not done:
            return page.welcome(), True, None, None
        try:
            set_up = _stored(queue, owner(), done["id"])
        except InputError as error:
            return page.refusal(error), True, None, None
        units = plant_units(system or "")
        shown = page.evidence(setup_report(set_up, units), evidence_charts(set_up, units))
        return None, False, shown, {"job": done["id"], "units": units, "draft": None}

    def setting(asked: Typed) -> _Asked:
        try:
            set_up = _stored(queue, owner(), asked["job"])
        except InputError:
            raise PreventUpdate from None
        display = Display.of(set_up.plant, asked["units"])
        return _Asked(set_up.plant, display, usual_question(set_up), set_up.site.unit_kind, set_up)

    outputs = [Output(ids.SITE_ANSWER, "children"), Output(ids.SITE_PLANT, "data"), Output(ids.SITE_TOOLS, "hidden")]
    register_form(app, page.ASK, ids.SITE_ASKED, setting, outputs, _answer, _refuse)
    _register_files(app, queue)


def _register_files(app: Dash, queue: JobQueue) -> None:
    def set_up_report(job: str) -> flask.Response:
        asked = flask.request.args
        question = {entry.key: asked.get(entry.key) for entry in page.ASK.entries}
        with _or_not_found():
            report = set_up_report_html(_stored(queue, owner(), job), plant_units(asked.get("units", "")), **question)
        return flask.Response(report, headers={"Content-Security-Policy": _REPORT_POLICY})

    def set_up_plant(job: str) -> flask.Response:
        with _or_not_found():
            plant = _plant(_stored(queue, owner(), job), flask.request.args.get("bed_limit"))
        response = flask.Response(dumps(plant), mimetype="application/toml")
        response.headers.set("Content-Disposition", "attachment", filename=file_name(plant, ".toml"))
        return response

    app.server.add_url_rule(f"{app.config.url_base_pathname}set-up-report/<job>", view_func=set_up_report)
    app.server.add_url_rule(f"{app.config.url_base_pathname}set-up-plant/<job>", view_func=set_up_plant)


@contextmanager
def _or_not_found() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        flask.abort(404, str(error))
