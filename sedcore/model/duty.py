"""The flows at one moment."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ..language import gettext
from .equipment.feedwell import Feedwell
from .errors import InputError
from .plant.basin import SludgeLoop
from .scenario import Scenario

_RATES = ("underflow", "feed_flow", "feed_solids", "settling_factor", "recirculation")
# A return that is no thicker than the feed would need a boundless flow. This share of the feed bounds it.
_LEAST_THICKENING = 1e-3


@dataclass(frozen=True)
class Duty:
    """Constant operating conditions, in SI.

    Parameters
    ----------
    underflow, feed_flow, recirculation : float
        Flows of slurry, in m³/s.
    feed_solids : float
        The solids fed, as a volume, in m³/s.
    top_concentration : float, optional
        A volume fraction that is held at the top of a vessel with no feedwell, in place of a feed.
    settling_factor : float
        How fast the feed settles, against the material's own law.
    feedwell : optional
        The dilution and the non-settling share. `steady_state` puts the scenario's own here.
    loop : optional
        The basin that the underflow returns to. The feed is then its influent and that return.

    Examples
    --------
    >>> duty = Duty(underflow=0.25, feed_flow=0.5, feed_solids=0.08)
    >>> duty.feed_concentration, duty.overflow
    (0.16, 0.25)
    """

    underflow: float = 0.0
    feed_flow: float = 0.0
    feed_solids: float = 0.0
    top_concentration: float | None = None
    settling_factor: float = 1.0
    recirculation: float = 0.0
    feedwell: Feedwell | None = field(default=None, repr=False)
    loop: SludgeLoop | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for name in _RATES:
            if not 0 <= getattr(self, name) < np.inf:
                cause = gettext("{value} is not a finite number of zero or more.", value=getattr(self, name))
                raise InputError.at((name,), cause)
        if self.settling_factor == 0:
            raise InputError.at(("settling_factor",), gettext("This must be above zero."))
        if not 0 <= (self.top_concentration or 0) <= 1:
            cause = gettext("{value} is not a volume fraction.", value=self.top_concentration)
            raise InputError.at(("top_concentration",), cause)

    @classmethod
    def of_first_row(cls, scenario: Scenario) -> Self:
        """The conditions that the first schedule row sets, once any ramp is over."""
        row = {key: float(values[0]) for key, values in scenario.plan.columns.items() if values.size and values[0] >= 0}
        concentration = row.get("feed_concentration", 0.0)
        loop = None
        if scenario.basin:
            loop = SludgeLoop(float(scenario.basin.volume), row.get("waste", 0.0), row.get("sludge_production", 0.0))
            influent = row.get("influent", 0.0)
            returned = row.get("return_flow", row.get("return_ratio", 0.0) * influent)
            row |= {"feed_flow": influent + returned, "underflow": returned + loop.waste}
            concentration = scenario.first_feed_concentration or 0.0
        solids = row.get("feed_solids", row.get("feed_flow", 0.0) * concentration)
        curve = scenario.material.dose_curve if scenario.uses_flocculant else None
        dosed = curve.factor(row.get("flocculant", curve.normal)) if curve else 1.0
        return cls(
            underflow=row.get("underflow", 0.0),
            feed_flow=row.get("feed_flow", solids / concentration if concentration else 0.0),
            feed_solids=solids,
            top_concentration=row.get("top_concentration"),
            settling_factor=row.get("settling_factor", 1.0) * dosed,
            recirculation=row.get("recirculation", 0.0),
            feedwell=scenario.feedwell,
            loop=loop,
        )

    @classmethod
    def of_flows(cls, flows: Any, feedwell: Feedwell | None = None) -> Self:
        """From one of the solver's FLOWS records."""
        held = float(flows["top_concentration"])
        rates = {name: float(flows[name]) for name in _RATES}
        return cls(top_concentration=held if held >= 0 else None, feedwell=feedwell, loop=None, **rates)

    @property
    def feed_concentration(self) -> float:
        return self.feed_solids / self.feed_flow if self.feed_flow else 0.0

    @property
    def waste(self) -> float:
        return self.loop.waste if self.loop else 0.0

    @property
    def sludge_production(self) -> float:
        return self.loop.production if self.loop else 0.0

    @property
    def return_flow(self) -> float:
        return max(self.underflow - self.waste, 0.0) if self.loop else 0.0

    @property
    def influent(self) -> float:
        """The feed, less any return."""
        return max(self.feed_flow - self.return_flow, 0.0)

    def changed(self, **rates: float) -> Self:
        """With other rates, at the concentration that any basin has now."""
        loop = self.loop and SludgeLoop(self.loop.volume, self.waste, self.sludge_production)
        return replace(self, loop=loop, **rates)  # type: ignore[arg-type]

    def pumping(self, underflow: float) -> Self:
        """At another pump rate. A basin's influent stays, so its feed follows the return."""
        if not self.loop:
            return replace(self, underflow=underflow)
        flow = self.influent + max(underflow - self.waste, 0.0)
        return self.changed(underflow=underflow, feed_flow=flow, feed_solids=flow * self.feed_concentration)

    def thickening_to(self, underflow_concentration: float, lost: float = 0.0) -> Self:
        """As `pumping`, at the rate that gives this concentration if `lost` solids pass the weir, in m³/s."""
        if not self.loop:
            return self.pumping(self.pump_rate_for(underflow_concentration, lost))
        feed = self.feed_concentration
        thickening = max(underflow_concentration - feed, _LEAST_THICKENING * feed)
        return self.pumping(max((feed - self._non_settling) * self.overflow - lost, 0.0) / thickening)

    @property
    def overflow(self) -> float:
        """The flow over the weir of a vessel with a feedwell; negative for make-up water."""
        surplus = self.feed_flow - self.underflow
        return surplus if abs(surplus) > 1e-12 * self.underflow else 0.0

    @property
    def dilution(self) -> float:
        """The flow that is drawn at the weir and returned to the feedwell. It is no part of `overflow`."""
        return self.feedwell.dilution(self.feed_flow, self.feed_solids, self.overflow) if self.feedwell else 0.0

    @property
    def upflow(self) -> float:
        return self.overflow + self.dilution

    @property
    def _non_settling(self) -> float:
        return self.feedwell.non_settling_share * self.feed_concentration if self.feedwell else 0.0

    @property
    def overflow_floor(self) -> float:
        """The volume fraction of the solids that do not settle, while they overflow."""
        return self._non_settling if self.overflow > 0 else 0.0

    @property
    def settling_solids(self) -> float:
        """The feed's solids, less the floor's."""
        return self.feed_solids - self.overflow_floor * self.overflow

    @property
    def underflow_concentration(self) -> float:
        """If a running pump takes all that settles."""
        return self.settling_solids / self.underflow

    def pump_rate_for(self, underflow_concentration: float, lost: float = 0.0) -> float:
        """The inverse of that, if `lost` more solids pass the weir, in m³/s."""
        floor = self._non_settling if underflow_concentration > self.feed_concentration else 0.0
        return (self.feed_solids - lost - floor * self.feed_flow) / (underflow_concentration - floor)
