"""A plan for the shift, and how it is stored."""

from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from pydantic import TypeAdapter

from ...model.public import public
from ...model.scenario import Scenario
from ...simulation import archive
from ...simulation.result import Result
from .scoring import Goal

if TYPE_CHECKING:
    from ...text.runs.verdict import Verdict

# To change nothing, to follow steps, or to put the pump on a density loop; or that no plan was found.
Advice = Literal["nothing", "steps", "loop", "none"]


@dataclass(frozen=True)
class PlanStep:
    """From `time`, in s from the plan's start: the `pump` or return in m³/s, and the `dose` in kg/kg.

    Either is None if the plan leaves it alone, and zero during a trip.
    """

    time: float
    pump: float | None
    dose: float | None


@dataclass(frozen=True)
class PlanFinding:
    """`holds` is the number of the material's members for which the plan keeps its limits, and of all that were run."""

    advice: Advice
    goal: Goal
    # Of the plan, in the scenario that it was made for.
    start: float
    steps: tuple[PlanStep, ...] = ()
    feed_cut: float = 0.0
    # The limits that are broken at the start, and whether a storm outlasts the plan.
    broken: tuple[str, ...] = ()
    outlasted: bool = False
    # Whether doing nothing leaves the plant no worse off.
    unplanned_ends_well: bool = True
    holds: tuple[int, int] | None = None
    runs: int = field(default=0, compare=False)


@dataclass(frozen=True, eq=False)
class ShiftPlan:
    """The answer of `plan_shift`. It is advice: nothing is sent to a plant.

    Attributes
    ----------
    steps : tuple
        Each has a `time` in s, a `pump` rate in m³/s and a `dose` in kg/kg. There are none if it is best to change
        nothing, or to use a loop.
    feed_cut : float
        The share by which the feed must be cut, if no plan works without.
    result : Result or None
        The run with the plan; None if none works.
    unplanned : Result
        The run with nothing done.
    scenario : Scenario or None
        The plan as an ordinary scenario.
    """

    finding: PlanFinding
    unplanned: Result
    result: Result | None

    @property
    def steps(self) -> tuple[PlanStep, ...]:
        return self.finding.steps

    @property
    def feed_cut(self) -> float:
        return self.finding.feed_cut

    @property
    def scenario(self) -> Scenario | None:
        return self.result.scenario if self.result else None

    @public
    def verdict(self, units: str = "metric") -> "Verdict":
        """The plan in words, in "metric", "us" or "model" units."""
        from ...text.studies.plan import plan_verdict

        return plan_verdict(self, units)

    @public
    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentences."""
        from ...text.studies.plan import plan_summary

        return plan_summary(self, units)

    def to_bytes(self) -> bytes:
        runs = {"unplanned": self.unplanned, "planned": self.result}
        arrays = {name: np.frombuffer(run.to_bytes(), np.uint8) for name, run in runs.items() if run}
        return archive.pack("plan", {"finding": asdict(self.finding)}, arrays)

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        header, arrays = archive.unpack("plan", content)
        runs = {name: Result.from_bytes(values.tobytes()).with_range(None) for name, values in arrays.items()}
        return cls(TypeAdapter(PlanFinding).validate_python(header["finding"]), runs["unplanned"], runs.get("planned"))

    def named(self, name: str, description: str) -> Self:
        if not self.result:
            return self
        scenario = self.result.scenario.replace({"name": name, "description": description})
        return replace(self, result=replace(self.result, scenario=scenario))
