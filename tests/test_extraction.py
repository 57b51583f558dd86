"""Babel, with babel.toml, finds every marked message: in Python, in scripts and in templates."""

import ast
import re

import pytest
from babel.messages.frontend import CommandLineInterface
from babel.messages.pofile import read_po
from support import ROOT

FOLDERS = ("sedcore", "layouts", "callbacks", "assets")
# Which argument of each call is the message.
MESSAGE_AT = {"gettext": 0, "ngettext": 0, "N_": 0, "pgettext": 1}


def marked_in(file):
    source = file.read_text(encoding="utf-8")
    if file.suffix != ".py":
        return {message for _, message in re.findall(r"""\b(?:n?gettext|_)\(\s*(["'])(.*?)\1""", source)}
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    messages = [call.args[MESSAGE_AT[name]] for call in calls if (name := getattr(call.func, "id", "")) in MESSAGE_AT]
    return {message.value for message in messages if isinstance(message, ast.Constant)}


@pytest.mark.slow
def test_every_marked_message_is_extracted(tmp_path):
    template = tmp_path / "messages.pot"
    options = ["--mapping-file", ROOT / "babel.toml", "--output-file", template, ROOT]
    CommandLineInterface().run(["pybabel", "--quiet", "extract", *map(str, options)])
    with template.open("rb") as file:
        extracted = {message.id[0] if message.pluralizable else message.id for message in read_po(file)}
    files = [file for folder in FOLDERS for kind in ("py", "js", "html") for file in (ROOT / folder).rglob(f"*.{kind}")]
    marked = {message for file in files for message in marked_in(file)}
    assert {"Cancelled.", "Saved, v{version}", "Correct the marked field to run.", "Role of {name}"} <= marked
    assert marked - extracted == set()
