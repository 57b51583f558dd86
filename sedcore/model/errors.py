"""Input errors that name their place and cause."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

Place = tuple[str | int, ...]

_MOST_SHOWN = 8


@dataclass(frozen=True)
class Problem:
    """One fault in the input. Integers in `place` are row indices, counted from zero."""

    place: Place
    message: str

    @property
    def where(self) -> str:
        text, joint = "", ""
        for part in self.place:
            text += f" row {part + 1}" if isinstance(part, int) else f"{joint}{shorten(part)}"
            joint = ", " if isinstance(part, int) else "."
        return text

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """Input that cannot be used. `problems` lists the faults; `source` names the file, if there is one."""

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
            lines.append(f"... and {len(self.problems) - _MOST_SHOWN} more")
        return "\n".join(lines)


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of a file on the input errors raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(error.problems, str(source)) from None


def shorten(value: object) -> str:
    """Users' text, cut to a length that suits a message."""
    text = str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggest(name: object, known: Iterable[str]) -> str:
    """The nearest known name as a question, or all of them when none is near."""
    names = list(known)
    nearest = difflib.get_close_matches(shorten(name).lower(), names, n=1, cutoff=0.5)
    return f'Did you mean "{nearest[0]}"?' if nearest else f"Choose from: {', '.join(names)}."
