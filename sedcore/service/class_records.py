"""A class as its instructor sees it: every trainee at a glance, and the records."""

import csv
import io
import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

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
    """Each attempt, oldest first, with its number among its trainee's. Namesakes are told apart: "Kim", "Kim (2)"."""
    counts, namesakes = Counter[str](), defaultdict[str, list[str]](list)
    for attempt in attempts:
        counts[attempt.owner] += 1
        if attempt.owner not in (owners := namesakes[attempt.name.casefold()]):
            owners.append(attempt.owner)
        rank = owners.index(attempt.owner) + 1
        yield counts[attempt.owner], attempt if rank == 1 else replace(attempt, name=f"{attempt.name} ({rank})")


def progress_text(drill: str, attempts: Sequence[Attempt]) -> str:
    """How far the class is with one of its drills. A rewound attempt is no pass: the fault was known."""
    if not (joined := len({each.owner for each in attempts})):
        return "Nobody has joined yet."
    ended = [each for each in attempts if each.drill == drill and each.score and each.rewound_to is None]
    finished, passed = len({each.owner for each in ended}), len({each.owner for each in ended if each.passed})
    return f"{finished} of {joined} finished, {passed} passed."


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


def glance_rows(
    group: Class, attempts: Sequence[Attempt], now: float, units: str = "metric"
) -> dict[str, dict[str, list[str]]]:
    """By drill, the present one first, and then by attempt: a row under GLANCE_HEADINGS."""
    tables: dict[str, dict[str, list[str]]] = {text: {} for text in (group.drill, *(a.drill for a in attempts[::-1]))}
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
    rows: list[list[object]] = [[*headings]]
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
            row += ["Passed" if score["passed"] else "Not passed", score["percent"]]
            for line in score["lines"]:
                row += [f"{line['asked']}. {line['found']}.", "yes" if line["met"] else "no"]
        else:
            row.append("Not finished")
        rows.append(row + [""] * (len(headings) - len(row)))
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_as_text, row) for row in rows)
    return "\ufeff" + text.getvalue()
