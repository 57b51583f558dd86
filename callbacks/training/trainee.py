"""The trainee's page. training.js sends one request at a time: a poll, or a command that is also a poll."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update

from sedcore.language import gettext
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.training.attempt import Attempt
from sedcore.service.training.attempts import Attempts
from sedcore.service.training.class_records import result_text
from sedcore.service.training.classes import Classes
from sedcore.service.training.progress import PROGRESS_HEADINGS, progress_of
from sedcore.service.training.seat import Seat
from sedcore.training.clock import TICK, clock
from sedcore.training.console.charts import lesson_flux_figure, trends_figure
from sedcore.training.console.view import console_view
from sedcore.training.drill import read_drill, shipped_drills
from sedcore.training.responses import injections
from sedcore.training.text.signs import achieved

from .. import layouts
from ..shell.browser import browser, owner, person
from .debriefs import debrief_of, debrief_outputs, register_planner
from .trainee_commands import SURPRISE, Commands

ids = layouts.training.ids

ROLE = layouts.training.trainee.PAGE.role

_STAGES = {"choose": ids.CHOOSE, "console": ids.CONSOLE, "debrief": ids.TRAINEE_DEBRIEF.box}
# How often a page with no shift under way asks whether its class has a new drill.
_IDLE_POLL_MS = 3000


def _state(seat: Seat) -> str:
    if seat.shift.finished:
        return gettext("Out of time")
    if seat.frozen:
        return gettext("Frozen by the instructor")
    if not seat.attempt.paused:
        return gettext("Running")
    return gettext("Paused") if seat.attempt.position else gettext("Press Run to start")


def _console(seat: Seat, units: str, stamp: object) -> tuple[dict[str, Any], Any]:
    """The reply and the chart. The instruments are left out if the browser's `stamp` shows that it has them."""
    attempt = seat.attempt
    shift = seat.shift
    flux = bool(shift.drill.lesson) and shift.drill.lesson[shift.lesson_step].flux_plot
    title = seat.group.name if seat.group else attempt.shown_name
    # A fault that the instructor injects must not show in the stamp.
    own_actions = len(shift.actions) - len(injections(shift))
    reply: dict[str, Any] = {
        "attempt": attempt.id,
        "stamp": f"{attempt.id} {shift.tick} {own_actions} {shift.lesson_step} {units}",
        "texts": {
            "title": title if attempt.rewound_to is None else gettext("{title} (rewound)", title=title),
            "clock": f"{clock(attempt.position)}:{int(attempt.position * TICK % 60):02}",
            "state": _state(seat),
            "chart": gettext("Flux plot") if flux else gettext("Trends"),
            "chart.hint": gettext("It follows the faceplates at once.")
            if flux
            else gettext("What the instruments read, noise and all."),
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
    labels = {each.name: achieved(gettext("Passed, fault known")) for each in passes}
    labels |= {each.name: achieved(gettext("Passed")) for each in passes if each.counts}
    drills = enumerate(map(read_drill, shipped_drills().values()))
    cards = [
        card(str(index), gettext(each.title), gettext(each.summary), labels.get(each.title, ""))
        for index, each in drills
    ]
    return [*cards, card(SURPRISE, gettext("Surprise me"), gettext("Any one of these, with no title to go by."), "")]


def _standing(attempt: Attempt) -> tuple[str, str]:
    """How far it has got, and the label of the button that opens it."""
    if attempt.score:
        return result_text(attempt), gettext("Debrief")
    if attempt.lesson_finished:
        return gettext("Finished"), gettext("Look again")
    return gettext("Waiting at {time}", time=clock(attempt.position)), gettext("Go on")


def _progress(mine: list[Attempt], units: str) -> Any:
    rows = [each.row(units) for each in progress_of(mine)]
    table = layouts.training.parts.word_table([*map(gettext, PROGRESS_HEADINGS)], rows)
    return layouts.shell.parts.card(gettext("Your progress"), table) if rows else None


def _history(attempts: Attempts, mine: list[Attempt]) -> Any:
    rows = []
    for attempt in mine:
        standing, label = _standing(attempt)
        opener = layouts.training.trainee.command(label, "open", attempt.id, "small")
        rows.append(
            [
                attempts.title(attempt),
                gettext(read_drill(attempt.drill).name) if attempt.score else "",
                standing,
                opener,
            ]
        )
    table = layouts.training.parts.word_table(
        (gettext("Shift"), gettext("What it was"), gettext("Result"), gettext("Open")), rows
    )
    return layouts.shell.parts.card(gettext("Your attempts, newest first"), table) if rows else None


def register(app: Dash, queue: JobQueue) -> None:
    attempts = Attempts(queue.engine, browser=browser)
    classes = Classes(queue.engine)
    commands = Commands(queue.engine, attempts)

    @app.callback(
        Output(ids.TRAINEE_LINE.reply, "data"),
        Output(ids.TRENDS, "figure"),
        Output(ids.STAGE, "data"),
        Input(ids.TRAINEE_LINE.request, "data"),
        State(ids.STAGE, "data"),
        State(layouts.shell.ids.UNITS, "value"),
        prevent_initial_call=True,
    )
    def update(request: dict[str, Any], shown: object, units: str) -> Any:
        chart = no_update
        reply: dict[str, Any] = {}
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
            offer = gettext("{name} has a drill for you.", name=group.name) if group else None
            reply = {"everyMs": _IDLE_POLL_MS, "nextDrill": offer}
        reply |= {"sequence": request.get("sequence"), "seen": seen, **outcome}
        return reply, chart, no_update if stage == shown else stage

    @app.callback(
        output={
            "hidden": [Output(box, "hidden") for box in _STAGES.values()],
            "drills": Output(ids.DRILL_CARDS, "children"),
            "history": Output(ids.HISTORY, "children"),
            "name": Output(ids.JOINING_AS, "children"),
            "name_is_given": Output(ids.TRAINEE_NAME.field, "hidden"),
            **debrief_outputs(ids.TRAINEE_DEBRIEF),
        },
        inputs=[Input(ids.STAGE, "data")],
        prevent_initial_call=True,
    )
    def show_stage(stage: list[str]) -> Any:
        shown: dict[str, Any] = dict.fromkeys(("drills", "history", *debrief_outputs(ids.TRAINEE_DEBRIEF)), no_update)
        mine = attempts.of(owner())
        # The browser names the stage, but only the record says whether the debrief may be seen.
        current = next((each for each in mine if each.current), None)
        name = "choose" if not current else "debrief" if current.score else "console"
        if not current:
            shown |= {"drills": _drill_cards(mine), "history": [_progress(mine, stage[1]), _history(attempts, mine)]}
        elif current.score:
            shown |= debrief_of(current, mine, stage[1])
        me = person()
        shown |= {"name": gettext("You join as {name}.", name=me.name) if me else "", "name_is_given": bool(me)}
        return shown | {"hidden": [each != name for each in _STAGES]}

    register_planner(app, queue, ids.TRAINEE_DEBRIEF, lambda: attempts.of(owner()))
    app.clientside_callback(ClientsideFunction("training", "answered"), Input(ids.TRAINEE_LINE.reply, "data"))
    app.clientside_callback(ClientsideFunction("training", "wake"), Input(ids.TRAINEE_PAGE.shown, "data"))
    app.clientside_callback(
        ClientsideFunction("training", "clickedMoment"),
        Output(ids.REWIND, "value"),
        Input(ids.TRAINEE_DEBRIEF.truth, "clickData"),
        Input(ids.TRAINEE_DEBRIEF.responses, "clickData"),
        prevent_initial_call=True,
    )
