"""The lab-tests page and the material library."""

import hashlib
from contextlib import suppress
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario, figures
from sedcore.analysis.calibration.lab.cylinder import CylinderTest
from sedcore.analysis.calibration.lab.findings import fit_report
from sedcore.analysis.calibration.lab.fit import MOST_TESTS, Fit, check_tests
from sedcore.editing.draft import editable, with_unit
from sedcore.files.plant.cylinder_tests import cylinder_tests, details_in, read_densities, read_target, skipped_readings
from sedcore.files.tables import CYLINDER, Reading
from sedcore.files.tables.reading import side_by_side
from sedcore.model.quantities.concentration import Densities
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage.material_library import MaterialLibrary
from sedcore.service.tasks.calibration import fit_payload

from .. import layouts
from ..editor.importer import Data, reading_of, shelf
from ..shell.browser import owner
from ..shell.forms import shown_scenario
from .calibration import register_page, tagged

ROLE = layouts.plant.lab.PAGE.role

page = layouts.plant.lab
_DENSITIES = ("solids_density", "liquid_density")


def _reading(queue: JobQueue, files: list[Data]) -> Reading:
    return side_by_side([reading_of(queue, file, CYLINDER) for file in files], [file["name"] for file in files])


def _tests(queue: JobQueue, plan: Data) -> tuple[list[CylinderTest], Densities]:
    densities = read_densities(*plan["densities"])
    tests = cylinder_tests(_reading(queue, plan["files"]), densities, plan["details"])
    check_tests(tests)
    return tests, densities


def register(app: Dash, queue: JobQueue) -> None:
    register_page(app, queue, "lab", "fit", lambda plan: fit_payload(*_tests(queue, plan), plan["law"]))
    app.clientside_callback("ready => !ready", Output("lab-add", "hidden"), Input("lab-ready", "data"))
    _register_form(app, queue)
    _register_results(app, queue)

    @app.callback(
        Output("material-library", "children"),
        Input("material-removal", "data"),
        Input("lab-shown", "data"),
        Input("lab-saved", "children"),
        Input("replay-saved", "children"),
        prevent_initial_call=True,
    )
    def show_library(removal: Data | None, *_: Any) -> Any:
        library = MaterialLibrary(shelf(queue))
        if removal and ctx.triggered_id == "material-removal":
            with suppress(InputError):  # already removed in another tab
                library.remove(removal["name"])
        return page.library(library.materials(), library.own())


def _register_form(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        *(Output(f"lab-{key}", "placeholder") for key in _DENSITIES),
        Input("lab-shown", "data"),
        prevent_initial_call=True,
    )
    def offer_densities(shown: Data | None) -> list[str]:
        densities = shown_scenario(shown).material.densities
        return [editable(density / 1000) for density in (densities.solids, densities.liquid)]

    @app.callback(
        Output("lab-details", "children"),
        Output("lab-form", "hidden"),
        Input("lab-ready", "data"),
        prevent_initial_call=True,
    )
    def show_fields(files: list[Data] | None) -> Any:
        if not files:
            return None, True
        reading, fields = _reading(queue, files), []
        # Typed details belong to one column of one file, and must not pass to another.
        keys = [
            f"{file['upload']} {each.heading}" for file in files for each in reading_of(queue, file, CYLINDER).series
        ]
        for key, series in list(zip(keys, reading.series, strict=True))[:MOST_TESTS]:
            needs_height = series.role != "height" or series.times[0] > 0
            name = hashlib.sha256(key.encode()).hexdigest()[:16]
            fields.append(page.test_fields(name, series.heading, details_in(series.heading), needs_height))
        return [*fields, *map(layouts.shell.answers.notice, skipped_readings(reading))], False

    @app.callback(
        Output("lab-plan", "data"),
        Output("lab-problem", "children"),
        Output({"lab-test": ALL, "detail": ALL, "field": True}, "data-problem"),
        *(Output(f"lab-{key}-field", "data-problem") for key in _DENSITIES),
        Input({"lab-test": ALL, "detail": ALL}, "value"),
        Input("lab-law", "value"),
        *(Input(f"lab-{key}", "value") for key in _DENSITIES),
        Input("lab-form", "hidden"),
        State("lab-ready", "data"),
        *(Input(f"lab-{key}", "placeholder") for key in _DENSITIES),
    )
    def check(texts: list[str | None], law: str, solids: str, liquid: str, _: bool, files: Any, *usual: str) -> Any:
        if not files or not texts:
            return None, "", [None] * len(texts), None, None
        places = [
            ("test", index, detail) for index in range(len(texts) // len(page.DETAILS)) for detail in page.DETAILS
        ]
        details: list[Data] = [{} for _ in range(places[-1][1] + 1)]
        for (_name, index, detail), text in zip(places, texts, strict=True):
            details[index][detail] = with_unit(text or "", page.DETAILS[detail][2])
        densities = [(typed or "").strip() or blank for typed, blank in zip((solids, liquid), usual, strict=True)]
        plan: Any = tagged({"files": files, "details": details, "densities": densities, "law": law}, files)
        marks: dict[Any, str] = {}
        try:
            _tests(queue, plan)
        except InputError as error:
            plan = False
            marks = {problem.place: problem.message for problem in error.problems}
        at_fields = [marks.pop(place, None) for place in places], *(marks.pop((key,), None) for key in _DENSITIES)
        return plan, "\n".join(marks.values()), *at_fields


def _register_results(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        Output("lab-answer", "children"),
        Output("lab-results", "hidden"),
        Output("lab-material", "data"),
        *(Output(f"lab-{name}", "children") for name in ("parameters", "areas", "areas-note", "target-problem")),
        *(Output(f"lab-{name}", "figure") for name in ("fit", "laws", "doses")),
        Output("lab-doses-box", "hidden"),
        Input("lab-done", "data"),
        Input("lab-shown", "data"),
        Input("lab-target", "value"),
        prevent_initial_call=True,
    )
    def show(done: Data | None, shown: Data | None, typed: str | None) -> Any:
        if not shown:
            raise PreventUpdate
        if not (content := done and queue.result(owner(), done["id"])):
            return layouts.shell.answers.answer(*page.WELCOME), True, *[no_update] * 9
        fit, units, target, problem = Fit.from_bytes(content), shown["units"], None, ""
        try:
            target = read_target(typed or "", fit.material.densities)
        except InputError as error:
            problem = error.problems[0].message
        report = fit_report(fit, units, Scenario.from_dict(shown["draft"]) if shown.get("draft") else None, target)
        dosed = len({test.dose for test in fit.tests}) > 1
        return (
            page.fit_answer(report),
            False,
            fit.material.to_dict(),
            layouts.shell.parts.text_table(report.parameters),
            layouts.shell.parts.text_table(report.unit_areas) if report.unit_areas else None,
            report.unit_area_note,
            problem,
            figures.fit_figure(fit, units),
            figures.fitted_laws_figure(fit, units),
            figures.dose_figure(fit) if dosed else no_update,
            not dosed,
        )
