"""Evidence that has been brought but not yet added: pasted tables, a file of cylinder tests and an export."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...analysis.calibration.lab.cylinder import MOST_TESTS, check_tests
from ...analysis.calibration.setup.imports import lab_rows, steady_readings
from ...analysis.calibration.setup.plant import bare_plant
from ...files.plant.cylinder_tests import only_tests
from ...files.plant.export import plant_data
from ...files.plant.settling_rates import tests_and_rates
from ...files.tables import Reading
from ...files.vendor.evidence import Understood, read_vendor_tables
from ...language import gettext
from ...model.errors import InputError
from ...model.quantities.concentration import Densities
from ...model.quantities.numbers import split_number
from ...model.site.site import Site
from ..draft import Draft, get

PASTE = "pending.paste"
CYLINDERS = "pending.cylinders"
EXPORT = "pending.export"


@dataclass
class Offer:
    """The rows that would be added, by the path of their table. With `problems`, by path too, nothing can be added."""

    rows: dict[str, list[Draft]] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)


def choices_path(place: int) -> str:
    return f"{PASTE}.choices.table{place}"


def details_path(place: int) -> str:
    return f"{CYLINDERS}.details.test{place}"


def pasted_tables(draft: Draft) -> tuple[list[Understood], Offer]:
    if not (text := get(draft, f"{PASTE}.text", "")).strip():
        return [], Offer()
    choices = {int(key.removeprefix("table")): each for key, each in get(draft, f"{PASTE}.choices", {}).items()}
    try:
        tables = read_vendor_tables(text, choices)
    except InputError as error:
        return [], Offer(problems={f"{PASTE}.text": str(error)})
    offer = Offer()
    for place, table in enumerate(tables):
        path = choices_path(place)
        if get(draft, f"{path}.skipped"):
            continue
        offer.problems |= _condition_problems(draft, path, table)
        if table.problem or table.question:
            offer.problems[path] = table.problem or gettext("Answer the question about this table.")
        for key, rows in table.rows.items():
            offer.rows.setdefault(f"tests.{key}", []).extend(rows)
    return tables, offer


def _condition_problems(draft: Draft, path: str, table: Understood) -> dict[str, str]:
    """Checked here, since a mistake would otherwise be copied into every row."""
    problems = {f"{path}.{quantity.key}": gettext("A value is needed.") for quantity in table.missing}
    for quantity, stated in table.conditions.items():
        if typed := get(draft, f"{path}.{quantity.key}", stated):
            try:
                number, unit = split_number(typed)
                if number < 0 or not quantity.takes(unit):
                    raise ValueError(gettext("Write a value in a unit such as {unit}.", unit=quantity.units[0]))
            except ValueError as error:
                problems[f"{path}.{quantity.key}"] = str(error)
    return problems


def cylinders_offer(draft: Draft, reading: Reading, by_file: Sequence[Reading], densities: Densities | None) -> Offer:
    if densities is None:
        return Offer(problems={CYLINDERS: gettext("Give the solids' density first.")})
    details = [get(draft, details_path(place), {}) for place in range(min(len(only_tests(reading).series), MOST_TESTS))]
    try:
        found = tests_and_rates(reading, by_file, densities, details)
        # A set-up takes any rates, even a single one, which a fit of their own would refuse.
        if found.tests:
            check_tests(replace(found, rates=()))
        return Offer({f"tests.{key}": rows for key, rows in lab_rows(found).items()})
    except InputError as error:
        return Offer(problems={_detail_path(*each.place[1:3]): each.message for each in error.problems})


def _detail_path(place: str | int = "", key: str | int = "") -> str:
    is_a_field = key in ("concentration", "dose", "start_height") and int(place) < MOST_TESTS
    return f"{details_path(int(place))}.{key}" if is_a_field else CYLINDERS


def export_offer(reading: Reading, site: Site | None, system: str) -> Offer:
    if site is None:
        return Offer(problems={EXPORT: gettext("Complete the tank, the solids and today's reading first.")})
    try:
        readings = steady_readings(plant_data(reading, bare_plant(site)), system)
    except InputError as error:
        return Offer(problems={EXPORT: str(error)})
    if not readings:
        return Offer(problems={EXPORT: gettext("The unit does not run steadily for long enough in this export.")})
    return Offer({"readings": readings})
