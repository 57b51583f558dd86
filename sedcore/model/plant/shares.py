"""Each unit's share of the feed, row by row, and what the rows of a plant of several units may say."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...language import gettext, paragraph
from ..errors import Problem, shorten, suggest
from ..operating.plan import Plan
from ..operating.row import Row
from ..quantities.concentration import Floats

# What belongs to the feed, and so to every unit at once.
PLANT_KEYS = (
    "feed_solids",
    "feed_flow",
    "feed_concentration",
    "settling_factor",
    "influent",
    "waste",
    "sludge_production",
    "split",
)
_FEED_RATES = ("feed_solids", "feed_flow", "influent")


class Sharing(NamedTuple):
    """What holds from a row on. The `shares` add up to 1, or to 0 if no unit takes any feed."""

    weights: Floats
    services: tuple[str, ...]

    @property
    def shares(self) -> Floats:
        taken = self.weights * [service == "in" for service in self.services]
        shares: Floats = taken / (taken.sum() or 1.0)
        return shares


def sharing_by_row(rows: Sequence[Row], names: Sequence[str], areas: Floats) -> dict[int, Sharing]:
    """For the first row, and each that changes it. Until a row gives a split, the feed is shared by area."""
    now = Sharing(areas, ("in",) * len(names))
    found = {0: now}
    for index, row in enumerate(rows):
        if row.split:
            found[index] = now = now._replace(weights=np.array(row.split.weights))
        if row.service:
            services = tuple(row.service if name == row.unit else old for name, old in zip(names, now[1], strict=True))
            found[index] = now = now._replace(services=services)
    return found


def _at(index: int, key: str, cause: str) -> Problem:
    return Problem(("operation", "schedule", index, key), cause)


def row_problems(rows: Sequence[Row], names: Sequence[str]) -> Iterator[Problem]:
    for index, row in enumerate(rows):
        given = row.model_fields_set
        if not names:
            for key in sorted(given & {"unit", "service", "split"}):
                yield _at(index, key, gettext("Only a scenario with units in parallel has this."))
            continue
        if row.unit:
            yield from _own_row_problems(index, row, names)
        elif row.service:
            yield _at(index, "unit", gettext("Name the unit that goes out of service, or comes back."))
        elif row.when:
            yield _at(index, "unit", gettext("Name the unit whose condition this is. The row then acts on that unit."))
        if row.split and len(row.split.weights) != len(names):
            yield _at(index, "split", gettext("Give one number for each of the {count} units.", count=len(names)))
        for key in sorted(given & {"when", "ramp", "repeat_every"}) if row.service or row.split else ():
            cause = gettext("The split and a unit's service change once, at a set time, and with no ramp.")
            yield _at(index, key, cause)


def _own_row_problems(index: int, row: Row, names: Sequence[str]) -> Iterator[Problem]:
    if row.unit not in names:
        cause = gettext('There is no unit "{name}".', name=shorten(row.unit))
        yield _at(index, "unit", paragraph(cause, suggest(row.unit, names)))
    if index == 0:
        yield _at(index, "unit", gettext("The first row is the whole plant's. Name the unit in a row below it."))
    for key in PLANT_KEYS:
        if key in row.model_fields_set:
            yield _at(index, key, gettext("This belongs to the whole plant. Put it in a row that names no unit."))


def unfed_problems(plan: Plan, sharing: dict[int, Sharing]) -> Iterator[Problem]:
    """Spells in which the feed runs, and no unit takes it."""
    at = plan.columns["at"]
    changes = list(sharing)
    for first, following in zip(changes, [*changes[1:], None], strict=True):
        end = np.inf if following is None else at[following]
        if sharing[first].shares.any() or end <= at[first]:
            continue
        for keys in (_FEED_RATES, ("sludge_production",)):
            row = _feeding_row(plan, np.fmax.reduce([plan.columns[key] for key in keys]), at[first], end)
            if row is None:
                continue
            if row > first:
                key = next(key for key in keys if plan.names(key)[row])
                yield _at(row, key, gettext("No unit is in service to take this. Bring one back first."))
            else:
                key = "service" if sharing[first].services != sharing[changes[changes.index(first) - 1]][1] else "split"
                cause = gettext("This leaves no unit to take the feed. Keep one in service, or stop the feed first.")
                yield _at(first, key, cause)
            break


def _feeding_row(plan: Plan, rates: Floats, start: float, end: float) -> int | None:
    """A row that has the feed running at some time from `start` to `end`."""
    column = plan.columns
    repeats = plan.names("repeat_every")
    before = np.flatnonzero((rates >= 0) & ~repeats & (column["at"] <= start))
    if before.size and (rates[before[-1]] > 0 or column["at"][before[-1]] + column["ramp"][before[-1]] > start):
        return int(before[-1])
    last = np.where(repeats, np.nan_to_num(column["repeat_until"], nan=np.inf), column["at"])
    during = np.flatnonzero((rates > 0) & (column["at"] < end) & (last > start))
    return int(during[0]) if during.size else None
