"""The three questions of a whole plant, each through to its report."""

import html
import re

from playwright.sync_api import expect


def text_of(path):
    return path.read_text(encoding="utf-8")


def test_two_thickeners_of_three_take_the_mill_for_a_while_but_not_for_good(screen):
    screen.open_preset("tailings-three-units")
    expect(screen.verdict).to_contain_text("No solids overflow")
    screen.choose("Control")
    screen.field("limits.max_bed_level").fill("3")
    expect(screen.verdict).to_contain_text("In units A and C, the bed level passes its limit of 3.00 m at Thu")
    screen.go_to("One unit out")
    answer = screen.page.locator("#units-answer h2")
    expect(answer).to_contain_text("can take only")
    screen.assert_accessible()
    report = html.unescape(text_of(screen.download("Report")))
    assert answer.inner_text().replace("\u00a0", " ") in report.replace("\u00a0", " ")


def test_three_points_of_density_have_a_worth_and_a_report(screen):
    screen.open_preset("tailings-steady")
    screen.choose("Control")
    screen.page.get_by_text("Prices", exact=True).click()
    screen.field("prices.water").fill("0,8 USD/m3")
    screen.click("Run")
    screen.go_to("Capacity")
    screen.enter("ask-underflow_concentration", "60")
    expect(screen.page.locator("#page-capacity")).to_contain_text("1350 USD a day")
    screen.page.get_by_role("button", name="Run it").first.click()
    expect(screen.verdict).to_contain_text("60.0 %w/w")
    screen.go_to("Compare runs")
    expect(screen.page.locator("#compare-worth")).to_contain_text("1350 USD a day")
    assert "USD a year" in text_of(screen.download("Report"))


def test_a_plan_for_the_storm_prints_on_one_page_and_opens_as_a_scenario(screen, tmp_path):
    screen.open_preset("sludge-works")
    expect(screen.verdict).to_contain_text("daily average passes its limit")
    screen.go_to("Plan a shift")
    screen.page.locator("#plan-for").fill("24")
    screen.click("Make a plan")
    expect(screen.page.locator("#plan-answer h2")).to_contain_text(
        re.compile("set the return to [6-9]"), timeout=90_000
    )
    expect(screen.page.locator("#plan-notes")).not_to_contain_text("No limits")
    screen.assert_accessible()
    (tmp_path / "plan.html").write_bytes(screen.download("One page to print").read_bytes())
    paper = screen.page.context.new_page()
    paper.set_content(text_of(tmp_path / "plan.html"))
    expect(paper.locator(".scatterlayer .trace").first).to_be_attached()
    assert len(re.findall(rb"/Type\s*/Page\b", paper.pdf(format="Letter"))) == 1
    paper.close()
    screen.click("Open as a scenario")
    expect(screen.verdict).to_contain_text("every limit holds")
