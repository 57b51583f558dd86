"""The editor's forms for units in parallel, the basin and the prices. They stay folded."""

from collections.abc import Iterator
from typing import Any

from ..language import gettext, paragraph
from ..model.display import Kind
from ..model.plant.prices import Prices
from ..model.plant.unit import MOST_UNITS
from ..model.sludge_words import is_sludge
from ..text.runs.worth import PRICE_LABELS
from .draft import Context, Draft, as_read, get
from .fields import Choice, Group, Item, Text, converted_field, converted_table, typed_field
from .own_unit import CHOSEN, TABLES, unit_names

UNITS = "units"
BASIN = "basin"
NO_BASIN = "none"
WHOLE_PLANT = ""

# What each price is for one of.
_PRICED_BY: dict[str, Kind] = {
    "water": "volume",
    "flocculant": "reagent",
    "pumping": "volume",
    "solids_lost": "mass",
    "not_treated": "mass",
}


def unit_choice(draft: Draft, index: int | None) -> list[Item]:
    """Nothing for one tank."""
    names = unit_names(draft)
    options = {name: gettext("Unit {name}", name=name) for name in names if name}
    chosen = WHOLE_PLANT if index is None else names[index]
    return [Choice(CHOSEN, gettext("Show and edit"), {WHOLE_PLANT: gettext("Whole plant")} | options, chosen)] * bool(
        names
    )


def whose_tables(draft: Draft, index: int | None) -> str:
    """The line above the Vessel and Control tabs; empty for one tank."""
    names = unit_names(draft)
    if index is not None:
        return gettext("A change here is for unit {name} alone.", name=names[index])
    apart = [name for name, unit in zip(names, draft.get(UNITS) or [], strict=True) if unit.keys() & TABLES]
    own = gettext("These have some of their own: {names}.", names=", ".join(apart)) if apart else None
    return paragraph(gettext("Each unit has these. To change one alone, choose it above."), own) if names else ""


def plant_form(draft: Draft, context: Context) -> Group:
    items = list(_units(draft, context))
    if not (get(draft, BASIN) is not None or is_sludge(context.scenario.material)):
        return Group(gettext("Units in parallel"), items, folded=True)
    return Group(gettext("Units in parallel, and the basin"), [*items, *_basin(draft, context)], folded=True)


def _units(draft: Draft, context: Context) -> Iterator[Item]:
    rows = get(draft, UNITS) or []
    counts = {str(count): str(count) for count in range(1, max(MOST_UNITS, len(rows)) + 1)}
    yield Choice(UNITS, gettext("Number of units"), counts, str(max(len(rows), 1)))
    if rows:
        keys: Any = {"name": (gettext("Name"), None), "underflow": (gettext("Own pump at the start"), "flow")}
        yield converted_table(context, UNITS, gettext("Units"), rows, keys)
        yield gettext(
            "The schedule's flows are the plant's totals, shared by area or by a split such as 40:30:30. "
            "A row that names a unit sets its own pump, or its service: out, drain or in."
        )


def _basin(draft: Draft, context: Context) -> Iterator[Item]:
    has_basin = get(draft, BASIN) is not None
    options = {NO_BASIN: gettext("None: the MLSS is given"), BASIN: gettext("It takes the return")}
    yield Choice(BASIN, gettext("Aeration basin"), options, BASIN if has_basin else NO_BASIN)
    if has_basin:
        yield converted_field(draft, context, "basin.volume", gettext("Basin volume"), "volume")
        yield converted_field(draft, context, "basin.initial", gettext("MLSS at the start"), "concentration")


def prices_form(draft: Draft, context: Context) -> Group:
    items: list[Item] = [Text("prices.currency", gettext("Currency"), get(draft, "prices.currency", ""), blank="USD")]
    items += [_price(draft, context, key) for key in Prices.model_fields if key in _PRICED_BY]
    items.append(typed_field(draft, "prices.running_time", gettext("Running a year"), "h", "8760"))
    items.append(
        gettext("Compare, sweeps and plans then say what a difference is worth. Pumping is for the underflow.")
    )
    return Group(gettext("Prices"), items, folded=True)


def _price(draft: Draft, context: Context, key: str) -> Item:
    """In the unit that it was typed in."""
    unit = context.display.units[_PRICED_BY[key]].replace("gal", "kgal")
    amount, per, typed_unit = str(get(draft, f"prices.{key}", "")).partition("/")
    unit = f"/{typed_unit.strip() if per else unit}"
    return Text(f"prices.{key}", gettext(PRICE_LABELS[key]), as_read(amount.strip()), unit, gettext("no price"))
