"""The role of each column that the user has not named, from its heading and from the columns beside it.

Of columns that could have one role, a total goes before its parts, a reading before its setpoint, a mean before a
minimum or maximum, the thickener's stream before a mill's, and a flow meter before a pump's speed.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

from ....model.columns.quantities import CONCENTRATION, SPAN
from ....model.columns.role import Role
from ..cells.digits import POINT, digits_and_rest, number_of
from ..columns.times import DATED, time_form
from ..headings import known_unit, words
from ..layout.table import Column
from ..vocabulary import mentions, pattern
from .catalogue import CYLINDER, SCHEDULE, TIME, Purpose
from .rate_tables import rate_roles

_DESIGNATOR = re.compile(rf"{pattern('twin')}|\d+|(?<![a-z])[a-e]\b")
_SPECIFIC_GRAVITY = "sp gr"  # untranslated: words of a heading, in which "sp" is no set point


@dataclass(eq=False)
class _Candidate:
    """A column, with the role that it has so far. One that is `chosen` has it from the user."""

    name: str
    unit: str
    role: Role | None
    chosen: bool

    @property
    def key(self) -> str:
        return self.role.key if self.role else ""


def guess_roles(columns: list[Column], purpose: Purpose, chosen: dict[str, str]) -> list[Role | None]:
    """`chosen` holds the roles that the user gave, by heading."""
    candidates = []
    for column in columns:
        form = time_form(column)
        if column.heading in chosen:
            role = purpose.role(chosen[column.heading])
        else:
            role = _from_heading(column, form, purpose, column is columns[0])
        candidates.append(_Candidate(words(column.name), form, role, column.heading in chosen))
    _settle_times(candidates, columns, purpose)
    if purpose.role("influent"):
        _name_sludge_flows(candidates, purpose)
    for role in purpose.roles:
        if purpose is not CYLINDER and not (role.key == "time" and role.repeats):
            _keep_best([candidate for candidate in candidates if candidate.role is role], role)
    roles = [candidate.role for candidate in candidates]
    return (purpose is CYLINDER and rate_roles(columns, roles, chosen)) or roles


def _from_heading(column: Column, form: str, purpose: Purpose, is_first: bool) -> Role | None:
    if column.is_quality or not re.search(r"\d", "".join(column.sample(1000))):
        return None
    role = purpose.guess(column.name, form)
    if role and purpose is CYLINDER and role.key != "time" and column.unit and not role.quantity.takes(form):
        return purpose.role("time") if TIME.takes(form) and is_first else None
    return role


def counted_in(column: Column) -> str:
    """The unit of a column such as "Hour" or "Minutes", if it counts up. The hour of the day starts again."""
    unit = known_unit(column.name.lower())
    if column.unit or len(column.name) < 3 or not SPAN.takes(unit):
        return ""
    texts = [digits_and_rest(text.replace(",", POINT))[0] for text in column.sample(1000)]
    numbers = [number_of(text, POINT) for text in texts if text]
    return unit if all(earlier < later for earlier, later in pairwise(numbers)) else ""


def _settle_times(candidates: list[_Candidate], columns: list[Column], purpose: Purpose) -> None:
    """Beside dates, a "Run time" is a reading. With no other time, a first column named for its unit is the time."""
    times = [candidate for candidate in candidates if candidate.key == "time"]
    if any(candidate.unit in DATED for candidate in times):
        for candidate in times:
            if not candidate.chosen and SPAN.takes(candidate.unit):
                candidate.role = None
    elif not times and not candidates[0].chosen and counted_in(columns[0]):
        # Days beside hours are only a part of the time.
        has_rest = any(SPAN.takes(known_unit(column.name.lower())) and not column.unit for column in columns[1:])
        candidates[0].role = candidates[0].role if has_rest else purpose.role("time")


def _name_sludge_flows(candidates: list[_Candidate], purpose: Purpose) -> None:
    """Beside return sludge, an influent is only a part of the feed. In any other plant it is the feed."""

    def flows(subject: str, *keys: str) -> list[_Candidate]:
        return [each for each in candidates if each.key in keys and not each.chosen and mentions(each.name, subject)]

    keys = {candidate.key for candidate in candidates}
    influents = [each for each in flows("influent", "feed_flow", "influent") if not mentions(each.name, "mixed_liquor")]
    has_mixed_liquor = any(mentions(candidate.name, "mixed_liquor") for candidate in candidates)
    returns = flows("return", "underflow", "return_flow")
    if not keys & {"underflow", "return_flow"} and (influents or has_mixed_liquor or keys & {"waste", "influent"}):
        returns = flows("recirculation", "recirculation")  # the usual name in Spanish and Portuguese
    has_return = bool(returns) or "return_flow" in keys
    activated_sludge = has_return or (has_mixed_liquor and purpose is not SCHEDULE)
    has_parts = bool(influents or keys & {"influent", "waste"})
    for candidate in influents:
        # A schedule may be for a basin, which has its return already.
        is_influent = activated_sludge or (purpose is SCHEDULE and mentions(candidate.name, "sewage"))
        candidate.role = purpose.role("influent" if is_influent else "feed_flow")
    for candidate in returns:
        candidate.role = purpose.role("return_flow" if has_parts else "underflow")
    if not has_return and purpose is SCHEDULE:
        for candidate in flows("waste", "waste"):
            candidate.role = None
    if activated_sludge or has_mixed_liquor:
        for candidate in flows("influent", "feed_concentration", "feed_solids"):
            if not mentions(candidate.name, "tank", "mixed_liquor"):
                candidate.role = None  # the sewage's own solids, which never reach the clarifier as they are


def _keep_best(rivals: list[_Candidate], role: Role) -> None:
    """Of the columns guessed to have one role, keep the likeliest and its twins. The user's choices stand."""
    if not rivals:
        return

    # "Underflow" beside "Underflow 1" and "Underflow 2" is their total.
    numbered = [candidate for candidate in rivals if _DESIGNATOR.search(candidate.name)]

    def is_total(candidate: _Candidate) -> bool:
        has_parts = candidate not in numbered and sum(_are_twins(candidate.name, part.name) for part in numbered) > 1
        return role.quantity.adds_up and (has_parts or mentions(candidate.name, "total"))

    def doubt(candidate: _Candidate) -> tuple[bool, ...]:
        as_it_stands = role.quantity.takes(candidate.unit)
        return (
            not candidate.chosen,
            not (as_it_stands or role.quantity.is_raw(candidate.unit)),
            mentions(candidate.name, "not_a_reading", "aim"),
            mentions(candidate.name, "extreme") and not mentions(candidate.name, "mean"),
            mentions(candidate.name, "elsewhere") and not mentions(candidate.name, "tank"),
            not as_it_stands,
            not is_total(candidate),
            mentions(candidate.name, "waste", "water"),
            role.quantity is CONCENTRATION and not mentions(candidate.name, "concentration", "solids"),
        )

    best = min(rivals, key=doubt)
    for candidate in rivals:
        usable = role.quantity.takes(candidate.unit) or role.quantity.is_raw(candidate.unit)
        same_kind = usable and role.quantity.is_raw(candidate.unit) == role.quantity.is_raw(best.unit)
        is_twin = (
            role.repeats
            and same_kind
            and _are_twins(candidate.name, best.name)
            and is_total(candidate) == is_total(best)
        )
        # A valve's position has the words of its stream, and a unit that would fit its density.
        stray = mentions(candidate.name, "not_a_reading") and (role.optional or candidate.unit == "%")
        stray |= role.has_target and mentions(candidate.name.replace(_SPECIFIC_GRAVITY, ""), "aim")
        if not candidate.chosen and (stray or not (candidate is best or is_twin)):
            candidate.role = None


def _are_twins(one: str, other: str) -> bool:
    """Whether two names differ only as "pump A" and "pump B" do, and are about the same tank."""

    def stem(name: str) -> list[str]:
        return re.sub(pattern("flow", "pump"), " ", _DESIGNATOR.sub(" ", name)).split()

    def tanks(name: str) -> list[str]:
        name = re.sub(r"\bsc ?\d{3,}", "", name)  # SC1 is a secondary clarifier, and SC101 a speed controller
        return re.findall(rf"{pattern('tank')} ?(?:no |n )?(\d+|[a-e]\b)", name)

    told_apart = _DESIGNATOR.findall(one) != _DESIGNATOR.findall(other)
    return told_apart and stem(one) == stem(other) and tanks(one) == tanks(other)
