"""The steady-state page."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from sedcore import Duty, InputError, figures, steady_state
from sedcore.analysis.ranges.steady import state_figures
from sedcore.analysis.runs.judgement import judge_steady
from sedcore.analysis.runs.readings import steady_readings
from sedcore.analysis.steady.admissibility import standing_of
from sedcore.analysis.steady.duties import Baseline
from sedcore.analysis.steady.operating_chart import chart_around
from sedcore.editing.what_if import what_if_draft
from sedcore.figures.steady.flux import flux_hint, plotted_height, profiles_figure
from sedcore.figures.steady.operating import duty_point, operating_figure
from sedcore.language import gettext, paragraph
from sedcore.model.display import Display, Kind
from sedcore.model.typed_values import SteadyInputs
from sedcore.service.jobs.queue import JobQueue
from sedcore.text.materials import label_text
from sedcore.text.ranges.notes import band_hint
from sedcore.text.ranges.steady import is_at_risk, state_reason
from sedcore.text.steady import states

from .. import layouts
from ..shell.forms import Typed, register_opener, shown_scenario
from ..shell.ranges import Ranges
from .ranges import register_ranged_form
from .setting import BaselineSetting

ROLE = layouts.steady.state.PAGE.role

page = layouts.steady.state
ids = layouts.steady.ids
answers = layouts.shell.answers
_CHART_POINTS = 40
_FIGURES = (ids.FLUX, ids.VESSEL, ids.PROFILES, ids.CHART_PROFILE)


def _duty_setting(shown: Typed) -> BaselineSetting:
    scenario = shown_scenario(shown)
    baseline = Baseline(scenario)
    today = baseline.duty
    shape = scenario.vessel.shape
    defaults = {"feed_solids": today.feed_solids, "underflow": today.underflow}
    defaults["height"] = float(shape.feed_height or shape.height)
    display = Display.of(scenario, shown["units"])
    return BaselineSetting(scenario, display, defaults, f"{today} {shape.height}", baseline=baseline)


def _show_duty(setting: BaselineSetting, typed: Typed, ranges: Ranges) -> list[Any]:
    scenario = setting.scenario
    display = setting.display
    units = display.system
    shape = scenario.vessel.shape
    given = SteadyInputs.of(**typed).in_si(scenario, may_be_zero=typed)
    if given.get("height", 0) > shape.height * 1.001:
        raise InputError.at(("height",), gettext("This is above the top of the vessel."))

    tried = setting.baseline.trial(given.get("feed_solids"), given.get("underflow"))
    duty = tried.duty
    state = steady_state(scenario, duty)
    others = setting.baseline.other_feeds(duty.underflow)
    height = given.get("height", plotted_height(state))
    tapers = shape.diameters.min() < shape.diameters.max()
    abnormal = judge_steady(state).abnormal
    standing = standing_of(state)

    headline = states.state_headline(duty, standing if abnormal else None, display)
    trial = {key: given[key] for key in ("feed_solids", "underflow") if key in given}
    members = ranges.find("state", scenario, trial=trial)
    found = members and members.around(state_figures(state))
    reason = state_reason(state, found, display)
    notes = states.running_notes(scenario, tried, display)
    notes += states.influent_notes(scenario, duty, setting.baseline.duty, display)
    family_hint = gettext("Thin lines are other feeds; dashed ones are not admissible.") if others else ""
    draft = what_if_draft(state, units)
    label = label_text(scenario.material.label)
    readings = steady_readings(state)
    return [
        answers.answer(
            headline, reason, abnormal or is_at_risk(found), label, notes, ranges.note(scenario, found, units)
        ),
        {"sliders": _sliders(setting, duty, height), "point": duty_point(duty, display)},
        draft,
        draft,
        [layouts.shell.parts.tile(each.name, each.texts(display)[0], each.unit(display)) for each in readings],
        not tapers,
        paragraph(flux_hint(state, units, height), family_hint, band_hint(found)),
        answers.finding(
            states.standing_name(standing), not abnormal, paragraph(states.duty_text(duty, display), reason)
        ),
        figures.flux_figure(state, units, height, others, bands=bool(found)),
        figures.vessel_figure(state, units),
        profiles_figure(state, units, height if tapers else None, others),
        figures.profile_figure(state, units),
    ]


def _sliders(setting: BaselineSetting, duty: Duty, height: float) -> dict[str, dict[str, float]]:
    def slider(kind: Kind, value: float, most: float) -> dict[str, float]:
        return {"value": setting.display.show(kind, value), "max": setting.display.show(kind, max(most, value))}

    usual = setting.baseline.workable_duty
    return {
        "feed_solids": slider("solids_rate", duty.feed_solids, 2 * usual.feed_solids),
        "underflow": slider("flow", duty.underflow, 2.5 * usual.underflow),
        "height": slider("length", height, setting.scenario.vessel.shape.height),
    }


def _refuse_duty(text: str) -> list[Any]:
    return [answers.answer(text), {"sliders": {}}, None, None, *[no_update] * (4 + len(_FIGURES))]


def _show_chart(shown: Typed | None) -> Any:
    baseline = Baseline(shown_scenario(shown))
    assert shown
    display = Display.of(baseline.scenario, shown["units"])
    chart = chart_around(baseline.workable, _CHART_POINTS)
    points = {
        "densities": display.show("concentration", chart.concentrations).tolist(),
        # The pump rate of a point is its throughput over its column's entry.
        "feedPerPump": (1 / display.show("flow", display.to_si("solids_rate", 1.0) / chart.concentrations)).tolist(),
    }
    figure = operating_figure(chart, shown["units"], baseline.duty)
    assumption = paragraph(*states.assumption_notes(baseline, display))
    return {"figure": figure, "points": points}, assumption, not assumption


def register(app: Dash, queue: JobQueue) -> None:
    def in_browser(name: str, *wiring: Any) -> None:
        app.clientside_callback(ClientsideFunction("steady", name), *wiring, prevent_initial_call=True)

    outputs = [
        Output(ids.STATE_ANSWER, "children"),
        *(Output(name, "data") for name in (ids.POSITIONS, ids.STATE_WHAT_IF.draft, ids.CHART_WHAT_IF.draft)),
        Output(ids.STATE_TILES, "children"),
        Output(page.DUTY.field_ids("height").field, "hidden"),
        *(Output(name, "children") for name in (ids.FLUX_HINT, ids.CHART_CHOICE)),
        *(Output(name, "figure") for name in _FIGURES),
    ]
    ranged = [ids.STATE_ANSWER, ids.CHART_CHOICE, ids.FLUX, ids.FLUX_HINT]
    register_ranged_form(
        app, queue, page.DUTY, ids.STATE_PAGE.shown, _duty_setting, outputs, _show_duty, _refuse_duty, ranged
    )
    app.callback(
        Output(ids.CHART_DATA, "data"),
        Output(ids.ASSUMPTION, "children"),
        Output(ids.ASSUMPTION, "hidden"),
        Input(ids.STATE_PAGE.shown, "data"),
        prevent_initial_call=True,
    )(_show_chart)
    positions = Input(ids.POSITIONS, "data")
    in_browser("place", positions)
    in_browser("chart", Output(ids.OPERATING_CHART, "figure"), Input(ids.CHART_DATA, "data"), positions)
    register_opener(app, ids.STATE_WHAT_IF.name)
    register_opener(app, ids.CHART_WHAT_IF.name)
