"""The fields of a site, in a drawing's and an operator's words. None is a model parameter."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, cast

from ...language import N_, gettext, translated
from ...model.display import Kind
from ...model.equipment.gauges import EXCLUDED, FLOOR, LEVEL_SPAN_EXAMPLE, PRESSURE_SPAN_EXAMPLE, SURFACE
from ...model.quantities.concentration import SPECIFIC_GRAVITY
from ...model.quantities.numbers import split_number
from ...text import site as words
from ...text.site import Entry
from ..draft import Context, Draft, as_read, get, shortened
from ..fields import Choice, Column, Item, Table, Text, converted_field, converted_table
from .context import is_clarifier

_GAUGES = "equipment.gauges"
# What a reading asks, and what may be given besides. A flow stands under the value that it can replace.
_THICKENER_READING = (
    ("feed_solids", "feed_concentration", "underflow_concentration", "bed_level"),
    ("feed_flow", "flocculant", "underflow", "bed_pressure"),
)
_CLARIFIER_READING = (("influent", "feed_concentration", "underflow", "bed_level"), ("underflow_concentration",))
# The kinds of unit that a Display lacks: metric, and US.
_OWN_UNITS = {
    "": ("", ""),
    "angle": ("deg", "deg"),
    "bench_height": ("mm", "in"),
    "hours": ("h", "h"),
    "settling_rate": ("m/h", "ft/h"),
    "svi": ("mL/g", "mL/g"),
}
# What a field means while it is blank, or an example of it.
_BLANKS = {
    "vessel.tank.floor_slope": "0",
    "vessel.tank.outlet_diameter": "0",
    f"{_GAUGES}.bed_level.datum": FLOOR,
    f"{_GAUGES}.bed_level.span": LEVEL_SPAN_EXAMPLE,
    f"{_GAUGES}.bed_pressure.water": EXCLUDED,
    f"{_GAUGES}.bed_pressure.span": PRESSURE_SPAN_EXAMPLE,
}


@dataclass(frozen=True)
class SiteForm:
    draft: Draft
    context: Context

    def unit(self, kind: str) -> str:
        display = self.context.display
        return _OWN_UNITS[kind][display.system == "us"] if kind in _OWN_UNITS else display.units[kind]

    def text(self, path: str, entry: Entry, blank: str = "") -> Text:
        label = gettext(entry.label)
        if entry.kind not in _OWN_UNITS:
            return converted_field(self.draft, self.context, path, label, cast(Kind, entry.kind), blank)
        unit = self.unit(entry.kind)
        typed = str(get(self.draft, path, ""))
        return Text(path, label, as_read(shortened(typed.removesuffix(f" {unit}"))) if unit else typed, unit, blank)

    def _items(self, entries: dict[str, Entry]) -> Iterator[Item]:
        for path, entry in entries.items():
            blank = _BLANKS.get(path, "")
            if path in words.CHOICES:
                yield Choice(path, gettext(entry.label), translated(words.CHOICES[path]), get(self.draft, path, blank))
            else:
                yield self.text(path, entry, gettext(blank))

    def kind(self) -> Choice:
        return Choice("kind", gettext("Kind of unit"), translated(words.KINDS), self.draft.get("kind", "tailings"))

    def solids(self) -> Iterator[Item]:
        yield self.text("name", Entry(N_("Name")), gettext("optional"))
        solids = as_read("1.05") if is_clarifier(self.draft) else gettext("such as {example}", example=2.7)
        for (path, entry), blank in zip(words.SOLIDS.items(), (solids, "1"), strict=True):
            text = str(self.draft.get(path, "")).removesuffix(" t/m3")
            yield Text(path, gettext(entry.label), as_read(text), SPECIFIC_GRAVITY, blank)

    def tank(self) -> Iterator[Item]:
        if rows := get(self.draft, "vessel.profile"):
            given = {key for row in rows for key in row} | {"height", "diameter"}
            keys: Any = {
                key: (gettext(entry.label), entry.kind) for key, entry in words.PROFILE.items() if key in given
            }
            yield from self._items(words.FEED_HEIGHT)
            yield converted_table(self.context, "vessel.profile", gettext("Profile"), rows, keys)
            return
        yield from self._items(words.TANK)
        yield gettext(
            "Measure down from the weir. The slope can also be 1:6, 16 %, or the cone's height with its unit."
        )

    def reading(self, index: int) -> Iterator[Item]:
        """A value that is in force is always in view, even if it was typed for another kind of unit."""
        asked, optional = _CLARIFIER_READING if is_clarifier(self.draft) else _THICKENER_READING
        given = [key for key in words.READING if key in get(self.draft, f"readings.{index}", {})]
        blanks = dict.fromkeys(optional, gettext("optional")) | {"feed_flow": gettext("or this")}
        for key in dict.fromkeys((*asked, *optional, *given)):
            label, kind = words.READING[key]
            if key == "bed_level":
                is_depth = get(self.draft, f"{_GAUGES}.bed_level.datum") == SURFACE
                label = N_("Bed below surface") if is_depth else N_("Bed above outlet")
            entry = Entry(label, "share" if get(self.draft, f"{_GAUGES}.{key}.span") else kind)
            yield self.text(f"readings.{index}.{key}", entry, blanks.get(key, "") if key in optional else "")

    def tests(self) -> Iterator[Item]:
        """As they were printed, in the units of their first row."""
        for name, (title, entries) in words.TEST_TABLES.items():
            rows = get(self.draft, f"tests.{name}", [])
            columns = [
                Column(key, gettext(entry.label), _unit_of(rows, key) or self.unit(entry.kind))
                for key, entry in entries.items()
            ]
            cells = [
                {each.key: as_read(str(row.get(each.key, "")).removesuffix(f" {each.unit}")) for each in columns}
                for row in rows
            ]
            yield Table(f"tests.{name}", gettext(title), columns, cells)

    def single_tests(self) -> Iterator[Item]:
        for path, entry in words.SINGLE_TESTS.items():
            if path != "tests.svi" or is_clarifier(self.draft) or get(self.draft, path):
                yield self.text(path, entry, gettext("optional"))

    def equipment(self) -> dict[str, list[Item]]:
        """By the title of each part."""
        return {gettext(title): list(self._items(entries)) for title, entries in words.EQUIPMENT.items()}


def _unit_of(rows: list[Draft], key: str) -> str:
    with suppress(ValueError, StopIteration):
        return split_number(str(next(row[key] for row in rows if key in row)))[1]
    return ""
