"""The name and the unit in a column's heading."""

import re
import unicodedata
from contextlib import suppress

from ...model.quantities.concentration import concentration_unit
from ...model.quantities.units import Dimension, dimension_of, plain_unit, si_factor

MINUTES_SECONDS = "mm:ss"
HOURS_MINUTES = "h:mm"
HOURS_MINUTES_SECONDS = "h:mm:ss"
CLOCK_FORMS = (MINUTES_SECONDS, HOURS_MINUTES, HOURS_MINUTES_SECONDS)

_BRACKETED = re.compile(r"(.*)[(\[]([^()\[\]]*)[)\]]\s*")
# A heading over a pair of columns, joined to "Value" under it.
_VALUE_AFTER_UNIT = re.compile(r" ?([(\[][^()\[\]]*[)\]]) (value|valor)$", re.I)
# A multiplier belongs to the unit, which is then asked for.
_SCALED = re.compile(r" ?\(?(\b[x×] ?10(?:0+|\^?\d)|\bthousands?|\bmiles de)\)? ?[(\[]([^()\[\]]*)[)\]]$", re.I)
_SPELLINGS = {
    "%": "%",
    "%solids": "%",
    "mm:ss": MINUTES_SECONDS,
    "m:ss": MINUTES_SECONDS,
    "min:s": MINUTES_SECONDS,
    "min:sec": MINUTES_SECONDS,
    "h:mm": HOURS_MINUTES,
    "hh:mm": HOURS_MINUTES,
    "h:mm:ss": HOURS_MINUTES_SECONDS,
    "hh:mm:ss": HOURS_MINUTES_SECONDS,
    "%solidsw/w": "%w/w",
    "%w/wsolids": "%w/w",
    "gpl": "g/L",
    "g/l": "g/L",
    "mg/l": "mg/L",
    "gpt": "g/t",
    "usgpm": "gal/min",
    "m3h": "m3/h",
    "m3d": "m3/d",
    "lps": "L/s",
    "lpm": "L/min",
    "mld": "ML/d",
    "mtph": "t/h",
    "dmtph": "t/h",
    "tmph": "t/h",
    "tms/h": "t/h",
    "tmpd": "t/d",
    "mtpd": "t/d",
    "tms/d": "t/d",
    "sqft": "ft2",
    "sqm": "m2",
    "ml/l": "mL/L",
    "ft-lb": "lbf*ft",
    "ft-lbs": "lbf*ft",
    "ft-lbf": "lbf*ft",
    "lb-ft": "lbf*ft",
    "%solidos": "%",
    "%sólidos": "%",
    "kpa": "kPa",
    "knm": "kNm",
    "hz": "Hz",
    "psig": "psi",
    "barg": "bar",
    "kpag": "kPa",
    "kpa(g)": "kPa",
    "mh2o": "mwc",
    "mca": "mwc",
    "mmh2o": "mmwc",
    "inh2o": "inwc",
}
# Where lower case would turn mega into milli, or where plants do not mean what SI does.
_HABITS = {
    r"M[Ll]/(?i:d|day)": "ML/d",
    r"M[Ll]/(?i:h|hr|hour)": "ML/h",
    r"(MG|mg|(?i:mgal))/(?i:d|day)": "MGD",
    r"Mg/(?i:d|day)": "t/d",
    r"Mg/(?i:h|hr|hour)": "t/h",
    r"Mg/m3": "t/m3",
    r"M(?i:pa)|mpa": "MPa",
    r"Mm3.*": "",
}
_TIME_WORDS = {
    r"d[ií]as?|days": "d",
    r"horas?|hours|hrs": "h",
    r"minutos?|minutes|mins": "min",
    r"seg|segundos?|secs": "s",
}


def known_unit(text: str) -> str:
    """The standard spelling of a unit; "" if it is none."""
    text = unicodedata.normalize("NFKC", text).strip().strip("()[]").strip()
    if not text or len(text) > 20:
        return ""
    if spelled := _SPELLINGS.get(text.replace(" ", "").lower()):
        return spelled
    for pattern, unit in _TIME_WORDS.items():
        text = re.sub(rf"\b({pattern})$", unit, text, flags=re.I)
    for pattern, unit in _HABITS.items():
        if re.fullmatch(pattern, text.replace(" ", "")):
            return unit
    # In capitals, "T/H" is still tonnes; "MT" and "ton" stay unknown.
    for spelling in (text, text.lower()):
        with suppress(ValueError):
            si_factor(spelling)
            return plain_unit(spelling)
    with suppress(ValueError):
        return concentration_unit(text)
    return ""


def is_like(one: str, other: str) -> bool:
    """Whether two units are the same, or measure the same thing."""
    with suppress(ValueError):
        return one == other or bool(dimension_of(one, (Dimension("", other, ""),)))
    return False


def split_heading(heading: str) -> tuple[str, str]:
    """ "Underflow (m³/h)", "Underflow, m3/h" and "underflow_m3_h" all give the unit "m3/h".

    What stands in closing brackets is returned even if it is no known unit, so that it is never passed over.
    """
    heading = unicodedata.normalize("NFKC", heading).strip()[:200].replace("[h]:", "h:").replace("[hh]:", "h:")
    heading = _SCALED.sub(r" (\1 \2)", _VALUE_AFTER_UNIT.sub(r" \2 \1", heading).strip())
    if bracketed := _BRACKETED.fullmatch(heading):
        return bracketed[1].strip(), known_unit(bracketed[2]) or bracketed[2].strip()
    for joint in re.finditer(r"(?:[\s_,]+in\s+|\s+/\s+|[\s_,]+)", heading):
        name = heading[: joint.start()]
        rest = heading[joint.end() :]
        # In "Test A" and "250 g/L" the last word is not the unit of the column.
        if name and not name[-1].isdigit() and rest.lower() not in ("a", "y", "n", "in") and not rest.startswith("in "):
            spellings = (re.sub(r"_(per_)?", "/", rest, flags=re.I), rest.replace(" ", "/"))
            if unit := next(filter(None, map(known_unit, spellings)), ""):
                return name, unit
    # As in "% solids in the feed". After a number, it is that number's.
    return heading, "%" if re.fullmatch(r"(.*[^\d\s%])?\s*%\s*[^\W\d][^%]*", heading) else ""


def words(name: str) -> str:
    """A name in plain lower-case words: "TH1.UF_Flow" becomes "th1 uf flow"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name.replace("U/F", "UF").replace("u/f", "uf"))
    plain = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[a-z0-9]+", plain.lower()))
