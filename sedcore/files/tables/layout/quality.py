"""Quality columns: which values each speaks of, and which codes are good.

The sources of the codes:

- Classic OPC: InSource, TN Hist300,
  https://knowledge.insourcess.com/?title=Operational_Efficiency/Historian/Maximize_%26_Optimize/TN_Hist300_Historian_-_Querying_Values_Based_on_their_Data_Quality
- Ignition: Cirrus Link's table of codes, https://docs.chariot.io/x/TwImBg
- OPC UA: StatusCode in https://reference.opcfoundation.org/v105/Core/docs/Part4/7.39.1/, with the bits as in
  https://docs.rs/mabi-opcua/1.3.2/mabi_opcua/types/status_code/struct.StatusCode.html
- AVEVA Historian: https://docs.aveva.com/bundle/sp-appserver/page/248700.html
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ....language import gettext
from ....model.errors import shorten
from ..cells.digits import POINT, digits_and_rest, number_of
from ..cells.storage import Cells, Flags
from ..headings import known_unit, words
from ..questions import Dialogue
from .header import is_time, names_time
from .table import Column, Samples

VALUE_WORDS = "value|val|wert|valor|valeur|reading"
IGNORE = "ignore"
_BLANK = "blank"

_QUALITY_WORDS = (
    "(opc|data)?quality(detail|code)?|status(code)?|data ?integrity|validity|qualitat|calidad|qualite|qualidade|estado"
)
_QUALITY = re.compile(rf"\b({_QUALITY_WORDS})\b")
_TRUE_IS_GOOD = re.compile(r"\b(is ?good|is ?valid|good|valid|validity|valido)$")
_TRUE_IS_BAD = re.compile(r"\b(questionable|is ?bad|bad|invalid)$")
_SHARE = re.compile(r"\b(conf|confidence|confianza|confianca|(percent|pct) ?good)$")
_SHORT = re.compile(r"\b(q|qual|qlty|qc|sts|flags?)$")
_FILLERS = re.compile(
    rf"\b({_QUALITY_WORDS}|{VALUE_WORDS}|pv|cv|opc|ua|data|row|code|detail|del?|d[ao]"
    r"|q|qual|qlty|qc|sts|flags?|is|good|valid|questionable|bad|invalid|percent|pct|valido|conf|confidence|confianza|confianca)\b"
)
# The status of a machine says whether it runs.
_MACHINE = re.compile(r"\b(pump|valve|rake|motor|drive|run|running|bomba|valvula|rastra)\b")

_GOOD = re.compile(r"(opc ?quality |ih ?opc ?)?(good|ok|gut|buen[oa]|bon|bonne|boa|bom|valid[oa]?)\b(?! no data).*")
_BAD = re.compile(
    r"(opc ?quality |ih ?opc ?)?(bad|uncertain|doubtful|suspect|error|mal[oa]|ruim|incierto|incert[oa])\b.*"
)
# These may speak of the instrument or of the plant.
_FAILED = re.compile(r"\b(fail|failed|failure|fault|timeout|falla|falha)\b")
_TRUTH = {
    **dict.fromkeys(("true", "yes", "y", "1", "-1", "verdadero", "verdadeiro", "si", "sí", "sim", "wahr"), True),
    **dict.fromkeys(("false", "no", "n", "0", "falso", "não", "nao", "falsch"), False),
}
# In per cent, of a confidence or of the time that was good.
_LEAST_SHARE = 50
_AVEVA_GOOD = {0, 133}
_AVEVA_CODES = {0, 1, 16, 133}
_DETAIL_GOOD = {44, 150, 151, 252}
# Some loggers mark only a value that is in error, disabled, stale, uninitialised or bad.
_FAULT_LETTERS = "EDSUB"
_MOST_CODES = 12

# Historians differ on which of these is good, but nobody exports a file in which nothing is.
_ONE_CODE = ({0}, {1})


@dataclass(frozen=True)
class Verdicts:
    """For each of a table's rows, whether its value is bad, and the code that says so."""

    bad: Flags
    codes: Cells


def names_quality(column: Column) -> bool:
    if _is_share(column):
        return True
    name = words(column.heading)
    flags = all(text.lower() in _TRUTH for text in column.sample())
    named = _QUALITY.search(name) or (flags and (_TRUE_IS_GOOD.search(name) or _TRUE_IS_BAD.search(name)))
    return bool(named) and not known_unit(column.unit)


def _is_share(column: Column) -> bool:
    """A confidence, or the part of a period that was good."""
    named = _SHARE.search(words(re.sub(r"( #|\.)\d+$", "", column.name).replace("%", "percent ")))
    in_per_cent = (named and column.unit in ("", "%")) or (column.unit == "%" and words(column.name) == "quality")
    return in_per_cent and any(_share(text) == 100 for text in column.sample(500))


def _share(text: str) -> float:
    return number_of(digits_and_rest(text.replace(",", POINT))[0], POINT)


def holds_quality(column: Column) -> bool:
    """Whether the cells show it, whatever the heading says."""
    sample = column.sample(500)
    if _SHORT.search(words(column.name)) and not column.unit and "192" in sample:
        return len(set(sample)) <= _MOST_CODES and all(_code(text) is not None for text in sample)
    names = {words(text) for text in set(sample) if not text[0].isdigit()}
    has_numbers = any(text[0].isdigit() for text in sample)
    return not has_numbers and any(name.startswith("good") for name in names)


def with_qualities(columns: list[Column]) -> list[Column]:
    """A wide table's columns, with each quality column marked, and attached to the values that it speaks of."""
    marked = [replace(column, is_quality=True) if _is_quality(column) else column for column in columns]
    values = [column for column in marked if not column.is_quality and not _is_clock(column)]
    attached: dict[Column, list[Column]] = {}
    for quality in (column for column in marked if column.is_quality):
        for owner in _owners(quality, marked, values):
            attached.setdefault(owner, []).append(quality)
    return [replace(column, qualities=tuple(attached[column])) if column in attached else column for column in marked]


def _is_clock(column: Column) -> bool:
    return names_time(column.name) or any(map(is_time, column.sample(3)))


def _is_quality(column: Column) -> bool:
    if holds_quality(column) or _is_share(column):
        return True
    texts = set(column.sample(500))
    are_letters = bool(texts) and all(len(text) == 1 and text.isalpha() for text in texts)
    if not names_quality(column) and not (are_letters and _SHORT.search(words(column.name))):
        return False
    codes = {_code(text) for text in texts}
    if _MACHINE.search(words(column.name)) and not re.search("qual|calidad", words(column.name)):
        return 192 in codes
    known = any(_GOOD.fullmatch(words(text)) or _BAD.fullmatch(words(text)) or text.lower() in _TRUTH for text in texts)
    said = words(" ".join(texts))
    may_have_failed = bool(_FAILED.search(said)) and not _MACHINE.search(said)
    return known or are_letters or may_have_failed or (None not in codes and len(codes) <= _MOST_CODES)


def _stem(text: str) -> set[str]:
    return set(_FILLERS.sub("", words(re.sub(r"( #|\.)\d+$", "", text))).split())


def _owners(quality: Column, columns: list[Column], values: list[Column]) -> list[Column]:
    """The values that it is named after, or else those beside it. One with no name and no fellow is for them all."""
    position = columns.index(quality)
    nearest_first = sorted(values, key=lambda column: abs(columns.index(column) - position + 0.25))
    if stem := _stem(quality.heading):
        same = [column for column in nearest_first if stem in (_stem(column.name), _stem(column.heading))]
        return (same or [column for column in nearest_first if stem <= _stem(column.heading)] or nearest_first)[:1]
    left = [column for column in values if columns.index(column) < position]
    right = values[len(left) :]
    fellows = [column for column in columns if column.is_quality and _bare(column) == _bare(quality)]
    if len(fellows) == 1:
        return left or right
    comes_first = bool(values) and columns.index(fellows[0]) < columns.index(values[0])
    return right[:1] if comes_first else left[-1:]


def _bare(column: Column) -> str:
    return re.sub(r"[ \d]+$", "", words(column.heading))


def _code(text: str) -> int | None:
    """A 32-bit code, in decimal or hexadecimal, with or without a name after it."""
    if found := re.match(r"(?:0x|16#)([0-9a-f]{1,8})\b|(?=[048c][0-9a-f]{3}0000$)(.{8})", text, re.I):
        return int(found[1] or found[2], 16)
    found = re.fullmatch(r"(-?\d{1,3}(?:[,. ]?\d{3}){0,3})(?:[.,]0{1,2})?(?: *[-:(] *[a-z].*)?", text, re.I)
    return int(re.sub("[,. ]", "", found[1])) if found else None


def _kind(column: Column) -> str:
    name = words(column.heading)
    if _is_share(column):
        return "share"
    if _TRUE_IS_BAD.search(name) or (_TRUE_IS_GOOD.search(name) and "percent" not in name):
        return "flag"
    if "detail" in name:
        return "detail"
    return "opc" if re.search(r"\bopc ?quality\b", name) else "plain"


def judge(qualities: Mapping[Column, Samples], columns: list[Column], dialogue: Dialogue) -> dict[Column, Verdicts]:
    """What a code means follows from all the codes in columns of its kind: 0 is bad beside 192, and good alone."""
    labels = {column: samples.cells.labels() for column, samples in qualities.items()}
    seen: dict[str, set[str]] = {}
    for column in [*labels, *(column for column in columns if column.is_quality)]:
        seen.setdefault(_kind(column), set()).update(labels[column].texts[1:] if column in labels else column.sample())
    verdicts = {}
    for column, cells in labels.items():
        good = _good_texts(column, seen, float(np.mean(cells.codes == 0)), dialogue)
        is_bad = np.array([bool(text) and text not in good for text in cells.texts])
        verdicts[column] = Verdicts(is_bad[cells.codes], cells)
    return verdicts


def _good_texts(column: Column, seen: Mapping[str, set[str]], blank_share: float, dialogue: Dialogue) -> set[str]:
    kind = _kind(column)
    texts = seen[kind]
    if kind == "flag":
        good_flag = not _TRUE_IS_BAD.search(words(column.heading))
        return {text for text in texts if _TRUTH.get(text.lower()) is good_flag}
    if kind == "share":
        dialogue.note(gettext("Quality is read as a per cent: {least} or more is good.", least=_LEAST_SHARE))
        return {text for text in texts if _share(text) >= _LEAST_SHARE}
    if kind == "detail" and set(seen) - {"detail", "share"}:
        return texts  # it gives the reason for what another column says
    codes = {text: code for text in texts if (code := _code(text)) is not None}
    good = {text for text in texts if _GOOD.fullmatch(words(text))}
    has_names = bool(good) or any(_BAD.fullmatch(words(text)) for text in texts)
    meaning = _meaning(set(codes.values()), kind, beside_opc=bool({"opc", "detail"} & set(seen)))
    if meaning and not (set(codes.values()) in _ONE_CODE and "quality" in dialogue.answers and kind == "plain"):
        note, good_codes = meaning
        dialogue.note(note)
        return good | {text for text, code in codes.items() if code in good_codes}
    if has_names and not codes:
        dialogue.note(gettext("Only values whose quality is Good count."))
        return good
    only_letters = all(len(text) == 1 and text in _FAULT_LETTERS for text in texts)
    if only_letters and blank_share > 0.5 and "quality" not in dialogue.answers:
        dialogue.note(gettext("Only values whose quality is blank count."))
        return set()
    return good | _ask_good(column, texts - good, blank_share > 0, dialogue)


def _meaning(codes: set[int], kind: str, beside_opc: bool) -> tuple[str, set[int]] | None:
    """A note on the convention that the codes follow, and the good ones among them; None if they do not show it."""
    # Classic OPC has its quality in the low byte. Its historical access and makers use the bytes above.
    classic = {code for code in codes if 0 <= code < 2**30 and 192 <= code % 256 <= 219}
    if kind == "detail":
        return gettext("Quality is read as AVEVA's quality detail."), classic | (codes & _DETAIL_GOOD)
    has_severity = any(abs(code) >= 2**30 for code in codes)
    if classic or (kind == "opc" and not has_severity):
        return gettext("Quality is read as classic OPC: 192 to 219 is good."), classic
    if has_severity or (codes and all(code % 2**16 == 0 for code in codes) and codes != {0}):
        good = {code for code in codes if 0 <= code < 2**30}
        return gettext("Quality is read as OPC UA status codes: 0 is good."), good
    if codes and codes <= _AVEVA_CODES and (beside_opc or codes & {16, 133}):
        return gettext("Quality is read as AVEVA's: 0 is good."), _AVEVA_GOOD
    if codes in _ONE_CODE:
        return gettext("Quality is read as {code} is good, since every code is {code}.", code=min(codes)), codes
    return None


def _ask_good(column: Column, texts: set[str], has_blanks: bool, dialogue: Dialogue) -> set[str]:
    if not texts:
        return set()
    offered = sorted(texts, key=lambda text: (len(text), text))[:_MOST_CODES]
    if len(offered) == 1 and offered[0] in ("0", "1"):
        offered = ["0", "1"]
    options = {text: gettext("{code} is good", code=shorten(text)) for text in offered}
    if has_blanks:
        options[_BLANK] = gettext("Only a blank is good")
    options[IGNORE] = gettext("It is not a quality")
    question = gettext(
        'Column "{heading}": which quality marks a good value? Historians differ.', heading=shorten(column.heading)
    )
    answer = dialogue.ask("quality", question, options)
    return texts if answer == IGNORE else {answer}
