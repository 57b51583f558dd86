"""The design page."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from sedcore import Scenario
from sedcore.analysis.steady.duties import assumed_duty, running
from sedcore.analysis.steady.sizing import SizingInputs, brief_defaults, own_rules, size_thickener
from sedcore.analysis.steady.state_point import clarifier_of, in_own_clarifier, sludge_notes, state_point
from sedcore.editing.draft import draft_of
from sedcore.figures.steady.design import design_figure, state_point_figure
from sedcore.model.display import Display
from sedcore.service.jobs.queue import JobQueue

from .. import layouts
from ..shell.forms import Setting, Typed, register_form, register_opener, shown_scenario, slurry

ROLE = layouts.steady.design.PAGE.role

page = layouts.steady.design
_NO_CLARIFIER = "example"


def _brief_setting(shown: Typed) -> Setting:
    scenario, brief = shown_scenario(shown), SizingInputs.of()
    typed = {"safety_factor": f"{brief.safety_factor:g}", "floor_slope": brief.floor_slope.typed}
    defaults = {**brief_defaults(running(scenario)), **typed, "steepest_slope": "45 deg"} | own_rules(scenario)
    return Setting(scenario, Display.of(scenario, shown["units"]), defaults, slurry(scenario))  # type: ignore[arg-type]


def _size(setting: Setting, typed: Typed) -> list[Any]:
    scenario, units = setting.scenario, setting.display.system
    sizing = size_thickener(running(scenario), **typed)
    notices = [] if "feed_solids" in typed else list(filter(None, [assumed_duty(scenario, setting.display)]))
    results: list[Any] = [
        layouts.shell.answers.answer(
            sizing.headline(units), sizing.detail(units), label=scenario.material.label, notices=notices
        ),
        page.comparison(sizing, setting.display),
    ]
    for name, design in sizing.designs.items():
        drawn = [False, draft_of(sizing.scenario(name, units)), design_figure(sizing, name, units)] if design else None
        results += drawn or [True, None, no_update]
    return results


def _refuse_size(text: str) -> list[Any]:
    return [layouts.shell.answers.answer(text), "No design yet.", *[True, None, no_update] * len(page.DESIGNS)]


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
    point, units = state_point(**used), setting.display.system
    from_editor = setting.subject != _NO_CLARIFIER
    notes = sludge_notes(setting.scenario.material, used) if from_editor else []
    notices = [" ".join(notes)] if notes else []
    return [
        layouts.shell.answers.answer(
            point.headline(units), point.detail(units), point.outcome != "passes", notices=notices
        ),
        draft_of(in_own_clarifier(point, setting.scenario, typed) if from_editor else point.scenario),
        page.point_tiles(point, setting.display),
        state_point_figure(point, units),
    ]


def _refuse_clarifier(text: str) -> list[Any]:
    return [layouts.shell.answers.answer(text), None, no_update, no_update]


def register(app: Dash, queue: JobQueue) -> None:
    app.clientside_callback(
        ClientsideFunction("design", "show"), Input("design-shown", "data"), Input("design-task", "value")
    )
    outputs = [Output("size-answer", "children"), Output("size-table", "children")]
    for name in (f"size-{design}" for design in page.DESIGNS):
        outputs += [Output(f"{name}-box", "hidden"), Output(f"{name}-draft", "data"), Output(name, "figure")]
        register_opener(app, name)
    register_form(app, page.BRIEF, "size-shown", _brief_setting, outputs, _size, _refuse_size)
    outputs = [
        Output("point-answer", "children"),
        Output("point-draft", "data"),
        Output("point-tiles", "children"),
        Output("point-chart", "figure"),
    ]
    register_form(app, page.CLARIFIER, "point-shown", _clarifier_setting, outputs, _check_clarifier, _refuse_clarifier)
    register_opener(app, "point")
