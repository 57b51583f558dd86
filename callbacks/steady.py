"""The steady-state page."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from sedcore import Duty, InputError, SteadyState, figures, steady_state
from sedcore.analysis import questions
from sedcore.analysis.admissibility import REGIME_NAMES, reason
from sedcore.analysis.duties import family, reference_duty, running, trial_duty, what_if
from sedcore.analysis.operating_chart import operating_chart
from sedcore.analysis.readings import steady_readings
from sedcore.editing.draft import Draft, draft_of
from sedcore.figures.flux import family_figure, flux_hint, plotted_height
from sedcore.figures.operating import duty_point, operating_figure
from sedcore.model.asked import Asked
from sedcore.model.display import Display
from sedcore.service.jobs import JobQueue

from . import layouts
from .forms import Setting, Typed, register_form, register_opener, shown_scenario, slurry

page, parts = layouts.page_steady, layouts.parts
_CHART_POINTS = 80
_FIGURES = ("steady-flux", "steady-vessel", "steady-profiles", "chart-profile")


def _duty_setting(shown: Typed) -> Setting:
    scenario = shown_scenario(shown)
    today, shape = Duty.of_first_row(scenario), scenario.vessel.shape
    defaults = {"feed_solids": today.feed_solids, "underflow": today.underflow}
    defaults["height"] = float(shape.feed_height or shape.height)
    return Setting(scenario, Display.of(scenario, shown["units"]), defaults, f"{today} {shape.height}")


def _show_duty(setting: Setting, typed: Typed) -> list[Any]:
    scenario, display, units = setting.scenario, setting.display, setting.display.system
    given = Asked.of(**typed).in_si(scenario, may_be_zero=typed)
    shape, reference = scenario.vessel.shape, reference_duty(scenario)
    if given.get("height", 0) > shape.height * 1.001:
        raise InputError.at(("height",), "This is above the top of the vessel.")
    duty = trial_duty(scenario, given.get("feed_solids"), given.get("underflow"))
    state, tapers = steady_state(scenario, duty), shape.diameters.min() < shape.diameters.max()
    others, height = family(state), given.get("height", plotted_height(state))
    regime, why = REGIME_NAMES[state.regime], reason(state, units)
    flows = f"{display.text('solids_rate', duty.feed_solids)}, pumping {display.text('flow', duty.underflow)}"
    headline = f"{regime} at {flows}." if duty.feed_solids else f"{regime}."

    def slider(kind: Any, value: float, most: float) -> dict[str, float]:
        return {"value": display.show(kind, value), "max": display.show(kind, max(most, value))}

    sliders = {
        "feed_solids": slider("solids_rate", duty.feed_solids, 2 * reference.feed_solids),
        "underflow": slider("flow", duty.underflow, 2.5 * reference.underflow),
        "height": slider("length", height, shape.height),
    }
    draft = _what_if(state, units)
    return [
        layouts.forms.answer(headline, why, not state.admissible, scenario.material.label),
        {"sliders": sliders, "point": duty_point(duty, display)},
        draft,
        draft,
        [parts.tile(each.name, each.texts(display)[0], each.unit(display)) for each in steady_readings(state)],
        not tapers,
        flux_hint(state, units, height) + " Thin lines are other feeds; dashed ones are not admissible." * bool(others),
        parts.finding(regime, state.admissible, f"{flows}. {why}" if duty.feed_solids else why),
        figures.flux_figure(state, units, height, others),
        figures.vessel_figure(state, units),
        family_figure(state, units, height if tapers else None, others),
        figures.profile_figure(state, units),
    ]


def _what_if(state: SteadyState, units: str) -> Draft | None:
    """None where there is nothing to start from: no flow, or a top-fed vessel that packs."""
    duty = state.duty
    if (duty.feed_solids or duty.top_concentration) and (state.admissible or state.grid.has_feedwell):
        with suppress(InputError):
            return draft_of(what_if(state.scenario, duty, units))
    return None


def _refuse_duty(text: str) -> list[Any]:
    return [layouts.page_simulate.no_answer(text), {"sliders": {}}, None, None, *[no_update] * (4 + len(_FIGURES))]


def _ask_setting(shown: Typed) -> Setting:
    scenario = running(shown_scenario(shown))
    state, shape = steady_state(scenario), scenario.vessel.shape
    duty, limit = state.duty, float(shape.feed_height or shape.height)
    defaults = {
        "underflow_concentration": min(duty.feed_solids / duty.underflow, scenario.material.u_max),
        "feed_solids": duty.feed_solids,
        "bed_limit": limit,
        "bed_level": state.bed_level if state.admissible and state.bed_level > 0 else limit / 2,
    }
    return Setting(scenario, Display.of(scenario, shown["units"]), defaults, slurry(scenario))


def _answer_questions(setting: Setting, typed: Typed) -> list[Any]:
    scenario, display = setting.scenario, setting.display
    Asked.of(**typed).in_si(scenario)
    values = {e.key: display.typed(e.kind, float(setting.defaults[e.key]), 9) for e in page.ASK.entries if e.kind}
    density, feed, limit, level = (values | typed).values()
    asks: list[Callable[[], questions.Answer]] = [
        lambda: questions.pump_for_density(scenario, density, feed_solids=feed, bed_limit=limit),
        lambda: questions.most_throughput(scenario, density, bed_limit=limit),
        lambda: questions.highest_density(scenario, feed, bed_limit=limit),
        lambda: questions.match_bed_level(scenario, level, feed_solids=feed),
    ]
    titles, answers = {entry.key: entry.title for entry in page.ASK.entries}, []
    for ask in asks:
        try:
            answers.append(ask().sentence(display.system))
        except InputError as error:  # one question may have no answer while the others do
            problem = error.problems[0]
            answers.append(f"{titles.get(str(problem.place[0]), 'Schedule')}: {problem.message}")
    return answers


def _show_chart(shown: Typed | None) -> Any:
    scenario = shown_scenario(shown)
    assert shown
    basis, display = running(scenario), Display.of(scenario, shown["units"])
    chart, duty = operating_chart(basis, _CHART_POINTS), Duty.of_first_row(basis)
    notice = (
        "The first row lacks a feed or a pump rate, so the chart and the questions assume "
        f"{display.text('solids_rate', duty.feed_solids)}, pumping {display.text('flow', duty.underflow)}."
    )
    if duty.feed_concentration:
        notice += f" The feed is at {display.text('concentration', duty.feed_concentration)}."
    # The pump rate of a point is its throughput times its column's entry.
    pump = display.show("flow", display.to_si("solids_rate", 1.0) / chart.concentrations).tolist()
    figure = operating_figure(chart, shown["units"], Duty.of_first_row(scenario))
    points = {
        "feeds": display.show("solids_rate", chart.feed_solids).tolist(),
        "densities": display.show("concentration", chart.concentrations).tolist(),
        "pumpPerFeed": pump,
    }
    return {"figure": figure, "points": points}, notice, basis is scenario


def register(app: Dash, queue: JobQueue) -> None:
    def in_browser(name: str, *wiring: Any) -> None:
        app.clientside_callback(ClientsideFunction("steady", name), *wiring, prevent_initial_call=True)

    app.clientside_callback(
        ClientsideFunction("steady", "show"),
        Input("page", "data"),
        Input("scenario", "data"),
        Input("units", "value"),
        Input("design-task", "value"),
    )
    outputs = [
        Output("steady-answer", "children"),
        *(Output(name, "data") for name in ("steady-positions", "steady-draft", "chart-draft")),
        Output("steady-tiles", "children"),
        Output(page.DUTY.id("height", "field"), "hidden"),
        *(Output(name, "children") for name in ("steady-flux-hint", "chart-choice")),
        *(Output(name, "figure") for name in _FIGURES),
    ]
    register_form(app, page.DUTY, "steady-shown", _duty_setting, outputs, _show_duty, _refuse_duty)
    answers = [Output(f"ask-{name}", "children") for name in page.QUESTIONS]
    register_form(
        app, page.ASK, "steady-shown", _ask_setting, answers, _answer_questions, lambda text: [text] * len(answers)
    )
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
