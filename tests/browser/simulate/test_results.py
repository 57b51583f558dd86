import json
import re
from urllib.request import urlopen

import pandas as pd
import pytest
from playwright.sync_api import expect
from slow_line import is_holding
from support import wait_for

import sedcore


def start_long_run(screen):
    screen.page.get_by_text("Solver settings").click()
    screen.select("solver.scheme", "explicit")
    screen.field("solver.cells").fill("3000")
    expect(screen.page.locator("#run-stale")).to_contain_text("this run is a long one")
    screen.click("Run")
    expect(screen.page.locator("#run-status")).to_contain_text("%")


def it_opens_solved_with_labelled_lines(screen):
    expect(screen.verdict).to_contain_text("Solids overflow at 95.1 h; the bed reaches the feedwell at 93.7 h.")
    expect(screen.verdict).to_contain_text("illustrative")
    expect(screen.page.locator("#cursor-time")).to_have_text(re.compile(r"95\.[23]\sh"))
    expect(screen.tile("Overflow solids")).not_to_have_text("0")
    assert {"Gel point", "50", "60"} <= set(screen.page.locator("#iso .annotation-text").all_text_contents())
    screen.page.locator("#iso-tools summary").click()
    screen.page.locator("#levels").fill("52,5; 58")
    screen.page.keyboard.press("Enter")
    wait_for(lambda: screen.plotted("iso", "data.slice(1).map(trace => trace.name)") == ["Gel point", "52.5", "58"])
    screen.page.locator("#iso-tools summary").click()


def one_cursor_moves_the_figures_the_profile_the_vessel_and_the_flux_plot(screen):
    screen.page.locator("#cursor").fill("188")
    expect(screen.page.locator("#cursor-time")).to_have_text("47.0 h")
    for name, value in {
        "Underflow": "57.0",
        "Bed level": "2.73",
        "Rise rate": "1.01",
        "Water recovered": "67.7",
    }.items():
        expect(screen.tile(name)).to_have_text(value)
    wait_for(lambda: screen.plotted("profile", "data[0].x[0]") == pytest.approx(57.0, abs=0.05))
    assert screen.plotted("vessel", "data[0].z[0][0]") == pytest.approx(57.0, abs=0.05)
    expect(screen.page.locator("#flux-verdict")).to_contain_text(
        "Conventional All the solids leave in the underflow, at 57.0"
    )
    plot = screen.page.locator("#iso .nsewdrag").bounding_box()
    screen.page.mouse.click(plot["x"] + plot["width"] * 94.5 / 144, plot["y"] + plot["height"] * 0.8)
    expect(screen.page.locator("#flux-verdict")).to_contain_text("Overloaded The pump is stopped")
    line = screen.page.locator("#iso .cursor-line").bounding_box()
    assert line["x"] == pytest.approx(plot["x"] + plot["width"] * 94.5 / 144, abs=4)
    screen.click("Play")
    expect(screen.page.locator("#cursor-time")).to_have_text("144.0 h")
    expect(screen.page.locator("#play")).to_have_text("Play")


def test_a_long_run_leaves_the_page_usable_and_can_be_cancelled(screen):
    start_long_run(screen)
    screen.choose("Vessel")
    expect(screen.field("vessel.tank.diameter")).to_have_value("40")
    screen.page.reload()
    screen.click("Cancel")
    expect(screen.page.locator("#run-status")).to_have_text("Cancelled.")
    expect(screen.verdict).to_contain_text("Solids overflow at 95.1 h")
    screen.open_preset("sludge-washout")
    expect(screen.verdict).to_contain_text("After 36 h")


def test_browsers_do_not_see_each_others_work(screen, open_screen, server):
    screen.open_preset("sludge-storm")
    expect(screen.verdict).to_contain_text("After 288 h")
    other = open_screen(server).solved()
    expect(other.verdict).to_contain_text("After 144 h")
    run = screen.page.evaluate("({id: sedcore.keptRuns.kept.shown.id})")
    replies = [each.page.request.post(f"{server}/_results", data={"run": run}).json() for each in (screen, other)]
    assert [reply["outcome"] for reply in replies] == ["shown", "gone"]


def results_download_as_csv(screen):
    trends = pd.read_csv(screen.download("Trends as CSV"))
    assert trends["Underflow (%w/w)"].iloc[-1] == pytest.approx(53.2, abs=0.05)
    profiles = pd.read_csv(screen.download("Profiles as CSV"))
    assert profiles.groupby("time_s")["concentration"].first().tolist() == pytest.approx(
        trends["underflow_concentration"].tolist(), abs=1e-8
    )


def check_accuracy_reports_how_far_the_figures_move(screen):
    screen.click("Check accuracy")
    expect(screen.page.locator("#accuracy")).to_contain_text("From 300 to 1200 cells, no key figure moves by more than")
    expect(screen.page.locator("#accuracy tr", has_text="Solids overflow at")).to_contain_text("95.1 h")


def the_surface_and_the_exact_solution_are_views_of_the_result(screen):
    screen.page.locator("#iso-tools summary").click()
    expect(screen.page.get_by_role("radio", name="Exact")).to_have_count(0)
    screen.choose("Surface")
    wait_for(lambda: screen.plotted("iso", "data[0].type") == "surface")
    screen.open_preset(sedcore.preset_names("bcd")[0])
    screen.choose("Exact")
    wait_for(lambda: screen.plotted("iso", "data.some(trace => /haracteristic/.test(trace.name))"))


def zoom_of_trends(screen):
    return screen.plotted("trends", "layout.xaxis.range")


def results_follow_the_newest_edit_and_leave_the_cursor_and_the_zoom(screen):
    page = screen.page
    page.locator("#cursor").fill("188")
    page.locator("#trends").scroll_into_view_if_needed()
    plot = page.locator("#trends .nsewdrag").first.bounding_box()
    page.mouse.move(plot["x"] + plot["width"] / 4, plot["y"] + plot["height"] / 2)
    page.mouse.down()
    page.mouse.move(plot["x"] + plot["width"] / 2, plot["y"] + plot["height"] / 2, steps=3)
    page.mouse.up()
    wait_for(lambda: zoom_of_trends(screen) == pytest.approx([36, 72], abs=1))
    late = []
    page.route("**/_results", lambda route: late.append((route, route.fetch())), times=1)
    screen.field("operation.duration").fill("4")
    wait_for(lambda: is_holding(screen, late))
    screen.field("operation.duration").fill("5")
    expect(screen.verdict).to_contain_text("After 120 h")
    [(route, reply)] = late
    assert "96" in reply.text()
    route.fulfill(response=reply)
    screen.field("operation.duration").fill("5 kg")
    expect(page.locator("#run-stale")).to_contain_text("The inputs have errors")
    expect(screen.verdict).to_contain_text("After 120 h")
    wait_for(lambda: screen.plotted("iso", "layout.xaxis.range[1]") == 120)
    expect(page.locator("#cursor-time")).to_have_text("47.0 h")
    assert zoom_of_trends(screen) == pytest.approx([36, 72], abs=1)
    page.locator("#trends .nsewdrag").first.dblclick(force=True)
    wait_for(lambda: zoom_of_trends(screen) == [0, 120])
    screen.click("Undo")
    expect(screen.verdict).to_contain_text("After 144 h")
    expect(page.locator("#run-stale")).to_be_empty()


def ghosts(screen):
    return screen.plotted("trends", "data.filter(({name}) => /baseline/.test(name)).length")


def a_drag_is_previewed_against_a_ghost_and_a_baseline_outlasts_a_reload(screen):
    page = screen.page
    page.evaluate("sedcore.scrollToAnswer()")
    tiles = page.locator("#tiles").bounding_box()
    page.locator('[data-handle="underflow-3"]').hover()
    handle = page.locator('[data-handle="underflow-3"]').bounding_box()
    page.mouse.down()
    page.mouse.move(handle["x"] + handle["width"] / 2, handle["y"] - 25, steps=3)
    expect(page.locator("#run-stale")).to_contain_text("Preview")
    expect(screen.verdict).to_contain_text("No solids overflow")
    expect(page.locator("#baseline")).to_contain_text(re.compile(r"before the drag: Solids overflow at: 9.*never"))
    expect(page.locator("#trends")).to_be_in_viewport(ratio=0.99)
    assert page.locator("#tiles").bounding_box() == tiles
    page.mouse.up()
    expect(page.locator("#run-stale")).to_be_empty()
    assert ghosts(screen) == 5
    screen.click("Pin as baseline")
    screen.click("Undo")
    expect(screen.verdict).to_contain_text("Solids overflow at")
    page.reload()
    expect(page.locator("#baseline")).to_contain_text(re.compile(r"the baseline: Solids overflow at: never\s→\s9"))
    screen.solved().click("Unpin")
    wait_for(lambda: ghosts(screen) == 0)
    assert page.evaluate("sedcore.keptRuns.kept.recent.map(({number}) => number)") == [1, 2]


def test_the_opening_run(screen, subtests):
    checks = [
        it_opens_solved_with_labelled_lines,
        one_cursor_moves_the_figures_the_profile_the_vessel_and_the_flux_plot,
        results_download_as_csv,
        check_accuracy_reports_how_far_the_figures_move,
        results_follow_the_newest_edit_and_leave_the_cursor_and_the_zoom,
        a_drag_is_previewed_against_a_ghost_and_a_baseline_outlasts_a_reload,
        the_surface_and_the_exact_solution_are_views_of_the_result,
    ]
    for check in checks:
        with subtests.test(check.__name__):
            check(screen)


def test_it_works_under_a_url_prefix_on_a_tablet(open_screen, own_server, tmp_path):
    with own_server(tmp_path, "--url-prefix", "/plant/sedcore", "--workers", "1") as url:
        screen = open_screen(f"{url}/plant/sedcore/", width=820, height=1180).solved()
        expect(screen.page.locator("#run")).to_be_in_viewport()
        assert screen.page.evaluate("document.documentElement.scrollWidth") <= 820


def test_no_two_callbacks_share_an_id(server):
    # Dash names a callback without outputs after its inputs, and silently drops the first of two that match.
    callbacks = json.load(urlopen(f"{server}/_dash-dependencies"))
    assert len({callback["output"] for callback in callbacks}) == len(callbacks)
