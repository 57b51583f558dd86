"""The editor's form for the equipment. It stays folded, and shows what needs a vane's table only once there is one."""

from collections.abc import Iterator
from typing import Any

from ..language import N_, gettext, translated
from ..model.equipment.gauges import EXCLUDED, FLOOR, SURFACE, WATERS
from .draft import Context, Draft, as_typed, get
from .fields import Choice, Group, Item, converted_field, converted_table, typed_field

YIELD_STRESS = "equipment.yield_stress"
NO_TABLE = "none"
# What means nothing without the table.
NEED_THE_TABLE = ("equipment.pump.max_yield_stress", "equipment.rake")

_DATUMS = {FLOOR: N_("A height"), SURFACE: N_("A depth")}
_LEVEL_GAUGES = {"bed_level": N_("Bed gauge reads"), "interface_level": N_("Interface gauge reads")}
_SPANS = {
    "bed_level": N_("Bed gauge span"),
    "interface_level": N_("Interface gauge span"),
    "bed_pressure": N_("Pressure gauge span"),
}


def equipment_form(draft: Draft, context: Context) -> Group:
    items = [*_feedwell(draft, context), *_pump(draft, context), *_yield_stress(draft, context), *_gauges(draft)]
    return Group(gettext("Equipment: dilution, pump, rake and gauges"), items, folded=True)


def _flow(draft: Draft, context: Context, path: str, label: str, blank: str) -> Item:
    """A pump's flow does not depend on the vessel, so it is never shown as a velocity."""
    if context.display.in_model_terms:
        return typed_field(draft, path, label, "m3/h", blank)
    return converted_field(draft, context, path, label, "flow", blank)


def _feedwell(draft: Draft, context: Context) -> Iterator[Item]:
    none = gettext("none")
    target = "equipment.dilution.concentration"
    yield converted_field(draft, context, target, gettext("Dilute the feed to"), "concentration", none)
    yield _flow(draft, context, "equipment.dilution.flow", gettext("Dilution flow"), none)
    yield typed_field(draft, "equipment.non_settling_share", gettext("Does not settle"), "%", "0")
    yield gettext("Dilution is drawn at the weir. With both fields, the flow is its most.")


def _pump(draft: Draft, context: Context) -> Iterator[Item]:
    yield _flow(draft, context, "equipment.pump.minimum", gettext("Pump's least flow"), gettext("no limit"))
    yield _flow(draft, context, "equipment.pump.maximum", gettext("Pump's greatest flow"), gettext("no limit"))


def _yield_stress(draft: Draft, context: Context) -> Iterator[Item]:
    rows = get(draft, YIELD_STRESS)
    options = {NO_TABLE: gettext("Not measured"), "table": gettext("A vane's table")}
    yield Choice(YIELD_STRESS, gettext("Shear yield stress"), options, NO_TABLE if rows is None else "table")
    if rows is not None:
        keys: Any = {
            "concentration": (gettext("Concentration"), "concentration"),
            "stress": (gettext("Yield stress"), "stress"),
        }
        yield converted_table(context, YIELD_STRESS, gettext("Vane tests"), rows, keys)
    if rows is not None or any(get(draft, path) for path in NEED_THE_TABLE):
        yield from _stress_limits(draft, context)


def _stress_limits(draft: Draft, context: Context) -> Iterator[Item]:
    no_limit = gettext("no limit")
    for part, label in (("pump", gettext("Pump takes at most")), ("rake", gettext("Rake takes at most"))):
        yield converted_field(draft, context, f"equipment.{part}.max_yield_stress", label, "stress", no_limit)
    reading = "equipment.rake.reading"
    unit = as_typed(get(draft, f"{reading}.torque"), "%")[1]
    yield gettext("For a torque, give one reading, in % or kNm, with the density and the level of that moment.")
    yield typed_field(draft, f"{reading}.torque", gettext("Torque read"), "%")
    density = f"{reading}.underflow_concentration"
    yield converted_field(draft, context, density, gettext("Underflow then"), "concentration")
    yield converted_field(draft, context, f"{reading}.bed_level", gettext("Bed height then"), "length")
    yield typed_field(draft, "equipment.rake.idle_torque", gettext("Torque in water"), unit, "0")
    yield typed_field(draft, "equipment.rake.max_torque", gettext("Torque at most"), unit, no_limit)


def _gauges(draft: Draft) -> Iterator[Item]:
    yield gettext('A depth counts down from the surface. A gauge in per cent has a span, such as "0 to 6 m".')
    for name, label in _LEVEL_GAUGES.items():
        path = f"equipment.gauges.{name}.datum"
        yield Choice(path, gettext(label), translated(_DATUMS), get(draft, path, FLOOR))
    path = "equipment.gauges.bed_pressure.water"
    yield Choice(path, gettext("Water in the pressure"), translated(WATERS), get(draft, path, EXCLUDED))
    for name, label in _SPANS.items():
        yield typed_field(draft, f"equipment.gauges.{name}.span", gettext(label), blank=gettext("no span"))
