"""What the Now page shows."""

from typing import Any

from dash import Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError
from sedcore.analysis.tracking.outlook import MOVES
from sedcore.analysis.tracking.present import Present
from sedcore.figures.tracking.present import estimated_vessel_figure, outlook_figure
from sedcore.language import gettext
from sedcore.model.quantities.units import DAY
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.tracking.clock import plant_now
from sedcore.service.tracking.simulated import SIMULATED
from sedcore.text.tracking import present as words
from sedcore.text.tracking.remarks import corrections_text, remarks_text

from .. import layouts
from .service import tracking

ROLE = layouts.now.screen.PAGE.role

ids = layouts.now.ids
parts = layouts.shell.parts
options = layouts.shell.controls.options

_MOST_PROBLEMS = 2
_OF_ESTIMATE = {
    "units": Output(ids.UNIT, "options"),
    "unit": Output(ids.UNIT, "value"),
    "moves": Output(ids.MOVE, "options"),
    "move": Output(ids.MOVE, "value"),
    "chart": Output(ids.CHART, "figure"),
    "vessel": Output(ids.VESSEL, "figure"),
    "readings": Output(ids.READINGS, "children"),
    "flows": Output(ids.FLOWS, "children"),
    "no_advice": Output(ids.ADVISING, "hidden"),
    "move_answer": Output(ids.MOVE_ANSWER, "children"),
    "remarks": Output(ids.REMARKS, "children"),
    "scores": Output(ids.SCORES, "children"),
}


def _age(present: Present, plant: str, now: float) -> list[Any]:
    badge = [html.Strong(gettext("SIMULATED PLANT"), className="badge simulated"), " "] * (plant == SIMULATED)
    if not present.estimates:
        return badge
    read = min(map(present.last_read, present.in_use()))
    return [
        *badge,
        gettext("Last reading {time}, {age} ago", time=words.stamp(present, read), age=words.age_text(now - read)),
    ]


def _estimate(present: Present, unit: str, move: str, units: str, is_sound: bool) -> dict[str, Any]:
    display = words.display_of(present, units)
    moves = present.moves() if is_sound else ["none"]
    move = move if move in moves else "none"
    remarks = [
        html.P(text, className="finding") for text in remarks_text(present, unit, present.tracker.time - 2 * DAY)
    ]
    scores = words.score_rows(present, unit, display)
    score_hint = f"{words.score_note(present)} {corrections_text(present, unit, display)}"
    return {
        "moves": options({name: gettext(MOVES[name].label) for name in moves}),
        "move": move,
        "chart": outlook_figure(present, unit, display, move),
        "vessel": estimated_vessel_figure(present, unit, display),
        "readings": parts.text_table(words.reading_rows(present, unit, display, move)),
        "flows": words.flows_text(present, unit, display, move),
        "no_advice": not is_sound,
        "move_answer": " ".join(words.limit_texts(present, display, move)) if move != "none" else "",
        "remarks": parts.card(gettext("Noticed"), *remarks) if remarks else None,
        "scores": parts.card(gettext("How the forecasts have done"), parts.text_table(scores), hint=score_hint)
        if scores[1:]
        else None,
    }


def _screen(present: Present, plant: str, unit: str | None, move: str, units: str) -> dict[str, Any]:
    now = plant_now()
    verdict = words.present_verdict(present, now, units)
    problems = tracking().problems(plant)[-_MOST_PROBLEMS:]
    shown: dict[str, Any] = dict.fromkeys(_OF_ESTIMATE, no_update)
    if unit not in present.data:
        first = present.first_crossing()
        unit = first[0] if first else next(iter(present.estimates or present.data))
    if unit in present.estimates:
        shown |= _estimate(present, unit, move, units, present.standing(now) == "sound")
    return shown | {
        "units": options({name: name for name in present.data if name}),
        "unit": unit,
        "no_estimate": unit not in present.estimates,
        "age": _age(present, plant, now),
        "answer": layouts.shell.answers.answer(verdict.headline, verdict.detail, verdict.abnormal, notices=problems),
    }


def register(app: Dash, queue: JobQueue) -> None:
    # The tick goes on while another page is in view, and must then cost the server nothing.
    app.clientside_callback(
        f"(ticks) => sedcore.page === '{ids.NOW_PAGE.name}' ? {{ ticks }} : dash_clientside.no_update",
        Output(ids.STORED, "data"),
        Input(ids.TICK, "n_intervals"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output(ids.PLANT, "options"),
        Output(ids.PLANT, "value"),
        Output(ids.INVITATION, "hidden"),
        Output(ids.SCREEN, "hidden"),
        Input(ids.NOW_PAGE.shown, "data"),
        Input(ids.SHOW_SIMULATED, "n_clicks"),
        Input(ids.STORED, "data"),
        State(ids.PLANT, "value"),
        prevent_initial_call=True,
    )
    def choose(_shown: object, _clicks: int, _stored: object, plant: str | None) -> Any:
        followed = tracking().plants.names()
        offered = followed | {SIMULATED: gettext("A simulated plant")}
        if ctx.triggered_id == ids.SHOW_SIMULATED:
            plant = SIMULATED
        elif plant not in offered:
            plant = next(iter(followed), None)
        return options(offered), plant, plant is not None, plant is None

    @app.callback(
        output={
            **_OF_ESTIMATE,
            "no_estimate": Output(ids.ESTIMATE, "hidden"),
            "age": Output(ids.AGE, "children"),
            "answer": Output(ids.ANSWER, "children"),
        },
        inputs=[
            Input(ids.PLANT, "value"),
            Input(ids.UNIT, "value"),
            Input(ids.MOVE, "value"),
            Input(ids.NOW_PAGE.shown, "data"),
            Input(ids.STORED, "data"),
        ],
        prevent_initial_call=True,
    )
    def show(plant: str | None, unit: str | None, move: str, shown: dict[str, Any] | None, _stored: object) -> Any:
        if not plant or not shown:
            raise PreventUpdate
        try:
            with tracking().present(plant) as present:
                return _screen(present, plant, unit, move, shown["units"])
        except InputError as error:
            refusal = layouts.shell.answers.answer(str(error), abnormal=True)
            return dict.fromkeys(_OF_ESTIMATE, no_update) | {"no_estimate": True, "age": "", "answer": refusal}
