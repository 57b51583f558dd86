"""The names of downloads."""

import re

from sedcore import Scenario


def file_name(scenario: Scenario, ending: str) -> str:
    return (re.sub(r"[^a-z0-9]+", "-", scenario.name.lower())[:60].strip("-") or "scenario") + ending
