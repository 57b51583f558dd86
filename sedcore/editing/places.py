"""The place of a problem in plant language: ("operation", "schedule", 1, "at") is "Schedule row 2, start"."""

from ..language import N_, gettext
from ..model.errors import Place, shorten

# The editor has no heading for these, so only the keys inside them are named.
_UNSEEN = ("operation", "tank")
_RENAMED = {"at": N_("start"), "feed_concentration": N_("feed density")}
# Any other key is shown with spaces between its words. These are listed for translators; a law's symbols are not.
_TRANSLATED = (
    *(N_("material"), N_("vessel"), N_("operation"), N_("control"), N_("limits"), N_("solver")),
    *(N_("name"), N_("description"), N_("source"), N_("label"), N_("solids density"), N_("liquid density")),
    *(N_("settling"), N_("compression"), N_("law"), N_("gel point"), N_("points"), N_("concentration")),
    *(N_("velocity"), N_("stress"), N_("dose response"), N_("dose"), N_("factor")),
    *(N_("tank"), N_("profile"), N_("height"), N_("diameter"), N_("area"), N_("feed height"), N_("wall height")),
    *(N_("floor slope"), N_("outlet diameter"), N_("feedwell depth")),
    *(N_("duration"), N_("initial"), N_("schedule"), N_("report every"), N_("interface threshold"), N_("underflow")),
    *(N_("pump"), N_("measure"), N_("setpoint"), N_("mode"), N_("gain"), N_("integral time"), N_("rate limit")),
    *(N_("minimum"), N_("maximum"), N_("scheme"), N_("cells"), N_("tolerance"), N_("time step")),
)


def place_text(place: Place) -> str:
    names: list[str] = []
    for part, following in zip(place, [*place[1:], None], strict=False):
        if isinstance(part, int):
            table = names.pop() if names else ""
            names.append(gettext("{table} row {number}", table=table, number=part + 1))
        elif not (part in _UNSEEN and isinstance(following, str)):
            names.append(_name_of(part))
    text = ", ".join(names)
    return text[:1].upper() + text[1:]


def _name_of(key: str) -> str:
    return gettext(_RENAMED.get(key) or shorten(key).replace(".", ", ").replace("_", " ").lower())
