"""The reader's language. Every message is a whole sentence or label, and its values go in by name.

`gettext("The bed peaks at {level}.", level="3 m")` looks the sentence up, then fills it in. A value is never read as
a template, so users' text may hold braces. A value that is a number, with or without a unit, is written the reader's
way, unless the message quotes it or calls it `name`.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from functools import cache, wraps
from gettext import NullTranslations
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Made = TypeVar("_Made")

ENGLISH = "en"
# Each in its own words. All but English write a decimal comma.
LANGUAGES = {ENGLISH: "English", "es": "Español", "pt_BR": "Português"}  # untranslated: see above
# A no-break space. A comma or a point between thousands is the decimal mark of some readers.
THOUSANDS_MARK = "\u00a0"

_NUMBER = re.compile(r"([+-]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+))(?:\.(\d+))?((?:e[+-]?\d+)?(?:[ °].*)?)", re.S)
_RATIO = re.compile(r"[\d.]+(:[\d.]+)+")
# A message's {time} may be "13 h" or "vie 02:48", and only a day takes an article.
_SPANISH_DAY = r"(?= (?:(?:lun|mar|mié|jue|vie|sáb|dom)|\d{4}-\d\d-\d\d) \d\d:\d\d)"
_BEFORE_A_DAY = {
    "es": [
        (re.compile(rf"\b{words}{_SPANISH_DAY}"), joined)
        for words, joined in (
            ("(?:en|a las)", "el"),
            ("(?:En|A las)", "El"),
            ("([Dd]e|[Aa])", r"\1l"),
            ("([Dd]esde|[Hh]asta|[Pp]ara|[Hh]acia|[Ee]ntre|y)", r"\1 el"),
        )
    ],
    "pt_BR": [
        (re.compile(rf"\b{words}(?= (?:{days}) \d\d:\d\d)"), letter + article)
        for days, article in (("seg|ter|qua|qui|sex", "a"), ("sáb|dom", "o"))
        for words, letter in (("(?:em|às)", "n"), ("(?:Em|Às)", "N"))
    ],
}
_ENGLISH = NullTranslations()
_catalogue: ContextVar[NullTranslations] = ContextVar("catalogue", default=_ENGLISH)
# Messages that stand in for others, to suit what is being spoken of. None outside `one_subject`.
_wording: ContextVar[Mapping[str, str] | None] = ContextVar("wording", default=None)


@contextmanager
def speaking(catalogue: NullTranslations) -> Iterator[None]:
    """Messages that this thread makes inside the block come from this catalogue."""
    before = _catalogue.set(catalogue)
    try:
        yield
    finally:
        _catalogue.reset(before)


def language_code() -> str:
    return _catalogue.get().info().get("language", ENGLISH)


def language_tag() -> str:
    """As HTML writes it."""
    return language_code().replace("_", "-")


@contextmanager
def for_programs() -> Iterator[None]:
    """For what programs read or the server stores: plain English, whatever the reader and the material."""
    with speaking(_ENGLISH), worded(None):
        yield


def local_number(text: str) -> str:
    """A number as Python writes it, with any unit after it, as the reader writes it. Other text is left alone.

    1.234 becomes 1,2340, since 1,234 could not be typed back.
    """
    if _RATIO.fullmatch(text):
        return ":".join(map(local_number, text.split(":")))
    if language_code() == ENGLISH or not (found := _NUMBER.fullmatch(text)):
        return text
    whole, decimals, rest = found.groups("")
    looks_grouped = len(decimals) == 3 and 0 < abs(int(whole.replace(",", ""))) < 1000 and not rest.startswith("e")
    return whole.replace(",", THOUSANDS_MARK) + f",{decimals}" * bool(decimals) + "0" * looks_grouped + rest


@contextmanager
def worded(wording: Mapping[str, str] | None) -> Iterator[None]:
    """Inside the block, these messages stand in for others. With None they are as written, whatever is chosen."""
    before = _wording.set(wording)
    try:
        yield
    finally:
        _wording.reset(before)


@contextmanager
def one_subject() -> Iterator[None]:
    """A request, a command or a public call, in which `choose_wording` holds. An inner block is part of the outer."""
    with worded({}) if _wording.get() is None else nullcontext():
        yield


def choose_wording(wording: Mapping[str, str]) -> None:
    if _wording.get() is not None:
        _wording.set(wording)


def _reworded(message: str) -> str:
    return (_wording.get() or {}).get(message, message)


def cache_by_language(make: Callable[_Arguments, _Made]) -> Callable[_Arguments, _Made]:
    """Like `functools.cache`, for what holds translated text: each catalogue has its own results."""
    cache_of = cache(lambda _: cache(make))

    @wraps(make)
    def cached(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Made:
        in_this_language: Callable[..., _Made] = cache_of(_catalogue.get())
        with worded(None):
            return in_this_language(*arguments, **keywords)

    return cached


def gettext(message: str, /, **values: object) -> str:
    # A catalogue keeps its own header under the empty message.
    return _filled(_catalogue.get().gettext(_reworded(message)), values) if message else ""


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> str:
    """The form that suits `count`. The message may use {count}, which a value of that name overrides."""
    form = _catalogue.get().ngettext(_reworded(singular), _reworded(plural), count)
    return _filled(form, {"count": count} | values)


def pgettext(context: str, message: str, /, **values: object) -> str:
    """For a word that has several senses; `context` tells the translator which."""
    return _filled(_catalogue.get().pgettext(context, message), values)


def N_(message: str) -> str:
    """Marks a message in a table or a class, where the reader is not yet known. `gettext` gets it when it is shown."""
    return message


def translated(labels: Mapping[str, str]) -> dict[str, str]:
    """A table of labels that are marked with `N_`, for showing."""
    return {key: gettext(label) for key, label in labels.items()}


def _filled(template: str, values: dict[str, object]) -> str:
    if language_code() != ENGLISH:
        as_given = {"name", *re.findall(r'["“]\{(\w+)\}', template)}
        values = {
            key: local_number(str(value)) if isinstance(value, str | float) and key not in as_given else value
            for key, value in values.items()
        }
    if not values:
        return template
    text = template.format(**values)
    for words, joined in _BEFORE_A_DAY.get(language_code(), ()) if ":" in text else ():
        text = words.sub(joined, text)
    return text


def all_of(items: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *first, last = list(items) or [""]
    return gettext("{first} and {last}", first=", ".join(first), last=last) if first else last


def one_of(items: Iterable[str]) -> str:
    """As in "a, b or c"."""
    *first, last = list(items) or [""]
    return gettext("{first} or {last}", first=", ".join(first), last=last) if first else last


def paragraph(*sentences: str | None) -> str:
    """Whole sentences one after another, without the empty ones."""
    return " ".join(filter(None, sentences))


def sentence_of(clauses: Iterable[str]) -> str:
    """Clauses that could each stand alone, as one sentence with semicolons."""
    text = "; ".join(clauses)
    return f"{capitalised(text)}." if text else ""


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves units and names as they are."""
    return text[:1].upper() + text[1:]
