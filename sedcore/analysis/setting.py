"""The pump rate or feed cut, nearest to the present one, that keeps a run inside its limits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from ..model import units as dimensions
from ..model.display import Display, Kind, is_sludge
from ..model.errors import InputError, shorten, suggest
from ..model.scenario import Scenario
from ..model.values import Measure
from ..simulation.result import Result
from ..simulation.simulation import Progress, simulate
from .key_figures import breaches, events, limits_text
from .rescheduling import scaler
from .verdict import Verdict, verdict

Lever = Literal["pump", "feed"]

_KEYS = {"pump": ("underflow",), "feed": ("feed_solids", "feed_flow")}
# Changes are tried at these distances from the present setting, then refined to _PRECISION.
_RINGS = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1.0, 1.5, 2.0)
_PRECISION = 0.002
_MOST_ROWS = 40_000
# The number of runs is not known ahead, so progress is half-way after this many.
_HALFWAY_RUNS = 8


@dataclass(frozen=True, eq=False)
class Setting:
    """`factor` multiplies the scheduled rates from `start`, in s. It and `result` are None if nothing works."""

    change: Lever
    start: float
    factor: float | None
    present: Result
    result: Result | None
    runs: int

    @property
    def scenario(self) -> Scenario | None:
        """The scenario with the setting written into its schedule."""
        return self.result.scenario if self.result else None

    def verdict(self, units: str = "metric") -> Verdict:
        scenario = self.present.scenario
        display, limits = Display.of(scenario, units), limits_text(scenario)
        when = f"from {display.moment(self.start)} on" if self.start else "from the start"
        if self.result is None or self.factor is None:
            what = "pump rate" if self.change == "pump" else "feed cut"
            return Verdict(
                f"No {what} {when} keeps this run inside its limits.", f"{self._why_not(display)} {limits}", True
            )
        outcome = verdict(self.result, units).headline
        if self.factor == 1:
            return Verdict("No change is needed: this run stays inside its limits.", f"{outcome} {limits}", False)
        verb = "Cut the feed" if self.change == "feed" else "Raise the pump" if self.factor > 1 else "Slow the pump"
        kind, rate = self._present_rate()
        new_rate = display.text(kind, rate * self.factor, 4)
        span = display.text("time", scenario.operation.duration)
        detail = f"{outcome} {limits} This is the least change that lasts the run's {span}, so it leaves no margin."
        if _still_filling(self.result):
            detail += " The vessel is still filling at the end, so a longer run may need more."
        if self.change == "pump" and is_sludge(scenario.material):
            detail += " The feed flow is as scheduled. If a higher return adds to it, this is too little."
        return Verdict(f"{verb} by {100 * abs(self.factor - 1):.3g} %, to {new_rate}, {when}.", detail, False)

    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentence."""
        found = {"found": self.factor is not None, "change": self.change, "from_s": self.start, "factor": self.factor}
        return found | {"runs": self.runs, "answer": str(self.verdict(units))}

    def _present_rate(self) -> tuple[Kind, float]:
        """The first rate above zero that the setting changes."""
        series, pump = self.present.series, self.change == "pump"
        density = self.present.scenario.material.solids_density
        rates = series["underflow_m3_s"] if pump else series["feed_solids_kg_s"] / density
        later = rates[(self.present.times >= self.start) & (rates > 0)]
        return "flow" if pump else "solids_rate", float(later[0] if later.size else rates.max())

    def _why_not(self, display: Display) -> str:
        key, moment = min(_failures(self.present).items(), key=lambda item: item[1])
        event = f"{events(self.present.scenario).get(key, 'the run stops')} at {display.moment(moment)}"
        if moment <= self.start:
            return f"Before the change can act, {event}."
        if self.change == "feed":
            return f"As it stands, {event}. Cuts down to no feed were tried."
        tried = f"Rates from 0 to {1 + _RINGS[-1]:g} times the scheduled ones were tried"
        return f"As it stands, {event}. {tried}; a stopped pump stays stopped."


def find_setting(
    scenario: Scenario, change: Lever = "pump", start: str = "0 s", *, progress: Progress | None = None
) -> Setting:
    """Scale the pump rate, or cut the feed, from the time `start` on, just enough to keep the run inside its limits."""
    moment, runs = check_question(scenario, change, start), 0

    def report(share: float) -> None:
        if progress:
            progress((runs + share) / (runs + share + _HALFWAY_RUNS))

    def run(variant: Scenario) -> Result:
        nonlocal runs
        runs += 1
        return simulate(variant, progress=report)

    present = run(scenario)
    failures = _failures(present)
    if not failures:
        return Setting(change, moment, 1.0, present, present, runs)
    if min(failures.values()) <= moment:
        return Setting(change, moment, None, present, None, runs)
    rows = scaler(present, _KEYS[change], moment)

    def scaled(factor: float) -> Scenario:
        name = f"{scenario.name[:170]}, {change} {100 * (factor - 1):+.3g} %"
        return scenario.replace({"operation.schedule": rows(factor), "name": name})

    crossed = cache(lambda factor: frozenset(failures if factor == 1 else _failures(run(scaled(factor)))))
    factor = nearest_passing(crossed, (1, -1) if change == "pump" else (-1,))
    result = None if factor is None else run(scaled(factor))
    return Setting(change, moment, factor, present, result, runs)


def check_question(scenario: Scenario, change: str, start: str) -> Measure:
    """The start as a time. Raises InputError if there is nothing to search."""
    if change not in _KEYS:
        raise InputError.at(("change",), f'"{shorten(change)}" is not a setting. {suggest(change, _KEYS)}')
    try:
        moment = Measure.parse(start, dimensions.TIME)
    except ValueError as error:
        raise InputError.at(("from",), str(error)) from None
    if not 0 <= moment < scenario.operation.duration:
        raise InputError.at(("from",), f"Give a time from 0 up to the run's end, {scenario.operation.duration.typed}.")
    if not any(scenario.plan.first_positive(key) for key in _KEYS[change]):
        raise InputError.at((), f"The schedule has no {change} rate to change.")
    loop = scenario.control.pump
    if change == "pump" and loop and (loop.mode == "auto" or scenario.plan.first_positive("pump_mode")):
        raise InputError.at((), "A control loop sets the pump. Put it in manual, sweep its setpoint, or cut the feed.")
    if len(scenario.plan) > _MOST_ROWS:
        raise InputError.at((), f"A setting can be found for a schedule of up to {_MOST_ROWS:,} rows.")
    return moment


def nearest_passing(crossed: Callable[[float], frozenset[str]], directions: tuple[int, ...]) -> float | None:
    """The factor nearest to 1, itself failing, at which no limit is crossed."""
    for inner, outer in zip((0.0, *_RINGS), _RINGS, strict=False):
        spans = [(1 + sign * inner, 1 + sign * outer) for sign in directions if 1 + sign * outer >= 0]
        found = [factor for span in spans if (factor := _refine(crossed, *span)) is not None]
        if found:
            return min(found, key=lambda factor: abs(factor - 1))
    return None


def _refine(crossed: Callable[[float], frozenset[str]], near: float, far: float) -> float | None:
    # Between two settings that fail on different limits, there may be a narrow band that passes.
    if crossed(near) & crossed(far):
        return None
    if abs(far - near) <= _PRECISION:
        return None if crossed(far) else far
    middle = round((near + far) / 2, 3)
    found = _refine(crossed, near, middle)
    return _refine(crossed, middle, far) if found is None else found


def _still_filling(result: Result) -> bool:
    """Whether the solids held rise by over 1 % in the last tenth of the run."""
    held = result.series["inventory_kg"]
    return bool(held[-1] > 1.01 * held[result.index_at(0.9 * result.times[-1])])


def _failures(result: Result) -> dict[str, float]:
    return breaches(result) | ({"stopped": float(result.times[-1])} if result.record.stop_reason else {})
