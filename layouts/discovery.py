"""Finds what the modules of layouts/ declare, so that a new one needs no entry in any list."""

import importlib
from functools import cache
from pathlib import Path
from types import ModuleType

from sedcore.service.auth.accounts import at_least

from .shell.ids import Family
from .shell.parts import Page
from .shell.places import PLACES


def import_modules(package: str) -> list[ModuleType]:
    """Every module below a package. Unlike pkgutil, this does not pass over a folder that lacks an __init__.py."""
    [folder] = importlib.import_module(package).__path__
    paths = sorted(file.relative_to(folder).with_suffix("") for file in Path(folder).rglob("[a-z]*.py"))
    return [importlib.import_module(".".join((package, *path.parts))) for path in paths]


def _layout_modules() -> list[ModuleType]:
    return import_modules(str(__package__))


@cache
def pages() -> list[Page]:
    declared = {value for module in _layout_modules() for value in vars(module).values() if isinstance(value, Page)}
    return sorted(declared, key=lambda page: (PLACES.index(page.place), page.order, page.slug))


def pages_for(role: str) -> list[Page]:
    return [page for page in pages() if role in at_least(page.role)]


def ids_by_feature() -> dict[str, dict[str, str | Family]]:
    """The constants of each feature's `ids` module."""
    return {
        module.__name__.split(".")[-2]: {
            name: value for name, value in vars(module).items() if name.isupper() and isinstance(value, str | Family)
        }
        for module in _layout_modules()
        if module.__name__.endswith(".ids")
    }
