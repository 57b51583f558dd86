"""What the page can do to a site's draft."""

import copy
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ...files.tables import Reading
from ...files.vendor.layout import printed_tables
from ...files.vendor.quantities import with_plain_units
from ...language import gettext, ngettext
from ...model.errors import InputError
from ...model.quantities.concentration import SPECIFIC_GRAVITY
from ...model.quantities.numbers import split_number
from ...model.site.site import Site
from ..draft import Context, Draft, get, put, with_unit
from ..tank import is_usual_tank, tank_like
from .context import known_densities, plant_units, site_context
from .pending import CYLINDERS, EXPORT, PASTE, Offer, cylinders_offer, export_offer, pasted_tables
from .review import review_site

# Above this, a bare density is in kg/m³.
_MOST_GRAVITY = 30


def blank_draft() -> Draft:
    return {"kind": "tailings", "readings": [{}]}


@dataclass
class SiteEditor:
    """`read` gives the table of the files under CYLINDERS or EXPORT. `added` are the paths that were emptied."""

    draft: Draft
    system: str
    read: Callable[[str, list[Draft]], Reading]
    note: str = ""
    added: list[str] = field(default_factory=list)

    @property
    def context(self) -> Context:
        return site_context(self.draft, self.system)

    def apply(self, action: Mapping[str, Any]) -> None:
        """Raises InputError, with the path of the field as its place, for what cannot be done."""
        path = action.get("path", "")
        match action["op"]:
            case "set":
                self._set(path, action["text"], action.get("unit"))
            case "add-row":
                put(self.draft, path, [*get(self.draft, path, []), {}])
            case "remove":
                self._remove(path)
            case "bring":
                put(self.draft, f"{path}.files", action["files"])
                put(self.draft, f"{path}.details", None)
            case "add":
                self._add(path)
            case "solve":
                for each in (PASTE, CYLINDERS, EXPORT):
                    self._add(each)
            case "take":
                self._take(action["site"])
            case "restore":
                self.draft = action["draft"]
            case "clear":
                self.draft = blank_draft()
                self.note = gettext("The page is cleared.")

    def reading(self, path: str) -> Reading | None:
        files = get(self.draft, f"{path}.files")
        return self.read(path, files) if files else None

    def offer(self, path: str) -> Offer:
        if path == PASTE:
            return pasted_tables(self.draft)[1]
        try:
            reading = self.reading(path)
        except InputError as error:
            return Offer(problems={path: str(error)})
        if reading is None:
            return Offer()
        if path == CYLINDERS:
            by_file = [self.read(path, [file]) for file in get(self.draft, f"{path}.files")]
            return cylinders_offer(self.draft, reading, by_file, known_densities(self.context))
        return export_offer(reading, review_site(self.draft).site, plant_units(self.system))

    def _set(self, path: str, text: str, unit: str | None) -> None:
        """Text without a `unit` is a name or a choice, and is kept as it is."""
        if path == f"{PASTE}.text" and _headings(text) != _headings(get(self.draft, path, "")):
            put(self.draft, f"{PASTE}.choices", None)
        value: Any = text if text.strip() or ".quantity" in path else None
        if unit == SPECIFIC_GRAVITY:
            value = _density(text)
        elif unit is not None:
            value = with_unit(with_plain_units(text), unit)
        with suppress(IndexError):  # its row has been removed
            put(self.draft, path, value)

    def _remove(self, path: str) -> None:
        table, _, row = path.rpartition(".")
        if row.isdigit():
            del get(self.draft, table, [])[int(row) : int(row) + 1]
        else:
            put(self.draft, path, None)
        self.note = gettext("Removed.")

    def _add(self, path: str) -> None:
        """A row that is there already is not added again: it would count twice."""
        offer = self.offer(path)
        if offer.problems:
            place, cause = next(iter(offer.problems.items()))
            raise InputError.at((place,), cause)
        if not offer.rows:
            return
        count = 0
        for table, rows in offer.rows.items():
            there = [row for row in get(self.draft, table, []) if row]
            new = [row for row in rows if row not in there]
            put(self.draft, table, there + new)
            count += len(new)
        put(self.draft, path, None)
        self.added.append(path)
        self.note = (
            ngettext("{count} row was added to the evidence.", "{count} rows were added to the evidence.", count)
            if count
            else gettext("All of that is in the evidence already.")
        )

    def _take(self, document: Draft) -> None:
        site = Site.from_dict(document)
        self.draft = copy.deepcopy(site.to_dict()) | {"kind": site.unit_kind}
        if not site.vessel.tank and is_usual_tank(site.vessel.shape):
            self.draft["vessel"] = tank_like(site.vessel.shape, self.context.display)
        self.note = gettext("The evidence of “{name}” is on the page.", name=site.name)


def _headings(text: str) -> list[list[str]]:
    with suppress(InputError):
        return [table.headings for table in printed_tables(text)]
    return []


def _density(text: str) -> str | None:
    text = text.strip()
    with suppress(ValueError):
        number, unit = split_number(text)
        if unit.upper() in ("", SPECIFIC_GRAVITY):
            return f"{text.removesuffix(unit).strip()} {'t/m3' if number < _MOST_GRAVITY else 'kg/m3'}"
    return text or None
