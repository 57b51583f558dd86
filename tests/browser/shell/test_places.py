"""The header's places and their pages."""

from playwright.sync_api import expect


def test_an_old_path_opens_in_its_place_and_the_rest_is_fetched_when_it_is_opened(open_screen, server):
    screen = open_screen(f"{server}/capacity", width=768, height=1024)
    page = screen.page
    current = page.locator("header [aria-current]")
    second_level = page.locator(".pages a:visible")

    def bundles():
        fetched = page.evaluate("performance.getEntriesByType('resource').map(({name}) => new URL(name).pathname)")
        return {path.removeprefix("/_bundles/") for path in fetched if path.startswith("/_bundles/")}

    expect(page.locator("#page-capacity")).to_contain_text("It can take")
    expect(page.locator(".places a")).to_have_text(["Simulate", "Steady state", "My plant", "Now", "Training"])
    expect(current).to_have_text(["Steady state", "Capacity"])
    expect(second_level).to_have_text(["Operating point", "Capacity", "One unit out", "Sizing and state point"])
    assert page.evaluate("document.documentElement.scrollWidth") == 768
    assert bundles() == {"start.js", "start.css", "plotly.js", "steady.js", "steady.css"}
    expect(page.locator("#page-set-up > *")).to_have_count(0)

    # The first request for the page and for its script meet a server that is away.
    for address in ("**/_dash-layout/set-up", "**/_bundles/plant.js*"):
        page.route(address, lambda route: route.abort(), times=1)
    page.get_by_role("link", name="My plant").press("Enter")
    expect(page.locator("#page-set-up")).to_contain_text("Set up your own plant.")
    assert ["ERR_FAILED" in fault for fault in screen.faults] == [True, True]
    screen.faults.clear()

    for key in (*["Tab"] * 6, "Enter"):  # past Now and Training, and along the second level
        page.keyboard.press(key)
    expect(page.locator("#material-library")).to_contain_text("Clay-rich tailings")
    expect(page).to_have_title("Material library · Sedcore")
    screen.assert_accessible()

    page.go_back()
    page.go_back()
    expect(current).to_have_text(["Steady state", "Capacity"])
    expect(page.locator(".page:visible")).to_have_id("page-capacity")
    page.go_forward()
    expect(page.locator(".page:visible")).to_have_id("page-set-up")
    screen.go_to("Simulate")
    screen.solved()
