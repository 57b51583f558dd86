"""The pump rate or feed cut, nearest to the present one, that keeps a run inside its limits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from ...model.display import Display, Kind, is_sludge
from ...model.errors import InputError, shorten, suggest
from ...model.quantities import units as dimensions
from ...model.quantities.values import Measure
from ...model.scenario import Scenario
from ...simulation.result import Result
from ...simulation.simulation import Progress, simulate
from ...text.runs.events import event_phrase, limits_text
from ...text.runs.verdict import Verdict, verdict
from ..runs.judgement import judge_run
from ..runs.readings import limit_column
from ..steady.holding import with_rake_reference
from ..steady.safe_side import at_least, at_most
from .rescheduling import scaler

Lever = Literal["pump", "feed"]

_KEYS = {"pump": ("underflow",), "feed": ("feed_solids", "feed_flow")}
# Changes are tried at these distances from the present setting, then refined to _PRECISION.
_RINGS = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1.0, 1.5, 2.0)
_PRECISION = 0.002
_MOST_ROWS = 40_000
_MOST_RATES_NAMED = 4
# The number of runs is not known ahead, so progress is half-way after this many.
_HALFWAY_RUNS = 8


@dataclass(frozen=True, eq=False)
class Setting:
    """`factor` multiplies the scheduled rates from `start` up to `end`, in s, or for good if that is None.

    `factor` and `result` are None if nothing works.
    """

    change: Lever
    start: float
    end: float | None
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
        display = Display.of(scenario, units)
        limits = limits_text(scenario, display)
        when = self._spell(display)
        if self.result is None or self.factor is None:
            what = "pump rate" if self.change == "pump" else "feed cut"
            return Verdict(
                f"No {what} {when} keeps this run inside its limits.", f"{self._why_not(display)} {limits}", True
            )
        outcome = verdict(self.result, units)
        if self.factor == 1:
            headline = "No change is needed: this run stays inside its limits."
            return Verdict(headline, f"{outcome.headline} {limits}", outcome.abnormal)
        verb = "Cut the feed" if self.change == "feed" else "Raise the pump" if self.factor > 1 else "Slow the pump"
        rates = self._new_rates(display)
        to_rate = f", to {rates[0]}" if len(rates) == 1 else ""
        sentences = [outcome.headline, limits]
        if 1 < len(rates) <= _MOST_RATES_NAMED:
            sentences.insert(0, f"The scheduled rates become {', then '.join(rates)}.")
        span = display.text("time", scenario.operation.duration)
        sentences.append(f"This is the least change that lasts the run's {span}, so it leaves no margin.")
        if _still_filling(self.result):
            sentences.append("The vessel is still filling at the end, so a longer run may need more.")
        if self.change == "pump" and is_sludge(scenario.material):
            sentences.append("The feed flow is as scheduled. If a higher return adds to it, this is too little.")
        headline = f"{verb} by {100 * abs(self.factor - 1):.4g} %{to_rate}, {when}."
        return Verdict(headline, " ".join(sentences), outcome.abnormal)

    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentence."""
        return {
            "found": self.factor is not None,
            "change": self.change,
            "from_s": self.start,
            "until_s": self.end,
            "factor": self.factor,
            "runs": self.runs,
            "answer": str(self.verdict(units)),
        }

    def _spell(self, display: Display) -> str:
        begin = display.moment(self.start) if self.start else "the start"
        if self.end is not None:
            return f"from {begin} until {display.moment(self.end)}"
        return f"from {begin} on" if self.start else "from the start"

    def _new_rates(self, display: Display) -> list[str]:
        """The rates above zero that the changed run is set to during the change, rounded away from the old ones."""
        assert self.result and self.factor is not None
        plan = self.result.scenario.plan
        end = self.end or self.result.scenario.operation.duration
        text = at_least if self.factor > 1 else at_most
        kinds: dict[str, Kind] = {"underflow": "flow", "feed_flow": "flow", "feed_solids": "solids_rate"}
        # Of rows that start together only the last comes into force, unless it ramps from the one before.
        rates: dict[tuple[float, bool], str] = {}
        for row, began in enumerate(self.result.record.row_starts):
            if began is None or not self.start * (1 - 1e-9) <= began < end * (1 - 1e-9):
                continue
            for key in _KEYS[self.change]:
                if (rate := float(plan.columns[key][row])) >= 0:
                    ramps = bool(plan.columns["ramp"][row] > 0)
                    rates[began, ramps] = text(display, kinds[key], rate, 4) if rate else ""
        return list(dict.fromkeys(rates[moment] for moment in sorted(rates) if rates[moment]))

    def _why_not(self, display: Display) -> str:
        key, moment = min(_failures(self.present).items(), key=lambda item: item[1])
        scenario = self.present.scenario
        what = "the run stops" if key == "stopped" else event_phrase(key, scenario.vessel.shape.feed_height is not None)
        if key in scenario.limits.conditions():
            what = f"the {limit_column(key)[0].lower()} limit is crossed"
        event = f"{what} at {display.moment(moment)}"
        if moment <= self.start:
            return f"Before the change can act, {event}."
        if self.change == "feed":
            return f"As it stands, {event}. Cuts down to no feed were tried."
        tried = f"Rates from 0 to {1 + _RINGS[-1]:g} times the scheduled ones were tried"
        return f"As it stands, {event}. {tried}; a stopped pump stays stopped."


def find_setting(
    scenario: Scenario,
    change: Lever = "pump",
    start: str = "0 s",
    *,
    progress: Progress | None = None,
    until: str | None = None,
) -> Setting:
    """Scale the pump rate, or cut the feed, from the time `start` on, just enough to keep the run inside its limits.

    From the time `until`, the scheduled rates are back in force.
    """
    moment, end = check_question(scenario, change, start, until)
    runs = 0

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
        return Setting(change, moment, end, 1.0, present, present, runs)
    if min(failures.values()) <= moment:
        return Setting(change, moment, end, None, present, None, runs)
    rows = scaler(present, _KEYS[change], moment, end)

    def scaled(factor: float) -> Scenario:
        name = f"{scenario.name[:170]}, {change} {100 * (factor - 1):+.4g} %"
        changed = scenario.replace({"operation.schedule": rows(factor), "name": name})
        return with_rake_reference(changed, scenario)

    crossed = cache(lambda factor: frozenset(failures if factor == 1 else _failures(run(scaled(factor)))))
    factor = nearest_passing(crossed, (1, -1) if change == "pump" else (-1,))
    result = None if factor is None else run(scaled(factor))
    return Setting(change, moment, end, factor, present, result, runs)


def check_question(
    scenario: Scenario, change: str, start: str, until: str | None = None
) -> tuple[Measure, Measure | None]:
    """The start and the end as times. Raises InputError if there is nothing to search."""
    if change not in _KEYS:
        raise InputError.at(("change",), f'"{shorten(change)}" is not a setting. {suggest(change, _KEYS)}')
    duration = scenario.operation.duration
    moment = _time("from", start)
    if not 0 <= moment < duration:
        raise InputError.at(("from",), f"Give a time from 0 up to the run's end, {duration.typed}.")
    end = None if until is None else _time("until", until)
    if end is not None and not moment < end <= duration:
        raise InputError.at(("until",), f"Give a time after the change starts, up to the run's end, {duration.typed}.")
    if not any(scenario.plan.first_positive(key) for key in _KEYS[change]):
        raise InputError.at((), f"The schedule has no {change} rate to change.")
    loop = scenario.control.pump
    if change == "pump" and loop and (loop.mode == "auto" or scenario.plan.first_positive("pump_mode")):
        raise InputError.at((), "A control loop sets the pump. Put it in manual, sweep its setpoint, or cut the feed.")
    if len(scenario.plan) > _MOST_ROWS:
        raise InputError.at((), f"A setting can be found for a schedule of up to {_MOST_ROWS:,} rows.")
    return moment, None if end == duration else end


def _time(place: str, typed: str) -> Measure:
    try:
        return Measure.parse(typed, dimensions.TIME)
    except ValueError as error:
        raise InputError.at((place,), str(error)) from None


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
    judged = judge_run(result)
    return judged.breaches | ({} if judged.stopped_at is None else {"stopped": judged.stopped_at})
