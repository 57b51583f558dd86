"""Chooses among doing nothing, one setting, a few steps and a loop; and failing those, finds the least cut in feed."""

import math
from dataclasses import replace
from typing import get_args

from ...language import gettext, paragraph
from ...model.display import Display
from ...model.errors import InputError, shorten, suggest
from ...model.plant.parts import rows_of
from ...model.public import public
from ...model.quantities.units import DAY, TIME
from ...model.quantities.values import Measure
from ...model.scenario import Scenario
from ...model.sludge_words import is_sludge
from ...simulation.branching import continue_from
from ...simulation.refinement import part_of
from ...simulation.result import Result
from ...simulation.simulation import Progress, simulate
from ..ranges.runs import member_runs
from ..studies.setting import moment_in_run
from .plan import Advice, PlanFinding, PlanStep, ShiftPlan
from .scoring import Goal, Scoring
from .search import Checked, Search
from .shift import Shift, coming_hours

MOST_STEPS = 8
LONGEST_PLAN = 7 * DAY

# As shares of the score: what any change must gain over doing nothing, and several steps over one.
_WORTH_A_CHANGE = 1e-3
_WORTH_STEPS = 2e-3
# The number of runs is not known ahead, so progress is half-way after this many.
_HALFWAY_RUNS = 200
# Cuts are found in whole per cents. If finer grids refuse one, these many more are tried.
_FURTHER_CUTS = (0, 1, 3, 7, 15, 30)
# A vessel that holds less than this share of what it will hold is still to be filled.
_EMPTY = 0.01


@public
def plan_shift(
    scenario: Scenario,
    start: str | None = None,
    duration: str = "12 h",
    *,
    goal: Goal | None = None,
    steps: int = 4,
    units: str = "metric",
    progress: Progress | None = None,
    dose: bool | None = None,
) -> ShiftPlan:
    """Find the pump rates and doses, or return rates, for the next hours.

    The plan keeps every limit, and ends with no more solids held and no higher a bed than it began with. It is the
    best of doing nothing, one constant setting, a density loop and steps, each found by a local search. If no plan
    works, the feed is cut as little as will do.

    Parameters
    ----------
    scenario : Scenario
        The plant, its limits and the coming feed. A row that stops the pump or the dose is a trip, and stands.
    start : str, optional
        When the plan starts: a time into the run, or a clock time if the scenario has a start. By default it is 0,
        or the schedule's first change if the run starts from clear water.
    duration : str
        How long it lasts, up to a week. Past the scenario's end, the last row holds.
    goal : {"water", "cost", "pumping"}, optional
        The most water recovered for each tonne discharged, the least cost at the scenario's prices, or the least
        pumping. By default it is water for a slurry, and pumping for a sludge.
    steps : int
        The most settings for each of the pump and the dose, from 1 to 8.
    units : {"metric", "us", "model"}
        The units in which the settings are round numbers.
    progress : callable, optional
        Called with a share from 0 to 1. It may raise to interrupt.
    dose : bool, optional
        Whether the plan may change the flocculant dose. By default it may not on a site's own material, unless its
        response to the dose was tested.

    Returns
    -------
    ShiftPlan

    References
    ----------
    Kraft (1988), A software package for sequential quadratic programming, as scipy's SLSQP.

    Examples
    --------
    >>> import sedcore
    >>> surge = sedcore.upset(sedcore.preset("tailings-steady"), "feed-surge")
    >>> plan = sedcore.plan_shift(surge, steps=1)
    >>> sedcore.verdict(plan.result).abnormal, round(3600 * plan.steps[0].pump, -2)
    (False, 1100.0)
    """
    from ...text.studies.plan import plan_heading

    moment, span, goal = check_plan(scenario, start, duration, goal, steps)
    runs = 0

    def tick(_: float = 0.0) -> None:
        nonlocal runs
        runs += 1
        if progress:
            progress(0.9 * runs / (runs + _HALFWAY_RUNS))

    hours = coming_hours(scenario, moment, span, units, tick)
    unplanned = simulate(hours, progress=tick).with_range(None)
    held = unplanned.series["inventory_kg"]
    if held[0] <= _EMPTY * held.max() and not scenario.basin:
        cause = gettext(
            "The vessel is empty at this time, so no plan could leave it as it was. Start from a later one."
        )
        raise InputError.at(("from",), cause)
    scoring = Scoring.of(unplanned, goal)
    shift = Shift(hours, Display.of(hours, units), steps, knows_dose_response(scenario) if dose is None else dose)
    advice, result = _best(shift, scoring, unplanned, tick)
    cut = 0.0
    if result is None:
        frozen = continue_from(hours, 0.0, units=units).replace({"name": hours.name})
        shift = replace(shift, scenario=frozen)
        cut, found = _least_cut(Search(shift, scoring, tick))
        advice, result = ("steps", found.result) if found else ("none", None)
    finding = PlanFinding(
        advice,
        goal,
        moment,
        steps=_steps_of(result.scenario, shift) if result and advice == "steps" else (),
        feed_cut=cut,
        broken=tuple(sorted(scoring.broken)),
        outlasted=scoring.outlasted,
        unplanned_ends_well=scoring.is_no_worse_off(unplanned),
        holds=_holds(result.scenario, part_of(progress, 0.9, 1.0)) if result else None,
        runs=runs,
    )
    plan = ShiftPlan(finding, unplanned, result)
    return plan.named(*plan_heading(plan, scenario, units))


def knows_dose_response(scenario: Scenario) -> bool:
    """An illustrative material is all made up. A site's own must not be advised on by a curve that is."""
    if scenario.site:
        return len(scenario.site.tested_doses) > 1
    return bool(scenario.material.dose_response) or scenario.material.label == "illustrative"


def usual_start(scenario: Scenario) -> float:
    """In s. It is 0, unless a vessel has yet to be filled: then the schedule's first change, or else the run's end."""
    if scenario.basin or any(
        tank.operation.initial == "steady" or any(tank.initial_concentrations) for tank in scenario.tanks
    ):
        return 0.0
    end = float(scenario.operation.duration)
    return min((float(time) for time in scenario.plan.columns["at"] if 0 < time < end), default=end)


def check_plan(
    scenario: Scenario, start: str | None, duration: str, goal: Goal | None, steps: int
) -> tuple[float, float, Goal]:
    """The start and the length in s, and the goal. Raises InputError if there is nothing to plan."""
    goal = goal or ("pumping" if is_sludge(scenario.material) else "water")
    if goal not in get_args(Goal):
        cause = gettext('"{name}" is not a goal.', name=shorten(goal))
        raise InputError.at(("goal",), paragraph(cause, suggest(goal, get_args(Goal))))
    if goal == "cost" and not scenario.prices.given:
        raise InputError.at(
            ("goal",), gettext("The least cost needs your prices. Give them on the Control tab, or in [prices].")
        )
    if type(steps) is not int or not 1 <= steps <= MOST_STEPS:
        raise InputError.at(("steps",), gettext("Give a whole number from 1 to {most}.", most=MOST_STEPS))
    if scenario.vessel.shape.feed_height is None or not any(tank.normal_underflow for tank in scenario.tanks):
        raise InputError.at(
            (), gettext("A plan needs a vessel with a feedwell, and a schedule in which its pump runs.")
        )
    end = scenario.operation.duration
    moment = usual_start(scenario) if start is None else moment_in_run("from", start, scenario)
    if not 0 <= moment <= end:
        raise InputError.at(("from",), gettext("Give a time from 0 up to the run's end, {end}.", end=end.typed))
    try:
        span = Measure.parse(duration, TIME)
    except ValueError as error:
        raise InputError.at(("for",), str(error)) from None
    if not 600 <= span <= LONGEST_PLAN:
        raise InputError.at(("for",), gettext("A plan lasts from 10 minutes to a week."))
    return float(moment), float(span), goal


def _best(shift: Shift, scoring: Scoring, unplanned: Result, tick: Progress) -> tuple[Advice, Result | None]:
    """Each candidate is more trouble than the one before, and must earn that."""
    search = Search(shift, scoring, lambda: tick(0.0))
    start = search.best_constant()
    constant = search.checked(start, 1)
    stepped = (
        search.checked(constant.settings if constant else start, len(shift.times)) if len(shift.times) > 1 else None
    )
    looped = _with_density_loop(shift, unplanned, tick)
    candidates: list[tuple[Advice, Result | None, float]] = [
        ("nothing", unplanned if scoring.accepts(unplanned) else None, 0.0),
        ("steps", constant and constant.result, 0.0),
        ("steps", stepped and stepped.result, _WORTH_STEPS),
        ("loop", looped if looped and scoring.accepts(looped) else None, 0.0),
    ]
    advice: Advice = "none"
    best = None
    for kind, result, must_gain in candidates:
        must_gain = max(must_gain, _WORTH_A_CHANGE * (advice == "nothing"))
        if result and (not best or scoring.score(result) > scoring.score(best) + must_gain * abs(scoring.score(best))):
            advice, best = kind, result
    return advice, best


def _with_density_loop(shift: Shift, unplanned: Result, tick: Progress) -> Result | None:
    """The default loop, at the density of the start. None if the pump has a loop of its own, or trips."""
    scenario = shift.scenario
    density = float(unplanned.series["underflow_concentration"][0])
    trips = any((scenario.plan.columns[key] == 0).any() for key in ("underflow", "return_flow", "return_ratio"))
    if trips or not density > 0 or any(unit.control for unit in scenario.units) or scenario.control.pump:
        return None
    loop = {"measure": "underflow_concentration", "setpoint": shift.display.typed("concentration", density, 4)}
    pump_only = [row for row, _ in shift.rows(None)]
    try:
        return simulate(scenario.replace({"control.pump": loop, "operation.schedule": pump_only}), progress=tick)
    except InputError:
        return None


def _least_cut(search: Search) -> tuple[float, Checked | None]:
    steps = len(search.shift.times)
    settings = search.best_constant()

    def works(per_cent: int) -> bool:
        nonlocal settings
        search.feed_share = 1 - per_cent / 100
        found = search.workable(settings, steps)
        found = found if search.works(found) else search.workable(search.best_constant(), steps)
        settings = found if search.works(found) else settings
        return search.works(found)

    too_little, enough = 0, 101
    while enough - too_little > 1:
        middle = (too_little + enough + 1) // 2
        too_little, enough = (too_little, middle) if works(middle) else (middle, enough)
    for per_cent in sorted({min(enough + more, 100) for more in _FURTHER_CUTS}) if enough <= 100 else ():
        search.feed_share = 1 - per_cent / 100
        if found := search.checked(settings, steps):
            return per_cent / 100, found
    return 0.0, None


def _steps_of(planned: Scenario, shift: Shift) -> tuple[PlanStep, ...]:
    """From the rows after the first that set a lever for the whole plant."""
    column = planned.plan.columns
    keys = {lever.loop: lever.key for lever in shift.levers}

    def value(loop: str, row: int) -> float | None:
        return float(column[keys[loop]][row]) if loop in keys and not math.isnan(column[keys[loop]][row]) else None

    rows = [index for index, row in enumerate(rows_of(planned)) if index and not row.unit]
    steps = [PlanStep(float(column["at"][row]), value("pump", row), value("flocculant", row)) for row in rows]
    return tuple(step for step in steps if (step.pump, step.dose) != (None, None))


def _holds(planned: Scenario, progress: Progress | None) -> tuple[int, int] | None:
    if not planned.material.has_range or not (members := member_runs(planned, progress)):
        return None
    return members.tallies["inside_limits"], members.count
