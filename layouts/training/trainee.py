"""The trainee's page: the choice of drill, the console and the debrief. training.js keeps the console live."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.service.auth.accounts import TRAINEE
from sedcore.service.training.attempts import SPEEDS
from sedcore.training.actions import FACEPLATES
from sedcore.training.clock import span_text
from sedcore.training.faults import FAULTS
from sedcore.training.instruments import QUANTITIES, SAMPLES

from ..shell.parts import KEPT, Page, attributes, button, card, field, graph
from .parts import debrief


def command(label: Any, name: str, value: str = "", kind: str = "", reads: str = "", **settings: Any) -> Component:
    """A button that sends a command, with `value` or with what stands in the fields that it `reads`."""
    marks = attributes(data_action="drill", data_command=name, data_value=value, data_reads=reads)
    return html.Button(label, className=f"button {kind}", **marks, **settings)


def drill_card(value: str, title: str, summary: str, label: str) -> Component:
    heading = html.Strong([title, " ", html.Span(label, className="label") if label else None])
    return command([heading, html.Span(summary)], "practise", value, "preset")


def _shows(key: str, kind: str = "", element: Any = html.Span) -> Any:
    return element(className=kind, **attributes(data_shows=key))


def _only_with(key: str, *content: Any, kind: str = "") -> Component:
    return html.Div(list(content), className=kind, **attributes(data_needs=key))


def _choice(label: str, *buttons: Component) -> Component:
    return html.Div(list(buttons), className="choice", role="group", **attributes(aria_label=label))


def _setting(name: str, title: str, plate: str) -> Component:
    heading = [html.Span(f"{plate} ", className="unseen"), f"{title}: ", _shows(f"{name}.now", element=html.Strong)]
    label = attributes(aria_label=f"Set {plate} {title}".lower().capitalize())
    setter = command("Set", name, kind="small", reads=f"trainee-{name}", **label)
    return field(f"trainee-{name}", heading, _shows(f"{name}.unit", "unit"), setter)


def _faceplate(name: str, title: str) -> Component:
    modes = _choice(f"{title} mode", *(command(mode, f"{name}_mode", mode.lower()) for mode in ("Auto", "Manual")))
    content = [
        html.Div([html.H2(title), _shows(f"{name}.tag", "hint")], className="card-head"),
        _shows(f"{name}.reading", "tile-value"),
        modes,
        _setting(name, "Limit" if name == "feed" else "Output", title),
    ]
    if name == "feed":
        content.append(html.P("Auto takes all that arrives. Manual takes no more than the limit.", className="hint"))
    else:
        content += [_setting(f"{name}_setpoint", "Setpoint", title), _shows(f"{name}.loop", "hint")]
    if name == "flocculant":
        content.append(_choice("Dosing pump", *(command(f"Pump {pump}", "dosing_pump", pump) for pump in "AB")))
    return _only_with(name, *content, kind="card faceplate")


def _list(name: str, empty: str, **settings: Any) -> Component:
    return html.Ul(id=f"trainee-{name}", className="entries", tabIndex=0, **attributes(data_empty=empty), **settings)


def _side() -> Component:
    everything = command("Acknowledge all", "acknowledge", "all", "small")
    alarms = card("Alarms", _list("alarms", "No alarms.", **attributes(aria_live="polite")), tools=[everything])
    orders = [
        command(QUANTITIES[key].title, "sample", key, "small", title=f"Takes {span_text(QUANTITIES[key].sample_delay)}")
        for key in SAMPLES
    ]
    samples = card(
        "Manual samples", html.Div(orders, className="orders"), _list("samples", "A result takes 10 to 20 min.")
    )
    causes = [html.Option("Choose a cause…", value=""), *(html.Option(f.title, value=k) for k, f in FAULTS.items())]
    diagnosis = field("trainee-diagnose", "Diagnosis", control=html.Select(causes, id="trainee-diagnose"))
    recording = _only_with("drill", diagnosis, command("Record", "diagnose", reads="trainee-diagnose"), kind="row")
    return html.Div([alarms, samples, card("Your log", recording, _list("log", "Nothing yet."))], className="side")


def _console() -> list[Any]:
    bar = [
        _shows("title", "headline", html.H2),
        html.Span([_shows("clock", "tile-value"), _only_with("drill", " of ", _shows("length"))], className="clock"),
        _shows("state", "badge"),
        _choice("Clock", command("Run", "run"), command("Pause", "pause")),
        _choice("Speed", *(command(f"{speed}×", "speed", str(speed)) for speed in SPEEDS)),
        _only_with("drill", command("End the shift", "finish")),
        command("Leave", "leave", title="The shift waits for you"),
    ]
    step = [html.Strong([_shows("lesson.title"), ". "]), _shows("lesson.text"), _shows("lesson.task", "task", html.P)]
    skip = _only_with("task", command("Skip this step", "next"))
    again = command("Start this step again", "restart_step", title="Puts the plant back as this step needs it")
    onward = _only_with("goal", command(_shows("lesson.next"), "next", kind="primary"))
    plant = [html.Div(id="trainee-mimic", className="card"), *(_faceplate(*each) for each in FACEPLATES.items())]
    trends = card(_shows("chart"), graph("trainee-trends", 490, tools=False), hint=_shows("chart.hint"))
    return [
        html.Div(bar, className="console-bar"),
        _only_with("drill", _shows("briefing"), kind="answer"),
        _only_with("lesson", html.Div(step), again, skip, onward, kind="answer row"),
        html.Div([html.Div(plant, className="plant"), trends, _side()], className="console"),
    ]


def _choose() -> list[Any]:
    lesson = card(
        "New to thickeners?",
        html.P("Six short steps on what the bed, the pump and the flocculant do, and how to read the flux plot."),
        html.Div(command("Start the first lesson", "lesson", kind="primary"), className="row"),
    )
    joining = [
        field("trainee-code", "Join code", placeholder="ABCDE-FGHJK", **KEPT),
        field("trainee-name", "Your name", **KEPT),
        command("Join", "join", kind="primary", reads="trainee-code trainee-name"),
        html.P(id="trainee-joining-as", className="hint"),
    ]
    drills = card(
        "Practise on your own",
        html.Div(id="trainee-drills", className="presets"),
        hint="A twelve-hour shift takes twelve minutes at 60×. What goes wrong, and when, is hidden until the debrief. "
        "Once you have met a drill's fault, a pass at that drill no longer counts in a class.",
    )
    headline = html.H2("Run a live thickener, meet a hidden fault, and see what really happened.", className="headline")
    return [
        html.Div(headline, className="answer"),
        html.Div([lesson, card("Join a class", html.Div(joining, className="row"))], className="halves"),
        drills,
        html.Div(id="trainee-history"),
    ]


def _content() -> list[Any]:
    tools = [
        field("trainee-rewind", "Rewind to (hours:minutes)", placeholder="01:30"),
        command("Rewind and try again", "rewind", reads="trainee-rewind"),
        html.P("Or click the moment on a chart. The new attempt is marked as rewound.", className="hint"),
        command("Repeat the drill", "repeat", title="From the start, with the faults at other moments"),
        button("Print", "print-debrief"),
        command("Back to the drills", "leave", kind="primary"),
    ]
    stages = {"choose": _choose(), "console": _console()}
    stages["debrief"] = debrief("trainee", html.Div(tools, className="card row unprinted"))
    offer = [
        html.H2(id="trainee-offer", className="headline spacer"),
        command("Start it", "next_drill", kind="primary"),
    ]
    return [
        html.Div(
            html.Div(offer, className="answer row", role="status"),
            id="trainee-next",
            className="stage unprinted",
            hidden=True,
        ),
        html.P(id="trainee-message", className="toast", role="alert"),
        *(html.Div(content, id=f"trainee-{name}", className="stage", hidden=True) for name, content in stages.items()),
        *(dcc.Store(id=f"trainee-{name}") for name in ("request", "reply", "stage")),
    ]


PAGE = Page("training", "Training", 70, _content, role=TRAINEE)
