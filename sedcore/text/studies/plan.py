"""A plan for the shift, in words and as a table."""

import math
from dataclasses import replace
from typing import Any

from ...analysis.planning.plan import PlanStep, ShiftPlan
from ...analysis.planning.scoring import water_per_solids
from ...analysis.ranges.spread import TAIL
from ...analysis.runs.judgement import judge_run
from ...analysis.runs.verdict import run_finding
from ...analysis.runs.worth import Usage
from ...language import N_, all_of, gettext, paragraph
from ...model.display import Display
from ...model.scenario import Scenario
from ...simulation.result import Result
from ..runs.events import event_phrase, limits_text
from ..runs.verdict import Verdict, headline_clauses
from ..runs.worth import change_clauses, money_text

GOALS = {"water": N_("Most water"), "cost": N_("Least cost"), "pumping": N_("Least pumping")}
_AIMS = {
    "water": N_("It seeks the most water for each tonne discharged."),
    "cost": N_("It seeks the least cost at your prices."),
    "pumping": N_("It seeks the least pumping, from today's rate up, that loses no solids."),
}


def _display(plan: ShiftPlan, units: str) -> Display:
    return Display.of(plan.unplanned.scenario, units)


def _when(time: float, display: Display) -> str:
    return display.clock(time) if display.start else display.text("time", time)


def _first_move(step: PlanStep, display: Display) -> list[str]:
    moves = []
    if step.pump:
        moves.append(gettext("set the underflow to {pump}", pump=display.text("flow", step.pump)))
    if step.dose:
        moves.append(gettext("dose {dose}", dose=display.text("dose", step.dose)))
    return moves


def _first_change(plan: ShiftPlan) -> int:
    """The second step, if the first leaves the pump as it runs and the second is no trip."""
    series = plan.unplanned.series
    running = series.get("return_flow_m3_s", series["underflow_m3_s"])[1]
    if len(plan.steps) < 2 or plan.steps[0].dose is not None or not plan.steps[1].pump:
        return 0
    return int(math.isclose(plan.steps[0].pump or 0.0, running, rel_tol=1e-6))


def _headline(plan: ShiftPlan, display: Display) -> str:
    finding = plan.finding
    span = display.text("time", display.duration)
    if finding.advice == "none":
        return gettext("No plan keeps the limits for the next {span}, even with the feed stopped.", span=span)
    if finding.advice == "nothing":
        return gettext("Change nothing for the next {span}.", span=span)
    assert plan.scenario
    if finding.advice == "loop":
        assert plan.scenario.control.pump
        return gettext(
            "Put the pump on a density loop, at {density}.", density=plan.scenario.control.pump.setpoint.typed
        )
    first = 0 if finding.feed_cut else _first_change(plan)
    moves = _first_move(plan.steps[first], display) if plan.steps else []
    if finding.feed_cut == 1:
        moves.insert(0, gettext("stop the feed"))
    elif finding.feed_cut:
        moves.insert(0, gettext("cut the feed by {share} %", share=f"{100 * finding.feed_cut:.0f}"))
    if not moves:
        moves.append(gettext("leave the pump off"))
    values = {"moves": all_of(moves), "span": span, "time": _when(plan.steps[first].time if first else 0.0, display)}
    if len(plan.steps) > 1:
        return (
            gettext("From {time}, {moves}. Then follow the steps.", **values)
            if display.start or first
            else gettext("First {moves}. Then follow the steps.", **values)
        )
    return gettext("For the next {span}, {moves}.", **values)


def _outcome(result: Result, display: Display) -> str:
    return "; ".join(headline_clauses(run_finding(result), display))


def _unplanned_text(plan: ShiftPlan, display: Display) -> str:
    unplanned = plan.unplanned
    outcome = _outcome(unplanned, display)
    held = unplanned.series["inventory_kg"]
    if plan.finding.unplanned_ends_well or not judge_run(unplanned).inside_limits:
        return gettext("With nothing done, {outcome}.", outcome=outcome)
    if held[-1] > held[0]:
        more = display.text("mass", held[-1] - held[0])
        return gettext(
            "With nothing done the limits hold, but {mass} more solids are left for the next shift.", mass=more
        )
    return gettext("With nothing done the limits hold, but the bed ends higher than it began.")


def _gain_text(plan: ShiftPlan, result: Result, display: Display) -> str:
    difference = Usage.of(result).less(Usage.of(plan.unplanned))
    if not (clauses := change_clauses(difference, display, over=display.duration)):
        return ""
    prices = result.scenario.prices
    gain = sum(difference.gains(prices).values()) * display.duration
    money = (
        gettext("That gains {money}.", money=money_text(gain, prices))
        if gain > 0
        else gettext("That costs {money}.", money=money_text(-gain, prices))
    )
    is_an_option = plan.finding.unplanned_ends_well and judge_run(plan.unplanned).inside_limits
    sentence = (
        N_("Against doing nothing, the plan {changes}.") if is_an_option else N_("To avoid that, the plan {changes}.")
    )
    return paragraph(gettext(sentence, changes=all_of(clauses)), money if gain else None)


def holds_text(plan: ShiftPlan) -> str:
    if not plan.finding.holds:
        return ""
    count, total = plan.finding.holds
    return gettext(
        "It keeps the limits for {count} of the {total} materials that fit the evidence.", count=count, total=total
    )


def plan_verdict(plan: ShiftPlan, units: str) -> Verdict:
    display = _display(plan, units)
    finding = plan.finding
    result = plan.result
    headline = _headline(plan, display)
    if result is None:
        return Verdict(
            headline, paragraph(_unplanned_text(plan, display), limits_text(plan.unplanned.scenario, display)), True
        )
    sentences = [gettext("No plan works at the full feed.") if finding.feed_cut else ""]
    if finding.start and not display.start:
        start = display.text("time", finding.start)
        sentences.append(gettext("The plan starts {time} into the run, and its times count from there.", time=start))
    if finding.advice != "nothing":
        sentences += [gettext("With the plan, {outcome}.", outcome=_outcome(result, display))]
    sentences += [_unplanned_text(plan, display), _gain_text(plan, result, display), holds_text(plan)]
    is_fragile = bool(finding.holds and finding.holds[0] <= (1 - TAIL) * finding.holds[1])
    return Verdict(headline, paragraph(*sentences), bool(finding.feed_cut or finding.broken) or is_fragile)


def plan_notes(plan: ShiftPlan, units: str) -> list[str]:
    """What the plan was held to, and what else it asks of its reader."""
    finding = plan.finding
    scenario = plan.unplanned.scenario
    if finding.outlasted:
        end = gettext("The load is high in the plan's second half, so the sludge need only have stopped building up.")
    else:
        end = gettext("It ends with no more solids held than it began with.")
    notes = [paragraph(gettext(_AIMS[finding.goal]), limits_text(scenario, _display(plan, units)), end)]
    if finding.broken:
        broken = all_of(event_phrase(key, True) for key in finding.broken)
        notes.append(
            gettext("A limit is already broken, so the plan need only mend it by its end: {limits}.", limits=broken)
        )
    if plan.steps and any(tank.control.loops() for tank in scenario.tanks):
        notes.append(gettext("The steps are for loops in manual."))
    if plan.steps and scenario.units:
        notes.append(gettext("A pump rate is the total of the units in service, shared as the feed is."))
    if plan.steps and not any(each.limit_conditions for each in (scenario, *scenario.tanks)):
        notes.append(
            gettext("No limits of your own are set, so the plan may go further than the pump or the rake can.")
        )
    return notes


def step_rows(plan: ShiftPlan, units: str) -> list[list[str]]:
    """Empty if there are no steps."""
    display = _display(plan, units)
    if not plan.steps:
        return []
    columns = {gettext("From"): [_when(step.time, display) for step in plan.steps]}
    for title, kind, values in (
        (gettext("Underflow pump"), "flow", [step.pump for step in plan.steps]),
        (gettext("Flocculant"), "dose", [step.dose for step in plan.steps]),
    ):
        if any(value is not None for value in values):
            columns[title] = [display.text(kind, value) if value else gettext("off") for value in values]  # type: ignore[arg-type]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def plan_heading(plan: ShiftPlan, scenario: Scenario, units: str) -> tuple[str, str]:
    """The name and the description of the plan's own scenario."""
    whole = Display.of(scenario, units)
    start = whole.clock(plan.finding.start) if whole.start else whole.text("time", plan.finding.start)
    name = gettext("{plant}: plan from {time}", plant=scenario.name.partition(":")[0][:140], time=start)
    return name, _headline(plan, _display(plan, units))


def plan_summary(plan: ShiftPlan, units: str) -> dict[str, Any]:
    finding = plan.finding
    display = replace(_display(plan, units), duration=0.0)

    def figures(result: Result) -> dict[str, Any]:
        totals = {key: result.summary[key] for key in ("water_recovered_m3", "water_in_underflow_m3", "flocculant_kg")}
        held = result.series["inventory_kg"]
        return totals | {
            "inside_limits": judge_run(result).inside_limits,
            "water_per_solids_m3_kg": water_per_solids(result) / result.scenario.material.solids_density,
            "overflowed_kg": float(result.series["overflowed_kg"][-1]),
            "inventory_change_kg": float(held[-1] - held[0]),
        }

    pump_key = f"{plan.unplanned.scenario.pump_key}_m3_s"
    return {
        "found": plan.result is not None,
        "advice": finding.advice,
        "answer": paragraph(str(plan.verdict(units)), *plan_notes(plan, units)),
        "goal": finding.goal,
        "from_s": finding.start,
        "feed_cut": finding.feed_cut,
        "steps": [
            {
                "time_s": step.time,
                "clock": display.start and display.clock(step.time),
                pump_key: step.pump,
                "flocculant_kg_kg": step.dose,
            }
            for step in plan.steps
        ],
        "plan": plan.result and figures(plan.result.with_range(None)),
        "doing_nothing": figures(plan.unplanned),
        **({"members": {"count": finding.holds[1], "inside_limits": finding.holds[0]}} if finding.holds else {}),
    }
