"""The dashboard in Spanish and Portuguese."""

import html
import re

import pytest
from playwright.sync_api import expect

ENGLISH_OR_A_POINT = re.compile(r"\b(?:the|and|of|with|bed|feed)\b|\d\.\d", re.I)


@pytest.mark.parametrize(("locale", "overflow"), [("es-CL", "Rebosan sólidos"), ("pt-BR", "Sólidos transbordam")])
def test_each_place_is_in_the_browsers_language_under_one_row_of_header(open_screen, server, locale, overflow):
    screen = open_screen(server, locale=locale).solved()
    page = screen.page
    expect(screen.verdict).to_contain_text(overflow)
    height = page.locator("header").bounding_box()["height"]
    for place in page.locator(".places a").all():
        place.click()
        expect(place).to_have_attribute("aria-current", re.compile("."))
        expect(page.locator(".page:visible h2:visible").first).not_to_be_empty()
        assert ENGLISH_OR_A_POINT.findall(page.inner_text("body")) == []
        assert page.locator("header").bounding_box()["height"] == height


def test_a_change_of_language_keeps_the_edit_and_reaches_errors_and_reports(screen):
    page = screen.page
    screen.type_in_cell(0, "feed_solids", "812.5")
    expect(screen.cell(0, "feed_solids")).to_have_text("812.5")
    page.get_by_label("Language").select_option("es")
    expect(screen.cell(0, "feed_solids")).to_have_text("812,5")
    screen.solved().assert_accessible()
    screen.choose("Estanque")
    expect(screen.field("vessel.tank.floor_slope")).to_have_value("8,97")
    screen.choose("Programa")
    screen.type_in_cell(0, "underflow", "1.200")
    expect(page.get_by_text("Escriba 1200 o 1,2.").first).to_be_visible()
    screen.type_in_cell(0, "underflow", "905,5")
    screen.click("Ejecutar")
    expect(screen.verdict).to_contain_text("Rebosan sólidos")
    report = html.unescape(screen.download("Informe").read_text(encoding="utf-8"))
    assert '<html lang="es"' in report
    assert "Rebosan sólidos" in report
