"""Setting up and starting a sweep, on the Study page."""

from typing import Any

from dash import Dash, Input, Output, State, no_update

from sedcore import Axis, InputError, Scenario
from sedcore.analysis.runs.variables import Variable, unit_suffix, variables
from sedcore.editing.draft import editable, with_unit
from sedcore.language import gettext, local_number
from sedcore.model.display import Display, pretty_unit
from sedcore.service.jobs.queue import BACKGROUND, JobQueue
from sedcore.service.tasks.studies import sweep_parts

from .. import layouts
from ..shell.forms import FIELD_PARTS, Typed, own_unit_mark, shown_scenario
from .questions import register_question

ROLE = layouts.simulate.study.PAGE.role

ids = layouts.simulate.ids
page = layouts.simulate.study

_KEYS = ("from", "to", "count")
_USUAL_COUNT = "11"
_MOST_OFFERED_OF_A_SECTION = 300


def _offered(scenario: Scenario) -> dict[str, Variable]:
    sections: dict[str, list[Variable]] = {}
    for path, variable in variables(scenario).items():
        if variable.number():
            sections.setdefault(".".join(path.split(".")[:2]), []).append(variable)
    return {each.path: each for section in sections.values() for each in section[:_MOST_OFFERED_OF_A_SECTION]}


def _usual_input(offered: dict[str, Variable]) -> str:
    """The last rate of the pump, if it runs."""
    pumps = [path for path, each in offered.items() if path.endswith(".underflow") and each.value]
    return pumps[-1] if pumps else next(path for path in offered if path.startswith("material.settling"))


def _defaults(variable: Variable, display: Display) -> tuple[list[str], str]:
    """What blank fields stand for, and their unit."""
    number, unit = variable.number(display) or (0.0, "")

    def end(share: float) -> str:
        text = local_number(editable(number * share, 4))
        try:
            variable.scenario.replace({variable.path: text + unit_suffix(unit)})
        except InputError:
            return local_number(editable(number))
        return text

    return [*(end(share) if number else "" for share in (0.8, 1.2)), _USUAL_COUNT], unit


def _axis(variable: Variable, display: Display, texts: list[str | None]) -> Axis:
    defaults, unit = _defaults(variable, display)
    start, stop, count = ((text or "").strip() or default for text, default in zip(texts, defaults, strict=True))
    ends = (with_unit(text, unit) if text else "" for text in (start, stop))
    return Axis.over(variable.scenario, variable.path, next(ends), next(ends), count, display)


def _as_value(text: str | None, unit: str) -> str:
    return str(with_unit(text, unit)) if text and text.strip() else ""


def _payload(request: Typed) -> list[bytes]:
    scenario = Scenario.from_dict(request["draft"])
    units, *values = request["values"]
    offered = _offered(scenario)
    display = Display.of(scenario, units)
    axes = [_axis(offered[path], display, texts) for path, *texts in (values[:4], values[4:]) if path in offered]
    return sweep_parts(request["draft"], axes)


def register(app: Dash, queue: JobQueue) -> None:
    controls = [name for axis in page.AXES for name in _controls(axis)]
    register_question(app, queue, ids.SWEEP_JOB, "sweep", ids.SWEEP_QUESTION, controls, _payload, BACKGROUND)
    _register_axis(app, ids.FIRST_AXIS, optional=False)
    _register_axis(app, ids.SECOND_AXIS, optional=True)


def _controls(axis: "layouts.simulate.ids.AxisIds") -> tuple[str, ...]:
    return axis.input, axis.start, axis.stop, axis.count


def _register_axis(app: Dash, axis: "layouts.simulate.ids.AxisIds", optional: bool) -> None:
    form = page.AXES[axis]

    @app.callback(
        Output(axis.input, "options"),
        Output(axis.input, "value"),
        Output(axis.range, "hidden"),
        Output(axis.typed, "data"),
        *(Output(form.id(key, part), name) for key in _KEYS for part, name in FIELD_PARTS),
        Input(ids.STUDY_PAGE.shown, "data"),
        State(axis.typed, "data"),
        *(Input(name, "value") for name in _controls(axis)),
        prevent_initial_call=True,
    )
    def fill(shown: Typed, kept: Typed | None, path: str | None, *typed: str | None) -> Any:
        scenario = shown_scenario(shown)
        kept = kept or {"path": None}
        offered = _offered(scenario)
        display = Display.of(scenario, shown["units"])
        labels = {key: f"{each.name}: {each.text(display)}" for key, each in offered.items()}
        options = layouts.shell.controls.options(
            ({page.NO_INPUT: gettext("Nothing else")} if optional else {}) | labels
        )
        # Changes are told from what was on show, and not by the trigger, which Dash drops with an overtaken request.
        seen = kept.get("texts", [""] * len(_KEYS))
        edited = [text is not None and text != old for text, old in zip(typed, seen, strict=True)]
        # An input that was only offered, and never touched, does not pass to another scenario.
        picked = path not in (None, kept["path"])
        touched = bool(kept.get("touched")) or any(edited) or picked
        if (path := path or kept["path"]) not in offered or not (touched or optional):
            if optional:
                return options, page.NO_INPUT, True, None, *[no_update] * len(_KEYS) * len(FIELD_PARTS)
            path = _usual_input(offered)
            touched = picked = False
        defaults, unit = _defaults(offered[path], display)
        units = (unit, unit, "")
        # Values are kept with the units that stood beside them, so that a change of units does not change the range.
        values = [""] * len(_KEYS)
        if path == kept["path"]:
            fields_on_show = zip(typed, edited, kept["values"], kept.get("units", units), strict=True)
            values = [
                _as_value(text, its_unit) if is_new else value for text, is_new, value, its_unit in fields_on_show
            ]
        elif picked:
            # study.js empties the fields as an input is picked, so what they hold was typed for this one.
            values = [_as_value(text, its_unit) for text, its_unit in zip(typed, units, strict=True)]
        texts = [value.removesuffix(unit_suffix(unit)) for value in values]
        if picked or (path == kept["path"] and list(units) == kept.get("units")):
            texts = [written if text is None else text for text, written in zip(typed, texts, strict=True)]
        try:
            _axis(offered[path], display, list(texts))
            problems = {}
        except InputError as error:
            problems = {problem.place[0]: problem.message for problem in error.problems}
        fields = []
        for key, text, old, default, its_unit in zip(_KEYS, texts, typed, defaults, units, strict=True):
            fields += [
                no_update if text == (old or "") else text,
                default,
                pretty_unit(its_unit),
                own_unit_mark(text),
                problems.get(key),
            ]
        kept = {"path": path, "values": values, "texts": texts, "units": units, "touched": touched}
        return options, path, False, kept, *fields
