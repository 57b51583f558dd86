"""A table read as far as it can be, and the task that does so in a worker."""

import ctypes
import json
import platform
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...files.tables import PURPOSES, Mapping, Purpose, Question, Reading, Table, Use, interpret, read_table
from ...files.tables.layout.table import Column, no_progress
from ...files.tables.questions import Dialogue, text_on_page
from ...files.tables.reading import Series
from ...files.tables.roles.mapping import signature, uses
from ...language import gettext
from ...model.errors import InputError
from ...simulation import archive
from ...simulation.simulation import Progress

_CELLS_KEPT = 10
_REQUEST = "table request"  # untranslated: the kind of an archive
_RESULT = "table preview"  # untranslated: likewise
_ARRAYS = ("times", "values", "lines")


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


def preview_of(
    content: bytes, purpose: Purpose, choices: Mapping, remembered: dict[str, str], progress: Progress = no_progress
) -> Preview:
    """`remembered` holds earlier mappings as JSON, by the signature of their headings."""
    found = Preview(choices)
    try:
        found.table = table = read_table(content, choices.answers, lambda share: progress(share / 2))
        if earlier := remembered.get(signature(table, purpose)):
            found.mapping = choices.over(Mapping.from_dict(json.loads(earlier)))
            found.remembered = found.mapping != choices
        found.uses = uses(table, purpose, found.mapping)
        found.reading = interpret(table, purpose, found.mapping, lambda share: progress((1 + share) / 2))
        found.mapping = Mapping(columns=found.mapping.columns, answers=found.reading.dialogue.answers)
    except Question as question:
        found.question = question
    except InputError as error:
        found.problem = text_on_page(error)
    return found


def preview_payload(content: bytes, purpose: Purpose, choices: Mapping, remembered: dict[str, str]) -> bytes:
    header = {"purpose": purpose.key, "choices": choices.to_dict(), "remembered": remembered}
    return archive.pack(_REQUEST, header, {"table": np.frombuffer(content, np.uint8)})


def preview_task(payload: bytes, progress: Progress) -> bytes:
    header, arrays = archive.unpack(_REQUEST, payload)
    choices = Mapping.from_dict(header["choices"])
    content = arrays.pop("table").tobytes()
    result = _to_bytes(preview_of(content, PURPOSES[header["purpose"]], choices, header["remembered"], progress))
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)  # or the worker stays as large as the file made it
    return result


def _to_bytes(found: Preview) -> bytes:
    """Of the table, only what the preview shows is kept."""
    arrays: dict[str, NDArray[Any]] = {}

    def name_of(array: NDArray[Any]) -> str:
        """Most series share their times and lines."""
        same = (name for name, kept in arrays.items() if kept.dtype == array.dtype and np.array_equal(kept, array))
        name = next(same, str(len(arrays)))
        arrays.setdefault(name, array)
        return name

    header: dict[str, Any] = {
        "mapping": found.mapping.to_dict(),
        "uses": [use.model_dump() for use in found.uses],
        "question": found.question and _question_data(found.question),
        "problem": found.problem,
        "remembered": found.remembered,
    }
    if table := found.table:
        columns = [[each.heading, each.name, each.unit, each.sample(_CELLS_KEPT)] for each in table.columns]
        header["table"] = [columns, name_of(table.lines), table.separator, _dialogue_data(table.dialogue)]
    if reading := found.reading:
        series = [
            vars(each) | {key: name_of(getattr(each, key)) for key in _ARRAYS} | {"use": each.use.model_dump()}
            for each in reading.series
        ]
        header["reading"] = [series, reading.dated, _dialogue_data(reading.dialogue)]
    if sum(array.nbytes for array in arrays.values()) > archive.MOST_UNPACKED_BYTES // 2:
        cause = gettext(
            "The columns in use are too much for the dashboard. Leave some out, or export a shorter period."
        )
        return _to_bytes(Preview(found.mapping, found.table, found.uses, problem=cause))
    return archive.pack(_RESULT, header, arrays)


def preview_from(result: bytes) -> Preview:
    header, arrays = archive.unpack(_RESULT, result)
    found = Preview(Mapping.from_dict(header["mapping"]), problem=header["problem"], remembered=header["remembered"])
    found.uses = [Use(**use) for use in header["uses"]]
    found.question = Question(*header["question"]) if header["question"] else None
    if "table" in header:
        columns, lines, separator, dialogue = header["table"]
        found.table = Table([Column(*column) for column in columns], arrays[lines], separator, _dialogue(dialogue))
    if "reading" in header:
        listed, dated, dialogue = header["reading"]
        series = [
            Series(**each | {key: arrays[each[key]] for key in _ARRAYS} | {"use": Use(**each["use"])})
            for each in listed
        ]
        found.reading = Reading(series, dated, _dialogue(dialogue))
    return found


def _question_data(question: Question) -> list[Any]:
    return [question.key, question.text, question.options]


def _dialogue_data(dialogue: Dialogue) -> list[Any]:
    return [dialogue.answers, list(map(_question_data, dialogue.settled.values())), dialogue.notes, dialogue.on_page]


def _dialogue(data: list[Any]) -> Dialogue:
    answers, settled, notes, *on_page = data  # release 0.1.0 stored only the first three
    return Dialogue(answers, {question[0]: Question(*question) for question in settled}, notes, *on_page)
