"""A class as its instructor sees it: every trainee at a glance, and the records."""

import csv
import io
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ...training.clock import clock
from ...training.drill import read_drill
from ...training.faults import FAULTS
from ...training.instruments import reading_text
from ..auth.accounts import ACCOUNT_ID, GUEST_ID
from .attempts import AS_INSTRUCTOR, FROM_A_CLASS, FROM_PRACTICE, LONGEST_SILENCE, Attempt
from .classes import Class

_WATCHED = ("bed_level", "underflow_concentration", "overflow_concentration")
GLANCE_HEADINGS = (
    *("Trainee", "Attempt", "Shift time", "State", "True bed", "True density", "Overflow"),
    *("Alarms", "Faults in force", "Last diagnosis", "Note", "Result"),
)
_HOW_KNOWN = {
    FROM_A_CLASS: "Not counted: the fault was known from a class.",
    FROM_PRACTICE: "Not counted: the fault was known from practice.",
    AS_INSTRUCTOR: "Not counted: an instructor can read the faults.",
}


def numbered(attempts: Sequence[Attempt]) -> Iterator[tuple[int, Attempt]]:
    """Each attempt, oldest first, with its number among its trainee's, and a name that no other trainee has."""
    names = _distinct_names(attempts)
    counts = Counter[str]()
    for attempt in attempts:
        counts[attempt.owner] += 1
        yield counts[attempt.owner], replace(attempt, name=names[attempt.owner, attempt.name])


def _distinct_names(attempts: Sequence[Attempt]) -> dict[tuple[str, str], str]:
    """By owner and typed name: "Kim", then "Kim (2)". An account chooses first, so that no guest passes for it."""
    names: dict[tuple[str, str], str] = {}
    holders: dict[str, str] = {}
    for attempt in sorted(attempts, key=lambda each: not each.owner.startswith(ACCOUNT_ID)):
        name = attempt.name
        rank = 1
        while holders.setdefault(name.casefold(), attempt.owner) != attempt.owner:
            rank += 1
            name = f"{attempt.name} ({rank})"
        names[attempt.owner, attempt.name] = name
    return names


def progress_text(drill: str, attempts: Sequence[Attempt]) -> str:
    """How far the class is with one of its drills. It is no pass if the fault was known."""
    if not (joined := len({each.owner for each in attempts})):
        return "Nobody has joined yet."
    ended = [each for each in attempts if each.drill == drill and each.score and each.rewound_to is None]
    passed = {each.owner for each in ended if each.passed and each.counts}
    text = f"{len({each.owner for each in ended})} of {joined} finished, {len(passed)} passed."
    if knowing := {each.owner for each in ended if each.passed} - passed:
        text += f" Not counted: {len(knowing)} who passed knowing the fault."
    return text


def result_text(attempt: Attempt) -> str:
    if not attempt.score:
        return ""
    score = json.loads(attempt.score)
    remark = " (rewound)" if attempt.rewound_to is not None else " (fault known)" if attempt.fault_known else ""
    return f"{'Passed' if score['passed'] else 'Not passed'}, {score['percent']} %{remark}"


def why_not_counted(attempt: Attempt) -> str:
    return _HOW_KNOWN.get(attempt.fault_known, "")


def _notes(attempts: Sequence[Attempt]) -> dict[str, str]:
    """By attempt: why it does not count, or why the instructor might doubt it.

    A guest may have had a look under another name. Or two people share a computer, which only the instructor knows.
    """
    notes = {}
    first_users: dict[tuple[str, str], Attempt] = {}
    for _, attempt in numbered(attempts):
        first = first_users.setdefault((attempt.browser, attempt.drill), attempt)
        by_a_guest = attempt.owner.startswith(GUEST_ID) or first.owner.startswith(GUEST_ID)
        doubtful = attempt.browser and by_a_guest and first.owner != attempt.owner and first.met_the_fault
        doubt = f"This browser had shown the fault to {first.name}." if doubtful else ""
        notes[attempt.id] = why_not_counted(attempt) or doubt
    return notes


def _entered_as(attempt: Attempt) -> str:
    if attempt.owner.startswith(ACCOUNT_ID):
        return "account"
    return "guest" if attempt.owner.startswith(GUEST_ID) else "no sign-in"


def _state(group: Class, attempt: Attempt, now: float) -> str:
    if attempt.score:
        return "Ended"
    if now - attempt.polled_at > 2 * LONGEST_SILENCE or not attempt.current:
        return "Away"
    return "Frozen" if group.frozen else "Paused" if attempt.paused else f"{attempt.speed}×"


def glance_rows(
    group: Class, attempts: Sequence[Attempt], now: float, units: str = "metric"
) -> dict[str, dict[str, list[str]]]:
    """By drill, the present one first, and then by attempt: a row under GLANCE_HEADINGS."""
    tables: dict[str, dict[str, list[str]]] = {text: {} for text in (group.drill, *(a.drill for a in attempts[::-1]))}
    notes = _notes(attempts)
    for number, attempt in sorted(numbered(attempts), key=lambda each: each[1].name.casefold()):
        seen, display = json.loads(attempt.glance), read_drill(attempt.drill).display(units)
        tables[attempt.drill][attempt.id] = [
            attempt.name,
            f"{number}" + ("" if attempt.rewound_to is None else f", from {clock(attempt.rewound_to)}"),
            clock(attempt.position),
            _state(group, attempt, now),
            *(reading_text(key, seen[key], display) if seen else "" for key in _WATCHED),
            *_troubles({} if attempt.score else seen),
            FAULTS[seen["diagnosis"]].title if seen.get("diagnosis") else "",
            notes[attempt.id],
            result_text(attempt),
        ]
    return tables


def _troubles(seen: dict[str, Any]) -> tuple[str, str]:
    """The alarms and the faults. A "▲" starts what calls for attention."""
    waiting, active = seen.get("unacknowledged"), seen.get("alarms")
    alarms = f"▲ {waiting} unacknowledged" if waiting else f"{active} active" if active else ""
    return alarms, "; ".join(FAULTS[kind].title for kind in seen.get("faults", ()))


def _as_text(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell


def records_csv(group: Class, attempts: Sequence[Attempt]) -> str:
    """A row for each attempt, with a pair of columns for each line of the score. Excel needs the byte order mark."""
    marks, text = max((len(read_drill(each.drill).marks) + 1 for each in attempts), default=0), io.StringIO()
    headings = ["Class", "Drill", "Trainee", "Attempt", "Started (UTC)", "Seed", "Rewound to", "Shift time"]
    headings += ["Injected faults", "Result", "Score (%)"]
    headings += [f"Mark {index + 1}{part}" for index in range(marks) for part in ("", " met")]
    rows: list[list[object]] = [[*headings, "Counted", "Note", "Entered as"]]
    notes = _notes(attempts)
    for number, attempt in numbered(attempts):
        rewound = "" if attempt.rewound_to is None else clock(attempt.rewound_to)
        row: list[object] = [
            group.name,
            read_drill(attempt.drill).name,
            attempt.name,
            number,
            attempt.started_utc,
            attempt.seed,
            rewound,
        ]
        row += [clock(attempt.position), json.loads(attempt.glance).get("injected", 0)]
        if score := json.loads(attempt.score or "null"):
            passed = "Passed (fault known)" if attempt.fault_known else "Passed"
            row += [passed if score["passed"] else "Not passed", score["percent"]]
            for line in score["lines"]:
                row += [f"{line['asked']}. {line['found']}.", "yes" if line["met"] else "no"]
        else:
            row.append("Not finished")
        row += [""] * (len(headings) - len(row))
        rows.append([*row, "yes" if attempt.counts else "no", notes[attempt.id], _entered_as(attempt)])
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_as_text, row) for row in rows)
    return "\ufeff" + text.getvalue()
