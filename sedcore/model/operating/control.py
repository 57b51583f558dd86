"""Control loops, and the limits that a run is judged against."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import PlainValidator, create_model, model_validator

from ...language import gettext, local_number
from ..errors import InputError, shorten
from ..quantities import units
from ..quantities.values import Concentration, Dose, Duration, Flow, Measure, between, measured
from ..section import Section
from ..trends import LIMITS, TRENDS
from .conditions import Condition

Mode = Literal["auto", "manual"]
LOOPS = {"pump": "underflow", "flocculant": "flocculant"}


def _read_setpoint(value: Any) -> Measure | Concentration:
    try:
        return Measure.parse(value, units.LENGTH, units.STRESS)
    except ValueError:
        pass
    try:
        return Concentration.parse(value)
    except ValueError:
        if "%" in str(value):
            raise
    cause = gettext(
        '"{text}" is not a setpoint. Write a number and its unit, such as "57 %w/w", "3 m" or "20 kPa".',
        text=shorten(value),
    )
    raise ValueError(cause)


Setpoint = Annotated[Measure | Concentration, PlainValidator(_read_setpoint)]


class Loop(Section):
    """A PI loop. Its output rises by `gain` per cent of its normal value for each per cent above the setpoint."""

    measure: str
    setpoint: Setpoint
    mode: Mode = "auto"
    gain: Annotated[float, between(0, 1000)] | None = None
    integral_time: Duration | None = None

    def setpoint_problem(self, setpoint: Measure | Concentration) -> str | None:
        dimension = TRENDS[self.measure].dimension
        if (setpoint.dimension if isinstance(setpoint, Measure) else None) != dimension:
            example = dimension.example if dimension else "57 %w/w"
            return gettext(
                'This loop measures the {trend}. Write, for example, "{example}".',
                trend=self.measure.replace("_", " "),
                example=local_number(example),
            )
        positive = (setpoint if isinstance(setpoint, Measure) else setpoint.number) > 0
        return None if positive else gettext("A setpoint must be above zero.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if problem := self.setpoint_problem(self.setpoint):
            raise InputError.at(("setpoint",), problem)
        return self


class PumpLoop(Loop):
    measure: Literal["underflow_concentration", "bed_level", "bed_pressure"]
    # The rate that the gain and the default limits are shares of; by default the first in the schedule.
    normal: Flow | None = None
    minimum: Flow | None = None
    maximum: Flow | None = None
    rate_limit: Annotated[Measure, measured(units.FLOW_CHANGE, least=1e-20, most=1e7)] | None = None
    feed_forward: bool = False


class FlocculantLoop(Loop):
    measure: Literal["bed_level", "interface_level"]
    minimum: Dose | None = None
    maximum: Dose | None = None
    rate_limit: Annotated[Measure, measured(units.DOSE_CHANGE, least=1e-20, most=1)] | None = None


class Control(Section):
    tick: Duration | None = None
    pump: PumpLoop | None = None
    flocculant: FlocculantLoop | None = None

    def loops(self) -> dict[str, PumpLoop | FlocculantLoop]:
        return {name: loop for name in LOOPS if (loop := getattr(self, name))}


class _LimitKeys(Section):
    if TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any: ...


if not TYPE_CHECKING:
    _FIELDS = {key: (limit.declared.value | None, None) for key, limit in LIMITS.items() if limit.declared.value}
    _LimitKeys = create_model("LimitKeys", __base__=_LimitKeys, **_FIELDS)


class Limits(_LimitKeys):
    """Its keys come from the table of trends."""

    def conditions(self) -> dict[str, Condition]:
        """For each limit that is set, the condition that breaks it."""
        return {key: breach_of(key, getattr(self, key)) for key in self.to_dict()}


def breach_of(key: str, value: Any) -> Condition:
    """The condition that breaks one of LIMITS."""
    trend = LIMITS[key].trend.name
    comparison = ">" if LIMITS[key].is_upper else "<"
    return Condition(trend, comparison, value, f"{trend} {comparison} {getattr(value, 'typed', value)}")
