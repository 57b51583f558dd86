"""Uploaded tables on the server, and the mappings remembered for their headings."""

import hashlib
import json
from dataclasses import dataclass, field
from functools import lru_cache

from ..files.tables import MOST_BYTES, Mapping, Purpose, Question, Reading, Table, Use, interpret, read_table
from ..files.tables.mapping import signature, uses
from ..model.errors import InputError
from .shelf import MAPPING, UPLOAD, Shelf

# Answers about one file's content, which say nothing of the next.
_NOT_REMEMBERED = ("sheet", "clock-")


@dataclass
class Preview:
    """As far as the reading got. `mapping` is the user's choices over any that were remembered."""

    mapping: Mapping
    table: Table | None = None
    uses: list[Use] = field(default_factory=list)
    reading: Reading | None = None
    question: Question | None = None
    problem: str = ""
    remembered: bool = False


def store(shelf: Shelf, content: bytes) -> str:
    if len(content) > MOST_BYTES:
        raise InputError.at((), f"The file is larger than the limit of {MOST_BYTES // 2**20} MB.")
    name = hashlib.sha256(content).hexdigest()[:32]
    shelf.put(UPLOAD, name, content)
    return name


def content_of(shelf: Shelf, upload: str) -> bytes:
    if (content := shelf.get(UPLOAD, upload)) is None:
        raise InputError.at((), "The file is no longer on the server. Choose it again.")
    return content


@lru_cache(maxsize=3)
def _table(shelf: Shelf, upload: str, sheet: str) -> Table:
    return read_table(content_of(shelf, upload), {"sheet": sheet})


@lru_cache(maxsize=3)
def _reading(table: Table, purpose: Purpose, mapping: str) -> Reading:
    return interpret(table, purpose, Mapping.from_dict(json.loads(mapping)))


def reading_of(shelf: Shelf, upload: str, purpose: Purpose, mapping: Mapping) -> Reading:
    return _reading(_table(shelf, upload, mapping.answers.get("sheet", "")), purpose, json.dumps(mapping.to_dict()))


def preview(shelf: Shelf, upload: str, purpose: Purpose, choices: Mapping) -> Preview:
    """A mapping that reads the file is remembered for the next one with the same headings."""
    found = Preview(choices)
    try:
        found.table = table = _table(shelf, upload, choices.answers.get("sheet", ""))
        if earlier := shelf.get(MAPPING, signature(table, purpose)):
            found.mapping = choices.over(Mapping.from_dict(json.loads(earlier)))
            found.remembered = found.mapping != choices
        found.uses = uses(table, purpose, found.mapping)
        found.reading = reading_of(shelf, upload, purpose, found.mapping)
        lasting = {key: answer for key, answer in found.mapping.answers.items() if not key.startswith(_NOT_REMEMBERED)}
        kept = Mapping(columns=found.mapping.columns, answers=lasting)
        shelf.put(MAPPING, signature(table, purpose), json.dumps(kept.to_dict()).encode())
    except Question as question:
        found.question = question
    except InputError as error:
        found.problem = str(error)
    return found
