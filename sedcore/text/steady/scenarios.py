"""The names and descriptions of the scenarios that are made from a steady state, a design or a state point."""

from ...analysis.steady.holding import LoopChange, loop_changes, steady_copy
from ...analysis.steady.sizing import Sizing
from ...language import N_, gettext, paragraph
from ...model.display import Display
from ...model.duty import Duty
from ...model.scenario import Scenario

_LONGEST_NAME = 200
_LOOP_CHANGES = {
    ("pump", "manual"): N_("The pump loop is in manual, since it would not hold this state."),
    ("pump", "setpoint"): N_("The pump loop's setpoint is moved to this state."),
    ("flocculant", "manual"): N_("The flocculant loop is in manual, since it would not hold this state."),
    ("flocculant", "setpoint"): N_("The flocculant loop's setpoint is moved to this state."),
}
_DESIGN_NAMES = {
    "cylinder": N_("Design for {feed}: cylinder"),
    "cone": N_("Design for {feed}: cone"),
    "least_volume": N_("Design for {feed}: least volume"),
}


def what_if(scenario: Scenario, duty: Duty, units: str = "metric") -> Scenario:
    """The scenario running steadily at `duty`, named as a what-if and ready for further rows."""
    held = steady_copy(scenario, duty, units)
    # A what-if of a what-if says so only once.
    heading = gettext("What if: {name}", name="")
    name = scenario.name if scenario.name.startswith(heading) else gettext("What if: {name}", name=scenario.name)
    about = gettext("It starts from a steady state. Add a row to change something.")
    return held.replace({"name": name[:_LONGEST_NAME], "description": _with_loops(about, loop_changes(scenario, held))})


def named_design(held: Scenario, sizing: Sizing, design: str, loops: dict[str, LoopChange], units: str) -> Scenario:
    feed = Display.of(sizing.basis, units).text("solids_rate", sizing.duty.feed_solids)
    factor = f"{sizing.safety_factor:g}"
    about = gettext("Sized with a safety factor of {factor}, and running steadily at its duty.", factor=factor)
    return held.replace({"name": gettext(_DESIGN_NAMES[design], feed=feed), "description": _with_loops(about, loops)})


def clarifier_heading(flow: str, return_flow: str) -> dict[str, str]:
    """The name and the description of a state point's scenario, from its flows as they were typed."""
    name = gettext("Clarifier at {flow}, returning {return_flow}", flow=flow, return_flow=return_flow)
    description = gettext(
        "It starts with clear water, and the MLSS is held. "
        "The feed flow is the influent plus the return, so change the two together."
    )
    return {"name": name[:_LONGEST_NAME], "description": description}


def _with_loops(description: str, loops: dict[str, LoopChange]) -> str:
    return paragraph(description, *(gettext(_LOOP_CHANGES[change]) for change in loops.items()))
