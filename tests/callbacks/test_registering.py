"""A module of callbacks is found without a list, and must say who may use it."""

import sys

import pytest
from dash import Dash

import callbacks
from callbacks.shell.permissions import permissions

MODULE = """
from dash import Input, Output

def register(app, queue):
    app.callback(Output("answer", "children"), Input("question", "value"))(str)
"""


@pytest.fixture
def register(tmp_path, monkeypatch):
    """Registers one module alone, from a new folder that has no __init__.py."""
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(callbacks, "__path__", [str(tmp_path)])

    def register_source(source):
        (tmp_path / "scratch" / "page.py").write_text(source)
        app = Dash("scratch")
        callbacks.register_all(app, None)
        return permissions(app).callbacks

    yield register_source
    del sys.modules["callbacks.scratch"], sys.modules["callbacks.scratch.page"], callbacks.scratch


def test_a_new_module_is_open_to_its_role_and_those_above(register):
    assert register(MODULE + "ROLE = 'instructor'") == {"answer.children": {"instructor", "admin"}}


@pytest.mark.parametrize("declaration", ["", "ROLE = 'visitor'"])
def test_a_module_without_a_known_role_stops_the_start(register, declaration):
    with pytest.raises(RuntimeError, match=r"callbacks\.scratch\.page has a `register`, so it needs a `ROLE`"):
        register(MODULE + declaration)
