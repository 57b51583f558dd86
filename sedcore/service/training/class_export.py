"""A class's records as a CSV file."""

import csv
import io
import json
from collections.abc import Sequence

from ...language import N_, for_programs, gettext
from ...training.clock import clock
from ...training.drill import read_drill
from ...training.text.marks import line_text
from ..auth.accounts import ACCOUNT_ID, GUEST_ID
from .attempt import Attempt
from .class_records import notes_on, numbered
from .classes import Class

_FIRST_HEADINGS = (
    N_("Class"),
    N_("Drill"),
    N_("Trainee"),
    N_("Attempt"),
    N_("Started (UTC)"),
    N_("Seed"),
    N_("Rewound to"),
    N_("Shift time"),
    N_("Injected faults"),
    N_("Result"),
    N_("Score (%)"),
)
_LAST_HEADINGS = (N_("Counted"), N_("Note"), N_("Entered as"))


@for_programs()
def records_csv(group: Class, attempts: Sequence[Attempt]) -> str:
    """A row for each attempt, with a pair of columns for each line of the score. Excel needs the byte order mark."""
    marks = max((len(read_drill(each.drill).marks) + 1 for each in attempts), default=0)
    headings = [gettext(heading) for heading in _FIRST_HEADINGS]
    for number in range(1, marks + 1):
        headings += [gettext("Mark {number}", number=number), gettext("Mark {number} met", number=number)]
    rows: list[list[object]] = [[*headings, *map(gettext, _LAST_HEADINGS)]]
    notes = notes_on(attempts)
    for number, attempt in numbered(attempts):
        row = [
            group.name,
            read_drill(attempt.drill).name,
            attempt.name,
            number,
            attempt.started_utc,
            attempt.seed,
            "" if attempt.rewound_to is None else clock(attempt.rewound_to),
            clock(attempt.position),
            json.loads(attempt.glance).get("injected", 0),
            *_score_cells(attempt),
        ]
        row += [""] * (len(headings) - len(row))
        rows.append([*row, _yes_or_no(attempt.counts), notes[attempt.id], _entered_as(attempt)])
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_as_text, row) for row in rows)
    return "\ufeff" + text.getvalue()


def _score_cells(attempt: Attempt) -> list[object]:
    if not attempt.score:
        return [gettext("Not finished")]
    score = json.loads(attempt.score)
    passed = gettext("Passed (fault known)") if attempt.fault_known else gettext("Passed")
    cells = [passed if attempt.passed else gettext("Not passed"), score["percent"]]
    for line in score["lines"]:
        cells += [line_text(line["asked"], line["found"]), _yes_or_no(line["met"])]
    return cells


def _yes_or_no(answer: bool) -> str:
    return gettext("yes") if answer else gettext("no")


def _entered_as(attempt: Attempt) -> str:
    if attempt.owner.startswith(ACCOUNT_ID):
        return gettext("account")
    return gettext("guest") if attempt.owner.startswith(GUEST_ID) else gettext("no sign-in")


def _as_text(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell
