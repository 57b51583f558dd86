"""The translations: those that ship with Sedcore, and a site's corrections over them."""

import io
import logging
import os
import re
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po

from .language import ENGLISH

FOLDER = Path(__file__).parent / "locales"
# The folder of a site's own es.po and pt_BR.po. It is in the environment, so that the workers have it too.
CORRECTIONS = "SEDCORE_TRANSLATIONS"
# The comment on the messages that the browser needs.
IN_SCRIPTS = "In scripts"  # untranslated: for translators

_log = logging.getLogger(__name__)


def forms_of(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    return list(text) if isinstance(text, tuple | list) else [text or ""]


def placeholders_match(message: Message) -> bool:
    """Each form has those of its English, and no stray brace."""

    def braces(text: str) -> set[str]:
        return set(re.findall(r"\{\w+\}|[{}]", text))

    english, own = forms_of(message.id), forms_of(message.string)
    # A language may have more plurals than English, such as one for millions.
    return all(braces(form) == braces(english[-1 if place else 0]) for place, form in enumerate(own))


def _read(file: Path, code: str) -> Catalog:
    with file.open(encoding="utf-8-sig") as stream:
        return read_po(stream, locale=code, abort_invalid=True)


@cache
def messages(code: str) -> Catalog:
    """A correction that would not work is logged, and left out."""
    found = _read(FOLDER / f"{code}.po", code)
    own = Path(os.environ.get(CORRECTIONS, "")) / f"{code}.po"
    if not os.environ.get(CORRECTIONS) or not own.exists():
        return found
    try:
        corrections = [each for each in _read(own, code) if each.id and all(forms_of(each.string))]
    except (OSError, PoFileError, ValueError) as error:
        _log.warning("%s is not used: %s", own, error)
        return found
    for correction in corrections:
        if (shipped := found.get(correction.id, correction.context)) and placeholders_match(correction):
            shipped.string = correction.string
        else:
            _log.warning("%s, line %s: no such message, or other placeholders.", own, correction.lineno)
    return found


@cache
def catalogue(code: str) -> NullTranslations:
    if code == ENGLISH:
        return NullTranslations()
    compiled = io.BytesIO()
    write_mo(compiled, messages(code))
    compiled.seek(0)
    return GNUTranslations(compiled)
