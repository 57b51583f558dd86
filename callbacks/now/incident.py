"""A drill from a past shift of a followed plant."""

from dash import Dash, State

from sedcore.service.auth.accounts import INSTRUCTOR
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.tasks.site_drills import incident_payload
from sedcore.training.site.incident import LONGEST_INCIDENT

from .. import layouts
from ..shell.incidents import register_incident
from .service import tracking

ROLE = INSTRUCTOR

ids = layouts.now.ids


def _payload(plant: str | None, unit: str | None, moment: str | None) -> bytes:
    return incident_payload(tracking().past(plant or "", unit or "", moment or "", LONGEST_INCIDENT))


def register(app: Dash, queue: JobQueue) -> None:
    states = [State(name, "value") for name in (ids.PLANT, ids.UNIT, ids.INCIDENT_MOMENT)]
    register_incident(app, queue, ids.INCIDENT, ids.NOW_PAGE, states, _payload)
