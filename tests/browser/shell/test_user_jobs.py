"""The users' jobs, one after another in one tab, on a laptop in metric units and on a tablet in US units.

The metric answers were computed independently of this code, and the US ones are their conversions.
"""

import re

import pytest
from playwright.sync_api import expect
from support import overflow_export, wait_for

from sedcore.presets.examples import example_file

SETUPS = {"laptop-metric": (1366, 768, "Metric"), "tablet-us": (820, 1180, "US")}


@pytest.fixture(params=["laptop-metric", "tablet-us"])
def user(request, open_screen, server, tmp_path):
    width, height, units = SETUPS[request.param]
    screen = open_screen(server, width=width, height=height).solved()
    screen.choose(units)
    screen.either = lambda metric, us: us if units == "US" else metric
    screen.folder = tmp_path
    return screen


def reads(user, place, metric, us=None):
    expect(user.page.locator(place)).to_contain_text(user.either(metric, us or metric), timeout=120_000)


def assert_fit_for_use(user):
    user.assert_accessible()
    assert user.page.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0


def what_is_the_thickener_doing(user):
    user.go_to("Steady state")
    reads(user, "#steady-answer", "57.0 %w/w, with the bed at 2.73 m", "57.0 %w/w, with the bed at 8.96 ft")
    listed = {"Solids held": (850, 937), "Solids loading": (0.64, 1.57), "Rise rate": (1.0, 0.41)}
    for name, values in (listed | {"Water recovered": (68, 68)}).items():
        shown = float(user.tile(name, "#steady-tiles").inner_text())
        assert shown == pytest.approx(user.either(*values), rel=0.015), name
    assert_fit_for_use(user)


def the_pump_has_tripped(user):
    user.click("Pump trip")
    reads(user, "#verdict", "Solids overflow at 4.2 h; the bed reaches the feedwell at 2.4 h")
    assert_fit_for_use(user)


def can_we_take_a_fifth_more(user):
    user.click("Feed +20 %")
    reads(user, "#verdict", re.compile(r"Solids overflow at 34\.\d\sh"))
    user.click("Feed and pump +20 %")
    reads(user, "#verdict", "57.0 %w/w, with the bed at 2.95 m", "57.0 %w/w, with the bed at 9.6")
    expect(user.cell(1, "underflow")).to_have_text(user.either("1080", "4755.1"))
    user.go_to("Compare runs")
    reads(user, "#compare-answer", "stays out of trouble")
    expect(user.page.locator("#compare-trends .legend .traces")).to_have_count(2)
    assert_fit_for_use(user)


def what_density_is_worth_and_what_our_limit_is(user):
    user.go_to("Capacity")
    user.enter("ask-underflow_concentration", "60")
    reads(user, "#ask-pump", "Pump 830 m³/h for 60.0 %w/w", "Pump 365")
    reads(user, "#ask-pump", "3.54 m", "11.6 ft")
    reads(user, "#ask-pump", re.compile(r"70\.\d\sm³/h more"), re.compile(r"3(09|10)\sgal/min more"))
    user.enter("ask-bed_limit", "3,5 m")
    reads(user, "#ask-throughput", "At most 780 t/h at 60.0 %w/w", "At most 859 st/h at 60.0 %w/w")
    user.enter("ask-underflow_concentration", "57")
    reads(user, "#ask-throughput", "At most 1357 t/h at 57.0 %w/w", "At most 1496 st/h at 57.0 %w/w")
    reads(user, "#ask-throughput", "Beyond that, the bed passes its limit")
    assert_fit_for_use(user)
    user.page.locator("#ask-throughput-open").click()
    reads(user, "#verdict", "57.0 %w/w, with the bed at 3.5", "57.0 %w/w, with the bed at 11.5 ft")


def new_ore(user):
    (user.folder / "ore.csv").write_bytes(example_file("synthetic-cylinder-tests.csv"))
    user.go_to("Fit lab tests")
    user.choose_file("#page-lab", user.folder / "ore.csv")
    user.click("Fit")
    reads(user, "#lab-answer", "The fitted laws follow the 3 tests to 0.0")
    reads(user, "#page-lab", re.compile(r"The plant's bed of 8.96\sft bears .* about \d+ times that"))
    expect(user.page.locator("#lab-fit .scatterlayer .point").first).to_be_attached()
    assert_fit_for_use(user)


def why_did_it_overflow_on_tuesday(user):
    (user.folder / "export.csv").write_text(overflow_export())
    user.go_to("Replay plant data")
    user.choose_file("#page-plant-data", user.folder / "export.csv")
    user.click("Replay")
    reads(user, "#replay-story", "solids overflow at Tue")
    reads(user, "#replay-story", "the feed averaged 1213 st/h")
    wait_for(lambda: {"Measured", "Modelled"} <= set(user.plotted("replay-chart", "data.map(trace => trace.name)")))
    assert_fit_for_use(user)
    user.page.locator("#replay-branch-moment").fill("2026-01-12 22:00")
    user.page.locator("#replay-branch-pump").fill("5460")
    user.click("Open a what-if")
    expect(user.page.locator("#scenario-name")).to_have_value(re.compile("from Mon 22:00 .*: pumping"))
    reads(user, "#verdict", "No solids overflow")


def what_return_rate_for_tonights_storm(user):
    user.go_to("Sizing and state point")
    user.choose("State-point analysis")
    for field, text in {"area": "1414 m2", "mlss": "3.2 g/L", "svi": "150", "flow": "2000 m3/h"}.items():
        user.enter(f"point-{field}", text)
    user.enter("point-return_flow", "1200 m3/h")
    reads(
        user, "#point-answer", "passes: 7.24 kg/m²/h against a limit of 7.41", "35.6 lb/d/ft² against a limit of 36.4"
    )
    user.enter("point-return_flow", "600 m3/h")
    reads(user, "#point-answer", "overloads: 5.88 kg/m²/h against a limit of 4.50", "overloads: 28.9 lb/d/ft²")
    assert_fit_for_use(user)
    user.click("See the blanket against time")
    reads(user, "#verdict", "Solids overflow at")


def test_every_job_gives_its_answer(user, subtests):
    jobs = [
        what_is_the_thickener_doing,
        the_pump_has_tripped,
        can_we_take_a_fifth_more,
        what_density_is_worth_and_what_our_limit_is,
        *user.either([], [new_ore, why_did_it_overflow_on_tuesday]),  # test_calibration does both in metric units
        what_return_rate_for_tonights_storm,
    ]
    for job in jobs:
        with subtests.test(job.__name__):
            job(user)
        user.go_to("Simulate")
        if job not in (what_is_the_thickener_doing, new_ore, jobs[-1]):  # the first two leave the scenario as it was
            user.open_preset("tailings-pump-trip")
            reads(user, "#verdict", "Solids overflow at 95.1 h")
