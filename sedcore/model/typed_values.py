"""Values typed with their units for a question about a scenario."""

from collections.abc import Collection
from typing import Any, Self

from ..language import gettext
from .errors import InputError, Problem
from .operating.plan import to_si
from .quantities.values import Concentration, Flow, Height, Measure, SolidsRate
from .scenario import Scenario
from .section import Section

_LEAST_VALUE = 1e-15


class TypedValues(Section):
    """A table of typed values, in which None means not given."""

    @classmethod
    def of(cls, **values: Any) -> Self:
        return cls.from_dict({key: value for key, value in values.items() if value is not None})

    def in_si(self, scenario: Scenario, may_be_zero: Collection[str] = ()) -> dict[str, float]:
        """The dimensional values and concentrations that were given. Solids rates are volumes, as in a Duty."""
        found = {}
        problems = []
        for key, value in self:
            if not isinstance(value, Measure | Concentration):
                continue
            found[key] = to_si(value, scenario.material, scenario.vessel.shape)
            if found[key] < _LEAST_VALUE and not (found[key] == 0 and key in may_be_zero):
                problems.append(Problem((key,), gettext("This must be above zero.")))
            elif isinstance(value, Concentration) and found[key] > scenario.material.u_max:
                problems.append(Problem((key,), scenario.material.above_packing_limit))
        if problems:
            raise InputError(problems)
        return found


class SteadyInputs(TypedValues):
    """The values that a question about a steady state may give."""

    feed_solids: SolidsRate | None = None
    underflow: Flow | None = None
    underflow_concentration: Concentration | None = None
    bed_limit: Height | None = None
    bed_level: Height | None = None
    height: Height | None = None
