"""Bad samples are counted by kind. A kind is the cell's own text, or one of these, and results store it as it is."""

from ...language import N_, gettext

OUT_OF_RANGE = N_("out of range")
OTHER_TEXT = N_("other text")
# The code of a historian's quality follows it.
POOR_QUALITY = "quality "


def bad_sample_label(kind: str) -> str:
    if kind.startswith(POOR_QUALITY):
        return gettext("quality {code}", code=kind.removeprefix(POOR_QUALITY))
    return gettext(kind) if kind in (OUT_OF_RANGE, OTHER_TEXT) else kind
