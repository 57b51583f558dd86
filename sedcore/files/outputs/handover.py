"""The handover for a shift, as a page to print."""

from ...analysis.planning.plan import ShiftPlan
from ...analysis.tracking.present import Present
from ...figures.tracking.present import outlook_figure
from ...language import gettext
from ...model.quantities.units import DAY
from ...text.studies.plan import step_rows
from ...text.tracking.advice import advice_verdict
from ...text.tracking.present import (
    display_of,
    flows_text,
    present_verdict,
    reading_rows,
    score_note,
    score_rows,
    stamp,
)
from ...text.tracking.remarks import of_unit, remarks_text
from .answer_reports import Section, answer_page

_PANEL_HEIGHT = 85


def handover_html(present: Present, now: float, units: str, plan: ShiftPlan | None, is_simulated: bool) -> str:
    display = display_of(present, units)
    answers = [present_verdict(present, now, units), *([advice_verdict(present, plan, units)] if plan else [])]
    sections = [Section(gettext("Steps"), step_rows(plan, units))] if plan else []
    for unit in present.estimates:
        figure = outlook_figure(present, unit, display)
        figure.update_layout(height=44 + _PANEL_HEIGHT * len(present.measured(unit)))
        remarks = [[text] for text in remarks_text(present, unit, present.tracker.time - DAY)]
        sections += [
            Section(of_unit(unit, flows_text(present, unit, display)), reading_rows(present, unit, display), figure),
            Section("", [[gettext("Noticed")], *remarks]),
            Section("", score_rows(present, unit, display)),
        ]
    notes = [score_note(present), gettext("This is advice from a model. Nothing is sent to the plant.")]
    title = gettext(
        "{plant}: handover at {time}",
        plant=present.plant.name.partition(":")[0],
        time=stamp(present, present.tracker.time),
    )
    mark = gettext("SIMULATION") if is_simulated else gettext("ESTIMATE")
    return answer_page(title, {}, answers, sections, notes, present.plant, mark)
