"""Flows that are written as velocities, q and Ψ, are per unit of the vessel's widest area."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..model.operating.row import ROW_KINDS
from ..model.quantities import units
from ..model.quantities.values import Measure
from .draft import Context, Draft, get

_SCHEDULED = [key for key, kind in ROW_KINDS.items() if kind in ("flow", "solids_rate")]
_OF_THE_LOOP = ("normal", "minimum", "maximum")


def keep_flows(draft: Draft, before: Context) -> None:
    """Write velocities as the flows that they were in the vessel `before`, so that another vessel gets the same."""
    area = before.scenario.vessel.shape.widest_area

    def flow(as_mass: bool, velocity: float) -> tuple[float, str]:
        if as_mass:
            return velocity * area * before.scenario.material.solids_density / units.si_factor("t/h"), "t/h"
        return velocity * area / units.si_factor("m3/h"), "m3/h"

    for table, key in _places(draft):
        value = table[key]
        # Solids stay a volume while their density is in doubt.
        as_mass = ROW_KINDS.get(key) == "solids_rate" and "material" in before.valid
        with suppress(ValueError):
            if isinstance(value, dict):
                size, value["unit"] = flow(as_mass, Measure.parse(f"1 {value['unit']}", units.VELOCITY))
                value["values"] = [None if number is None else number * size for number in value["values"]]
            else:
                number, unit = flow(as_mass, Measure.parse(value, units.VELOCITY))
                table[key] = f"{number:.10g} {unit}"


def has_flows(draft: Draft) -> bool:
    return any(True for _ in _places(draft))


def _places(draft: Draft) -> Iterator[tuple[dict[str, Any], str]]:
    schedule = get(draft, "operation.schedule") or []
    for table in schedule if isinstance(schedule, list) else [schedule]:
        yield from ((table, key) for key in _SCHEDULED if key in table)
    loop = get(draft, "control.pump") or {}
    yield from ((loop, key) for key in _OF_THE_LOOP if key in loop)
