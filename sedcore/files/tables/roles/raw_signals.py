"""Signals that stand for a quantity only with something that the user supplies, such as a pump's curve."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ....language import N_, all_of, gettext, local_number, one_of
from ....model.columns.plant_roles import PLANT_ROLES
from ....model.columns.quantities import DILUTION_RATIO, DOSING, FLOW, LEVEL, PER_CENT, PRESSURE
from ....model.columns.role import Role
from ....model.equipment.gauges import (
    DATUMS,
    FLOOR,
    INCLUDED,
    LEVEL_SPAN_EXAMPLE,
    PRESSURE_SPAN_EXAMPLE,
    SURFACE,
    WATERS,
)
from ....model.errors import InputError, shorten
from ....model.quantities import units
from ....model.quantities.concentration import BY_WEIGHT, WATER_DENSITY, Floats
from ....model.quantities.numbers import split_number
from ....model.quantities.spans import in_last_unit, read_span
from ..headings import known_unit, split_heading, words
from ..questions import Incomplete
from ..vocabulary import mentions
from .mapping import Use

# No stock of flocculant, even a neat emulsion, is stronger; in kg/m³.
_STRONGEST = 600.0
# A reading further past the end of its span or curve than this share of it is a bad sample.
_OVERRUN = 0.1


@dataclass(frozen=True)
class Setting:
    """A field of `Use`: typed text like `example`, or one of `choices`. `needed` says why it cannot be blank."""

    key: str
    label: str
    needed: str
    example: str
    choices: dict[str, str] = field(default_factory=dict)


CURVE = Setting(
    "curve",
    N_("Flow at each speed"),
    N_('Column "{heading}": A pump\'s speed needs its flow at one speed or more.'),
    "0: 0; 100: 1400 m3/h",
)
LEVEL_SPAN = Setting(
    "span", N_("0 to 100 % is"), N_('Column "{heading}": A per cent needs the span of its gauge.'), LEVEL_SPAN_EXAMPLE
)
PRESSURE_SPAN = Setting("span", LEVEL_SPAN.label, LEVEL_SPAN.needed, PRESSURE_SPAN_EXAMPLE)
STRENGTH = Setting(
    "strength",
    N_("Strength of the solution"),
    N_('Column "{heading}": A flow of flocculant needs its strength.'),
    "2.5 g/L",
)
DATUM = Setting(
    "datum",
    N_("Measured"),
    N_('Column "{heading}": A depth can be the thickness above the floor, or the distance down from the surface.'),
    SURFACE,
    DATUMS,
)
WATER = Setting("water", N_("Water above the bed"), "", INCLUDED, WATERS)
SETTING_KEYS = tuple(setting.key for setting in (CURVE, LEVEL_SPAN, STRENGTH, DATUM, WATER))


def _lacking(heading: str, setting: Setting) -> InputError:
    values = setting.choices or [setting.example]
    # untranslated: an option of the command line
    options = [f'--convert "{heading}={setting.key} {value}"' for value in values]
    advice = gettext("Give it as in {options}.", options=one_of(options))
    return Incomplete(gettext(setting.needed, heading=shorten(heading)), advice)


def settings_for(role: Role, use: Use, heading: str) -> list[Setting]:
    """What the user has to supply, or may correct, for a column. Most columns have none."""
    unit = use.unit or ""
    raw = role.quantity.is_raw(unit)
    has_depth = role.is_depth or mentions(_name(heading), "depth", "from_surface")
    applying = (
        (CURVE, raw and role.quantity in (FLOW, DOSING)),
        (STRENGTH, role.quantity is DOSING and (raw or _is_flow(unit))),
        (LEVEL_SPAN, raw and role.quantity is LEVEL),
        (DATUM, role.quantity is LEVEL and (has_depth or bool(use.datum))),
        (PRESSURE_SPAN, raw and role.quantity is PRESSURE),
        (WATER, role.quantity is PRESSURE),
    )
    return [setting for setting, applies in applying if applies]


def states_datum(use: Use, heading: str) -> bool:
    return bool(use.datum) or mentions(_name(heading), "from_surface", "from_floor")


def datum_of(use: Use, heading: str) -> str:
    """Where a level is measured from; "" for a depth whose heading does not say."""
    name = _name(heading)
    if use.datum:
        return use.datum
    if mentions(name, "from_surface"):
        return SURFACE
    # The depth of a bed is its thickness, but plants give that of a blanket from either end.
    role = PLANT_ROLES.get(use.role or "")
    is_depth = (role and role.is_depth) or (use.role == "interface_level" and mentions(name, "depth"))
    return "" if is_depth and not mentions(name, "from_floor") else FLOOR


def from_raw(values: Floats, use: Use, role: Role, heading: str) -> tuple[Floats, str]:
    """A column in an ordinary unit. A depth from the surface stays one, since that takes the vessel."""
    unit = use.unit or ""
    if role.quantity.raw_unit(unit) == DILUTION_RATIO:
        return 100 / (1 + np.where(values >= 0, values, np.nan)), BY_WEIGHT
    for setting in settings_for(role, use, heading):
        text = (datum_of(use, heading) if setting is DATUM else getattr(use, setting.key) or "").strip()
        if not text and setting.needed:
            raise _lacking(heading, setting)
        with _about(heading, setting):
            if setting is CURVE:
                values, unit = _along_curve(values, text, unit)
            elif setting is STRENGTH:
                values = values * units.si_factor(unit) * _strength(text) / units.si_factor("kg/h")
                unit = "kg/h"
            elif setting.key == "span":
                values, unit = _across_span(values, text, units.LENGTH if setting is LEVEL_SPAN else units.STRESS)
            elif text and text not in setting.choices:
                raise ValueError(
                    gettext(
                        '"{text}" is not one of the choices, {choices}.',
                        text=shorten(text),
                        choices=all_of(setting.choices),
                    )
                )
    return values, unit


@contextmanager
def _about(heading: str, setting: Setting) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        cause = gettext(
            'Column "{heading}", {setting}: {problem} Write, for example, "{example}".',
            heading=shorten(heading),
            setting=setting.key,
            problem=error,
            example=local_number(gettext(setting.example)),
        )
        raise InputError.at((), cause) from None


def _name(heading: str) -> str:
    return words(split_heading(heading)[0] if known_unit(split_heading(heading)[1]) else heading)


def _is_flow(unit: str) -> bool:
    try:
        units.dimension_of(unit, (units.FLOW,))
    except ValueError:
        return False
    return True


def _along_curve(speeds: Floats, text: str, speed_unit: str) -> tuple[Floats, str]:
    """Straight lines between the points, and on past the ends. A stopped pump gives no flow."""
    points = [point.split(":") for point in re.split(r";|,\s+", text) if point.strip()]
    if not points or any(len(point) != 2 for point in points):
        raise ValueError(gettext("Each point is a speed, a colon and a flow, with semicolons between the points."))
    typed = [split_number(speed) for speed, _ in points]
    if any(unit.lower() not in ("", speed_unit.lower()) for _, unit in typed):
        raise ValueError(gettext("The speeds must be in {unit}, as the column is.", unit=speed_unit))
    knots = np.array([number for number, _ in typed])
    flows, unit = in_last_unit([flow for _, flow in points], units.FLOW, known_unit)
    order = np.argsort(knots)
    knots = knots[order]
    flows = flows[order]
    if knots[0] > 0:
        knots = np.append(0.0, knots)
        flows = np.append(0.0, flows)
    if knots[0] < 0 or flows[0] or not flows[-1] or (np.diff(knots) <= 0).any() or (np.diff(flows) < 0).any():
        raise ValueError(gettext("The flow must start from zero and rise with the speed, with each speed given once."))
    slope = (flows[-1] - flows[-2]) / (knots[-1] - knots[-2])
    converted = np.interp(speeds, knots, flows) + slope * np.maximum(speeds - knots[-1], 0)
    fastest = 100 * (1 + _OVERRUN) if speed_unit == PER_CENT else np.inf
    return _possible(converted, (speeds < -_OVERRUN * knots[-1]) | (speeds > fastest)), unit


def _across_span(shares: Floats, text: str, dimension: units.Dimension) -> tuple[Floats, str]:
    low, high, unit = read_span(text, dimension, known_unit)
    return _possible(low + (high - low) * shares / 100, np.abs(shares / 100 - 0.5) > 0.5 + _OVERRUN), unit


def _possible(values: Floats, impossible: NDArray[np.bool_]) -> Floats:
    if 2 * impossible.sum() > (~np.isnan(values)).sum():
        raise ValueError(gettext("Most readings lie outside its range. Check the column's unit."))
    return np.where(impossible, np.nan, values)


def _strength(text: str) -> float:
    """In kg/m³. A solution is mostly water, so a per cent by weight and one by volume are the same."""
    number, unit = split_number(text)
    if not unit:
        raise ValueError(gettext("The unit is needed."))
    if unit.startswith(PER_CENT) or unit.endswith(PER_CENT):
        strength = number * WATER_DENSITY / 100
    else:
        unit = known_unit(unit) or unit
        by_mass = units.dimension_of(unit, (units.DENSITY, units.DOSE)) is units.DOSE
        strength = number * units.si_factor(unit) * (WATER_DENSITY if by_mass else 1)
    if not 0 < strength <= _STRONGEST:
        raise ValueError(gettext('"{text}" is not the strength of a flocculant solution.', text=text))
    return strength
