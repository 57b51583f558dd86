"""The folder into which a historian drops its exports. Nothing in it is ever changed or deleted."""

import contextlib
import os
import time
from pathlib import Path

import sqlalchemy as sa

from ...analysis.calibration.plant.data import PlantData
from ...files.disk import read_file
from ...files.plant.unit_data import unit_data
from ...files.tables import Mapping, Question, read_table
from ...files.tables.opening import mapping_of
from ...files.tables.questions import text_on_page
from ...files.tables.roles.mapping import find_column
from ...model.errors import InputError
from ...model.quantities.units import DAY
from ..storage.database import taken_files
from .clock import plant_now
from .plants import Followed, FollowedPlants, end_of

MOST_FILES = 5000
MOST_BYTES = 32 * 2**20
MAPPING_FILE = "mapping.json"
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".gz")
# In s. A file is taken once it has not changed for so long; and a text that ends in mid-line, for longer.
STILL_FOR = 3.0
STILL_IN_MID_LINE = 120.0


def read_export(content: bytes, plant: Followed, mapping: Mapping) -> dict[str, PlantData]:
    """A short export cannot show whether its day or its month comes first. A reading of it that is recent can."""
    try:
        return _read(content, plant, mapping)
    except Question as question:
        options = question.options if question.key == "dates" else ()
        tried = [_read(content, plant, Mapping(answers={"dates": each}).over(mapping)) for each in options]
        recent = [each for each in tried if -DAY < plant_now() - end_of(each) < 7 * DAY]
        if len(recent) != 1:
            raise
        return recent[0]


def _read(content: bytes, plant: Followed, mapping: Mapping) -> dict[str, PlantData]:
    table = read_table(content, mapping.answers)
    own = {heading: use for heading, use in mapping.columns.items() if find_column(table, heading)}
    return unit_data(table, plant.scenario, Mapping(columns=own, answers=mapping.answers), is_piece=True)


def refused_files(engine: sa.Engine, plant: str) -> dict[str, str]:
    """By name, why each file that is still in the folder could not be read."""
    query = sa.select(taken_files).where(taken_files.c.plant == plant, taken_files.c.problem != "")
    with engine.connect() as connection:
        return {row.name: row.problem for row in connection.execute(query.order_by(taken_files.c.name))}


class WatchedFolder:
    """Each plant has a folder of its own under `root`."""

    def __init__(self, plants: FollowedPlants, root: Path) -> None:
        self.plants = plants
        self.root = root
        # By plant and file: the signature of what is not yet taken, and since when it has had it.
        self._waiting: dict[str, dict[str, tuple[str, float]]] = {}

    def look(self, plant_id: str, now: float | None = None) -> None:
        """Takes the files that are new or changed, oldest first. `now` is on any steady clock, in s."""
        now = time.monotonic() if now is None else now
        folder = self.root / plant_id
        folder.mkdir(parents=True, exist_ok=True)
        signatures = _signatures(folder)
        own = taken_files.c.plant == plant_id
        with self.plants.engine.connect() as connection:
            taken = {row.name: row.signature for row in connection.execute(sa.select(taken_files).where(own))}
        if gone := taken.keys() - signatures.keys():
            with self.plants.engine.begin() as connection:
                connection.execute(sa.delete(taken_files).where(own, taken_files.c.name.in_(gone)))
        before = self._waiting.get(plant_id, {})
        waiting = self._waiting[plant_id] = {
            name: before[name] if before.get(name, ("",))[0] == signature else (signature, now)
            for name, signature in signatures.items()
            if taken.get(name) != signature
        }
        for name, (signature, since) in waiting.items():
            if now - since >= STILL_FOR:
                self._take(self.plants.get(plant_id), folder / name, signature, now - since)

    def _take(self, plant: Followed, file: Path, signature: str, still_for: float) -> None:
        problem = ""
        try:
            content = read_file(file, MOST_BYTES)
        except InputError as error:
            # Its writer may hold it locked, so it is tried again.
            content, problem, signature = b"", str(error), ""
        is_text = file.suffix.lower() not in (".xlsx", ".gz")
        if (
            not problem
            and is_text
            and not content.rstrip(b"\0").endswith((b"\n", b"\r"))
            and still_for < STILL_IN_MID_LINE
        ):
            return
        try:
            if not problem:
                mapping = mapping_of(remembered=file.with_name(MAPPING_FILE)).over(plant.mapping)
                self.plants.add(plant.id, read_export(content, plant, mapping))
        except InputError as error:
            problem = text_on_page(error)
        row = {"plant": plant.id, "name": file.name, "signature": signature, "problem": problem}
        with self.plants.engine.begin() as connection:
            connection.execute(sa.insert(taken_files).prefix_with("OR REPLACE").values(row))


def _signatures(folder: Path) -> dict[str, str]:
    """Of the newest tables, oldest first. A change of the mapping file changes them all."""
    found = {}
    with os.scandir(folder) as entries:
        for entry in entries:
            is_wanted = entry.name.lower().endswith(_TABLES) or entry.name == MAPPING_FILE
            if is_wanted and not entry.name.startswith((".", "~")) and entry.name.isprintable():
                with contextlib.suppress(FileNotFoundError):
                    if entry.is_file(follow_symlinks=False):
                        found[entry.name] = (entry.stat().st_mtime_ns, entry.stat().st_size)
    mapping = found.pop(MAPPING_FILE, "")
    newest = sorted(found, key=found.__getitem__)[-MOST_FILES:]
    return {name: f"{found[name]} {mapping}" for name in newest}
