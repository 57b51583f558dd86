"""The place of a problem in plant language: ("operation", "schedule", 1, "at") is "Schedule row 2, start"."""

from ..language import N_, capitalised, gettext
from ..model.errors import Place, shorten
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


def _name_of(key: str) -> str:
    return gettext(_RENAMED[key]) if key in _RENAMED else words_of(shorten(key).replace(".", ", ").lower())
