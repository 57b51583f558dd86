"""A site's plant as its drills see it: the start state, and values typed in its own terms."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ...analysis.runs.judgement import limit_values
from ...language import N_, gettext
from ...model.display import Display, Kind
from ...model.errors import InputError
from ...model.scenario import Scenario
from ...model.sludge_words import is_sludge
from ..actions import most_pumped, outputs
from ..drill import Drill
from ..instruments import QUANTITIES, has_rake_reading, idle_reading, rake_reading
from ..shift import Shift
from ..start import plant_table

Table = dict[str, Any]

# Stands in until the marks are found. A drill cannot be without one, and no mark changes a run.
_ANY_MARK = {"kind": "overflow", "most": "0 kg"}
# Where the site gives no limit, the rake's is this many times its normal load above idle.
_USUAL_RAKE_LIMIT = 1.8
_DENSITY = "underflow_concentration"


@dataclass(frozen=True, eq=False)
class SitePlant:
    """`scenario` is of one tank. `handover` has the keys of a drill's start that are not its first row's."""

    scenario: Scenario
    handover: Table = field(default_factory=dict)

    @cached_property
    def display(self) -> Display:
        return Display.of(self.scenario)

    @property
    def is_sludge(self) -> bool:
        return is_sludge(self.scenario.material)

    @property
    def height(self) -> float:
        return self.scenario.vessel.shape.height

    @cached_property
    def table(self) -> Table:
        return plant_table(self.scenario)

    @cached_property
    def _flows(self) -> Table:
        """A slurry is always dosed. The normal dose leaves it settling as its laws say."""
        if self.is_sludge or self.scenario.plan.names("flocculant")[:1].any():
            return self.handover
        return {"flocculant": self.typed("dose", self.scenario.material.dose_curve.normal)} | self.handover

    @cached_property
    def at_start(self) -> Shift:
        """Raises InputError if the plant cannot be drilled."""
        loop = self.table.get("control", {}).get("pump", {})
        setpoint = loop.get("setpoint", self.scenario.material.u_max / 2)
        start = self._flows | {"pump_setpoint": setpoint}
        try:
            return Shift(Drill.from_dict(self._document({"start": start, "duration": "1 h"})), 0)
        except InputError as error:
            raise InputError.at((), error.problems[0].message) from None

    def normal(self, key: str) -> float:
        """The true value at handover of a quantity, or of a faceplate's output."""
        return float(self.at_start.true(self.outputs.get(key, key))[0])

    @cached_property
    def outputs(self) -> dict[str, str]:
        return outputs(self.at_start.drill.scenario)

    @cached_property
    def start(self) -> Table:
        """Each loop's setpoint is where the plant stands, so that going to auto makes no bump."""
        loops = self.at_start.drill.scenario.control.loops()
        if not self.normal(_DENSITY) > 0:
            raise InputError.at((), gettext("A drill needs a running pump, with solids at its outlet."))
        setpoints = {
            f"{name}_setpoint": self.value(loop.measure, self.normal(loop.measure) or 0.1 * self.height)
            for name, loop in loops.items()
        }
        return self._flows | setpoints

    @cached_property
    def level(self) -> str:
        """The one that its operators watch."""
        return "bed_level" if self.normal("bed_level") > 0 and not self.is_sludge else "interface_level"

    @property
    def most_pump(self) -> float:
        """In multiples of the rate at handover, and low enough to survive rounding."""
        return 0.994 * most_pumped(self.at_start.drill.scenario) / self.normal("pump")

    def limit(self, side: str, key: str) -> float | None:
        """The site's own "min" or "max" on a quantity."""
        return limit_values(self.scenario).get(f"{side}_{key}")

    @cached_property
    def rake(self) -> str | None:
        return rake_reading(self.scenario) if has_rake_reading(self.scenario) else None

    @property
    def rake_limit(self) -> float:
        assert self.rake
        idle = idle_reading(self.scenario, self.rake)
        return self.limit("max", self.rake) or idle + _USUAL_RAKE_LIMIT * (self.normal(self.rake) - idle)

    @property
    def density_leeway(self) -> float:
        """In the unit shown: two points by weight, or a share of a sludge's concentration."""
        return 0.15 * self.display.show("concentration", self.normal(_DENSITY)) if self.is_sludge else 2.0

    def typed(self, kind: Kind, si: float) -> str:
        return self.written(kind, float(f"{self.display.show(kind, si):.3g}"))

    def written(self, kind: Kind, shown: float) -> str:
        return f"{shown:.10g}" if kind == "index" else f"{shown:.10g} {self.display.units[kind]}"

    def value(self, key: str, si: float) -> str:
        return self.typed(QUANTITIES[self.outputs.get(key, key)].kind, si)

    def times(self, key: str, multiple: float) -> str:
        """A multiple of the value at handover."""
        return self.value(key, multiple * self.normal(key))

    def when(self, key: str, sign: str, multiple: float) -> str:
        return f"{self.outputs.get(key, key)} {sign} {self.times(key, multiple)}"

    @cached_property
    def alarms(self) -> list[Table]:
        """The same in each of the plant's drills, so that none gives its fault away."""
        found = [
            *self._level_alarms(),
            *self._density_alarms(),
            (self.when("pump", "<", 0.25), N_("Return flow low") if self.is_sludge else N_("Underflow low")),
        ]
        if self.is_sludge:
            found.append((self.when("feed", ">", 1.4), N_("Feed flow high")))
        if self.scenario.basin:
            found.append((self.when("basin_concentration", "<", 0.88), N_("MLSS low")))
        if "flocculant" in self.outputs and self.normal("flocculant"):
            found.append((self.when("flocculant", "<", 0.4), N_("Flocculant flow low")))
        if self.rake and not self.is_sludge and self.normal(self.rake) > 0:
            warning = self.rake_limit - 0.3 * max(self.rake_limit - self.normal(self.rake), 0.0)
            found.append((f"{self.rake} > {self.value(self.rake, warning)}", N_("Rake load high")))
        return [{"when": when, "text": text} for when, text in found]

    def _level_alarms(self) -> list[tuple[str, str]]:
        def above(key: str, share: float) -> str:
            own = self.limit("max", key) or math.inf
            level = self.normal(key) + share * self.height
            return f"{key} > {self.value(key, min(level, own) if own > self.normal(key) else level)}"

        if self.level != "bed_level":
            text = N_("Sludge blanket high") if self.is_sludge else N_("Cloudy interface high")
            return [(above("interface_level", 0.2), text)]
        low = max(self.normal("bed_level") - 0.06 * self.height, 0.5 * self.normal("bed_level"))
        return [
            (above("bed_level", 0.06), N_("Bed level high")),
            (f"bed_level < {self.value('bed_level', low)}", N_("Bed level low")),
            (above("interface_level", 0.15), N_("Cloudy interface high")),
        ]

    def _density_alarms(self) -> list[tuple[str, str]]:
        if self.is_sludge:
            return []
        normal = round(self.display.show("concentration", self.normal(_DENSITY)), 1)
        high = self.written("concentration", normal + self.density_leeway)
        low = self.written("concentration", max(normal - self.density_leeway, 0.5 * normal))
        return [
            (f"{_DENSITY} > {high}", N_("Underflow density high")),
            (f"{_DENSITY} < {low}", N_("Underflow density low")),
        ]

    def document(self, keys: Table) -> Table:
        """A drill on this plant, with these keys. Those of its `start` go over the plant's."""
        return self._document({"alarms": self.alarms} | keys | {"start": self.start | keys.get("start", {})})

    def _document(self, keys: Table) -> Table:
        given = {key: value for key, value in keys.items() if value}
        return {"format": 1, "name": "-", "briefing": "-", "plant": self.table, "marks": [_ANY_MARK]} | given
