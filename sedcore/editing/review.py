"""What the editor says about a draft: its problems, in plant language."""

from dataclasses import dataclass
from typing import Self

from ..model.errors import InputError, Problem
from ..model.scenario import Scenario
from ..simulation.setup import check_size
from .draft import Draft
from .form import TABS
from .places import place_text


@dataclass(frozen=True)
class Mark:
    """A problem at a dotted path, which is on one of the editor's tabs."""

    path: str
    tab: str
    where: str
    message: str

    @classmethod
    def of(cls, problem: Problem) -> Self:
        section = str(problem.place[0]) if problem.place else ""
        section = {"limits": "control", "equipment": "vessel"}.get(section, section)
        path = ".".join(map(str, problem.place))
        return cls(path, section if section in TABS else "schedule", place_text(problem.place), problem.message)


def review(draft: Draft) -> tuple[Scenario | None, list[Mark]]:
    try:
        scenario = Scenario.from_dict(draft)
        check_size(scenario)
    except InputError as error:
        return None, [Mark.of(problem) for problem in error.problems]
    return scenario, []
