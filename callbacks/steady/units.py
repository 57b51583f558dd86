"""The page of what units in parallel can take."""

from contextlib import suppress
from typing import Any

from dash import Dash, Input, Output, State
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario, plant_capacity
from sedcore.analysis.ranges.plant import capacity_figures
from sedcore.analysis.ranges.spread import Range
from sedcore.analysis.steady.plant_capacity import PlantCapacity
from sedcore.files.outputs.answer_reports import capacity_html
from sedcore.language import gettext
from sedcore.model.display import Display
from sedcore.service.jobs.live import NoWorker, Turn
from sedcore.service.jobs.queue import JobQueue
from sedcore.text.materials import label_text
from sedcore.text.steady.plant_capacity import capacity_rows, capacity_verdict

from .. import layouts
from ..shell.browser import owner
from ..shell.file_names import file_name
from ..shell.forms import Setting, Typed, shown_scenario, slurry
from ..shell.ranges import Ranges
from .ranges import register_ranged_form

ROLE = layouts.steady.units.PAGE.role

page = layouts.steady.units
ids = layouts.steady.ids
answers = layouts.shell.answers


def _setting(shown: Typed) -> Setting:
    scenario = shown_scenario(shown)
    return Setting(scenario, Display.of(scenario, shown["units"]), {}, slurry(scenario))


def _capacity(scenario: Scenario, typed: Typed, ranges: Ranges) -> tuple[PlantCapacity, Range | None]:
    found = plant_capacity(scenario, typed.get("underflow_concentration"), bed_limit=typed.get("bed_limit"))
    members = ranges.find("plant", scenario, typed=found.typed)
    return found, members and members.around(capacity_figures(found))


def _answer(setting: Setting, typed: Typed, ranges: Ranges) -> list[Any]:
    scenario = setting.scenario
    units = setting.display.system
    if not scenario.units:
        advice = gettext(
            "Set the number of units on the editor's Vessel tab, or open a plant of three from the gallery."
        )
        return [answers.answer(gettext("This scenario has one tank."), advice), True, None]
    found, members = _capacity(scenario, typed, ranges)
    verdict = capacity_verdict(found, members, units)
    label = label_text(scenario.material.label)
    note = ranges.note(scenario, members, units)
    answer = answers.answer(verdict.headline, verdict.detail, verdict.abnormal, label, range_note=note)
    return [answer, False, layouts.shell.parts.text_table(capacity_rows(found, units))]


def register(app: Dash, queue: JobQueue) -> None:
    outputs = [
        Output(ids.UNITS_ANSWER, "children"),
        Output(ids.UNITS_OUTCOME, "hidden"),
        Output(ids.UNITS_TABLE, "children"),
    ]
    register_ranged_form(
        app,
        queue,
        page.ASK,
        ids.UNITS_PAGE.shown,
        _setting,
        outputs,
        _answer,
        lambda text: [answers.answer(text), False, None],
        [ids.UNITS_ANSWER],
    )

    @app.callback(
        Output(ids.UNITS_FILE, "data"),
        Input(ids.UNITS_REPORT, "n_clicks"),
        State(ids.UNITS_PAGE.shown, "data"),
        State(page.ASK.id("typed"), "data"),
        prevent_initial_call=True,
    )
    def report(_: int, shown: Typed, kept: Typed) -> Any:
        scenario = shown_scenario(shown)
        try:
            capacity = _capacity(scenario, kept["values"], Ranges(queue))
            with suppress(NoWorker):  # the file then says that it has no range
                capacity = _capacity(scenario, kept["values"], Ranges(queue, Turn(owner())))
        except InputError:
            raise PreventUpdate from None
        return {"content": capacity_html(*capacity, shown["units"]), "filename": file_name(scenario, "-capacity.html")}
