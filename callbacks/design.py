"""The design page."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from sedcore import Scenario
from sedcore.analysis.duties import running
from sedcore.analysis.sizing import Brief, brief_defaults, size_thickener
from sedcore.analysis.state_point import clarifier_of, state_point
from sedcore.editing.draft import draft_of
from sedcore.figures.design import design_figure, state_point_figure
from sedcore.model.display import Display
from sedcore.service.jobs import JobQueue

from . import layouts
from .forms import Setting, Typed, register_form, register_opener, shown_scenario, slurry

page = layouts.page_design


def _own_bed_limit(scenario: Scenario) -> dict[str, str]:
    return {"bed_limit": limit.typed} if (limit := scenario.limits.max_bed_level) else {}


def _brief_setting(shown: Typed) -> Setting:
    scenario, brief = running(shown_scenario(shown)), Brief.of()
    typed = {"safety_factor": f"{brief.safety_factor:g}", "floor_slope": brief.floor_slope.typed}
    defaults = {**brief_defaults(scenario), **typed, "steepest_slope": "45 deg"} | _own_bed_limit(scenario)
    return Setting(scenario, Display.of(scenario, shown["units"]), defaults, slurry(scenario))  # type: ignore[arg-type]


def _size(setting: Setting, typed: Typed) -> list[Any]:
    sizing, units = size_thickener(setting.scenario, **_own_bed_limit(setting.scenario) | typed), setting.display.system
    label = setting.scenario.material.label
    results: list[Any] = [
        layouts.answers.answer(sizing.headline(units), sizing.detail(units), label=label),
        page.comparison(sizing, setting.display),
    ]
    for name, design in sizing.designs.items():
        drawn = [False, draft_of(sizing.scenario(name, units)), design_figure(sizing, name, units)] if design else None
        results += drawn or [True, None, no_update]
    return results


def _refuse_size(text: str) -> list[Any]:
    return [layouts.answers.answer(text), "No design yet.", *[True, None, no_update] * len(page.DESIGNS)]


def _clarifier_setting(shown: Typed) -> Setting:
    own = clarifier_of(Scenario.from_dict(shown["draft"])) if shown["draft"] else {}
    example = state_point(**page.EXAMPLE_CLARIFIER)
    return Setting(example.scenario, example.display(shown["units"]), page.EXAMPLE_CLARIFIER | own)


def _check_clarifier(setting: Setting, typed: Typed) -> list[Any]:
    point, units = state_point(**{**setting.defaults, **typed}), setting.display.system
    return [
        layouts.answers.answer(point.headline(units), point.detail(units), point.outcome != "passes"),
        draft_of(point.scenario),
        page.point_tiles(point, setting.display),
        state_point_figure(point, units),
    ]


def _refuse_clarifier(text: str) -> list[Any]:
    return [layouts.answers.answer(text), None, no_update, no_update]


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
