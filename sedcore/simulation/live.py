"""An engine that takes rows as text."""

from collections.abc import Mapping
from typing import Any

from ..model.operating.plan import to_si
from ..model.operating.row import Row
from .engine import Engine


class LiveSimulation(Engine):
    def apply(self, row: Mapping[str, Any]) -> None:
        material = self.scenario.material
        typed = Row.from_dict(row)
        values: dict[str, Any] = {key: getattr(typed, key) for key in row}
        shape = self.scenario.vessel.shape
        values = {key: v if isinstance(v, str) else to_si(v, material, shape) for key, v in values.items()}
        self.set_inputs(**values)

    def setpoint(self, loop: str) -> float:
        return self.held(f"{loop}_setpoint")
