"""From an edit until its results are painted, in real Chromium, in turns with a click on Run in release 0.1.0."""

import argparse
import statistics
from collections import defaultdict
from collections.abc import Callable

from measuring import hardware, table
from playwright.sync_api import Browser, Page
from servers import both_servers, chromium

TARGETS = {"trends": 1 / 4, "all": 1 / 2}
REST_MS = 1200

# From the browser's own stamp on the next such event, until the frame in which a chart's new data has been painted.
WATCH = """(type) => {
    const ids = ["trends", "iso", "profile", "vessel", "flux"];
    const charts = ids.map((id) => document.querySelector(`#${id} .js-plotly-plot`));
    const before = charts.map((chart) => chart.calcdata);
    const isNew = (chart, index) => chart.calcdata !== before[index];
    const painted = (condition) => new Promise((resolve) => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve(performance.now());
        const check = () => (condition() ? port2.postMessage(0) : requestAnimationFrame(check));
        requestAnimationFrame(check);
    });
    window.watched = new Promise((resolve) => addEventListener(type, async ({ timeStamp }) => {
        const ends = await Promise.all([painted(() => isNew(charts[0], 0)), painted(() => charts.every(isNew))]);
        resolve({ trends: (ends[0] - timeStamp) / 1000, all: (ends[1] - timeStamp) / 1000 });
    }, { once: true, capture: true }));
}"""

Times = dict[str, float]


def solved_page(browser: Browser, url: str) -> Page:
    """Tall enough for every chart to be in sight."""
    page = browser.new_page(viewport={"width": 1366, "height": 1250})
    page.goto(url)
    page.wait_for_selector("#flux .scatterlayer .trace", state="attached", timeout=120_000)
    page.wait_for_selector('[data-table="operation.schedule"] [row-index="2"]')
    return page


def timed(page: Page, event: str, act: Callable[[], object]) -> Times:
    page.wait_for_timeout(REST_MS)
    page.evaluate(WATCH, event)
    act()
    times = page.evaluate("watched")
    page.wait_for_timeout(REST_MS)
    return times


def duration_field(page: Page):
    return page.locator('[data-path="operation.duration"] input')


def click_run(page: Page, turn: int) -> Times:
    duration_field(page).fill(f"{6 + (turn + 1) / 100}")
    return timed(page, "click", page.locator("#run").click)


def type_in_field(page: Page, turn: int) -> Times:
    return timed(page, "input", lambda: duration_field(page).fill(f"{6 + (turn + 1) / 100}"))


def enter_in_cell(page: Page, turn: int) -> Times:
    cell = page.locator('[data-table="operation.schedule"] [row-index="2"] [col-id="underflow"]')
    cell.dblclick()
    cell.locator("input").fill(str(1081 + turn))
    return timed(page, "keydown", lambda: page.keyboard.press("Enter"))


def undo(page: Page, _: int) -> Times:
    return timed(page, "click", page.get_by_role("button", name="Undo", exact=True).click)


EDITS = {"Typing in a field": type_in_field, "Enter in a cell": enter_in_cell, "Undo": undo}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turns", type=int, default=11)
    turns = parser.parse_args().turns
    found: dict[str, list[Times]] = defaultdict(list)
    with both_servers() as (released, now), chromium() as browser:
        old_page = solved_page(browser, released.url)
        page = solved_page(browser, now.url)
        for turn in range(turns):
            found["click"].append(click_run(old_page, turn))
            for name, edit in EDITS.items():
                found[name].append(edit(page, turn))

    def median(name: str, until: str) -> float:
        return statistics.median(times[until] for times in found[name])

    click = median("click", "all")
    rows = [
        [name, *(f"{median(name, until):.3f} s, {median(name, until) / click:.2f}" for until in TARGETS)]
        for name in EDITS
    ]
    rows.append(["Target", *(f"{share * click:.3f} s, {share:.2f}" for share in TARGETS.values())])
    print(f"Medians of {turns}. 0.1.0 takes {click:.3f} s from a click on Run to all charts. {hardware()}\n")
    print(table(["Edit", "To the verdict and trends, and its share of that", "To all charts"], rows))


if __name__ == "__main__":
    main()
