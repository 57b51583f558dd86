"""The plants that the server follows.

The readings are the record. The tracked state is stored each hour, and is worked out again from the last such
checkpoint before any reading that changes. So a late file, or a killed server, leaves it as it would have been.
"""

import json
import math
import re
import threading
import unicodedata
from collections.abc import Mapping as Pieces
from dataclasses import dataclass

import sqlalchemy as sa

from ...analysis.calibration.plant.data import PlantData
from ...analysis.tracking.present import Present
from ...analysis.tracking.tank import TICK
from ...analysis.tracking.tracker import VERSION, Tracker, unit_names
from ...files.scenario_file import dumps, loads
from ...files.tables import Mapping
from ...language import gettext
from ...model.errors import InputError
from ...model.quantities.units import DAY
from ...model.scenario import Scenario
from ..storage.database import checkpoints, followed, readings, taken_files
from . import history
from .clock import EPOCH, plant_now, seconds_of

AHEAD = 4 * 3600.0
MOST_PLANTS = 20
# Without a checkpoint, tracking starts so far before the last reading.
_CAUGHT_UP_FROM = 14 * DAY
_CHECKPOINTS_KEPT = 2 * DAY
_CLOCKS_DIFFER_BY = 600.0
_LONGEST_ID = 40


@dataclass(frozen=True)
class Followed:
    """Its `id` is also the name of its watched folder."""

    id: str
    name: str
    revision: int
    scenario: Scenario
    mapping: Mapping


def _id_of(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall("[a-z0-9]+", plain))[:_LONGEST_ID].strip("-") or "plant"


def end_of(pieces: Pieces[str, PlantData]) -> float:
    return max((seconds_of(data.start or EPOCH) + data.duration for data in pieces.values()), default=0.0)


def check_followable(scenario: Scenario) -> None:
    if not all(tank.vessel.shape.feed_height and tank.normal_underflow for tank in scenario.tanks):
        raise InputError.at((), gettext("To be followed, a plant needs a feedwell, and a row with its normal flows."))


class FollowedPlants:
    """One for each server. `lock` must be held while a `Present` is used, since its runs share their arrays."""

    def __init__(self, engine: sa.Engine) -> None:
        self.engine = engine
        self.lock = threading.RLock()
        self._scenarios: dict[str, tuple[str, Scenario]] = {}
        self._presents: dict[str, tuple[int, Present]] = {}

    def names(self) -> dict[str, str]:
        with self.engine.connect() as connection:
            rows = connection.execute(sa.select(followed.c.id, followed.c.name).order_by(followed.c.name))
            return {row.id: row.name for row in rows}

    def get(self, plant: str) -> Followed:
        with self.engine.connect() as connection:
            row = connection.execute(sa.select(followed).where(followed.c.id == plant)).first()
        if row is None:
            raise InputError.at((), gettext("This plant is no longer followed."))
        text, scenario = self._scenarios.get(plant, ("", None))
        if scenario is None or text != row.scenario:
            self._scenarios[plant] = (row.scenario, scenario := loads(row.scenario))
        return Followed(row.id, row.name, row.revision, scenario, Mapping.from_dict(json.loads(row.mapping)))

    def follow(self, scenario: Scenario) -> str:
        check_followable(scenario)
        name = scenario.name.partition(":")[0].strip() or gettext("Plant")
        with self.lock:
            names = self.names()
            if name in names.values():
                cause = gettext(
                    'A plant named "{name}" is followed already. Rename this one, or update that.', name=name
                )
                raise InputError.at((), cause)
            if len(names) >= MOST_PLANTS:
                raise InputError.at((), gettext("One server follows up to {most} plants.", most=MOST_PLANTS))
            ids = (_id_of(name) + f"-{number}" * (number > 1) for number in range(1, MOST_PLANTS + 2))
            plant = next(each for each in ids if each not in names)
            with self.engine.begin() as connection:
                row = {"id": plant, "name": name, "revision": 0, "mapping": "{}", "scenario": dumps(scenario)}
                connection.execute(sa.insert(followed).values(row))
        return plant

    def update(self, plant: str, scenario: Scenario) -> None:
        """Keeps the readings, and tracks them again."""
        check_followable(scenario)
        with self.lock:
            old = self.get(plant)
            if (old.scenario.material.densities, unit_names(old.scenario)) != (
                scenario.material.densities,
                unit_names(scenario),
            ):
                cause = gettext(
                    "Its densities or its units differ, so the readings do not fit it. Follow it as a new plant."
                )
                raise InputError.at((), cause)
            with self.engine.begin() as connection:
                self._change(connection, plant, -math.inf, scenario=dumps(scenario))

    def set_mapping(self, plant: str, mapping: Mapping) -> None:
        """It goes over the one before, and the files that were refused are tried again."""
        with self.lock, self.engine.begin() as connection:
            old = self.get(plant)
            self._change(connection, plant, math.inf, mapping=json.dumps(mapping.over(old.mapping).to_dict()))
            connection.execute(sa.delete(taken_files).where(taken_files.c.plant == plant))

    def stop(self, plant: str) -> None:
        with self.lock, self.engine.begin() as connection:
            for table in (readings, checkpoints, taken_files):
                connection.execute(sa.delete(table).where(table.c.plant == plant))
            connection.execute(sa.delete(followed).where(followed.c.id == plant))
            self._presents.pop(plant, None)
            self._scenarios.pop(plant, None)

    def _change(self, connection: sa.Connection, plant: str, since: float, **values: str) -> None:
        connection.execute(sa.delete(checkpoints).where(checkpoints.c.plant == plant, checkpoints.c.time >= since))
        connection.execute(
            sa.update(followed).where(followed.c.id == plant).values(revision=followed.c.revision + 1, **values)
        )

    def add(self, plant: str, pieces: Pieces[str, PlantData]) -> int:
        """Stores all of the readings or none. Returns how many were new."""
        if not all(data.start for data in pieces.values()):
            raise InputError.at((), gettext("The readings need dates and times, and not only hours from a start."))
        newest = end_of(pieces)
        if (early := newest - plant_now()) > _CLOCKS_DIFFER_BY:
            cause = gettext(
                "The last reading is {hours} h ahead of the server's clock. Check its date, and the time zone.",
                hours=f"{early / 3600:.1f}",
            )
            raise InputError.at((), cause)
        with self.lock, self.engine.begin() as connection:
            scenario = self.get(plant).scenario
            newest = max(newest, *(history.span(connection, plant, scenario) or (0.0,)))
            if changed := history.add(connection, plant, pieces, newest - history.KEPT_DAYS * DAY):
                history.prune(connection, plant, scenario, newest)
                self._change(connection, plant, min(changed))
        return len(changed)

    def present(self, plant: str) -> Present:
        with self.lock:
            found = self.get(plant)
            revision, present = self._presents.get(plant, (-1, None))
            if present is None or revision != found.revision:
                is_same = present is not None and present.plant is found.scenario
                blank = present.tracker if present and is_same else Tracker(found.scenario, 0.0, AHEAD)
                self._presents[plant] = (found.revision, present := self._tracked(found, blank))
            return present

    def readings(self, plant: str) -> dict[str, PlantData]:
        """All that are kept, by unit."""
        scenario = self.get(plant).scenario
        with self.engine.connect() as connection:
            return history.load(connection, plant, scenario, *(history.span(connection, plant, scenario) or (0, 0)))

    def _tracked(self, plant: Followed, blank: Tracker) -> Present:
        own = sa.and_(checkpoints.c.plant == plant.id, checkpoints.c.version == VERSION)
        with self.engine.connect() as connection:
            first, last = history.span(connection, plant.id, plant.scenario) or (0, 0)
            state = connection.scalar(
                sa.select(checkpoints.c.state).where(own).order_by(checkpoints.c.time.desc()).limit(1)
            )
            start = TICK * (math.ceil(max(first, last - _CAUGHT_UP_FROM) / TICK) - 1)
            tracker = blank.restored(state) if state else blank.restarted(start)
            since = min(tracker.time - AHEAD - TICK, last - DAY)
            data = history.load(connection, plant.id, plant.scenario, since, last)
        made = [
            {"plant": plant.id, "time": int(tracker.time), "version": VERSION, "state": tracker.to_bytes()}
            for _ in tracker.follow(data, last)
            if tracker.time % 3600 == 0 and tracker.time > last - _CHECKPOINTS_KEPT
        ]
        if made:
            with self.engine.begin() as connection:
                connection.execute(sa.insert(checkpoints).prefix_with("OR REPLACE"), made)
                old = checkpoints.c.time <= last - _CHECKPOINTS_KEPT
                connection.execute(sa.delete(checkpoints).where(checkpoints.c.plant == plant.id, old))
        return Present(tracker, data, EPOCH)
