"""The scenario: one validated object behind the dashboard, the command line and the Python API."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from ..language import N_, gettext, one_subject, paragraph
from .equipment.feedwell import Feedwell
from .equipment.section import PUMP_RANGE_KEYS, Equipment
from .equipment.yield_stress import YieldCurve
from .errors import InputError, Place, Problem, shorten, suggest
from .materials.material import Material
from .operating.conditions import Condition
from .operating.control import LOOPS, Control, Limits, Loop, breach_of
from .operating.initial import Snapshot
from .operating.operation import Operation, SolverSettings
from .operating.plan import Plan, make_plan, to_si
from .operating.row import INPUT_KEYS
from .operating.schedule import Columns
from .plant.basin import Basin
from .plant.parts import UnitPart, unit_parts
from .plant.prices import Prices
from .plant.unit import MOST_UNITS, Unit
from .quantities.values import Concentration, Measure
from .section import Section
from .site.site import Site
from .sizing_rules import SizingRules
from .sludge_words import speak_of
from .trends import PERMIT_LIMITS
from .vessel import Vessel

FORMAT = 1

# A permit's averages are worked out from the reports.
_LONGEST_PERMIT_INTERVAL = 3 * 3600

_NO_SUCH_LOOP = {"pump": N_("There is no pump loop to set."), "flocculant": N_("There is no flocculant loop to set.")}


class Scenario(Section):
    """A validated material, vessel and operation, with the keys of docs/scenario-format.md. It never changes.

    Get one from `sedcore.load`, `sedcore.preset` or `Scenario.from_dict`, and a variant from `replace`.

    Examples
    --------
    >>> import sedcore
    >>> shorter = sedcore.preset("tailings-steady").replace({"operation.duration": "8 h"})
    >>> shorter.to_dict()["operation"]["duration"]
    '8 h'
    """

    format: int = FORMAT
    name: str = Field("Untitled", max_length=200)  # untranslated: it is stored
    description: str = Field("", max_length=4000)
    source: str = Field("", max_length=1000)
    material: Material
    vessel: Vessel
    units: tuple[Unit, ...] = Field((), max_length=MOST_UNITS)
    basin: Basin | None = None
    operation: Operation
    control: Control = Field(default_factory=Control)
    limits: Limits = Field(default_factory=Limits)
    equipment: Equipment = Field(default_factory=Equipment)
    prices: Prices = Field(default_factory=Prices)
    solver: SolverSettings = Field(default_factory=SolverSettings)
    sizing: SizingRules | None = None
    site: Site | None = None

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Validate plain data, laid out as in a scenario file. Raises InputError."""
        with one_subject():
            return super().from_dict(data)

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT} | super().to_dict()

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A copy with values changed by dotted key, such as {"operation.schedule.0.underflow": "950 m3/h"}.

        Rows count from 0, and None removes a key. A material whose parameters are changed becomes illustrative,
        unless its label is given too.
        """
        document = self.to_dict()
        for dotted, value in changes.items():
            *parents, last = (int(part) if part.isdigit() else part for part in dotted.split("."))
            table: Any = document
            try:
                for key in parents:
                    table = table[key] if isinstance(key, int) else table.setdefault(key, {})
                table[last] = value
                if value is None:
                    del table[last]
            except (LookupError, TypeError, AttributeError):
                raise InputError.at((), gettext('The scenario has no "{key}".', key=shorten(dotted))) from None
        changed = self.from_dict(document)
        if "material" in changes or "material.label" in changes:
            return changed
        label = changed.material.label_after(self.material)
        return changed if label == changed.material.label else changed.replace({"material.label": label})

    def without_clock_times(self) -> Self:
        """The same run, with rows at times since the start. These stay put when other rows are moved or left out."""
        if isinstance(self.operation.schedule, Columns) or not self.operation.has_clock_times:
            return self
        return self.replace({"operation.schedule": [row.to_dict() for row in self.operation.schedule]})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and repr(self.to_dict()) == repr(other.to_dict())

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}>"

    @cached_property
    def plan(self) -> Plan:
        return make_plan(self.operation.schedule, self.material, self.vessel.shape, self.basin is not None)

    @cached_property
    def parts(self) -> tuple[UnitPart, ...]:
        """One for each of the `units`."""
        return unit_parts(self)

    @property
    def tanks(self) -> "list[Scenario]":
        """The scenario of each unit, or this one alone."""
        return [part.scenario for part in self.parts] or [self]

    def unit(self, name: str) -> "Scenario":
        """One of several units as a scenario of its own, at the share of the feed that it has in the first row."""
        found = {part.name: part.scenario for part in self.parts}
        if str(name) not in found:
            cause = gettext('There is no unit "{name}".', name=shorten(name))
            raise InputError.at(("unit",), paragraph(cause, suggest(name, found) if found else None))
        return found[str(name)]

    def as_one_tank(self, place: str = "unit") -> Self:
        """Itself. Several units are refused, since their feed is no one tank's."""
        if self.units:
            names = ", ".join(unit.name for unit in self.units)
            cause = gettext(
                "This is for one tank, and the scenario has units in parallel. Choose one of: {names}.", names=names
            )
            raise InputError.at((place,), cause)
        return self

    @property
    def pump_key(self) -> str:
        """The row key that gives the pump's flow."""
        return "return_flow" if self.basin else "underflow"

    @property
    def first_feed_concentration(self) -> float | None:
        """The first volume fraction above zero that is fed."""
        if self.basin:
            return self.basin.initial.fraction(self.material.densities) or None
        return self.plan.first_positive("feed_concentration")

    @cached_property
    def feedwell(self) -> Feedwell | None:
        return self.equipment.feedwell(self.material.densities)

    @cached_property
    def yield_curve(self) -> YieldCurve | None:
        return self.equipment.yield_curve(self.material.densities)

    @cached_property
    def limit_conditions(self) -> dict[str, Condition]:
        """For each of the user's limits, and each of the equipment's, the condition that breaks it."""
        return self.limits.conditions() | {key: breach_of(key, limit) for key, limit in self.equipment.limits().items()}

    @property
    def initial_concentrations(self) -> list[float]:
        """The volume fractions typed for the start; none for a steady start."""
        return [concentration.fraction(self.material.densities) for _, concentration in self._initial_values()]

    @property
    def interface_threshold(self) -> float:
        """The volume fraction that marks the cloudy interface."""
        if self.operation.interface_threshold:
            return self.operation.interface_threshold.fraction(self.material.densities)
        initial = max(self.initial_concentrations, default=0.0)
        if initial > 0 and not len(self.plan):
            return initial / 2
        gel_point = self.material.gel_point if self.material.compression else None
        # An ideal suspension has no gel point to fall back on.
        fallback = self.plan.first_positive("top_concentration") or initial or self.material.u_max
        return (self._feedwell_concentration() or gel_point or fallback) / 2

    def _feedwell_concentration(self) -> float | None:
        """Of the first feed, once it is diluted."""
        feed = self.first_feed_concentration
        if not (feed and self.feedwell):
            return feed
        flow = self.plan.first_positive("feed_flow") or (self.plan.first_positive("feed_solids") or 0.0) / feed
        return feed * flow / (flow + self.feedwell.dilution(flow, feed * flow, overflow=flow)) if flow else feed

    def _initial_values(self) -> Iterator[tuple[Place, Concentration]]:
        initial = self.operation.initial
        if isinstance(initial, Concentration):
            yield ("operation", "initial"), initial
        elif isinstance(initial, Snapshot):
            yield ("operation", "initial"), Concentration.parse(float(initial.concentration.values.max()))
        elif isinstance(initial, tuple):
            for index, row in enumerate(initial):
                yield ("operation", "initial", index, "concentration"), row.concentration

    @field_validator("material")
    @classmethod
    def _take_up_its_words(cls, material: Material) -> Material:
        speak_of(material)
        return material

    @model_validator(mode="before")
    @classmethod
    def _check_format(cls, data: Any) -> Any:
        version = data.get("format", FORMAT) if isinstance(data, Mapping) else FORMAT
        if type(version) is not int or version < 1:
            cause = gettext(
                "Expected the number {format} without quotes, not {given}.", format=FORMAT, given=shorten(repr(version))
            )
            raise InputError.at(("format",), cause)
        if version > FORMAT:
            cause = gettext(
                "This is format {given}, newer than the format {format} that this Sedcore reads. Upgrade Sedcore.",
                given=version,
                format=FORMAT,
            )
            raise InputError.at(("format",), cause)
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        problems = [*self._operation_problems(), *self._basin_problems()]
        problems += [] if self.units else self.equipment.problems(self.material.densities, self.vessel.shape)
        try:
            rows = len(self.plan)
            is_one_tank = not self.parts
        except InputError as error:
            problems += error.problems
        else:
            problems += self._control_problems() if is_one_tank else ()
            if self.operation.initial == "steady" and not rows:
                problems.append(
                    Problem(("operation", "initial"), gettext("A steady start needs a schedule row to be steady at."))
                )
        if problems:
            raise InputError(dict.fromkeys(problems))
        return self

    @property
    def normal_underflow(self) -> float:
        """The pump rate that sets the vessel's time scale and its loop's tuning, in m³/s; zero if it never runs."""
        if self.control.pump and self.control.pump.normal:
            return to_si(self.control.pump.normal, self.material, self.vessel.shape)
        ratio, influent = (self.plan.first_positive(key) or 0.0 for key in ("return_ratio", "influent"))
        if ratio and not self.plan.columns["return_flow"][0] > 0:
            return ratio * influent
        return self.plan.first_positive(self.pump_key) or 0.0

    @property
    def uses_flocculant(self) -> bool:
        return bool(self.control.flocculant or self.plan.names("flocculant").any())

    @property
    def varies_settling(self) -> bool:
        """Whether any solids settle otherwise than the material's laws say."""
        saved = isinstance(self.operation.initial, Snapshot) and self.operation.initial.factors is not None
        return bool(saved or self.uses_flocculant or self.plan.names("settling_factor").any())

    @cached_property
    def inputs_in_use(self) -> frozenset[str]:
        """The row keys that a run has values for."""
        named = {key for key in INPUT_KEYS if self.plan.names(key).any()}
        named |= {"flocculant"} if self.uses_flocculant else set()
        return frozenset(named | {"settling_factor"} if self.varies_settling else named)

    def _control_problems(self) -> Iterator[Problem]:
        loops = self.control.loops()
        schedule = self.operation.schedule
        if "pump" in loops and not self.normal_underflow:
            yield Problem(
                ("control", "pump", "measure"),
                gettext("The loop needs an underflow above zero in the schedule, as its normal rate."),
            )
        for key in ("minimum", "maximum") if self.control.pump else ():
            bound = to_si(getattr(self.control.pump, key), self.material, self.vessel.shape)
            pump = self.equipment.pump
            if (bound == 0 and pump.minimum) or any(pump.is_outside(end, bound) for end in PUMP_RANGE_KEYS):
                cause = gettext("This is outside the pump's own range. Leave it out, and the loop takes the pump's.")
                yield Problem(("control", "pump", key), cause)
        for name, loop in loops.items():
            if problem := self._setpoint_problem(loop, loop.setpoint):
                yield Problem(("control", name, "setpoint"), problem)
        for index, row in enumerate(() if isinstance(schedule, Columns) else schedule):
            for name in LOOPS:
                for key in {f"{name}_mode", f"{name}_setpoint"} & row.model_fields_set:
                    if name not in loops:
                        yield Problem(("operation", "schedule", index, key), gettext(_NO_SUCH_LOOP[name]))
                    elif key.endswith("setpoint") and (
                        problem := self._setpoint_problem(loops[name], getattr(row, key))
                    ):
                        yield Problem(("operation", "schedule", index, key), problem)

    def _setpoint_problem(self, loop: Loop, setpoint: Measure | Concentration) -> str | None:
        if problem := loop.setpoint_problem(setpoint):
            return problem
        if not isinstance(setpoint, Concentration):
            return None
        fraction = setpoint.fraction(self.material.densities)
        return (
            self.material.concentration_problem(fraction) if fraction else gettext("A setpoint must hold some solids.")
        )

    def _basin_problems(self) -> Iterator[Problem]:
        for key in PERMIT_LIMITS:
            if getattr(self.limits, key) and self.operation.report_times()[1] > _LONGEST_PERMIT_INTERVAL:
                cause = gettext("An average needs a report at least every 3 h. Set that among the solver's settings.")
                yield Problem(("limits", key), cause)
        if not self.basin:
            return
        if problem := self.material.concentration_problem(self.basin.initial.fraction(self.material.densities)):
            yield Problem(("basin", "initial"), problem)
        if self.vessel.shape.feed_height is None:
            yield Problem(("vessel", "feed_height"), gettext("A vessel with a basin needs a feedwell."))
        if not len(self.operation.schedule):
            yield Problem(("operation", "schedule"), gettext("A basin needs a row with its influent and its return."))

    def _operation_problems(self) -> Iterator[Problem]:
        limits = ((("limits", *place), value) for place, value in self.limits.concentrations())
        for place, concentration in (*self._initial_values(), *limits):
            if problem := self.material.concentration_problem(concentration.fraction(self.material.densities)):
                yield Problem(place, problem)
        rows = self.operation.initial
        top = self.vessel.shape.height * (1 + 1e-9)
        if isinstance(rows, tuple) and rows[-1].height > top:
            yield Problem(
                ("operation", "initial", len(rows) - 1, "height"), gettext("This is above the top of the vessel.")
            )
        if self.operation.interface_threshold and not 0 < self.interface_threshold <= self.material.u_max:
            yield Problem(
                ("operation", "interface_threshold"), gettext("This must be above zero and within the packing limit.")
            )
