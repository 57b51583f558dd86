"""The editor's form for limits and control loops."""

from collections.abc import Iterator
from typing import Any, NamedTuple, get_args

from ..language import N_, gettext
from ..model.errors import InputError
from ..model.operating.control import LOOPS, FlocculantLoop, Limits, PumpLoop
from ..model.operating.row import ROW_KINDS
from ..model.scenario import Scenario
from ..model.sludge_words import is_sludge
from ..model.trends import LIMITS, PERMIT_LIMITS, PLANT_LIMITS, TRENDS
from ..simulation.engine import Engine
from .draft import Context, Draft, get
from .fields import Choice, Group, Item, converted_field, typed_field

NO_LOOP = "none"


class _LoopForm(NamedTuple):
    section: type[PumpLoop | FlocculantLoop]
    title: str
    hint: str


_FORMS = {
    "pump": _LoopForm(
        PumpLoop,
        N_("Pump loop holds"),
        N_("After the first row, a row that sets the pump puts this loop in manual."),
    ),
    "flocculant": _LoopForm(
        FlocculantLoop,
        N_("Flocculant loop holds"),
        N_("After the first row, a row that sets the flocculant puts this loop in manual."),
    ),
}
# Beside a pump, "Underflow" alone would read as the flow.
_MEASURE_LABELS = {"underflow_concentration": N_("Underflow density")}


def control_form(draft: Draft, context: Context) -> list[Group]:
    limits = [_limit(draft, context, key) for key in Limits.model_fields if _is_offered(draft, context, key)]
    limits.append(gettext("The verdict and the charts give the time at which each limit is first crossed."))
    return [Group("", limits), *(Group("", list(_loop(draft, context, name))) for name in LOOPS)]


def _is_offered(draft: Draft, context: Context, key: str) -> bool:
    """A permit is for a sludge, and the MLSS for a basin. A limit that is set always shows."""
    if key not in PLANT_LIMITS or get(draft, f"limits.{key}") is not None:
        return True
    return is_sludge(context.scenario.material) if key in PERMIT_LIMITS else get(draft, "basin") is not None


def _limit(draft: Draft, context: Context, key: str) -> Item:
    trend = LIMITS[key].trend
    template = N_("{trend} at most") if LIMITS[key].is_upper else N_("{trend} at least")
    label = gettext(template, trend=gettext(trend.label))
    if trend.kind in ("index", "share"):
        return typed_field(draft, f"limits.{key}", label, blank=gettext("no limit"))
    return converted_field(draft, context, f"limits.{key}", label, trend.kind, gettext("no limit"))


def _loop(draft: Draft, context: Context, name: str) -> Iterator[Item]:
    form = _FORMS[name]
    path = f"control.{name}"
    measures = get_args(form.section.model_fields["measure"].annotation)
    labels = {key: gettext(_MEASURE_LABELS.get(key, TRENDS[key].label)) for key in measures}
    measure = get(draft, f"{path}.measure", NO_LOOP)
    yield Choice(path, gettext(form.title), {NO_LOOP: gettext("No loop")} | labels, measure)
    if measure == NO_LOOP:
        return
    output = ROW_KINDS[LOOPS[name]]
    automatic = gettext("automatic")
    modes = {"auto": gettext("Auto"), "manual": gettext("Manual")}
    per_minute = f"{context.display.units[output]}/min"
    yield converted_field(draft, context, f"{path}.setpoint", gettext("Setpoint"), TRENDS[measure].kind)
    yield Choice(f"{path}.mode", gettext("Starts in"), modes, get(draft, f"{path}.mode", "auto"))
    yield typed_field(draft, f"{path}.gain", gettext("Gain, % per %"), blank=automatic)
    yield typed_field(draft, f"{path}.integral_time", gettext("Integral time"), "h", automatic)
    yield typed_field(draft, f"{path}.rate_limit", gettext("Rate limit"), per_minute, gettext("none"))
    yield converted_field(draft, context, f"{path}.minimum", gettext("Least output"), output, automatic)
    yield converted_field(draft, context, f"{path}.maximum", gettext("Most output"), output, automatic)
    if name == "pump":
        switch = {"off": gettext("Off"), "on": gettext("On")}
        position = "on" if get(draft, f"{path}.feed_forward") else "off"
        yield Choice(f"{path}.feed_forward", gettext("Solids feed-forward"), switch, position)
    yield gettext(form.hint)


def new_loop(draft: Draft, context: Context, measure: str, unit: int) -> dict[str, Any]:
    """A loop whose setpoint is what the first row would hold by itself in this unit, if it holds anything."""
    try:
        running = Scenario.from_dict(draft | {"control": {}}).tanks[unit].replace({"operation.initial": "steady"})
        value = Engine(running).read(TRENDS[measure].column)
    except InputError:
        value = 0.0
    return {"measure": measure} | ({"setpoint": context.display.typed(TRENDS[measure].kind, value, 3)} if value else {})
