"""Wires a form of layouts/shell/forms.py. Values are kept with their units, so a change of units changes no answer."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from dash import ClientsideFunction, Dash, Input, Output, State, no_update
from dash.exceptions import PreventUpdate

from sedcore import InputError, Scenario
from sedcore.editing.draft import Context, as_read, fingerprint, readable, with_unit
from sedcore.language import gettext
from sedcore.model.display import Display, pretty_unit
from sedcore.text.places import refusal_text

from .. import layouts

Typed = dict[str, Any]
_LONGEST_ENTRY = 200
FIELD_PARTS = (
    ("", "value"),
    ("", "placeholder"),
    ("unit", "children"),
    ("field", "data-own-unit"),
    ("field", "data-problem"),
)


@dataclass(frozen=True)
class Setting:
    """What a form is about. `defaults` are in SI, or typed; typed values are dropped when `subject` changes."""

    scenario: Scenario
    display: Display
    defaults: Mapping[str, float | str]
    subject: str = ""


_Setting = TypeVar("_Setting", bound=Setting)


def slurry(scenario: Scenario) -> str:
    """A subject that outlasts edits to a scenario, but not a change to another kind of slurry."""
    return f"{float(scenario.material.solids_density)} {scenario.material.settling.law}"


def shown_scenario(shown: Typed | None) -> Scenario:
    if not shown or not shown["draft"]:
        raise PreventUpdate
    return Scenario.from_dict(shown["draft"])


def own_unit_mark(text: str) -> str | None:
    """Set if the text names a unit, which then hides the field's."""
    return "yes" if text and with_unit(text, "m") == text else None


def register_opener(app: Dash, name: str) -> None:
    """Wires `layouts.shell.answers.opener`. answered.js holds its click until the draft is that of what is typed."""
    ids = layouts.shell.ids.OpenerIds(name)
    app.clientside_callback("draft => !draft", Output(ids.button, "disabled"), Input(ids.draft, "data"))
    app.clientside_callback(
        ClientsideFunction("editor", "open"),
        Input(ids.button, "n_clicks"),
        State(ids.draft, "data"),
        prevent_initial_call=True,
    )


def register_form(
    app: Dash,
    form: "layouts.shell.forms.Form",
    source: str,
    setting_of: Callable[[Typed], _Setting],
    outputs: Sequence[Output],
    answer: Callable[[_Setting, Typed], Sequence[Any]],
    refusal: Callable[[str], Sequence[Any]],
) -> None:
    """`answer` fills `outputs` when a field or the store `source` changes; on bad input, `refusal` does."""

    @app.callback(
        *outputs,
        Output(form.id("typed"), "data"),
        *(Output(form.id(entry.key, part), name) for entry in form.entries for part, name in FIELD_PARTS),
        Input(source, "data"),
        State(form.id("typed"), "data"),
        *(Input(form.id(entry.key), "value") for entry in form.entries),
        prevent_initial_call=True,
    )
    def respond(shown: Typed | None, kept: Typed | None, *texts: str | None) -> Any:
        if not shown:
            raise PreventUpdate
        setting = setting_of(shown)
        seen = kept["texts"] if kept else {}
        # Not told by the trigger: Dash drops a request that a later one overtakes, and its trigger with it.
        basis = f"{setting.display.system} {setting.subject} {fingerprint(shown['draft'] or {})}"
        rewrite = not kept or kept.get("basis") != basis
        context = Context(setting.scenario, setting.display, frozenset(("material", "vessel")))
        typed = kept["values"] if kept and kept["subject"] == setting.subject else {}
        units = {entry.key: setting.display.units[entry.kind] if entry.kind else entry.unit for entry in form.entries}
        # A number means the unit that stood beside it, even if other units were chosen before it was answered.
        on_show = units | (kept or {}).get("units", {})
        for entry, text in zip(form.entries, texts, strict=True):
            # An unchanged field keeps the value that was typed, not its rounded conversion.
            if text is not None and text != seen.get(entry.key, ""):
                typed[entry.key] = with_unit(text[:_LONGEST_ENTRY], on_show[entry.key])
        typed = {key: value for key, value in typed.items() if value is not None}
        problems = {}
        try:
            results = answer(setting, typed)
        except InputError as error:
            problems = {str(problem.place[0]): problem.message for problem in error.problems if problem.place}
            is_at_a_field = problems.keys() & units.keys()
            results = refusal(gettext("Correct the marked field.") if is_at_a_field else refusal_text(error))
        fields: list[Any] = []
        for entry, text in zip(form.entries, texts, strict=True):
            new_text = _text(context, entry, typed.get(entry.key)) if rewrite or text is None else text
            seen[entry.key] = new_text
            fields += [
                no_update if new_text == (text or "") else new_text,
                _text(context, entry, setting.defaults.get(entry.key), in_si=True),
                pretty_unit(units[entry.key]),
                own_unit_mark(new_text.strip()),
                problems.get(entry.key),
            ]
        kept = {"subject": setting.subject, "basis": basis, "values": typed, "texts": seen, "units": units}
        return *results, kept, *fields


def _text(context: Context, entry: "layouts.shell.forms.Entry", value: Any, in_si: bool = False) -> str:
    if value is None:
        return ""
    if entry.kind is None:
        return as_read(str(value).removesuffix(f" {entry.unit}"))
    if in_si and isinstance(value, float):
        return as_read(readable(context.display.show(entry.kind, value), 4))
    return context.shown(value, entry.kind)
