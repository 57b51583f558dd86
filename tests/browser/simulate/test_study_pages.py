import re

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect
from slow_line import replies_held
from support import t1, wait_for

import sedcore

SURGE = t1({"at": "0 h", "feed_solids": "960 t/h", "underflow": "900 m3/h"}, duration="48 h", name="20 % more")


@pytest.fixture
def surge(screen, tmp_path):
    sedcore.save(SURGE, tmp_path / "surge.toml")
    screen.upload(tmp_path / "surge.toml")
    expect(screen.verdict).to_contain_text("After 48 h")
    return screen


def test_the_latest_two_runs_are_compared_in_one_click(surge):
    surge.type_in_cell(1, "underflow", "1080")
    surge.click("Run")
    expect(surge.verdict).to_contain_text("No solids overflow")
    surge.go_to("Compare runs")
    expect(surge.page.locator("#compare-answer")).to_contain_text("Run 3 stays out of trouble; Run 2 does not.")
    expect(surge.page.locator("#compare-inputs tbody td")).to_have_text(
        ["Row 2, underflow pump", "900 m³/h", "1080 m³/h"]
    )
    surge.page.locator("#compare-time").fill("50")
    expect(surge.page.locator("#compare-profiles .legendtext")).to_have_text(["Run 2 at 24 h", "Run 3 at 24 h"])
    surge.page.get_by_role("checkbox", name="Run 1").check()
    expect(surge.page.locator("#compare-trends .legendtext")).to_have_count(3)
    surge.choose("US")
    surge.page.reload()
    expect(surge.page.locator("#compare-figures th")).to_have_text(["Run 1", "Run 2", "Run 3"])
    expect(surge.page.locator("#compare-figures")).to_contain_text("Final bed level (ft)")
    for name in ("Run 1", "Run 2"):
        surge.page.get_by_role("checkbox", name=name).uncheck()
        expect(surge.page.locator("#compare-figures")).not_to_contain_text(name)
    expect(surge.page.locator("#compare-worth")).to_have_text("Two runs are needed.")


def test_a_sweep_is_drawn_as_a_curve_or_a_map_and_its_runs_open(surge):
    page = surge.page
    surge.go_to("Sweep and search")
    expect(page.locator("#sweep-x-from")).to_have_attribute("placeholder", "720")
    page.locator("#sweep-x-from").fill("1,000")
    page.locator("#sweep-x-count").fill("3")
    expect(page.locator("#sweep-x-from-field")).to_have_attribute("data-problem", re.compile("ambiguous"))
    page.locator("#sweep-x-from").fill("900")
    surge.click("Sweep")
    expect(page.locator("#sweep-answer")).to_contain_text("2 of 3 runs stay inside the limits: 990 to 1080 m³/h.")
    with replies_held(surge):
        surge.pick("sweep-x-input", "Row 1, underflow")
        expect(page.locator("#sweep-x-from")).to_have_value("")
        surge.pick("sweep-x-input", "Row 2, underflow")
        surge.enter("sweep-x-from", "900")
        surge.enter("sweep-x-count", "3")
    surge.pick("sweep-y-input", "Row 2, feed solids")
    expect(page.locator("#sweep-y-to")).to_have_attribute("placeholder", "1152")
    with replies_held(surge):
        surge.pick("sweep-y-input", "Row 1, feed solids")
    expect(page.locator("#sweep-y-to")).to_have_attribute("placeholder", "960")
    with replies_held(surge):
        surge.pick("sweep-y-input", "Row 2, feed solids")
        surge.enter("sweep-y-count", "2")
    surge.click("Sweep")
    expect(page.locator("#sweep-chart .hm image")).to_be_attached()
    assert pd.read_csv(surge.download("Runs as CSV"))["Status"].tolist() == ["inside", "outside"] * 3
    surge.choose("US")
    page.reload()
    expect(page.locator("#sweep-x-from")).to_have_value("900 m3/h")
    expect(page.locator("#sweep-chart")).to_contain_text("Highest bed level (ft)")
    page.locator("#sweep-chart .point").first.click(force=True)
    expect(page.locator("#sweep-chosen")).to_have_text("900 m³/h, 768 t/h: inside the limits")
    surge.click("Open this run")
    expect(surge.verdict).to_contain_text("No solids overflow")


def test_a_long_sweep_lets_another_persons_run_through_and_can_be_cancelled(surge, open_screen, server):
    surge.field("operation.duration").fill("2000")
    surge.go_to("Sweep and search")
    surge.page.locator("#sweep-x-count").fill("2500")
    surge.click("Sweep")
    expect(surge.page.locator("#sweep-status")).to_contain_text("%")
    open_screen(server).solved()
    surge.page.locator("#sweep-cancel").click()
    expect(surge.page.locator("#sweep-status")).to_have_text("Cancelled.")


def test_a_setting_is_found_and_run(surge):
    surge.go_to("Sweep and search")
    surge.page.locator("#find-from").fill("4")
    surge.page.locator("#find-until").fill("40")
    surge.click("Find a setting")
    expect(surge.page.locator("#find-answer")).to_contain_text(
        re.compile(r"Raise the pump by .*%, to .*m³/h, from 4\sh until 40\sh")
    )
    changed = surge.page.get_by_text("The question has changed since this answer.").first
    expect(changed).to_be_hidden()
    surge.choose("Feed cut")
    expect(changed).to_be_visible()
    surge.click("Run this setting")
    expect(surge.verdict).to_contain_text("No solids overflow")
    expect(surge.cell(2, "at")).to_have_text("4")


def test_the_report_stands_alone_and_the_workbook_follows_the_units(screen, open_screen, tmp_path):
    name = "</title></script><b>A & B</b>"
    screen.field("name").fill(name)
    screen.field("operation.duration").fill("5")
    screen.choose("US")
    screen.click("Run")
    expect(screen.verdict).to_contain_text("After 120 h")
    for button, file in (("Report", "run.html"), ("Excel workbook", "run.xlsx")):
        (tmp_path / file).write_bytes(screen.download(button).read_bytes())
    assert "Bed level (ft)" in [cell.value for cell in openpyxl.load_workbook(tmp_path / "run.xlsx")["Trends"][1]]
    report = open_screen((tmp_path / "run.html").as_uri()).page
    expect(report.locator("h1")).to_have_text(name)
    for text in ("Solids overflow at 95.1 h", "Material: illustrative", "Solids (st)", "Sedcore 0."):
        expect(report.locator("body")).to_contain_text(text)
    wait_for(lambda: report.locator(".chart .cartesianlayer").count() == report.locator(".chart").count() > 3)


def test_a_sweep_offers_a_valid_range_of_an_input_that_suits_the_scenario(screen):
    screen.open_preset("bcd-4-case-h")  # its packing limit of 1 cannot be a fifth higher
    screen.go_to("Sweep and search")
    chosen = screen.page.locator("#sweep-x-input")
    expect(chosen).to_have_value("material.settling.u_max")
    expect(screen.page.locator("#sweep-x-to")).to_have_attribute("placeholder", "1")
    screen.open_preset("tailings-steady")
    screen.go_to("Sweep and search")
    expect(chosen).to_have_value("operation.schedule.0.underflow")
    chosen.select_option("material.compression.k")
    expect(screen.page.locator("#sweep-x-to")).to_have_attribute("placeholder", "7.2")
    screen.choose("US")
    screen.page.reload()
    expect(chosen).to_have_value("material.compression.k")
