"""The Set-up page's form: what is typed becomes a site, and each mistake is marked at its field."""

import json
import re

import pytest
from plotly.io.json import to_json_plotly
from support import SLURRY_WORDS

import sedcore
from callbacks.plant.site import respond
from sedcore.files.tables import CYLINDER, Mapping, interpret, read_table
from sedcore.language import one_subject
from sedcore.model.errors import Problem

TAILINGS = {
    "solids_density": "2,75",
    "vessel.tank.diameter": "45",
    "vessel.tank.wall_height": "3",
    "vessel.tank.feedwell_depth": "1,5",
    "vessel.tank.floor_slope": "3 m",
    "vessel.tank.outlet_diameter": "2",
    "readings.0.feed_solids": "950",
    "readings.0.feed_concentration": "28 %",
    "readings.0.underflow_concentration": "58",
    "readings.0.bed_level": "2,4",
}
PASTE = "pending.paste"
RIG = "Loading (t/m2h)\tU/F density (%)\tYield stress (Pa)\n0,4\t55\t60\n0,8\t51\t30"


def elements(content):
    if isinstance(content, list):
        for each in content:
            yield from elements(each)
    elif isinstance(content, dict):
        yield content["props"]
        yield from elements(content["props"].get("children"))


class Page:
    """Does what assets/plant/site.js does."""

    def __init__(self, units="metric", typed=TAILINGS):
        self.units = units
        self.reply = {"draft": None, "pressed": False}
        self.found = []
        self.do()
        self.type(typed)

    def do(self, op="", **action):
        request = self.reply | {"units": self.units, "action": op and {"op": op, **action}, "sequence": 1}
        with one_subject():
            self.reply = json.loads(to_json_plotly(respond(request, self._read, lambda _: self.found)))
        self.elements = list(elements(list(self.reply["parts"].values())))
        self.boxes = {each["data-site"]: each for each in self.elements if "data-site" in each}
        return self.reply

    def _read(self, _, files):
        return interpret(read_table(files[0]["content"].encode()), CYLINDER, Mapping())

    def type(self, typed):
        for path, text in typed.items():
            self.do("set", path=path, text=text, unit=self.boxes[path].get("data-unit"))

    @property
    def marks(self):
        """By the path of the first control under each."""
        marked = [each for each in self.elements if "data-problem" in each]
        paths = [[inner.get("data-site") for inner in elements(each["children"])] for each in marked]
        return {next(filter(None, path), ""): each["data-problem"] for path, each in zip(paths, marked, strict=True)}

    def site(self):
        assert self.do("solve")["site"], (self.marks, self.reply["refusal"])
        return sedcore.Site.from_dict(self.reply["site"])


def test_a_drawing_and_one_reading_make_a_site_and_other_units_only_change_what_is_shown():
    page = Page()
    site = page.site()
    assert site.densities.solids == 2750
    assert site.vessel.shape.heights == pytest.approx([0, 3, 6])
    assert site.vessel.shape.feed_height == pytest.approx(4.5)
    assert site.running[0].bed_level == 2.4
    assert [point["diameter"] for point in page.reply["picture"]["points"]] == [2, 45, 45]

    inputs = page.reply["inputs"]
    page.units = "us"
    assert page.do()["inputs"] == inputs
    assert page.boxes["vessel.tank.diameter"]["data-value"] == "147.64"
    page.type({"readings.0.feed_solids": "1000", "solids_density": "2650"})
    assert page.site().running[0].feed_solids == pytest.approx(907.185 / 3.6 / 2650)


def test_a_clarifier_is_asked_in_a_sludges_words_and_units():
    tank = {f"vessel.tank.{key}": "9" for key in ("wall_height", "feedwell_depth")} | {"vessel.tank.diameter": "90"}
    today = {"readings.0.influent": "5", "readings.0.feed_concentration": "3000", "readings.0.underflow": "2.5"}
    page = Page("us", {"kind": "clarifier", **tank, "vessel.tank.wall_height": "14", **today, "tests.svi": "120"})
    assert page.site().running[0].underflow_concentration * 1050 == pytest.approx(9)  # 3 g/L × 7.5 / 2.5
    texts = [each["children"] for each in page.elements if isinstance(each.get("children"), str)]
    assert {"MLSS", "Return flow", "Blanket above outlet"} <= set(texts)
    assert [text for text in texts if SLURRY_WORDS.search(text)] == []


def test_a_blank_field_is_marked_only_once_set_up_is_pressed():
    page = Page(typed={"vessel.tank.diameter": "forty"})
    assert page.marks == {"vessel.tank.diameter": '"forty" is not a number.'}
    reply = page.do("solve")
    assert reply["site"] is None
    assert reply["refusal"] == "Correct what is marked."
    assert {"vessel.tank.diameter", "vessel.tank.wall_height", "readings.0.feed_concentration"} <= page.marks.keys()
    assert page.boxes["vessel.tank.diameter"]["data-value"] == "forty"


def test_a_blank_row_is_no_evidence_and_does_not_shift_the_marks():
    page = Page()
    for _ in range(2):
        page.do("add-row", path="readings")
    third = {path.replace(".0.", ".2."): text for path, text in TAILINGS.items() if ".0." in path}
    page.type(third | {"readings.2.bed_level": "7"})
    assert list(page.marks) == ["readings.2.bed_level"]
    page.type({"readings.2.bed_level": "2.5"})
    assert len(page.site().readings) == 2
    page.found = [Problem(("readings", 1), "Check this.")]
    page.do()
    assert page.marks == {"readings.2.feed_solids": "Check this."}


def test_a_pasted_table_is_never_passed_over_or_counted_twice():
    page = Page()
    page.type({f"{PASTE}.text": RIG})
    assert page.do("solve")["site"] is None
    page.do("set", path=f"{PASTE}.choices.table0.stress", text="shear")
    page.type({f"{PASTE}.choices.table0.bed_height": "3 kg"})
    assert page.do("solve")["site"] is None
    assert list(page.marks) == [f"{PASTE}.choices.table0.bed_height"]
    page.type({f"{PASTE}.choices.table0.bed_height": "240"})
    tests = page.site().tests
    assert [row.solids_loading * 3.6 for row in tests.loading] == pytest.approx([0.4, 0.8])
    assert [row.bed_height for row in tests.loading] == pytest.approx([0.24, 0.24])
    assert [row.yield_stress for row in tests.vane] == [60, 30]

    page.type({f"{PASTE}.text": RIG, f"{PASTE}.choices.table0.quantity2": ""})
    page.type({f"{PASTE}.choices.table0.bed_height": "240"})
    assert page.do("add", path=PASTE)["note"] == "All of that is in the evidence already."


def test_cylinder_tests_ask_for_what_their_headings_lack():
    page = Page()
    content = "Time (min),Height (mm)\n0,350\n1,240\n2,150\n5,125\n20,118\n"
    page.do("bring", path="pending.cylinders", files=[{"content": content}])
    [path] = page.marks
    page.type({path: "18"})
    [test] = page.site().tests.cylinders
    assert test.concentration.fraction(page.site().densities) == pytest.approx(18 / (18 + 82 * 2.75), rel=1e-5)
    assert test.metres[-1] == pytest.approx(0.118)


def test_a_file_of_rates_is_evidence_even_with_one_row():
    page = Page()
    page.do("bring", path="pending.cylinders", files=[{"content": "Solids (g/L),Rate (m/h)\n110,18\n"}])
    [rate] = page.site().tests.settling
    assert (rate.concentration.fraction(page.site().densities), rate.velocity) == pytest.approx((0.04, 0.005))


def test_a_plants_evidence_comes_back_whole_and_holds_no_model_parameter():
    site = Page().site().to_dict() | {"limits": {"max_bed_level": "3.5 m"}}
    site["equipment"] = {"gauges": {"bed_level": {"datum": "surface"}}, "pump": {"maximum": "1500 m3/h"}}
    page = Page(typed={})
    page.do("take", site=site)
    assert page.site().to_dict() == site
    assert "Bed below surface" in json.dumps(page.reply["parts"])
    assert not re.search(r"gel point|exponent|\blaw\b|σ", json.dumps(page.reply["parts"], ensure_ascii=False), re.I)
