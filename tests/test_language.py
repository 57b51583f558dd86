"""Messages are looked up whole and filled in last, and the check finds those that could not be."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from bracketed import in_brackets
from check_text import faults_in

from sedcore.language import all_of, gettext, ngettext, sentence_of


def test_a_value_is_never_read_as_a_template():
    assert gettext('"{text}" is not a number.', text="{text.__class__}") == '"{text.__class__}" is not a number.'
    assert gettext('Write { unit = "h" }.') == 'Write { unit = "h" }.'


def test_a_language_holds_for_its_own_thread_and_block():
    with ThreadPoolExecutor(1) as other, in_brackets():
        assert ngettext("{count} row", "{count} rows", 2) == "⟦2 rows⟧"
        assert other.submit(gettext, "Run").result() == "Run"
    assert gettext("Run") == "Run"


def test_lists():
    assert [all_of("abc"[:count]) for count in range(4)] == ["", "a", "a and b", "a, b and c"]
    assert sentence_of(["the bed rises", "solids overflow"]) == "The bed rises; solids overflow."


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ('def f(): return "The bed is full."', "not marked"),
        ('def f(n): return f"{n} rows"', "not marked"),
        ('def f(x): return gettext("The bed {verb}.", verb="falls under" if x else "")', "not marked"),
        ('TITLE = gettext("Run")', "translated on import"),
        ('def f(name): return gettext("Row ") + name', "spliced"),
        ('def f(): return gettext("Bed level").lower()', "reshaped"),
    ],
)
def test_the_check_finds(source, cause):
    [(line, found)] = faults_in(source)
    assert (line, found[: len(cause)]) == (1, cause)


def test_the_check_passes_what_is_marked_or_exempt():
    source = 'TITLE = N_("Run")\n# untranslated: SQL\nQUERY = (\n    "select name from users"\n)\nOTHER = "Not this"'
    assert [line for line, _ in faults_in(source)] == [6]
