"""The standard drills on a saved plant."""

from typing import Any

from dash import Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario
from sedcore.language import gettext, ngettext, paragraph
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.owner_storage import OwnerStorage
from sedcore.service.storage.scenario_library import ScenarioLibrary
from sedcore.service.tasks.site_drills import read_scaled, standard_payloads
from sedcore.service.training.drills import Drills
from sedcore.text.materials import label_text
from sedcore.training.drill import Drill, read_drill
from sedcore.training.site.standard import STANDARD, Scaled
from sedcore.training.text.drills import trouble_text
from sedcore.training.text.marks import asked

from .. import layouts
from ..shell.browser import owner
from ..shell.incidents import kept_here
from ..shell.jobs import register_job
from ..shell.results import Job

ids = layouts.training.ids
options = layouts.shell.controls.options

ROLE = layouts.training.instructor.PAGE.role

_OPEN = "open"


def _outcome(made: list[Scaled], drills: list[Drill], units: str) -> list[Any]:
    saved = ngettext("{count} drill is saved as yours.", "{count} drills are saved as yours.", len(drills))
    if not drills:
        return [layouts.shell.answers.answer(gettext("No drill could be made."), made[0].why_not, abnormal=True)]
    material = drills[0].scenario.material
    is_assumed = not material.dose_response and any(each.scenario.uses_flocculant for each in drills)
    detail = paragraph(
        gettext("Give them to a class under Classes, or change one in the Drill editor."),
        gettext("Your material has no dose response, so the drills use an illustrative one.") if is_assumed else None,
        kept_here(),
    )
    rows: list[list[Any]] = [
        [
            drill.name,
            trouble_text(drill, drill.display(units)),
            [html.Div(asked(mark, drill.display(units))) for mark in drill.marks],
        ]
        for drill in drills
    ]
    rows += [[gettext(STANDARD[each.key].name), each.why_not, gettext("Not made")] for each in made if not each.text]
    table = layouts.training.parts.word_table((gettext("Drill"), gettext("Hidden fault"), gettext("Pass marks")), rows)
    hint = gettext("In five tries of each, the reference response always passed and doing nothing always failed.")
    return [
        layouts.shell.answers.answer(saved, detail, False, label_text(material.label)),
        layouts.shell.parts.card(gettext("What was made"), table, hint=hint),
    ]


def register(app: Dash, queue: JobQueue) -> None:
    library = ScenarioLibrary(queue.engine)

    def plant_of(key: str | None, draft: dict[str, Any] | None) -> Scenario:
        if key and key != _OPEN:
            return library.open(key)[1]
        if not draft:
            raise InputError.at((), gettext("The open scenario has marked fields. Correct them on the Simulate page."))
        return Scenario.from_dict(draft)

    draft = State(layouts.shell.ids.SCENARIO, "data")

    @app.callback(
        Output(ids.SITE_PLANT, "options"),
        Output(ids.SITE_PLANT, "value"),
        Output(ids.SITE_UNIT, "options"),
        Output(ids.SITE_UNIT, "value"),
        Output(ids.SITE_UNIT_BOX, "hidden"),
        Input(ids.INSTRUCTOR_TAB, "value"),
        Input(ids.INSTRUCTOR_PAGE.shown, "data"),
        Input(ids.SITE_PLANT, "value"),
        State(ids.SITE_UNIT, "value"),
        draft,
    )
    def list_plants(tab: str, _shown: object, chosen: str | None, unit: str | None, draft: Any) -> Any:
        if tab != "plant":
            raise PreventUpdate
        plants = {each.id: each.name for each in library.search()} | {_OPEN: gettext("The scenario open in Simulate")}
        chosen = chosen if chosen in plants else next(iter(plants))
        try:
            names = [each.name for each in plant_of(chosen, draft).units]
        except InputError:
            names = []
        unit = unit if unit in names else next(iter(names), None)
        return options(plants), chosen, options({name: name for name in names}), unit, not names

    app.clientside_callback(
        "(clicks, plant, unit, draft) => ({ clicks, plant, unit, draft })",  # untranslated: a script
        Output(ids.SITE_DRILLS.request, "data"),
        Input(ids.MAKE_DRILLS, "n_clicks"),
        State(ids.SITE_PLANT, "value"),
        State(ids.SITE_UNIT, "value"),
        draft,
        prevent_initial_call=True,
    )

    def payloads(request: dict[str, Any]) -> list[bytes]:
        plant = plant_of(request.get("plant"), request.get("draft"))
        return standard_payloads(plant, request.get("unit") if plant.units else None)

    register_job(app, queue, ids.SITE_DRILLS.name, "standard-drill", payloads)

    @app.callback(
        Output(ids.SITE_OUTCOME, "children"),
        Output(ids.DRILL_SAVED, "data", allow_duplicate=True),
        Input(ids.SITE_DRILLS.done, "data"),
        Input(ids.SITE_DRILLS.request, "data"),
        State(layouts.shell.ids.UNITS, "value"),
        prevent_initial_call=True,
    )
    def keep(done: Job, request: object, units: str) -> Any:
        # After a reload the finished job is still in its store, but nobody has asked for it.
        is_new = done and request and f"{ids.SITE_DRILLS.done}.data" in ctx.triggered_prop_ids
        made = [read_scaled(each) for each in queue.results(owner(), done["id"]) if each] if done and is_new else []
        if not done or not made:
            return None, no_update
        drills = Drills(OwnerStorage(queue.engine, owner()))
        try:
            kept = [read_drill(drills.keep(each.text)) for each in made if each.text]
        except InputError as error:
            return layouts.shell.answers.answer(error.problems[0].message, abnormal=True), done["id"]
        return _outcome(made, kept, units), done["id"]
