"""The steady-state page."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from sedcore import InputError, figures, steady_state
from sedcore.analysis.runs.judgement import judge_steady
from sedcore.analysis.runs.readings import steady_readings
from sedcore.analysis.steady.admissibility import reason, running_notes, standing
from sedcore.analysis.steady.duties import assumed_duty, family, reference_duty, running, trial_running
from sedcore.analysis.steady.operating_chart import operating_chart
from sedcore.editing.what_if import what_if_draft
from sedcore.figures.steady.flux import family_figure, flux_hint, plotted_height
from sedcore.figures.steady.operating import duty_point, operating_figure
from sedcore.model.display import Display
from sedcore.model.typed_values import SteadyInputs
from sedcore.service.jobs.queue import JobQueue
from sedcore.simulation.steady.running import normal_duty

from .. import layouts
from ..shell.forms import Setting, Typed, register_form, register_opener, shown_scenario

ROLE = layouts.steady.state.PAGE.role

page, parts = layouts.steady.state, layouts.shell.parts
_CHART_POINTS = 80
_FIGURES = ("steady-flux", "steady-vessel", "steady-profiles", "chart-profile")


def _duty_setting(shown: Typed) -> Setting:
    scenario = shown_scenario(shown)
    today, shape = normal_duty(scenario), scenario.vessel.shape
    defaults = {"feed_solids": today.feed_solids, "underflow": today.underflow}
    defaults["height"] = float(shape.feed_height or shape.height)
    return Setting(scenario, Display.of(scenario, shown["units"]), defaults, f"{today} {shape.height}")


def _show_duty(setting: Setting, typed: Typed) -> list[Any]:
    scenario, display, units = setting.scenario, setting.display, setting.display.system
    given = SteadyInputs.of(**typed).in_si(scenario, may_be_zero=typed)
    shape, reference = scenario.vessel.shape, reference_duty(scenario)
    if given.get("height", 0) > shape.height * 1.001:
        raise InputError.at(("height",), "This is above the top of the vessel.")
    tried = trial_running(scenario, given.get("feed_solids"), given.get("underflow"))
    duty = tried.duty
    state, tapers = steady_state(scenario, duty), shape.diameters.min() < shape.diameters.max()
    others, height = family(state), given.get("height", plotted_height(state))
    regime, why = standing(state), reason(state, units)
    abnormal = judge_steady(state).abnormal
    flows = f"{display.text('solids_rate', duty.feed_solids)}, pumping {display.text('flow', duty.underflow)}"
    outcome = regime if abnormal else "Steady"
    headline = f"{outcome} at {flows}." if duty.feed_solids else f"{outcome}."

    def slider(kind: Any, value: float, most: float) -> dict[str, float]:
        return {"value": display.show(kind, value), "max": display.show(kind, max(most, value))}

    sliders = {
        "feed_solids": slider("solids_rate", duty.feed_solids, 2 * reference.feed_solids),
        "underflow": slider("flow", duty.underflow, 2.5 * reference.underflow),
        "height": slider("length", height, shape.height),
    }
    draft = what_if_draft(state, units)
    return [
        layouts.shell.answers.answer(
            headline, why, abnormal, scenario.material.label, running_notes(scenario, tried, display)
        ),
        {"sliders": sliders, "point": duty_point(duty, display)},
        draft,
        draft,
        [parts.tile(each.name, each.texts(display)[0], each.unit(display)) for each in steady_readings(state)],
        not tapers,
        flux_hint(state, units, height) + " Thin lines are other feeds; dashed ones are not admissible." * bool(others),
        layouts.shell.answers.finding(regime, not abnormal, f"{flows}. {why}" if duty.feed_solids else why),
        figures.flux_figure(state, units, height, others),
        figures.vessel_figure(state, units),
        family_figure(state, units, height if tapers else None, others),
        figures.profile_figure(state, units),
    ]


def _refuse_duty(text: str) -> list[Any]:
    return [layouts.shell.answers.answer(text), {"sliders": {}}, None, None, *[no_update] * (4 + len(_FIGURES))]


def _show_chart(shown: Typed | None) -> Any:
    scenario = shown_scenario(shown)
    assert shown
    basis, display = running(scenario), Display.of(scenario, shown["units"])
    chart = operating_chart(basis, _CHART_POINTS)
    # The pump rate of a point is its throughput times its column's entry.
    pump = display.show("flow", display.to_si("solids_rate", 1.0) / chart.concentrations).tolist()
    figure = operating_figure(chart, shown["units"], normal_duty(scenario))
    points = {
        "feeds": display.show("solids_rate", chart.feed_solids).tolist(),
        "densities": display.show("concentration", chart.concentrations).tolist(),
        "pumpPerFeed": pump,
    }
    return {"figure": figure, "points": points}, assumed_duty(scenario, display), basis is scenario


def register(app: Dash, queue: JobQueue) -> None:
    def in_browser(name: str, *wiring: Any) -> None:
        app.clientside_callback(ClientsideFunction("steady", name), *wiring, prevent_initial_call=True)

    outputs = [
        Output("steady-answer", "children"),
        *(Output(name, "data") for name in ("steady-positions", "steady-draft", "chart-draft")),
        Output("steady-tiles", "children"),
        Output(page.DUTY.id("height", "field"), "hidden"),
        *(Output(name, "children") for name in ("steady-flux-hint", "chart-choice")),
        *(Output(name, "figure") for name in _FIGURES),
    ]
    register_form(app, page.DUTY, "steady-shown", _duty_setting, outputs, _show_duty, _refuse_duty)
    app.callback(
        Output("steady-chart", "data"),
        Output("steady-notice", "children"),
        Output("steady-notice", "hidden"),
        Input("steady-shown", "data"),
        prevent_initial_call=True,
    )(_show_chart)
    in_browser("place", Input("steady-positions", "data"))
    in_browser("chart", Output("operating", "figure"), Input("steady-chart", "data"), Input("steady-positions", "data"))
    register_opener(app, "steady")
    register_opener(app, "chart")
