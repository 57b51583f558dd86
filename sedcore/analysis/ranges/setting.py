"""The range of the setting that keeps a run inside its limits."""

import math
from dataclasses import replace
from typing import Any

from ...model.materials.material import Material
from ...model.scenario import Scenario
from ...simulation.resolution import ladder
from ...simulation.simulation import Progress
from ..studies.setting import Setting, find_setting
from .members import ask_members
from .next_tests import with_next_test
from .spread import Figures, Range
from .starts import member_changes

FACTOR = "factor"

# A search takes a dozen runs for each member.
_MOST_CELLS = 110


def setting_range(setting: Setting) -> Range | None:
    """Where no setting works, the factor counts as beyond any other. "inside_limits" tallies the central setting."""
    scenario = setting.present.scenario
    if not scenario.material.has_range:
        return None
    raises = setting.change == "pump" and (setting.factor is None or setting.factor >= 1)
    beyond = math.inf if raises else -math.inf
    solver = {"cells": min(ladder(scenario)[0].cells, _MOST_CELLS)}
    until = None if setting.end is None else f"{float(setting.end)!r} s"

    def changes_for(member: Material) -> dict[str, Any]:
        return member_changes(scenario)(member) | {"solver": solver}

    def search(member: Scenario, _: Progress | None) -> Figures:
        factor = find_setting(member, setting.change, f"{float(setting.start)!r} s", until=until).factor
        return {FACTOR: beyond if factor is None else factor, "found": factor is not None}

    found = with_next_test(Range.of(ask_members(scenario, search, changes_for=changes_for)), scenario, FACTOR)
    if setting.result and (runs := setting.result.range):
        found = replace(found, tallies=found.tallies | {"inside_limits": runs.tallies["inside_limits"]})
    return found.around({FACTOR: beyond if setting.factor is None else setting.factor})
