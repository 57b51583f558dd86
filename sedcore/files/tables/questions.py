"""What the reader asks where a file can be read in more than one way."""

from dataclasses import dataclass, field

from ...model.errors import InputError, Problem


class Question(InputError):
    """`options` maps each answer to its label. The answer goes into `Mapping.answers` under `key`."""

    def __init__(self, key: str, text: str, options: dict[str, str]) -> None:
        self.key, self.text, self.options = key, text, options
        answers = " or ".join(f'"{key}={answer}"' for answer in options)
        super().__init__([Problem((), f"{text} Answer with --answer {answers}.")])


@dataclass
class Dialogue:
    """The user's answers, the questions that they settled, and what the reader has to tell."""

    answers: dict[str, str] = field(default_factory=dict)
    settled: dict[str, Question] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def ask(self, key: str, text: str, options: dict[str, str]) -> str:
        question = Question(key, text, options)
        if self.answers.get(key) not in options:
            raise question
        self.settled.setdefault(key, question)
        return self.answers[key]

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)
