"""Babel, with babel.toml, finds every marked message: in Python, in scripts and in templates."""

import ast
import re

import pytest
from babel.messages.frontend import CommandLineInterface
from babel.messages.pofile import read_po
from support import ROOT, SLURRY_WORDS

from sedcore.model.sludge_words import SLUDGE_WORDING

FOLDERS = ("sedcore", "layouts", "callbacks", "assets")
# Which argument of each call is the message.
MESSAGE_AT = {"gettext": 0, "ngettext": 0, "N_": 0, "pgettext": 1}
# Drills, the roles of a file's columns and the papers' titles read the same for every material.
IN_FIXED_WORDS = re.compile(r"training/|/plant/(?!site)|files/tables/|model/columns/|presets/")
# A slurry's own upsets.
FOR_A_SLURRY = re.compile("flocculant loss|clay ore", re.I)


def marked_in(file):
    source = file.read_text(encoding="utf-8")
    if file.suffix != ".py":
        return {message for _, message in re.findall(r"""\b(?:n?gettext|_)\(\s*(["'])(.*?)\1""", source)}
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    messages = [call.args[MESSAGE_AT[name]] for call in calls if (name := getattr(call.func, "id", "")) in MESSAGE_AT]
    return {message.value for message in messages if isinstance(message, ast.Constant)}


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    template = tmp_path_factory.mktemp("messages") / "messages.pot"
    options = ["--mapping-file", ROOT / "babel.toml", "--output-file", template, ROOT]
    CommandLineInterface().run(["pybabel", "--quiet", "extract", *map(str, options)])
    with template.open("rb") as file:
        return read_po(file)


@pytest.mark.slow
def test_every_marked_message_is_extracted(catalogue):
    extracted = {message.id[0] if message.pluralizable else message.id for message in catalogue}
    files = [file for folder in FOLDERS for kind in ("py", "js", "html") for file in (ROOT / folder).rglob(f"*.{kind}")]
    marked = {message for file in files for message in marked_in(file)}
    assert {"Cancelled.", "Saved, v{version}", "Correct the marked field to run.", "Role of {name}"} <= marked
    assert marked - extracted == set()


@pytest.mark.slow
def test_every_message_with_a_slurry_word_has_a_wording_for_a_sludge(catalogue):
    read_for_a_sludge = {
        text
        for message in catalogue
        for text in (message.id if message.pluralizable else [message.id])
        if not all(IN_FIXED_WORDS.search(file) for file, _ in message.locations) and not FOR_A_SLURRY.fullmatch(text)
    }
    with_slurry_words = {text for text in read_for_a_sludge if SLURRY_WORDS.search(re.sub(r"\{\w+\}", "", text))}
    assert with_slurry_words - SLUDGE_WORDING.keys() == set()
    assert SLUDGE_WORDING.keys() - read_for_a_sludge == set()
