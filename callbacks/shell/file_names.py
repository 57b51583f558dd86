"""The names of downloads."""

import re
import unicodedata

from sedcore import Scenario


def file_name(scenario: Scenario, ending: str) -> str:
    unaccented = unicodedata.normalize("NFKD", scenario.name).encode("ascii", "ignore").decode()
    return (re.sub(r"[^a-z0-9]+", "-", unaccented.lower())[:60].strip("-") or "scenario") + ending
