"""Dimensional units. The registry is small on purpose: it loads at once, and `t` can only be the tonne."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache, reduce
from typing import Any

import pint

from ...language import N_, gettext, one_of

GRAVITY = 9.81
DAY = 86400.0

# untranslated: definitions for pint
_DEFINITIONS = """
meter = [length] = m = metre
second = [time] = s = sec
kilogram = [mass] = kg
kilometer = 1e3 m = km
decimeter = 0.1 m = dm
centimeter = 0.01 m = cm
millimeter = 1e-3 m = mm
micrometer = 1e-6 m = um = µm = μm
foot = 0.3048 m = ft = feet
inch = 0.0254 m = in = inches
yard = 0.9144 m = yd
millisecond = 1e-3 s = ms
minute = 60 s = min
hour = 3600 s = h = hr
day = 24 h = d
week = 7 d = wk
year = 365.25 d = yr = y = a
gram = 1e-3 kg = g
milligram = 1e-6 kg = mg
tonne = 1000 kg = t = Mg
pound = 0.45359237 kg = lb
short_ton = 2000 lb = st
liter = 1e-3 m**3 = L = l = litre
milliliter = 1e-6 m**3 = mL = ml = cc
kiloliter = m**3 = kL = kl
megaliter = 1e3 m**3 = ML = Ml
gallon = 231 inch**3 = gal
kgal = 1e3 gal
gpm = gal / min = GPM
gpd = gal / d = GPD
MGD = 1e6 gal / d = mgd
MLD = ML / d
cfs = ft**3 / s
tph = t / h
tpd = t / d
stph = st / h
newton = kg * m / s**2 = N
pascal = N / m**2 = Pa
millipascal = 1e-3 Pa = mPa
kilopascal = 1e3 Pa = kPa
megapascal = 1e6 Pa = MPa
bar = 1e5 Pa
millibar = 100 Pa = mbar
psi = 9.80665 m / s**2 * lb / inch**2
psf = psi / 144
meter_of_water = 9806.65 Pa = mwc
millimeter_of_water = 9.80665 Pa = mmwc
inch_of_water = 249.08891 Pa = inwc
newton_meter = N * m = Nm
pound_force = 9.80665 m / s**2 * lb = lbf
kilogram_force = 9.80665 N = kgf
kilonewton = 1e3 N = kN
kilonewton_meter = kN * m = kNm
rpm = 1 / min
hertz = 1 / s = Hz
ppm = g / t
centipoise = mPa * s = cP
"""
_FACTOR = r"[A-Za-zµμ_]+(?:\^?-?[1-4])?"
_UNIT = re.compile(rf"{_FACTOR}(?:[/*]{_FACTOR}){{0,4}}")
_TYPOGRAPHY = str.maketrans("¹²³⁻·", "123-*")


@dataclass(frozen=True)
class Dimension:
    """`name` has its article, and is marked with `N_`."""

    name: str
    si_unit: str
    example: str


LENGTH = Dimension(N_("a length"), "m", "4.5 m")
AREA = Dimension(N_("an area"), "m2", "400 m2")
VOLUME = Dimension(N_("a volume"), "m3", "500 m3")
TIME = Dimension(N_("a time"), "s", "12 h")
MASS = Dimension(N_("a mass"), "kg", "850 t")
VELOCITY = Dimension(N_("a velocity"), "m/s", "5 mm/s")
FLOW = Dimension(N_("a flow"), "m3/s", "900 m3/h")
MASS_RATE = Dimension(N_("a mass rate"), "kg/s", "800 t/h")
DENSITY = Dimension(N_("a density"), "kg/m3", "2700 kg/m3")
SPECIFIC_VOLUME = Dimension(N_("a volume per mass"), "m3/kg", "0.37 m3/kg")
STRESS = Dimension(N_("a stress"), "Pa", "150 Pa")
TORQUE = Dimension(N_("a torque"), "N*m", "900 kNm")
DOSE = Dimension(N_("a dose"), "kg/kg", "20 g/t")
FLOW_CHANGE = Dimension(N_("a change of flow"), "m3/s2", "20 m3/h/min")
DOSE_CHANGE = Dimension(N_("a change of dose"), "kg/kg/s", "1 g/t/min")
INDEX = Dimension(N_("a bare number"), "", "1.5")
VISCOSITY = Dimension(N_("a viscosity"), "Pa*s", "1 mPa*s")


@cache
def _registry() -> Any:
    registry: Any = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.strip().splitlines())
    return registry


def plain_unit(unit: str) -> str:
    """`unit` in ASCII, without spaces: "m³ / h" becomes "m3/h"."""
    tight = re.sub(r"\s*([/*^])\s*", r"\1", unit.strip().translate(_TYPOGRAPHY)).replace("**", "^")
    tight = re.sub(r"^(m|mm|in) ?H[2₂]O$", r"\1wc", tight)
    return re.sub(r"\s+|(?<=[A-Za-z])\.(?=[A-Za-z])", "*", tight)


@lru_cache(maxsize=512)
def _in_base_units(unit: str) -> tuple[float, Any]:
    plain = plain_unit(unit)
    if re.search(r"\b(tons?|T|mt|MT)\b", plain):
        raise ValueError(gettext('"{unit}" is ambiguous. Write t for the tonne or st for the short ton.', unit=unit))
    if _UNIT.fullmatch(plain):  # pint only ever sees names and small powers
        try:
            quantity = _registry().Quantity(1.0, re.sub(r"\^?(-?\d)", r"**\1", plain)).to_root_units()
        except pint.PintError:
            pass
        else:
            return float(quantity.magnitude), quantity.dimensionality
    raise ValueError(gettext('The unit "{unit}" is not known.', unit=unit))


def si_factor(unit: str) -> float:
    """The size of one `unit` in SI."""
    return _in_base_units(unit)[0]


@lru_cache(maxsize=512)
def dimension_of(unit: str, allowed: tuple[Dimension, ...]) -> Dimension:
    """Which of the allowed dimensions `unit` measures."""
    for dimension in allowed:
        if _in_base_units(unit)[1] == _in_base_units(dimension.si_unit)[1]:
            return dimension
    names = reduce(lambda first, last: one_of((first, last)), (gettext(dimension.name) for dimension in allowed))
    raise ValueError(gettext('"{unit}" is not the unit of {quantity}.', unit=unit, quantity=names))


def in_lower_case(unit: str, allowed: tuple[Dimension, ...]) -> str:
    """`unit` in lower case if it then fits, as a suggestion only: case is all that tells ML from mL."""
    try:
        dimension_of(unit.lower(), allowed)
    except ValueError:
        return ""
    return unit.lower()
