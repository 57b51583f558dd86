"""The CPU time that the page takes to follow one movement of a drag on the editor's chart, as a share of a frame.

The results are kept from following, since edits.py and load.py measure those.
"""

import math
import tempfile
from typing import Any

from measuring import hardware, table
from playwright.sync_api import Page
from servers import chromium
from support import dashboard, t1, wait_for

from sedcore.editing.draft import draft_of

FRAME = 1 / 60
MOVES = 120
# The first press is real, and so has a pointer to capture. Each movement then comes with a frame.
MOVE = """async ([x, y, moves]) => {
    for (let move = 0; move < moves; move++) {
        const place = { clientX: x, clientY: y - 8 - 2 * (move % 20), pointerId: 1, pointerType: "mouse", buttons: 1 };
        document.getElementById("picture").dispatchEvent(new PointerEvent("pointermove", place));
        await new Promise(requestAnimationFrame);
    }
}"""


def schedules() -> dict[str, list[dict[str, Any]]]:
    hourly = [
        {
            "at": f"{hour} h",
            "feed_solids": f"{800 + 100 * math.sin(hour / 4):.0f} t/h",
            "underflow": f"{900 + hour} m3/h",
        }
        for hour in range(1, 168)
    ]
    timer = [
        {"at": "3 min", "underflow": "0 m3/h", "repeat_every": "5 min"},
        {"at": "5 min", "underflow": "1400 m3/h", "repeat_every": "5 min"},
    ]
    return {"5 rows": hourly[30::36], "168 rows": hourly, "A timer with 4000 steps": timer}


def seconds_per_move(page: Page, rows: list[dict[str, Any]]) -> float:
    page.evaluate("draft => sedcore.edit({op: 'open', draft})", draft_of(t1(*rows, duration="7 d")))
    wait_for(lambda: not page.evaluate("sedcore.isEditing()"))
    page.wait_for_timeout(6000)
    box = page.locator('[data-handle="feed_solids-1"]').bounding_box()
    assert box
    grip = [box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def spent() -> float:
        metrics = session.send("Performance.getMetrics")["metrics"]
        return float(next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration"))

    page.mouse.move(*grip)
    page.mouse.down()
    before = spent()
    page.evaluate(MOVE, [*grip, MOVES])
    after = spent()
    assert page.locator("[data-dragged]").count(), "nothing was dragged"
    page.keyboard.press("Escape")
    page.mouse.up()
    return (after - before) / MOVES


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        dashboard(folder, "--workers", "1") as (url, _),
        chromium() as browser,
    ):
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(url)
        page.wait_for_selector("#iso .hm image", state="attached", timeout=300_000)
        page.evaluate("addEventListener('sedcore:drag-start', (event) => event.stopPropagation(), true)")
        costs = {name: seconds_per_move(page, rows) for name, rows in schedules().items()}
    print(hardware())
    rows = [[name, f"{1000 * cost:.1f} ms", f"{cost / FRAME:.2f}"] for name, cost in costs.items()]
    print(table(["Schedule", "CPU for each movement", "Share of a frame at 60 Hz"], rows))


if __name__ == "__main__":
    main()
