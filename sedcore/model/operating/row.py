"""A row of the schedule. Each key is declared once, here; files, the editor, imports and the engine follow."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import PlainValidator

from ...language import N_, gettext
from ..materials.dosing import Factor
from ..quantities.numbers import parse_number
from ..quantities.values import Concentration, Dose, Duration, Flow, Measure, Share, SolidsRate, Time
from ..section import Section
from .clock import MOMENT_KEYS, ClockMoment, ClockTime, read_moment
from .conditions import Condition
from .control import Mode, Setpoint
from .sharing import Service, Split, UnitName

if TYPE_CHECKING:
    from ..display import Kind

Moment = Annotated[Measure, PlainValidator(read_moment)]

MOST_RETURN_RATIO = 10
RETURN_KEYS = ("return_flow", "return_ratio")
BASIN_KEYS = ("influent", *RETURN_KEYS, "waste", "sludge_production")
# What a basin works out for itself.
SET_BY_BASIN = ("feed_solids", "feed_flow", "feed_concentration", "top_concentration", "underflow")
UNIT_KEYS = ("unit", "service", "split")


def _read_ratio(value: object) -> float:
    ratio = Share.parse(value) if str(value).rstrip().endswith("%") else parse_number(value)
    if not 0 <= ratio <= MOST_RETURN_RATIO:
        cause = gettext(
            'A return ratio is from 0 to {most}. Write 60 per cent as 0.6 or "60 %".', most=MOST_RETURN_RATIO
        )
        raise ValueError(cause)
    return ratio


@dataclass(frozen=True)
class RowKey:
    """`heading` stands over the key's column in the editor, and `noun` names it in a list of inputs."""

    heading: str
    noun: str
    # The kind of unit in which it is shown; None for a bare number, a word, or a unit that depends on a loop.
    kind: "Kind | None" = None
    # Its heading in the model's terms, if that differs.
    model_heading: str = ""
    # Whether it is a number that the solver holds, and ramps, until a later row changes it.
    is_input: bool = False
    # Whether a schedule that is written in columns can have it.
    in_columns: bool = False
    # The editor's columns stand in this order.
    rank: int = 50


def _input(heading: str, noun: str, kind: "Kind | None", model_heading: str = "", rank: int = 50) -> RowKey:
    return RowKey(heading, noun, kind, model_heading, is_input=True, in_columns=True, rank=rank)


class Row(Section):
    """A change of operation. Keys that it does not name hold their values."""

    at: Annotated[Moment | None, RowKey(N_("Start"), N_("start"), "time", in_columns=True, rank=1)] = None
    when: Annotated[
        Annotated[Condition, PlainValidator(Condition.parse)] | None, RowKey(N_("Or when"), N_("when"), rank=2)
    ] = None
    feed_solids: Annotated[
        SolidsRate | None, _input(N_("Feed solids"), N_("feed solids"), "solids_rate", N_("Solids flux Ψ"), rank=3)
    ] = None
    feed_flow: Annotated[Flow | None, _input(N_("Feed flow"), N_("feed flow"), "flow", N_("Feed q_F"), rank=6)] = None
    feed_concentration: Annotated[
        Concentration | None, _input(N_("Feed density"), N_("feed density"), "concentration", N_("Feed u_F"), rank=4)
    ] = None
    top_concentration: Annotated[
        Concentration | None,
        _input(N_("Held at top"), N_("top concentration"), "concentration", N_("Held u at top"), rank=7),
    ] = None
    underflow: Annotated[
        Flow | None, _input(N_("Underflow"), N_("underflow pump"), "flow", N_("Discharge q"), rank=5)
    ] = None
    recirculation: Annotated[
        Flow | None, _input(N_("Recycle"), N_("recirculation"), "flow", N_("Recycle q"), rank=8)
    ] = None
    flocculant: Annotated[Dose | None, _input(N_("Flocculant"), N_("flocculant"), "dose", rank=9)] = None
    settling_factor: Annotated[Factor | None, _input(N_("Ore factor"), N_("settling factor"), None, rank=11)] = None
    influent: Annotated[Flow | None, _input(N_("Influent"), N_("influent"), "flow", rank=6)] = None
    return_flow: Annotated[Flow | None, _input(N_("Return flow"), N_("return flow"), "flow", rank=6)] = None
    return_ratio: Annotated[
        Annotated[float, PlainValidator(_read_ratio)] | None,
        _input(N_("Return ratio"), N_("return ratio"), None, rank=6),
    ] = None
    waste: Annotated[Flow | None, _input(N_("Waste"), N_("waste flow"), "flow", rank=6)] = None
    sludge_production: Annotated[
        SolidsRate | None, _input(N_("Sludge made"), N_("sludge production"), "solids_rate", rank=7)
    ] = None
    unit: Annotated[UnitName | None, RowKey(N_("Unit"), N_("unit"), rank=12)] = None
    service: Annotated[Service | None, RowKey(N_("Service"), N_("service"), rank=12)] = None
    split: Annotated[
        Annotated[Split, PlainValidator(Split.parse)] | None, RowKey(N_("Split"), N_("split"), rank=12)
    ] = None
    pump_mode: Annotated[Mode | None, RowKey(N_("Pump mode"), N_("pump mode"), rank=70)] = None
    pump_setpoint: Annotated[
        Setpoint | None, RowKey(N_("Pump setpoint"), N_("pump setpoint"), is_input=True, rank=71)
    ] = None
    flocculant_mode: Annotated[Mode | None, RowKey(N_("Flocculant mode"), N_("flocculant mode"), rank=72)] = None
    flocculant_setpoint: Annotated[
        Setpoint | None, RowKey(N_("Flocculant setpoint"), N_("flocculant setpoint"), is_input=True, rank=73)
    ] = None
    ramp: Annotated[Time | None, RowKey(N_("Ramp over"), N_("ramp"), "time", in_columns=True, rank=10)] = None
    repeat_every: Annotated[Duration | None, RowKey(N_("Repeat every"), N_("repeat every"), "time", rank=60)] = None
    repeat_until: Annotated[Moment | None, RowKey(N_("Repeat until"), N_("repeat until"), "time", rank=61)] = None

    @property
    def clock_times(self) -> dict[str, ClockTime]:
        """The moments that were typed as clock times, by key."""
        return {key: moment.clock for key in MOMENT_KEYS if isinstance(moment := getattr(self, key), ClockMoment)}

    def as_typed(self) -> dict[str, Any]:
        """With its clock times, which depend on the start and the rows above. `to_dict` has times since the start."""
        return self.to_dict() | {key: clock.typed for key, clock in self.clock_times.items()}


ROW_KEYS: dict[str, RowKey] = {
    key: next(each for each in field.metadata if isinstance(each, RowKey)) for key, field in Row.model_fields.items()
}
INPUT_KEYS = tuple(key for key, declared in ROW_KEYS.items() if declared.is_input)
ROW_KINDS: "dict[str, Kind]" = {key: declared.kind for key, declared in ROW_KEYS.items() if declared.kind}
