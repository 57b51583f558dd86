"""A steady state in words: where its duty comes from, where the solids go, and what stands against it."""

from ...analysis.steady.admissibility import (
    Balance,
    BrokenLimit,
    Diagnosis,
    Objections,
    Standing,
    SteadyFinding,
    standing_of,
    steady_finding,
)
from ...analysis.steady.duties import Baseline
from ...language import N_, gettext, paragraph, sentence_of
from ...model.display import Display
from ...model.duty import Duty
from ...model.scenario import Scenario
from ...model.sludge_words import is_sludge
from ...model.trends import LIMITS, TRENDS
from ...simulation.steady.running import Running, setpoints_in_force
from ...simulation.steady.state import SteadyState
from ..ranges.rounding import NO_RANGES, Ranged
from .equipment import dilution_note, extrapolation_note
from .limits import overload_cause

_NAMES: dict[Standing, str] = {
    "no-bed": N_("No bed"),
    "conventional": N_("Conventional"),
    "high-rate": N_("High-rate"),
    "overloaded": N_("Overloaded"),
    "outside-limits": N_("Outside the limits"),
    "bed-at-feedwell": N_("Bed at the feedwell"),
    "bed-at-top": N_("Bed at the top"),
    "make-up": N_("Needs make-up water"),
}
_ABNORMAL_HEADLINES: dict[Standing, str] = {
    "high-rate": N_("High-rate at {feed}, pumping {pump}."),
    "overloaded": N_("Overloaded at {feed}, pumping {pump}."),
    "outside-limits": N_("Outside the limits at {feed}, pumping {pump}."),
    "bed-at-feedwell": N_("Bed at the feedwell at {feed}, pumping {pump}."),
    "bed-at-top": N_("Bed at the top at {feed}, pumping {pump}."),
    "make-up": N_("Needs make-up water at {feed}, pumping {pump}."),
}
_BALANCES: dict[Balance, str] = {
    "pumped-empty": N_("No solids are fed, so the pump empties the vessel."),
    "empty": N_("Nothing flows, and the vessel starts with no solids."),
    "at-rest": N_("Nothing flows. The solids that the vessel starts with settle to {density} at the bottom."),
    "under-gel-point": N_("All the solids leave in the underflow, at {density}, below the gel point, so no bed forms."),
    "incompressible": N_(
        "All the solids leave in the underflow, at {density}, and the material does not compress, so no bed forms."
    ),
    "bed": N_("All the solids leave in the underflow, at {density}, with the bed at {level}."),
    "bed-above-feedwell": N_(
        "All the solids leave in the underflow, at {density}, with the bed at {level}, above the feedwell."
    ),
}
_BALANCES_WITH_FINES: dict[Balance, str] = _BALANCES | {
    "under-gel-point": N_(
        "Fines cloud the overflow to {fines}; the other solids leave in the underflow, at {density}, below the gel "
        "point, so no bed forms."
    ),
    "incompressible": N_(
        "Fines cloud the overflow to {fines}; the other solids leave in the underflow, at {density}, and the material "
        "does not compress, so no bed forms."
    ),
    "bed": N_(
        "Fines cloud the overflow to {fines}; the other solids leave in the underflow, at {density}, with the bed at "
        "{level}."
    ),
    "bed-above-feedwell": N_(
        "Fines cloud the overflow to {fines}; the other solids leave in the underflow, at {density}, with the bed at "
        "{level}, above the feedwell."
    ),
}
# By the loop, and whether it is on its setpoint.
_LOOP_NOTES = {
    ("pump", True): N_("The pump loop holds its setpoint of {setpoint}."),
    ("pump", False): N_("The pump loop cannot hold its setpoint of {setpoint}."),
    ("flocculant", True): N_("The flocculant loop holds its setpoint of {setpoint}."),
    ("flocculant", False): N_("The flocculant loop cannot hold its setpoint of {setpoint}."),
}
# By whether the scenario is a batch, and whether the assumed feed has a concentration.
_ASSUMPTIONS = {
    (False, False): N_(
        "The first row lacks a feed or a pump rate, so the figures for continuous running assume {feed}, pumping "
        "{pump}."
    ),
    (False, True): N_(
        "The first row lacks a feed or a pump rate, so the figures for continuous running assume {feed} at "
        "{concentration}, pumping {pump}."
    ),
    (True, True): N_(
        "This is a batch, with no flows, so the figures for continuous running assume {feed} at {concentration}, "
        "pumping {pump}."
    ),
}


def standing_name(standing: Standing) -> str:
    """A regime, or a graver judgement, in a word or two."""
    return gettext(_NAMES[standing])


def standing(state: SteadyState) -> str:
    return standing_name(standing_of(state))


def _flows(duty: Duty, display: Display) -> dict[str, str]:
    return {"feed": display.text("solids_rate", duty.feed_solids), "pump": display.text("flow", duty.underflow)}


def state_headline(duty: Duty, abnormality: Standing | None, display: Display) -> str:
    if not duty.feed_solids:
        return sentence_of([standing_name(abnormality)]) if abnormality else gettext("Steady.")
    headline = _ABNORMAL_HEADLINES[abnormality] if abnormality else N_("Steady at {feed}, pumping {pump}.")
    return gettext(headline, **_flows(duty, display))


def duty_text(duty: Duty, display: Display) -> str:
    """Nothing if no solids are fed."""
    return gettext("{feed}, pumping {pump}.", **_flows(duty, display)) if duty.feed_solids else ""


def reason(state: SteadyState, units: str = "metric") -> str:
    """Why the state is, or is not, admissible, and what else stands against it."""
    return finding_text(steady_finding(state), Display.of(state.scenario, units))


def finding_text(finding: SteadyFinding, display: Display, ranged: Ranged = NO_RANGES) -> str:
    if isinstance(finding.outcome, Diagnosis):
        sentences = [
            overload_cause(finding.outcome.limit, display),
            _losses(finding.state, display),
            _remedies(finding.outcome, display),
            _return(finding.least_return, display) if finding.may_return else "",
        ]
    else:
        sentences = [_balance(finding.outcome, finding.state, display, ranged)]
    sentences.append(basin_note(finding.state.duty, display))
    sentences.append(dilution_note(finding.state.duty, display))
    return paragraph(*sentences, *objection_sentences(finding.objections, display))


def basin_note(duty: Duty, display: Display) -> str:
    if not duty.loop or not duty.feed_flow:
        return ""
    mlss = display.text("concentration", duty.feed_concentration)
    if duty.loop.falls_to is not None:
        end = display.text("concentration", duty.loop.falls_to)
        return gettext(
            "The clarifier is full at an MLSS of {mlss}, and loses sludge until that is {end}.", mlss=mlss, end=end
        )
    if duty.loop.stored:
        stored = display.text("mass", duty.loop.stored * display.densities.solids)
        return gettext(
            "The clarifier stores {stored} as a blanket, which thins the MLSS to {mlss}. None is lost.",
            stored=stored,
            mlss=mlss,
        )
    return gettext("The MLSS is then {mlss}.", mlss=mlss)


def _balance(balance: Balance, state: SteadyState, display: Display, ranged: Ranged) -> str:
    sentences = _BALANCES_WITH_FINES if state.overflow_concentration > 0 else _BALANCES
    return gettext(
        sentences[balance],
        density=ranged.get("density") or display.text("concentration", state.underflow_concentration),
        level=ranged.get("level") or display.text("length", state.bed_level),
        fines=display.text("dilute", state.overflow_concentration),
    )


def _losses(state: SteadyState, display: Display) -> str:
    if state.overflow_concentration <= 0:
        return ""
    return gettext(
        "The overflow ends up carrying {overflow}, with {density} at the outlet.",
        overflow=display.text("dilute", state.overflow_concentration),
        density=display.text("concentration", state.underflow_concentration),
    )


def _remedies(diagnosis: Diagnosis, display: Display) -> str:
    pump = diagnosis.more_pumping and display.text("flow", diagnosis.more_pumping.underflow)
    feed = diagnosis.less_feed and display.text("solids_rate", diagnosis.less_feed.feed_solids)
    if pump and feed:
        both = N_("To hold the solids, raise the underflow to {pump} or cut the feed to {feed}.")
        return gettext(both, pump=pump, feed=feed)
    if pump:
        return gettext("To hold the solids, raise the underflow to {pump}.", pump=pump)
    return gettext("To hold the solids, cut the feed to {feed}.", feed=feed) if feed else ""


def _return(least: float | None, display: Display) -> str:
    if not least:
        return gettext("If the underflow returns to the feed and adds to its flow, no rate will do.")
    pump = display.text("flow", least)
    return gettext("If the underflow returns to the feed and adds to its flow, it needs {pump}.", pump=pump)


def objection_sentences(objections: Objections, display: Display) -> list[str]:
    sentences = [_broken_limit(broken, display) for broken in objections.broken_limits]
    if objections.make_up:
        flow = display.text("flow", objections.make_up)
        sentences.append(gettext("The pump draws more than is fed, so it takes {flow} of make-up water.", flow=flow))
    if objections.off_table:
        sentences.append(extrapolation_note(objections.off_table == "thicker"))
    return sentences


def _broken_limit(broken: BrokenLimit, display: Display) -> str:
    trend = LIMITS[broken.key].trend
    if LIMITS[broken.key].is_upper:
        sentence = N_("{trend} is over your limit of {limit}, at {value}.")
    else:
        sentence = N_("{trend} is under your limit of {limit}, at {value}.")
    limit, value = (
        display.text(trend.kind, trend.for_display(si, display.densities)) for si in (broken.limit, broken.value)
    )
    return gettext(sentence, trend=gettext(trend.label), limit=limit, value=value)


def timer_notes(running: Running) -> list[str]:
    if not running.timed:
        return []
    return [gettext("Timers cycle the flows, so these are their means. Run the scenario to see the swing.")]


def running_notes(scenario: Scenario, running: Running, display: Display) -> list[str]:
    """Where the duty comes from, if it is not simply the first row's."""
    notes = timer_notes(running)
    if running.duty.waste and not running.duty.sludge_production:
        notes.append(gettext("No sludge production is given, so the sludge is held at what it starts with."))
    for name, on_setpoint in running.loops.items():
        kind = TRENDS[scenario.control.loops()[name].measure].kind
        setpoint = display.text(kind, setpoints_in_force(scenario)[name])
        notes.append(gettext(_LOOP_NOTES[name, on_setpoint], setpoint=setpoint))
    return notes


def influent_notes(scenario: Scenario, duty: Duty, today: Duty, display: Display) -> list[str]:
    """A clarifier's feed holds its return, so another return at the same feed is another influent."""
    is_clarifier = is_sludge(scenario.material) and scenario.vessel.shape.feed_height is not None
    if not is_clarifier or duty.loop or duty == today or duty.overflow <= 0:
        return []
    note = gettext(
        "The feed includes the return, so this is an influent of {influent}. Today's is {today}.",
        influent=display.text("flow", duty.overflow),
        today=display.text("flow", max(today.overflow, 0.0)),
    )
    return [note]


def assumption_notes(baseline: Baseline, display: Display) -> list[str]:
    """What was filled in, if the first row lacks a feed or a pump rate."""
    duty = baseline.assumed_duty
    if duty is None:
        return []
    sentence = _ASSUMPTIONS[not len(baseline.scenario.plan), duty.feed_concentration > 0]
    concentration = display.text("concentration", duty.feed_concentration)
    return [gettext(sentence, concentration=concentration, **_flows(duty, display))]
