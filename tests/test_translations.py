"""Every message has its translations, and what a reader is shown can be typed back."""

from datetime import datetime, timedelta

import pytest
from babel.messages import Message
from support import t1
from translations import extracted, faults, updated

import sedcore
from sedcore import catalogues
from sedcore.catalogues import CORRECTIONS, catalogue, placeholders_match
from sedcore.files.outputs.run import output_files, trends_csv
from sedcore.language import for_programs, gettext, ngettext, speaking
from sedcore.model.quantities.dates import clock_text, weekday, weekday_number
from sedcore.model.quantities.numbers import as_meant, parse_number, rounded

TRANSLATED = ["es", "pt_BR"]


@pytest.fixture(params=TRANSLATED)
def language(request):
    with speaking(catalogue(request.param)):
        yield request.param


def test_no_message_lacks_a_translation_or_a_placeholder():
    template = extracted()
    assert len(template) > 3000
    for code in TRANSLATED:
        shipped = updated(code, template)
        assert (faults(shipped), list(shipped.obsolete)) == ([], [])
    template.add("Not yet {translated}.")
    assert faults(updated("es", template)) == ["No translation: Not yet {translated}."]


@pytest.mark.parametrize(
    ("english", "own", "matches"),
    [
        ("{a} of {b}", "{b}: {a}", True),
        ("{a} of {b}", "{a}", False),
        ("{a}", "{a} {", False),
        ("{a}", "{a.__class__}", False),
        (("one", "{count}"), ("uno", "{count}", "{count}"), True),
        (("one", "{count}"), ("uno", "{count}", "muchos"), False),
    ],
)
def test_placeholders_must_be_those_of_the_english(english, own, matches):
    assert placeholders_match(Message(english, own)) is matches


@pytest.mark.parametrize("value", [0.0123, 0.764, 1.234, 2.24, -53.2, 1200, 1756, 12500, 1234000, 2.5e-7])
def test_a_printed_number_has_no_point_and_is_typed_back(language, value):
    shown = rounded(value, 4)
    assert "." not in shown
    assert parse_number(as_meant(shown)) == pytest.approx(value, rel=1e-12)


def test_a_point_that_may_group_thousands_is_refused_only_where_it_may(language):
    with pytest.raises(ValueError, match="1200"):
        parse_number(as_meant("1.200"))
    assert [parse_number(as_meant(typed)) for typed in ("1.2", "0.200", "1.2000")] == [1.2, 0.2, 1.2]
    with for_programs():
        assert parse_number(as_meant("1.200")) == 1.2


def test_a_printed_day_is_typed_back(language):
    week = [datetime(2026, 1, 5, 6) + timedelta(days=number) for number in range(7)]
    assert [weekday_number(weekday(day)) for day in week] == list(range(7))
    assert clock_text(week[3], with_date=False) == {"es": "jue 06:00", "pt_BR": "qui 06:00"}[language]
    assert clock_text(week[3], with_date=True) == "2026-01-08 06:00"


def test_values_are_written_the_readers_way_but_names_are_left(language):
    assert gettext("Unit {name}: {text}", name="1.5", text="2.24 m").endswith("1.5: 2,24 m")
    cells = [ngettext("{count} cell", "{count} cells", count) for count in (1, 2)]
    assert cells == {"es": ["1 celda", "2 celdas"], "pt_BR": ["1 célula", "2 células"]}[language]


def test_a_run_is_told_in_the_language_and_its_files_stay_as_they_are(language, tmp_path):
    scenario = t1(duration="2 h", **{"solver.cells": 30})
    run = sedcore.simulate(scenario)
    assert {"es": "la descarga es de 57,0", "pt_BR": "o underflow é de 57,0"}[language] in str(sedcore.verdict(run))
    sedcore.save(scenario, tmp_path / "local.toml")
    files = output_files(run), trends_csv(run, "us")
    with for_programs():
        sedcore.save(scenario, tmp_path / "english.toml")
        assert (output_files(run), trends_csv(run, "us")) == files
    assert (tmp_path / "local.toml").read_bytes() == (tmp_path / "english.toml").read_bytes()


def test_a_site_corrects_a_word_and_a_faulty_correction_is_left_out(tmp_path, monkeypatch, caplog):
    pairs = {"Rake": "Rastrillo", "Unit {name}: {text}": "Equipo {nombre}", "No such message": "Nada"}
    entries = "".join(f'msgid "{english}"\r\nmsgstr "{own}"\r\n\r\n' for english, own in pairs.items())
    (tmp_path / "es.po").write_text(entries + 'msgid "Pump"\nmsgstr "Impulsión"\n', encoding="utf-8-sig")
    monkeypatch.setenv(CORRECTIONS, str(tmp_path))
    found = catalogues.messages.__wrapped__("es")
    assert [found[each].string for each in ("Rake", "Pump", "Paste")] == ["Rastrillo", "Impulsión", "Pasta"]
    assert found["Unit {name}: {text}"].string == "Unidad {name}: {text}"
    assert [record.args[1] for record in caplog.records] == [4, 7]
