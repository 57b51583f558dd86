"""The trainee's page. assets/training.js sends one request at a time: a poll, or a command that is also a poll."""

import secrets
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, html, no_update

from sedcore import InputError
from sedcore.service.attempts import Attempt, Attempts, Seat
from sedcore.service.class_records import result_text
from sedcore.service.jobs import JobQueue
from sedcore.training.charts import lesson_flux_figure, trends_figure
from sedcore.training.clock import TICK, clock, read_clock
from sedcore.training.console import console_view
from sedcore.training.drill import first_lesson, read_drill, shipped_drills

from . import layouts
from .browser import owner
from .debriefs import debrief_of, debrief_outputs

_STAGES = ("choose", "console", "debrief")
_SURPRISE = "any"


def _obey(attempts: Attempts, name: str, values: list[str], units: str) -> None:
    value, person = values[0], owner()
    # Drills go by number, since their names give their faults away.
    drills = {str(index): text for index, text in enumerate(shipped_drills().values())} if name == "practise" else {}
    if name == "join":
        attempts.join(person, value, values[-1])
    elif name == "lesson":
        attempts.practise(person, first_lesson())
    elif value in drills:
        attempts.practise(person, drills[value])
    elif name == "practise":
        attempts.practise(person, secrets.choice(list(drills.values())), blind=True)
    elif name in ("open", "leave"):
        attempts.open(person, value)
    elif name == "rewind":
        attempts.rewind(person, read_clock(value))
    else:
        with attempts.seat(person) as seat:
            if seat:
                seat.command(name, value, units)


def _console(seat: Seat, units: str, stamp: object) -> tuple[dict[str, Any], Any]:
    """The reply and the chart. The instruments are left out if the browser's `stamp` shows that it has them."""
    attempt, shift = seat.attempt, seat.shift
    flux = bool(shift.drill.lesson) and shift.drill.lesson[shift.lesson_step].flux_plot
    state = "Frozen by the instructor" if seat.frozen else "Paused" if attempt.paused else "Running"
    reply: dict[str, Any] = {
        "stamp": f"{attempt.id} {shift.tick} {len(shift.actions)} {units}",
        "texts": {
            "title": (seat.group or attempt).name + ("" if attempt.rewound_to is None else " (rewound)"),
            "clock": f"{clock(attempt.position)}:{int(attempt.position * TICK % 60):02}",
            "state": "Out of time" if shift.finished else state,
            "chart": "Flux plot" if flux else "Trends",
            "chart.hint": "It follows the faceplates at once." if flux else "What the instruments read, noise and all.",
        },
        # A fast plant is polled more often, or an hour would pass between two looks at it.
        "everyMs": 400 if attempt.speed > 300 and not attempt.paused else 1000,
        "pressed": {"pause" if attempt.paused else "run": "", "speed": str(attempt.speed)},
    }
    if reply["stamp"] == stamp:
        return reply, no_update
    return reply | {"view": console_view(shift, units)}, (lesson_flux_figure if flux else trends_figure)(shift, units)


def _drill_buttons() -> list[Any]:
    def choice(value: str, title: str, text: str) -> Any:
        return layouts.page_training.command([html.Strong(title), html.Span(text)], "practise", value, "preset")

    drills = map(read_drill, shipped_drills().values())
    named = [choice(str(index), each.title, each.briefing.split(". ")[0] + ".") for index, each in enumerate(drills)]
    return [choice(_SURPRISE, "Surprise me", "Any one of the drills, with no title to go by."), *named]


def _history(attempts: Attempts, mine: list[Attempt]) -> Any:
    rows = [
        [
            attempts.title(each),
            result_text(each) or f"Waiting at {clock(each.position)}",
            layouts.page_training.command("Debrief" if each.score else "Go on", "open", each.id, "small"),
        ]
        for each in mine
    ]
    table = layouts.training_parts.word_table(("Shift", "Result", ""), rows)
    return layouts.parts.card("Your attempts, newest first", table) if rows else None


def register(app: Dash, queue: JobQueue) -> None:
    attempts = Attempts(queue.engine)

    @app.callback(
        Output("trainee-reply", "data"),
        Output("trainee-trends", "figure"),
        Output("trainee-stage", "data"),
        Input("trainee-request", "data"),
        State("trainee-stage", "data"),
        State("units", "value"),
        prevent_initial_call=True,
    )
    def update(request: dict[str, Any], shown: object, units: str) -> Any:
        problem, chart, reply = None, no_update, dict[str, Any]()
        if name := request.get("command"):
            try:
                _obey(attempts, str(name), [str(value) for value in request.get("values") or [""]], units)
            except InputError as error:
                problem = {"place": (*error.problems[0].place, "")[0], "text": error.problems[0].message}
        with attempts.seat(owner()) as seat:
            stage = ["choose" if not seat else "debrief" if seat.attempt.score else "console", units]
            if seat:
                stage.append(seat.attempt.id)
            if seat and not seat.attempt.score:
                reply, chart = _console(seat, units, request.get("stamp"))
        reply |= {"number": request.get("number"), "problem": problem, "live": stage[0] == "console"}
        return reply, chart, no_update if stage == shown else stage

    @app.callback(
        output={
            "hidden": [Output(f"trainee-{name}", "hidden") for name in _STAGES],
            "drills": Output("trainee-drills", "children"),
            "history": Output("trainee-history", "children"),
            **debrief_outputs("trainee"),
        },
        inputs=[Input("trainee-stage", "data")],
        prevent_initial_call=True,
    )
    def show_stage(stage: list[str]) -> Any:
        shown: dict[str, Any] = dict.fromkeys(("drills", "history", *debrief_outputs("trainee")), no_update)
        mine = attempts.of(owner())
        # The browser names the stage, but only the record says whether the debrief may be seen.
        current = next((each for each in mine if each.current), None)
        name = "choose" if not current else "debrief" if current.score else "console"
        if not current:
            shown |= {"drills": _drill_buttons(), "history": _history(attempts, mine)}
        elif current.score:
            shown |= debrief_of(current, stage[1])
        return shown | {"hidden": [each != name for each in _STAGES]}

    app.clientside_callback(ClientsideFunction("training", "answered"), Input("trainee-reply", "data"))
    app.clientside_callback(ClientsideFunction("training", "wake"), Input("page", "data"), Input("units", "value"))
    app.clientside_callback(
        ClientsideFunction("training", "clickedMoment"),
        Output("trainee-rewind", "value"),
        *(Input(f"trainee-{name}", "clickData") for name in ("truth", "responses")),
        prevent_initial_call=True,
    )
