"""The starting concentration and the dose that a cylinder test's heading states."""

import re
from dataclasses import dataclass

from ...language import N_, gettext, paragraph
from ...model.quantities.units import si_factor
from ..tables.headings import known_unit, words
from ..tables.vocabulary import mentions

_QUANTITY = re.compile(
    r"(?<![\d.,])(?P<number>\d{1,3}(?:[\s'’_]\d{3}(?!\d))+(?:[.,]\d+)?|\d[\d.,]*|\.\d+)\s*"
    r"(?P<unit>m?g ?/ ?L|gpl|kg ?/ ?m[3³]|%\s*[wvp]/[wvp]|wt\s*%|ppm|k?g ?/ ?t|gpt|lb/st)(?![a-z/])",
    re.I,
)
_NUMBERED = re.compile(
    r"(\b(test|run|trial|sample|cylinder|jar|no|nr|ensayo|prueba|muestra|probeta|teste|ensaio|amostra|proveta"
    r"|versuch|essai)\.?|#)\s*$",
    re.I,
)
# In kg/m³. No one doses more than the first, nor settles a slurry thicker than the second.
_STRONGEST_DOSE = 0.5
_THICKEST_SLURRY = 1000.0
_DOSES = ("g/t", "kg/t", "lb/st")
_REQUESTS = {"concentration": N_("Give the concentration."), "dose": N_("Give the dose.")}


@dataclass(frozen=True)
class _Stated:
    text: str
    unit: str
    # In kg/m³, or inf for a per cent.
    size: float
    label: str
    doubt: str


def stated_in(heading: str) -> tuple[dict[str, str], dict[str, str]]:
    """What a heading such as "150 g/L, 20 g/t" states, and for what it leaves in doubt, the reason."""
    candidates: dict[str, list[_Stated]] = {"concentration": [], "dose": []}
    for stated in _quantities(heading):
        is_polymer = mentions(stated.label, "flocculant") and not mentions(stated.label, "solids", "mixed_liquor")
        is_reagent = mentions(stated.label, "other_reagent") and not mentions(stated.label, "solids", "sludge")
        is_dose = stated.unit in _DOSES or ((is_polymer or is_reagent) and stated.size <= _STRONGEST_DOSE)
        if is_dose or not (is_polymer and stated.size == float("inf") and _first_number(stated.text) <= 1):
            candidates["dose" if is_dose else "concentration"].append(stated)
    # Beside a dose by the tonne, one by the litre is the same again, or the strength of the solution.
    candidates["dose"] = [stated for stated in candidates["dose"] if stated.unit in _DOSES] or candidates["dose"]
    solids = candidates["concentration"]
    if len(solids) == 2 and not candidates["dose"]:
        thin, thick = sorted(solids, key=lambda stated: stated.size)
        if thin.size <= min(0.1, thick.size / 50) and not mentions(thin.label, "solids", "mixed_liquor"):
            candidates = {"concentration": [thick], "dose": [thin]}
    details = {}
    doubts = {}
    for key, found in candidates.items():
        if len({stated.text for stated in found}) > 1:
            doubt = gettext('The heading states both "{one}" and "{other}".', one=found[0].text, other=found[-1].text)
            doubts[key] = paragraph(doubt, gettext(_REQUESTS[key]))
        elif found and found[0].doubt:
            doubts[key] = paragraph(found[0].doubt, gettext(_REQUESTS[key]))
        elif found:
            details[key] = found[0].text
    return details, doubts


def _quantities(heading: str) -> list[_Stated]:
    found = []
    for clause in re.split(r"[;:+]|,\s|\s[-/&]\s", heading):
        matches = list(_QUANTITY.finditer(clause))
        between = [words(text) for text in _QUANTITY.sub("\0", clause).split("\0")]
        # Either "polymer 3 mg/L solids 120 g/L" or "3 mg/L polymer 120 g/L solids".
        names_follow = not _is_label(between[0]) and _is_label(between[-1])
        names_follow |= len(matches) == 2 and not _is_label(between[0]) and _size(matches[0]) < _size(matches[1])
        for index, match in enumerate(matches):
            label = " ".join(between) if len(matches) == 1 else between[index + names_follow]
            found.append(_stated(match, clause[: match.start()], label))
    return found


def _is_label(text: str) -> bool:
    return mentions(text, "flocculant", "solids", "mixed_liquor")


def _unit(match: re.Match[str]) -> str:
    unit = known_unit(match["unit"].lower().replace(" ", ""))
    return "mg/L" if unit == "ppm" else unit


def _first_number(text: str) -> float:
    """Roughly: a comma that may group thousands is taken to."""
    digits = re.sub(r"[\s'’_]|,(?=\d{3}(?!\d))", "", text).replace(",", ".")
    return float(found[0]) if (found := re.match(r"\d*\.?\d+", digits)) else 0.0


def _size(match: re.Match[str]) -> float:
    unit = _unit(match)
    return float("inf") if "%" in unit else _first_number(match["number"]) * si_factor(unit)


def _stated(match: re.Match[str], before: str, label: str) -> _Stated:
    """In "Test 1 250 g/L", the space does not group thousands."""
    unit = _unit(match)
    size = _size(match)
    grouped = re.sub(r"[\s'’_]", "", match["number"])
    first, space, rest = re.sub("_", " ", match["number"]).partition(" ")
    if not space or rest.startswith("0"):
        return _Stated(f"{grouped} {unit}", unit, size, label, "")
    rest = rest.replace(" ", "")
    is_numbered = _NUMBERED.search(before.replace("_", " "))
    if (size >= _THICKEST_SLURRY and unit not in _DOSES) or before[-1:].isalpha() or (is_numbered and unit == "g/t"):
        return _Stated(f"{rest} {unit}", unit, size * _first_number(rest) / _first_number(grouped), label, "")
    doubt = gettext(
        '"{text}" in the heading is ambiguous: {whole}, or {part} in test {number}.',
        text=match[0],
        whole=f"{grouped} {unit}",
        part=f"{rest} {unit}",
        number=first,
    )
    return _Stated(f"{grouped} {unit}", unit, size, label, doubt if is_numbered else "")
