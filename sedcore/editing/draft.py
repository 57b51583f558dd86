"""Reading and changing a draft by dotted path, and showing its values in other units."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..language import local_number
from ..model.display import Display, Kind
from ..model.errors import InputError
from ..model.materials.material import Material
from ..model.operating.operation import Operation
from ..model.operating.plan import to_si
from ..model.operating.schedule import Columns
from ..model.plant.prices import is_amount
from ..model.quantities import units
from ..model.quantities.concentration import FRACTION
from ..model.quantities.dates import year_first
from ..model.quantities.numbers import DOUBTFUL_POINT, as_meant, split_number
from ..model.quantities.values import Concentration, Measure
from ..model.scenario import Scenario
from ..model.vessel import Vessel
from ..presets import preset

Draft = dict[str, Any]

MOST_TABLE_ROWS = 2000
_BARE_NUMBER = re.compile(rf"[-+−]?[\d.,{DOUBTFUL_POINT}'’\s]*\d[.,]?([eE][-+]?\d+)?")
_PLAIN_NUMBER = re.compile(r"\d{0,15}\.?\d{1,15}([eE]-?\d{1,2})?")
# Six figures or more, with three decimals or more: computed, and too long to read.
_LONG_NUMBER = re.compile(r"(?=[1-9][\d.]{6}|0\.0*[1-9]\d{5}|[\d.]{9})\d+\.\d{3,}")
_CONCENTRATIONS = ("concentration", "dilute")
_DIMENSIONS = {
    "time": (units.TIME,),
    "length": (units.LENGTH,),
    "area": (units.AREA,),
    "volume": (units.VOLUME,),
    "mass": (units.MASS,),
    "density": (units.DENSITY,),
    "stress": (units.STRESS,),
    "pressure": (units.STRESS,),
    "dose": (units.DOSE,),
    "flow": (units.FLOW, units.VELOCITY),
    "solids_rate": (units.MASS_RATE, units.FLOW, units.VELOCITY),
}


def draft_of(scenario: Scenario) -> Draft:
    """Columns become rows, which can be edited, unless there are too many."""
    draft = scenario.to_dict()
    schedule = scenario.operation.schedule
    if isinstance(schedule, Columns):
        if len(schedule) <= MOST_TABLE_ROWS:
            draft["operation"]["schedule"] = [schedule.row(index) for index in range(len(schedule))]
        else:
            for column in draft["operation"]["schedule"].values():
                column["values"] = [None if value != value else value for value in column["values"]]  # JSON has no nan
    return draft


def fingerprint(draft: Draft) -> str:
    """The same for drafts that give the same result."""
    inputs = [draft.get(key) or {} for key in ("material", "vessel", "operation", "control", "limits", "solver")]
    inputs += [draft["equipment"]] if draft.get("equipment") else []
    inputs += [{key: draft[key]} for key in ("units", "prices") if draft.get(key)]
    inputs += [{"basin": draft["basin"]}] if "basin" in draft else []
    # A browser writes 1.0 as 1.
    canonical = json.dumps(json.loads(json.dumps(inputs), parse_int=float), sort_keys=True)
    return hashlib.sha256(canonical.encode()).hexdigest()[:20]


def get(draft: Any, path: str, default: Any = None) -> Any:
    try:
        for key in path.split("."):
            draft = draft[int(key) if key.isdigit() else key]
    except (LookupError, TypeError):
        return default
    return draft


def put(draft: Draft, path: str, value: Any) -> None:
    """None removes the key."""
    *parents, last = path.split(".")
    table: Any = draft
    for key in parents:
        table = table[int(key)] if key.isdigit() else table.setdefault(key, {})
    if value is None:
        table.pop(last, None)
    else:
        table[last] = value


def with_unit(text: str, unit: str) -> str | float | None:
    """What was typed in a field, as a scenario value: a bare number takes the field's unit."""
    text = year_first(text.strip())
    text = as_meant(text) if unit else text
    if unit.startswith("%"):
        text = text.removesuffix("%").rstrip()  # a spreadsheet's per cent format
    if unit in ("", FRACTION):
        if _PLAIN_NUMBER.fullmatch(text):
            return int(text) if text.isdigit() else float(text)
        return text or None
    is_bare = _BARE_NUMBER.fullmatch(text) or (unit.startswith("/") and is_amount(text))
    return f"{text} {unit}" if is_bare else text or None


def as_read(text: str) -> str:
    """What has a comma is shown as it was typed, and so is any error in it."""
    return text if "," in text else local_number(text).replace(DOUBTFUL_POINT, ".")


def shortened(number: str, digits: int = 4) -> str:
    """A computed number with no more figures than are worth reading. The draft keeps them all."""
    return readable(float(number), digits) if _LONG_NUMBER.fullmatch(number) else number


def readable(number: float, digits: int = 5) -> str:
    """With a figure fewer where the reader's form would add a zero, as in 4,8830."""
    text = editable(number, digits)
    return text if len(local_number(text)) == len(text) else editable(number, digits - 1)


def as_typed(value: Any, unit: str) -> tuple[str, str]:
    """A value's number and unit as they were typed; `unit` if it has none that can be read."""
    text = "" if value is None else str(value)
    with suppress(ValueError):
        typed_unit = split_number(text)[1]
        if typed_unit and unit:
            if unit != FRACTION:
                units.si_factor(typed_unit)
            else:
                Concentration.parse(text)
            return as_read(text.removesuffix(typed_unit).strip()), typed_unit
    return as_read(text.removesuffix(f" {unit}")), unit


@dataclass(frozen=True)
class Context:
    """The parts of a draft that decide its units. A default stands in for a part that is invalid."""

    scenario: Scenario
    display: Display
    valid: frozenset[str]

    @classmethod
    def of(cls, draft: Draft, system: str) -> Self:
        default = preset()
        parts: dict[str, Any] = {"material": default.material, "vessel": default.vessel}
        valid = set()
        for key, section in (("material", Material), ("vessel", Vessel)):
            with suppress(InputError):
                parts[key] = section.from_dict(get(draft, key))
                valid.add(key)
        try:
            operation = Operation.from_dict({"duration": get(draft, "operation.duration")})
        except InputError:
            operation = Operation.from_dict({"duration": "24 h"})
        scenario = Scenario.model_construct(operation=operation, **parts)
        return cls(scenario, Display.of(scenario, system), frozenset(valid))

    def shown(self, value: Any, kind: Kind) -> str:
        """A value as a number in the display's unit, or as it was typed if it cannot be converted."""
        return as_read(self._converted(value, kind))

    def _converted(self, value: Any, kind: Kind) -> str:
        unit = self.display.units[kind]
        text = "" if value is None else str(value)
        if not text or text.endswith(f" {unit}"):
            # Rows that are minutes apart in a long run must not look alike.
            return shortened(text.removesuffix(f" {unit}"), 5 if kind == "time" else 4)
        if kind not in _DIMENSIONS and kind not in _CONCENTRATIONS:
            return text
        if kind not in ("flow", "solids_rate", *_CONCENTRATIONS) or len(self.valid) == 2:
            with suppress(ValueError):
                parsed = Measure.parse(value, *_DIMENSIONS[kind]) if kind in _DIMENSIONS else Concentration.parse(value)
                return readable(
                    self.display.show(kind, to_si(parsed, self.scenario.material, self.scenario.vessel.shape))
                )
        # A bare number would be read as being in the column's unit.
        return f"{text} {FRACTION}" if kind in _CONCENTRATIONS and _BARE_NUMBER.fullmatch(text) else text


def editable(number: float, digits: int = 5) -> str:
    """A number without group marks, which could be read back as a decimal comma."""
    if number and not 1e-3 <= abs(number) < 1e10:
        return f"{number:.{digits}g}"
    digits = max(digits, len(f"{number:.0f}"))
    return np.format_float_positional(number, digits, unique=False, fractional=False, trim="-")
