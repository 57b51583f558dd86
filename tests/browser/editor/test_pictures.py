import re
from dataclasses import asdict

import numpy as np
import pytest
from playwright.sync_api import expect
from support import t1

import sedcore
from sedcore.editing.actions import Editor
from sedcore.editing.draft import draft_of
from sedcore.editing.dragging.schedule_chart import schedule_chart
from sedcore.simulation.planned import planned_flows


def handle(screen, name):
    return screen.page.get_by_role("slider", name=name, exact=True)


def middle(screen, name):
    box = handle(screen, name).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pull(screen, name, right, down):
    """The button stays down."""
    x, y = middle(screen, name)
    screen.page.mouse.move(x, y)
    screen.page.mouse.down()
    screen.page.mouse.move(x + right, y + down, steps=2)


def swipe(screen, x, y, right, down):
    session = screen.page.context.new_cdp_session(screen.page)
    for kind, share in (("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1)):
        point = {"x": x + share * right, "y": y + share * down}
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def assert_lines_are_the_planned_flows(screen):
    scenario = t1(
        {"at": "2 h", "feed_flow": "2500 m3/h", "flocculant": "30 g/t", "ramp": "3 h"},
        {"at": "3 h", "underflow": "600 m3/h", "repeat_every": "6 h", "repeat_until": "16 h", "ramp": "1 h"},
        {"at": "4 h", "feed_concentration": "20 %w/w", "underflow": "1000 m3/h", "repeat_every": "6 h"},
        {"when": "bed_level > 3 m", "underflow": "1200 m3/h"},
        {"at": "4.5 h", "feed_solids": "700 t/h", "feed_concentration": "35 %w/w", "ramp": "8 h"},
    )
    editor = Editor(draft_of(scenario), "metric")
    chart, _ = schedule_chart(scenario, editor.draft, editor.context)
    lines = screen.page.evaluate("chart => sedcore.scheduleLines(chart)", asdict(chart))
    times, flows = planned_flows(scenario)
    between_steps = np.abs((times / 1800 + 0.5) % 1 - 0.5) > 1e-6
    kinds = {"underflow": "flow", "feed_flow": "flow", "feed_solids": "solids_rate", "flocculant": "dose"}
    for key, kind in (kinds | {"feed_concentration": "concentration"}).items():
        drawn = np.interp(times / 3600, *np.array([(point["time"], point["value"]) for point in lines[key]]).T)
        # A curved ramp is drawn in four straight pieces.
        planned = pytest.approx(editor.context.display.show(kind, flows[key])[between_steps], rel=0.005)
        assert drawn[between_steps] == planned


def test_the_picture_stays_put_while_the_table_is_fetched(screen):
    page = screen.page
    expect(screen.cell(0, "at")).to_be_visible()
    at_rest = page.locator("#picture").bounding_box()
    held = []
    page.route("**/async-community*.js", lambda route: held.append(route))
    with page.expect_request("**/async-community*.js"):
        page.reload()
    expect(handle(screen, "Underflow, point 3")).to_be_visible()
    assert page.locator("#picture").bounding_box() == at_rest
    held[0].continue_()
    expect(screen.cell(0, "at")).to_be_visible()


def test_the_pictures_are_edited_by_mouse_keys_and_touch(screen):
    page = screen.page
    readout = page.locator(".readout")
    assert_lines_are_the_planned_flows(screen)
    expect(page.locator("#picture")).to_be_in_viewport(ratio=1)

    # The trip can go neither below zero nor past the restart, and Escape puts it back.
    pull(screen, "Underflow, point 3", 100, 60)
    expect(readout).to_have_text("Underflow: 0 m³/h from 96 h")
    expect(screen.cell(3, "at")).to_have_attribute("data-dragged", "96")
    page.keyboard.press("Escape")
    page.mouse.up()
    expect(handle(screen, "Underflow, point 3")).to_have_attribute("aria-valuetext", "Underflow: 0 m³/h from 92 h")

    # Beyond the axis, with a hand that strays a little in time.
    pull(screen, "Underflow, point 3", 3, -90)
    pumped = re.fullmatch(r"Underflow: (\d+0) m³/h from 92 h", readout.inner_text())[1]
    assert int(pumped) > 3500
    page.mouse.up()
    expect(screen.cell(3, "underflow")).to_have_text(pumped)
    expect(screen.verdict).not_to_contain_text("Solids overflow at")
    page.keyboard.press("Control+Z")
    expect(screen.cell(3, "underflow")).to_have_text("0")

    page.keyboard.press("Tab")
    expect(handle(screen, "Underflow, point 4")).to_be_focused()
    for key in ("ArrowRight", "Shift+ArrowRight", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    expect(screen.cell(4, "at")).to_have_text("108")
    expect(screen.cell(4, "underflow")).to_have_text("1220")

    x, y = middle(screen, "Feed density, point 1")
    page.mouse.click(x + 60, y)
    expect(screen.cell(1, "feed_concentration")).to_have_text("30")
    screen.click("Remove point")
    expect(screen.cell(1, "feed_solids")).to_have_text("960")

    screen.choose("Vessel")
    swipe(screen, *middle(screen, "Feed level"), 0, -80)
    expect(screen.field("vessel.tank.feedwell_depth")).to_have_value("0")
    changes = {"operation.schedule.4": {"at": "108 h", "underflow": "1220 m3/h"}, "vessel.feed_height": "6 m"}
    assert screen.scenario().to_dict() == sedcore.preset().replace(changes).to_dict()

    # Work that is set aside takes one line however much there is, and leaves the chart in view.
    screen.choose("Schedule")
    screen.open_preset("tailings-steady")
    page.locator("#scenario-name").fill("North tank")
    screen.open_preset("tailings-pump-trip")
    expect(page.locator("#set-aside .editor-notice")).to_have_count(1)
    expect(page.locator("#picture")).to_be_in_viewport(ratio=1)
    screen.click("1 more")
    expect(page.locator("#set-aside .editor-notice")).to_have_count(2)
