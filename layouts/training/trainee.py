"""The trainee's page: the choice of drill, the console and the debrief. training.js keeps the console live."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.language import N_, gettext, pgettext
from sedcore.service.auth.accounts import TRAINEE
from sedcore.service.training.seat import SPEEDS
from sedcore.training.actions import FACEPLATES
from sedcore.training.clock import span_text
from sedcore.training.faults import fault_titles
from sedcore.training.instruments import QUANTITIES, SAMPLES

from ..shell.parts import KEPT, Page, attributes, button, card, field, graph
from ..shell.places import TRAINING
from . import ids
from .parts import debrief, mode_names

# For each action that takes a number: the title of its box, and the name of its button for a screen reader.
_SETTINGS = {
    "feed": (N_("Limit"), N_("Set feed limit")),
    "pump": (N_("Output"), N_("Set underflow pump output")),
    "pump_setpoint": (N_("Setpoint"), N_("Set underflow pump setpoint")),
    "flocculant": (N_("Output"), N_("Set flocculant output")),
    "flocculant_setpoint": (N_("Setpoint"), N_("Set flocculant setpoint")),
}
_MODE_SWITCHES = {"feed": N_("Feed mode"), "pump": N_("Underflow pump mode"), "flocculant": N_("Flocculant mode")}


def command(label: Any, name: str, value: str = "", kind: str = "", reads: str = "", **settings: Any) -> Component:
    """A button that sends a command, with `value` or with what stands in the fields that it `reads`."""
    marks = attributes(data_action="drill", data_command=name, data_value=value, data_reads=reads)
    return html.Button(label, className=f"button {kind}", **marks, **settings)


def drill_card(value: str, title: str, summary: str, label: str) -> Component:
    heading = html.Strong([title, " ", html.Span(label, className="label") if label else None])
    return command([heading, html.Span(summary)], "practise", value, "preset")


def _shows(key: str, kind: str = "", element: Any = html.Span) -> Any:
    return element(className=kind, **attributes(data_shows=key))


def _only_with(key: str, *content: Any, className: str = "") -> Component:
    return html.Div(list(content), className=className, **attributes(data_needs=key))


def _choice(label: str, *buttons: Component) -> Component:
    return html.Div(list(buttons), className="choice", role="group", **attributes(aria_label=label))


def _setting(name: str, plate: str) -> Component:
    title, spoken = map(gettext, _SETTINGS[name])
    heading = [html.Span(f"{plate} ", className="unseen"), f"{title}: ", _shows(f"{name}.now", element=html.Strong)]
    box = ids.trainee_field(name)
    setter = command(pgettext("a value", "Set"), name, kind="small", reads=box, **attributes(aria_label=spoken))
    return field(box, heading, _shows(f"{name}.unit", "unit"), setter)


def _faceplate(name: str) -> Component:
    title = gettext(FACEPLATES[name])
    modes = [command(label, f"{name}_mode", mode) for mode, label in mode_names().items()]
    content = [
        html.Div([html.H2(title), _shows(f"{name}.tag", "hint")], className="card-head"),
        _shows(f"{name}.reading", "tile-value"),
        _choice(gettext(_MODE_SWITCHES[name]), *modes),
        _setting(name, title),
    ]
    if name == "feed":
        content.append(
            html.P(gettext("Auto takes all that arrives. Manual takes no more than the limit."), className="hint")
        )
    else:
        content += [_setting(f"{name}_setpoint", title), _shows(f"{name}.loop", "hint")]
    if name == "flocculant":
        pumps = [command(gettext("Pump {pump}", pump=pump), "dosing_pump", pump) for pump in "AB"]
        content.append(_choice(gettext("Dosing pump"), *pumps))
    return _only_with(name, *content, className="card faceplate")


def _list(name: str, empty: str, **settings: Any) -> Component:
    return html.Ul(id=name, className="entries", tabIndex=0, **attributes(data_empty=empty), **settings)


def _sample_order(key: str) -> Component:
    quantity = QUANTITIES[key]
    delay = gettext("Takes {time}", time=span_text(quantity.sample_delay))
    return command(gettext(quantity.title), "sample", key, "small", title=delay)


def _side() -> Component:
    everything = command(gettext("Acknowledge all"), "acknowledge", "all", "small")
    alarms = card(
        gettext("Alarms"),
        _list(ids.ALARMS, gettext("No alarms."), **attributes(aria_live="polite")),
        tools=[everything],
    )
    orders = [_sample_order(key) for key in SAMPLES]
    samples = card(
        gettext("Manual samples"),
        html.Div(orders, className="orders"),
        _list(ids.SAMPLES, gettext("A result takes 10 to 20 min.")),
    )
    causes = [html.Option(gettext("Choose a cause…"), value="")]
    causes += [html.Option(title, value=key) for key, title in fault_titles().items()]
    diagnosis = field(ids.DIAGNOSIS, gettext("Diagnosis"), control=html.Select(causes, id=ids.DIAGNOSIS))
    recording = _only_with(
        "drill", diagnosis, command(gettext("Record"), "diagnose", reads=ids.DIAGNOSIS), className="row"
    )
    return html.Div(
        [alarms, samples, card(gettext("Your log"), recording, _list(ids.LOG, gettext("Nothing yet.")))],
        className="side",
    )


def _console() -> list[Any]:
    bar = [
        _shows("title", "headline", html.H2),
        html.Span([_shows("clock", "tile-value"), _only_with("drill", " ", _shows("length"))], className="clock"),
        _shows("state", "badge"),
        _choice(
            gettext("Clock"), command(pgettext("the shift's clock", "Run"), "run"), command(gettext("Pause"), "pause")
        ),
        _choice(gettext("Speed"), *(command(f"{speed}×", "speed", str(speed)) for speed in SPEEDS)),
        _only_with("drill", command(gettext("End the shift"), "finish")),
        command(gettext("Leave"), "leave", title=gettext("The shift waits for you")),
    ]
    step = [html.Strong([_shows("lesson.title"), ". "]), _shows("lesson.text"), _shows("lesson.task", "task", html.P)]
    skip = _only_with("task", command(gettext("Skip this step"), "next"))
    again = command(
        gettext("Start this step again"), "restart_step", title=gettext("Puts the plant back as this step needs it")
    )
    onward = _only_with("goal", command(_shows("lesson.next"), "next", kind="primary"))
    plant = [html.Div(id=ids.MIMIC, className="card"), *(_faceplate(name) for name in FACEPLATES)]
    trends = card(_shows("chart"), graph(ids.TRENDS, 490, tools=False), hint=_shows("chart.hint"))
    return [
        html.Div(bar, className="console-bar"),
        _only_with("drill", _shows("briefing"), className="answer"),
        _only_with("lesson", html.Div(step), again, skip, onward, className="answer row"),
        html.Div([html.Div(plant, className="plant"), trends, _side()], className="console"),
    ]


def _choose() -> list[Any]:
    lesson = card(
        gettext("New to thickeners?"),
        html.P(
            gettext("Six short steps on what the bed, the pump and the flocculant do, and how to read the flux plot.")
        ),
        html.Div(command(gettext("Start the first lesson"), "lesson", kind="primary"), className="row"),
    )
    joining = [
        field(ids.JOIN_CODE, gettext("Join code"), placeholder="ABCDE-FGHJK", **KEPT),
        field(ids.TRAINEE_NAME.box, gettext("Your name"), **KEPT),
        command(gettext("Join"), "join", kind="primary", reads=f"{ids.JOIN_CODE} {ids.TRAINEE_NAME.box}"),
        html.P(id=ids.JOINING_AS, className="hint"),
    ]
    drills = card(
        gettext("Practise on your own"),
        html.Div(id=ids.DRILL_CARDS, className="presets"),
        hint=gettext(
            "A twelve-hour shift takes twelve minutes at 60×. What goes wrong, and when, is hidden until the debrief. "
            "Once you have met a drill's fault, a pass at that drill no longer counts in a class."
        ),
    )
    headline = html.H2(
        gettext("Run a live thickener, meet a hidden fault, and see what really happened."), className="headline"
    )
    return [
        html.Div(headline, className="answer"),
        html.Div([lesson, card(gettext("Join a class"), html.Div(joining, className="row"))], className="halves"),
        drills,
        html.Div(id=ids.HISTORY, className="stage"),
    ]


def _content() -> list[Any]:
    tools = [
        field(ids.REWIND, gettext("Rewind to (hours:minutes)"), placeholder="01:30"),
        command(gettext("Rewind and try again"), "rewind", reads=ids.REWIND),
        html.P(gettext("Or click the moment on a chart. The new attempt is marked as rewound."), className="hint"),
        command(
            gettext("Repeat the drill"), "repeat", title=gettext("From the start, with the faults at other moments")
        ),
        button(gettext("Print"), "print-debrief"),
        command(gettext("Back to the drills"), "leave", kind="primary"),
    ]
    stages = {ids.CHOOSE: _choose(), ids.CONSOLE: _console()}
    stages[ids.TRAINEE_DEBRIEF.box] = debrief(ids.TRAINEE_DEBRIEF, html.Div(tools, className="card row unprinted"))
    offer = [
        html.H2(id=ids.OFFER, className="headline spacer"),
        command(gettext("Start it"), "next_drill", kind="primary"),
    ]
    return [
        html.Div(
            html.Div(offer, className="answer row", role="status"),
            id=ids.NEXT_DRILL,
            className="stage unprinted",
            hidden=True,
        ),
        html.P(id=ids.TRAINEE_MESSAGE, className="toast", role="alert"),
        *(html.Div(content, id=name, className="stage", hidden=True) for name, content in stages.items()),
        *(dcc.Store(id=name) for name in (ids.TRAINEE_LINE.request, ids.TRAINEE_LINE.reply, ids.STAGE)),
    ]


PAGE = Page(ids.TRAINEE_PAGE.name, N_("Lesson and drills"), TRAINING, 10, _content, role=TRAINEE)
