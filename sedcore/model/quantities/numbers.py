"""The one parser for typed numbers, and rounding for display."""

import math
import re

from ...language import ENGLISH, THOUSANDS_MARK, gettext, language_code, local_number
from ..errors import shorten

_LONGEST_VALUE = 100
# Stands for a point that was typed where it may group thousands. A draft keeps it, so it is refused in any language.
DOUBTFUL_POINT = "\u2024"
_AMBIGUOUS = re.compile(rf"([+-]?[1-9]\d{{0,2}})[,{DOUBTFUL_POINT}](\d{{3}})(?![\d.,]|[eE][+-]?\d|[ '’]\d{{3}}(?!\d))")
_NUMBER_THEN_REST = re.compile(r"([+-]?(?:\d|[.,]\d)(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*(?:[eE][+-]?\d+)?)\s*(.*)", re.S)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " "})


def split_number(text: str) -> tuple[float, str]:
    """Split "2,5 m" into (2.5, "m"). Either decimal mark works; an ambiguous "1,234" is refused."""
    if len(text) > _LONGEST_VALUE:
        raise ValueError(
            gettext('"{value}" is longer than {most} characters.', value=shorten(text), most=_LONGEST_VALUE)
        )
    plain = text.translate(_LOOKALIKES).strip()
    if found := _AMBIGUOUS.match(plain):
        whole, rest = found.groups()
        raise ValueError(
            gettext(
                '"{value}" is ambiguous. Write {whole} or {decimal}.',
                value=found[0].replace(DOUBTFUL_POINT, "."),
                whole=whole + rest,
                decimal=f"{whole}.{rest}".rstrip("0").rstrip("."),
            )
        )
    match = _NUMBER_THEN_REST.fullmatch(plain)
    if not match:
        raise ValueError(
            gettext('"{value}" is not a number.', value=text) if text.strip() else gettext("A value is needed.")
        )
    number = _read_digits(match[1])
    if not math.isfinite(number):
        raise ValueError(gettext('"{value}" is too large.', value=text))
    return number, match[2]


def as_meant(typed: str) -> str:
    """For what a person types. Where a point may group thousands, 1.200 is marked, and is refused as 1,200 is."""
    if language_code() == ENGLISH:
        return typed
    return re.sub(r"^([^\d.,]*[1-9]\d{0,2})\.(\d{3})(?![\d.,]|[eE][+-]?\d)", rf"\1{DOUBTFUL_POINT}\2", typed)


def example_advice(example: str) -> str:
    return gettext('Write, for example, "{example}".', example=local_number(example))


def _read_digits(typed: str) -> float:
    digits = re.sub("[ '’]", "", typed)
    for group, decimal in (",.", ".,"):
        whole, mark, rest = digits.partition(decimal)
        if _GROUPED[group].fullmatch(whole) and (mark or whole.count(group) > 1):
            digits = whole.replace(group, "") + mark + rest
            break
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        raise ValueError(gettext('"{value}" is not a number.', value=typed)) from None


def parse_number(value: object) -> float:
    """A finite number without a unit, given as a number or as text."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError(gettext("Expected a number, not {value}.", value=shorten(value)))
    number, rest = split_number(str(value))
    if rest:
        raise ValueError(gettext('"{value}" should be a plain number, without a unit.', value=value))
    return number


def grouped(value: float, decimals: int = 0) -> str:
    """A number that can be typed back as it reads: 1182, and 12 500 from five digits on."""
    is_long = abs(round(value, decimals)) >= 10_000
    text = f"{value:,.{decimals}f}" if is_long else f"{value:.{decimals}f}"
    return text.replace(",", THOUSANDS_MARK) if language_code() == ENGLISH else local_number(text)


def rounded(value: float, digits: int = 3) -> str:
    """`value` to about `digits` significant figures, for reading."""
    if abs(value) < 1e-15:
        return "0"
    if not 1e-3 <= abs(value) < 1e9:
        return local_number(f"{value:.{digits}g}")
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return grouped(value, max(0, digits - 1 - magnitude))


def time_unit(span: float) -> tuple[str, float]:
    """The unit in which a span of this many seconds reads best, and its size in seconds."""
    for unit, size, longest in (("s", 1, 600), ("min", 60, 3 * 3600), ("h", 3600, 15 * 86400)):
        if span <= longest:
            return unit, size
    return "d", 86400


def duration_text(seconds: float, span: float | None = None) -> str:
    """A time for reading, in the unit that suits the whole span."""
    unit, size = time_unit(span or seconds)
    value = seconds / size
    number = re.sub("[.,]0$", "", grouped(value, 1)) if value >= 1 or not value else local_number(f"{value:.2g}")
    return f"{number} {unit}"
