"""One column's good values, in a unit that means one thing, and a count of the bad ones."""

from collections import Counter

import numpy as np

from ...language import N_, gettext
from ...model.columns.bad_samples import OTHER_TEXT, POOR_QUALITY, bad_sample_label
from ...model.columns.quantities import CONCENTRATION, DOSE, DOSING, SLURRY_DENSITY
from ...model.columns.role import Role
from ...model.errors import InputError, shorten
from ...model.quantities.concentration import SPECIFIC_GRAVITY, WATER_DENSITY, Floats, concentration_unit
from ...model.quantities.numbers import parse_number
from .cells.storage import Cells, Flags, cell_text
from .columns.sentinels import find_sentinels
from .columns.values import read_numbers, unit_meant
from .layout.quality import Verdicts
from .layout.table import Samples, Table
from .questions import Dialogue
from .roles.catalogue import CYLINDER, Purpose
from .roles.mapping import Use
from .roles.raw_signals import from_raw

_MOST_KINDS_OF_BAD = 100
# Among fractions, a larger number was typed as a per cent.
_LARGEST_FRACTION = 2

_MARKED_AS_BAD = N_('Line {line}, column "{heading}": its quality is "{text}". Correct it, or remove the row.')
_NOT_A_NUMBER = N_('Line {line}, column "{heading}": "{text}" is not a number. Correct it, or leave it blank.')
_SENTINEL = N_(
    'Line {line}, column "{heading}": "{text}" looks like a logger\'s mark for a lost sample. '
    "Correct it, or leave it blank."
)


def read_values(
    table: Table,
    samples: Samples,
    use: Use,
    role: Role,
    purpose: Purpose,
    verdicts: list[Verdicts],
    dialogue: Dialogue,
) -> tuple[Floats, str, dict[str, int]]:
    """The values, with nan for each blank or bad cell; their unit; and the bad cells counted by their text."""
    heading = samples.column.heading
    unit = unit_meant(use.unit or "", heading, dialogue)
    written, values = read_numbers(table, samples, unit, dialogue)
    bad = _strike_bad_samples(samples, written, values, purpose, verdicts, dialogue)
    if np.isnan(values).all():
        kinds = ", ".join(f'"{bad_sample_label(kind)}"' for kind in list(bad)[:3])
        cause = gettext(
            'Column "{heading}" has no good value, only {kinds}. Leave it out.', heading=shorten(heading), kinds=kinds
        )
        raise InputError.at((), cause)
    if unit.startswith("%"):
        is_bare = np.array(["%" not in text for text in samples.cells.texts])[samples.cells.codes]
        if _has_fractions(heading, values, is_bare, role, dialogue):
            values[is_bare & (np.abs(values) <= _LARGEST_FRACTION)] *= 100
    if unit == "ppm" and role.quantity in (DOSE, DOSING):
        dialogue.note(
            gettext(
                '"{heading}": ppm is read as grams a tonne of solids, not as mg/L of the feed.',
                heading=shorten(heading),
            )
        )
    values += parse_number(use.add or 0)
    values, unit = from_raw(values, use.model_copy(update={"unit": unit}), role, heading)
    if role.quantity is CONCENTRATION:
        values, unit = _concentration(heading, values, unit, dialogue)
    return values, unit, bad


def _strike_bad_samples(
    samples: Samples, written: Floats, values: Floats, purpose: Purpose, verdicts: list[Verdicts], dialogue: Dialogue
) -> dict[str, int]:
    """Puts nan in `values` for each. In a schedule or a profile, a bad sample is an error."""
    bad: Counter[str] = Counter()
    struck = np.zeros(values.size, bool)

    def strike(rows: Flags, cells: Cells, cause: str, prefix: str = "") -> None:
        if not (indices := np.flatnonzero(rows & ~struck)).size:
            return
        labels = cells.take(indices).labels()
        if purpose.strict:
            text = shorten(labels.cell(0))
            raise InputError.at((), gettext(cause, text=text, **samples.place(int(indices[0]))))
        counts = np.bincount(labels.codes)
        for code in np.flatnonzero(counts).tolist():
            bad[prefix + shorten(labels.texts[code])] += int(counts[code])
        struck[indices] = True
        values[indices] = np.nan

    filled = samples.cells.filled()
    for verdict in verdicts:
        if (poor := verdict.bad[samples.rows]).any():
            # Beside a sparse tag, a blank of bad quality is a lost sample, and not a value that holds.
            strike(poor, verdict.codes.take(samples.rows), _MARKED_AS_BAD, prefix=POOR_QUALITY)
    strike(np.isnan(values) & filled, samples.cells, _NOT_A_NUMBER)
    written[struck] = np.nan
    sentinels = find_sentinels(written, values, is_measured=not purpose.strict)
    if purpose is CYLINDER:
        sentinels &= (written < 0) | (written > 2000)  # a litre cylinder reads 999 mL
    strike(sentinels, samples.cells, _SENTINEL)
    if sentinels.any():
        note = gettext(
            '"{heading}": {marks} marks a lost sample, and is left out ({count} of {total}).',
            heading=shorten(samples.column.heading),
            marks=", ".join(map(cell_text, np.unique(written[sentinels])[:5].tolist())),
            count=f"{np.count_nonzero(sentinels):,}",
            total=f"{sentinels.size:,}",
        )
        dialogue.note(note)
    counted = dict(bad if len(bad) <= _MOST_KINDS_OF_BAD else bad.most_common(_MOST_KINDS_OF_BAD))
    others = bad.total() - sum(counted.values())
    return counted | ({OTHER_TEXT: others} if others else {})


def _has_fractions(heading: str, values: Floats, is_bare: Flags, role: Role, dialogue: Dialogue) -> bool:
    """A cell formatted as per cent shows 30 % and holds 0.3, and may be exported so."""
    # A speed or a torque can pass 100 %.
    is_small = is_bare & (values > 0) & (values <= (1 if role.quantity is CONCENTRATION else 1.5))
    small = values[is_small]
    others = values[~is_small & (values > 0)]
    if small.size <= others.size and not (role.quantity is CONCENTRATION and _is_hundredth(small, others)):
        return False
    value = f"{small.max():.3g}"
    per_cent = f"{100 * small.max():.3g}"
    text = gettext(
        '"{heading}" has values such as {value}. Are they fractions, as in cells formatted as per cent?',
        heading=heading,
        value=value,
    )
    options = {"yes": gettext("Yes: {value} %", value=per_cent), "no": gettext("No: {value} %", value=value)}
    key = "percent"
    if key in dialogue.settled:
        # One answer holds for every column, unless a later column is given its own.
        key = f"percent-{heading}"
        dialogue.answers.setdefault(key, dialogue.answers["percent"])
    if dialogue.ask(key, text, options) == "no":
        return False
    note = gettext(
        '"{heading}" is read as fractions: {value} is {per_cent} %.',
        heading=shorten(heading),
        value=value,
        per_cent=per_cent,
    )
    dialogue.note(note)
    return True


def _is_hundredth(small: Floats, others: Floats) -> bool:
    """One of several joined exports may hold fractions. A flushed gauge reads low too, but seldom just so."""
    if not small.size or small.size < 0.1 * others.size:
        return False
    usual = np.median(others)
    return bool(usual > _LARGEST_FRACTION and np.mean(np.abs(100 * small - usual) < 0.2 * usual) >= 0.9)


def _concentration(heading: str, values: Floats, unit: str, dialogue: Dialogue) -> tuple[Floats, str]:
    as_dense_as_water = {"kg/m3": 980, "t/m3": 0.98, "g/cm3": 0.98, "g/mL": 0.98, "g/ml": 0.98, "g/cc": 0.98}
    as_dense_as_water |= {"kg/L": 0.98, "kg/l": 0.98}
    if unit in as_dense_as_water and np.nanmedian(values) >= as_dense_as_water[unit]:
        text = gettext(
            'Is "{heading}" the density of the slurry, or the mass of solids in a volume of it?', heading=heading
        )
        options = {"slurry": gettext("Density of the slurry"), "solids": gettext("Solids per volume")}
        if dialogue.ask("density", text, options) == "slurry":
            return (values / WATER_DENSITY if unit == "kg/m3" else values), SPECIFIC_GRAVITY
    if unit == SLURRY_DENSITY:
        return values / WATER_DENSITY, SPECIFIC_GRAVITY
    return values, concentration_unit(unit)
