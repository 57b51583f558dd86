"""A class's attempts as its instructor sees them: numbered, with their results and why any does not count."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...language import N_, gettext, ngettext, paragraph
from ..auth.accounts import ACCOUNT_ID, GUEST_ID
from .attempt import AS_INSTRUCTOR, FROM_A_CLASS, FROM_PRACTICE, Attempt

_HOW_KNOWN = {
    FROM_A_CLASS: N_("Not counted: the fault was known from a class."),
    FROM_PRACTICE: N_("Not counted: the fault was known from practice."),
    AS_INSTRUCTOR: N_("Not counted: an instructor can read the faults."),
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
        return gettext("Nobody has joined yet.")
    ended = [each for each in attempts if each.drill == drill and each.score and each.rewound_to is None]
    passed = {each.owner for each in ended if each.passed and each.counts}
    finished = {each.owner for each in ended}
    progress = gettext(
        "{finished} of {joined} finished, {passed} passed.", finished=len(finished), joined=joined, passed=len(passed)
    )
    if not (knowing := {each.owner for each in ended if each.passed} - passed):
        return progress
    not_counted = ngettext(
        "Not counted: {count} who passed knowing the fault.",
        "Not counted: {count} who passed knowing the fault.",
        len(knowing),
    )
    return paragraph(progress, not_counted)


def result_text(attempt: Attempt) -> str:
    if not attempt.score:
        return ""
    message = N_("Passed, {percent} %") if attempt.passed else N_("Not passed, {percent} %")
    result = gettext(message, percent=json.loads(attempt.score)["percent"])
    if attempt.rewound_to is not None:
        return gettext("{result} (rewound)", result=result)
    return gettext("{result} (fault known)", result=result) if attempt.fault_known else result


def why_not_counted(attempt: Attempt) -> str:
    return gettext(_HOW_KNOWN.get(attempt.fault_known, ""))


def notes_on(attempts: Sequence[Attempt]) -> dict[str, str]:
    """By attempt: why it does not count, or why the instructor might doubt it.

    A guest may have had a look under another name. Or two people share a computer, which only the instructor knows.
    """
    notes = {}
    first_users: dict[tuple[str, str], Attempt] = {}
    for _, attempt in numbered(attempts):
        first = first_users.setdefault((attempt.browser, attempt.drill), attempt)
        by_a_guest = attempt.owner.startswith(GUEST_ID) or first.owner.startswith(GUEST_ID)
        doubtful = attempt.browser and by_a_guest and first.owner != attempt.owner and first.met_the_fault
        doubt = gettext("This browser had shown the fault to {name}.", name=first.name) if doubtful else ""
        notes[attempt.id] = why_not_counted(attempt) or doubt
    return notes
