"""Plain radio buttons, selects, tick boxes and a text box as Dash components; assets/shell/controls.js draws them.

Dash's own wrap each input in a list-box role, which hides it from screen readers, and `html.Select` has no value.
Each has a `value`, and those that offer a choice take `options`, a list of {"value", "label"}.
"""

from collections.abc import Mapping
from typing import Any, ClassVar

import dash_ag_grid as dag
from dash.development.base_component import Component


def options(labels: Mapping[Any, str]) -> list[dict[str, Any]]:
    return [{"value": value, "label": label} for value, label in labels.items()]


class _Control(Component):
    _namespace = "sedcoreControls"
    _children_props: ClassVar[list[str]] = []  # type: ignore[misc]
    _base_nodes: ClassVar[list[str]] = ["children"]  # type: ignore[misc]

    def __init__(self, **props: Any) -> None:
        self._type = type(self).__name__
        self._prop_names = ["id", "options", "value", "className", "placeholder", "maxLength"]
        self._prop_names += ["persistence", "persistence_type"]
        self._valid_wildcard_attributes = ["data-", "aria-"]
        self.available_properties = self._prop_names
        self.available_wildcard_properties = self._valid_wildcard_attributes
        super().__init__(**props)  # type: ignore[no-untyped-call]


class Switch(_Control):
    """One of a few choices, all in view."""


class Select(_Control):
    """One of many choices. `placeholder` shows while none is made."""


class TextBox(_Control):
    """Text that is handed over on Enter or on leaving it.

    Dash's own reports an emptied box as one never filled, and lets a late reply wipe what is being typed.
    """


class Checklist(_Control):
    """Any of the choices. An option may be `disabled`, and may have a `badge`, which may be `abnormal`."""


class Grid(dag.AgGrid):  # type: ignore[misc]
    """AG Grid, whose large script is fetched only once a table is on the page."""

    _namespace = _Control._namespace
    _type = "Grid"  # untranslated: the component's name
