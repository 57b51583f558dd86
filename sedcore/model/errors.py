"""Input errors that name their place and cause."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ..language import gettext

Place = tuple[str | int, ...]

_MOST_SHOWN = 8


@dataclass(frozen=True)
class Problem:
    """One fault in the input.

    Attributes
    ----------
    place : tuple of str and int
        The keys that lead to the fault. Integers are row indices, counted from zero.
    message : str
        The cause, and what to write instead.
    where : str
        The place for reading, with rows counted from one.
    """

    place: Place
    message: str

    @property
    def where(self) -> str:
        text = joint = ""
        for part in self.place:
            if isinstance(part, int):
                text = gettext("{table} row {number}", table=text, number=part + 1)
                joint = ", "
            else:
                text += joint + shorten(part)
                joint = "."
        return text

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """Input that cannot be used. Its text gives the place and the cause of the first eight faults.

    Parameters
    ----------
    problems : iterable of Problem
        The faults, each with its `place`, `where` and `message`. Kept as the tuple `problems`.
    source : str, optional
        The file that holds them, if there is one.

    Examples
    --------
    >>> import sedcore
    >>> try:
    ...     sedcore.preset().replace({"vessel.profile.1.height": 3})
    ... except sedcore.InputError as error:
    ...     print(error.problems[0].place)
    ...     print(error)
    ('vessel', 'profile', 1, 'height')
    vessel.profile row 2, height: 3 needs a unit. Write, for example, "4.5 m".
    """

    def __init__(self, problems: Iterable[Problem], source: str = "") -> None:
        self.problems = tuple(problems)
        self.source = source
        super().__init__(self.problems, source)

    @classmethod
    def at(cls, place: Place, message: str) -> "InputError":
        return cls([Problem(place, message)])

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        lines = [f"{prefix}{problem}" for problem in self.problems[:_MOST_SHOWN]]
        if len(self.problems) > _MOST_SHOWN:
            lines.append(gettext("... and {count} more", count=len(self.problems) - _MOST_SHOWN))
        return "\n".join(lines)


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of a file on the input errors raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problems, str(source)) from None


@contextmanager
def without_places() -> Iterator[None]:
    """Leave the first cause of an input error raised inside, for a page whose labels are not the keys."""
    try:
        yield
    except InputError as error:
        raise InputError.at((), error.problems[0].message) from None


def shorten(value: object) -> str:
    """Users' text, cut to a length that suits a message."""
    text = str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggest(name: object, known: Iterable[str]) -> str:
    """The nearest known name as a question, or all of them when none is near."""
    names = list(known)
    nearest = difflib.get_close_matches(shorten(name).lower(), names, n=1, cutoff=0.5)
    if nearest:
        return gettext('Did you mean "{name}"?', name=nearest[0])
    return gettext("Choose from: {names}.", names=", ".join(names))
