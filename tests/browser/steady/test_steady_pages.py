import re

import pytest
from playwright.sync_api import expect
from support import wait_for

import sedcore


def place_on_chart(screen, x, y):
    chart = screen.page.locator("#operating .js-plotly-plot")
    chart.scroll_into_view_if_needed()
    box = chart.bounding_box()
    across, down = screen.plotted(
        "operating", f"[layout.xaxis._offset + layout.xaxis.l2p({x}), layout.yaxis._offset + layout.yaxis.l2p({y})]"
    )
    return box["x"] + across, box["y"] + down


@pytest.fixture
def steady(open_screen, server):
    screen = open_screen(f"{server}/steady")
    expect(screen.page.locator("#steady-answer")).to_contain_text("57.0 %w/w, with the bed at 2.73 m")
    expect(screen.page.locator("#operating .hm image")).to_be_attached()
    return screen


def test_a_point_of_the_chart_shows_its_profile_and_starts_a_what_if(steady):
    choice = steady.page.locator("#chart-choice")
    steady.page.mouse.click(*place_on_chart(steady, 68, 1200))
    expect(choice).to_contain_text("Overloaded")
    expect(choice).to_contain_text("raise the underflow to")
    steady.page.mouse.click(*place_on_chart(steady, 50, 1000))
    expect(choice).to_contain_text(re.compile(r"Conventional\s(99\d|1000)\st/h"))
    wait_for(lambda: steady.plotted("chart-profile", "data[0].x[0]") == pytest.approx(50, abs=0.4))
    wait_for(lambda: steady.plotted("operating", "data.at(-1).x[0]") == pytest.approx(50, abs=0.4))
    clicked = float(steady.page.locator("#steady-feed_solids").input_value())
    density = steady.tile("Underflow", "#steady-tiles").inner_text()
    steady.click("Start a what-if from this point")
    expect(steady.verdict).to_contain_text(f"the underflow is {density} %w/w")
    scenario = steady.scenario()
    assert (scenario.operation.initial, len(scenario.plan)) == ("steady", 1)
    assert sedcore.Duty.of_first_row(scenario).feed_solids * 2700 * 3.6 == pytest.approx(clicked, rel=1e-4)


def test_sliders_redraw_while_they_are_held(steady):
    answer = steady.page.locator("#steady-answer")
    mouse = steady.page.mouse
    box = steady.page.locator("#steady-feed_solids-slider").bounding_box()
    middle = box["y"] + box["height"] / 2
    mouse.move(box["x"] + box["width"] / 2, middle)
    mouse.down()
    mouse.move(box["x"] + box["width"] + 20, middle, steps=12)
    expect(answer).to_contain_text("Overloaded at 1600 t/h")
    wait_for(
        lambda: (
            "Feed: not admissible" in steady.plotted("steady-flux", "data.filter(t => t.showlegend).map(t => t.name)")
        )
    )
    mouse.up()
    steady.click("Back to today")
    expect(answer).to_contain_text("Steady at 800 t/h")
    steady.page.locator("#steady-height-slider").press("ArrowLeft")
    expect(steady.page.locator("#steady-flux-hint")).to_contain_text("the curve at 4.44 m")


def test_questions_keep_their_meaning_across_units_and_a_reload(steady):
    steady.go_to("Capacity")
    most = steady.page.locator("#ask-throughput")
    steady.enter("ask-underflow_concentration", "60")
    steady.enter("ask-bed_limit", "3,5")
    expect(most).to_contain_text("At most 780 t/h at 60.0 %w/w")
    steady.choose("US")
    expect(most).to_contain_text("At most 859 st/h")
    steady.page.reload()
    expect(most).to_contain_text("At most 859 st/h")
    expect(steady.page.locator("#ask-bed_limit")).to_have_value("11.483")
    steady.enter("ask-bed_level", "3 kg")
    expect(steady.page.locator("#ask-bed_level-field[data-problem*='not the unit of a length']")).to_be_visible()
    steady.enter("ask-bed_level", "3.54 m")
    expect(steady.page.locator("#ask-bed")).to_contain_text("60.0 %w/w")
    expect(steady.page.locator("#page-capacity [data-problem]")).to_have_count(0)


def test_the_page_follows_the_editor_even_to_a_batch(steady):
    steady.type_in_cell(0, "underflow", "fast")
    expect(steady.page.locator("#page-steady").get_by_text("The scenario has errors.")).to_be_visible()
    expect(steady.page.locator("#steady-answer")).to_be_hidden()
    steady.click("Undo")
    expect(steady.page.locator("#steady-answer")).to_be_visible()
    expect(steady.page.locator("#steady-answer")).to_contain_text("2.73 m")
    steady.open_preset("bk-1-kaolin")
    steady.go_to("Steady state")
    expect(steady.page.locator("#steady-answer")).to_contain_text("Nothing flows")
    steady.go_to("Capacity")
    expect(steady.page.locator("#capacity-answer")).to_contain_text("This is a batch, with no flows")
    expect(steady.page.locator("#ask-density")).to_contain_text("At most")


def test_a_design_opens_in_the_editor(open_screen, server):
    screen = open_screen(f"{server}/design")
    expect(screen.page.locator("#size-answer")).to_contain_text("800 t/h at 57.0 %w/w needs a cylinder")
    screen.enter("size-feed_solids", "400")
    expect(screen.page.locator("#size-answer")).to_contain_text("400 t/h")
    sized = screen.page.locator("#size-answer .headline").inner_text()
    screen.page.locator("#size-least_volume-open").click()
    expect(screen.page.locator("#scenario-name")).to_have_value("Design for 400 t/h: least volume")
    expect(screen.verdict).to_contain_text("the underflow is 57.0 %w/w")
    screen.go_to("Sizing and state point")
    expect(screen.page.locator("#size-feed_solids")).to_have_attribute("placeholder", "400")
    expect(screen.page.locator("#size-answer .headline")).to_have_text(sized)

    screen.choose("State-point analysis")
    screen.enter("point-return_flow", "600")
    expect(screen.page.locator("#point-answer")).to_contain_text("A return of 600 m³/h overloads")
    screen.click("See the blanket against time")
    expect(screen.cell(0, "underflow")).to_have_text("600")
    screen.type_in_cell(0, "underflow", "1300")
    screen.go_to("Sizing and state point")
    expect(screen.page.locator("#point-answer")).to_contain_text("A return of 1300 m³/h passes")
