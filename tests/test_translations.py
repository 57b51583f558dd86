"""Every message has its translations, and what a reader is shown can be typed back."""

from datetime import datetime, timedelta
from typing import get_args

import pytest
from babel.messages import Message
from support import t1
from translations import extracted, faults, updated

import sedcore
from sedcore import catalogues
from sedcore.catalogues import CORRECTIONS, catalogue, placeholders_match
from sedcore.editing.draft import Context, as_typed, with_unit
from sedcore.editing.fields import converted_table
from sedcore.editing.site.form import SiteForm
from sedcore.files.outputs.run import output_files, trends_csv
from sedcore.language import for_programs, gettext, ngettext, speaking
from sedcore.model.operating.row import Row
from sedcore.model.operating.sharing import Split
from sedcore.model.plant.prices import Prices
from sedcore.model.quantities.dates import clock_text, weekday, weekday_number
from sedcore.model.quantities.numbers import as_meant, parse_number, rounded
from sedcore.model.quantities.spans import read_span
from sedcore.model.quantities.units import LENGTH, TIME
from sedcore.model.quantities.values import Measure
from sedcore.service.tracking.rounds import read_past_time
from sedcore.simulation.notices import OfUnits, Stop, StopCause
from sedcore.text.places import refusal_text
from sedcore.text.site import site_tables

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


@pytest.mark.parametrize(
    ("typed", "forms"), [("8.000", "8000 o 8."), ("1.100", "1100 o 1,1."), ("6,500", "6500 o 6,5.")]
)
def test_an_ambiguous_number_is_quoted_as_typed_with_two_plain_forms(typed, forms):
    with speaking(catalogue("es")):
        value = with_unit(typed, "h")
        assert as_typed(value, "h") == (typed, "h")
        with pytest.raises(ValueError) as refusal:
            Measure.parse(value, TIME)
    assert str(refusal.value) == f'"{typed}" es ambiguo. Escriba {forms}'
    with pytest.raises(ValueError, match="is ambiguous"):
        Measure.parse(value, TIME)


def test_a_price_takes_its_fields_unit_with_or_without_a_currency(language):
    def water(typed):
        return Prices.from_dict({"water": with_unit(typed, "/m3")}).water

    prices = [water(typed) for typed in ("2,40", "R$ 2,40", "2,40 USD", "$2,40/m3", "R$ 2,40 por m3")]
    assert [(price.si, price.currency) for price in prices] == [(2.4, each) for each in ("", "R$", "USD", "$", "R$")]
    with pytest.raises(sedcore.InputError, match='"0,8 /m3"'):
        water("barato")
    with pytest.raises(sedcore.InputError, match=r'"1\.200"'):
        water("R$ 1.200")


def test_the_day_comes_first_only_where_people_write_it_so(language):
    typed = ("31/12/2026 18:00", "5-1-2026 6:30", "05/01/2026", "31/02/2026", "20/10/70")
    read = ["2026-12-31 18:00", "2026-01-05 06:30", "2026-01-05", "31/02/2026", "20/10/70"]
    assert [with_unit(each, "") for each in typed] == read
    assert read_past_time("05/01/2026 14:30", datetime(2026, 6, 1)) == datetime(2026, 1, 5, 14, 30)
    with pytest.raises(sedcore.InputError):
        t1().replace({"operation.start": "31/12/2026 18:00"})
    with for_programs():
        assert with_unit("05/01/2026", "") == "05/01/2026"


def test_a_sites_tests_and_examples_are_written_the_readers_way(language):
    rate = {"concentration": "12 %w/w", "velocity": "9.5 m/h"}
    draft = {"tests": {"settling": [rate]}}
    form = SiteForm(draft, Context.of({}, "metric"))
    assert next(form.tests()).rows[0]["velocity"] == "9,5"
    spans = [item.blank for items in form.equipment().values() for item in items if item.path.endswith("span")]
    assert spans == ["0 a 6 m", "0 a 100 kPa"]
    assert read_span(spans[0], LENGTH) == (0, 6, "m")
    tank = {"diameter": "30 m", "wall_height": "4 m", "feedwell_depth": "1.5 m", "floor_slope": "9.5 deg"}
    today = {"feed_solids": "420 t/h", "feed_concentration": "22.5 %w/w", "underflow_concentration": "56 %w/w"}
    site = sedcore.Site.from_dict(draft | {"solids_density": "2.7 t/m3", "vessel": {"tank": tank}, "readings": [today]})
    cells = {cell for rows in site_tables(site).values() for row in rows for cell in row}
    assert {"9,5 m/h", "22,5 %w/w", "1,5 m", "9,5°"} <= cells


def test_a_split_and_a_service_are_shown_the_readers_way_and_typed_back(language):
    row = {"split": "33.3:33.3:33.4", "service": "out"}
    [shown] = converted_table(Context.of({}, "metric"), "", "", [row], dict.fromkeys(row, ("", None))).rows
    assert shown == {"split": "33,3:33,3:33,4", "service": {"es": "fuera", "pt_BR": "fora"}[language]}
    with for_programs():
        assert Split.parse(shown["split"]).weights == (33.3, 33.3, 33.4)
        assert Row.from_dict({"at": "0 h", "unit": "A", "service": shown["service"]}).to_dict()["service"] == "out"


def test_a_computed_value_is_shown_short_and_a_typed_one_whole(language):
    context = Context.of({}, "metric")
    lengths = ("456.696", "45.03633", "530.929", "4.88333", "1234.56", "12.345", "0.125")
    shown = ["456,7", "45,04", "530,9", "4,88", "1234,56", "12,3450", "0,125"]
    assert [context.shown(f"{length} m", "length") for length in lengths] == shown


def test_a_day_takes_its_article_and_a_time_since_the_start_none(language):
    days = [clock_text(datetime(2026, 1, day, 6), with_date=False) for day in (5, 10)]
    told = [gettext("solids overflow at {time}", time=time).split(" ", 2)[2] for time in (*days, "13 h")]
    expected = {"es": ["el lun 06:00", "el sáb 06:00", "en 13 h"], "pt_BR": ["na seg 06:00", "no sáb 06:00", "em 13 h"]}
    assert told == expected[language]


def test_a_page_names_a_place_in_words_and_a_file_by_its_keys(language):
    problems = sedcore.InputError.at(("operation", "schedule", 1, "at"), "…").problems
    expected = {"es": "Programa fila 2, inicio: …", "pt_BR": "Programação linha 2, início: …"}
    assert refusal_text(sedcore.InputError(problems)).replace(",", "") == expected[language].replace(",", "")
    assert "operation.schedule" in refusal_text(sedcore.InputError(problems, "plant.toml"))


def test_a_notice_says_that_a_name_is_a_units(language):
    stop = Stop(kind=get_args(StopCause)[0])
    told = OfUnits(kind=stop.kind, notice=stop, units=("A",)).text
    assert told == {"es": "En la unidad A: ", "pt_BR": "Na unidade A: "}[language] + stop.text
