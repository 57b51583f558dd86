"""A sludge's wording of the messages about equipment."""

from ...language import N_

# untranslated: each key is a message that is marked where it is used
WORDING = {
    "Bed gauge": N_("Compacted level gauge"),
    "Interface gauge": N_("Blanket gauge"),
}
