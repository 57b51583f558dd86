"""The lab-tests page."""

import hashlib
from typing import Any

from dash import ALL, Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario, figures
from sedcore.analysis.calibration.lab.cylinder import MOST_TESTS, CylinderTests, check_tests
from sedcore.analysis.calibration.lab.details import read_densities, read_target
from sedcore.analysis.calibration.lab.findings import fit_findings
from sedcore.analysis.calibration.lab.outcome import CylinderFit
from sedcore.editing.draft import editable, with_unit
from sedcore.files.plant.cylinder_tests import details_in, only_tests, skipped_readings
from sedcore.files.plant.settling_rates import tests_and_rates
from sedcore.files.tables import CYLINDER, Reading
from sedcore.files.tables.reading import side_by_side
from sedcore.language import local_number
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.tasks.calibration import fit_payload
from sedcore.text.calibration.lab import fit_report

from .. import layouts
from ..editor.importer import Data, reading_of
from ..shell.browser import owner
from ..shell.forms import shown_scenario
from .calibration import register_calibration, tagged

ROLE = layouts.plant.lab.PAGE.role

page = layouts.plant.lab
ids = layouts.plant.ids
importer = layouts.editor.ids.LAB_IMPORTER
_DENSITIES = {"solids_density": ids.SOLIDS_DENSITY, "liquid_density": ids.LIQUID_DENSITY}


def _reading(queue: JobQueue, files: list[Data]) -> Reading:
    return side_by_side([reading_of(queue, file, CYLINDER) for file in files], [file["name"] for file in files])


def _tests(queue: JobQueue, plan: Data) -> CylinderTests:
    densities = read_densities(*plan["densities"])
    by_file = [reading_of(queue, file, CYLINDER) for file in plan["files"]]
    reading = side_by_side(by_file, [file["name"] for file in plan["files"]])
    evidence = tests_and_rates(reading, by_file, densities, plan["details"])
    check_tests(evidence, plan["law"])
    return evidence


def register(app: Dash, queue: JobQueue) -> None:
    def payload(plan: Data) -> bytes:
        return fit_payload(_tests(queue, plan), plan["law"], plan["stress_law"])

    register_calibration(app, queue, ids.LAB, importer, "fit", payload)
    app.clientside_callback("ready => !ready", Output(importer.add, "hidden"), Input(importer.ready, "data"))
    _register_form(app, queue)
    _register_results(app, queue)


def _register_form(app: Dash, queue: JobQueue) -> None:
    @app.callback(
        *(Output(density.box, "placeholder") for density in _DENSITIES.values()),
        Input(ids.LAB_PAGE.shown, "data"),
        prevent_initial_call=True,
    )
    def offer_densities(shown: Data | None) -> list[str]:
        densities = shown_scenario(shown).material.densities
        return [local_number(editable(density / 1000)) for density in (densities.solids, densities.liquid)]

    @app.callback(
        Output(ids.TEST_DETAILS, "children"),
        Output(ids.LAB.form, "hidden"),
        Output(ids.STRESS_LAW_BOX, "hidden"),
        Input(importer.ready, "data"),
        prevent_initial_call=True,
    )
    def show_fields(files: list[Data] | None) -> Any:
        if not files:
            return None, True, False
        reading = _reading(queue, files)
        fields = []
        # Typed details belong to one column of one file, and must not pass to another.
        keys = [
            f"{file['upload']} {each.heading}"
            for file in files
            for each in only_tests(reading_of(queue, file, CYLINDER)).series
        ]
        for key, series in list(zip(keys, only_tests(reading).series, strict=True))[:MOST_TESTS]:
            needs_height = series.role != "height" or series.times[0] > 0
            name = hashlib.sha256(key.encode()).hexdigest()[:16]
            fields.append(page.test_fields(name, series.heading, details_in(series.heading), needs_height))
        return [*fields, *map(layouts.shell.answers.notice, skipped_readings(reading))], False, not fields

    @app.callback(
        Output(ids.LAB.plan, "data"),
        Output(ids.TESTS_PROBLEM, "children"),
        Output(ids.detail_of_test(ALL, ALL) | {"field": True}, "data-problem"),
        *(Output(density.field, "data-problem") for density in _DENSITIES.values()),
        Input(ids.detail_of_test(ALL, ALL), "value"),
        Input(ids.LAW, "value"),
        Input(ids.STRESS_LAW, "value"),
        *(Input(density.box, "value") for density in _DENSITIES.values()),
        Input(ids.LAB.form, "hidden"),
        State(importer.ready, "data"),
        *(Input(density.box, "placeholder") for density in _DENSITIES.values()),
    )
    def check(
        texts: list[str | None], law: str, stress_law: str, solids: str, liquid: str, _: bool, files: Any, *usual: str
    ) -> Any:
        if not files or (not texts and only_tests(_reading(queue, files)).series):
            return None, "", [None] * len(texts), None, None
        places = [
            ("test", index, detail) for index in range(len(texts) // len(page.DETAILS)) for detail in page.DETAILS
        ]
        details: list[Data] = [{} for _ in range(len(texts) // len(page.DETAILS))]
        for (_name, index, detail), text in zip(places, texts, strict=True):
            details[index][detail] = with_unit(text or "", page.DETAILS[detail].unit)
        densities = [(typed or "").strip() or blank for typed, blank in zip((solids, liquid), usual, strict=True)]
        laws = {"law": law, "stress_law": stress_law}
        plan: Any = tagged({"files": files, "details": details, "densities": densities, **laws}, files)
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
        Output(ids.LAB.answer, "children"),
        Output(ids.LAB.results, "hidden"),
        Output(ids.LAB.material, "data"),
        *(
            Output(part, "children")
            for part in (ids.PARAMETERS, ids.UNIT_AREAS, ids.UNIT_AREAS_NOTE, ids.TARGET_PROBLEM)
        ),
        *(Output(chart, "figure") for chart in (ids.FIT_CHART, ids.LAWS_CHART, ids.DOSES_CHART)),
        Output(ids.DOSES_BOX, "hidden"),
        Input(ids.LAB.done, "data"),
        Input(ids.LAB_PAGE.shown, "data"),
        Input(ids.TARGET, "value"),
        prevent_initial_call=True,
    )
    def show(done: Data | None, shown: Data | None, typed: str | None) -> Any:
        if not shown:
            raise PreventUpdate
        if not (content := done and queue.result(owner(), done["id"])):
            return page.welcome(), True, *[no_update] * 9
        fit = CylinderFit.from_bytes(content)
        units = shown["units"]
        target = None
        problem = ""
        try:
            target = read_target(typed or "", fit.material.densities)
        except InputError as error:
            problem = error.problems[0].message
        plant = Scenario.from_dict(shown["draft"]) if shown.get("draft") else None
        report = fit_report(fit_findings(fit, plant, target), units)
        dosed = len(fit.doses) > 1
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
