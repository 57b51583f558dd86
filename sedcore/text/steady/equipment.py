"""The pump, the rake and the feedwell, in the words of a steady answer."""

from ...analysis.steady.capacity import Limit, LimitKind
from ...analysis.steady.ratings import PUMP_MAXIMUM, PUMP_MINIMUM, PUMP_STRESS, RAKE_STRESS, TORQUE, RatingKind
from ...language import N_, gettext
from ...model.display import Display, Kind
from ...model.duty import Duty
from ...model.quantities.values import Share

# By the kind of limit. None stands for a search that found no limit.
Sentences = dict[LimitKind | None, str]

NO_STATE: Sentences = {
    PUMP_STRESS: N_(
        "No steady state gives this, since the yield stress passes the pump's limit of {value} at {concentration}."
    ),
    RAKE_STRESS: N_("No steady state gives this, since the yield stress passes the rake's limit of {value}."),
    TORQUE: N_("No steady state gives this, since the rake's torque passes its limit of {value}."),
    PUMP_MAXIMUM: N_("No steady state gives this, since it needs more than the pump's greatest flow, {value}."),
    PUMP_MINIMUM: N_("No steady state gives this, since it needs less than the pump's least flow, {value}."),
}
BEYOND_THAT: Sentences = {
    PUMP_STRESS: N_("Beyond that, the yield stress passes the pump's limit of {value}."),
    RAKE_STRESS: N_("Beyond that, the yield stress passes the rake's limit of {value}."),
    TORQUE: N_("Beyond that, the rake's torque passes its limit of {value}."),
    PUMP_MAXIMUM: N_("Beyond that, it needs more than the pump's greatest flow, {value}."),
    PUMP_MINIMUM: N_("Beyond that, it needs less than the pump's least flow, {value}."),
}
BEYOND_DENSITY: Sentences = {
    PUMP_STRESS: N_("Beyond {density}, the yield stress passes the pump's limit of {value}."),
    RAKE_STRESS: N_("Beyond {density}, the yield stress passes the rake's limit of {value}."),
    TORQUE: N_("Beyond {density}, the rake's torque passes its limit of {value}."),
    PUMP_MINIMUM: N_("Beyond {density}, it needs less than the pump's least flow, {value}."),
}
# What no width of a cylinder mends.
IN_A_SIZING: Sentences = {
    PUMP_STRESS: N_("The pump cannot take this: the yield stress passes its limit of {value} at {concentration}."),
    RAKE_STRESS: N_("On a flat floor, the yield stress passes the rake's limit of {value}."),
    PUMP_MAXIMUM: N_("The design load needs more than the pump's greatest flow, {value}."),
    PUMP_MINIMUM: N_("This duty needs less than the pump's least flow, {value}."),
}
_NAMES = {
    PUMP_STRESS: N_("Pump's yield stress, {value}"),
    RAKE_STRESS: N_("Rake's yield stress, {value}"),
    TORQUE: N_("Rake's torque, {value}"),
    PUMP_MAXIMUM: N_("Pump's greatest flow, {value}"),
    PUMP_MINIMUM: N_("Pump's least flow, {value}"),
}
_KINDS: dict[str, Kind] = {PUMP_STRESS: "stress", RAKE_STRESS: "stress", TORQUE: "torque"}


def _value_text(kind: str, value: float, display: Display) -> str:
    return display.text("share" if isinstance(value, Share) else _KINDS.get(kind, "flow"), value)


def rating_value(limit: Limit, display: Display) -> str:
    """Nothing for a limit of the vessel's own."""
    return "" if limit.value is None else _value_text(limit.kind, limit.value, display)


def rating_name(kind: RatingKind, value: float, display: Display) -> str:
    return gettext(_NAMES[kind], value=_value_text(kind, value, display))


def dilution_note(duty: Duty, display: Display) -> str:
    if not duty.dilution:
        return ""
    return gettext("Dilution adds {flow} to the upflow.", flow=display.text("flow", duty.dilution))


def extrapolation_note(is_thicker: bool) -> str:
    if is_thicker:
        return gettext("The yield stress is extrapolated past the thickest row of its table.")
    return gettext("The yield stress is extrapolated past the thinnest row of its table.")
