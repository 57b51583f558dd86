"""What the editor shows for a draft, as plain descriptions of fields and tables."""

from collections.abc import Iterator
from typing import Any

from ..language import N_, gettext, translated
from ..model.display import Kind
from ..model.operating.control import LOOPS
from ..model.operating.operation import SolverSettings
from ..model.operating.row import BASIN_KEYS, ROW_KEYS, SET_BY_BASIN, UNIT_KEYS
from ..model.operating.schedule import Columns
from ..model.trends import TRENDS
from .control_form import control_form
from .draft import Context, Draft, as_read, get, shortened
from .fields import Choice, Group, Item, Table, Text, converted_field, converted_table, typed_field
from .material_form import material_form
from .tank import is_usual_tank, tank_like

TABS = {"schedule": N_("Schedule"), "vessel": N_("Vessel"), "material": N_("Material"), "control": N_("Control")}
SCHEDULE = "operation.schedule"
INITIAL = "operation.initial"
_ROWS_SHOWN_OF_A_LONG_SCHEDULE = 200
_SCHEMES = {
    "adaptive": N_("Adaptive implicit"),
    "explicit": N_("Explicit Engquist-Osher"),
    "muscl": N_("Second order (MUSCL)"),
    "semi-implicit": N_("Semi-implicit"),
}


def form(draft: Draft, context: Context, tab: str, free_profile: bool) -> list[Group]:
    if tab == "vessel":
        return [Group("", list(_vessel(draft, context, free_profile)))]
    if tab == "material":
        return material_form(draft)
    if tab == "control":
        return control_form(draft, context)
    return [Group("", list(_operation(draft, context)))]


def solver_form(draft: Draft, context: Context) -> Group:
    scheme = get(draft, "solver.scheme", "adaptive")
    defaults = SolverSettings()
    automatic = gettext("automatic")
    items: list[Item] = [
        Choice("solver.scheme", gettext("Scheme"), translated(_SCHEMES), scheme),
        typed_field(draft, "solver.cells", gettext("Cells"), blank=automatic),
    ]
    # A value left by another scheme stays in view, where it can be corrected or cleared.
    given = draft.get("solver", {})
    if scheme == "adaptive" or "tolerance" in given:
        items.append(typed_field(draft, "solver.tolerance", gettext("Tolerance"), blank=automatic))
    if scheme != "adaptive" or "time_step" in given:
        items.append(typed_field(draft, "solver.time_step", gettext("Time step"), "s", automatic))
    if scheme == "muscl" or "theta" in given:
        items.append(typed_field(draft, "solver.theta", gettext("Limiter θ"), blank=f"{defaults.theta:g}"))
    time_unit = context.display.units["time"]
    threshold = "operation.interface_threshold"
    items += [
        typed_field(draft, "operation.report_every", gettext("Report every"), time_unit, automatic),
        converted_field(draft, context, threshold, gettext("Interface at"), "concentration", automatic),
    ]
    return Group(gettext("Solver settings"), items, folded=True)


def start_of(draft: Draft) -> str:
    initial = get(draft, INITIAL, 0)
    if isinstance(initial, dict):
        return "snapshot"
    return "profile" if isinstance(initial, list) else {"steady": "steady", 0: "water"}.get(initial, "uniform")


def _operation(draft: Draft, context: Context) -> Iterator[Item]:
    yield typed_field(draft, "operation.duration", gettext("Run for"), "h")
    starts = {
        "water": gettext("Clear water"),
        "steady": gettext("Steady at row 1"),
        "uniform": gettext("Uniform slurry"),
        "profile": gettext("A profile"),
    }
    start = start_of(draft)
    if start == "snapshot":
        starts[start] = gettext("A saved moment")
    yield Choice(INITIAL, gettext("Start from"), starts, start)
    moment = get(draft, "operation.start", "")
    yield Text("operation.start", gettext("Date and time"), moment, blank=gettext("Y-M-D hh:mm"))
    if start == "uniform":
        yield converted_field(draft, context, INITIAL, gettext("Slurry at start"), "concentration")
    elif start == "profile":
        keys: Any = {
            "height": (gettext("Height"), "length"),
            "concentration": (gettext("Concentration"), "concentration"),
        }
        yield converted_table(context, INITIAL, gettext("Initial profile"), get(draft, INITIAL), keys)
    rows = get(draft, SCHEDULE, [])
    if isinstance(rows, dict):
        columns = Columns.from_dict(rows)
        table = _schedule(draft, context, [columns.row(index) for index in range(_ROWS_SHOWN_OF_A_LONG_SCHEDULE)])
        yield Table(table.path, table.label, table.columns, table.rows, editable=False)
        yield gettext(
            "These are the first {shown} of {count} rows. Edit so long a schedule in its file.",
            shown=len(table.rows),
            count=f"{len(columns):,}",
        )
    else:
        yield _schedule(draft, context, rows)
        hint = gettext(
            "A blank cell holds the value above. Type any unit (4 MGD) or a clock time (22:00), or paste cells."
        )
        yield hint if rows else gettext("With no rows the vessel is closed: a batch test.")


def schedule_titles(draft: Draft, context: Context) -> dict[str, tuple[str, Kind | None]]:
    """The heading and the kind of each key that a row can have, in the order of the columns."""
    titles: dict[str, tuple[str, Kind | None]] = {}
    for key, declared in sorted(ROW_KEYS.items(), key=lambda entry: entry[1].rank):
        in_model_terms = context.display.in_model_terms and declared.model_heading
        titles[key] = (gettext(in_model_terms or declared.heading), declared.kind)
    for name in LOOPS:
        if measured := TRENDS.get(_measure_of(draft, name)):
            heading, _ = titles[f"{name}_setpoint"]
            titles[f"{name}_setpoint"] = (heading, measured.kind)
    return titles


def _measure_of(draft: Draft, loop: str) -> Any:
    """Of the plant's loop, or else of the first unit that has its own."""
    measures = (get(owner, f"control.{loop}.measure") for owner in (draft, *(get(draft, "units") or [])))
    return next(filter(None, measures), None)


def _schedule(draft: Draft, context: Context, rows: list[dict[str, Any]]) -> Table:
    keys = schedule_titles(draft, context)
    top_fed = get(draft, "vessel.feed_height") is None and get(draft, "vessel.tank.feedwell_depth") is None
    idle = {"recirculation" if top_fed else "top_concentration"}
    idle |= {f"{name}_{key}" for name in LOOPS if not _measure_of(draft, name) for key in ("mode", "setpoint")}
    has_basin = get(draft, "basin") is not None
    idle |= {*(SET_BY_BASIN if has_basin else BASIN_KEYS), *(() if get(draft, "units") else UNIT_KEYS)}
    usual = {"influent", "return_flow"} if has_basin else {"feed_solids", "feed_concentration", "underflow"}
    # The usual columns and those in use come first, so that nothing that matters is scrolled out of view.
    first = {"at"}.union(usual, {"unit", "service"} - idle, *rows)
    order = sorted((key for key in keys if key in first), key=lambda key: key not in ("at", "when", "unit", "service"))
    order += [key for key in keys if key not in first | idle | {"when"}]
    return converted_table(context, SCHEDULE, gettext("Schedule"), rows, {key: keys[key] for key in [*order, "when"]})


def shows_tank(draft: Draft, context: Context, free_profile: bool) -> bool:
    if get(draft, "vessel.tank") is not None:
        return True
    return not free_profile and "vessel" in context.valid and is_usual_tank(context.scenario.vessel.shape)


def _vessel(draft: Draft, context: Context, free_profile: bool) -> Iterator[Item]:
    tank = shows_tank(draft, context, free_profile)
    shapes = {"tank": gettext("Usual tank"), "profile": gettext("Free profile")}
    yield Choice("vessel", gettext("Shape"), shapes, "tank" if tank else "profile")
    if not tank:
        yield converted_field(
            draft, context, "vessel.feed_height", gettext("Feed height"), "length", gettext("fed at the top")
        )
        keys: Any = {
            "height": (gettext("Height"), "length"),
            "diameter": (gettext("Diameter"), "length"),
            "area": (gettext("or area"), "area"),
        }
        yield converted_table(context, "vessel.profile", gettext("Vessel profile"), get(draft, "vessel.profile"), keys)
        yield gettext(
            "Heights count up from the outlet. The wall runs straight between rows; repeat a height for a step."
        )
        return
    if get(draft, "vessel.tank") is None:
        draft = {"vessel": tank_like(context.scenario.vessel.shape, context.display)}
    yield converted_field(draft, context, "vessel.tank.diameter", gettext("Diameter"), "length")
    yield converted_field(draft, context, "vessel.tank.wall_height", gettext("Wall height"), "length")
    slope = get(draft, "vessel.tank.floor_slope", "").removesuffix(" deg")
    yield Text("vessel.tank.floor_slope", gettext("Floor slope"), as_read(shortened(slope)), "deg", "0")
    yield converted_field(draft, context, "vessel.tank.outlet_diameter", gettext("Outlet diameter"), "length", "0")
    yield converted_field(
        draft, context, "vessel.tank.feedwell_depth", gettext("Feedwell depth"), "length", gettext("fed at the top")
    )
    yield gettext(
        "The slope can also be 1:6 or 16 %. The feedwell's depth is below the weir; without one, no solids overflow."
    )
