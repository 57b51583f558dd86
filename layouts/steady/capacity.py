"""What the thickener can do: the inverse questions, and the trade of throughput against density."""

from typing import Any

from dash import html

from ..shell.answers import live, of_valid_scenario, opener, unbroken
from ..shell.forms import Entry, Form
from ..shell.parts import Page, card, graph

ASK = Form(
    "ask",
    (
        Entry("underflow_concentration", "Target density", "concentration"),
        Entry("feed_solids", "Throughput", "solids_rate"),
        Entry("bed_limit", "Bed limit", "length"),
        Entry("bed_level", "Measured bed level", "length"),
    ),
)
QUESTIONS = {
    "pump": "What pump rate gives the target density?",
    "throughput": "What is the most we can feed at that density?",
    "density": "What is the highest density at this throughput?",
    "bed": "What state has the measured bed level?",
}


def _content() -> list[Any]:
    hint = "A blank field takes the grey value, from the scenario. The bed limit applies to all but the last question."
    questions = [
        card(title, html.P(id=f"ask-{name}"), tools=opener("Run it", f"ask-{name}", "small"))
        for name, title in QUESTIONS.items()
    ]
    chart = card(
        "Throughput against density",
        graph("capacity-chart", 280),
        hint="Every duty under a line can be held for good. A denser underflow needs a deeper bed, or less feed.",
    )
    body = [card("Targets", ASK.fields(), hint=hint), html.Div(questions, className="questions"), chart]
    return of_valid_scenario(live("capacity-answer", "Solving…"), *body)


def reply(text: str) -> list[Any]:
    """The first sentence is the answer, and stands out."""
    first, stop, rest = unbroken(text).partition(". ")
    return [html.Strong(first + stop), rest]


PAGE = Page("capacity", "Capacity", 15, _content, follows_editor=True)
