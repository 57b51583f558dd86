"""What the editor shows for a draft, as plain descriptions of fields and tables."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from ..figures.inputs import QUANTITIES, quantity_name
from ..model.display import Kind
from ..model.materials.compression import CompressionLaw
from ..model.materials.dosing import DEFAULT_RESPONSE
from ..model.materials.material import Label
from ..model.materials.settling import SettlingLaw
from ..model.operating.control import LOOPS
from ..model.operating.operation import SolverSettings
from ..model.operating.schedule import Columns
from ..model.quantities.concentration import FRACTION
from ..model.quantities.values import Concentration
from ..model.section import Law, Section
from ..simulation.branching import MEASURE_KINDS
from .control_form import control_form
from .draft import Context, Draft, as_typed, editable, get
from .fields import Choice, Column, Group, Item, Table, Text, converted_field, converted_table, typed_field
from .tank import is_usual_tank, tank_like

TABS = {"schedule": "Schedule", "vessel": "Vessel", "material": "Material", "control": "Control"}
SCHEDULE, INITIAL = "operation.schedule", "operation.initial"
DOSE_RESPONSE = "material.dose_response"
NO_COMPRESSION = "none"
_ROWS_SHOWN_OF_A_LONG_SCHEDULE = 200
_SCHEMES = {
    "adaptive": "Adaptive implicit",
    "explicit": "Explicit Engquist-Osher",
    "muscl": "Second order (MUSCL)",
    "semi-implicit": "Semi-implicit",
}


def form(draft: Draft, context: Context, tab: str, free_profile: bool) -> list[Group]:
    if tab == "vessel":
        return [Group("", list(_vessel(draft, context, free_profile)))]
    if tab == "material":
        return _material(draft)
    if tab == "control":
        return control_form(draft, context)
    return [Group("", list(_operation(draft, context)))]


def solver_form(draft: Draft, context: Context) -> Group:
    scheme = get(draft, "solver.scheme", "adaptive")
    defaults = SolverSettings()
    items: list[Item] = [
        Choice("solver.scheme", "Scheme", _SCHEMES, scheme),
        typed_field(draft, "solver.cells", "Cells", blank="automatic"),
    ]
    # A value left by another scheme stays in view, where it can be corrected or cleared.
    given = draft.get("solver", {})
    if scheme == "adaptive" or "tolerance" in given:
        items.append(typed_field(draft, "solver.tolerance", "Tolerance", blank=f"{defaults.tolerance:g}"))
    if scheme != "adaptive" or "time_step" in given:
        items.append(typed_field(draft, "solver.time_step", "Time step", "s", "automatic"))
    if scheme == "muscl" or "theta" in given:
        items.append(typed_field(draft, "solver.theta", "Limiter θ", blank=f"{defaults.theta:g}"))
    items += [
        typed_field(draft, "operation.report_every", "Report every", context.display.units["time"], "automatic"),
        converted_field(draft, context, "operation.interface_threshold", "Interface at", "concentration", "automatic"),
    ]
    return Group("Solver settings", items, folded=True)


def start_of(draft: Draft) -> str:
    initial = get(draft, INITIAL, 0)
    if isinstance(initial, dict):
        return "snapshot"
    return "profile" if isinstance(initial, list) else {"steady": "steady", 0: "water"}.get(initial, "uniform")


def _operation(draft: Draft, context: Context) -> Iterator[Item]:
    yield typed_field(draft, "operation.duration", "Run for", "h")
    starts = {"water": "Clear water", "steady": "Steady at row 1", "uniform": "Uniform slurry", "profile": "A profile"}
    start = start_of(draft)
    yield Choice(INITIAL, "Start from", starts | ({start: "A saved moment"} if start == "snapshot" else {}), start)
    yield Text("operation.start", "Date and time", get(draft, "operation.start", ""), blank="Y-M-D hh:mm")
    if start == "uniform":
        yield converted_field(draft, context, INITIAL, "Slurry at start", "concentration")
    elif start == "profile":
        keys: Any = {"height": ("Height", "length"), "concentration": ("Concentration", "concentration")}
        yield converted_table(context, INITIAL, "Initial profile", get(draft, INITIAL), keys)
    rows = get(draft, SCHEDULE, [])
    if isinstance(rows, dict):
        columns = Columns.from_dict(rows)
        table = _schedule(draft, context, [columns.row(index) for index in range(_ROWS_SHOWN_OF_A_LONG_SCHEDULE)])
        yield Table(table.path, table.label, table.columns, table.rows, editable=False)
        yield f"These are the first {len(table.rows)} of {len(columns):,} rows. Edit so long a schedule in its file."
    else:
        yield _schedule(draft, context, rows)
        hint = "A blank cell holds the value above. Any cell takes its own unit (4 MGD), or a paste from a spreadsheet."
        yield hint if rows else "With no rows the vessel is closed: a batch test."


def schedule_titles(draft: Draft, context: Context) -> dict[str, tuple[str, Kind | None]]:
    """The heading and the kind of each key that a row can have."""
    keys: dict[str, tuple[str, Kind | None]] = {"at": ("Start", "time"), "when": ("Or when", None)}
    keys |= {key: (quantity_name(key, context.display), kind) for key, (kind, *_) in QUANTITIES.items()}
    keys |= {"ramp": ("Ramp over", "time"), "settling_factor": ("Ore factor", None)}
    keys |= {"repeat_every": ("Repeat every", "time"), "repeat_until": ("Repeat until", "time")}
    for name in LOOPS:
        measure = get(draft, f"control.{name}.measure")
        keys[f"{name}_mode"] = (f"{name.capitalize()} mode", None)
        keys[f"{name}_setpoint"] = (f"{name.capitalize()} setpoint", MEASURE_KINDS.get(measure))
    return keys


def _schedule(draft: Draft, context: Context, rows: list[dict[str, Any]]) -> Table:
    keys = schedule_titles(draft, context)
    top_fed = get(draft, "vessel.feed_height") is None and get(draft, "vessel.tank.feedwell_depth") is None
    idle = {"recirculation" if top_fed else "top_concentration"}
    idle |= {f"{name}_{key}" for name in LOOPS if not get(draft, f"control.{name}") for key in ("mode", "setpoint")}
    # The usual columns and those in use come first, so that nothing that matters is scrolled out of view.
    first = {"at", "feed_solids", "feed_concentration", "underflow"}.union(*rows)
    order = [key for key in keys if key in first] + [key for key in keys if key not in first | idle | {"when"}]
    return converted_table(context, SCHEDULE, "Schedule", rows, {key: keys[key] for key in [*order, "when"]})


def shows_tank(draft: Draft, context: Context, free_profile: bool) -> bool:
    if get(draft, "vessel.tank") is not None:
        return True
    return not free_profile and "vessel" in context.valid and is_usual_tank(context.scenario.vessel.shape)


def _vessel(draft: Draft, context: Context, free_profile: bool) -> Iterator[Item]:
    tank = shows_tank(draft, context, free_profile)
    yield Choice("vessel", "Shape", {"tank": "Usual tank", "profile": "Free profile"}, "tank" if tank else "profile")
    if not tank:
        yield converted_field(draft, context, "vessel.feed_height", "Feed height", "length", "fed at the top")
        keys: Any = {"height": ("Height", "length"), "diameter": ("Diameter", "length"), "area": ("or area", "area")}
        yield converted_table(context, "vessel.profile", "Vessel profile", get(draft, "vessel.profile"), keys)
        yield "Heights count up from the outlet. The wall runs straight between rows; repeat a height for a step."
        return
    if get(draft, "vessel.tank") is None:
        draft = {"vessel": tank_like(context.scenario.vessel.shape, context.display)}
    yield converted_field(draft, context, "vessel.tank.diameter", "Diameter", "length")
    yield converted_field(draft, context, "vessel.tank.wall_height", "Wall height", "length")
    slope = get(draft, "vessel.tank.floor_slope", "").removesuffix(" deg")
    slope = editable(float(slope)) if re.fullmatch(r"\d+\.\d{5,}", slope) else slope
    yield Text("vessel.tank.floor_slope", "Floor slope", slope, "deg", "0")
    yield converted_field(draft, context, "vessel.tank.outlet_diameter", "Outlet diameter", "length", "0")
    yield converted_field(draft, context, "vessel.tank.feedwell_depth", "Feedwell depth", "length", "fed at the top")
    yield "The slope can also be 1:6 or 16 %. The feedwell's depth is below the weir; without one, no solids overflow."


def _material(draft: Draft) -> list[Group]:
    labels = {label: label.capitalize() for label in get_args(Label)}
    basics: list[Item] = [
        typed_field(draft, "material.solids_density", "Solids density", "kg/m3"),
        typed_field(draft, "material.liquid_density", "Liquid density", "kg/m3", "1000"),
        Choice("material.label", "Values are", labels, get(draft, "material.label", "illustrative")),
    ]
    settling = _law(draft, "material.settling", "Settling law", SettlingLaw, {})
    compression = _law(
        draft, "material.compression", "Compression law", CompressionLaw, {NO_COMPRESSION: "None (ideal)"}
    )
    return [Group("", items) for items in (basics, list(settling), list(compression))]


def dose_form(draft: Draft, context: Context) -> Group:
    points = get(draft, DOSE_RESPONSE) or DEFAULT_RESPONSE
    dosing: list[Item] = [
        converted_table(
            context,
            DOSE_RESPONSE,
            "Dose response",
            points,
            {"dose": ("Dose", "dose"), "factor": ("Settling factor", None)},
        ),
        "It acts once the schedule names a dose."
        + ("" if get(draft, DOSE_RESPONSE) else " This curve is illustrative."),
    ]
    return Group("", dosing)


def _law(draft: Draft, path: str, label: str, family: type[Law], more: dict[str, str]) -> Iterator[Item]:
    name = get(draft, f"{path}.law", NO_COMPRESSION)
    yield Choice(path, label, {key: law.title for key, law in family.registry.items()} | more, name)
    if law := family.registry.get(name):
        for key, about in sorted(law.model_fields.items(), key=lambda item: not item[1].is_required()):
            example = law.example.get(key, getattr(about.default, "typed", about.default))
            if isinstance(example, list):
                yield _points(f"{path}.{key}", get(draft, f"{path}.{key}"), get_args(about.annotation)[0], example[0])
            elif key != "law":
                unit = FRACTION if about.annotation is Concentration else _unit_in(example)
                blank = "" if about.is_required() or example is None else str(example).removesuffix(f" {unit}")
                title = about.title if key == "gel_point" else f"{about.title} {key}"
                yield typed_field(draft, f"{path}.{key}", title, unit, blank)
        yield law.formula


def _unit_in(example: Any) -> str:
    return str(example).partition(" ")[2]


def _points(path: str, rows: Any, point: type[Section], example: dict[str, Any]) -> Table:
    """Each column takes the unit of its first row."""
    columns = []
    for key, about in point.model_fields.items():
        unit = FRACTION if about.annotation is Concentration else _unit_in(example[key])
        columns.append(Column(key, about.title or key, as_typed(get(rows, f"0.{key}"), unit)[1]))
    shown = [{c.key: str(row.get(c.key, "")).removesuffix(f" {c.unit}") for c in columns} for row in rows or []]
    return Table(path, "Points", columns, shown)
