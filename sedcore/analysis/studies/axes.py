"""The inputs that a sweep varies, and the scenario at each of its points."""

import itertools
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ...language import gettext
from ...model.display import Display
from ...model.errors import InputError, shorten, suggest
from ...model.operating.plan import Plan, make_plan
from ...model.operating.row import Row
from ...model.public import checks_its_arguments
from ...model.quantities.numbers import parse_number, split_number
from ...model.quantities.units import plain_unit
from ...model.scenario import Scenario
from ..runs.variables import SCHEDULE, unit_suffix, variables

MOST_RUNS = 2500


class Cell(NamedTuple):
    row: int
    key: str


@dataclass(frozen=True)
class Axis:
    """The values that one input takes in a `sweep`. `Axis.over` builds one.

    Examples
    --------
    >>> import sedcore
    >>> sedcore.Axis.over(sedcore.preset(), "operation.schedule.0.underflow", 800, 1000, 3).numbers
    [800.0, 900.0, 1000.0]
    """

    path: str
    unit: str
    numbers: list[float]

    @classmethod
    @checks_its_arguments
    def over(
        cls, scenario: Scenario, path: str, start: object, stop: object, count: object, display: Display | None = None
    ) -> Self:
        """Even steps over a range.

        Parameters
        ----------
        scenario : Scenario
            The scenario to be swept.
        path : str
            The input's dotted key, as `sedcore inputs` lists it. Rows count from 0.
        start, stop : str or float
            The ends, such as "900 m3/h". A bare number takes the other end's unit, or else the scenario's own.
        count : int or str
            The number of values, from 2 to 2,500.
        display : Display, optional
            Gives bare numbers the unit on show, in place of the scenario's own.

        Returns
        -------
        Axis

        Raises
        ------
        InputError
            If the scenario has no number there, or no value of the range fits it.
        """
        numeric = {key: each for key, each in variables(scenario).items() if each.number()}
        if path not in numeric:
            advice = suggest(path, numeric)
            cause = gettext('The scenario has no number at "{path}". {advice}', path=shorten(path), advice=advice)
            raise InputError.at(("input",), cause)
        variable = numeric[path]
        low, low_unit = _end("from", start)
        high, high_unit = _end("to", stop)
        if low_unit and high_unit and plain_unit(low_unit) != plain_unit(high_unit):
            cause = gettext("Give both ends in one unit, not in {one} and {other}.", one=low_unit, other=high_unit)
            raise InputError.at(("to",), cause)
        if low == high:
            raise InputError.at(("to",), gettext("The two ends are the same."))
        unit = low_unit or high_unit or (variable.number(display) or (0, ""))[1]
        numbers = np.linspace(min(low, high), max(low, high), _count(count))
        numbers = numbers.round() if type(variable.value) is int else numbers
        axis = cls(path, unit, list(dict.fromkeys(float(f"{number:.10g}") for number in numbers)))
        axis._check_some_value_fits(scenario)
        return axis

    @property
    def cell(self) -> Cell | None:
        """Its place in the schedule, if it is in a row."""
        found = re.fullmatch(rf"{SCHEDULE}\.(\d+)\.(\w+)", self.path)
        return Cell(int(found[1]), found[2]) if found else None

    def typed(self, number: float) -> str:
        return f"{number:.10g}{unit_suffix(self.unit)}"

    def _check_some_value_fits(self, scenario: Scenario) -> None:
        """A wrong unit is refused at once. A range that is only partly valid is run."""
        problems = []
        for index in np.linspace(0, len(self.numbers) - 1, 5).astype(int):
            try:
                variant(scenario, [self], [self.numbers[index]])
            except InputError as error:
                problems.append(error.problems[0].message)
            else:
                return
        raise InputError.at(("from",), problems[0])


def _end(place: str, value: object) -> tuple[float, str]:
    try:
        number, unit = split_number(str(value))
    except ValueError as error:
        raise InputError.at((place,), str(error)) from None
    if abs(number) > 1e100:
        raise InputError.at((place,), gettext('"{value}" is too large.', value=value))
    return number, unit


def _count(value: object) -> int:
    try:
        count = parse_number(value)
    except ValueError as error:
        raise InputError.at(("count",), str(error)) from None
    if count != int(count) or not 2 <= count <= MOST_RUNS:
        raise InputError.at(("count",), gettext("Give a whole number from 2 to {most}.", most=f"{MOST_RUNS:,}"))
    return int(count)


def points(axes: Iterable[Axis]) -> list[list[float]]:
    """Every combination, with the last axis changing fastest."""
    axes = list(axes)
    if not 1 <= len(axes) <= 2 or len({axis.path for axis in axes}) < len(axes):
        raise InputError.at(("input",), gettext("Sweep one input, or two different ones."))
    if (runs := math.prod(len(axis.numbers) for axis in axes)) > MOST_RUNS:
        cause = gettext("That makes {runs} runs; the limit is {most}.", runs=f"{runs:,}", most=f"{MOST_RUNS:,}")
        raise InputError.at(("count",), cause)
    return [list(point) for point in itertools.product(*(axis.numbers for axis in axes))]


def variant(scenario: Scenario, axes: Iterable[Axis], point: list[float]) -> Scenario:
    changes = {axis.path: axis.typed(number) for axis, number in zip(axes, point, strict=True)}
    # A row that moves must not take a clock time below it to another day.
    moves_a_row = any(path.startswith(SCHEDULE) and path.endswith(".at") for path in changes)
    return (scenario.without_clock_times() if moves_a_row else scenario).replace(changes)


def plan_at(scenario: Scenario, axes: Iterable[Axis], point: list[float]) -> Plan | None:
    """The plan of the `variant`, for axes that are cells of the schedule; None if it is not valid."""
    schedule = scenario.operation.schedule
    assert isinstance(schedule, tuple)
    rows = list(schedule)
    try:
        for axis, number in zip(axes, point, strict=True):
            assert axis.cell
            rows[axis.cell.row] = Row.from_dict(rows[axis.cell.row].to_dict() | {axis.cell.key: axis.typed(number)})
        return make_plan(tuple(rows), scenario.material, scenario.vessel.shape, scenario.basin is not None)
    except InputError:
        return None
