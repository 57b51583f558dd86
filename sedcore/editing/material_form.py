"""The editor's form for a material. A law's fields come from its own declaration."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic.fields import FieldInfo

from ..language import N_, gettext, paragraph, translated
from ..model.display import Kind
from ..model.materials.compression import CompressionLaw
from ..model.materials.dosing import DEFAULT_RESPONSE
from ..model.materials.material import Label
from ..model.materials.settling import SettlingLaw
from ..model.materials.tabulated import COMPRESSIVE, SHEAR, UNSTATED
from ..model.quantities.concentration import FRACTION
from ..model.quantities.values import Concentration
from ..model.section import Law, Section
from ..text.materials import label_text
from .draft import Context, Draft, as_read, as_typed, get
from .fields import Choice, Column, Group, Item, Table, converted_table, typed_field

DOSE_RESPONSE = "material.dose_response"
NO_COMPRESSION = "none"
_STRESSES = {UNSTATED: N_("Say which"), COMPRESSIVE: N_("Compressive"), SHEAR: N_("A vane's (shear)")}


def material_form(draft: Draft) -> list[Group]:
    labels = {label: label_text(label, capital=True) for label in get_args(Label)}
    basics: list[Item] = [
        typed_field(draft, "material.solids_density", gettext("Solids density"), "kg/m3"),
        typed_field(draft, "material.liquid_density", gettext("Liquid density"), "kg/m3", "1000"),
        Choice("material.label", gettext("Values are"), labels, get(draft, "material.label", "illustrative")),
    ]
    settling = _law(draft, "material.settling", gettext("Settling law"), SettlingLaw, {})
    compression = _law(
        draft,
        "material.compression",
        gettext("Compression law"),
        CompressionLaw,
        {NO_COMPRESSION: gettext("None (ideal)")},
    )
    return [Group("", items) for items in (basics, list(settling), list(compression))]


def dose_form(draft: Draft, context: Context) -> Group:
    points = get(draft, DOSE_RESPONSE) or DEFAULT_RESPONSE
    keys: dict[str, tuple[str, Kind | None]] = {
        "dose": (gettext("Dose"), "dose"),
        "factor": (gettext("Settling factor"), None),
    }
    hint = gettext("It acts once the schedule names a dose.")
    if not get(draft, DOSE_RESPONSE):
        hint = paragraph(hint, gettext("This curve is illustrative."))
    return Group("", [converted_table(context, DOSE_RESPONSE, gettext("Dose response"), points, keys), hint])


def _law(draft: Draft, path: str, label: str, family: type[Law], more: dict[str, str]) -> Iterator[Item]:
    name = get(draft, f"{path}.law", NO_COMPRESSION)
    yield Choice(path, label, {key: gettext(law.title) for key, law in family.registry.items()} | more, name)
    if law := family.registry.get(name):
        if "measured" in law.model_fields:
            measured = get(draft, f"{path}.measured", COMPRESSIVE)
            yield Choice(f"{path}.measured", gettext("Which stress"), translated(_STRESSES), measured)
        for key, about in sorted(law.model_fields.items(), key=lambda item: not item[1].is_required()):
            example = law.example.get(key, getattr(about.default, "typed", about.default))
            if isinstance(example, list):
                yield _points(f"{path}.{key}", get(draft, f"{path}.{key}"), get_args(about.annotation)[0], example[0])
            elif key not in ("law", "measured"):
                unit = FRACTION if about.annotation is Concentration else _unit_in(example)
                blank = "" if about.is_required() or example is None else str(example).removesuffix(f" {unit}")
                is_symbol = (
                    re.search(rf"\b{key}\b", gettext(law.formula)) and key not in _title(key, about).lower().split()
                )
                title = f"{_title(key, about)} {key}" if is_symbol else _title(key, about)
                yield typed_field(draft, f"{path}.{key}", title, unit, blank)
        yield gettext(law.formula)


def _title(key: str, about: FieldInfo) -> str:
    return gettext(about.title) if about.title else key


def _unit_in(example: Any) -> str:
    return str(example).partition(" ")[2]


def _points(path: str, rows: Any, point: type[Section], example: dict[str, Any]) -> Table:
    """Each column takes the unit of its first row."""
    columns = []
    for key, about in point.model_fields.items():
        unit = FRACTION if about.annotation is Concentration else _unit_in(example[key])
        columns.append(Column(key, _title(key, about), as_typed(get(rows, f"0.{key}"), unit)[1]))
    shown = [
        {c.key: as_read(str(row.get(c.key, "")).removesuffix(f" {c.unit}")) for c in columns} for row in rows or []
    ]
    return Table(path, gettext("Points"), columns, shown)
