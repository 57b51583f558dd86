"""A drill as the editor holds it: text in fields and in rows, valid or not."""

from typing import Any

from ...files.scenario_file import read_document, write_document
from ...language import gettext
from ...model.display import Display
from ...model.duty import Duty
from ...model.errors import InputError, Problem
from ...model.scenario import Scenario
from ..drill import MOST_BYTES, read_drill
from ..start import Start, plant_table
from .plain_rows import column_of, drill_row, plain_row

FIELDS = ("name", "title", "briefing", "debrief", "plant", "duration", *Start.model_fields)
TABLES = ("faults", "marks", "reference", "alarms")
CARRIED = ("summary", "shows_marks", "recorded")
# The choice of plant that stands for a scenario written in the drill itself.
OWN_PLANT = "own"

Draft = dict[str, Any]


def draft_of(content: str | bytes) -> Draft:
    """`fields` and the tables are edited; `own_plant` and the keys in CARRIED go along as they are."""
    drill = read_drill(content)
    if drill.lesson:
        raise InputError.at(("lesson",), gettext("This is a lesson. The editor opens drills."))
    document = drill.to_dict()
    flat = document | document["start"]
    own = None if isinstance(drill.plant, str) else document["plant"]
    fields = {key: str(flat.get(key, "")) for key in FIELDS} | ({"plant": OWN_PLANT} if own else {})
    tables = {key: [plain_row(key, row) for row in document.get(key, ())] for key in TABLES}
    fields["pump_mode"] = drill.start.pump_mode
    return {"fields": fields, "own_plant": own, **{key: document.get(key) for key in CARRIED}, **tables}


def scenario_in(content: bytes) -> Scenario | None:
    """None if the file is no scenario, and so should be a drill."""
    if len(content) > MOST_BYTES or "material" not in (document := read_document(content)):
        return None
    return Scenario.from_dict(document)


def with_plant(draft: Draft, scenario: Scenario) -> Draft:
    """The shift starts from the scenario's first row, with its loops as they are set there.

    With no pump loop, the setpoint is the density that the row holds. Of several units, it is on the first.
    """
    scenario = scenario.tanks[0]
    plant = plant_table(scenario)
    row: dict[str, Any] = next(iter(plant["operation"].get("schedule", ())), {})
    start = {key: "" for key in Start.model_fields if key != "pump_mode"}
    # Without a dose there would be no faceplate for the drill's flocculant alarms and faults.
    if "flocculant" not in row:
        del start["flocculant"]
    duty = Duty.of_first_row(scenario)
    if 0 < duty.feed_solids < duty.underflow * scenario.material.u_max:
        start["pump_setpoint"] = Display.of(scenario).typed("concentration", duty.underflow_concentration, 3)
    for name in scenario.control.loops():
        start[f"{name}_setpoint"] = str(row.get(f"{name}_setpoint", plant["control"][name]["setpoint"]))
    if scenario.control.pump:
        start["pump_mode"] = row.get("pump_mode", scenario.control.pump.mode)
    return draft | {"own_plant": plant, "fields": draft["fields"] | start | {"plant": OWN_PLANT}}


def text_of(draft: Draft) -> str:
    """The draft as a drill's TOML, leaving out blank cells and rows. Raises InputError, by the draft's own cells."""
    fields: dict[str, Any] = {key: text for key, value in draft["fields"].items() if (text := str(value or "").strip())}
    start = {key: fields.pop(key) for key in Start.model_fields if key in fields}
    if fields.get("plant") == OWN_PLANT:
        fields["plant"] = draft.get("own_plant") or ""
    fields |= {key: draft[key] for key in CARRIED if draft.get(key)}
    rows, problems = _rows(draft)
    tables = {key: [*rows[key].values()] for key in TABLES if rows[key]}
    text = write_document({"format": 1, **fields, "start": start, **tables})
    try:
        read_drill(text)
    except InputError as error:
        problems += [_in_draft(problem, draft, rows) for problem in error.problems]
    if problems:
        raise InputError(problems)
    return text


def _rows(draft: Draft) -> tuple[dict[str, dict[int, Any]], list[Problem]]:
    """Each table's rows by their index in the draft, and why others could not be read."""
    rows: dict[str, dict[int, Any]] = {key: {} for key in TABLES}
    problems = []
    for key in TABLES:
        for index, cells in enumerate(draft[key]):
            try:
                if row := drill_row(key, cells):
                    rows[key][index] = row
            except InputError as error:
                problems += [Problem((key, index, *each.place), each.message) for each in error.problems]
    return rows, problems


def _in_draft(problem: Problem, draft: Draft, rows: dict[str, dict[int, Any]]) -> Problem:
    match problem.place:
        case (str(table), int(number), str(key)) if table in rows:
            index = list(rows[table])[number]
            return Problem((table, index, column_of(table, key, draft[table][index])), problem.message)
        case ("start", str(key), *_):
            return Problem((key,), problem.message)
    return problem
