"""What several units can take together, and with each of them out of service."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...language import gettext
from ...model.duty import Duty
from ...model.errors import InputError
from ...model.plant.parts import sharing_of
from ...model.public import public
from ...model.scenario import Scenario
from ...simulation.steady.running import normal_duty
from .questions import Answer, Typed, most_throughput

if TYPE_CHECKING:
    from ...text.runs.verdict import Verdict
    from ..ranges.spread import Range


@dataclass(frozen=True, eq=False)
class PlantCapacity:
    """The answer of `plant_capacity`. A load is solids in kg/s, or with a basin the influent in m³/s.

    Attributes
    ----------
    most : dict of float
        What each unit can take, by name.
    total : float
        What all can take at the `best_split`, which gives each a share in proportion to its own capacity.
    without : dict of float
        What the others can take while each unit is out.
    today : float
        The first row's load.
    range : Range or None
        What the material's members answer. They are asked when it is first needed.
    """

    scenario: Scenario
    answers: dict[str, Answer]
    today: float
    # The keywords that it was asked with.
    typed: dict[str, Typed]

    @property
    def concentration(self) -> float:
        return next(iter(self.answers.values())).target or 0.0

    @cached_property
    def most(self) -> dict[str, float]:
        return {
            name: math.inf if answer.unbounded else load_of(self.scenario, answer.state.duty) if answer.state else 0.0
            for name, answer in self.answers.items()
        }

    @property
    def total(self) -> float:
        return sum(self.most.values())

    @property
    def without(self) -> dict[str, float]:
        return {out: sum(most for name, most in self.most.items() if name != out) for out in self.most}

    @property
    def with_one_out(self) -> float:
        """With whichever unit is missed most."""
        return min(self.without.values())

    @property
    def best_split(self) -> dict[str, float]:
        weights = [float(math.isinf(most)) if math.isinf(self.total) else most for most in self.most.values()]
        return {name: weight / (sum(weights) or 1.0) for name, weight in zip(self.most, weights, strict=True)}

    @property
    def at_present_split(self) -> float:
        shares: list[float] = sharing_of(self.scenario)[0].shares.tolist()
        return min(most / share for most, share in zip(self.most.values(), shares, strict=True) if share)

    @cached_property
    def range(self) -> "Range | None":
        from ..ranges.plant import plant_range

        return plant_range(self)

    @public
    def verdict(self, units: str = "metric") -> "Verdict":
        """The answer in words, in "metric", "us" or "model" units."""
        from ...text.steady.plant_capacity import capacity_verdict

        return capacity_verdict(self, self.range, units)

    @public
    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentences."""
        from ...text.steady.plant_capacity import capacity_summary

        return capacity_summary(self, units)


def load_of(scenario: Scenario, duty: Duty) -> float:
    return duty.influent if scenario.basin else duty.feed_solids * scenario.material.solids_density


@public
def plant_capacity(plant: Scenario, underflow_concentration: Typed = None, *, bed_limit: Typed = None) -> PlantCapacity:
    """The most that units in parallel can take at steady state, with all in service and with one out.

    Each keeps within its own bed limit, pump and rake. With a basin, the MLSS is held at its present value.

    Parameters
    ----------
    plant : Scenario
        It has `units`.
    underflow_concentration : str or float, optional
        With its unit, such as "57 %w/w". By default, that of the units' underflows together in normal running.
    bed_limit : str, optional
        For every unit, such as "3.5 m". By default, each one's `max_bed_level`, or else its feedwell.

    Returns
    -------
    PlantCapacity

    Examples
    --------
    >>> import sedcore
    >>> found = sedcore.plant_capacity(sedcore.preset("tailings-three-units"), "57 %w/w", bed_limit="3.5 m")
    >>> round(found.with_one_out / found.total, 2)
    0.67
    """
    if not plant.units:
        raise InputError.at(
            ("units",), gettext("This question is for units in parallel, and the scenario has one tank.")
        )
    duties = [normal_duty(tank) for tank, share in zip(plant.tanks, sharing_of(plant)[0].shares, strict=True) if share]
    if underflow_concentration is None:
        if not (pumped := sum(duty.underflow for duty in duties)):
            raise InputError.at(("underflow_concentration",), gettext("A value is needed."))
        underflow_concentration = sum(duty.settling_solids for duty in duties) / pumped
    answers = {
        part.name: most_throughput(
            part.scenario, underflow_concentration, bed_limit=bed_limit or _bed_limit(part.scenario)
        )
        for part in plant.parts
    }
    typed = {"underflow_concentration": underflow_concentration, "bed_limit": bed_limit}
    return PlantCapacity(plant, answers, sum(load_of(plant, duty) for duty in duties), typed)


def _bed_limit(tank: Scenario) -> str:
    return f"{float(tank.limits.max_bed_level or tank.vessel.shape.feed_height or 0.0)!r} m"
