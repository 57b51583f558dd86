"""A column of cells as numbers. A cell that is not a number becomes nan, never zero."""

import re

import numpy as np

from ....language import N_, gettext
from ....model.errors import InputError, shorten
from ....model.quantities.concentration import Floats
from ....model.quantities.units import si_factor
from ..cells.digits import COMMA, POINT, digits_and_rest, is_doubtful, marks_proven, number_of
from ..headings import is_like, known_unit
from ..layout.table import Place, Samples, Table
from ..questions import Dialogue

_AMBIGUOUS_CELL = N_('Line {line}, column "{heading}": "{text}" is ambiguous. Is the decimal mark a point or a comma?')
_AMBIGUOUS_HEADING = N_('Heading "{heading}": "{text}" is ambiguous. Is the decimal mark a point or a comma?')


def read_numbers(table: Table, samples: Samples, unit: str, dialogue: Dialogue) -> tuple[Floats, Floats]:
    """The numbers as they are written, and their values in `unit`: a cell or a later heading may name another."""
    cells = samples.cells
    mark = _decimal_mark(table, samples, unit, dialogue)
    is_plain = re.compile(rf"-?\d+(\{mark}\d+)?" if mark else r"-?\d+").fullmatch
    numbers = np.full(len(cells.texts), np.nan)
    scales = np.full(len(cells.texts), np.nan)
    for code, text in enumerate(cells.texts):
        if is_plain(text):
            numbers[code] = float(text.replace(COMMA, POINT))
            continue
        digits, rest = digits_and_rest(text)
        scale = _scale(rest, unit, samples, dialogue) if digits and rest else 1.0
        if digits and not np.isnan(scale):
            own_mark = mark
            if not mark and is_doubtful(digits):
                own_mark = _ask_mark(samples.place(int(np.argmax(cells.codes == code))), digits, dialogue)
            numbers[code] = number_of(digits, own_mark)
            scales[code] = scale if rest else np.nan
    written = numbers[cells.codes]
    if cells.numbers is not None:
        np.copyto(written, cells.numbers, where=cells.codes == 0)
    if np.isnan(written).all():
        found = next(iter(samples.column.sample(1)), "")
        cause = gettext(
            'Line {line}, column "{heading}": this column holds no numbers; it starts "{text}".',
            text=found[:40],
            **samples.place(0),
        )
        raise InputError.at((), cause)
    written[np.abs(written) >= 1e30] = np.nan  # historians mark a lost sample with the largest float
    if samples.units is None and np.isnan(scales).all():
        return written, written.copy()
    own = scales[cells.codes]
    return written, written * np.where(np.isnan(own), _scales_of_rows(samples, unit, dialogue), own)


def unit_meant(unit: str, heading: str, dialogue: Dialogue) -> str:
    """Plants write ml/d for megalitres a day, and laboratories for millilitres."""
    if unit != "ml/d":
        return unit
    if not (answer := dialogue.settled_answer("ml")):
        text = gettext('Column "{heading}": is ml/d megalitres or millilitres a day?', heading=shorten(heading))
        answer = dialogue.ask("ml", text, {"mega": gettext("Megalitres"), "milli": gettext("Millilitres")})
    return "ML/d" if answer == "mega" else "mL/d"


def _decimal_mark(table: Table, samples: Samples, unit: str, dialogue: Dialogue) -> str | None:
    """None where the column uses both marks, or neither: each cell then has to be clear by itself."""
    cells = samples.cells
    proven = marks_proven(cells.texts)
    if cells.mark and cells.numbers is not None and len(cells.texts) > 1 and (cells.numbers % 1 > 0).any():
        proven.add(cells.mark)
    if len(proven) == 1:
        return proven.pop()
    for code, text in enumerate(cells.texts):
        digits, rest = ("", "") if text.isdigit() else digits_and_rest(text)
        if is_doubtful(digits) and (not rest or known_unit(rest)):
            place = samples.place(int(np.argmax(cells.codes == code)))
            is_unproven = not proven and not any(column.marks for column in table.columns)
            if is_unproven and table.may_group(cells.texts, unit):
                return _ask_mark(place, digits, dialogue)
            return _settle_mark(table, place, digits, proven, dialogue)
    return None


def _settle_mark(table: Table, place: Place, digits: str, proven: set[str], dialogue: Dialogue) -> str:
    """The decimal mark of a number that reads either way, from the table's other numbers or from the user."""
    proven = proven.union(*(column.marks for column in table.columns))
    # A number such as 1,200.5 shows that this table groups its thousands, and with which mark.
    grouped = [text for column in table.columns for text in column.sample() if POINT in text and COMMA in text]
    if len(proven) == 1 and (marks_proven(grouped) == proven or (proven == {POINT}) == (POINT in digits)):
        return proven.pop()
    if POINT in digits and COMMA not in proven and table.separator != ";":
        return POINT
    return _ask_mark(place, digits, dialogue)


def with_plain_numbers(table: Table, samples: Samples, dialogue: Dialogue) -> str:
    """The column's heading, with a quantity such as "3,400 mg/L" read by the rules for its cells."""
    heading = samples.column.heading

    def plain(found: re.Match[str]) -> str:
        mark = _settle_mark(table, {"heading": shorten(heading)}, found[0], set(), dialogue)
        return found[0] if mark == POINT and POINT in found[0] else f"{number_of(found[0], mark):g}"

    return re.sub(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?=\s*(?:[mk]?g ?/|ppm))", plain, heading, flags=re.I)


def _ask_mark(place: Place, digits: str, dialogue: Dialogue) -> str:
    """A heading's `place` has no line."""
    if not (answer := dialogue.settled_answer("decimal")):
        labels = {
            "point": gettext("Decimal point: {value}", value=f"{number_of(digits, POINT):g}"),
            "comma": gettext("Decimal comma: {value}", value=f"{number_of(digits, COMMA):g}"),
        }
        text = gettext(_AMBIGUOUS_CELL if "line" in place else _AMBIGUOUS_HEADING, text=digits, **place)
        answer = dialogue.ask("decimal", text, labels)
    return POINT if answer == "point" else COMMA


def _scale(written: str, unit: str, samples: Samples, dialogue: Dialogue) -> float:
    """What another unit is worth in the column's; nan if it is some other text."""
    own = unit_meant(known_unit(written), samples.column.heading, dialogue)
    if own and (own == unit or (own == "%" and unit.startswith("%"))):
        return 1.0
    return si_factor(own) / si_factor(unit) if own and is_like(own, unit) else np.nan


def _scales_of_rows(samples: Samples, unit: str, dialogue: Dialogue) -> Floats | float:
    if (units := samples.units) is None:
        return 1.0
    scales = np.ones(len(units.texts))
    for code, own in enumerate(units.texts):
        changed = own and (known_unit(own) or own) != samples.column.unit
        if changed and (rows := np.flatnonzero((units.codes == code) & samples.cells.filled())).size:
            scales[code] = _scale(own, unit, samples, dialogue)
            change = samples.place(int(rows[0])) | {"new_unit": shorten(own), "unit": unit}
            if np.isnan(scales[code]):
                cause = gettext(
                    'Line {line}, column "{heading}": the unit changes to "{new_unit}", '
                    "which cannot be converted to {unit}. Export every part in one unit, or leave the column out.",
                    **change,
                )
                raise InputError.at((), cause)
            note = gettext(
                'Line {line}, column "{heading}": the unit changes to "{new_unit}". '
                "Those values are converted to {unit}.",
                **change,
            )
            dialogue.note(note)
    return scales[units.codes]
