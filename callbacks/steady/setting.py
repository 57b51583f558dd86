"""What the forms of these pages are about."""

from dataclasses import dataclass

from sedcore.analysis.steady.duties import Baseline

from ..shell.forms import Setting


@dataclass(frozen=True, kw_only=True)
class BaselineSetting(Setting):
    """It hands the normal duty, which gave the defaults, on to the answer."""

    baseline: Baseline
