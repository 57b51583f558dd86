"""The schedule's chart as plain data, in the units shown. assets/editor/schedule-chart.js draws it."""

import datetime as dt
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...figures.sampling import keeping_peaks
from ...figures.style import BLUE, BROWN, MUTED, PURPLE, TEAL
from ...language import gettext, paragraph
from ...model.display import Display, Kind
from ...model.materials.dosing import LEAST_FACTOR, MOST_FACTOR
from ...model.operating.plan import to_si
from ...model.operating.row import MOST_RETURN_RATIO
from ...model.operating.schedule import Columns
from ...model.plant.parts import rows_of
from ...model.quantities.concentration import BY_WEIGHT, FRACTION
from ...model.quantities.units import GRAVITY
from ...model.quantities.values import MOST_DOSE, MOST_FLOW
from ...model.scenario import Scenario
from ...model.trends import TRENDS
from ...simulation.planned import planned_flows
from ..draft import Context, Draft
from ..form import schedule_titles
from .reach import Reach, tidy
from .steps import FEED_KEYS, LOOP_OF_OUTPUT, LOOP_OF_SETPOINT, rivals_of, row_starts

MOST_ROWS_DRAGGED = 200
MOST_REPEATS_DRAGGED = 5000
# The keys of each panel, with their colours and dashes.
_PANELS = (
    {"feed_solids": (BROWN, "")},
    {"underflow": (BLUE, ""), "feed_flow": (TEAL, "7 4"), "recirculation": (PURPLE, "2 3")},
    {"influent": (TEAL, "7 4"), "return_flow": (BLUE, "")},
    {"return_ratio": (BLUE, "")},
    {"waste": (BROWN, "")},
    {"sludge_production": (PURPLE, "")},
    {"feed_concentration": (PURPLE, ""), "top_concentration": (MUTED, "7 4")},
    {"flocculant": (TEAL, "")},
    {"settling_factor": (BROWN, "")},
    {"pump_setpoint": (BLUE, "")},
    {"flocculant_setpoint": (TEAL, "")},
)


@dataclass
class Step:
    """`row` is None for the value that holds until a row names one. A step that only changes a mode has no `value`."""

    row: int | None
    at: float
    value: float | None
    # None if it cannot move in time.
    times: Reach | None = None
    ramp: float = 0.0
    every: float | None = None
    until: float | None = None
    condition: str = ""
    # Whether only its condition starts it, so that `at` is just a place to draw it.
    waits: bool = False
    removable: bool = False
    # What it does to the loop that drives this key.
    auto: bool | None = None


@dataclass
class Curve:
    """A schedule that is too long to drag has `points` in place of `steps`."""

    key: str
    name: str
    colour: str
    dash: str
    values: Reach
    # The value before any step, and whether a loop drives it then.
    before: float = 0.0
    auto: bool = False
    steps: list[Step] = field(default_factory=list)
    points: list[tuple[float, float | None]] | None = None


@dataclass
class Panel:
    """A value v is `size`·v / (1 − `bend`·v) in SI, in which ramps are straight. `usual` scales a panel of zeros."""

    unit: str
    typed_unit: str
    size: float
    bend: float
    usual: float
    curves: list[Curve]


@dataclass
class ScheduleChart:
    """`start` is in seconds since 1970 on the plant's clock, and `on_the_clock` says whether rows are typed so."""

    time_unit: str
    seconds_per_unit: float
    end: float
    start: float | None
    on_the_clock: bool
    panels: list[Panel]
    draggable: bool
    kind: str = "schedule"


def schedule_chart(scenario: Scenario, draft: Draft, context: Context) -> tuple[ScheduleChart, str]:
    """The chart and its caption."""
    display = Display.of(scenario, context.display.system)
    titles = schedule_titles(draft, context)
    obstacle = _why_not_draggable(scenario)
    drawn = _keys_drawn(scenario)
    panels = []
    for styles in _PANELS:
        if keys := [key for key in styles if key in drawn]:
            kind = titles[keys[0]][1] or "index"
            curves = [Curve(key, titles[key][0], *styles[key], _values(scenario, display, key, kind)) for key in keys]
            panels.append(_panel(scenario, display, kind, curves))
            for curve in [] if obstacle else curves:
                _put_steps(curve, scenario, display, kind)
    if obstacle:
        panels = _with_points(panels, scenario, display)
    start = (display.start - dt.datetime(1970, 1, 1)).total_seconds() if display.start else None
    end = tidy(display.show("time", display.duration))
    time_unit = (display.units["time"], display.to_si("time", 1.0))
    chart = ScheduleChart(*time_unit, end, start, scenario.operation.has_clock_times, panels, not obstacle)
    return chart, paragraph(obstacle, *_remarks(scenario, bool(obstacle)))


def _why_not_draggable(scenario: Scenario) -> str:
    plan = scenario.plan
    if isinstance(scenario.operation.schedule, Columns) or len(plan) > MOST_ROWS_DRAGGED:
        return gettext("Steps can be dragged in a schedule of up to {most} rows.", most=MOST_ROWS_DRAGGED)
    ends = np.fmin(plan.columns["repeat_until"], scenario.operation.duration)
    if np.nansum(np.maximum(ends - plan.columns["at"], 0) / plan.columns["repeat_every"]) > MOST_REPEATS_DRAGGED:
        return gettext("Steps can be dragged while rows repeat up to {most} times in all.", most=MOST_REPEATS_DRAGGED)
    return ""


def _remarks(scenario: Scenario, is_plain: bool) -> Iterator[str]:
    if scenario.plan.conditions:
        yield (
            gettext("Rows with a condition are drawn at their latest start, if they have one.")
            if is_plain
            else gettext("A diamond starts on a condition: at the latest where it stands, if it is on the line.")
        )
    if any(row.unit for row in rows_of(scenario)):
        yield gettext("These are the plant's totals. Rows that name a unit are not drawn.")
    if scenario.control.loops() and not is_plain:
        yield gettext("Where a line is faint, a loop takes over from it.")


def _feed_key(scenario: Scenario) -> str:
    """The key that gives the feed first. With none yet, it is one that is valid without a density."""
    if scenario.basin:
        return "influent"
    firsts = {key: int(named.argmax()) for key in FEED_KEYS if (named := scenario.plan.names(key)).any()}
    unfed = "feed_solids" if scenario.vessel.shape.feed_height is None else "feed_flow"
    return min(firsts, key=firsts.__getitem__, default=unfed)


def _keys_drawn(scenario: Scenario) -> set[str]:
    keys = {scenario.pump_key, _feed_key(scenario)} | {
        key for key in scenario.inputs_in_use if key != "settling_factor"
    }
    if scenario.plan.names("settling_factor").any():
        keys.add("settling_factor")
    if "feed_flow" in keys or {"feed_solids", "feed_concentration"} <= keys:
        keys |= {"feed_solids", "feed_flow", "feed_concentration"}
    setpoints = {f"{name}_setpoint" for name in scenario.control.loops()}
    return keys - LOOP_OF_SETPOINT.keys() | setpoints


def _panel(scenario: Scenario, display: Display, kind: Kind, curves: list[Curve]) -> Panel:
    material = scenario.material
    turnover = scenario.vessel.shape.volume / display.duration
    thin = min(material.gel_point, 0.2 * material.u_max)
    usual = {"flow": turnover, "solids_rate": turnover * thin, "concentration": thin, "dose": 2e-5}.get(kind, 1.0)
    unit = display.units[kind]
    bend = material.densities.difference / (100 * material.solids_density) if unit == BY_WEIGHT else 0.0
    size = display.to_si(kind, 1.0) * (1 - bend)
    typed_unit = "" if kind == "index" or unit == FRACTION else unit
    shown_unit = gettext("× influent") if curves[0].key == "return_ratio" else display.unit(kind)
    return Panel(shown_unit, typed_unit, size, bend, display.show(kind, usual), curves)


def _values(scenario: Scenario, display: Display, key: str, kind: Kind) -> Reach:
    shape = scenario.vessel.shape
    packed = scenario.material.u_max
    if key == "return_ratio":
        return Reach(0.0, MOST_RETURN_RATIO)
    if kind == "index":
        return Reach(LEAST_FACTOR, MOST_FACTOR)
    most = {
        "concentration": packed,
        "length": shape.height,
        "pressure": GRAVITY * scenario.material.densities.difference * packed * shape.height,
        "dose": MOST_DOSE,
    }.get(kind, MOST_FLOW / scenario.material.solids_density)
    carries_solids = shape.feed_height is not None and bool(scenario.plan.first_positive("feed_solids"))
    positive = key in LOOP_OF_SETPOINT or (key == "feed_concentration" and carries_solids)
    return Reach(0.0, tidy(display.show(kind, most)), positive, open_above=True)


def _put_steps(curve: Curve, scenario: Scenario, display: Display, kind: Kind) -> None:
    plan = scenario.plan
    key = curve.key
    loops = scenario.control.loops()
    loop = LOOP_OF_OUTPUT.get(key, "")
    curve.before = tidy(display.show(kind, _before_any_row(scenario, key)))
    curve.auto = loop in loops and loops[loop].mode == "auto"
    modes = plan.columns[f"{loop}_mode"] if loop else np.full(len(plan), np.nan)
    starts = row_starts(scenario)
    own = [index for index, row in enumerate(rows_of(scenario)) if row.unit]
    for row in np.setdiff1d(np.flatnonzero(plan.names(key) | ~np.isnan(modes)), own).tolist():
        step = _step(scenario, display, starts, key, row)
        if plan.names(key)[row]:
            step.value = tidy(display.show(kind, float(plan.columns[key][row])))
        if not math.isnan(modes[row]):
            step.auto = bool(modes[row])
        elif loop in loops and row:
            step.auto = False
        curve.steps.append(step)
    at_zero = [row for row in range(len(plan)) if starts[row] == 0 or plan.columns["at"][row] == 0]
    named_at_zero = any(plan.names(rival)[at_zero].any() for rival in rivals_of(key))
    if not named_at_zero and key != "return_ratio" and (key not in FEED_KEYS or key == _feed_key(scenario)):
        curve.steps.insert(0, Step(None, 0.0, curve.before))


def _before_any_row(scenario: Scenario, key: str) -> float:
    if key in LOOP_OF_SETPOINT:
        setpoint = scenario.control.loops()[LOOP_OF_SETPOINT[key]].setpoint
        return to_si(setpoint, scenario.material, scenario.vessel.shape)
    return scenario.material.dose_curve.normal if key == "flocculant" else float(key == "settling_factor")


def _step(scenario: Scenario, display: Display, starts: list[float], key: str, row: int) -> Step:
    """When a row's step comes, and how far it can go: not past another of its key, or of any key on a condition."""
    plan = scenario.plan

    def shown(seconds: float) -> float:
        return tidy(display.show("time", float(seconds)))

    def given(name: str) -> float | None:
        return shown(plan.columns[name][row]) if plan.names(name)[row] else None

    step = Step(row, given("at") or 0.0, None, None, given("ramp") or 0.0, given("repeat_every"), given("repeat_until"))
    starts_steady = scenario.operation.initial == "steady"
    if row == 0 and starts_steady:
        step.at = 0.0
        step.ramp = 0.0
        return step
    if step.every:
        step.removable = bool(row or step.at)
        step.times = Reach(0.0, min(shown(display.duration), step.until or math.inf)) if step.removable else None
        return step
    in_the_way = ~np.isnan(starts)
    if condition := plan.conditions.get(row):
        step.condition = condition.typed
    else:
        in_the_way &= np.any([plan.names(rival) for rival in rivals_of(key)], axis=0)
        in_the_way[0] &= not starts_steady  # an upset strikes at time zero, after that row
    others = np.flatnonzero(in_the_way)
    earlier = [starts[other] for other in others[others < row][-1:]]
    later = [starts[other] for other in others[others > row][:1] if starts[other] <= display.duration]
    times = Reach(shown(max(earlier, default=0)), shown(min(later, default=display.duration)), bool(earlier), True)
    step.waits = math.isnan(starts[row])
    step.removable = bool(step.at or earlier or condition or starts_steady)
    if step.waits:
        step.at = (times.least + times.most) / 2
    elif step.removable:
        step.times = times
    return step


def _with_points(panels: list[Panel], scenario: Scenario, display: Display) -> list[Panel]:
    """The panels of which the solver plans the values."""
    times, flows = planned_flows(scenario)
    planned = [panel for panel in panels if panel.curves[0].key not in (*LOOP_OF_SETPOINT, "return_ratio")]
    for panel in planned:
        for curve in panel.curves:
            si = np.where(flows[curve.key] < 0, np.nan, flows[curve.key])
            kept = keeping_peaks(si)
            values = si[kept] / (panel.size + panel.bend * si[kept])
            moments = display.show("time", times[kept])
            curve.points = [
                (float(f"{moment:.6g}"), None if math.isnan(value) else float(f"{value:.4g}"))
                for moment, value in zip(moments.tolist(), values.tolist(), strict=True)
            ]
            if curve.key == "settling_factor":
                curve.name = gettext(TRENDS["settling_factor"].label)  # the dose's factor is in it
    return planned
