import re

from playwright.sync_api import expect
from support import wait_for
from uncertain import uncertain

import sedcore

COVER = "It covers the material only"


def test_ranges_follow_without_a_click_and_go_with_an_edit_to_the_material(screen, tmp_path):
    def bands(graph):
        return screen.plotted(graph, "data.filter(trace => trace.fill === 'toself').map(trace => trace.name)")

    sedcore.save(uncertain(), tmp_path / "plant.toml")
    screen.upload(tmp_path / "plant.toml")
    expect(screen.verdict).to_contain_text(COVER)
    screen.click("Pump trip")
    ranged = re.compile(r"Solids overflow at 4\.2\sh \(\d\.\d to \d\.\d\)")
    expect(screen.verdict).to_contain_text(ranged)
    wait_for(lambda: "Bed level, range" in bands("trends") and "Thickening, range" in bands("flux"))
    assert COVER in screen.download("Report").read_text(encoding="utf-8")

    screen.choose("Material")
    screen.field("material.settling.n").fill("11")
    screen.page.keyboard.press("Enter")
    expect(screen.verdict).to_contain_text("There is no range, since the material has been changed")
    wait_for(lambda: bands("trends") == [])
    screen.click("Undo")
    expect(screen.verdict).to_contain_text(ranged)

    screen.go_to("Capacity")
    screen.enter("ask-bed_limit", "3.5")
    expect(screen.page.locator("#capacity-answer")).to_contain_text(re.compile(r"about 1400\st/h \(\d+00 to \d+00\)"))
    wait_for(lambda: bands("capacity-chart") == ["Range"])
