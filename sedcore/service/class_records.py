"""A class as its instructor sees it: every trainee at a glance, and the records."""

import csv
import io
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from ..training.clock import clock
from ..training.drill import read_drill
from ..training.faults import FAULTS
from ..training.instruments import reading_text
from .attempts import LONGEST_SILENCE, Attempt
from .classes import Class

_WATCHED = ("bed_level", "underflow_concentration", "overflow_concentration")
GLANCE_HEADINGS = (
    *("Trainee", "Attempt", "Shift time", "State", "True bed", "True density", "Overflow"),
    *("Alarms", "Faults in force", "Last diagnosis", "Result"),
)


def numbered(attempts: Sequence[Attempt]) -> Iterator[tuple[int, Attempt]]:
    """Each attempt, oldest first, with its number among its trainee's."""
    counts = Counter[str]()
    for attempt in attempts:
        counts[attempt.owner] += 1
        yield counts[attempt.owner], attempt


def result_text(attempt: Attempt) -> str:
    if not attempt.score:
        return ""
    score = json.loads(attempt.score)
    rewound = "" if attempt.rewound_to is None else " (rewound)"
    return f"{'Passed' if score['passed'] else 'Not passed'}, {score['percent']} %{rewound}"


def _state(group: Class, attempt: Attempt, now: float) -> str:
    if attempt.score:
        return "Ended"
    if now - attempt.polled_at > 2 * LONGEST_SILENCE or not attempt.current:
        return "Away"
    return "Frozen" if group.frozen else "Paused" if attempt.paused else f"{attempt.speed}×"


def glance_rows(group: Class, attempts: Sequence[Attempt], now: float, units: str = "metric") -> list[list[str]]:
    """A row under GLANCE_HEADINGS for each attempt. A "▲" starts what calls for attention."""
    display, rows = read_drill(group.drill).display(units), []
    for number, attempt in numbered(attempts):
        seen = json.loads(attempt.glance)
        waiting = seen.get("unacknowledged")
        rows.append(
            [
                attempt.name,
                f"{number}" + ("" if attempt.rewound_to is None else f", from {clock(attempt.rewound_to)}"),
                clock(attempt.position),
                _state(group, attempt, now),
                *(reading_text(key, seen[key], display) if seen else "" for key in _WATCHED),
                f"▲ {waiting} unacknowledged" if waiting else f"{seen['alarms']} active" if seen.get("alarms") else "",
                "; ".join(FAULTS[kind].title for kind in seen.get("faults", ())),
                FAULTS[seen["diagnosis"]].title if seen.get("diagnosis") else "",
                result_text(attempt),
            ]
        )
    return sorted(rows, key=lambda row: row[0].casefold())


def _as_text(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell


def records_csv(group: Class, attempts: Sequence[Attempt]) -> str:
    """A row for each attempt, with a pair of columns for each line of the score. Excel needs the byte order mark."""
    drill, text = read_drill(group.drill), io.StringIO()
    headings = ["Class", "Drill", "Trainee", "Attempt", "Started (UTC)", "Seed", "Rewound to", "Shift time"]
    headings += ["Injected faults", "Result", "Score (%)"]
    headings += [f"Mark {index + 1}{part}" for index in range(len(drill.marks) + 1) for part in ("", " met")]
    rows: list[list[object]] = [[*headings]]
    for number, attempt in numbered(attempts):
        started = datetime.fromtimestamp(attempt.started_at, UTC).strftime("%Y-%m-%d %H:%M")
        rewound = "" if attempt.rewound_to is None else clock(attempt.rewound_to)
        row: list[object] = [group.name, drill.name, attempt.name, number, started, attempt.seed, rewound]
        row += [clock(attempt.position), json.loads(attempt.glance).get("injected", 0)]
        if score := json.loads(attempt.score or "null"):
            row += ["Passed" if score["passed"] else "Not passed", score["percent"]]
            for line in score["lines"]:
                row += [f"{line['asked']}. {line['found']}.", "yes" if line["met"] else "no"]
        else:
            row.append("Not finished")
        rows.append(row + [""] * (len(headings) - len(row)))
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_as_text, row) for row in rows)
    return "\ufeff" + text.getvalue()
