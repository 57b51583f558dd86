"""What the thickener can do: the inverse questions, and the trade of throughput against density."""

from typing import Any

from dash import html

from sedcore.language import N_, gettext, paragraph

from ..shell.answers import live, of_valid_scenario, opener, unbroken
from ..shell.forms import Entry, Form
from ..shell.parts import Page, card, graph
from ..shell.places import STEADY_STATE
from ..shell.wording import either_wording
from . import ids

ASK = Form(
    "ask",
    (
        Entry("underflow_concentration", N_("Target density"), "concentration"),
        Entry("feed_solids", N_("Throughput"), "solids_rate"),
        Entry("bed_limit", N_("Bed limit"), "length"),
        Entry("bed_level", N_("Measured bed level"), "length"),
    ),
)
QUESTIONS = {
    ids.ASK_PUMP: N_("What pump rate gives the target density?"),
    ids.ASK_THROUGHPUT: N_("What is the most we can feed at that density?"),
    ids.ASK_DENSITY: N_("What is the highest density at this throughput?"),
    ids.ASK_BED: N_("What state has the measured bed level?"),
}


def _content() -> list[Any]:
    hint = either_wording(
        N_("A blank field takes the grey value, from the scenario. The bed limit applies to all but the last question.")
    )
    questions = [
        card(either_wording(title), html.P(id=question.reply), tools=opener(gettext("Run it"), question.name, "small"))
        for question, title in QUESTIONS.items()
    ]
    chart = card(
        either_wording(N_("Throughput against density")),
        graph(ids.CAPACITY_CHART, 280),
        hint=either_wording(
            N_("Every duty under a line can be held for good. A denser underflow needs a deeper bed, or less feed.")
        ),
    )
    body = [card(gettext("Targets"), ASK.fields(), hint=hint), html.Div(questions, className="questions"), chart]
    return of_valid_scenario(live(ids.CAPACITY_ANSWER, gettext("Solving…")), *body)


def reply(first: str, *others: str) -> list[Any]:
    """The first sentence is the answer, and stands out."""
    return [html.Strong(unbroken(f"{first} " if others else first)), unbroken(paragraph(*others))]


PAGE = Page(ids.CAPACITY_PAGE.name, N_("Capacity"), STEADY_STATE, 20, _content, follows_editor=True)
