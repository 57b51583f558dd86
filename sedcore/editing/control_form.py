"""The editor's form for limits and control loops."""

from collections.abc import Iterator
from typing import Any, get_args

from ..analysis.runs.readings import limit_column
from ..model.display import Kind
from ..model.errors import InputError
from ..model.operating.control import FlocculantLoop, Limits, PumpLoop
from ..model.scenario import Scenario
from ..model.trends import TRENDS
from ..simulation.engine import Engine
from .draft import Context, Draft, get
from .fields import Choice, Group, Item, converted_field, typed_field

NO_LOOP = "none"
_LOOPS: dict[str, tuple[type[PumpLoop | FlocculantLoop], Kind]] = {
    "pump": (PumpLoop, "flow"),
    "flocculant": (FlocculantLoop, "dose"),
}


def control_form(draft: Draft, context: Context) -> list[Group]:
    limits: list[Item] = []
    for key in Limits.model_fields:
        (name, kind), path = limit_column(key), f"limits.{key}"
        label = f"{name} at {'most' if key.startswith('max') else 'least'}"
        plain = kind == "index"
        limits.append(
            typed_field(draft, path, label, blank="no limit")
            if plain
            else converted_field(draft, context, path, label, kind, "no limit")
        )
    limits.append("The verdict and the charts give the time at which each limit is first crossed.")
    return [Group("", limits), *(Group("", list(_loop(draft, context, name))) for name in _LOOPS)]


def _loop(draft: Draft, context: Context, name: str) -> Iterator[Item]:
    (model, output), path = _LOOPS[name], f"control.{name}"
    measures = {key: key.replace("_", " ").capitalize() for key in get_args(model.model_fields["measure"].annotation)}
    measures |= {"underflow_concentration": "Underflow density"} if name == "pump" else {}
    measure = get(draft, f"{path}.measure", NO_LOOP)
    yield Choice(path, f"{name.capitalize()} loop holds", {NO_LOOP: "No loop"} | measures, measure)
    if measure == NO_LOOP:
        return
    yield converted_field(draft, context, f"{path}.setpoint", "Setpoint", TRENDS[measure].kind)
    yield Choice(f"{path}.mode", "Starts in", {"auto": "Auto", "manual": "Manual"}, get(draft, f"{path}.mode", "auto"))
    yield typed_field(draft, f"{path}.gain", "Gain, % per %", blank="automatic")
    yield typed_field(draft, f"{path}.integral_time", "Integral time", "h", "automatic")
    yield typed_field(draft, f"{path}.rate_limit", "Rate limit", f"{context.display.units[output]}/min", "none")
    yield converted_field(draft, context, f"{path}.minimum", "Least output", output, "automatic")
    yield converted_field(draft, context, f"{path}.maximum", "Most output", output, "automatic")
    if name == "pump":
        on = "on" if get(draft, f"{path}.feed_forward") else "off"
        yield Choice(f"{path}.feed_forward", "Solids feed-forward", {"off": "Off", "on": "On"}, on)
    yield f"After the first row, a row that sets the {name} puts this loop in manual."


def new_loop(draft: Draft, context: Context, measure: str) -> dict[str, Any]:
    """A loop whose setpoint is what the first row would hold by itself, if it holds anything."""
    try:
        running = Scenario.from_dict(draft | {"control": {}}).replace({"operation.initial": "steady"})
        value = Engine(running).read(TRENDS[measure].column)
    except InputError:
        value = 0.0
    return {"measure": measure} | ({"setpoint": context.display.typed(TRENDS[measure].kind, value, 3)} if value else {})
