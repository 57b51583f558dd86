"""All that a server needs to follow plants: their store, and the sources that feed it."""

import logging
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

import sqlalchemy as sa

from ...analysis.tracking.past import past_hours
from ...analysis.tracking.present import Present
from ...language import gettext
from ...model.errors import InputError, Problem
from ...model.scenario import Scenario
from .clock import EPOCH, plant_now, seconds_of
from .folder import WatchedFolder, refused_files
from .opc_settings import Link
from .plants import FollowedPlants
from .rounds import read_moment, read_past_time
from .simulated import SIMULATED, SimulatedSite

if TYPE_CHECKING:
    from .opc_ua import Subscription

FOLDER_NAME = "exports"
_LOOK_EVERY = 5.0
# In s: the state is taken as known so long after the first reading, and so much of a past shift must be on record.
_KNOWN_AFTER = 3600.0
_SHORTEST_PAST = 2.25 * 3600
_log = logging.getLogger(__name__)


def opc_ua_module() -> ModuleType:
    """The module, which needs an extra."""
    try:
        from . import opc_ua as module
    except ModuleNotFoundError:
        raise InputError.at((), gettext('OPC UA needs its extra. Run: pip install "sedcore[opcua]"')) from None
    return module


def _check_start(start: float, earliest: float, latest: float) -> None:
    if earliest > latest:
        raise InputError.at((), gettext("There are too few readings so far."))
    if not earliest <= start <= latest:
        first, last = (f"{EPOCH + timedelta(seconds=time):%Y-%m-%d %H:%M}" for time in (earliest, latest))
        raise InputError.at((), gettext("Type when the shift began, from {first} to {last}.", first=first, last=last))


class TrackingService:
    """It makes no connection unless it is given `links`, and none until it is started."""

    def __init__(self, engine: sa.Engine, folder: Path | None = None, links: Sequence[Link] = ()) -> None:
        self.plants = FollowedPlants(engine)
        self.folder = WatchedFolder(self.plants, folder or Path(engine.url.database or "").parent / FOLDER_NAME)
        self._simulated = SimulatedSite()
        self._subscriptions: list[Subscription] = [
            opc_ua_module().Subscription(link, partial(self._store, link)) for link in links
        ]
        self._troubles: dict[str, str] = {}
        self._stopping = threading.Event()

    def _store(self, link: Link, moment: datetime, values: dict[str, float]) -> None:
        """One impossible value must not cost the others."""
        plant = self.plants.get(link.plant)
        try:
            self.plants.add(plant.id, read_moment(plant.scenario, moment, values, link.tags))
        except InputError:
            if len(values) == 1:
                raise
            problems: list[Problem] = []
            for tag, value in values.items():
                try:
                    self._store(link, moment, {tag: value})
                except InputError as error:
                    problems += error.problems
            raise InputError(dict.fromkeys(problems)) from None

    @contextmanager
    def present(self, plant: str) -> Iterator[Present]:
        with self.plants.lock:
            yield self._simulated.present(plant_now()) if plant == SIMULATED else self.plants.present(plant)

    def past(self, plant: str, unit: str, moment: str, longest: float) -> Scenario:
        """One unit from a moment as it was typed, for `longest` s or as far as the readings go."""
        start = seconds_of(read_past_time(moment, EPOCH + timedelta(seconds=plant_now())))
        with self.present(plant) as present:
            scenario = present.plant
            last = present.tracker.time
            data = present.data
        if plant != SIMULATED:
            data = self.plants.readings(plant)
        first = min((signal.times[0] for each in data.values() for signal in each.signals.values()), default=last)
        _check_start(start, first + _KNOWN_AFTER, last - _SHORTEST_PAST)
        unit = unit if unit in data else next(iter(data))
        return past_hours(scenario, data, EPOCH, unit, start, min(start + longest, last))

    def problems(self, plant: str) -> list[str]:
        """What keeps data from coming."""
        found = [f"{name}: {problem}" for name, problem in refused_files(self.plants.engine, plant).items()]
        links = [each for each in self._subscriptions if each.link.plant == plant and each.problem]
        found += [gettext("OPC UA: {problem}", problem=each.problem) for each in links]
        return [*found, *filter(None, [self._troubles.get(plant)])]

    def links_of(self, plant: str) -> list[str]:
        return [each.link.url for each in self._subscriptions if each.link.plant == plant]

    def look(self) -> None:
        """Takes new files, and tracks what has come. One plant's trouble does not hold up the next."""
        for plant in self.plants.names():
            try:
                self.folder.look(plant)
                self.plants.present(plant)
                self._troubles.pop(plant, None)
            except Exception as error:
                trouble = gettext("Its data cannot be taken: {cause}", cause=getattr(error, "orig", error))
                if self._troubles.get(plant) != trouble:
                    _log.exception("The plant %s cannot be followed.", plant)
                self._troubles[plant] = trouble

    def start(self) -> None:
        for subscription in self._subscriptions:
            subscription.start()
        threading.Thread(target=self._keep_looking, daemon=True).start()

    def _keep_looking(self) -> None:
        while not self._stopping.wait(_LOOK_EVERY):
            try:
                self.look()
            except sa.exc.DBAPIError as error:
                _log.error("The followed plants cannot be read: %s", error.orig)

    def stop(self) -> None:
        self._stopping.set()
        for subscription in self._subscriptions:
            subscription.stop()
