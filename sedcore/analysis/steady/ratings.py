"""What the pump and the rake can take, as limits on a steady state."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Self

from ...model.equipment.yield_stress import YieldCurve
from ...model.quantities.concentration import Floats
from ...model.scenario import Scenario
from ...simulation.rake import torque_per_stress
from ...solver.grid import Grid

# untranslated: keys, which the JSON gives as they are
RatingKind = Literal["pump yield stress", "rake yield stress", "rake torque", "pump maximum", "pump minimum"]
PUMP_STRESS: RatingKind = "pump yield stress"  # untranslated: a key
RAKE_STRESS: RatingKind = "rake yield stress"  # untranslated: a key
TORQUE: RatingKind = "rake torque"  # untranslated: a key
PUMP_MAXIMUM: RatingKind = "pump maximum"  # untranslated: a key
PUMP_MINIMUM: RatingKind = "pump minimum"  # untranslated: a key


@dataclass(frozen=True, eq=False)
class Ratings:
    """`limits` has those that are set, in SI, with the ones that no other pump rate would mend first."""

    limits: dict[RatingKind, float]
    curve: YieldCurve | None = None
    idle_torque: float = 0.0
    torque_per_stress: float = 0.0

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        pump = scenario.equipment.pump
        rake = scenario.equipment.rake
        limits = {
            PUMP_STRESS: pump.max_yield_stress,
            RAKE_STRESS: rake.max_yield_stress,
            TORQUE: rake.max_torque,
            PUMP_MAXIMUM: pump.maximum,
            PUMP_MINIMUM: pump.minimum,
        }
        given: dict[RatingKind, float] = {kind: limit for kind, limit in limits.items() if limit}
        return cls(given, scenario.yield_curve, rake.idle_torque or 0.0, torque_per_stress(scenario))

    def without(self, *kinds: RatingKind) -> "Ratings":
        kept = {kind: limit for kind, limit in self.limits.items() if kind not in kinds}
        return Ratings(kept, self.curve, self.idle_torque, self.torque_per_stress)

    def uses(self, underflow: float, grid: Grid, u: Floats) -> Iterator[tuple[RatingKind, float]]:
        """How much of each limit a pump rate and its profile take. Over 1, the limit is broken."""
        for kind, limit in self.limits.items():
            if kind == PUMP_MAXIMUM:
                yield kind, underflow / limit
            elif kind == PUMP_MINIMUM:
                yield kind, limit / underflow if underflow else 0.0
            elif self.curve and kind == PUMP_STRESS:
                yield kind, float(self.curve.stress(u[0])) / limit
            elif self.curve:
                stress = float(self.curve.at_rake(u, grid.rake_arms))
                yield kind, (self.idle_torque + self.torque_per_stress * stress if kind == TORQUE else stress) / limit

    def broken(self, underflow: float, grid: Grid, u: Floats, room: float = 0.0) -> list[RatingKind]:
        """`room` is the share of a stress or a torque that must stay unused. A pump holds its rate exactly."""
        exact = (PUMP_MAXIMUM, PUMP_MINIMUM)
        return [kind for kind, use in self.uses(underflow, grid, u) if use > (1 + 1e-12 if kind in exact else 1 - room)]


NO_RATINGS = Ratings({})
