"""The planner: settings for the next hours, beside doing nothing."""

from typing import Any

from dash import dcc, html

from sedcore.language import N_, gettext, translated
from sedcore.text.studies.plan import GOALS

from ..shell.answers import answer, live, opener
from ..shell.forms import Entry, Form
from ..shell.parts import KEPT, Page, attributes, button, card, field, graph, job_controls, select
from ..shell.places import SIMULATE
from . import ids

PLAN = Form(ids.PLAN_JOB.name, (Entry("from", N_("Plan from"), "time"), Entry("for", N_("For"), unit="h")))
USUAL_GOAL = "usual"


def _question() -> Any:
    goals = {USUAL_GOAL: gettext("The usual for this plant"), **translated(GOALS)}
    controls = [
        *map(PLAN.field, PLAN.entries),
        field(
            ids.PLAN_GOAL,
            gettext("Goal"),
            control=select(goals, id=ids.PLAN_GOAL, value=USUAL_GOAL, **KEPT),
            kind="plan-goal",
        ),
        button(gettext("Make a plan"), "plan", "primary"),
        job_controls(ids.PLAN_JOB.name),
        PLAN.store(),
    ]
    limits = [html.Span(id=ids.PLAN_LIMITS), " ", button(gettext("Set limits"), "show-limits", "small")]
    row = html.Div(controls, className="study-row", **attributes(data_question="plan"))
    return card(gettext("The next hours"), row, hint=limits)


def _content() -> list[Any]:
    tools = [
        *opener(gettext("Open as a scenario"), ids.PLAN_OPENER.name),
        html.Button(gettext("One page to print"), id=ids.PLAN_PRINT, className="button"),
    ]
    steps = card(
        gettext("Steps"),
        html.Div(id=ids.PLAN_STEPS),
        html.Div(id=ids.PLAN_NOTES),
        html.Div(tools, className="tools"),
        hint=gettext("This is advice from a model. Nothing is sent to the plant."),
    )
    chart = card(gettext("The plan beside doing nothing"), graph(ids.PLAN_CHART, 400))
    body = [
        _question(),
        html.P(gettext("The question has changed since this answer."), className="notice earlier-question"),
        live(ids.PLAN_ANSWER),
        html.Div([chart, steps], id=ids.PLAN_OUTCOME, className="charts", hidden=True),
    ]
    return [html.Div(body, className="stack"), dcc.Store(id=ids.PLAN_QUESTION), dcc.Download(id=ids.PLAN_FILE)]


def invitation() -> Any:
    detail = gettext("It takes the state and the coming feed from the editor's scenario, and keeps every limit.")
    return answer(gettext("Find the settings for the next shift or storm."), detail)


PAGE = Page(ids.PLAN_PAGE.name, N_("Plan a shift"), SIMULATE, 40, _content, follows_editor=True, of_plant=True)
