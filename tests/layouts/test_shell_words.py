"""The frame and the account pages can be translated."""

import html
import re

import pytest
from bracketed import Brackets, in_brackets, untranslated
from visitors import Plant

import layouts
from sedcore.service.training.classes import Classes


@pytest.mark.slow
def test_a_cached_layout_is_in_each_readers_language():
    def frame():
        return str(layouts.frame.shell("/", "engineer"))

    assert "'Cancel'" in frame()
    with in_brackets():
        assert "'⟦Cancel⟧'" in frame()
        assert "'Cancel'" not in frame()
    assert "⟦" not in frame()


@pytest.mark.slow
def test_the_account_pages_have_no_untranslated_words_and_escape_what_is_filled_in(tmp_path, monkeypatch):
    plant = Plant(tmp_path)
    monkeypatch.setattr("callbacks.shell.language.catalogue", lambda _: Brackets())
    pages = [plant.client().get("/sign-in").text]
    admin = plant.signed_in("al", "admin")
    pages += [admin.get(path).text for path in ("/sign-in", "/password", "/admin?find=nothing")]
    Classes(plant.engine).start("nobody", "<i>{x}", "")
    assert "⟦New instructor of &lt;i&gt;{x}⟧" in admin.get("/admin").text
    assert "<code>sedcore audit</code> lists them all." in pages[-1]
    for page in pages:
        labels = re.findall(r'(?:aria-label|placeholder|title)="([^"]*)"', page)
        text = html.unescape(" ".join([re.sub(r"<[^>]*>", " ", page), *labels]))
        assert set(untranslated(text)) == {"Sedcore"}
