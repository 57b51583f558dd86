"""A plan that was made from the tracked state, for the control room.

It says nothing of doing nothing. The outlook does that, as the instruments would read, and one answer is enough.
"""

from ...analysis.planning.plan import ShiftPlan
from ...analysis.tracking.present import Present
from ...language import gettext, paragraph
from ...model.display import Display
from ..runs.verdict import Verdict
from ..studies.plan import holds_text


def advice_verdict(present: Present, plan: ShiftPlan, units: str) -> Verdict:
    planned = plan.verdict(units)
    display = Display.of(plan.unplanned.scenario, units)
    restart = next((step for step in plan.steps if step.pump), None)
    headline = planned.headline
    assumed = None
    if present.stopped_pumps():
        assumed = gettext("This takes the pump to be back in 30 minutes. If it will not be, cut the feed.")
        if restart and not plan.steps[0].pump:
            pump = display.text("flow", restart.pump or 0.0)
            back = gettext("Get the pump back by {time}, at {pump}.", time=display.clock(restart.time), pump=pump)
            cut = gettext("Cut the feed by {share} %.", share=f"{100 * plan.feed_cut:.0f}")
            headline = paragraph(cut if plan.feed_cut else None, back)
    if plan.result is None:
        return Verdict(headline, paragraph(assumed), True)
    kept = holds_text(plan) or gettext("With this, every limit holds.")
    return Verdict(headline, paragraph(assumed, kept), planned.abnormal)
