"""Whose language a page is in."""

import re

import pytest
from visitors import Plant


def language_of(client, browser, path="/"):
    return re.search('<html lang="(.*?)"', client.get(path, headers={"Accept-Language": browser}).text)[1]


@pytest.mark.parametrize(
    ("browser", "language"),
    [
        ("es-CL,es;q=0.9,en;q=0.8", "es"),
        ("pt-PT", "pt-BR"),
        ("de,en;q=0.8,es;q=0.5", "en"),
        ("es;q=0", "en"),
        ("", "en"),
    ],
)
def test_the_browser_sets_the_language_before_anyone_is_known(tmp_path, browser, language):
    assert language_of(Plant(tmp_path, sign_in=True).client(), browser, "/sign-in") == language


def test_a_choice_follows_its_person_and_nobody_else(tmp_path):
    plant = Plant(tmp_path, sign_in=True)
    client = plant.signed_in("trainee")
    assert [client.post("/_language", json=code).status_code for code in ("pt_BR", "../es", [])] == [204, 400, 400]
    assert language_of(plant.signed_in("trainee"), "es") == "pt-BR"
    assert language_of(plant.signed_in("engineer"), "es") == "es"
