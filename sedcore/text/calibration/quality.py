"""How far plant data can be trusted, in words and a table."""

from dataclasses import asdict, astuple, dataclass
from typing import Any

from ...analysis.calibration.plant.data import PlantData
from ...analysis.calibration.plant.gaps import Spell, length, longest
from ...analysis.calibration.plant.quality import Balance, Quality, TagQuality, quality
from ...language import N_, gettext, local_number, ngettext, paragraph
from ...model.columns.bad_samples import bad_sample_label
from ...model.display import Display
from ...model.quantities.numbers import duration_text
from ..runs.verdict import Verdict

# Of spells, and of kinds of bad sample.
_MOST_NAMED = 3
# By whether solids went over the weir.
_BALANCES = {
    False: N_("In {fed}; out with the underflow {discharged}."),
    True: N_("In {fed}; out with the underflow {discharged}; over the weir {overflowed}."),
}
# What is done about each fault, in an input and in a measurement.
_IN_INPUT = {
    "bad": N_("Bad samples ({samples}): the last good value is held."),
    "gap": N_("No data for {spells}: the last good value is held."),
    "late": N_("No data for {spells}: the last good value is held, and the first one before it."),
    "flat": N_("Flat for {spells}: used as it is."),
}
_IN_MEASUREMENT = {
    "bad": N_("Bad samples ({samples}): left out of the comparison."),
    "gap": N_("No data for {spells}: left out of the comparison."),
    "late": N_("No data for {spells}: left out of the comparison."),
    "flat": N_("Flat for {spells}: left out of the comparison."),
}


@dataclass(frozen=True)
class QualityReport:
    """The first row of `table` is its headings."""

    headline: str
    unbalanced: bool
    table: list[list[str]]
    findings: list[str]


def quality_report(found: Quality, units: str = "metric") -> QualityReport:
    data = found.data
    findings = []
    if data.unknown:
        spells = _spells(data, data.unknown)
        findings.append(gettext("The flows are unknown for {spells}. That counts in no balance or fit.", spells=spells))
    findings.append(_balance(found, Display.of(data.scenario, units)))
    findings += data.notes
    findings += filter(None, (_faults_of_tag(data, tag) for tag in found.tags))
    headings = (N_("Tag"), N_("Good"), N_("Bad"), N_("Duplicates"), N_("Gaps"), N_("Flat lines"))
    rows = [[tag.signal.heading, *(local_number(f"{count:,}") for count in astuple(tag.counts))] for tag in found.tags]
    return QualityReport(_headline(found), found.unbalanced, [list(map(gettext, headings)), *rows], findings)


def quality_verdict(data: PlantData, units: str) -> Verdict:
    report = quality_report(quality(data), units)
    return Verdict(report.headline, paragraph(*report.findings), report.unbalanced)


def quality_summary(data: PlantData, units: str) -> dict[str, Any]:
    found = quality(data)
    report = quality_report(found, units)
    tags = [{"role": tag.signal.role, "heading": tag.signal.heading, **asdict(tag.counts)} for tag in found.tags]
    return {"headline": report.headline, "findings": report.findings, "tags": tags}


def imbalance_size(share: float) -> str:
    return local_number(f"{100 * abs(share):.1f} %")


def _headline(found: Quality) -> str:
    data = found.data
    known = duration_text(length(data.stretches))
    if faults := _fault_counts(found.tags):
        sentences = [gettext("{duration} of data, with {faults}.", duration=known, faults=", ".join(faults))]
    else:
        sentences = [gettext("{duration} of data, with no faults.", duration=known)]
    if data.unknown:
        sentences.append(gettext("Another {duration} are unknown.", duration=duration_text(length(data.unknown))))
    if found.balance:
        more = N_("The meters show {share} more solids going in than coming out.")
        less = N_("The meters show {share} less solids going in than coming out.")
        imbalance = found.balance.imbalance
        sentences.append(gettext(more if imbalance > 0 else less, share=imbalance_size(imbalance)))
    return paragraph(*sentences)


def _fault_counts(tags: list[TagQuality]) -> list[str]:
    counts = []
    if bad := sum(tag.counts.bad for tag in tags):
        counts.append(ngettext("{number} bad sample", "{number} bad samples", bad, number=f"{bad:,}"))
    if gaps := sum(tag.counts.gaps for tag in tags):
        counts.append(ngettext("{number} gap", "{number} gaps", gaps, number=f"{gaps:,}"))
    if flat := sum(tag.counts.flat_lines for tag in tags):
        counts.append(ngettext("{number} flat line", "{number} flat lines", flat, number=f"{flat:,}"))
    return counts


def _balance(found: Quality, display: Display) -> str:
    if found.balance is None:
        return gettext("Tonnes in cannot be set against tonnes out without an underflow and its measured density.")
    advice = gettext("Unless solids overflowed, a meter is biased, and a replay drifts without a correction.")
    return paragraph(_tonnes(found.balance, display), advice if found.unbalanced else "")


def _tonnes(balance: Balance, display: Display) -> str:
    masses = {key: display.text("mass", volume * display.densities.solids) for key, volume in asdict(balance).items()}
    change = N_("The bed gained about {mass}.") if balance.stored > 0 else N_("The bed lost about {mass}.")
    mass = display.text("mass", abs(balance.stored) * display.densities.solids)
    flows = gettext(_BALANCES[bool(balance.overflowed)], **masses)
    return paragraph(flows, gettext(change, mass=mass) if balance.stored else "")


def _spells(data: PlantData, spells: list[Spell]) -> str:
    named = ", ".join(
        gettext("{duration} from {moment}", duration=duration_text(end - start), moment=data.stamp(start))
        for start, end in longest(spells, _MOST_NAMED)
    )
    if len(spells) <= _MOST_NAMED:
        return named
    return gettext("{spells} and {number} shorter", spells=named, number=f"{len(spells) - _MOST_NAMED:,}")


def _faults_of_tag(data: PlantData, tag: TagQuality) -> str:
    signal = tag.signal
    messages = _IN_INPUT if tag.is_input else _IN_MEASUREMENT
    faults = []
    if signal.bad:
        commonest = sorted(signal.bad.items(), key=lambda item: -item[1])[:_MOST_NAMED]
        samples = ", ".join(local_number(f"{count:,} × {bad_sample_label(key)}") for key, count in commonest)
        faults.append(gettext(messages["bad"], samples=samples))
    if tag.unknown:
        faults.append(gettext("No data for {spells}: unknown time.", spells=_spells(data, tag.unknown)))
    if tag.bridged:
        faults.append(gettext(messages["late" if tag.starts_late else "gap"], spells=_spells(data, tag.bridged)))
    if signal.flat_lines:
        faults.append(gettext(messages["flat"], spells=_spells(data, signal.flat_lines)))
    if signal.zeroed:
        faults.append(gettext("{number} readings just under zero are taken as zero.", number=f"{signal.zeroed:,}"))
    if signal.duplicates:
        faults.append(gettext("{number} repeated stamps are averaged.", number=f"{signal.duplicates:,}"))
    return paragraph(f"{signal.heading}.", *faults) if faults else ""
