"""What the reader asks where a file can be read in more than one way."""

from dataclasses import dataclass, field

from ...language import gettext, paragraph
from ...model.errors import InputError, Problem
from .wording import joined_by_or


class Incomplete(InputError):
    """The user has more to say. A page has controls for that, and shows only `text`; a command adds its options."""

    def __init__(self, text: str, command_advice: str) -> None:
        self.text = text
        super().__init__([Problem((), paragraph(text, command_advice))])


class Question(Incomplete):
    """`options` maps each answer to its label. The answer goes into `Mapping.answers` under `key`."""

    def __init__(self, key: str, text: str, options: dict[str, str]) -> None:
        self.key = key
        self.options = options
        answers = joined_by_or(f'"{key}={answer}"' for answer in options)
        super().__init__(text, gettext("Answer with --answer {answers}.", answers=answers))


def text_on_page(error: InputError) -> str:
    return error.text if isinstance(error, Incomplete) else str(error)


@dataclass
class Dialogue:
    """The user's answers, the questions that they settled, and what the reader has to tell."""

    answers: dict[str, str] = field(default_factory=dict)
    settled: dict[str, Question] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # What a page shows in place of a note that names the options of a command.
    on_page: dict[str, str] = field(default_factory=dict)

    def ask(self, key: str, text: str, options: dict[str, str]) -> str:
        question = Question(key, text, options)
        if self.answers.get(key) not in options:
            raise question
        self.settled.setdefault(key, question)
        return self.answers[key]

    def settled_answer(self, key: str) -> str | None:
        """For a question that comes up cell after cell, and need be worded only once."""
        return self.answers.get(key) if key in self.settled else None

    def note(self, text: str, on_page: str = "") -> None:
        if text not in self.notes:
            self.notes.append(text)
        if on_page and on_page != text:
            self.on_page[text] = on_page
