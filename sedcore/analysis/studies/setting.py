"""The pump rate or feed cut, nearest to the present one, that keeps a run inside its limits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, Literal

from ...language import N_, gettext
from ...model.display import Kind
from ...model.errors import InputError, shorten, suggest
from ...model.operating.clock import ClockMoment, ClockTime, needs_a_start
from ...model.operating.row import RETURN_KEYS, ROW_KINDS
from ...model.plant.parts import rows_of
from ...model.public import public
from ...model.quantities import units as dimensions
from ...model.quantities.values import Measure
from ...model.scenario import Scenario
from ...simulation.result import Result
from ...simulation.simulation import Progress, simulate
from ..runs.judgement import judge_run, limit_values, tank_in_question
from ..runs.variables import SCHEDULE
from ..runs.verdict import Event, RunFinding, run_finding
from ..steady.holding import with_rake_reference
from .rescheduling import CutSchedule, cut_schedule
from .search import nearest_passing
from .trials import Trials, keeps_tuning

if TYPE_CHECKING:
    from ...text.runs.verdict import Verdict
    from ..ranges.spread import Range

Lever = Literal["pump", "feed"]

# The event of a run that cannot go on.
STOPPED = "stopped"

_SCALED_KEYS = {"pump": ("underflow", *RETURN_KEYS), "feed": ("feed_solids", "feed_flow", "influent")}
_NO_RATE = {
    "pump": N_("The schedule has no pump rate to change."),
    "feed": N_("The schedule has no feed rate to change."),
}
_MOST_ROWS = 40_000
# The number of runs is not known ahead, so progress is half-way after this many.
_HALFWAY_RUNS = 8


@dataclass(frozen=True)
class Rate:
    kind: Kind
    value: float


@dataclass(frozen=True)
class SettingFinding:
    """What a search found, in SI and without its runs.

    If a `factor` works, `run` is what happens with it, and `rates` are those that it sets, in order of time. If none
    does, `failure` is the first thing that goes wrong as it stands.
    """

    change: Lever
    start: float
    end: float | None
    factor: float | None = None
    run: RunFinding | None = None
    rates: tuple[Rate, ...] = ()
    still_filling: bool = False
    failure: Event | None = None


@dataclass(frozen=True, eq=False)
class Setting:
    """The answer of `find_setting`.

    Attributes
    ----------
    factor : float or None
        What the scheduled rates are multiplied by: 1 if no change is needed, and None if nothing works.
    result : Result or None
        The run with that factor.
    scenario : Scenario or None
        The scenario with that factor written into its schedule.
    range : Range or None
        The "factor" that each member of the material needs. They are searched when it is first needed.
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
        return self.result.scenario if self.result else None

    @cached_property
    def range(self) -> "Range | None":
        from ..ranges.setting import setting_range

        return setting_range(self)

    @property
    def finding(self) -> SettingFinding:
        start = float(self.start)
        end = None if self.end is None else float(self.end)
        if self.result is None:
            return SettingFinding(self.change, start, end, failure=_first_failure(self.present))
        return SettingFinding(
            self.change,
            start,
            end,
            self.factor,
            run=run_finding(self.result),
            rates=_rates_set(self.result, self.change, start, end),
            still_filling=_still_filling(self.result),
        )

    @public
    def verdict(self, units: str = "metric") -> "Verdict":
        """The answer in words, in "metric", "us" or "model" units."""
        from ...text.ranges.setting import ranged_setting_verdict

        return ranged_setting_verdict(self, units)

    @public
    def summary(self, units: str = "metric") -> dict[str, Any]:
        """Plain data in SI; `units` are those of the sentence."""
        from ...text.ranges.notes import range_summary

        return {
            "found": self.factor is not None,
            "change": self.change,
            "from_s": self.start,
            "until_s": self.end,
            "factor": self.factor,
            "runs": self.runs,
            "answer": str(self.verdict(units)),
            **range_summary(self.present.scenario, self.range, units),
        }


@public
def find_setting(
    scenario: Scenario,
    change: Lever = "pump",
    start: str = "0 s",
    *,
    progress: Progress | None = None,
    until: str | None = None,
) -> Setting:
    """Scale the pump rate, or cut the feed, just enough to keep a run inside its limits.

    The pump is tried from 0 to 3 times its scheduled rates, and the feed from its rates down to 0. The factor nearest
    to 1 is found to 0.002. It has no margin, and holds for the length of the run.

    Parameters
    ----------
    scenario : Scenario
        The run as it stands, with its limits.
    change : {"pump", "feed"}
        Which rates to scale.
    start : str
        When the change starts, as a time with its unit, such as "2 h", or as a clock time if the scenario has a start.
    progress : callable, optional
        Called with a share from 0 to 1 as the search goes on.
    until : str, optional
        When the scheduled rates are back in force. By default the change stays.

    Returns
    -------
    Setting
        Its `factor`, `scenario` and `result` are None if nothing works.

    Raises
    ------
    InputError
        If a time is outside the run, or the schedule has no such rate, or a loop sets the pump.

    Examples
    --------
    >>> import sedcore
    >>> plant = sedcore.preset("tailings-pump-trip").replace({"solver.cells": 40})
    >>> setting = sedcore.find_setting(plant, "feed", "92 h", until="97 h")
    >>> round(setting.factor, 1), setting.verdict().abnormal
    (0.4, False)
    """
    from ...text.studies.setting import scaled_name

    moment, end = check_question(scenario, change, start, until)
    runs = 1

    def report(share: float) -> None:
        if progress:
            progress((runs + share) / (runs + share + _HALFWAY_RUNS))

    present = simulate(scenario, progress=report)
    failures = _failures(present)
    if not failures:
        return Setting(change, moment, end, 1.0, present, present, runs)
    if min(failures.values()) <= moment:
        return Setting(change, moment, end, None, present, None, runs)
    schedule = cut_schedule(present, _SCALED_KEYS[change], moment, end)
    trial = _trial_runner(scenario, schedule, report)

    @cache
    def crossed(factor: float) -> frozenset[str]:
        nonlocal runs
        if factor == 1:
            return frozenset(failures)
        runs += 1
        return frozenset(_failures(trial(factor)))

    factor = nearest_passing(crossed, (1, -1) if change == "pump" else (-1,))
    if factor is None:
        return Setting(change, moment, end, None, present, None, runs)
    # The answer is the run of the very scenario that is handed out.
    runs += 1
    found = _written(scenario, schedule, factor, scaled_name(scenario, change, factor))
    return Setting(change, moment, end, factor, present, simulate(found, progress=report), runs)


def _trial_runner(scenario: Scenario, schedule: CutSchedule, progress: Progress) -> Callable[[float], Result]:
    cut = scenario.replace({SCHEDULE: schedule.rows})
    if not keeps_tuning(cut, schedule.changing):
        return lambda factor: simulate(_written(scenario, schedule, factor, scenario.name), progress=progress)
    trials = Trials(cut, schedule.changing, progress)
    scaled_columns = schedule.column_scaler(cut.plan)
    return lambda factor: trials.run(scaled_columns(factor), progress)


def _written(scenario: Scenario, schedule: CutSchedule, factor: float, name: str) -> Scenario:
    changed = scenario.replace({SCHEDULE: schedule.scaled_rows(factor), "name": name})
    return with_rake_reference(changed, scenario)


def check_question(
    scenario: Scenario, change: str, start: str, until: str | None = None
) -> tuple[Measure, Measure | None]:
    """The start and the end as times. Raises InputError if there is nothing to search."""
    if change not in _SCALED_KEYS:
        cause = gettext(
            '"{name}" is not a setting. {advice}', name=shorten(change), advice=suggest(change, _SCALED_KEYS)
        )
        raise InputError.at(("change",), cause)
    duration = scenario.operation.duration
    moment = moment_in_run("from", start, scenario)
    if not 0 <= moment < duration:
        raise InputError.at(("from",), gettext("Give a time from 0 up to the run's end, {end}.", end=duration.typed))
    end = None if until is None else moment_in_run("until", until, scenario, moment)
    if end is not None and not moment < end <= duration:
        cause = gettext("Give a time after the change starts, up to the run's end, {end}.", end=duration.typed)
        raise InputError.at(("until",), cause)
    if not any(scenario.plan.first_positive(key) for key in _SCALED_KEYS[change]):
        raise InputError.at((), gettext(_NO_RATE[change]))
    if change == "pump" and any(map(_loop_sets_pump, scenario.tanks)):
        cause = gettext("A control loop sets the pump. Put it in manual, sweep its setpoint, or cut the feed.")
        raise InputError.at((), cause)
    if len(scenario.plan) > _MOST_ROWS:
        cause = gettext("A setting can be found for a schedule of up to {most} rows.", most=f"{_MOST_ROWS:,}")
        raise InputError.at((), cause)
    return moment, None if end == duration else end


def _loop_sets_pump(tank: Scenario) -> bool:
    loop = tank.control.pump
    return bool(loop and (loop.mode == "auto" or tank.plan.first_positive("pump_mode")))


def moment_in_run(place: str, typed: str, scenario: Scenario, earliest: float = 0.0) -> Measure:
    """A time since the start, or a clock time, which is the first such from `earliest` on."""
    if clock := ClockTime.read(typed):
        if not (start := scenario.operation.start_time):
            raise InputError.at((place,), needs_a_start(clock.typed))
        return ClockMoment.of(clock, clock.since(start, earliest))
    try:
        return Measure.parse(typed, dimensions.TIME)
    except ValueError as error:
        raise InputError.at((place,), str(error)) from None


def _rates_set(result: Result, change: Lever, start: float, end: float | None) -> tuple[Rate, ...]:
    """The rates above zero that the run is set to during the change."""
    columns = result.scenario.plan.columns
    end = end or result.scenario.operation.duration
    # Of rows that start together only the last comes into force, unless it ramps from the one before.
    own_rows = {index for index, row in enumerate(rows_of(result.scenario)) if row.unit}
    rates: dict[tuple[float, bool], Rate] = {}
    for row, began in enumerate(result.record.row_starts):
        if began is None or not start * (1 - 1e-9) <= began < end * (1 - 1e-9):
            continue
        for key in _SCALED_KEYS[change] if row not in own_rows else ():
            if columns[key][row] >= 0:
                ramps = bool(columns["ramp"][row] > 0)
                rates[began, ramps] = Rate(ROW_KINDS.get(key, "share"), float(columns[key][row]))
    return tuple(rates[moment] for moment in sorted(rates) if rates[moment].value)


def _still_filling(result: Result) -> bool:
    """Whether the solids held rise by over 1 % in the last tenth of the run."""
    held = result.series["inventory_kg"]
    return bool(held[-1] > 1.01 * held[result.index_at(0.9 * result.times[-1])])


def _failures(result: Result) -> dict[str, float]:
    judged = judge_run(result)
    return judged.breaches | ({} if judged.stopped_at is None else {STOPPED: judged.stopped_at})


def _first_failure(result: Result) -> Event:
    key, moment = min(_failures(result).items(), key=lambda item: item[1])
    limits = (limit_values(each.scenario).get(key) for each in (tank_in_question(result), result))
    return Event(key, moment, next((limit for limit in limits if limit is not None), None))
