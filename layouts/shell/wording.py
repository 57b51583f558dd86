"""A page is drawn once, so it holds a slurry's words and a sludge's. style.css shows those of the open scenario."""

from typing import Any

from dash import html

from sedcore.language import gettext, worded
from sedcore.model.sludge_words import SLUDGE_WORDING

FOR_SLURRY = "for-slurry"
FOR_SLUDGE = "for-sludge"


def either_wording(message: str) -> Any:
    """`message` is marked with N_."""
    with worded(None):
        if message not in SLUDGE_WORDING:
            return gettext(message)
        wordings = {FOR_SLURRY: gettext(message), FOR_SLUDGE: gettext(SLUDGE_WORDING[message])}
    return html.Span([html.Span(text, className=name) for name, text in wordings.items()])
