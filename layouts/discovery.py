"""Finds what the modules of layouts/ declare, so that a new one needs no entry in any list."""

import importlib
import pkgutil
from functools import cache
from pathlib import Path
from types import ModuleType

from .shell.ids import Family
from .shell.parts import Page


def _modules() -> list[ModuleType]:
    found = pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}.")
    return [importlib.import_module(each.name) for each in found]


@cache
def pages() -> list[Page]:
    declared = {value for module in _modules() for value in vars(module).values() if isinstance(value, Page)}
    return sorted(declared, key=lambda page: page.order)


def ids_by_feature() -> dict[str, dict[str, str | dict[str, str]]]:
    """The constants of each feature's `ids` module."""
    return {
        module.__name__.split(".")[-2]: {
            name: value if isinstance(value, str) else {"name": value.name, **value.members()}
            for name, value in vars(module).items()
            if name.isupper() and isinstance(value, str | Family)
        }
        for module in _modules()
        if module.__name__.endswith(".ids")
    }
