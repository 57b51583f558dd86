"""Values that come one by one, from a person or a subscription, as a table for the one reader."""

import csv
import io
import re
from collections.abc import Mapping as ByName
from datetime import datetime, timedelta

from ...analysis.calibration.plant.data import PlantData
from ...files.plant.unit_data import unit_data
from ...files.tables import Mapping, Use, read_table
from ...language import gettext
from ...model.columns.plant_roles import PLANT_ROLES
from ...model.display import Display, Kind
from ...model.errors import InputError, Problem, shorten
from ...model.quantities.dates import weekday_number, year_first
from ...model.quantities.numbers import as_meant, split_number
from ...model.scenario import Scenario
from ...model.sludge_words import is_sludge

# What can be typed on a round, with the kind of its unit.
TYPED: dict[str, Kind] = {
    "underflow_concentration": "concentration",
    "bed_level": "length",
    "interface_level": "length",
    "bed_pressure": "pressure",
    "feed_solids": "solids_rate",
    "feed_flow": "flow",
    "influent": "flow",
    "feed_concentration": "concentration",
    "underflow": "flow",
    "return_flow": "flow",
    "waste": "flow",
    "flocculant": "dose",
}
_TIME = "Time"  # untranslated: a heading that nobody sees
_YESTERDAY = ("yesterday", "ayer", "ontem")


def typed_roles(plant: Scenario) -> list[str]:
    left_out = {"feed_flow", "underflow"} if plant.basin else {"influent", "return_flow", "waste"}
    left_out |= {"feed_solids"} if is_sludge(plant.material) else set()
    left_out |= set() if plant.material.compression else {"bed_level"}
    left_out |= set() if plant.uses_flocculant or plant.material.dose_response else {"flocculant"}
    return [role for role in TYPED if role not in left_out]


def read_moment(
    plant: Scenario, moment: datetime, values: ByName[str, float], uses: ByName[str, Use]
) -> dict[str, PlantData]:
    """`values` and `uses` are by heading."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [[_TIME, *values], [f"{moment:%Y-%m-%d %H:%M:%S}", *values.values()]]
    )
    mapping = Mapping(columns={_TIME: Use(role="time")} | {heading: uses[heading] for heading in values})
    return unit_data(read_table(text.getvalue()), plant, mapping, is_piece=True)


def read_past_time(typed: str, now: datetime) -> datetime:
    """A time of day, alone or after a weekday, is the last such. A blank is now."""
    text = _with_colon(year_first(typed.strip()))
    day, _, time = text.rpartition(" ")
    day = day.strip(" ,.").casefold()
    try:
        if day in _YESTERDAY:
            return datetime.combine(now - timedelta(days=1), datetime.strptime(time, "%H:%M").time())
        if (weekday := weekday_number(day)) is not None or (":" in text and "-" not in text):
            moment = datetime.combine(now, datetime.strptime(text if weekday is None else time, "%H:%M").time())
            moment -= timedelta(days=moment > now + timedelta(minutes=10))
            return moment if weekday is None else moment - timedelta(days=(moment.weekday() - weekday) % 7)
        return datetime.strptime(text, "%Y-%m-%d %H:%M") if text else now.replace(second=0, microsecond=0)
    except ValueError:
        cause = gettext('"{text}" is not a time. Write 14:30, or 2026-01-05 14:30.', text=shorten(typed.strip()))
        raise InputError.at((), cause) from None


def _with_colon(text: str) -> str:
    """For Brazil's "22h30" and "ontem 22h". Alone, "2h" is left to be refused: it may mean two hours ago."""
    text = re.sub(r"\b(\d\d?)h(\d\d)$", r"\1:\2", text)
    return re.sub(r"(?<= )(\d\d?)h$", r"\1:00", text)


def read_round(
    plant: Scenario, unit: str, time: str, typed: ByName[str, str], display: Display, now: datetime
) -> dict[str, PlantData]:
    """`typed` is by role. A bare number takes the unit that is shown."""
    values, uses, problems = {}, {}, []
    for role, text in typed.items():
        heading = gettext(PLANT_ROLES[role].label)
        if not text.strip():
            continue
        try:
            values[heading], own_unit = split_number(as_meant(text.strip()))
        except ValueError as error:
            problems.append(Problem((), f"{heading}: {error}"))
            continue
        shown = display.units[TYPED[role]]
        uses[heading] = Use(
            role=role,
            unit=shown if own_unit in ("", "%") and (not own_unit or shown.startswith("%")) else own_unit,
            tank=unit or None,
        )
    if problems:
        raise InputError(problems)
    if not values:
        raise InputError.at((), gettext("Type at least one reading."))
    return read_moment(plant, read_past_time(time, now), values, uses)
