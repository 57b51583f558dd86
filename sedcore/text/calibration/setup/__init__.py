"""A set-up in words."""

from .assumptions import prior_text
from .evidence import evidence_title
from .findings import finding_text
from .report import SetUpReport, setup_report, setup_summary, setup_verdict

__all__ = [
    "SetUpReport",
    "evidence_title",
    "finding_text",
    "prior_text",
    "setup_report",
    "setup_summary",
    "setup_verdict",
]
