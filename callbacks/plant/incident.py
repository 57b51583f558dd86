"""A drill from a moment of a replay."""

from typing import Any

from dash import Dash, State

from sedcore.analysis.calibration.replay.moments import read_moment
from sedcore.service.auth.accounts import INSTRUCTOR
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.tasks.site_drills import replayed_incident_payload

from .. import layouts
from ..shell.browser import owner
from ..shell.incidents import register_incident
from .plant_data import stored_replay

ROLE = INSTRUCTOR

ids = layouts.plant.ids


def register(app: Dash, queue: JobQueue) -> None:
    def payload(done: dict[str, Any] | None, moment: str | None, draft: dict[str, Any] | None) -> bytes:
        replay = stored_replay(queue, owner(), done["id"] if done else "")
        name = str((draft or {}).get("name") or replay.result.scenario.name)
        return replayed_incident_payload(replay, read_moment(replay, moment or ""), name)

    states = [
        State(ids.REPLAY.done, "data"),
        State(ids.WHAT_IF_MOMENT.box, "value"),
        State(layouts.shell.ids.SCENARIO, "data"),
    ]
    register_incident(app, queue, ids.INCIDENT, ids.PLANT_DATA_PAGE, states, payload)
