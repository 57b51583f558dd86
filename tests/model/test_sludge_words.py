"""A sludge's reader meets no slurry words, and a slurry's reader no sludge words."""

import json
import re
from string import Formatter

import pytest
from bracketed import in_brackets
from support import SLURRY_WORDS, clarifier
from typer.testing import CliRunner

import sedcore
from sedcore import figures
from sedcore.cli import app
from sedcore.language import gettext, one_subject
from sedcore.model.display import Display
from sedcore.model.sludge_words import SLUDGE_WORDING

CLARIFIER = clarifier(**{"limits.max_bed_level": "1 m", "limits.max_overflow_concentration": "30 mg/L"})


def prose(value):
    """The strings of plain data that could be read as words, without its keys."""
    if isinstance(value, dict):
        value = [inner for key, inner in value.items() if key not in ("regime", "kind", "limit_kind")]
    if isinstance(value, list | tuple):
        return " | ".join(map(prose, value))
    return value if isinstance(value, str) else ""


def test_each_wording_has_the_values_of_its_message_and_no_slurry_word():
    def values(message):
        return {name for _, name, _, _ in Formatter().parse(message) if name}

    for message, wording in SLUDGE_WORDING.items():
        assert values(wording) == values(message)
        assert not SLURRY_WORDS.search(re.sub(r"\{\w+\}", "", wording))


@pytest.mark.slow
def test_no_output_for_a_sludge_has_a_slurry_word():
    result = sedcore.simulate(sedcore.upset(CLARIFIER, "return-trip"))
    state = sedcore.steady_state(CLARIFIER)
    swept = sedcore.sweep(CLARIFIER, sedcore.Axis.over(CLARIFIER, "operation.schedule.0.underflow", 100, 600, 2))
    drawn = [
        *(figures.trends_figure(result, view=view) for view in ("main", "load", "duty", "settings")),
        figures.compared_trends([result, result]),
        figures.flux_figure(state),
        figures.schedule_figure(CLARIFIER),
        figures.operating_figure(sedcore.operating_chart(CLARIFIER, 5)),
        figures.sweep_figure(swept),
    ]
    outputs = [
        *(prose(figure.to_dict()) for figure in drawn),
        str(sedcore.verdict(result)),
        str(swept.verdict()),
        str(sedcore.find_setting(CLARIFIER).verdict()),
        sedcore.most_throughput(CLARIFIER, "9 g/L").sentence(),
        sedcore.pump_for_density(CLARIFIER, "40 g/L").sentence(),
        re.sub(r"(?s)<(script|style|pre).*?</\1>|<[^>]*>", " ", sedcore.report_html(result)),
    ]
    assert "escape in the effluent" in " ".join(outputs)
    assert [part for output in outputs for part in output.split(" | ") if SLURRY_WORDS.search(part)] == []


def test_the_command_line_words_its_sentences_and_keeps_its_keys(tmp_path):
    sedcore.save(CLARIFIER, tmp_path / "clarifier.toml")
    answer = json.loads(CliRunner().invoke(app, ["steady", str(tmp_path / "clarifier.toml")]).stdout)
    assert "leave in the return" in prose(answer)
    assert {"underflow_concentration", "bed_level_m"} <= answer.keys()


def test_columns_keep_their_names():
    swept = sedcore.sweep(CLARIFIER, sedcore.Axis.over(CLARIFIER, "operation.schedule.0.underflow", 500, 600, 2))
    with one_subject():
        Display.of(CLARIFIER)
        assert "Highest bed level (m)" in swept.table().columns


def test_an_error_is_in_the_words_of_its_material():
    changes = {"operation.schedule.0.feed_flow": None, "operation.schedule.0.feed_solids": "1 t/h"}
    changes["operation.schedule.0.feed_concentration"] = 0
    with pytest.raises(sedcore.InputError, match="the MLSS must be above zero"):
        CLARIFIER.replace(changes)
    with pytest.raises(sedcore.InputError, match="the feed density must be above zero"):
        sedcore.preset("tailings-steady").replace(changes)


def test_the_words_are_translated_and_last_no_longer_than_their_subject():
    with in_brackets(), one_subject():
        Display.of(CLARIFIER)
        assert gettext("Feed density") == "⟦MLSS⟧"
        Display.of(sedcore.preset())
        assert gettext("Feed density") == "⟦Feed density⟧"
    Display.of(CLARIFIER)
    assert gettext("Feed density") == "Feed density"
