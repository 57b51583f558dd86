"""The role of each column that the user has not named, from its heading and from the columns beside it."""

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

_DESIGNATOR = re.compile(rf"{pattern('twin')}|\d+|(?<![a-z])[a-e]\b")


@dataclass(eq=False)
class _Guess:
    name: str
    unit: str
    role: Role | None
    chosen: bool

    @property
    def key(self) -> str:
        return self.role.key if self.role else ""


def guess_roles(columns: list[Column], purpose: Purpose, chosen: dict[str, str]) -> list[Role | None]:
    """`chosen` holds the roles that the user gave, by heading."""
    guesses = []
    for column in columns:
        form = time_form(column)
        if column.heading in chosen:
            role = purpose.role(chosen[column.heading])
        else:
            role = _from_heading(column, form, purpose, column is columns[0])
        guesses.append(_Guess(words(column.name), form, role, column.heading in chosen))
    _settle_times(guesses, columns, purpose)
    if purpose.role("influent"):
        _name_sludge_flows(guesses, purpose)
    for role in purpose.roles:
        if purpose is not CYLINDER and not (role.key == "time" and role.repeats):
            _keep_best([guess for guess in guesses if guess.role is role], role)
    return [guess.role for guess in guesses]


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


def _settle_times(guesses: list[_Guess], columns: list[Column], purpose: Purpose) -> None:
    """Beside dates, a "Run time" is a reading. With no other time, a first column named for its unit is the time."""
    times = [guess for guess in guesses if guess.key == "time"]
    if any(guess.unit in DATED for guess in times):
        for guess in times:
            if not guess.chosen and SPAN.takes(guess.unit):
                guess.role = None
    elif not times and not guesses[0].chosen and counted_in(columns[0]):
        # Days beside hours are only a part of the time.
        has_rest = any(SPAN.takes(known_unit(column.name.lower())) and not column.unit for column in columns[1:])
        guesses[0].role = guesses[0].role if has_rest else purpose.role("time")


def _name_sludge_flows(guesses: list[_Guess], purpose: Purpose) -> None:
    """Beside return sludge, an influent is only a part of the feed. In any other plant it is the feed."""

    def flows(subject: str, *keys: str) -> list[_Guess]:
        return [each for each in guesses if each.key in keys and not each.chosen and mentions(each.name, subject)]

    keys = {guess.key for guess in guesses}
    influents = [each for each in flows("influent", "feed_flow", "influent") if not mentions(each.name, "mixed_liquor")]
    has_mixed_liquor = any(mentions(guess.name, "mixed_liquor") for guess in guesses)
    returns = flows("return", "underflow", "return_flow")
    if not keys & {"underflow", "return_flow"} and (influents or has_mixed_liquor or keys & {"waste", "influent"}):
        returns = flows("recirculation", "recirculation")  # the usual name in Spanish and Portuguese
    has_return = bool(returns) or "return_flow" in keys
    activated_sludge = has_return or (has_mixed_liquor and purpose is not SCHEDULE)
    has_parts = bool(influents or keys & {"influent", "waste"})
    for guess in influents:
        guess.role = purpose.role("influent" if activated_sludge else "feed_flow")
    for guess in returns:
        guess.role = purpose.role("return_flow" if has_parts else "underflow")
    if not has_return and purpose is SCHEDULE:
        for guess in flows("waste", "waste"):
            guess.role = None
    if activated_sludge or has_mixed_liquor:
        for guess in flows("influent", "feed_concentration", "feed_solids"):
            if not mentions(guess.name, "tank", "mixed_liquor"):
                guess.role = None  # the sewage's own solids, which never reach the clarifier as they are


def _keep_best(rivals: list[_Guess], role: Role) -> None:
    """Of the columns guessed to have one role, keep the likeliest and its twins. The user's choices stand."""
    if not rivals:
        return

    # "Underflow" beside "Underflow 1" and "Underflow 2" is their total.
    numbered = [guess for guess in rivals if _DESIGNATOR.search(guess.name)]

    def is_total(guess: _Guess) -> bool:
        has_parts = guess not in numbered and sum(_are_twins(guess.name, part.name) for part in numbered) > 1
        return role.quantity.adds_up and (has_parts or mentions(guess.name, "total"))

    def doubt(guess: _Guess) -> tuple[bool, ...]:
        as_it_stands = role.quantity.takes(guess.unit)
        return (
            not guess.chosen,
            not (as_it_stands or role.quantity.is_raw(guess.unit)),
            mentions(guess.name, "not_a_reading", "aim"),
            mentions(guess.name, "extreme") and not mentions(guess.name, "mean"),
            mentions(guess.name, "elsewhere") and not mentions(guess.name, "tank"),
            not as_it_stands,
            not is_total(guess),
            mentions(guess.name, "waste", "water"),
            role.quantity is CONCENTRATION and not mentions(guess.name, "concentration", "solids"),
        )

    best = min(rivals, key=doubt)
    for guess in rivals:
        usable = role.quantity.takes(guess.unit) or role.quantity.is_raw(guess.unit)
        same_kind = usable and role.quantity.is_raw(guess.unit) == role.quantity.is_raw(best.unit)
        is_twin = role.repeats and same_kind and _are_twins(guess.name, best.name) and is_total(guess) == is_total(best)
        # A valve's position has the words of its stream, and a unit that would fit its density.
        stray = mentions(guess.name, "not_a_reading") and (role.optional or guess.unit == "%")
        stray |= role.has_target and mentions(guess.name.replace("sp gr", ""), "aim")
        if not guess.chosen and (stray or not (guess is best or is_twin)):
            guess.role = None


def _are_twins(one: str, other: str) -> bool:
    """Whether two names differ only as "pump A" and "pump B" do, and are about the same tank."""

    def stem(name: str) -> list[str]:
        return re.sub(pattern("flow", "pump"), " ", _DESIGNATOR.sub(" ", name)).split()

    def tanks(name: str) -> list[str]:
        name = re.sub(r"\bsc ?\d{3,}", "", name)  # SC1 is a secondary clarifier, and SC101 a speed controller
        return re.findall(rf"{pattern('tank')} ?(?:no |n )?(\d+|[a-e]\b)", name)

    told_apart = _DESIGNATOR.findall(one) != _DESIGNATOR.findall(other)
    return told_apart and stem(one) == stem(other) and tanks(one) == tanks(other)
