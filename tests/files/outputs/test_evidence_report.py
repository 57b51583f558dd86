"""A set-up's charts, and its report as the page sends it."""

import json
import re
import tomllib
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest
from support import EXAMPLE_SITE
from visitors import Plant

import sedcore
from sedcore.analysis.calibration.setup.evidence import Evidence
from sedcore.figures.calibration.evidence import evidence_charts
from sedcore.service.jobs import queue as jobs
from sedcore.service.tasks.set_up import set_up_of, set_up_task

pytestmark = pytest.mark.slow

SITE = tomllib.loads(EXAMPLE_SITE) | {"name": "<b>T2</b>"}
SITE["tests"]["vane"] = [{"concentration": f"{share} %w/w", "yield_stress": f"{share - 40} Pa"} for share in (50, 60)]


def task(site):
    return set_up_task(json.dumps(site).encode(), lambda share: None)


@pytest.fixture(scope="module")
def content():
    return task(SITE)


def test_the_page_sends_its_owner_the_report_and_the_plant_for_the_question_asked(content, tmp_path):
    server = Plant(tmp_path)
    engineer = server.signed_in("engineer")
    job = server.queue.submit(server.accounts.all()[0].id, "set-up", b"")
    server.queue.report(server.queue.claim(*server.queue.waiting()), status=jobs.DONE, result=content)
    question = {"bed_limit": "3,5 m", "underflow_concentration": "59 %w/w"}

    plant = sedcore.Scenario.from_dict(tomllib.loads(engineer.get(f"/set-up-plant/{job}", query_string=question).text))
    assert plant.limits.max_bed_level == 3.5
    assert plant.site.to_dict() == SITE

    report = engineer.get(f"/set-up-report/{job}", query_string=question).text
    words = re.sub(r"(?s)<(script|style|pre).*?</\1>", "", report)
    figures = re.search(r"take \D*(\d+) t/h \((\d+) to (\d+)\) at 59.0 %w/w with the bed under 3.50 m", words).groups()
    answer = sedcore.most_throughput(plant, "59 %w/w")
    expected = 3.6 * np.array([answer.state.duty.feed_solids * 2750, *answer.range["feed_solids_kg_s"]])
    assert [int(figure) for figure in figures] == pytest.approx(expected, rel=0.05)  # they have two digits
    assert all(text in words for text in ("18 m/h", "20 Pa", "Material: lab-fitted", "model leaves out"))
    assert "<b>T2" not in report
    assert server.signed_in("admin").get(f"/set-up-report/{job}").status_code == 404


@pytest.mark.parametrize(
    ("kind", "measured", "in_metric", "in_us"),
    [
        ("bed_level", 3.048, 3.048, 10),
        ("bed_pressure", 6894.757, 6.894757, 1),
        ("settling", 0.3048 / 3600, 0.3048, 1),
        ("svi", 0.12, 120, 120),
        ("loading", 4 / 15, 50, 50),  # by weight, at 2750 kg/m³
        ("residence", 4 / 15, 50, 50),
        ("cylinder", 0.254, 254, 10),
    ],
)
def test_each_kind_of_evidence_is_drawn_in_its_units_and_a_point_left_out_stands_apart(
    content, kind, measured, in_metric, in_us
):
    values = np.full(3, measured)
    places = tuple(("readings", row) for row in range(3))
    used = np.array([True, False, True])
    x = np.array([0.05, 0.1, 0.15])
    evidence = Evidence(kind, "", places, x, np.full(3, np.nan), values, values, 0.9 * values, 1.1 * values, used)
    set_up = replace(set_up_of(content), evidence=(evidence,))
    for units, shown in (("metric", in_metric), ("us", in_us)):
        chart, vane = (go.Figure(each.figure.to_dict()) for each in evidence_charts(set_up, units))
        traces = {trace.name: trace.to_plotly_json() for trace in evidence_charts(set_up, units)[0].figure.data}
        assert list(traces["Measured"]["y"]) == pytest.approx([shown] * 2)
        assert list(traces["Left out"]["y"]) == pytest.approx([shown])
        assert np.nanmin(traces[""]["y"]) < shown < np.nanmax(traces[""]["y"])
        assert (len(chart.data), len(vane.data)) == (4, 2)
