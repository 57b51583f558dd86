"""How every page gives its answer: a sentence first, then what qualifies it."""

import re
from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.language import gettext

from .ids import OpenerIds
from .parts import attributes

_SPACE_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|(?:[mk]?[gm]|s?t|[hds]|ft|lb|gal|min|MGD|k?Pa|psi)(?![a-z]))")


def unbroken(text: str) -> str:
    """No line ends between a number and its unit."""
    return _SPACE_BEFORE_UNIT.sub("\u00a0", text)


def answer(
    headline: str,
    detail: str = "",
    abnormal: bool = False,
    label: str = "",
    notices: Sequence[str] = (),
    range_note: str = "",
) -> Component:
    """`label` says how far the material can be trusted."""
    material = html.Span(gettext("Material: {label}", label=label), className="label") if label else None
    content = [html.H2(unbroken(headline), className="headline"), html.P([unbroken(detail), " ", material])]
    content += [html.P(unbroken(range_note), className="range-note")] if range_note else []
    return html.Div([*content, *map(notice, notices)], className="answer abnormal" if abnormal else "answer")


def live(name: str, headline: str = "") -> Component:
    """The place of an answer, which is read out when it changes."""
    content = answer(headline) if headline else None
    return html.Div(content, id=name, className="live-answer", **attributes(aria_live="polite"))


def finding(title: str, good: bool, text: str) -> list[Any]:
    return [html.Strong(title, className="badge" if good else "badge abnormal"), " ", unbroken(text)]


def notice(text: str) -> Component:
    return html.P(unbroken(text), className="notice")


def problem(text: str = "", **settings: Any) -> Component:
    return html.P(text, className="message", role="alert", **settings)


def stale_note(text: str, **settings: Any) -> Component:
    return html.Div(text, className="stale-note", role="status", **settings)


def of_valid_scenario(*content: Any) -> list[Component]:
    """Content that gives way to a note while the editor's scenario has errors."""
    note = answer(gettext("The scenario has errors."), gettext("Correct the marked fields in the editor."))
    return [html.Div(note, className="if-invalid"), html.Div(list(content), className="stack if-valid")]


def opener(label: str, name: str, kind: str = "") -> list[Component]:
    """A button that opens, in the editor, the draft that the store `name`-draft holds."""
    ids = OpenerIds(name)
    button = html.Button(label, id=ids.button, className=f"button {kind}", **attributes(data_waits="yes"))
    return [button, dcc.Store(id=ids.draft)]
