"""What a site's entries are called, on the Set-up page and in its report, and a site as tables of what was typed."""

from functools import reduce
from typing import Any, NamedTuple

from ..language import N_, gettext, local_number
from ..model.display import pretty_unit
from ..model.equipment.gauges import DATUMS, WATERS
from ..model.site.site import Site

Rows = list[list[str]]


class Entry(NamedTuple):
    """`kind` chooses the unit of a bare number. It is a `Display`'s, or one of sedcore/editing/site/form.py."""

    label: str
    kind: str = ""


# untranslated: each key is stored
KINDS = {
    "tailings": N_("Tailings"),
    "concentrate": N_("Concentrate"),
    "paste": N_("Paste"),
    "clarifier": N_("Clarifier"),
}
SOLIDS = {"solids_density": Entry(N_("Solids density")), "liquid_density": Entry(N_("Liquid density"))}
TANK = {
    "vessel.tank.diameter": Entry(N_("Diameter"), "length"),
    "vessel.tank.wall_height": Entry(N_("Wall height"), "length"),
    "vessel.tank.feedwell_depth": Entry(N_("Feedwell depth"), "length"),
    "vessel.tank.floor_slope": Entry(N_("Floor slope"), "angle"),
    "vessel.tank.outlet_diameter": Entry(N_("Outlet diameter"), "length"),
}
FEED_HEIGHT = {"vessel.feed_height": Entry(N_("Feedwell above outlet"), "length")}
PROFILE = {
    "height": Entry(N_("Height"), "length"),
    "diameter": Entry(N_("Diameter"), "length"),
    "area": Entry(N_("Area"), "area"),
}
READING = {
    "feed_solids": Entry(N_("Feed solids"), "solids_rate"),
    "feed_flow": Entry(N_("Feed flow"), "flow"),
    "influent": Entry(N_("Influent"), "flow"),
    "feed_concentration": Entry(N_("Feed density"), "concentration"),
    "underflow_concentration": Entry(N_("Underflow density"), "concentration"),
    "underflow": Entry(N_("Underflow flow"), "flow"),
    "flocculant": Entry(N_("Flocculant"), "dose"),
    "bed_level": Entry(N_("Bed level"), "length"),
    "bed_pressure": Entry(N_("Bed pressure"), "pressure"),
}
_DOSE = {"dose": Entry(N_("Dose"), "dose")}
_START_HEIGHT = {"start_height": Entry(N_("Height at start"), "bench_height")}
CYLINDER = {"concentration": Entry(N_("Concentration at start"), "concentration")} | _DOSE | _START_HEIGHT
# By the key under [tests]: its title, and its columns.
TEST_TABLES = {
    "settling": (
        N_("Settling rates"),
        {
            "concentration": Entry(N_("Feed density"), "concentration"),
            "velocity": Entry(N_("Settling rate"), "settling_rate"),
            **_DOSE,
        },
    ),
    "loading": (
        N_("Density against loading"),
        {
            "solids_loading": Entry(N_("Solids loading"), "solids_flux"),
            "underflow_concentration": READING["underflow_concentration"],
            "bed_height": Entry(N_("Bed height"), "bench_height"),
            **_DOSE,
        },
    ),
    "residence": (
        N_("Density against time"),
        {
            "time": Entry(N_("Time"), "hours"),
            "underflow_concentration": Entry(N_("Settled density"), "concentration"),
            "start_concentration": Entry(N_("Density at start"), "concentration"),
            **_START_HEIGHT,
            **_DOSE,
        },
    ),
    "vane": (
        N_("Shear yield stress, from a vane"),
        {"concentration": Entry(N_("Density"), "concentration"), "yield_stress": Entry(N_("Yield stress"), "stress")},
    ),
}
SINGLE_TESTS = {"tests.svi": Entry(N_("SVI"), "svi"), "tests.rated_flux": Entry(N_("Rated flux"), "solids_flux")}
_SPAN = Entry(N_("Span, if it reads %"))
_MOST_STRESS = Entry(N_("Most yield stress"), "stress")
EQUIPMENT = {
    N_("Level gauge"): {
        "equipment.gauges.bed_level.datum": Entry(N_("Level is measured")),
        "equipment.gauges.bed_level.span": _SPAN,
    },
    N_("Pressure gauge"): {
        "equipment.gauges.bed_pressure.water": Entry(N_("The water's weight is")),
        "equipment.gauges.bed_pressure.span": _SPAN,
    },
    N_("Pump"): {
        "equipment.pump.minimum": Entry(N_("Least flow"), "flow"),
        "equipment.pump.maximum": Entry(N_("Most flow"), "flow"),
        "equipment.pump.max_yield_stress": _MOST_STRESS,
    },
    N_("Rake"): {
        "equipment.rake.reading.torque": Entry(N_("A torque reading"), "share"),
        "equipment.rake.reading.underflow_concentration": Entry(N_("Density then"), "concentration"),
        "equipment.rake.reading.bed_level": Entry(N_("Level then"), "length"),
        "equipment.rake.idle_torque": Entry(N_("Torque in water"), "share"),
        "equipment.rake.max_torque": Entry(N_("Most torque"), "share"),
        "equipment.rake.max_yield_stress": _MOST_STRESS,
    },
    N_("Feed"): {
        "equipment.dilution.concentration": Entry(N_("Diluted to"), "concentration"),
        "equipment.dilution.flow": Entry(N_("Most dilution water"), "flow"),
        "equipment.non_settling_share": Entry(N_("Does not settle"), "share"),
    },
}
CHOICES = {"equipment.gauges.bed_level.datum": DATUMS, "equipment.gauges.bed_pressure.water": WATERS}


def site_tables(site: Site) -> dict[str, Rows]:
    """By title, each with a row of headings. Those that would be empty are left out."""
    document = site.to_dict()
    tests = document.get("tests", {})
    kind = [gettext("Kind of unit"), gettext(KINDS[site.unit_kind])]
    name = {"name": Entry(N_("Name"))}
    equipment = [
        [f"{gettext(part)}: {label}", value]
        for part, entries in EQUIPMENT.items()
        for label, value in _given(document, entries)
    ]
    pairs = [gettext("Input"), gettext("Value")]
    tables = {
        gettext("The unit"): [pairs, kind, *_given(document, SOLIDS | TANK | FEED_HEIGHT)],
        gettext("Profile"): _table(document["vessel"].get("profile", []), PROFILE),
        gettext("Readings"): _table(document["readings"], name | READING),
        **{gettext(title): _table(tests.get(key, []), columns) for key, (title, columns) in TEST_TABLES.items()},
        gettext("Cylinder tests"): _table(tests.get("cylinders", []), name | CYLINDER),
        gettext("Other tests"): [pairs, *_given(document, SINGLE_TESTS)],
        gettext("Equipment"): [pairs, *equipment],
    }
    return {title: rows for title, rows in tables.items() if len(rows) > 1}


def _given(document: dict[str, Any], entries: dict[str, Entry]) -> Rows:
    rows = []
    for path, entry in entries.items():
        if value := reduce(lambda table, key: table.get(key, {}), path.split("."), document):
            rows.append(
                [
                    gettext(entry.label),
                    gettext(CHOICES[path][str(value)]) if path in CHOICES else _as_given(value),
                ]
            )
    return rows


def _table(rows: list[dict[str, Any]], columns: dict[str, Entry]) -> Rows:
    """Rows are numbered as the findings name them."""
    keys = [key for key in columns if any(key in row for row in rows)]
    body = [
        [str(number), *(row.get(key, "") if key == "name" else _as_given(row.get(key, "")) for key in keys)]
        for number, row in enumerate(rows, 1)
    ]
    return [["", *(gettext(columns[key].label) for key in keys)], *body]


def _as_given(value: object) -> str:
    text = pretty_unit(str(value))
    return text if "," in text else local_number(text)
