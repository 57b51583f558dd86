"""The place of a problem in plant language: ("operation", "schedule", 1, "at") is "Schedule row 2, start"."""

from ..language import N_, capitalised, gettext
from ..model.errors import InputError, Place, Problem, shorten
from ..model.nouns import words_of

# The editor has no heading for these, so only the keys inside them are named.
_UNSEEN = ("operation", "tank")
_RENAMED = {"at": N_("start"), "feed_concentration": N_("feed density")}


def place_text(place: Place) -> str:
    names: list[str] = []
    for part, following in zip(place, [*place[1:], None], strict=False):
        if isinstance(part, int):
            table = names.pop() if names else ""
            names.append(gettext("{table} row {number}", table=table, number=part + 1))
        elif not (part in _UNSEEN and isinstance(following, str)):
            names.append(_name_of(part))
    return capitalised(", ".join(names))


def refusal_text(error: InputError) -> str:
    """For a page. A fault in a file keeps its keys, by which it is found there."""
    if error.source:
        return str(error)
    worded = (f"{place_text(each.place)}: {each.message}" if each.place else each.message for each in error.problems)
    return str(InputError(Problem((), text) for text in worded))


def _name_of(key: str) -> str:
    return gettext(_RENAMED[key]) if key in _RENAMED else words_of(shorten(key).replace(".", ", ").lower())
