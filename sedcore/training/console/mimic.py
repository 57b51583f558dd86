"""The control-room picture of the vessel, as SVG. Its levels are the instruments', not the true ones."""

from collections.abc import Collection, Mapping
from html import escape

import numpy as np

from ...figures.style import BROWN, INK, MUD, MUTED, ORANGE
from ...language import gettext
from ...model.scenario import Scenario
from ..instruments import QUANTITIES

_MIDDLE = 300
_HALF_WIDTH = 152
_TOP = 66
_BOTTOM = 232
# Where each reading's label starts.
_PLACES = {
    "feed_solids": (4, 13),
    "feed_flow": (4, 58),
    "flocculant": (330, 13),
    "rake_load": (4, 150),
    "bed_pressure": (4, 195),
    "interface_level": (478, 120),
    "bed_level": (478, 165),
    "underflow_concentration": (130, 252),
    "underflow": (478, 252),
}
# On a plant that has them, these take the place of the others.
_STANDING_IN = {
    "influent": "feed_solids",
    "basin_concentration": "feed_flow",
    "rake_torque_share": "rake_load",
    "rake_torque": "rake_load",
}


def mimic(scenario: Scenario, panel: Mapping[str, float], readings: Mapping[str, str], alarmed: Collection[str]) -> str:
    shape = scenario.vessel.shape
    widths = _HALF_WIDTH / shape.diameters.max()

    def y(height: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * min(height / shape.height, 1.0)

    def filled(level: float, style: str) -> str:
        below = shape.heights < level
        side = list(zip(shape.heights[below], shape.diameters[below], strict=True))
        side.append((level, shape.diameter_at(np.array([level]))[0]))
        points = [(-width, height) for height, width in side[::-1]] + [(width, height) for height, width in side]
        path = " ".join(f"{_MIDDLE + widths * width:.0f},{y(height):.1f}" for width, height in points)
        return f'<polyline points="{path}" {style}/>'  # untranslated: markup

    pipe = f'fill="none" stroke="{MUTED}" stroke-width="3"'
    weir = _MIDDLE + widths * shape.diameters[-1]
    well = y(shape.feed_height or shape.height)
    running = panel["underflow"] > 0.02 * scenario.normal_underflow
    pump = f'fill="{MUTED if running else "#fff"}" stroke="{INK}" stroke-width="1.5"'
    doses = scenario.uses_flocculant
    parts = [
        filled(shape.height, f'fill="{MUD[0][1]}"'),
        filled(panel["interface_level"], f'fill="{MUD[2][1]}"'),
        filled(panel["bed_level"], f'fill="{BROWN}" fill-opacity=".85"'),
        filled(shape.height, f'fill="none" stroke="{INK}" stroke-width="2.5"'),
        f'<path d="M110 44H{_MIDDLE}V{_TOP + 8}M{weir:.0f} {_TOP + 3}H590M{_MIDDLE} {_BOTTOM}V262H466" {pipe}/>',
        f'<path d="M324 26H270V44" fill="none" stroke="{MUTED}" stroke-width="1.5"/>' if doses else "",
        f'<path d="M590 {_TOP - 3}l10 6l-10 6zM464 256l10 6l-10 6zM180 38l10 6l-10 6z" fill="{MUTED}"/>',
        f'<path d="M{_MIDDLE - 22} {_TOP - 6}V{well:.0f}M{_MIDDLE + 22} {_TOP - 6}V{well:.0f}" {pipe}/>',
        f'<circle cx="385" cy="262" r="13" {pump}/>',  # untranslated: markup
        f'<path d="M379 254l15 8l-15 8z" fill="#fff" stroke="{INK}"/>',
        _label(385, 243, gettext("Pump") if running else gettext("Pump: no flow"), 'text-anchor="middle"'),
        _label(_MIDDLE + 27, _TOP + 15, gettext("Feedwell")),
        _label(530, _TOP - 5, gettext("Overflow")),
    ]
    instead = {usual: key for key, usual in _STANDING_IN.items() if key in readings}
    for usual, (left, top) in _PLACES.items():
        key = instead.get(usual, usual)
        if key == "flocculant" and not doses:
            continue
        colour, sign = (ORANGE, "▲ ") if key in alarmed else (INK, "")
        title = gettext(QUANTITIES[key].title)
        parts.append(_label(left, top, f"{title} {QUANTITIES[key].tag}"))
        parts.append(
            f'<text x="{left}" y="{top + 19}" font-size="16.5" font-weight="600" fill="{colour}" data-reading="{key}">'
            f"{sign}{escape(readings[key])}</text>"
        )
    description = escape(gettext("The vessel and its readings"))
    # untranslated: markup
    return f'<svg viewBox="0 0 612 280" role="group" aria-label="{description}">{"".join(parts)}</svg>'


def _label(x: float, y: float, text: str, more: str = "") -> str:
    return f'<text x="{x}" y="{y}" font-size="11.5" fill="{MUTED}" {more}>{escape(text)}</text>'
