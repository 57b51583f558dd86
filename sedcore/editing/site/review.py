"""From a draft to a site, or to a message at each field that is wrong."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ...model.errors import InputError, Place
from ...model.quantities import units
from ...model.quantities.values import Measure
from ...model.site.site import Site
from ..draft import Draft, editable, get

PENDING = "pending"


@dataclass(frozen=True)
class Review:
    """`problems` are by the dotted path of their field or table."""

    document: Draft
    site: Site | None
    problems: dict[str, str]


def review_site(draft: Draft) -> Review:
    document = _without_blanks({key: value for key, value in draft.items() if key != PENDING})
    # So that what is missing is named field by field.
    document.setdefault("readings", [{}])
    if not get(document, "vessel.profile"):
        document.setdefault("vessel", {}).setdefault("tank", {})
        _slope_from_height(document["vessel"]["tank"])
    try:
        return Review(document, Site.from_dict(document), {})
    except InputError as error:
        problems = {path_of(draft, problem.place): problem.message for problem in reversed(error.problems)}
        return Review(document, None, problems)


def _without_blanks(value: Any) -> Any:
    """A row or a table in which nothing is typed is no evidence."""
    if isinstance(value, dict):
        return {key: kept for key, inner in value.items() if (kept := _without_blanks(inner)) not in ({}, [])}
    if isinstance(value, list):
        return [kept for inner in value if (kept := _without_blanks(inner)) != {}]
    return value


def path_of(draft: Draft, place: Place) -> str:
    """Rows count as they stand on the page, blank ones too."""
    keys: list[str] = []
    for part in place:
        if isinstance(part, int):
            filled = [index for index, row in enumerate(get(draft, ".".join(keys), [])) if row != {}]
            part = filled[part] if part < len(filled) else part
        keys.append(str(part))
    return ".".join(keys)


def _slope_from_height(tank: Draft) -> None:
    """A drawing may give the cone's height in place of its slope."""
    with suppress(ValueError, KeyError):
        height, diameter = (Measure.parse(tank[key], units.LENGTH) for key in ("floor_slope", "diameter"))
        run = (diameter - Measure.parse(tank.get("outlet_diameter", "0 m"), units.LENGTH)) / 2
        if height >= 0 and run > 0:
            tank["floor_slope"] = f"{editable(math.degrees(math.atan2(height, run)), 7)} deg"
