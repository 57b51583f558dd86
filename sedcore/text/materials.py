"""How far a material can be trusted, in words. A scenario stores the label as an English key."""

from ..language import N_, gettext

# Inside a line, and standing alone.
_LABELS = {
    "illustrative": (N_("illustrative"), N_("Illustrative")),
    "from a paper": (N_("from a paper"), N_("From a paper")),
    "lab-fitted": (N_("lab-fitted"), N_("Lab-fitted")),
    "plant-checked": (N_("plant-checked"), N_("Plant-checked")),
}


def label_text(label: str, *, capital: bool = False) -> str:
    """A material's label for reading. With `capital`, it is fit for a menu or the start of a line."""
    in_line, alone = _LABELS[label]
    return gettext(alone if capital else in_line)
