"""The material library."""

import json
from collections.abc import Collection, Mapping
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from sedcore.analysis.calibration.lab.laws import LAWS
from sedcore.language import N_, gettext
from sedcore.text.materials import label_text

from ..shell.answers import answer
from ..shell.parts import Page, attributes, button, card, text_table
from ..shell.places import MY_PLANT
from . import ids


def _content() -> list[Any]:
    return [
        answer(
            gettext("Choose a material for the scenario."),
            gettext("To add your own, fit lab tests or replay plant data, and press Save to the library."),
        ),
        card(
            gettext("Materials"),
            html.Div(id=ids.MATERIAL_LIBRARY),
            hint=gettext("Use puts a material into the editor's scenario, and runs it."),
        ),
        dcc.Store(id=ids.MATERIAL_REMOVAL),
    ]


def library(materials: Mapping[str, Mapping[str, Any]], own: Collection[str]) -> Component:
    rows: list[list[Any]] = [[gettext("Name"), gettext("Values are"), gettext("Solids"), gettext("Settling law"), ""]]
    for name, material in materials.items():
        tools: list[Any] = [
            button(gettext("Use"), "use-material", "small", **attributes(data_material=json.dumps(material)))
        ]
        if name in own:
            tools += [" ", button(gettext("Remove"), "remove-material", "small", **attributes(data_name=name))]
        law = material["settling"]["law"]
        rows.append(
            [
                name,
                label_text(material.get("label", "illustrative")),
                material["solids_density"].replace("m3", "m³"),
                gettext(LAWS[law]) if law in LAWS else law,
                tools,
            ]
        )
    return text_table(rows)


PAGE = Page(ids.MATERIALS_PAGE.name, N_("Material library"), MY_PLANT, 30, _content)
