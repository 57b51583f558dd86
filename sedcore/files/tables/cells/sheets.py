"""The rows of a workbook's sheet."""

import datetime as dt
import html
import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from ....language import gettext
from ....model.errors import InputError
from ..questions import Dialogue
from .storage import Cell, Rows, check_size

MOST_UNPACKED_BYTES = 256 * 2**20
_DAMAGED = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError, LookupError)
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c ([^<>]{0,99}\bt=["']e["'][^<>/]{0,99})>(.{0,9000}?)</(?:\w+:)?c>""", re.S)
# A program that writes formulas and does not work them out leaves them without a value.
_BARE_FORMULA = re.compile(rb"""<c ((?:(?!t=["']str)[^<>/]){0,99})><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>""")
NO_RESULT = "#formula never calculated"  # untranslated: the text of a cell, like #DIV/0!


def is_workbook(content: bytes | str) -> bool:
    return isinstance(content, bytes) and content.startswith(b"PK\x03\x04")


def unpacked_size(content: bytes) -> int:
    """How much there is to read in a file; a workbook is compressed."""
    if not is_workbook(content):
        return len(content)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except _DAMAGED:
        return len(content)


def sheet_rows(content: bytes, dialogue: Dialogue) -> Rows:
    if unpacked_size(content) > MOST_UNPACKED_BYTES:
        cause = gettext(
            "The workbook unpacks to more than {limit} MB. Save as CSV.", limit=MOST_UNPACKED_BYTES // 2**20
        )
        raise InputError.at((), cause)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_extent(archive)
            name, cells = _table_sheet(content, dialogue)
            rows = [[cell if isinstance(cell, float | str) else _plain(cell) for cell in row] for row in cells]
            _mark_errors(rows, archive.read(_sheet_file(archive, name)))
    except _DAMAGED:
        raise InputError.at((), gettext("This is not a workbook, or it is damaged. Save it as CSV or xlsx.")) from None
    return rows


def _table_sheet(content: bytes, dialogue: Dialogue) -> tuple[str, list[list[Any]]]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    # A cover sheet or a page of notes has no rows of numbers.
    tables = [name for name, sheet in sheets.items() if sheet.height > 1 and _has_values(sheet.to_python(nrows=80))]
    name = (tables or list(sheets))[0]
    if len(tables) > 1:
        name = dialogue.ask("sheet", gettext("Which sheet holds the table?"), {name: name for name in tables})
    elif len(sheets) > 1:
        dialogue.note(gettext('The sheet "{name}" is read; no other holds a table of numbers.', name=name))
    return name, sheets[name].to_python(skip_empty_area=False)


def _has_values(rows: list[list[Any]]) -> bool:
    return sum(sum(bool(re.match(r"\s*-?\d", str(cell))) for cell in row) > 1 for row in rows) > 1


def _check_extent(archive: zipfile.ZipFile) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away would take all the memory."""
    archive.getinfo("xl/workbook.xml")
    cells = 0
    for name in archive.namelist():
        if "worksheets/" in name:
            sheet = archive.read(name)
            filled = rb"""[^<>/]{0,80}>"""
            letters = {found[1] for found in re.finditer(rb""" r=["']([A-Z]+)\d+["']""" + filled, sheet)}
            numbers = (int(found[1]) for found in re.finditer(rb""" r=["'][A-Z]+(\d{1,9})["']""" + filled, sheet))
            rows = max(numbers, default=0)
            columns = max(map(_column_number, letters), default=0)
            check_size(rows, columns)
            cells += rows * columns
    check_size(cells, 1)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))


def _elements(archive: zipfile.ZipFile, file: str, tag: str) -> list[dict[str, str]]:
    """The attributes of each such element, without their name spaces."""
    text = archive.read(file).decode(errors="replace")
    return [
        {key: html.unescape(value) for key, _, value in re.findall(r"""\b(\w+)=(["'])(.*?)\2""", element)}
        for element in re.findall(rf"<(?:\w+:)?{tag} [^<]{{0,2000}}", text)
    ]


def _sheet_file(archive: zipfile.ZipFile, name: str) -> str:
    links = {sheet["name"]: sheet["id"] for sheet in _elements(archive, "xl/workbook.xml", "sheet")}
    # untranslated: names in the file's XML
    targets = {link["Id"]: link["Target"] for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")}
    return str(PurePosixPath("/xl", targets[links[name]])).lstrip("/")


def _mark_errors(rows: Rows, sheet: bytes) -> None:
    """Calamine gives a blank for an error such as #DIV/0!, and a blank in a schedule holds the value above."""
    faults = []
    if re.search(rb"""t=["']e["']""", sheet):
        for attributes, inside in _ERROR_CELL.findall(sheet):
            shown = re.search(rb"v>(#[^<]{1,30})<", inside)
            faults.append((attributes, shown[1].decode(errors="replace") if shown else "#ERROR"))
    if b"<f>" in sheet:
        faults += [(attributes, NO_RESULT) for attributes in _BARE_FORMULA.findall(sheet)]
    for attributes, text in faults:
        if not (place := re.search(rb"""\br=["']([A-Z]{1,3})([1-9]\d{0,6})["']""", attributes)):
            cause = gettext("The sheet has a cell that holds {text}. Correct it, or save the sheet as CSV.", text=text)
            raise InputError.at((), cause)
        line = int(place[2])
        column = _column_number(place[1])
        check_size(line, column)
        rows += [[] for _ in range(line - len(rows))]
        rows[line - 1] += [""] * (column - len(rows[line - 1]))
        rows[line - 1][column - 1] = text


def _plain(cell: object) -> Cell:
    if isinstance(cell, dt.datetime):
        return (cell + dt.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(dt.date.min, cell) - dt.datetime.min
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return float(cell) if type(cell) is int else str(cell)
