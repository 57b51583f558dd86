"""The ids of this feature's components, and the families of ids that shared parts derive from a name.

Scripts find a feature's constants in `sedcore.ids.FEATURE`, and a family as an object: `ids.RUN.done`.
"""

from dataclasses import dataclass
from typing import Any

URL = "url"
PAGE = "page"
UNITS = "units"
LANGUAGE = "language"
# The editor's draft while it is valid. It is here because a role without the editor has it too, empty.
SCENARIO = "scenario"
WHICH_UNIT = "which-unit"
# The banner that assets/connection.js adds.
CONNECTION_LOST = "connection-lost"


@dataclass(frozen=True)
class Part:
    """In a family, the id that `pattern` makes of the family's name."""

    pattern: str

    def __get__(self, family: "Family", _: Any = None) -> str:
        return self.pattern.format(family.name)


@dataclass(frozen=True)
class Family:
    """The ids of a group of components that is used more than once. A subclass declares each as a `Part`."""

    name: str

    def members(self) -> dict[str, str]:
        declared = (item for kind in type(self).__mro__ for item in vars(kind).items())
        return {key: getattr(self, key) for key, value in declared if isinstance(value, Part)}


class PageIds(Family):
    """Named by the page's slug."""

    page = Part("page-{}")
    link = Part("link-{}")
    shown = Part("{}-shown")


class JobIds(Family):
    """Of `job_controls`."""

    request = Part("{}-request")
    job = Part("{}-job")
    done = Part("{}-done")
    poll = Part("{}-poll")
    cancel = Part("{}-cancel")
    busy = Part("{}-busy")
    progress = Part("{}-progress")
    status = Part("{}-status")


class IncidentIds(JobIds):
    """Of `incident_controls`."""

    box = Part("{}-box")
    start = Part("{}-start")
    outcome = Part("{}-outcome")


class OpenerIds(Family):
    """Of `opener`."""

    button = Part("{}-open")
    draft = Part("{}-draft")


class FieldIds(Family):
    """Of `field`. The `box` has the value, and the `field` around it has data-problem and data-own-unit."""

    box = Part("{}")
    field = Part("{}-field")
    unit = Part("{}-unit")


class LineIds(Family):
    """The two stores of a script's request queue; see assets/queue.js."""

    request = Part("{}-request")
    reply = Part("{}-reply")
