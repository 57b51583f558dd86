"""What the editor says about a draft: its problems, in plant language."""

from dataclasses import dataclass
from typing import Self

from ..model.errors import InputError, Problem
from ..model.scenario import Scenario
from ..simulation.setup import check_size
from ..text.places import place_text
from .draft import Draft
from .form import TABS
from .own_unit import TABLES

_TAB_OF = {"limits": "control", "prices": "control", "equipment": "vessel", "units": "vessel", "basin": "vessel"}


@dataclass(frozen=True)
class Mark:
    """A problem at a dotted path, which is on one of the editor's tabs."""

    path: str
    tab: str
    where: str
    message: str

    @classmethod
    def of(cls, problem: Problem, unit: int | None = None) -> Self:
        """The fields of the chosen `unit` stand where the plant's would."""
        place = problem.place
        is_own = place[:1] == ("units",) and len(place) > 2 and place[2] in TABLES
        section = str(place[2 * is_own]) if place else ""
        section = _TAB_OF.get(section, section)
        path = ".".join(map(str, place[2:] if is_own and place[1] == unit else place))
        return cls(path, section if section in TABS else "schedule", place_text(place), problem.message)


def review(draft: Draft, unit: int | None = None) -> tuple[Scenario | None, list[Mark]]:
    try:
        scenario = Scenario.from_dict(draft)
        check_size(scenario)
    except InputError as error:
        return None, [Mark.of(problem, unit) for problem in error.problems]
    return scenario, []
