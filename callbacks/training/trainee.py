"""The trainee's page. training.js sends one request at a time: a poll, or a command that is also a poll."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update

from sedcore.service.jobs.queue import JobQueue
from sedcore.service.training.attempts import Attempt, Attempts, Seat
from sedcore.service.training.class_records import result_text
from sedcore.service.training.classes import Classes
from sedcore.training.clock import TICK, clock
from sedcore.training.console.charts import lesson_flux_figure, trends_figure
from sedcore.training.console.panel import console_view
from sedcore.training.drill import read_drill, shipped_drills
from sedcore.training.responses import injections

from .. import layouts
from ..shell.browser import browser, owner, person
from .debriefs import debrief_of, debrief_outputs
from .trainee_commands import SURPRISE, Commands

ROLE = layouts.training.trainee.PAGE.role

_STAGES = ("choose", "console", "debrief")
# How often a page with no shift under way asks whether its class has a new drill.
_IDLE_POLL_MS = 3000


def _console(seat: Seat, units: str, stamp: object) -> tuple[dict[str, Any], Any]:
    """The reply and the chart. The instruments are left out if the browser's `stamp` shows that it has them."""
    attempt, shift = seat.attempt, seat.shift
    flux = bool(shift.drill.lesson) and shift.drill.lesson[shift.lesson_step].flux_plot
    waiting = "Paused" if attempt.position else "Press Run to start"
    state = "Frozen by the instructor" if seat.frozen else waiting if attempt.paused else "Running"
    # A fault that the instructor injects must not show in the stamp.
    own_actions = len(shift.actions) - len(injections(shift))
    reply: dict[str, Any] = {
        "attempt": attempt.id,
        "stamp": f"{attempt.id} {shift.tick} {own_actions} {shift.lesson_step} {units}",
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


def _drill_cards(mine: list[Attempt]) -> list[Any]:
    card = layouts.training.trainee.drill_card
    # Only what was chosen by its card counts there, or the card would tell a class which drill it had.
    passes = [each for each in mine if each.passed and not each.class_id and each.rewound_to is None]
    labels = {each.name: "✓ Passed, fault known" for each in passes}
    labels |= {each.name: "✓ Passed" for each in passes if each.counts}
    drills = enumerate(map(read_drill, shipped_drills().values()))
    cards = [card(str(index), each.title, each.summary, labels.get(each.title, "")) for index, each in drills]
    return [*cards, card(SURPRISE, "Surprise me", "Any one of these, with no title to go by.", "")]


def _standing(attempt: Attempt) -> tuple[str, str]:
    """How far it has got, and the label of the button that opens it."""
    if attempt.score:
        return result_text(attempt), "Debrief"
    if attempt.lesson_finished:
        return "Finished", "Look again"
    return f"Waiting at {clock(attempt.position)}", "Go on"


def _history(attempts: Attempts, mine: list[Attempt]) -> Any:
    rows = []
    for attempt in mine:
        standing, label = _standing(attempt)
        opener = layouts.training.trainee.command(label, "open", attempt.id, "small")
        rows.append(
            [attempts.title(attempt), read_drill(attempt.drill).name if attempt.score else "", standing, opener]
        )
    table = layouts.training.parts.word_table(("Shift", "What it was", "Result", "Open"), rows)
    return layouts.shell.parts.card("Your attempts, newest first", table) if rows else None


def register(app: Dash, queue: JobQueue) -> None:
    attempts, classes = Attempts(queue.engine, browser=browser), Classes(queue.engine)
    commands = Commands(queue.engine, attempts)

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
        chart, reply = no_update, dict[str, Any]()
        outcome = commands.obey(request, units) if request.get("command") else {}
        seen = {}
        with attempts.seat(owner()) as seat:
            stage = ["choose" if not seat else "debrief" if seat.attempt.score else "console", units]
            if seat:
                stage.append(seat.attempt.id)
                seen = {"attempt": seat.attempt.id, "step": seat.shift.lesson_step, "units": units}
            if seat and not seat.attempt.score:
                reply, chart = _console(seat, units, None if outcome else request.get("stamp"))
        if not reply and classes.open_to(owner()):
            group = attempts.next_drill(owner())
            reply = {"everyMs": _IDLE_POLL_MS, "nextDrill": group and f"{group.name} has a drill for you."}
        reply |= {"sequence": request.get("sequence"), "seen": seen, **outcome}
        return reply, chart, no_update if stage == shown else stage

    @app.callback(
        output={
            "hidden": [Output(f"trainee-{name}", "hidden") for name in _STAGES],
            "drills": Output("trainee-drills", "children"),
            "history": Output("trainee-history", "children"),
            "name": Output("trainee-joining-as", "children"),
            "name_is_given": Output("trainee-name-field", "hidden"),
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
            shown |= {"drills": _drill_cards(mine), "history": _history(attempts, mine)}
        elif current.score:
            shown |= debrief_of(current, stage[1])
        shown |= {"name": f"You join as {me.name}." if (me := person()) else "", "name_is_given": bool(me)}
        return shown | {"hidden": [each != name for each in _STAGES]}

    app.clientside_callback(ClientsideFunction("training", "answered"), Input("trainee-reply", "data"))
    app.clientside_callback(ClientsideFunction("training", "wake"), Input("page", "data"), Input("units", "value"))
    app.clientside_callback(
        ClientsideFunction("training", "clickedMoment"),
        Output("trainee-rewind", "value"),
        *(Input(f"trainee-{name}", "clickData") for name in ("truth", "responses")),
        prevent_initial_call=True,
    )
