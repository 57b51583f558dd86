"""Puts one question to every member of a material."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from typing import Any, TypeVar

from ...model.duty import Duty
from ...model.errors import InputError
from ...model.materials.material import Material
from ...model.scenario import Scenario
from ...simulation.refinement import part_of
from ...simulation.simulation import Progress

_Answer = TypeVar("_Answer")

# Setting a member up holds the GIL, so more threads gain nothing.
_MOST_THREADS = 4


def ask_members(
    scenario: Scenario,
    ask: Callable[[Scenario, Progress | None], _Answer],
    progress: Progress | None = None,
    changes_for: Callable[[Material], dict[str, Any]] = lambda _: {},
) -> list[_Answer | None]:
    """Each member's answer, or None if the question is bad input for it, as a feed above its packing limit is.

    `ask` gets the scenario with the member as its material, and with any further changes for that member.
    With `progress` they are asked in turn, so that it can pause or interrupt all the work. Otherwise, in threads.
    """
    members = scenario.material.members

    def answer(index: int) -> _Answer | None:
        if progress:
            progress(index / len(members))
        member = members[index]
        try:
            plant = scenario.replace({"material": member, "site": None} | changes_for(member))
            return ask(plant, part_of(progress, index / len(members), (index + 1) / len(members)))
        except InputError:
            return None

    if progress:
        return [answer(index) for index in range(len(members))]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        return list(pool.map(answer, range(len(members))))


def flows_of(duty: Duty) -> dict[str, Any]:
    """A duty as plain data, without what its scenario gives it."""
    return {each.name: getattr(duty, each.name) for each in fields(duty) if each.name not in ("feedwell", "loop")}
