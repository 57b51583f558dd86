"""The task that sets a plant up. A refusal is its result too, so that the page can mark the field."""

import json
from collections.abc import Mapping
from typing import Any

from ...analysis.calibration.setup.outcome import SetUp
from ...analysis.calibration.setup.setting_up import set_up
from ...model.errors import InputError, Problem
from ...model.site.site import Site
from ...simulation.simulation import Progress


def site_payload(document: Mapping[str, Any]) -> bytes:
    return json.dumps(Site.from_dict(document).to_dict()).encode()


def set_up_task(payload: bytes, progress: Progress) -> bytes:
    try:
        return set_up(Site.from_dict(json.loads(payload)), progress=progress).to_bytes()
    except InputError as error:
        return json.dumps([(problem.place, problem.message) for problem in error.problems]).encode()


def set_up_of(content: bytes) -> SetUp:
    """Raises InputError with the task's refusal."""
    if content.startswith(b"["):
        raise InputError(Problem(tuple(place), message) for place, message in json.loads(content))
    return SetUp.from_bytes(content)
