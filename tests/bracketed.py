"""A language that is English in brackets, which shows the words that did not pass through gettext."""

import re
from gettext import NullTranslations

from sedcore.language import speaking


class Brackets(NullTranslations):
    def gettext(self, message):
        return f"⟦{message}⟧"

    def ngettext(self, singular, plural, count):
        return self.gettext(singular if count == 1 else plural)

    def pgettext(self, context, message):
        return self.gettext(message)


def in_brackets():
    return speaking(Brackets())


def untranslated(text):
    """The words of four letters or more that stand outside every bracket."""
    while (shorter := re.sub("⟦[^⟦⟧]*⟧", " ", text)) != text:
        text = shorter
    return re.findall(r"[A-Za-z]{4,}", text)
