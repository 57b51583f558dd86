"""What one way of running is worth against another, at the site's own prices."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Any, Self

from ...language import gettext
from ...model.errors import InputError
from ...model.plant.prices import Prices
from ...model.public import public
from ...model.quantities.units import DAY
from ...model.scenario import Scenario
from ...simulation.result import Result

if TYPE_CHECKING:
    from ...text.runs.verdict import Verdict

# A smaller difference, as a share of the larger rate, is the solver's error or the rounding of an input.
_LEAST_DIFFERENCE = 1e-4
# As a share of the solids discharged.
_NOTABLY_STORED = 0.005


@dataclass(frozen=True)
class Usage:
    """Mean rates, in m³/s and kg/s, by the key of their price. `water` is what is recovered, less any make-up.

    `not_treated` is the feed with a minus sign, since only its difference between two runs means anything.
    """

    water: float
    flocculant: float
    pumping: float
    solids_lost: float
    not_treated: float

    @classmethod
    def of(cls, result: Result) -> Self:
        if "water_recovered_m3" not in result.series or not result.times[-1]:
            raise InputError.at((), gettext("This run has no totals of water. It is a batch, or must be run again."))
        rate = {column: float(values[-1] / result.times[-1]) for column, values in result.series.items()}
        return cls(
            water=rate["water_recovered_m3"] - rate["make_up_water_m3"],
            flocculant=rate["flocculant_used_kg"],
            pumping=rate["water_in_underflow_m3"] + rate["discharged_kg"] / result.scenario.material.solids_density,
            solids_lost=rate["overflowed_kg"],
            # What a basin feeds is mostly its own return.
            not_treated=0.0 if result.scenario.basin else -rate["fed_kg"],
        )

    def less(self, other: "Usage") -> "Usage":
        pairs = zip(astuple(self), astuple(other), strict=True)
        return Usage(
            *(a - b if abs(a - b) > _LEAST_DIFFERENCE * max(abs(a), abs(b)) + 1e-12 else 0.0 for a, b in pairs)
        )

    def gains(self, prices: Prices) -> dict[str, float]:
        """Money for each second, from each rate that has a price. A cost is negative."""
        return {
            key: getattr(self, key) * price.si * (1 if key == "water" else -1) for key, price in prices.given.items()
        }


def has_usage(result: Result) -> bool:
    return "water_recovered_m3" in result.series and not result.record.stop and bool(result.times[-1])


@dataclass(frozen=True, eq=False)
class Worth:
    """One run against a baseline, as if each went on at its own mean rates.

    Attributes
    ----------
    difference : Usage
        The run's mean rates less the baseline's: `water` and `pumping` in m³/s, and `flocculant`, `solids_lost` and
        `not_treated` in kg/s.
    per_day, per_year : float or None
        The gain in money; None if there are no prices.
    """

    result: Result
    baseline: Result
    prices: Prices
    difference: Usage

    @property
    def per_second(self) -> float | None:
        return sum(self.difference.gains(self.prices).values()) if self.prices.given else None

    @property
    def per_day(self) -> float | None:
        return None if self.per_second is None else self.per_second * DAY

    @property
    def per_year(self) -> float | None:
        return None if self.per_second is None else self.per_second * self.prices.year

    @property
    def lasts(self) -> bool:
        """Whether the two store solids alike. If not, part of the difference comes only once."""
        stored, stored_before = (_rate(each, "inventory_kg") for each in (self.result, self.baseline))
        return abs(stored - stored_before) <= _NOTABLY_STORED * _rate(self.baseline, "discharged_kg")

    @public
    def verdict(self, units: str = "metric") -> "Verdict":
        """The difference in words, in "metric", "us" or "model" units."""
        from ...text.runs.worth import worth_verdict

        return worth_verdict(self, units)

    @property
    def scenario(self) -> Scenario:
        return self.result.scenario

    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentence."""
        change = self.difference
        return {
            "answer": str(self.verdict(units)),
            "water_recovered_m3_s": change.water,
            "flocculant_kg_s": change.flocculant,
            "pumped_m3_s": change.pumping,
            "solids_lost_kg_s": change.solids_lost,
            "not_treated_kg_s": change.not_treated,
            "currency": self.prices.money,
            "per_day": self.per_day,
            "per_year": self.per_year,
        }


def _rate(result: Result, column: str) -> float:
    return float((result.series[column][-1] - result.series[column][0]) / result.times[-1])


def prices_of(results: Sequence[Result]) -> Prices:
    """Those of the last run that has any, so that earlier runs need not be made again."""
    return next((each.scenario.prices for each in reversed(results) if each.scenario.prices.given), Prices())


@public
def worth(result: Result, baseline: Result) -> Worth:
    """What a run gains against another in water, flocculant and money.

    Parameters
    ----------
    result, baseline : Result
        They may differ in length, since their mean rates are compared. The prices are those of the first that has any.

    Returns
    -------
    Worth

    Raises
    ------
    InputError
        If either is a batch.

    Examples
    --------
    >>> import sedcore
    >>> today = sedcore.preset("tailings-steady").replace({"prices.water": "0.8 USD/m3"})
    >>> denser = today.replace({"operation.schedule.0.underflow": "830 m3/h"})
    >>> round(sedcore.worth(sedcore.simulate(denser), sedcore.simulate(today)).per_day)
    1344
    """
    return Worth(result, baseline, prices_of([baseline, result]), Usage.of(result).less(Usage.of(baseline)))
