"""A paused run as bytes. It holds named quantities in SI, not the solver's arrays, so that the solver can change."""

from ...language import gettext
from ...model.errors import InputError
from ...model.scenario import Scenario
from .. import archive
from ..engine import Engine
from .quantities import engine_from, quantities_of
from .version_1 import named_quantities


def write(engine: Engine) -> bytes:
    facts, series = quantities_of(engine)
    return archive.pack("run", {"scenario": engine.scenario.to_dict()} | facts, series)


def read(content: bytes) -> Engine:
    facts, series = archive.unpack("run", content)
    scenario = Scenario.from_dict(facts.get("scenario", {}))
    try:
        if facts["version"] == 1:
            facts, series = named_quantities(scenario, facts, series)
        return engine_from(scenario, facts, series)
    except InputError:
        raise
    except (LookupError, ValueError, TypeError, AttributeError, OverflowError):
        raise InputError.at((), gettext("The saved run does not match its own scenario; it is damaged.")) from None
