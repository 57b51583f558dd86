"""A small tablet, in the languages with the longest words."""

import pytest
from playwright.sync_api import expect
from slow_line import replies_held
from support import wait_for

CUT_OFF = "all => all.filter(each => each.scrollWidth > each.clientWidth).map(each => each.value ?? each.textContent)"
HOLD_FITTING = """() => {
  const fit = Plotly.Plots.resize;
  const released = new Promise((resolve) => (window.fitCharts = resolve));
  Plotly.Plots.resize = (chart) => released.then(() => fit(chart));
}"""


def bottom(locator):
    box = locator.bounding_box()
    return box["y"] + box["height"]


@pytest.mark.parametrize("locale", ["es-CL", "pt-BR"])
def test_nothing_is_covered_or_cut_off(open_screen, server, locale):
    screen = open_screen(server, width=1024, height=768, locale=locale).solved()
    page = screen.page
    tabs = page.locator(".editor .tabs input")
    tools = page.locator(".editor-head > .tools .button")
    assert len(set(tools.evaluate_all("all => all.map(each => each.offsetTop)"))) == 1

    page.locator('[data-action="gallery"]').click()
    page.locator('[data-name="sludge-works"]').click()
    expect(screen.cell(0, "unit")).to_be_attached()
    screen.field("operation.start").fill("31/12/2026 18:00")
    tabs.nth(1).check()
    fold = page.locator('[data-fold="units"]')
    fold.locator("summary").click()
    tabs.first.check()
    expect(screen.field("operation.start")).to_have_value("2026-12-31 18:00")
    assert screen.field("operation.start").evaluate_all(CUT_OFF) == []
    heading = page.locator('.ag-header-cell[col-id="unit"] .ag-header-cell-text')
    expect(heading).to_be_visible()
    assert heading.bounding_box()["height"] < 20
    picture = page.locator(".editor .picture")
    assert picture.bounding_box()["y"] >= bottom(page.locator('[data-table="operation.schedule"]'))
    title, hint = picture.locator(".panel-title").first, picture.locator(".picture-hint")
    is_beside = title.bounding_box()["x"] + title.bounding_box()["width"] < hint.bounding_box()["x"]
    assert is_beside or bottom(title) <= hint.bounding_box()["y"]

    screen.field("operation.duration").fill("8.000")
    expect(page.locator(".editor .problem")).to_contain_text('"8.000"')
    expect(page.locator("#run-stale")).not_to_be_empty()
    assert bottom(page.locator("#run-stale")) <= page.locator("#verdict .headline").bounding_box()["y"]
    screen.field("operation.duration").fill("8")
    tabs.nth(1).check()
    expect(fold).to_have_attribute("open", "")

    page.locator('[data-action="set-up"]').click()
    labels = page.locator("#site-inputs .field-name")
    expect(labels.first).to_be_visible()
    assert labels.evaluate_all(CUT_OFF) == []
    assert bottom(page.locator(".site-foot")) <= 768


def test_a_chart_that_is_not_yet_fitted_does_not_widen_the_page(open_screen, server):
    """Plotly draws a hidden chart 700 px wide, and fits it only some time after it is shown."""
    screen = open_screen(server, width=820, height=1180).solved()
    page = screen.page
    page.evaluate(HOLD_FITTING)
    chart = page.locator("#compare-profiles")
    with replies_held(screen):  # a figure that arrived would fit the chart too
        screen.go_to("Compare runs")
        expect(chart.locator(".main-svg").first).to_be_attached()
        page.locator("#compare-body").evaluate("body => body.hidden = false")
        expect(chart).to_be_visible()
        assert screen.plotted("compare-profiles", "layout.width") == 700
        assert page.evaluate("document.documentElement.scrollWidth") == 820

        page.evaluate("fitCharts()")
        room = pytest.approx(chart.bounding_box()["width"], abs=1)
        wait_for(lambda: screen.plotted("compare-profiles", "layout.width") == room)
