"""All that a server needs to follow plants: their store, and the sources that feed it."""

import logging
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

import sqlalchemy as sa

from ...analysis.tracking.present import Present
from ...language import gettext
from ...model.errors import InputError, Problem
from .clock import plant_now
from .folder import WatchedFolder, refused_files
from .opc_settings import Link
from .plants import FollowedPlants
from .rounds import read_moment
from .simulated import SIMULATED, SimulatedSite

if TYPE_CHECKING:
    from .opc_ua import Subscription

FOLDER_NAME = "exports"
_LOOK_EVERY = 5.0
_log = logging.getLogger(__name__)


def opc_ua_module() -> ModuleType:
    """The module, which needs an extra."""
    try:
        from . import opc_ua as module
    except ModuleNotFoundError:
        raise InputError.at((), gettext('OPC UA needs its extra. Run: pip install "sedcore[opcua]"')) from None
    return module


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
