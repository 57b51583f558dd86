"""The words of fits and replays. Those of the stored ones are what release 0.1.0 said of them."""

from dataclasses import replace

import plotly.graph_objects as go
import pytest
from bracketed import in_brackets, untranslated
from exporting import data_of
from support import ROOT

import sedcore
from sedcore import figures
from sedcore.analysis.calibration.lab.findings import Remedy, fit_findings
from sedcore.analysis.calibration.lab.outcome import CylinderFit
from sedcore.analysis.calibration.lab.ranges import Parameter
from sedcore.analysis.calibration.plant.quality import Balance, quality
from sedcore.analysis.calibration.replay.findings import replay_findings
from sedcore.analysis.calibration.replay.outcome import Replay
from sedcore.model.display import Display
from sedcore.text.calibration.lab import fit_report
from sedcore.text.calibration.quality import _tonnes, quality_report
from sedcore.text.calibration.replay import replay_report, story

RELEASED = ROOT / "tests" / "released"


@pytest.fixture(scope="module")
def fit():
    return CylinderFit.from_bytes((RELEASED / "0.1.0-fit.json").read_bytes())


@pytest.fixture(scope="module")
def replay():
    return Replay.from_bytes((RELEASED / "0.1.0-replay.npz").read_bytes())


def test_a_stored_fit_opens_and_reads_as_it_did(fit):
    report = fit_report(fit_findings(fit))
    assert report.headline == "The fitted laws follow the test to 0.0029 mm RMS."
    assert report.cautions[0] == (
        "The data cannot determine: free settling velocity v0, hindrance coefficient r, gel point, "
        "stress scale sigma0, stress exponent k. "
        "Add tests at other concentrations, and a taller column or a longer test."
    )
    assert report.parameters[2:4] == [
        ["Hindrance coefficient r", "0.00842 m³/kg", "any", "no"],
        ["Gel point", "35.1 %w/w", "0.0451 to 100", "no"],
    ]
    assert report.unit_areas[1] == ["220 g/L", "0.0231", "0.0302"]


@pytest.mark.parametrize(("units", "top"), [("metric", 350), ("us", 350 / 25.4), ("model", 350)])
def test_a_stored_fit_is_drawn(fit, units, top):
    figure = figures.fit_figure(fit, units)
    go.Figure(figure.to_dict())  # validates it
    curve, readings, residuals = figure.data
    assert (curve.y[0], readings.y[0]) == pytest.approx((top, top), rel=1e-5)
    assert len(residuals.y) == 5
    laws = go.Figure(figures.fitted_laws_figure(fit, units).to_dict())
    assert [trace.name for trace in laws.data] == ["Settling velocity", "Bed stress"]


def test_a_stored_replay_opens_reads_as_it_did_and_gives_a_what_if(replay):
    report = replay_report(replay_findings(replay))
    assert report.headline == (
        "Over the last 8.5 h the model misses the bed level by 0.19\xa0m. "
        "For the bed level, holding the last value does better."
    )
    assert report.notices == [
        "In the stretch from 0 h: The underflow exceeds the feed from 3 h to 4 h. "
        "The vessel is taken to stay full on 337 m³ (89\xa0036 gal) of clear make-up water.",
        "The gap of 18 h from 12 h is not replayed. The replay starts again from the bed level measured after it.",
    ]
    assert sedcore.Engine(replay.what_if("31 h")).read("inventory_kg") == pytest.approx(801_136.5)


@pytest.mark.parametrize(
    ("undetermined", "remedy", "advice"),
    [
        ([], None, "The tests cover"),
        (["n"], Remedy.OTHER_CONCENTRATIONS, "hindrance exponent n. Add tests at other concentrations."),
        (["k"], Remedy.MORE_LOAD, "stress exponent k. Add a taller column or a longer test."),
        (["factor at 5 g/t"], Remedy.MORE_READINGS, "settling factor at 5 g/t. Add more readings at each dose."),
    ],
)
def test_the_advice_suits_what_is_undetermined(fit, undetermined, remedy, advice):
    findings = fit_findings(replace(fit, parameters=[Parameter(key, 1, 0.1, 10, False) for key in undetermined]))
    assert findings.remedy is remedy
    assert advice in fit_report(findings).cautions[0]


def test_every_word_can_be_translated(fit):
    with in_brackets():
        data = data_of("long-gap.csv")
        found = replace(sedcore.replay(data, meter="feed", fit=False), imbalance=0.03)
        lab = fit_report(fit_findings(fit, data.scenario))
        checked = quality_report(quality(data))
        replayed = replay_report(replay_findings(found))
        texts = [lab.headline, *lab.cautions, lab.unit_area_note, checked.headline, *checked.findings]
        texts += [str(found.verdict()), str(story(found, "metric")), found.what_if().name, *checked.table[0]]
        texts += [cell for row in (*lab.parameters, *lab.unit_areas, *replayed.scores) for cell in row]
    headings = {word for signal in data.signals.values() for word in untranslated(signal.heading)}
    assert set(untranslated(" ".join(texts))) <= headings


@pytest.mark.parametrize(("stored", "change"), [(10, "gained"), (-10, "lost")])
def test_a_bed_that_shrinks_is_said_to_lose(stored, change):
    display = Display.of(sedcore.preset("tailings-steady").replace({"material.solids_density": "2700 kg/m3"}))
    assert _tonnes(Balance(100, 100 - stored, stored), display).endswith(f"The bed {change} about 27.0 t.")
