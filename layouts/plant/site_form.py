"""The parts of the Set-up page's form, for one draft."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from sedcore.analysis.calibration.lab.cylinder import MOST_TESTS
from sedcore.editing.draft import get
from sedcore.editing.fields import Text
from sedcore.editing.site.form import SiteForm
from sedcore.editing.site.pending import CYLINDERS, EXPORT, PASTE, Offer, choices_path, details_path
from sedcore.files.plant.cylinder_tests import details_in, only_tests, skipped_readings
from sedcore.files.tables import Question, Reading
from sedcore.files.vendor.evidence import RESIDENCE, Understood
from sedcore.files.vendor.quantities import BED_HEIGHT, DOSE, FEED, QUANTITIES, Quantity
from sedcore.files.vendor.reading import Column
from sedcore.language import all_of, gettext, ngettext
from sedcore.model.display import pretty_unit
from sedcore.model.errors import shorten
from sedcore.text.site import CYLINDER, TEST_TABLES, Entry

from ..shell.answers import notice
from ..shell.parts import attributes
from . import ids
from .site_fields import Fields, element, menu, path_button

_CELLS_SHOWN = 4
_KINDS = {FEED: "concentration", DOSE: "dose", BED_HEIGHT: "bench_height"}


def basics(form: SiteForm, fields: Fields, tank_caption: str) -> dict[str, Any]:
    """By the id of each part."""
    head = html.Div([html.H2(gettext("Your unit")), fields.switch(form.kind())], className="card-head")
    equipment = [[html.H3(title), fields.group(items)] for title, items in form.equipment().items()]
    return {
        ids.SITE_SOLIDS: [head, fields.group(form.solids())],
        ids.SITE_TANK: [fields.group(form.tank()), html.P(tank_caption, className="hint site-caption")],
        ids.SITE_READINGS: _readings(form, fields),
        ids.SITE_EQUIPMENT: equipment,
    }


def _readings(form: SiteForm, fields: Fields) -> list[Component]:
    rows = form.draft.get("readings") or [{}]
    content = []
    for index, row in enumerate(rows):
        title = row.get("name") or gettext("Reading {number}", number=index + 1)
        remove = path_button(gettext("Remove"), "site-remove", f"readings.{index}", aria_description=title)
        head = html.Div([html.H3(title), remove], className="table-head") if len(rows) > 1 else html.Div()
        group = fields.group(form.reading(index), **attributes(data_row_of="readings"))
        content.append(html.Div([head, group], **fields.marked(f"readings.{index}")))
    add = path_button(gettext("Add a reading"), "site-add-row", "readings")
    hint = gettext("Use steady spells. If a gauge reads a depth, a per cent or a total pressure, see Equipment.")
    return [
        *content,
        html.Div([add, html.Span(hint, className="hint")], className="site-more", **fields.marked("readings")),
    ]


def _add_bar(path: str, offer: Offer, what: str, fields: Fields) -> Component:
    add = path_button(gettext("Add to the evidence"), "site-add", path, "")
    return html.Div([add, html.Span("" if offer.problems else what)], className="tools", **fields.marked(path))


def tests(form: SiteForm, fields: Fields, tables: list[Understood], offer: Offer) -> dict[str, Any]:
    path = f"{PASTE}.text"
    label = gettext("Paste tables here")
    text = get(form.draft, path, "")
    box = element("textarea", placeholder=label, aria_label=label, wrap="off", data_site=path, data_value=text)
    counts = [
        ngettext("{title} ({count} row)", "{title} ({count} rows)", len(rows), title=gettext(title))
        for key, (title, _) in TEST_TABLES.items()
        if (rows := offer.rows.get(f"tests.{key}"))
    ]
    what = gettext("This gives: {tests}.", tests=all_of(counts)) if counts else gettext("This gives no rows.")
    understood = [_understood(form, fields, place, table, len(tables) > 1) for place, table in enumerate(tables)]
    held = sum(len(get(form.draft, f"tests.{key}", [])) for key in TEST_TABLES)
    return {
        ids.SITE_TESTS_COUNT: ngettext("{count} row", "{count} rows", held) if held else "",
        ids.SITE_TESTS: [
            html.Div([box], **fields.marked(path)),
            html.Div([*understood, _add_bar(PASTE, offer, what, fields)] if tables else [], className="site-pasted"),
            fields.group(form.tests()),
            fields.group(form.single_tests()),
        ],
    }


def _understood(form: SiteForm, fields: Fields, place: int, table: Understood, is_one_of_several: bool) -> Component:
    path = choices_path(place)
    is_skipped = bool(get(form.draft, f"{path}.skipped"))
    rows = len(table.columns[0].cells)
    title = html.H3(ngettext("Table {number}, {count} row", "Table {number}, {count} rows", rows, number=place + 1))
    label, answer = (gettext("Use it"), "") if is_skipped else (gettext("Leave it out"), "yes")
    skip = path_button(label, "site-answer", f"{path}.skipped", data_answer=answer) if is_one_of_several else None
    head = html.Div([title, skip], className="table-head")
    if is_skipped:
        return html.Div([head])
    headings = [gettext("Heading"), gettext("Starts with"), gettext("Read as"), gettext("Unit")]
    columns = html.Table(
        [
            html.Thead(html.Tr([html.Th(text) for text in headings])),
            html.Tbody([_column(path, index, column) for index, column in enumerate(table.columns)]),
        ],
        className="table",
    )
    questions = [_question(path, each, table.dialogue.answers[each.key]) for each in table.dialogue.settled.values()]
    questions += [_question(path, table.question, None)] if table.question else []
    conditions = [_condition(form, table, path, quantity) for quantity in table.conditions]
    mark = fields.marked(path)
    parts = [
        html.Div(columns, className="importer", **({} if table.question else mark)),
        html.Div(questions, **(mark if table.question else {})),
        fields.group(conditions),
        html.Div([html.P(note, className="hint") for note in table.dialogue.notes]),
    ]
    return html.Div([head, *parts])


def _column(path: str, index: int, column: Column) -> Component:
    heading = pretty_unit(column.heading) or gettext("Column {number}", number=index + 1)
    quantity = column.quantity
    meanings = {"": gettext("Not used")} | {key: gettext(each.label) for key, each in QUANTITIES.items()}
    label = gettext("{heading} is", heading=heading)
    meaning = menu(f"{path}.quantity{index}", meanings, quantity.key if quantity else "", label)
    units = None
    if quantity:
        offered = {
            each: pretty_unit(each).replace("*", "·") or gettext("Choose…") for each in (column.unit, *quantity.units)
        }
        units = menu(f"{path}.unit{index}", offered, column.unit, gettext("Unit of {heading}", heading=heading))
    sample = " · ".join(map(shorten, column.cells[:_CELLS_SHOWN]))
    cells = [html.Td(heading, title=heading), html.Td(sample, className="sample"), html.Td([meaning]), html.Td([units])]
    return html.Tr(cells, className="" if quantity else "unused")


def _question(path: str, question: Question, answer: str | None) -> Component:
    buttons = [
        path_button(
            label, "site-answer", f"{path}.{question.key}", data_answer=key, aria_pressed=str(key == answer).lower()
        )
        for key, label in question.options.items()
    ]
    return html.Div([html.Span(question.text), *buttons], className="tools asked" + " open" * (answer is None))


def _condition(form: SiteForm, table: Understood, path: str, quantity: Quantity) -> Text:
    """For all the rows. What the titles state shows in grey."""
    start = TEST_TABLES["residence"][1]
    at_start = {FEED: start["start_concentration"], BED_HEIGHT: start["start_height"]}
    entry = at_start.get(quantity) if RESIDENCE in table.tests else None
    blank = table.conditions[quantity] or (gettext("optional") if quantity is DOSE else "")
    return form.text(f"{path}.{quantity.key}", entry or Entry(quantity.label, _KINDS[quantity]), blank)


def cylinders(form: SiteForm, fields: Fields, reading: Reading | None, offer: Offer) -> dict[str, Any]:
    brought: list[Any] = []
    for place, series in enumerate(only_tests(reading).series[:MOST_TESTS] if reading else []):
        path = details_path(place)
        starts_full = series.role == "height" and series.times[0] == 0
        blanks = {"dose": gettext("optional"), "start_height": gettext("first reading") if starts_full else ""}
        blanks |= details_in(series.heading)
        details = [form.text(f"{path}.{key}", entry, blanks.get(key, "")) for key, entry in CYLINDER.items()]
        brought += [html.H3(series.heading), fields.group(details)]
    if reading or offer.problems:
        brought += [*map(notice, skipped_readings(reading) if reading else []), _add_bar(CYLINDERS, offer, "", fields)]
    held = get(form.draft, "tests.cylinders", [])
    listed = [_cylinder(fields, index, row) for index, row in enumerate(held)]
    return {
        ids.SITE_CYLINDERS_COUNT: ngettext("{count} test", "{count} tests", len(held)) if held else "",
        ids.SITE_CYLINDERS: [html.Div(brought), html.Div(listed, **fields.marked("tests.cylinders"))],
    }


def _cylinder(fields: Fields, index: int, row: dict[str, Any]) -> Component:
    path = f"tests.cylinders.{index}"
    name = row.get("name") or gettext("Test {number}", number=index + 1)
    facts = ", ".join(str(row[key]) for key in CYLINDER if key in row)
    within = next((each for each in fields.problems if each.startswith(f"{path}.")), path)
    remove = path_button(gettext("Remove"), "site-remove", path, aria_description=name)
    line = html.Div([html.Span([html.Strong(name), " ", facts]), remove], className="table-head")
    return html.Div(line, **fields.marked(within))


def export(form: SiteForm, fields: Fields) -> dict[str, Any]:
    is_brought = get(form.draft, f"{EXPORT}.files")
    return {ids.SITE_EXPORT: _add_bar(EXPORT, Offer(), "", fields) if is_brought else None}
