"""What a plant that has been set up can take: the answer that its page and its report begin with."""

from dataclasses import replace
from typing import NamedTuple

from ...analysis.ranges.steady import FEED
from ...analysis.steady.questions import Answer
from ...language import gettext, paragraph
from ...model.display import Display
from ..ranges.notes import range_note
from ..ranges.rounding import with_range
from ..ranges.steady import answer_values, ranged_sentences
from ..steady.questions import plain_values


class CapacityText(NamedTuple):
    headline: str
    detail: str
    # What its range covers.
    cover: str


def capacity_text(answer: Answer, display: Display) -> CapacityText:
    """`answer` is that of `most_throughput` with a bed limit. A clarifier's is given as the flow that it can treat."""
    found = answer.range
    first, *others = ranged_sentences(answer, found, display)
    # The next test has a place of its own beside this answer.
    cover = range_note(answer.scenario, found and replace(found, next_test=None))
    if answer.state is None or answer.unbounded or not found:
        return CapacityText(first, paragraph(*others), cover)
    duty = answer.state.duty
    # A figure that every material agrees on, as when the pump's limit binds, has no range.
    values = plain_values(answer, display) | answer_values(answer, found, display)
    values |= {
        "density": display.text("concentration", answer.target or 0),
        "limit": display.text("length", answer.bed_limit),
    }
    site = answer.scenario.site
    if site and site.unit_kind == "clarifier":
        influent = duty.feed_solids / duty.feed_concentration - duty.underflow
        spread = found[FEED].scaled(influent / (duty.feed_solids * display.densities.solids))
        headline = gettext(
            "It can take {influent} of influent with the blanket under {limit}.",
            influent=with_range(display, "flow", influent, spread),
            **values,
        )
        detail = gettext(
            "That is at an MLSS of {mlss}, with {pump} of return at {density}.",
            mlss=display.text("concentration", duty.feed_concentration),
            **values,
        )
    else:
        headline = gettext("It can take {feed} at {density} with the bed under {limit}.", **values)
        today = display.text("solids_rate", answer.baseline.duty.feed_solids)
        detail = gettext("Today it takes {today}. At that limit, the pump runs at {pump}.", today=today, **values)
    return CapacityText(headline, paragraph(detail, *others), cover)
