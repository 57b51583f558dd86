"""A drill as the editor holds it: text in fields and in rows, valid or not."""

from typing import Any

from ..files.scenario_file import read_document, write_document
from ..model.errors import InputError
from ..model.numbers import parse_number
from ..model.scenario import Scenario
from .drill import MOST_BYTES, Start, read_drill

FIELDS = ("name", "title", "briefing", "debrief", "plant", "duration", *Start.model_fields)
TABLES = ("faults", "marks", "reference", "alarms")
# The choice of plant that stands for a scenario written in the drill itself.
OWN_PLANT = "own"

Draft = dict[str, Any]


def draft_of(content: str | bytes) -> Draft:
    """`fields` and the tables are edited; `own_plant` is carried along."""
    drill = read_drill(content)
    if drill.lesson:
        raise InputError.at(("lesson",), "This is a lesson. The editor opens drills.")
    document = drill.to_dict()
    flat, own = document | document["start"], None if isinstance(drill.plant, str) else document["plant"]
    fields = {key: _text(flat.get(key, "")) for key in FIELDS} | ({"plant": OWN_PLANT} if own else {})
    tables = {key: [{k: _text(v) for k, v in row.items()} for row in document.get(key, ())] for key in TABLES}
    return {"fields": fields | {"pump_mode": drill.start.pump_mode}, "own_plant": own, **tables}


def with_upload(draft: Draft, content: bytes) -> Draft:
    """A drill replaces the draft. A scenario becomes its plant, to start from that scenario's first row."""
    if len(content) > MOST_BYTES or "material" not in (document := read_document(content)):
        return draft_of(content)
    cleared = {key: "" for key in Start.model_fields if not key.startswith("pump")}
    plant = Scenario.from_dict(document).to_dict()
    return draft | {"own_plant": plant, "fields": draft["fields"] | cleared | {"plant": OWN_PLANT}}


def text_of(draft: Draft) -> str:
    """The draft as a drill's TOML, leaving out blank cells and rows. Raises InputError, by the draft's own rows."""
    fields = _filled(draft["fields"])
    start = {key: fields.pop(key) for key in Start.model_fields if key in fields}
    if fields.get("plant") == OWN_PLANT:
        fields["plant"] = draft.get("own_plant") or ""
    rows = {key: [_filled(row) for row in draft[key]] for key in TABLES}
    tables = {key: [*filter(None, rows[key])] for key in TABLES if any(rows[key])}
    text = write_document({"format": 1, **fields, "start": start, **tables})
    try:
        read_drill(text)
    except InputError as error:
        kept = {key: [index for index, row in enumerate(rows[key]) if row] for key in TABLES}
        raise InputError(
            type(each)((each.place[0], kept[str(each.place[0])][each.place[1]], *each.place[2:]), each.message)
            if len(each.place) > 1 and each.place[0] in kept and isinstance(each.place[1], int)
            else each
            for each in error.problems
        ) from None
    return text


def _text(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _filled(cells: dict[str, Any]) -> dict[str, Any]:
    filled: dict[str, Any] = {key: text for key, value in cells.items() if (text := str(value or "").strip())}
    for key in filled.keys() & {"size", "share", "points"}:
        try:
            filled[key] = parse_number(filled[key])
        except ValueError:
            continue  # the drill's own check names the place
    return filled
