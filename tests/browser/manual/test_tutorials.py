"""The tutorials, done as they are written. With --retake-pictures, this writes their pictures and the README's."""

import pytest
from support import ROOT
from tutorial_reader import Reader

DOCS = ROOT / "docs"
PICTURES = {
    "dashboard.png": ".shell",
    "pump-trip.png": "#verdict, .cursor:has(#tiles)",
    "surge.png": ".card:has(#iso)",
    "baseline.png": "#trends-card",
    "tank.png": ".card:has(#site-picture)",
    "capacity.png": "#site-answer, .site-charts",
    "own-plant.png": "#verdict",
    "first-round.png": ".card:has(#now-chart)",
    "scores.png": "#now-scores",
    "pump-stops.png": ".card:has(#now-chart)",
}


@pytest.fixture
def reader_of(request):
    return lambda screen: Reader(screen, PICTURES, request.config.getoption("--retake-pictures"))


def test_a_first_what_if(reader_of, screen):
    reader = reader_of(screen)
    reader.take(DOCS / "dashboard.png")
    reader.follow(DOCS / "tutorials" / "first-what-if.md")


def test_setting_up_a_plant_and_following_it(reader_of, open_screen, own_server, tmp_path):
    # Other tests would see the saved and the followed plant on the shared server.
    with own_server(tmp_path, "--workers", "1") as url:
        reader = reader_of(open_screen(url).solved())
        reader.follow(DOCS / "tutorials" / "set-up-your-plant.md")
        reader.page.on("dialog", lambda question: question.accept())
        reader.follow(DOCS / "tutorials" / "follow-your-plant.md")
