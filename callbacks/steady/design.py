"""The design page."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from sedcore import Scenario
from sedcore.analysis.ranges.sizing import sizing_brief, sizing_figures
from sedcore.analysis.steady.duties import Baseline
from sedcore.analysis.steady.own_clarifier import after_sludge_moves, clarifier_of, in_own_clarifier, sludge_differences
from sedcore.analysis.steady.sizing import SizingInputs, own_rules, size_thickener, sizing_defaults
from sedcore.analysis.steady.state_point import state_point
from sedcore.editing.draft import draft_of
from sedcore.figures.steady.design import design_figure, state_point_figure
from sedcore.language import gettext, paragraph
from sedcore.model.display import Display
from sedcore.service.jobs.queue import JobQueue
from sedcore.text.materials import label_text
from sedcore.text.ranges.steady import sizing_answer, sizing_values
from sedcore.text.steady.state_point import sludge_notes, state_point_detail, state_point_headline
from sedcore.text.steady.states import assumption_notes, basin_note

from .. import layouts
from ..shell.forms import Setting, Typed, register_form, register_opener, shown_scenario, slurry
from ..shell.ranges import Ranges
from .ranges import register_ranged_form
from .setting import BaselineSetting

ROLE = layouts.steady.design.PAGE.role

page = layouts.steady.design
ids = layouts.steady.ids
_NO_CLARIFIER = "example"


def _brief_setting(shown: Typed) -> BaselineSetting:
    scenario = shown_scenario(shown)
    baseline = Baseline(scenario)
    blank = SizingInputs.of()
    defaults: dict[str, float | str] = {
        **sizing_defaults(baseline.workable),
        "safety_factor": f"{blank.safety_factor:g}",
        "floor_slope": blank.floor_slope.typed,
        "steepest_slope": "45 deg",
        **own_rules(scenario),
    }
    display = Display.of(scenario, shown["units"])
    return BaselineSetting(scenario, display, defaults, slurry(scenario), baseline=baseline)


def _size(setting: BaselineSetting, typed: Typed, ranges: Ranges) -> list[Any]:
    display = setting.display
    units = display.system
    sizing = size_thickener(setting.baseline.workable.scenario, **typed)
    members = ranges.find("designs", sizing.basis, **sizing_brief(sizing))
    found = members and members.around(sizing_figures(sizing))
    headline, detail = sizing_answer(sizing, found, display)
    results: list[Any] = [
        layouts.shell.answers.answer(
            headline,
            detail,
            label=label_text(setting.scenario.material.label),
            notices=[] if "feed_solids" in typed else assumption_notes(setting.baseline, display),
            range_note=ranges.note(sizing.basis, found, display.system),
        ),
        page.comparison(sizing, display, sizing_values(found, display)),
    ]
    for name, design in sizing.designs.items():
        drawn = [False, draft_of(sizing.scenario(name, units)), design_figure(sizing, name, units)] if design else None
        results += drawn or [True, None, no_update]
    return results


def _refuse_size(text: str) -> list[Any]:
    return [layouts.shell.answers.answer(text), gettext("No design yet."), *[True, None, no_update] * len(page.DESIGNS)]


def _clarifier_setting(shown: Typed) -> Setting:
    example = state_point(**page.EXAMPLE_CLARIFIER)
    scenario = Scenario.from_dict(shown["draft"]) if shown["draft"] else example.scenario
    own = clarifier_of(scenario) if shown["draft"] else {}
    defaults = {key: value for key, value in page.EXAMPLE_CLARIFIER.items() if key != "svi" or "v0" not in own}
    # Typed values give way when the editor's clarifier changes.
    subject = str(own) if own else _NO_CLARIFIER
    return Setting(scenario if own else example.scenario, example.display(shown["units"]), defaults | own, subject)


def _check_clarifier(setting: Setting, typed: Typed) -> list[Any]:
    given = {key: value for key, value in setting.defaults.items() if key not in ("v0", "r") or "svi" not in typed}
    used: Typed = given | typed
    point = state_point(**used)
    units = setting.display.system
    from_editor = setting.subject != _NO_CLARIFIER
    notes = sludge_notes(sludge_differences(setting.scenario.material, used)) if from_editor else []
    notices = [paragraph(*notes)] if notes else []
    display = point.display(units)
    own = in_own_clarifier(point, setting.scenario, typed) if from_editor else point.scenario
    if own.basin:
        moved = basin_note(after_sludge_moves(own), Display.of(own, units))
        notices.append(
            paragraph(gettext("The state point holds the MLSS, but your basin gives up sludge at these flows."), moved)
        )
    return [
        layouts.shell.answers.answer(
            state_point_headline(point, display),
            state_point_detail(point, display),
            point.outcome != "passes",
            notices=notices,
        ),
        draft_of(own),
        page.point_tiles(point, setting.display),
        state_point_figure(point, units),
    ]


def _refuse_clarifier(text: str) -> list[Any]:
    return [layouts.shell.answers.answer(text), None, no_update, no_update]


def register(app: Dash, queue: JobQueue) -> None:
    app.clientside_callback(
        ClientsideFunction("design", "show"), Input(ids.DESIGN_PAGE.shown, "data"), Input(ids.TASK_SWITCH, "value")
    )
    outputs = [Output(ids.SIZING.answer, "children"), Output(ids.SIZING_TABLE, "children")]
    for drawing in page.DRAWINGS.values():
        outputs += [Output(drawing.box, "hidden"), Output(drawing.draft, "data"), Output(drawing.chart, "figure")]
        register_opener(app, drawing.name)
    ranged = [ids.SIZING.answer, ids.SIZING_TABLE]
    register_ranged_form(app, queue, page.BRIEF, ids.SIZING.shown, _brief_setting, outputs, _size, _refuse_size, ranged)
    outputs = [
        Output(ids.STATE_POINT.answer, "children"),
        Output(ids.POINT_RUN.draft, "data"),
        Output(ids.POINT_TILES, "children"),
        Output(ids.POINT_CHART, "figure"),
    ]
    register_form(
        app, page.CLARIFIER, ids.STATE_POINT.shown, _clarifier_setting, outputs, _check_clarifier, _refuse_clarifier
    )
    register_opener(app, ids.POINT_RUN.name)
