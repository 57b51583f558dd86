"""The answer of Find a setting, with its range."""

import math
from dataclasses import replace

from ...analysis.ranges.setting import FACTOR
from ...analysis.ranges.spread import Range
from ...analysis.studies.setting import Setting
from ...language import gettext, paragraph
from ..runs.verdict import Verdict
from ..studies.setting import setting_verdict


def ranged_setting_verdict(setting: Setting, units: str) -> Verdict:
    answer = setting_verdict(setting.finding, setting.present.scenario, units)
    if not setting.range:
        return answer
    return replace(answer, detail=paragraph(*_doubts(setting.range), answer.detail))


def _doubts(found: Range) -> list[str]:
    sentences = []
    if (inside := found.tallies.get("inside_limits")) is not None:
        sentences.append(gettext("That is enough for {count} of {total} materials.", count=inside, total=found.count))
    shares = [round(100 * (end - 1)) for end in found[FACTOR] if math.isfinite(end)]
    changes = [f"{share:+d}" if share else "0" for share in shares]
    if len(set(changes)) == 2:
        sentences.append(gettext("The change needed ranges from {low} to {high} %.", low=changes[0], high=changes[1]))
    elif len(changes) == 1:
        sentences.append(
            gettext("The change needed ranges from {change} % to more than can be had.", change=changes[0])
        )
    if failing := found.count - found.tallies["found"]:
        sentences.append(
            gettext("No such change works for {count} of {total} materials.", count=failing, total=found.count)
        )
    return sentences
