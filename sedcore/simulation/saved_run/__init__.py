"""A paused run as bytes. It holds named quantities in SI, not the solver's arrays, so that the solver can change.

`step_start` and `step_end` are the two ends of the time step that spans `time`. The rest says where the inputs, the
loops and the schedule stand, and what has happened so far. Units in parallel have those names for each unit.
"""

from ...language import gettext
from ...model.errors import InputError
from ...model.scenario import Scenario
from .. import archive
from ..parallel import AnyEngine, ParallelEngine
from .quantities import Facts, Series, engine_from, quantities_of
from .version_1 import named_quantities


def write(engine: AnyEngine) -> bytes:
    facts, series = _of_units(engine) if isinstance(engine, ParallelEngine) else quantities_of(engine)
    return archive.pack("run", {"scenario": engine.scenario.to_dict()} | facts, series)


def _of_units(engine: ParallelEngine) -> tuple[Facts, Series]:
    units = [quantities_of(unit) for unit in engine.units]
    facts: Facts = {"units": [own for own, _ in units]}
    if mixing := engine.mixing:
        facts["mixing"] = {"last": mixing.last, "interval": mixing.interval, "gains": mixing.gains}
    return facts, {
        name: each for index, (_, own) in enumerate(units) for name, each in archive.of_unit(index, own).items()
    }


def _units_from(scenario: Scenario, facts: Facts, series: Series) -> ParallelEngine:
    units = [
        engine_from(part.scenario, facts["units"][index], archive.unit_arrays(index, series), part)
        for index, part in enumerate(scenario.parts)
    ]
    engine = ParallelEngine(scenario, units)
    if mixing := engine.mixing:
        mixing.last = float(facts["mixing"]["last"])
        mixing.interval = float(facts["mixing"]["interval"])
        mixing.gains = [float(facts["mixing"]["gains"][index]) for index in range(len(units))]
        if not mixing.last <= engine.time < mixing.due:
            raise ValueError("mixing")
    return engine


def read(content: bytes) -> AnyEngine:
    facts, series = archive.unpack("run", content)
    scenario = Scenario.from_dict(facts.get("scenario", {}))
    try:
        if facts["version"] == 1:
            facts, series = named_quantities(scenario, facts, series)
        return (_units_from if scenario.units else engine_from)(scenario, facts, series)
    except InputError:
        raise
    except (LookupError, ValueError, TypeError, AttributeError, OverflowError):
        raise InputError.at((), gettext("The saved run does not match its own scenario; it is damaged.")) from None
