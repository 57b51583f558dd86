"""The reader's messages can be translated, and no choice or number depends on the language."""

from gettext import NullTranslations

import pytest
from bracketed import in_brackets, untranslated
from exporting import EXPORTS, table
from table_forms import read

from sedcore import InputError
from sedcore.files.tables import HISTORIAN, Mapping, Question
from sedcore.files.tables.roles.mapping import signature
from sedcore.language import speaking
from sedcore.model.columns.bad_samples import bad_sample_label
from sedcore.service.tasks.previews import preview_of

AMBIGUOUS = 'Time,Underflow (ml/d),,Quality\n01/02/2026 06:00,"1,234",5,A\n01/02/2026 07:00,"1,250",6,B\n'


@pytest.mark.parametrize("file", sorted(EXPORTS.glob("*.csv")), ids=lambda file: file.name)
def test_no_note_or_refusal_has_untranslated_words(file):
    with in_brackets():
        try:
            said = read(file.read_bytes()).dialogue.notes
        except InputError as error:
            said = [str(error), *getattr(error, "options", {}).values()]
    assert not untranslated(" ".join(said))


def test_answers_given_in_one_language_hold_in_another():
    answers = {}
    with in_brackets():
        for key, answer in (("quality", "A"), ("dates", "day-first"), ("ml", "mega"), ("decimal", "comma")):
            with pytest.raises(Question) as asked:
                read(AMBIGUOUS, **answers)
            assert asked.value.key == key
            assert answer in asked.value.options
            assert not untranslated(asked.value.text)
            answers[key] = answer
        translated = preview_of(AMBIGUOUS.encode(), HISTORIAN, Mapping(answers=answers), {})
    remembered = {signature(translated.table, HISTORIAN): translated.mapping.model_dump_json()}
    english = preview_of(AMBIGUOUS.encode(), HISTORIAN, Mapping(), remembered)
    assert english.remembered
    for found in (translated, english):
        pump = found.reading.of("underflow")
        assert (pump.unit, pump.values[0], pump.bad) == ("ML/d", 1.234, {"quality B": 1})
    with in_brackets():
        assert bad_sample_label("quality B") == "⟦quality B⟧"


def test_a_page_leaves_out_the_options_of_a_command_in_any_language():
    content = table("Time (h),Underflow (m3/h),Blanket depth (m)", (0, 900, 2), (1, 900, 3)).encode()
    with in_brackets():
        dialogue = preview_of(content, HISTORIAN, Mapping(), {}).reading.dialogue
        chosen = Mapping.from_dict({"columns": {"3": {"role": "blanket_depth"}}})
        problem = preview_of(content, HISTORIAN, chosen, {}).problem
    [note] = dialogue.notes
    assert "--convert" in note
    assert problem.startswith('⟦Column "Blanket depth (m)": A depth can be')
    assert problem.endswith("down from the surface.⟧")
    assert dialogue.on_page[note] == f'⟦"Blanket depth (m)" is not used.⟧ {problem}'


class Counting(NullTranslations):
    calls = 0

    def gettext(self, message):
        self.calls += 1
        return message


def test_a_longer_table_needs_no_more_messages():
    def calls_for(count):
        rows = [(hour, f'"1,{100 + hour} ml/d"', "Bad" if hour % 5 == 4 else 57 + hour / 1000) for hour in range(count)]
        content = table("Time (h),Underflow (ml/d),Underflow density (%w/w)", *rows)
        catalogue = Counting()
        with speaking(catalogue):
            assert read(content, ml="mega", decimal="comma").of("underflow").values.size == count
        return catalogue.calls

    # The first reading fills caches, and the layout is judged from the first 200 rows.
    calls_for(250)
    assert calls_for(750) == calls_for(250)
