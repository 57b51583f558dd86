"""The manual in a browser: its link in each place, its search, and the way back."""

import re

from playwright.sync_api import expect

PAGE_OF_PLACE = {
    "Steady state": "steady-states",
    "My plant": "set-up",
    "Now": "now",
    "Training": "training",
    "Simulate": "dashboard",
}


def test_each_place_links_to_its_page_and_a_search_leads_to_a_section(screen, server):
    page = screen.page
    link = page.get_by_role("link", name="Help in the manual")
    for place, name in PAGE_OF_PLACE.items():
        page.locator(".places").get_by_role("link", name=place).click()
        expect(link).to_have_attribute("href", f"/manual/{name}.html")

    page.goto(server + link.get_attribute("href"))  # in this tab, whose errors and requests are watched
    expect(page.locator("[aria-current]")).to_have_text("Simulate")
    screen.assert_accessible()

    def search(words):
        page.get_by_role("searchbox").fill(words)
        screen.click("Search")
        expect(page.get_by_role("status")).to_contain_text(words)
        return page.locator("#search-results a")

    expect(search("<xyzzy>: +")).to_have_count(0)
    expect(search("the")).to_have_count(0)
    expect(search("administ").first).to_contain_text("Administration")
    search("backups").first.click()
    expect(page).to_have_url(re.compile(r"/manual/administration\.html#backup"))
    expect(page.locator(":target")).to_be_in_viewport()

    page.set_viewport_size({"width": 768, "height": 1024})
    page.get_by_role("link", name="All pages").click()
    page.get_by_role("link", name="A first what-if").click()
    page.wait_for_url("**/first-what-if.html")  # until it has loaded, since a picture can come before the styles
    expect(page.locator("main img").first).not_to_have_js_property("naturalWidth", 0)
    assert page.evaluate("document.documentElement.scrollWidth") == 768
    page.get_by_role("link", name="Back to the dashboard").click()
    screen.solved()
